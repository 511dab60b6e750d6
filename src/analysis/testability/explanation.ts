/** Reasons in the user's names, one by one and summed up. */
import { siteOfCode } from '../../faults/fault-set.ts';
import { sitesOf } from '../../faults/sites.ts';
import type { Design } from '../../model/design.ts';
import { type Netlist, observationNames } from '../../netlist/netlist.ts';
import { cellsAfter, drivesNet } from './places.ts';
import { REASON, REASONS, type Reason } from './reason-names.ts';
import type { GradedTest, Reasons } from './reasons.ts';

export interface Explanation {
  reason: Reason;
  /** For `lost`, the furthest net that the effect reaches; otherwise the fault's own. */
  net: string;
  /** The cells that stop the effect, or the observation point that is not looked at. */
  stoppedAt: string[];
}

export interface ReasonSummary {
  reasons: Record<Reason, number>;
  /** The nets on which most effects end, blocked or lost. */
  hotSpots: { net: string; faults: number }[];
}

type Subject = Pick<GradedTest, 'design' | 'faults'>;

/** A stem may have a million readers. */
const CELLS_NAMED = 8;
const HOT_SPOTS = 10;

const pointNames = new WeakMap<Netlist, string[]>();

/** The explanation of `reasons.faults[at]`. */
export function explanationAt(subject: Subject, reasons: Reasons, at: number): Explanation {
  const { netlist } = subject.design;
  const reason = REASONS[reasons.reason[at]];
  const net = netlist.netNames[netAt(subject, reasons, at)];
  if (reason !== 'unobserved') {
    const cells = stoppingCells(subject.design, reasons, at).slice(0, CELLS_NAMED);
    return { reason, net, stoppedAt: cells.map((cell) => netlist.cellNames[cell]) };
  }
  const points = pointNames.get(netlist) ?? observationNames(netlist);
  pointNames.set(netlist, points);
  return { reason, net, stoppedAt: [points[reasons.place[at]]] };
}

/** The net of `Explanation`, by number. */
export function netAt(
  { design, faults }: Subject,
  { faults: indexes, reason, place }: Reasons,
  at: number,
): number {
  if (reason[at] === REASON.lost) return place[at];
  return sitesOf(design.netlist).net[
    reason[at] === REASON.blocked ? place[at] : siteOfCode(faults.codes[indexes[at]])
  ];
}

/** The cells that a blocked or lost effect enters and never leaves. */
export function stoppingCells(design: Design, { reason, place }: Reasons, at: number): number[] {
  if (reason[at] === REASON.lost) return cellsAfter(design, place[at]);
  if (reason[at] !== REASON.blocked) return [];
  const { netlist } = design;
  const { net, pin } = sitesOf(netlist);
  return drivesNet(netlist, place[at])
    ? cellsAfter(design, net[place[at]])
    : [netlist.pinCell[pin[place[at]]]];
}

export function summariseReasons(subject: Subject, reasons: Reasons): ReasonSummary {
  const { design } = subject;
  const counts = REASONS.map(() => 0);
  const ending = new Int32Array(design.netlist.netNames.length);
  reasons.reason.forEach((reason, at) => {
    counts[reason]++;
    if (reason === REASON.blocked || reason === REASON.lost) ending[netAt(subject, reasons, at)]++;
  });
  const least = Math.max(1, ending.toSorted().at(-HOT_SPOTS) ?? 0);
  const nets = [...ending.keys()].filter((net) => ending[net] >= least).sort((a, b) => ending[b] - ending[a]);
  return {
    reasons: Object.fromEntries(REASONS.map((name, index) => [name, counts[index]])) as Record<
      Reason,
      number
    >,
    hotSpots: nets
      .slice(0, HOT_SPOTS)
      .map((net) => ({ net: design.netlist.netNames[net], faults: ending[net] })),
  };
}
