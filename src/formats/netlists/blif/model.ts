import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { type CellType, PLAIN_FLIP_FLOP } from '../../../netlist/cell-type.ts';
import { OPEN } from '../../../netlist/netlist.ts';
import type { Direction, Elaborator, Module } from '../hierarchy.ts';
import type { LibraryCells } from '../library-cells.ts';
import { UniqueNames } from '../names.ts';
import { coverType, LATCH_TYPES } from './cells.ts';
import type { Model, Statement } from './parse.ts';

/** What the models of one file share. */
export interface BlifFile {
  models: Map<string, Model>;
  elaborator: Elaborator<Model>;
  cells: LibraryCells;
  covers: Map<string, CellType>;
  warnings: Set<string>;
}

/** Timing, state encoding and annotations. */
const WITHOUT_LOGIC =
  /^\.(?:model|blackbox|attr|param|area|delay|cycle|clock_event|code|latch_order|end_kiss|wire(?:_load_slope)?|(?:default_)?(?:input_(?:arrival|drive)|output_(?:required|load)|max_input_load)|and_gate_delay)$/;
/** The constants that Yosys declares in every model. They are ties, not cells. */
const YOSYS_CONSTANT = /^\$(?:true|false|undef)$/;

/** Fills a module from a model's statements. */
export class ModelReader {
  private readonly file: BlifFile;
  private readonly module: Module;
  private readonly nets = new Map<string, number>();
  private readonly names = new UniqueNames();
  private readonly clocks: Statement[] = [];
  /** The part that a `.cname` would name. */
  private latest?: { name: string };

  constructor(file: BlifFile, module: Module) {
    this.file = file;
    this.module = module;
  }

  read({ statements }: Model): void {
    for (const statement of statements) this.readStatement(statement);
    const inputs = new Set(
      this.module.ports.flatMap(({ name, direction }) => (direction === 'input' ? name : [])),
    );
    for (const clock of this.clocks) {
      const words = clock.words.filter(
        (name) => this.nets.has(name) && !inputs.has(name) && inputs.add(name),
      );
      this.addPorts({ ...clock, words }, 'input');
    }
  }

  private readStatement(statement: Statement): void {
    const { keyword, words, line } = statement;
    if (keyword === '.names') this.addCover(statement);
    else if (keyword === '.latch') this.addLatch(statement);
    else if (keyword === '.inputs' || keyword === '.input') this.addPorts(statement, 'input');
    else if (keyword === '.outputs' || keyword === '.output') this.addPorts(statement, 'output');
    else if (keyword === '.clock') this.clocks.push(statement);
    else if (keyword === '.subckt' || keyword === '.gate' || keyword === '.mlatch')
      this.addReference(statement);
    else if (keyword === '.conn' || keyword === '.barbuf') {
      if (words.length !== 2) throw usage(statement, 'from to');
      this.module.joins.push([this.net(words[0]), this.net(words[1])]);
    } else if (keyword === '.cname') {
      if (words.length !== 1) throw usage(statement, 'name');
      if (this.latest) this.latest.name = words[0];
    } else if (!WITHOUT_LOGIC.test(keyword)) {
      const detail = `Unknown statement ${quote(keyword)}. Logic is given by .names, .latch, .gate and .subckt.`;
      throw inputError('syntax', detail, line);
    }
  }

  private net(name: string): number {
    let net = this.nets.get(name);
    if (net === undefined) {
      net = this.module.netNames.push(name) - 1;
      this.nets.set(name, net);
    }
    return net;
  }

  private addPart(part: Module['parts'][number]): void {
    this.module.parts.push(part);
    this.latest = part;
  }

  private addPorts({ words, line }: Statement, direction: Direction): void {
    for (const name of words) this.module.ports.push({ name, direction, net: this.net(name), line });
  }

  private addCover(statement: Statement): void {
    const { words, rows, line } = statement;
    if (words.length === 0) throw usage(statement, 'inputs… output');
    const nets = words.map((name) => this.net(name));
    const width = words.length - 1;
    if (width === 0 && YOSYS_CONSTANT.test(words[0])) {
      this.module.ties.push({ net: nets[0], value: rows[0] === '1' ? 1 : 0, line });
      return;
    }
    const key = `${width} ${rows.join(' ')}`;
    const type = this.file.covers.get(key) ?? coverType(width, rows);
    this.file.covers.set(key, type);
    this.addPart({ name: words[width], type, nets, line });
  }

