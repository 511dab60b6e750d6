/** Injects defects into a circuit and counts how often diagnosis finds them. */
import { diagnose } from '../src/analysis/diagnosis/diagnose.ts';
import { type Dictionary, withDictionary } from '../src/analysis/dictionary/dictionary.ts';
import { simulateFaults } from '../src/analysis/grading/simulate.ts';
import { pinFaults, siteOfCode } from '../src/faults/fault-set.ts';
import { sitesOf } from '../src/faults/sites.ts';
import type { Design } from '../src/model/design.ts';
import { outputIndex } from '../src/netlist/netlist.ts';
import { randomStream } from '../src/patterns/random.ts';
import type { Stimulus } from '../src/patterns/stimulus.ts';
import { and, or, Tester, type Value } from './injection.ts';

type Forced = [site: number, value: Value][];

export interface Accuracy {
  /** Percent of single faults among their own exact matches, and the mean number of those. */
  singles: number;
  exactMatches: number;
  /** Percent of chips with a true site in the first class, and in the first five. */
  doubles: [first: number, five: number];
  bridges: [first: number, five: number];
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const percent = (outcomes: boolean[]): number => 100 * mean(outcomes.map(Number));

/** Every chip is diagnosed by output, against the `pins` list of a job that kept only its table. */
export function measureAccuracy(
  design: Design,
  stimulus: Stimulus,
  chips: { singles: number; multiples: number; seed: number },
): Accuracy {
  const { netlist } = design;
  const faults = pinFaults(netlist);
  const outcome = simulateFaults(design, stimulus, faults, { detail: 'table' });
  const tester = new Tester(design, stimulus);
  const random = randomStream(chips.seed);
  const pick = <Item>(items: ArrayLike<Item>): Item => items[Math.floor(random() * items.length)];
  const detected = faults.codes.filter((fault) => outcome.firstPattern[fault] >= 0);
  const stuck = (fault: number): Forced[number] => [siteOfCode(fault), tester.stuck(fault)];
  const { pin, net } = sitesOf(netlist);
  const drivers = pin
    .map((_, site) => site)
    .filter((site) => (pin[site] < 0 ? site < netlist.inputs.length : outputIndex(netlist, pin[site]) >= 0));

  const double = (): Forced | undefined => {
    const pair = [stuck(pick(detected)), stuck(pick(detected))];
    return pair[0][0] === pair[1][0] ? undefined : pair;
  };
  /** Wired-AND, wired-OR or dominant, between two nets of which neither feeds the other. */
  const bridge = (): Forced | undefined => {
    const [a, b] = [pick(drivers), pick(drivers)];
    if (tester.reaches(a, b) || tester.reaches(b, a)) return undefined;
    const value = pick([and, or, (first: Value) => first])(tester.net(net[a]), tester.net(net[b]));
    return [
      [a, value],
      [b, value],
    ];
  };
  const foundWithin = (dictionary: Dictionary, draw: () => Forced | undefined): [number, number] => {
    const ranks: number[] = [];
    while (ranks.length < chips.multiples) {
      const forced = draw() ?? [];
      const log = tester.test(forced);
      // A chip that passes never comes to diagnosis.
      if (log.failures.length === 0) continue;
      const { candidates } = diagnose(dictionary, log);
      ranks.push(
        candidates.find(({ index }) => forced.some(([site]) => site === siteOfCode(index)))?.rank ??
          Number.POSITIVE_INFINITY,
      );
    }
    return [percent(ranks.map((rank) => rank === 1)), percent(ranks.map((rank) => rank <= 5))];
  };

  return withDictionary({ design, stimulus, faults, request: {}, outcome }, undefined, (dictionary) => {
    const singles = Array.from({ length: chips.singles }, () => {
      const fault = pick(detected);
      const exact = diagnose(dictionary, tester.test([stuck(fault)])).candidates.filter(({ exact }) => exact);
      return { found: exact.some(({ index }) => index === fault), matches: exact.length };
    });
    return {
      singles: percent(singles.map(({ found }) => found)),
      exactMatches: mean(singles.map(({ matches }) => matches)),
      doubles: foundWithin(dictionary, double),
      bridges: foundWithin(dictionary, bridge),
    };
  });
}
