import { requestError } from '../common/errors.ts';
import { listSome, quote } from '../common/wording.ts';
import { type Clocking, findClocks } from '../netlist/clocks.ts';
import { type Trit, X } from '../netlist/logic.ts';
import { columnNames, type Netlist, observationNames } from '../netlist/netlist.ts';
import { NameIndex } from './names.ts';

/** The columns and observation points that a netlist offers to patterns in one mode. */
export class Pinout {
  readonly netlist: Netlist;
  readonly sequential: boolean;
  readonly columns: string[];
  readonly points: string[];
  readonly clocks: Clocking['clocks'];
  private columnIndex?: NameIndex;
  private pointIndex?: NameIndex;

  constructor(netlist: Netlist, sequential: boolean) {
    this.netlist = netlist;
    this.sequential = sequential;
    this.columns = columnNames(netlist).slice(0, sequential ? netlist.inputs.length : undefined);
    this.points = observationNames(netlist).slice(0, sequential ? netlist.outputs.length : undefined);
    this.clocks = findClocks(netlist).clocks;
  }

  get columnsByName(): NameIndex {
    this.columnIndex ??= NameIndex.of(this.columns);
    return this.columnIndex;
  }

  /** Knows `y/PO` and `q3/D`, and also plain `y` and, where no output has that name, `q3`. */
  get pointsByName(): NameIndex {
    if (this.pointIndex) return this.pointIndex;
    const { inputs, outputs } = this.netlist;
    const plain = [...outputs.map(({ name }) => name), ...this.columns.slice(inputs.length)];
    this.pointIndex = new NameIndex(
      [this.points, plain].flatMap((names) => names.map((name, point) => [name, point] as const)),
    );
    return this.pointIndex;
  }

  /** The observation point that a request names. */
  point(name: string): number {
    const point = this.pointsByName.find(name);
    if (point !== undefined) return point;
    const detail = `There is no observation point ${quote(name)}. They are ${listSome(this.points)}.`;
    throw requestError('unknown-output', detail);
  }

  /** The `hold` option, by column. */
  held(hold: Record<string, '0' | '1' | 'X'> = {}): Map<number, Trit> {
    return new Map(
      Object.entries(hold).map(([name, value]): [number, Trit] => {
        const column = this.columnsByName.find(name);
        if (column !== undefined) return [column, value === '0' ? 0 : value === '1' ? 1 : X];
        const detail = `Cannot hold ${quote(name)}: the columns are ${listSome(this.columns)}.`;
        throw requestError('unknown-column', detail);
      }),
    );
  }

  /** The `ignoreOutputs` option, as ascending points. */
  ignored(names: string[]): number[] {
    const points = names.map((name) => {
      const point = this.pointsByName.find(name);
      if (point !== undefined) return point;
      const detail = `Cannot ignore ${quote(name)}: the observation points are ${listSome(this.points)}.`;
      throw requestError('unknown-output', detail);
    });
    return [...new Set(points)].sort((a, b) => a - b);
  }
}
