/** The `grades` artifact: what a job found out about each fault. It is stored, so its fields never change meaning. */
import { FaultlineError } from '../../common/errors.ts';
import type { Outcome } from '../../engine/outcome.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { siteName, sitesOf } from '../../faults/sites.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { decodeBundle, encodeBundle } from '../../store/bundle.ts';
import { sha256 } from '../../store/disk.ts';
import type { Artifacts } from './kind.ts';

/** Every array is by fault. */
export interface Grades extends Pick<Outcome, 'firstPattern' | 'detections'> {
  faults: FaultSet;
  /** Indexes into `STATUSES`. */
  status: Uint8Array;
}

/**
 * Faults are stored by the numbers of their sites, which come from the user's file and not from the compiler.
 * `numbering` proves that the file is still read in the same way, so that no fault is ever given a wrong name.
 */
type StoredGrades = Grades & {
  numbering: string;
  /** JSON would repeat a cell fault for each instance, so `conditional` then holds each once, and this indexes it. */
  conditionalOf?: Int32Array;
};

const SAMPLED_SITES = 1024;
const numberings = new WeakMap<Netlist, string>();

/** The artifacts that give a job its fault routes. A table must have been written to a file. */
export function gradeArtifacts(
  netlist: Netlist,
  { model, list, codes, conditional, siteNets, notSimulated }: FaultSet,
  status: Uint8Array,
  { firstPattern, detections, table }: Pick<Outcome, 'firstPattern' | 'detections' | 'table'>,
): Artifacts {
  const faults = { model, list, codes, conditional, siteNets, notSimulated };
  const stored: StoredGrades = { numbering: numberingOf(netlist), faults, status, firstPattern, detections };
  if (siteNets && conditional) {
    faults.conditional = [...new Set(conditional)];
    const positions = new Map(faults.conditional.map((fault, position) => [fault, position]));
    stored.conditionalOf = codes.map((_, index) => positions.get(conditional[index]) as number);
  }
  return { grades: encodeBundle(stored), ...(typeof table === 'string' && { table }) };
}

export function readGrades(netlist: Netlist, artifact: Uint8Array): Grades {
  const { numbering, conditionalOf, ...grades } = decodeBundle<StoredGrades>(artifact);
  if (numbering !== numberingOf(netlist)) {
    const detail =
      'This release reads the netlist differently from the one that ran the job. Run the job again.';
    throw new FaultlineError({ kind: 'conflict', code: 'outdated-result', detail });
  }
  // JSON writes a gap in a list as null.
  grades.faults.conditional &&= grades.faults.conditional.map((fault) => fault ?? undefined);
  const { conditional } = grades.faults;
  if (conditionalOf)
    grades.faults.conditional = Array.from(conditionalOf, (position) => conditional?.[position]);
  return grades;
}

/** The number of sites, and a hash of names spread evenly over them. */
function numberingOf(netlist: Netlist): string {
  let numbering = numberings.get(netlist);
  if (!numbering) {
    const { count } = sitesOf(netlist);
    const length = Math.min(count, SAMPLED_SITES);
    const names = Array.from({ length }, (_, index) =>
      siteName(netlist, Math.floor((index * count) / length)),
    );
    numbering = `${count}:${sha256(names.join('\n'))}`;
    numberings.set(netlist, numbering);
  }
  return numbering;
}
