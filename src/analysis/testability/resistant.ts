/** The faults that random patterns seldom detect, and the other figures that sum up a design's measures. */
import { type FaultName, siteOfCode, valueOfCode } from '../../faults/fault-set.ts';
import { siteName } from '../../faults/sites.ts';
import { STATUS } from '../../faults/status.ts';
import type { Design } from '../../model/design.ts';
import type { Measures } from './measures.ts';
import { ACCURACIES, type Accuracy } from './variables.ts';

/** A grading of the `pins` list, where a fault's index is its code, that counted every detection. */
export interface Counted {
  design: Design;
  patterns: number;
  status: Uint8Array;
  detections: ArrayLike<number>;
}

export interface ResistantFault extends FaultName {
  detections: number;
  /** Its detection probability by simulation, and by the path method. */
  simulated: number;
  estimated: number;
  accuracy: Accuracy;
  difficulty: number | null;
  patternsNeeded: number | null;
}

export interface MeasureSummary {
  sites: number;
  signalAccuracy: Record<Accuracy, number>;
  detectionAccuracy: Record<Accuracy, number>;
  /** Mean distances between the path method and the simulation. */
  signalError: number;
  detectionError: number;
  threshold: number;
  resistant: number;
  hardest: ResistantFault[];
}

const CONFIDENCE = 0.95;
const HARDEST_LISTED = 10;

/** JSON has no infinity. */
export const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);

/** The SCOAP cost of exciting a stuck-at fault and seeing it. */
export function difficultyOf({ c0, c1, observability }: Measures, code: number): number {
  return (valueOfCode(code) ? c0 : c1)[siteOfCode(code)] + observability[siteOfCode(code)];
}

/** The faults that less than `threshold` of the patterns detect: the fewest detections first, then the least likely. */
export function resistantFaults(
  { patterns, status, detections }: Counted,
  { detection }: Measures,
  threshold: number,
): Int32Array {
  const needsPatterns = (code: number): boolean =>
    status[code] !== STATUS.untestable && status[code] !== STATUS.implied;
  return new Int32Array(status.length)
    .map((_, code) => code)
    .filter((code) => needsPatterns(code) && detections[code] < threshold * patterns)
    .sort((a, b) => detections[a] - detections[b] || detection[a] - detection[b] || a - b);
}

export function resistantFault(
  { design, patterns, detections }: Counted,
  measures: Measures,
  index: number,
): ResistantFault {
  const simulated = detections[index] / patterns;
  const estimated = measures.detection[index];
  // n patterns miss a fault with probability (1 - p)^n.
  const needed = Math.log1p(-CONFIDENCE) / Math.log1p(-(simulated || estimated));
  return {
    index,
    site: siteName(design.netlist, siteOfCode(index)),
    type: `sa${valueOfCode(index)}`,
    detections: detections[index],
    simulated,
    estimated,
    accuracy: ACCURACIES[measures.detectionAccuracy[siteOfCode(index)]],
    difficulty: finite(difficultyOf(measures, index)),
    patternsNeeded: finite(Math.max(1, Math.ceil(needed))),
  };
}

export function summariseMeasures(counted: Counted, measures: Measures, threshold: number): MeasureSummary {
  const { patterns, detections } = counted;
  const resistant = resistantFaults(counted, measures, threshold);
  const tally = (accuracies: Uint8Array) =>
    Object.fromEntries(
      ACCURACIES.map((name, index) => [name, accuracies.filter((each) => each === index).length]),
    ) as Record<Accuracy, number>;
  const meanError = (estimates: Float64Array, simulated: (at: number) => number): number =>
    estimates.reduce((sum, estimate, at) => sum + Math.abs(estimate - simulated(at)), 0) /
    Math.max(1, estimates.length);
  return {
    sites: measures.signal.length,
    signalAccuracy: tally(measures.signalAccuracy),
    detectionAccuracy: tally(measures.detectionAccuracy),
    signalError: meanError(measures.signal, (site) => measures.simulatedSignal[site]),
    detectionError: meanError(measures.detection, (code) => detections[code] / Math.max(1, patterns)),
    threshold,
    resistant: resistant.length,
    hardest: Array.from(resistant.subarray(0, HARDEST_LISTED), (code) =>
      resistantFault(counted, measures, code),
    ),
  };
}
