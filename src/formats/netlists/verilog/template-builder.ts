import type { CellType } from '../../../netlist/cell-type.ts';
import { evaluate, type Trit, X } from '../../../netlist/logic.ts';
import { OPEN } from '../../../netlist/netlist.ts';
import { literalOf, type Parameters } from './constants.ts';
import type { Design } from './design.ts';
import { type Bit, bitsOf, FLOATING, ownBits } from './expressions.ts';
import { expressionCell, processCell } from './logic-cells.ts';
import { portsOf } from './ports.ts';
import { Scope } from './scope.ts';
import type { Assignment, Expression, Module, Process } from './syntax.ts';
import type { Part, Template } from './template.ts';

const TIED_TYPES = new Map<string | undefined, Trit>([
  ['supply0', 0],
  ['supply1', 1],
  ['tri0', 0],
  ['tri1', 1],
]);

const INSTANCE_WEIGHT = 16;

/** Declares a module's nets, and collects its parts. */
export class TemplateBuilder {
  readonly scope: Scope;
  private readonly design: Design;
  private readonly template: Template;
  private readonly constantNets: number[] = [];
  /** The cells that have no name in the file, and are named once all others are known. */
  private readonly unnamed: Part[] = [];
  private fresh = 0;

  constructor(design: Design, module: Module, overrides: Parameters) {
    this.design = design;
    this.scope = new Scope(design.budget);
    this.scope.line = module.line;
    this.scope.spend(module.items.length + module.declarations.length + module.parameters.length);
    const size = { cells: 0, nets: 0, depth: 1, weight: INSTANCE_WEIGHT };
    this.setParameters(module, overrides);
    const ties = this.declareNets(module);
    this.template = {
      netNames: this.scope.netNames,
      ...portsOf(this.scope, module),
      parts: [],
      aliases: [],
      ties,
      size,
    };
  }

  addPart(part: Part): void {
    const { size, parts } = this.template;
    parts.push(part);
    if (part.kind !== 'module') {
      size.cells++;
      size.weight += (part.kind === 'cell' ? part.nets : part.pins).length + (part.name.length >> 4);
      return;
    }
    const inner = part.template.size;
    size.cells += inner.cells;
    size.nets += inner.nets;
    size.depth = Math.max(size.depth, inner.depth + 1);
    size.weight += inner.weight + part.links.length + inner.cells * (part.name.length >> 4);
  }

  /** Without a name, the cell takes that of the first net that it drives. */
  addCell(name: string | undefined, type: CellType, nets: number[]): void {
    const own = name ?? this.scope.netNames[nets[type.inputs.length]] ?? type.name;
    const part: Part = { kind: 'cell', name: own, type, nets, line: this.scope.line };
    if (name === undefined) this.unnamed.push(part);
    this.addPart(part);
  }

  /** A name for an instance that has none, and drives no one net. */
  freshName(stem: string): string {
    return `${stem}#${++this.fresh}`;
  }

  assign({ target, value }: Assignment): void {
    const nets = this.scope.wires(target);
    if (!nets) throw this.scope.error('syntax', 'The left side of an assign must be made of nets.');
    const bits = bitsOf(this.scope, value, nets.length);
    for (let bit = nets.length - 1; bit >= 0; bit--) this.drive(nets[bit], bits[bit]);
  }

  addProcess(process: Process): void {
    const { type, nets } = processCell(this.scope, process);
    this.addCell(undefined, type, nets);
  }

  /** Nets that carry an expression: `width` of them, or `width * count` if it has that many bits. */
  netsOf(expression: Expression, name: string, width?: number, count = 1): number[] {
    const own = ownBits(this.scope, expression);
    const bits =
      width === undefined || own.length === width * count ? own : bitsOf(this.scope, expression, width);
    return bits.map((bit, index) => {
      if (bit === FLOATING) return OPEN;
      if (!bit.enable && bit.op === 'input') return bit.index;
      if (!bit.enable && bit.op === 'constant') return this.constantNet(bit.value);
      const net = this.scope.newNet(bits.length > 1 ? `${name}[${index}]` : name);
      this.drive(net, bit);
      return net;
    });
  }

  finish(): Template {
    const { size, netNames, aliases, ties } = this.template;
    size.nets += netNames.length;
    size.weight += netNames.length + aliases.length + ties.length;
    if (this.unnamed.length > 0) this.separateNames();
    return this.template;
  }

  private constantNet(value: Trit): number {
    if (this.constantNets[value] === undefined) {
      this.constantNets[value] = this.scope.newNet(`1'b${'01x'[value]}`);
      this.tie(this.constantNets[value], value);
    }
    return this.constantNets[value];
  }

  private tie(net: number, value: Trit): void {
    this.template.ties.push({ net, value, weak: false, line: this.scope.line });
  }

  private drive(net: number, bit: Bit): void {
    if (bit === FLOATING) return;
    if (bit.op === 'input' && !bit.enable) {
      this.template.aliases.push(net, bit.index);
      return;
    }
    const { type, nets } = expressionCell(this.scope, bit, this.design.expressionTypes);
    if (nets.length === 0 && !bit.enable)
      this.tie(
        net,
        evaluate(type.outputs[0].logic, () => X),
      );
    else this.addCell(undefined, type, nets.concat(net));
  }

  /** The second unnamed driver of a net `y` is `y#2`. */
  private separateNames(): void {
    const counts = new Map<string, number>();
    let next = 0;
    for (const part of this.template.parts) {
      if (part === this.unnamed[next]) next++;
      else counts.set(part.name, 1);
    }
    for (const part of this.unnamed) {
      const count = (counts.get(part.name) ?? 0) + 1;
      counts.set(part.name, count);
      if (count > 1) part.name += `#${count}`;
    }
  }

  private setParameters(module: Module, overrides: Parameters): void {
    const { scope } = this;
    for (const { name, value, range } of module.parameters) {
      const literal = overrides.get(name) ?? literalOf(value, scope.parameters);
      if (range && literal.bits) {
        const [left, right] = scope.bounds(range);
        const width = Math.abs(left - right) + 1;
        scope.spend(width);
        scope.parameters.set(name, {
          kind: 'literal',
          bits: literal.bits.padStart(width, literal.signed ? literal.bits[0] : '0').slice(-width),
        });
      } else scope.parameters.set(name, literal);
    }
  }

  /** Buses go first, since `output y; wire [3:0] y;` declares one. Gives the ties of supply nets. */
  private declareNets({ declarations }: Module): Template['ties'] {
    for (const declaration of declarations) if (declaration.range) this.scope.declare(declaration);
    for (const declaration of declarations) if (!declaration.range) this.scope.declare(declaration);
    return declarations.flatMap(({ names, netType, line }) => {
      const value = TIED_TYPES.get(netType);
      if (value === undefined) return [];
      return names
        .flatMap((name) => this.scope.wires(name) ?? [])
        .map((net) => ({ net, value, weak: true, line }));
    });
  }
}
