import type { CellType } from './cell-type.ts';
import { leavesOf } from './logic.ts';
import { driversOf, OPEN, outputIndex, type Wiring } from './netlist.ts';

/** For each output of a type, the input pins that it depends on. */
function supportsOf({ outputs }: CellType): number[][] {
  return outputs.map(({ logic, enable }) => [
    ...new Set(leavesOf(logic, 'input', enable ? leavesOf(enable) : [])),
  ]);
}

/** For each net, the nets that its drivers read through logic, as lists stored end to end. */
export function dependenciesOf(wiring: Wiring): { start: Int32Array; items: number[] } {
  const { pinNet, pinCell, pinStart, cellType } = wiring;
  const supports = wiring.types.map(supportsOf);
  const drivers = driversOf(wiring);
  const start = new Int32Array(wiring.netNames.length + 1);
  const items: number[] = [];
  for (let net = 0; net < wiring.netNames.length; net++) {
    for (let at = drivers.start[net]; at < drivers.start[net + 1]; at++) {
      const pin = drivers.items[at];
      const cell = pinCell[pin];
      for (const read of supports[cellType[cell]][outputIndex(wiring, pin)]) {
        if (pinNet[pinStart[cell] + read] !== OPEN) items.push(pinNet[pinStart[cell] + read]);
      }
    }
    start[net + 1] = items.length;
  }
  return { start, items };
}

/** The nets in dependency order, or the nets of one loop in the direction of the signal. */
export function orderNets(wiring: Wiring): { order: Int32Array } | { loop: number[] } {
  const { start, items } = dependenciesOf(wiring);
  const count = wiring.netNames.length;
  const [FRESH, ON_PATH, DONE] = [0, 1, 2];
  const status = new Uint8Array(count);
  const next = start.slice();
  const order = new Int32Array(count);
  const path: number[] = [];
  let placed = 0;
  for (let root = 0; root < count; root++) {
    if (status[root] === FRESH) path.push(root);
    while (path.length > 0) {
      const net = path[path.length - 1];
      status[net] = ON_PATH;
      if (next[net] === start[net + 1]) {
        status[net] = DONE;
        order[placed++] = net;
        path.pop();
        continue;
      }
      const read = items[next[net]++];
      if (status[read] === ON_PATH) return { loop: path.slice(path.indexOf(read)).reverse() };
      if (status[read] === FRESH) path.push(read);
    }
  }
  return { order };
}