  private addLatch(statement: Statement): void {
    const { words, line } = statement;
    const [data, name] = words;
    const initial = words.length % 2 ? words[words.length - 1] : '3';
    const declared = words.length < 4 ? PLAIN_FLIP_FLOP : LATCH_TYPES.get(words[2].toLowerCase());
    if (words.length < 2 || words.length > 5 || !declared || !/^[0-3]$/.test(initial)) {
      throw usage(statement, 'input output [re|fe|ah|al|as control] [0|1|2|3]');
    }
    if (initial === '1') this.file.warnings.add('Some latches start at 1; initial values are not used.');
    if (words[2]?.toLowerCase() === 'as') {
      this.file.warnings.add('Asynchronous latches are simulated as flip-flops that load in every cycle.');
    }
    const hasClock = declared !== PLAIN_FLIP_FLOP && words[3].toUpperCase() !== 'NIL';
    const nets = (hasClock ? [data, words[3], name] : [data, name]).map((net) => this.net(net));
    this.addPart({ name, type: hasClock ? declared : PLAIN_FLIP_FLOP, nets, line });
  }

  private addReference(statement: Statement): void {
    const { keyword, words, line } = statement;
    const [typeName, ...rest] = words;
    // After its connections, `.mlatch` has a control and perhaps an initial value.
    const [control] = keyword === '.mlatch' ? rest.filter((word) => !word.includes('=')) : [];
    const pins = new Map<string, number>();
    for (const word of control ? rest.slice(0, rest.indexOf(control)) : rest) {
      const equals = word.indexOf('=');
      const pin = word.slice(0, equals);
      if (equals < 1 || equals === word.length - 1 || pins.has(pin))
        throw usage(statement, 'name pin=net…, each pin once');
      pins.set(pin, this.net(word.slice(equals + 1)));
    }
    if (!typeName) throw usage(statement, 'name pin=net…');

    const model = this.file.models.get(typeName);
    if (model && !model.isBlackBox) this.addInstance(model, pins, line);
    else this.addLibraryCell(statement, pins, model, control);
  }

  private addInstance(model: Model, pins: Map<string, number>, line: number): void {
    const module = this.file.elaborator.moduleOf(model, line);
    const connections = [...pins].map(([pin, net]): [number, number] => {
      const inside = portsOf(module).get(pin)?.net;
      if (inside !== undefined) return [inside, net];
      throw inputError(
        'unknown-pin',
        `Model ${quote(model.name)} has no input or output ${quote(pin)}.`,
        line,
      );
    });
    this.addPart({ name: this.names.take(model.name), module, connections, line });
  }

  private addLibraryCell(
    { words, line }: Statement,
    pins: Map<string, number>,
    model?: Model,
    control?: string,
  ): void {
    const declared = model && portsOf(this.file.elaborator.moduleOf(model, line));
    const outputs = declared && [...pins.keys()].filter((pin) => declared.get(pin)?.direction === 'output');
    const cell = this.file.cells.resolve({ typeName: words[0], pins, outputs, line });
    this.latest = undefined;
    if (!cell) return;
    const { type, nets } = cell;
    const clock = type.storage[0]?.clock;
    const clockPin = clock?.op === 'not' ? clock.of : clock;
    if (
      control &&
      control.toUpperCase() !== 'NIL' &&
      clockPin?.op === 'input' &&
      nets[clockPin.index] === OPEN
    ) {
      nets[clockPin.index] = this.net(control);
    }
    const driven = nets.slice(type.inputs.length).find((net) => net !== OPEN);
    this.addPart({
      name: this.names.take(driven === undefined ? words[0] : this.module.netNames[driven]),
      type,
      nets,
      line,
    });
  }
}

const knownPorts = new WeakMap<Module, Map<string, Module['ports'][number]>>();

function portsOf(module: Module): Map<string, Module['ports'][number]> {
  const ports = knownPorts.get(module) ?? new Map(module.ports.map((port) => [port.name, port]));
  knownPorts.set(module, ports);
  return ports;
}

function usage({ keyword, line }: Statement, form: string): Error {
  return inputError('syntax', `Cannot read this ${keyword}. Its form is: ${keyword} ${form}.`, line);
}
