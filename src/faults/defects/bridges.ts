/**
 * Bridges between two nets. With no path from one to the other, both drivers keep their fault-free values, and
 * under any pattern at most one net is wrong. A net that the bridge turns to X, or from X, fails no output for
 * certain, so only two known values count.
 */
import { listSome, plural } from '../../common/wording.ts';
import { and, type Logic, not, or } from '../../netlist/logic.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { Effect } from '../fault-set.ts';
import { Cones } from './cones.ts';
import type { Bridge, BridgeType } from './defect-file.ts';
import type { DefectList } from './defect-list.ts';
import type { Nets } from './nets.ts';

/** The values that one net imposes on the other, and whether that goes both ways. */
const BEHAVIOUR: Record<BridgeType, { imposed: number[]; mutual: boolean }> = {
  'wired-and': { imposed: [0], mutual: true },
  'wired-or': { imposed: [1], mutual: true },
  dominant: { imposed: [0, 1], mutual: false },
  'dominant-and': { imposed: [0], mutual: false },
  'dominant-or': { imposed: [1], mutual: false },
};

/** A bridge whose nets have been found. */
export type PlacedBridge = Omit<Bridge, 'nets'> & { nets: number[] };

export function addBridges(list: DefectList, netlist: Netlist, nets: Nets, bridges: PlacedBridge[]): void {
  if (bridges.length === 0) return;
  const { netNames } = netlist;
  const cones = new Cones(netlist);
  for (const bridge of distinct(bridges, list.warnings)) {
    const { imposed, mutual } = BEHAVIOUR[bridge.type];
    // It is listed under a net that it can make wrong.
    const [victim, other] = mutual && nets.stem[bridge.nets[0]] >= 0 ? bridge.nets : bridge.nets.toReversed();
    const effects = [
      effectOn(victim, other, imposed, nets),
      mutual ? effectOn(other, victim, imposed, nets) : [],
    ].flat();
    const type = `${bridge.type}:${netNames[other]}`;
    const undriven = nets.stem[victim] < 0 || effects.some(({ site }) => site < 0);
    const reason = cones.related(victim, other) ? 'feedback' : undriven && 'no-driver';
    if (reason) list.omit({ site: netNames[victim], type, reason, count: 1, line: bridge.line });
    else list.add(nets.stem[victim], { type, effects, weight: bridge.probability });
  }
}

function effectOn(victim: number, aggressor: number, imposed: number[], nets: Nets): Effect[] {
  const own = nets.value(victim);
  const has = (net: Logic, value: number): Logic => (value ? net : not(net));
  const cases = imposed
    .filter((value) => own.op !== 'constant' || own.value !== value)
    .map((value) => and([has(nets.value(aggressor), value), has(own, 1 - value)]));
  return cases.length > 0 ? [{ site: nets.stem[victim], when: or(cases) }] : [];
}

/** Two nets may run side by side in several places, which is one defect that is more likely. */
function distinct(bridges: PlacedBridge[], warnings: string[]): Iterable<PlacedBridge> {
  const found = new Map<string, PlacedBridge>();
  const repeated: string[] = [];
  for (const bridge of bridges) {
    const { nets, type, probability, line } = bridge;
    const key = `${type} ${BEHAVIOUR[type].mutual ? nets.toSorted() : nets}`;
    const first = found.get(key);
    if (first) repeated.push(String(line));
    if (!first) found.set(key, { ...bridge });
    else if (probability !== undefined) first.probability = (first.probability ?? 0) + probability;
  }
  if (repeated.length > 0) {
    const lines = listSome([...new Set(repeated)]);
    warnings.push(
      `${plural(repeated.length, 'bridge')} listed again, and graded once with the probabilities added: line ${lines}.`,
    );
  }
  return found.values();
}
