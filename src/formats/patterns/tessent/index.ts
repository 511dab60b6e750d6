/** Tessent's (FastScan's and FlexTest's) ASCII patterns, in the scan form and the cycle form. */
import { inputError } from '../../../common/errors.ts';
import { plural, quote } from '../../../common/wording.ts';
import { type Trit, X } from '../../../netlist/logic.ts';
import type { FileChain, PatternFile } from '../../../patterns/pattern-file.ts';
import type { PatternFormat, PatternOptions } from '../options.ts';
import { parseValues } from '../packer.ts';
import { Tester } from '../tester.ts';
import { having, parseTessent, type Statement } from './syntax.ts';

export const tessent: PatternFormat = {
  name: 'tessent',
  recognises: ({ text }) => /^[ \t]*(?:SETUP|ASCII_PATTERN_FILE_VERSION)[ \t]*=/im.test(text),
  read({ text }, options) {
    const top = parseTessent(text);
    const contents = (...keywords: string[]): Statement[] =>
      having(top, ...keywords).flatMap(({ body }) => body);
    const player = new Player(contents('setup'), options);
    // The chain test is left out: its faults are implied, and the patterns keep Tessent's numbers.
    for (const statement of contents('scan_test', 'cycle_test')) player.execute(statement);
    const file = player.finish();
    for (const { operands, body } of contents('scan_cells').flatMap((group) => group.body)) {
      const chain = player.chains.get(operands[0]);
      if (chain) Object.assign(chain, cellsOf(body));
    }
    return file;
  },
};

/** `scan_cell = 0 MASTER TFFF "/u1" …`: cell 0 is at scan-out, and T marks an inversion. */
function cellsOf(body: Statement[]): Pick<FileChain, 'cells' | 'inverted'> {
  const masters = having(body, 'scan_cell')
    .filter(({ operands }) => /^master$/i.test(operands[1]))
    .map(({ operands: [place, , ...rest] }) => {
      const [flags, name] = rest[0]?.length === 4 ? rest : [rest.slice(0, 4).join(''), rest[4]];
      // From scan-in to the cell's input, from its output to scan-out, and from each of the two to the stored bit.
      const [before, after, inward, outward] = [0, 1, 2, 3].map((flag) => flags[flag]?.toUpperCase() === 'T');
      return {
        place: Number(place),
        name: portName(name),
        inverted: before !== inward,
        toEnd: after !== outward,
      };
    })
    .sort((a, b) => b.place - a.place);
  if (masters.length === 0) return {};
  const inverted = [...masters.map((cell) => cell.inverted), masters[0].inverted !== masters[0].toEnd];
  return { cells: masters.map(({ name }) => name), inverted };
}

