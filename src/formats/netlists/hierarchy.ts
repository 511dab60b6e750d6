/** Modules that hold cells and each other, and their flattening: what BLIF and EDIF share. */
import { inputError, limitError } from '../../common/errors.ts';
import { plural, quote } from '../../common/wording.ts';
import { NetlistBuilder } from '../../netlist/builder.ts';
import type { CellType } from '../../netlist/cell-type.ts';
import { openClockGates } from '../../netlist/clock-gates.ts';
import { type Netlist, OPEN } from '../../netlist/netlist.ts';
import type { NetlistOptions } from './options.ts';

export type Direction = 'input' | 'output' | 'inout';

/** Nets are numbered within the module. */
export interface Module {
  name: string;
  netNames: string[];
  ports: { name: string; direction: Direction; net: number; line?: number }[];
  /** In file order. */
  parts: (Cell | Instance)[];
  ties: { net: number; value: 0 | 1; line?: number }[];
  /** Pairs of nets that are one. */
  joins: [number, number][];
}

export interface Cell {
  name: string;
  type: CellType;
  nets: number[];
  line: number;
}

export interface Instance {
  name: string;
  module: Module;
  /** Pairs of a net of `module` and the net outside that it meets. */
  connections: [number, number][];
  line: number;
}

const MAX_DEPTH = 256;
/** A few lines that each double a design can ask for more than any memory holds. */
const MAX_CELLS = 16_000_000;
const MAX_OTHER_ITEMS = 64_000_000;
const MAX_PATH_CHARACTERS = 1_000_000_000;

/** Makes the module of each definition at its first use, so that those which the top does not use cost nothing. */
export class Elaborator<Definition extends { name: string }> {
  private readonly define: (definition: Definition, module: Module) => void;
  private readonly made = new Map<Definition, Module>();
  private readonly open = new Set<Definition>();

  constructor(define: (definition: Definition, module: Module) => void) {
    this.define = define;
  }

  moduleOf(definition: Definition, line?: number): Module {
    const { name } = definition;
    if (this.open.has(definition)) {
      throw inputError(
        'recursive-module',
        `${quote(name)} contains itself, so it cannot be flattened.`,
        line,
      );
    }
    let module = this.made.get(definition);
    if (module) return module;
    if (this.open.add(definition).size > MAX_DEPTH) throw tooDeep(line);
    module = { name, netNames: [], ports: [], parts: [], ties: [], joins: [] };
    this.define(definition, module);
    this.open.delete(definition);
    this.made.set(definition, module);
    return module;
  }
}

const tooDeep = (line?: number): Error =>
  inputError('too-deep', `The hierarchy is more than ${MAX_DEPTH} levels deep. Flatten it.`, line);

/** Of a module once it is flat. */
interface Size {
  nets: number;
  cells: number;
  /** Pins, joins and instances. */
  others: number;
  pathCharacters: number;
  depth: number;
}

function sizeOf(module: Module, known = new Map<Module, Size>()): Size {
  let size = known.get(module);
  if (size) return size;
  size = {
    nets: module.netNames.length,
    cells: 0,
    others: 1 + module.joins.length,
    pathCharacters: 0,
    depth: 1,
  };
  for (const part of module.parts) {
    if ('type' in part) {
      size.cells++;
      size.others += part.nets.length;
      continue;
    }
    const inner = sizeOf(part.module, known);
    size.nets += inner.nets;
    size.cells += inner.cells;
    size.others += inner.others;
    size.pathCharacters += inner.pathCharacters + (inner.nets + inner.cells) * (part.name.length + 1);
    size.depth = Math.max(size.depth, inner.depth + 1);
    if (size.depth > MAX_DEPTH) throw tooDeep(part.line);
  }
  known.set(module, size);
  return size;
}

