/**
 * A clock that is stuck has no edge, whatever its level. The simulators take the level opposite to idle for a pulse,
 * so such a fault is simulated as the one at the idle level.
 */
import { listAt, shared } from '../common/arrays.ts';
import { findClocks } from '../netlist/clocks.ts';
import { evaluate, type Logic, leavesOf, type Trit, X } from '../netlist/logic.ts';
import { driversOf, type Netlist, OPEN, outputIndex, readersOf, typeOf } from '../netlist/netlist.ts';
import { sitesOf } from './sites.ts';

/** For each site whose idle level stops flip-flops and does nothing else, that level; X for the others. */
export function clockLevels(netlist: Netlist): Uint8Array {
  const sites = sitesOf(netlist);
  const levels = shared(Uint8Array, sites.count).fill(X);
  const idle = idleValues(netlist);
  if (!idle) return levels;
  const readers = readersOf(netlist);
  const outputs = new Set(netlist.outputs.map(({ net }) => net));
  const onlyClocks = new Uint8Array(idle.length);
  for (const net of netlist.netOrder.toReversed()) {
    if (idle[net] === X) continue;
    const pins = listAt(readers, net);
    const clocking = pins.filter((pin) => pinOnlyClocks(netlist, pin, idle[net] as Trit, onlyClocks));
    for (const pin of clocking) levels[sites.ofPin[pin]] = idle[net];
    onlyClocks[net] = Number(clocking.length === pins.length && !outputs.has(net));
  }
  for (let site = 0; site < sites.firstOutput; site++) {
    const drives = sites.pin[site] < 0 || outputIndex(netlist, sites.pin[site]) >= 0;
    if (drives && onlyClocks[sites.net[site]]) levels[site] = idle[sites.net[site]];
  }
  return levels;
}

/** The value of each net while the clocks are idle and nothing else is known. */
function idleValues(netlist: Netlist): Uint8Array | undefined {
  const { clocks } = findClocks(netlist);
  if (clocks.length === 0) return undefined;
  const drivers = driversOf(netlist);
  const values = new Uint8Array(netlist.netNames.length).fill(X);
  for (const { input, idle } of clocks) values[netlist.inputs[input].net] = idle;
  for (const net of netlist.netOrder) {
    for (const pin of listAt(drivers, net)) {
      const cell = netlist.pinCell[pin];
      const { logic, enable } = typeOf(netlist, cell).outputs[outputIndex(netlist, pin)];
      const valueAt = (at: number): Trit =>
        (values[netlist.pinNet[netlist.pinStart[cell] + at]] ?? X) as Trit;
      values[net] = enable ? X : evaluate(logic, valueAt);
    }
  }
  return values;
}

/** Whether an input pin at `level` settles all that reads it, and that is only flip-flop clocks or nets like it. */
function pinOnlyClocks(netlist: Netlist, pin: number, level: Trit, onlyClocks: Uint8Array): boolean {
  const cell = netlist.pinCell[pin];
  const first = netlist.pinStart[cell];
  const { inputs, outputs, storage } = typeOf(netlist, cell);
  const reads = (logic?: Logic): boolean => logic !== undefined && leavesOf(logic).includes(pin - first);
  const settles = (logic: Logic): boolean => evaluate(logic, (at) => (at === pin - first ? level : X)) !== X;
  return (
    storage.every(
      ({ kind, clock, next, clear, preset }) =>
        ![next, clear, preset].some(reads) &&
        (!clock || !reads(clock) || (kind === 'flip-flop' && settles(clock))),
    ) &&
    outputs.every(({ logic, enable }, output) => {
      const net = netlist.pinNet[first + inputs.length + output];
      return net === OPEN || (!reads(enable) && (!reads(logic) || (onlyClocks[net] === 1 && settles(logic))));
    })
  );
}