const portName = (name = ''): string => name.replace(/^\//, '');

/** The pins of one direction, by their own names and by those of their buses. */
class Pins {
  readonly names: string[] = [];
  private readonly lists = new Map<string, number[]>();

  declare(bus: string, pins: string[]): void {
    const members = pins.map(portName).map((pin) => {
      if (!this.lists.has(pin)) this.lists.set(pin, [this.names.push(pin) - 1]);
      return (this.lists.get(pin) as number[])[0];
    });
    this.lists.set(`"${bus}`, members);
  }

  find(name: string, line: number): number[] {
    const pins = this.lists.get(`"${name}`) ?? this.lists.get(portName(name));
    if (!pins)
      throw inputError(
        'syntax',
        `${quote(name)} is no bus or pin of this direction. Declare it under SETUP.`,
        line,
      );
    return pins;
  }

  /** Each pin of `force "PI" "0101"` or `measure "/y" 1`, with its value. */
  assigned({ operands: [name = '', text = ''], line }: Statement): [pin: number, value: Trit][] {
    const pins = this.find(name, line);
    const values = valuesOf(text, line);
    if (values.length === pins.length) return pins.map((pin, index) => [pin, values[index] as Trit]);
    const detail = `The row has ${plural(values.length, 'value')}, but ${quote(name)} has ${plural(pins.length, 'pin')}.`;
    throw inputError('wrong-width', detail, line);
  }
}

function valuesOf(text: string, line: number): Uint8Array {
  const letters = text.replace(/\s+/g, '');
  const values = new Uint8Array(letters.length);
  parseValues(letters, values, 0, line);
  return values;
}

class Player {
  readonly chains = new Map<string, FileChain>();
  private readonly inputs = new Pins();
  private readonly outputs = new Pins();
  private readonly offStates = new Map<number, 0 | 1>();
  /** The type of each procedure, and what it forces. */
  private readonly procedures = new Map<string, { type: string; forces: Map<number, Trit> }>();
  private readonly tester: Tester;
  private shifting?: PatternFile['shifting'];
  /** In the cycle form, the inputs that the cycle under way has forced. */
  private forced?: Set<number>;
  /** The time of the pulses that no other event has followed yet. */
  private pulseTime?: string;

  constructor(setup: Statement[], options: PatternOptions) {
    for (const {
      operands: [direction = '', , bus, ...pins],
    } of having(setup, 'declare')) {
      (direction.toLowerCase() === 'input' ? this.inputs : this.outputs).declare(bus, pins);
    }
    this.tester = new Tester(this.inputs.names, this.outputs.names, options);
    const setting = (body: Statement[], keyword: string): string =>
      having(body, keyword)[0]?.operands[0] ?? '';
    for (const { operands, body, line } of having(setup, 'clock', 'write_control', 'read_control')) {
      const idle = setting(body, 'off_state') === '1' ? 1 : 0;
      for (const input of this.inputs.find(operands[0] ?? '', line)) this.offStates.set(input, idle);
    }
    for (const [input, idle] of this.offStates) this.tester.force(input, idle);

    const parts = [...setup, ...having(setup, 'scan_group').flatMap(({ body }) => body)];
    for (const {
      operands: [name],
      body,
    } of having(parts, 'scan_chain')) {
      const [input, output] = ['scan_in', 'scan_out'].map((keyword) => portName(setting(body, keyword)));
      this.chains.set(name, { name, input, output });
    }
    for (const {
      operands: [type = '', name],
      body,
    } of having(parts, 'procedure')) {
      const forces = having(
        body.flatMap((event) => [event, ...event.body]),
        'force',
      );
      this.procedures.set(name, {
        type: type.toLowerCase(),
        forces: new Map(forces.flatMap((force) => this.inputs.assigned(force))),
      });
    }
  }

  execute(statement: Statement): void {
    const { keyword, operands, line } = statement;
    const { tester } = this;
    if (keyword === 'pattern' || keyword === 'cycle') {
      tester.endStep(this.forced !== undefined && this.forced.size > 0);
      this.forced = keyword === 'cycle' ? new Set() : undefined;
    } else if (keyword === 'force') this.force(statement);
    else if (keyword === 'measure')
      for (const [output, value] of this.outputs.assigned(statement)) tester.measure(output, value);
    else if (keyword === 'pulse') {
      if (this.pulseTime !== operands[1]) tester.endCycle();
      for (const input of this.inputs.find(operands[0] ?? '', line))
        tester.pulse(input, this.offStates.get(input) ?? 0);
    } else if (keyword === 'apply') this.apply(statement);
    else
      throw inputError(
        'unsupported',
        `The statement ${quote(keyword)} cannot be simulated. Use force, measure, pulse and apply.`,
        line,
      );
    this.pulseTime = keyword === 'pulse' ? operands[1] : undefined;
  }

  finish(): PatternFile {
    this.execute({ keyword: 'pattern', operands: [], body: [], line: 0 });
    const file = this.tester.finish();
    return file.scan ? { ...file, chains: [...this.chains.values()], shifting: this.shifting } : file;
  }

  private force(statement: Statement): void {
    const { tester, forced } = this;
    if (this.pulseTime !== undefined && !forced) tester.endStep(false);
    const edges: [number, Trit][] = [];
    for (const [input, value] of this.inputs.assigned(statement)) {
      // In the cycle form, a clock is an input that changes within a cycle, or leaves its off state.
      const idle = this.offStates.get(input) ?? (forced?.has(input) ? tester.levels[input] : X);
      if (forced && idle + value === 1) edges.push([input, value]);
      else tester.force(input, value);
      forced?.add(input);
    }
    for (const [input, value] of edges) tester.pulse(input, value === 1 ? 0 : 1);
  }

  private apply({ operands: [name = ''], body, line }: Statement): void {
    const { tester } = this;
    const procedure = this.procedures.get(name);
    const unloads = /unload/i.test(procedure?.type ?? name);
    if (body.length === 0 && !/setup|observe/i.test(procedure?.type ?? name)) {
      throw inputError(
        'unsupported',
        `The procedure ${quote(name)} cannot be simulated. Write basic scan patterns.`,
        line,
      );
    }
    if (unloads) tester.startUnload();
    for (const {
      keyword,
      operands: [chainName = '', ...texts],
      line,
    } of body) {
      const chain = keyword === 'chain' ? this.chains.get(chainName) : undefined;
      if (!chain)
        throw inputError('syntax', `${quote(chainName)} is no scan chain. Declare it under SETUP.`, line);
      const bits = valuesOf(texts.join(''), line);
      if (unloads) tester.unload(chain.output, bits, line);
      else tester.load(chain.input, bits, line);
    }
    if (unloads) return;
    for (const [input, value] of procedure?.forces ?? []) tester.force(input, value);
    if (body.length === 0) return;
    this.shifting ??= [...tester.levels].flatMap((value, input) =>
      value === X || this.offStates.has(input)
        ? []
        : [{ name: this.inputs.names[input], value: value as 0 | 1 }],
    );
  }
}