/** The flat netlist of `top`. A net that crosses levels takes its name from the outermost. */
export function flatten(top: Module, options: NetlistOptions, warnings: Iterable<string>): Netlist {
  const { nets, cells, others, pathCharacters } = sizeOf(top);
  const maxGates = Math.min(options.maxGates ?? MAX_CELLS, MAX_CELLS);
  if (cells > maxGates) {
    throw limitError('too-many-gates', `Flattened, the netlist has more than ${plural(maxGates, 'gate')}.`);
  }
  if (nets > MAX_CELLS || others > MAX_OTHER_ITEMS || pathCharacters > MAX_PATH_CHARACTERS) {
    const detail = `Flattened, the netlist's ${plural(nets, 'net')}, their pins and their names are too large. Set top to a part of it.`;
    throw limitError('too-many-gates', detail);
  }
  const builder = new NetlistBuilder(options);
  for (const warning of warnings) builder.warn(warning);
  const flattener = new Flattener(builder, nets);
  flattener.join(top);
  flattener.place(top, '');
  flattener.addPorts(top);
  return openClockGates(builder.finish(top.name));
}

/** Numbers the nets of all instances in the order of a walk from the top, and walks twice. */
class Flattener {
  private readonly builder: NetlistBuilder;
  /** Union-find; the lowest number, which is the outermost net, leads. */
  private readonly leader: Int32Array;
  private readonly flatNet: Int32Array;
  private readonly drivenByLogic: Uint8Array;
  private joined = 0;
  private placed = 0;

  constructor(builder: NetlistBuilder, nets: number) {
    this.builder = builder;
    this.leader = new Int32Array(nets).map((_, net) => net);
    this.flatNet = new Int32Array(nets);
    this.drivenByLogic = new Uint8Array(nets);
  }

  /** Returns the number of the module's first net. */
  join(module: Module): number {
    const first = this.joined;
    this.joined += module.netNames.length;
    for (const [a, b] of module.joins) this.unite(first + a, first + b);
    for (const part of module.parts) {
      if ('type' in part) continue;
      const inner = this.join(part.module);
      for (const [inside, outside] of part.connections) this.unite(inner + inside, first + outside);
    }
    return first;
  }

  place(module: Module, path: string): void {
    const { builder, flatNet, drivenByLogic } = this;
    const first = this.placed;
    for (const name of module.netNames) {
      const leader = this.find(this.placed);
      flatNet[this.placed] = leader === this.placed ? builder.newNet(path + name) : flatNet[leader];
      this.placed++;
    }
    for (const { net, value, line } of module.ties) {
      builder.addTie(flatNet[first + net], value, line);
      drivenByLogic[flatNet[first + net]] = 1;
    }
    for (const part of module.parts) {
      if ('type' in part) {
        const nets = part.nets.map((net) => (net === OPEN ? OPEN : flatNet[first + net]));
        builder.addCell(path + part.name, part.type, nets, part.line);
        for (const [output, { enable }] of part.type.outputs.entries()) {
          const net = nets[part.type.inputs.length + output];
          if (!enable && net !== OPEN) drivenByLogic[net] = 1;
        }
      } else this.place(part.module, `${path}${part.name}/`);
    }
  }

  /** A bidirectional port is an output, and an input too unless logic drives it at all times. */
  addPorts({ ports }: Module): void {
    for (const { name, direction, net: own, line } of ports) {
      const net = this.flatNet[own];
      if (direction === 'input' || (direction === 'inout' && !this.drivenByLogic[net])) {
        this.builder.addInput(name, net, line);
      }
      if (direction !== 'input') this.builder.addOutput({ name, net }, line);
    }
  }

  private find(net: number): number {
    let at = net;
    while (this.leader[at] !== at) {
      this.leader[at] = this.leader[this.leader[at]];
      at = this.leader[at];
    }
    return at;
  }

  private unite(a: number, b: number): void {
    const [one, other] = [this.find(a), this.find(b)];
    this.leader[Math.max(one, other)] = Math.min(one, other);
  }
}
