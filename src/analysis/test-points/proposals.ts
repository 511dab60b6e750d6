/** Which control points are worth a trial. */
import { listAt } from '../../common/arrays.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { siteOfCode, valueOfCode } from '../../faults/fault-set.ts';
import { sitesOf } from '../../faults/sites.ts';
import type { Design } from '../../model/design.ts';
import { nodeOf } from '../../model/model.ts';
import { findClocks } from '../../netlist/clocks.ts';
import { driversOf, type Netlist, OPEN, typeOf } from '../../netlist/netlist.ts';
import { stoppingCells } from '../testability/explanation.ts';
import { signalFrequencies } from '../testability/frequencies.ts';
import { explainFaults, type GradedTest, type Reasons } from '../testability/reasons.ts';

/** A value that a net has in less than this share of the patterns is rare. */
const RARE = 0.1;
/** How many cells of those that stop an effect are looked at. */
const CELLS_ASKED = 4;

/** A control point as one number: `2 * net + value`. */
export type ControlCode = number;

/**
 * Each missed fault votes for the value that excites it, and for the rarer value at each other input of the cells
 * that stop it. A vote for a rare value also goes to the rare values behind it, since one of those is often the cause.
 */
export class Proposals {
  private readonly netlist: Netlist;
  private readonly drivers: ReturnType<typeof driversOf>;
  /** For each control point, the share of the patterns under which its net has that value anyway. */
  private readonly frequency: Float64Array;
  private readonly ballots: ControlCode[][];

  /** None of the test's faults is detected. */
  constructor(test: GradedTest, crew: Crew) {
    const { netlist, model } = test.design;
    const frequencies = signalFrequencies(model, test.stimulus, crew);
    this.netlist = netlist;
    this.drivers = driversOf(netlist);
    this.frequency = new Float64Array(2 * netlist.netNames.length).map(
      (_, code) => frequencies[model.netLiteral[code >> 1] ^ (code & 1) ^ 1],
    );
    const reasons = explainFaults(test, crew);
    this.ballots = Array.from(reasons.faults, (_, at) => this.ballotOf(test, reasons, at));
  }

  /** The control points that the faults still `missed` vote for, the most votes first. */
  ranked(missed: (fault: number) => boolean): ControlCode[] {
    const { netlist, frequency } = this;
    const votes = new Float64Array(frequency.length);
    this.ballots.forEach((ballot, fault) => {
      if (missed(fault)) for (const code of ballot) votes[code]++;
    });
    for (const net of netlist.netOrder.toReversed()) {
      const code = this.rarer(net);
      if (votes[code] === 0 || frequency[code] >= RARE) continue;
      const behind = [...listAt(this.drivers, net)].flatMap((pin) => this.wishesOf(netlist.pinCell[pin]));
      const causes = behind.filter((cause) => frequency[cause] < RARE);
      // With no rare input, it is their combination that is rare.
      for (const cause of causes.length > 0 ? causes : behind.flatMap((each) => [each, each ^ 1])) {
        votes[cause] += votes[code] / Math.max(1, causes.length || 2 * behind.length);
      }
    }
    const proposed = [...votes.keys()].filter((code) => votes[code] > 0 && frequency[code] < 1);
    return proposed.sort((a, b) => votes[b] - votes[a]);
  }

  private ballotOf({ design, faults }: GradedTest, reasons: Reasons, fault: number): ControlCode[] {
    const code = faults.codes[fault];
    const { net, pin } = sitesOf(design.netlist);
    const site = siteOfCode(code);
    const cells = stoppingCells(design, reasons, fault).slice(0, CELLS_ASKED);
    // A condition is mostly about the inputs of the fault's own cell.
    if (faults.conditional?.[fault] && pin[site] >= 0) cells.push(design.netlist.pinCell[pin[site]]);
    // A forced net makes no transition, so there only its rare value can tell of a cause behind it.
    const own = faults.model === 'transition' ? this.rarer(net[site]) : 2 * net[site] + 1 - valueOfCode(code);
    const wishes = cells.flatMap((cell) => this.wishesOf(cell));
    return [
      ...new Set([
        own,
        ...wishes.flatMap((wish) =>
          this.frequency[wish] < RARE && this.frequency[wish ^ 1] >= RARE ? wish : [wish, wish ^ 1],
        ),
      ]),
    ];
  }

  private rarer(net: number): ControlCode {
    return 2 * net + Number(this.frequency[2 * net + 1] < this.frequency[2 * net]);
  }

  private wishesOf(cell: number): ControlCode[] {
    const { pinNet, pinStart } = this.netlist;
    const nets = pinNet.subarray(pinStart[cell], pinStart[cell] + typeOf(this.netlist, cell).inputs.length);
    return [...nets].flatMap((net) => (net === OPEN ? [] : this.rarer(net)));
  }
}

/** Whether a net carries a clock, which is no place for a test point. */
export function clockNets({ netlist, model }: Design): (net: number) => boolean {
  const clocked = new Uint8Array(model.nodeCount);
  for (const { input } of findClocks(netlist).clocks) clocked[model.sources[input]] = 1;
  for (const [edge, node] of model.edgeNode.entries())
    clocked[node] |= clocked[nodeOf(model.fanin.items[edge])];
  return (net) => clocked[nodeOf(model.netLiteral[net])] === 1;
}
