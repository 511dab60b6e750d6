/** The dependence matrix: the columns that each observation point's cone reads. */
import { listAt } from '../common/arrays.ts';
import { type Logic, leavesOf } from '../netlist/logic.ts';
import { driversOf, flipFlopsOf, type Netlist, OPEN, outputIndex, typeOf } from '../netlist/netlist.ts';

/** Columns in ascending order. One of more than the limit is cut short, at one more than that. */
export type Cone = number[];

/** For each observation point, those of the `free` columns that it depends on. */
export function conesOf(netlist: Netlist, free: number[], limit: number): Cone[] {
  const isFree = new Set(free);
  const own = (column: number): Cone => (isFree.has(column) ? [column] : []);
  const union = (a: Cone, b: Cone): Cone => {
    const [wide, narrow] = a.length < b.length ? [b, a] : [a, b];
    const more = wide.length > limit ? [] : narrow.filter((column) => !wide.includes(column));
    return more.length === 0 ? wide : [...wide, ...more].sort((x, y) => x - y).slice(0, limit + 1);
  };
  const flipFlops = flipFlopsOf(netlist);
  const firstColumn = new Map(
    flipFlops.map(({ cell, bit }, index) => [cell, netlist.inputs.length + index - bit]),
  );
  const nets: Cone[] = new Array(netlist.netNames.length).fill([]);
  const stored = (cell: number, bit: number): Cone => own((firstColumn.get(cell) as number) + bit);
  const read = (cell: number, expressions: (Logic | undefined)[], start: Cone): Cone =>
    expressions.reduce((cone: Cone, logic) => {
      if (!logic) return cone;
      const pins = leavesOf(logic).map((pin) => netlist.pinNet[netlist.pinStart[cell] + pin]);
      const bits = leavesOf(logic, 'state').map((bit) => stored(cell, bit));
      return bits.concat(pins.map((net) => (net === OPEN ? [] : nets[net]))).reduce(union, cone);
    }, start);

  netlist.inputs.forEach(({ net }, column) => {
    nets[net] = own(column);
  });
  const drivers = driversOf(netlist);
  for (const net of netlist.netOrder) {
    for (const pin of listAt(drivers, net)) {
      const cell = netlist.pinCell[pin];
      const { logic, enable } = typeOf(netlist, cell).outputs[outputIndex(netlist, pin)];
      nets[net] = read(cell, [logic, enable], nets[net]);
    }
  }
  // A flip-flop that misses its clock keeps its state.
  const captures = flipFlops.map(({ cell, bit, storage: { next, clock, clear, preset } }) =>
    read(cell, [next, clock, clear, preset], clock ? stored(cell, bit) : []),
  );
  return netlist.outputs.map(({ net }) => nets[net]).concat(captures);
}
