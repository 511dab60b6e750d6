/** From what a chip's analysers show to the faults that would show it. */
import { requestError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { stateOf } from '../../patterns/register.ts';
import { BLOCK_PATTERNS, forEachWord } from '../dictionary/response.ts';
import type { Simulation } from '../dictionary/simulated.ts';
import { type Compactor, limbsOf, wiringOf } from './misr.ts';
import { checkPatterns } from './points.ts';
import { errorsOf, faultCount, firstFailingOf, isWrong, type Signatures, unknownOf } from './signatures.ts';
import { runSweep, sweepOf } from './sweep.ts';

export const ASSUMPTIONS = ['one-fault', 'one-per-pattern', 'any'] as const;

/** What was seen. A suspect fits all that is given. Analysers count from 0. */
export interface Evidence {
  /** The final content of each analyser. */
  signature?: string[];
  /** The analysers that end with a wrong signature. The others are right. */
  failing?: number[];
  /** For each analyser its first failing pattern, or -1. */
  firstFailing?: number[];
  /** Patterns that were applied singly, and just the analysers that failed. */
  observed?: { pattern: number; failing: number[] }[];
  /** How many faults may have caused `observed`. */
  assume?: (typeof ASSUMPTIONS)[number];
}

type Test = (fault: number) => boolean;

const refusal = (detail: string): Error => requestError('bad-evidence', detail);

/** The indexes of the faults that fit, ascending. */
export function suspectsOf(
  simulation: Simulation,
  signatures: Signatures,
  evidence: Evidence,
  crew: Crew,
): Int32Array {
  const { signature, failing, firstFailing, observed, assume = 'one-fault' } = evidence;
  if (assume !== 'one-fault' && (signature || failing || firstFailing))
    throw refusal('Several faults can be assumed only for patterns that were observed singly.');
  const tests = [
    signature && bySignature(signatures, signature),
    failing && byFailing(signatures, failing),
    firstFailing && byFirstFailing(signatures, firstFailing),
    observed && byPatterns(simulation, signatures, { observed, assume }, crew),
  ].filter((test) => test !== undefined);
  if (tests.length === 0)
    throw requestError('missing-field', 'Give one of "signature", "failing", "firstFailing" and "observed".');
  const faults = new Int32Array(faultCount(signatures)).map((_, fault) => fault);
  return faults.filter((fault) => tests.every((test) => test(fault)));
}

function checkOneEach({ analysers }: Signatures, { length }: unknown[], noun: string): void {
  if (length !== analysers)
    throw refusal(
      `The job has ${plural(analysers, 'analyser')}. Give one ${noun} for each, and not ${length}.`,
    );
}

/** Analysers as a bit for each. */
function codeOf({ analysers }: Signatures, listed: number[]): number {
  const unknown = listed.find((analyser) => analyser >= analysers);
  if (unknown === undefined) return listed.reduce((code, analyser) => code | (1 << analyser), 0);
  throw refusal(`There is no analyser ${unknown}. The job has ${analysers}, counted from 0.`);
}

function bySignature(signatures: Signatures, texts: string[]): Test {
  const { width, good } = signatures;
  checkOneEach(signatures, texts, 'signature');
  const seen = texts.flatMap((text) => [...limbsOf(stateOf(text, width), width)]);
  return (fault) => {
    const unknown = unknownOf(signatures, fault);
    return errorsOf(signatures, fault).every(
      (error, limb) => !((good[limb] ^ error ^ seen[limb]) & ~(unknown?.[limb] ?? 0)),
    );
  };
}

function byFailing(signatures: Signatures, failing: number[]): Test {
  const code = codeOf(signatures, failing);
  const expected = Array.from(
    { length: signatures.analysers },
    (_, analyser) => (code & (1 << analyser)) !== 0,
  );
  return (fault) => expected.every((fails, analyser) => isWrong(signatures, fault, analyser) === fails);
}

function byFirstFailing(signatures: Signatures, patterns: number[]): Test {
  checkOneEach(signatures, patterns, 'first failing pattern (or -1)');
  return (fault) =>
    firstFailingOf(signatures, fault).every((first, analyser) => first === patterns[analyser]);
}

function byPatterns(
  simulation: Simulation,
  signatures: Signatures,
  { observed, assume }: Required<Pick<Evidence, 'observed' | 'assume'>>,
  crew: Crew,
): Test {
  const { compactor } = signatures;
  if (!compactor) throw refusal('A circular path applies no pattern singly. Give its signature.');
  const patterns = observed.map(({ pattern }) => pattern);
  checkPatterns(patterns, simulation.stimulus.source.count);
  const wanted = observed.map(({ failing }) => codeOf(signatures, failing));
  const seen = seeingAnalysers(simulation, compactor, patterns, crew);
  const rules: Record<typeof assume, Test> = {
    'one-fault': (fault) => wanted.every((code, at) => seen[at][fault] === code),
    'one-per-pattern': (fault) => wanted.some((code, at) => code !== 0 && (seen[at][fault] & code) === code),
    any: (fault) => wanted.some((code, at) => (seen[at][fault] & code) !== 0),
  };
  return rules[assume];
}

/** For each of some patterns and each fault, a bit for each analyser that gets a wrong bit. */
function seeingAnalysers(
  simulation: Simulation,
  compactor: Compactor,
  patterns: number[],
  crew: Crew,
): Int32Array[] {
  const { analyserOf } = wiringOf(compactor, simulation.design.model.sinks.length);
  const seen = patterns.map(() => new Int32Array(simulation.faults.codes.length));
  const sweep = sweepOf(simulation, simulation.stimulus.source.count / BLOCK_PATTERNS);
  const spans = sweep.spans.filter(({ first, count }) =>
    patterns.some((at) => at >= first && at < first + count),
  );
  runSweep({ ...sweep, spans }, crew, ({ first }) => (response, detections) => {
    forEachWord(response, (point, word, bits) => {
      patterns.forEach((pattern, at) => {
        if ((pattern - first) >> 5 !== word || !(bits & (1 << pattern))) return;
        for (const { fault, row } of detections)
          if (row[word] & (1 << pattern)) seen[at][fault] |= 1 << analyserOf[point];
      });
    });
  });
  return seen;
}
