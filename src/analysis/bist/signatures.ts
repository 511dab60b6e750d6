/** What a self-test's signatures say of each fault. */
import { wordsFor } from '../../patterns/bit-matrix.ts';
import { Refinement, type Resolution, resolutionOf } from '../dictionary/classes.ts';
import { percent } from '../grading/coverage.ts';
import { type Compactor, hexOf } from './misr.ts';

/** This is stored, so its fields never change meaning. A *slot* is `fault * analysers + analyser`. */
export interface Signatures {
  width: number;
  analysers: number;
  /** The limbs of each analyser after a test of the good circuit. */
  good: Uint32Array;
  /** For each slot, the limbs of its signature XOR the good one. */
  errors: Uint32Array;
  /** For each slot, the first pattern that gives the analyser a wrong bit; -1 if none does. */
  firstFailing: Int32Array;
  /** For a circular path: by fault, the limbs of the cells that end as X. */
  unknown?: Uint32Array;
  /** Absent for a circular path. */
  compactor?: Compactor;
}

export const VERDICTS = ['detected', 'aliased', 'possible', 'undetected'] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface SignatureTotals {
  detected: number;
  coverage: number;
  aliased: number;
  possible: number;
  /** Of the faults with a wrong signature, by its value. */
  resolution: Resolution;
}

export const faultCount = ({ firstFailing, analysers }: Signatures): number =>
  firstFailing.length / analysers;

/** A fault's part of an array with `size` items for each. */
const part = <Items extends Int32Array | Uint32Array>(items: Items, fault: number, size: number): Items =>
  items.subarray(fault * size, (fault + 1) * size) as Items;

export const errorsOf = ({ errors, good }: Signatures, fault: number): Uint32Array =>
  part(errors, fault, good.length);

export const firstFailingOf = ({ firstFailing, analysers }: Signatures, fault: number): Int32Array =>
  part(firstFailing, fault, analysers);

/** The cells that a fault leaves X, if there are any. */
export function unknownOf({ unknown, good }: Signatures, fault: number): Uint32Array | undefined {
  const cells = unknown && part(unknown, fault, good.length);
  return cells?.some(Boolean) ? cells : undefined;
}

export function isWrong({ errors, analysers, width }: Signatures, fault: number, analyser: number): boolean {
  return part(errors, fault * analysers + analyser, wordsFor(width)).some(Boolean);
}

export function verdictOf(signatures: Signatures, fault: number): Verdict {
  if (errorsOf(signatures, fault).some(Boolean)) return 'detected';
  if (unknownOf(signatures, fault)) return 'possible';
  return firstFailingOf(signatures, fault).some((first) => first >= 0) ? 'aliased' : 'undetected';
}

/** The limbs of several analysers as `0x…` for each. */
export function spell(limbs: Uint32Array, width: number): string[] {
  const size = wordsFor(width);
  return Array.from({ length: limbs.length / size }, (_, analyser) =>
    hexOf(part(limbs, analyser, size), width),
  );
}

/** How well some record of a failure tells faults apart. Those with none do not count. */
export function resolutionBy(
  signatures: Signatures,
  record: (fault: number) => Uint32Array | undefined,
): Resolution {
  const refinement = new Refinement(faultCount(signatures));
  refinement.split(record);
  return resolutionOf(refinement.finish());
}

export function totalsOf(signatures: Signatures): SignatureTotals {
  const verdicts = Array.from({ length: faultCount(signatures) }, (_, fault) => verdictOf(signatures, fault));
  const [detected, aliased, possible] = VERDICTS.map(
    (verdict) => verdicts.filter((its) => its === verdict).length,
  );
  return {
    detected,
    coverage: percent(detected, verdicts.length),
    aliased,
    possible,
    resolution: resolutionBy(signatures, (fault) =>
      verdicts[fault] === 'detected' ? errorsOf(signatures, fault) : undefined,
    ),
  };
}
