/** What the kinds that look inside a circuit add to a grading's summary. */
import type { Advice } from '../analysis/test-points/advice.ts';
import type { Changes } from '../analysis/test-points/what-if.ts';
import type { ReasonSummary } from '../analysis/testability/explanation.ts';
import type { Prefix } from '../analysis/testability/prefix.ts';
import { REASONS, type Reason } from '../analysis/testability/reason-names.ts';
import type { MeasureSummary, ResistantFault } from '../analysis/testability/resistant.ts';
import { ACCURACIES, type Accuracy } from '../analysis/testability/variables.ts';
import { plural } from '../common/wording.ts';
import { count, figure, type summary } from './summary.ts';

type Sections = Parameters<typeof summary>[2];

/** Each reason, as it completes "12 faults …". */
export const REASON_TEXTS: Record<Reason, string> = {
  tied: 'tied to a constant',
  'no-output': 'with no path to an output',
  'not-excited': 'never excited',
  blocked: 'blocked at the first cell',
  lost: 'lost further on',
  unobserved: 'seen only where the tester does not look',
};

/** The most lines of a list. The rest is in the JSON. */
const LISTED = 5;

const counted = (value: number, note: string): string => `${count(value).padStart(8)}  ${note}`;

function prefixLine({ target, patterns }: Prefix): string {
  return figure(target, patterns === null ? 'is never reached' : `after ${plural(patterns, 'pattern')}`);
}

function accuracyLine(sites: Record<Accuracy, number>, error: number): string {
  const parts = ACCURACIES.filter((name) => sites[name] > 0).map((name) => `${count(sites[name])} ${name}`);
  return `by paths: ${parts.join(', ')}; ${error.toFixed(4)} from the simulation on average`;
}

function resistantLine({ site, type, detections, estimated, accuracy }: ResistantFault): string {
  return `${site} ${type}: ${plural(detections, 'detection')}, by paths ${estimated > 0 ? estimated.toExponential(1) : 0} (${accuracy})`;
}

function adviceLine({ net, action, gain, coverage }: Advice): string {
  const point = action === 'observe' ? `observe ${net}` : `force ${net} to ${action.at(-1)}`;
  return figure(coverage, `+${count(gain).padEnd(7)}${point}`);
}

/** By the kind of job, the sections of its result. */
export const SECTIONS = {
  explain: ({ reasons, hotSpots, prefixes }: ReasonSummary & { prefixes: Prefix[] }): Sections => [
    [
      'Missed',
      REASONS.map((reason) => reasons[reason] > 0 && counted(reasons[reason], REASON_TEXTS[reason])),
    ],
    ['Effects end', hotSpots.slice(0, LISTED).map(({ net, faults }) => counted(faults, `on ${net}`))],
    ['Shortest prefix', prefixes.map(prefixLine)],
  ],

  testability: ({ testability: measures }: { testability: MeasureSummary }): Sections => [
    ['Signals', [accuracyLine(measures.signalAccuracy, measures.signalError)]],
    ['Detectability', [accuracyLine(measures.detectionAccuracy, measures.detectionError)]],
    [
      'Resistant',
      [`${plural(measures.resistant, 'fault')} with a detection probability below ${measures.threshold}`],
    ],
    ['Hardest', measures.hardest.slice(0, LISTED).map(resistantLine)],
  ],

  'what-if': ({ whatIf: { before, gained, lost, joint } }: { whatIf: Changes }): Sections => [
    ['Without points', [figure(before.coverage, `the points gain ${count(gained)} and lose ${count(lost)}`)]],
    ['Off, then on', [figure(joint.coverage, `${count(joint.detected)} of ${count(joint.total)}`)]],
  ],

  'test-points': ({ testPoints }: { testPoints: Advice[] }): Sections => [
    [
      'Test points',
      testPoints.length > 0 ? testPoints.map(adviceLine) : ['none that was tried gains a fault'],
    ],
  ],
};
