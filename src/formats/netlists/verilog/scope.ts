import { type FaultlineError, inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import type { Budget } from '../../budget.ts';
import { integerOf, type Parameters } from './constants.ts';
import { type Declaration, type Expression, type Range, rtlError, type Select } from './syntax.ts';

/** Its nets are numbered from `first`, starting at the left. */
interface Bus {
  first: number;
  left: number;
  right: number;
  signed?: boolean;
}

/** The nets and parameters of one module. A list of nets always has the lowest (rightmost) bit first. */
export class Scope {
  readonly netNames: string[] = [];
  readonly parameters: Parameters = new Map();
  /** The line of the statement at hand, for errors. */
  line = 0;
  private readonly budget: Budget;
  private readonly signals = new Map<string, number | Bus>();

  constructor(budget: Budget) {
    this.budget = budget;
  }

  spend(units: number): void {
    this.budget.spend(units, this.line);
  }

  error(code: string, detail: string): FaultlineError {
    return inputError(code, detail, this.line);
  }

  /** A net that no name finds. */
  newNet(name: string): number {
    return this.netNames.push(name) - 1;
  }

  /** A port may be declared again as a net, with the same range or none. */
  declare({ names, range, signed, line }: Declaration): void {
    this.line = line;
    this.spend(names.length);
    const bounds = range && this.bounds(range);
    for (const name of names) {
      const known = this.signals.get(name);
      if (known === undefined)
        this.signals.set(name, bounds ? this.newBus(name, bounds, signed) : this.newNet(name));
      else if (
        bounds &&
        (typeof known === 'number' || known.left !== bounds[0] || known.right !== bounds[1])
      ) {
        throw this.error(
          'duplicate-name',
          `${quote(name)} is declared with two different ranges. Make them agree.`,
        );
      }
    }
  }

  bounds([left, right]: Range): [number, number] {
    return [this.integer(left), this.integer(right)];
  }

  integer(expression: Expression): number {
    const value = integerOf(expression, this.parameters);
    if (value === undefined)
      throw rtlError('an index, a range or a count that is not a constant number', this.line);
    return value;
  }

  isSigned(name: string): boolean {
    const signal = this.signals.get(name);
    return typeof signal === 'object' && signal.signed === true;
  }

  /** The nets of a name, a select or a concatenation of them; undefined for any other expression. */
  wires(expression: Expression): number[] | undefined {
    if (typeof expression === 'string') return this.named(expression);
    if (expression.kind === 'select')
      return this.parameters.has(expression.name) ? undefined : this.selected(expression);
    if (expression.kind === 'literal' || expression.operator !== '{}') return undefined;
    const parts = expression.operands.map((part) => this.wires(part));
    return parts.every((part) => part !== undefined) ? parts.reverse().flat() : undefined;
  }

  /** The left and the right index that a select takes. `descending` is the direction of what it takes from. */
  span({ left, right, step }: Select, descending: boolean): [number, number] {
    const start = this.integer(left);
    if (right === undefined) return [start, start];
    if (!step) return [start, this.integer(right)];
    const extent = this.integer(right) - 1;
    const low = step === '+:' ? start : start - extent;
    return descending ? [low + extent, low] : [low, low + extent];
  }

  private newBus(name: string, [left, right]: [number, number], signed?: boolean): Bus {
    const first = this.netNames.length;
    const width = Math.abs(left - right) + 1;
    this.spend(width * (4 + (name.length >> 4)));
    for (let bit = 0; bit < width; bit++) this.newNet(`${name}[${left > right ? left - bit : left + bit}]`);
    return { first, left, right, signed };
  }

  private named(name: string): number[] | undefined {
    let signal = this.signals.get(name);
    if (signal === undefined) {
      if (this.parameters.has(name)) return undefined;
      signal = this.newNet(name);
      this.signals.set(name, signal);
    }
    return typeof signal === 'number' ? [signal] : this.slice(signal, signal.left, signal.right);
  }

  private selected(select: Select): number[] {
    const bus = this.signals.get(select.name);
    if (typeof bus !== 'object') {
      throw this.error(
        'bad-select',
        `${quote(select.name)} is indexed, but not declared as a bus. Declare its range.`,
      );
    }
    const [left, right] = this.span(select, bus.left >= bus.right);
    const order =
      bus.left >= bus.right ? [bus.right, right, left, bus.left] : [bus.left, left, right, bus.right];
    if (order[0] > order[1] || order[1] > order[2] || order[2] > order[3]) {
      const index = left === right ? left : `${left}:${right}`;
      const detail = `[${index}] does not lie within ${quote(`${select.name}[${bus.left}:${bus.right}]`)}, in its direction.`;
      throw this.error('bad-select', detail);
    }
    return this.slice(bus, left, right);
  }

  private slice(bus: Bus, left: number, right: number): number[] {
    const last = bus.first + Math.abs(bus.left - left);
    const nets: number[] = [];
    this.spend(Math.abs(left - right));
    for (let net = bus.first + Math.abs(bus.left - right); net >= last; net--) nets.push(net);
    return nets;
  }
}
