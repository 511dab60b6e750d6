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
type StoredGrades = Grades & { numbering: string };

const SAMPLED_SITES = 1024;
const numberings = new WeakMap<Netlist, string>();

/** The artifacts that give a job its fault routes. A table must have been written to a file. */
export function gradeArtifacts(
  netlist: Netlist,
  { model, list, codes, conditional }: FaultSet,
  status: Uint8Array,
  { firstPattern, detections, table }: Pick<Outcome, 'firstPattern' | 'detections' | 'table'>,
): Artifacts {
  const faults = { model, list, codes, conditional };
  const stored: StoredGrades = { numbering: numberingOf(netlist), faults, status, firstPattern, detections };
  return { grades: encodeBundle(stored), ...(typeof table === 'string' && { table }) };
}

export function readGrades(netlist: Netlist, artifact: Uint8Array): Grades {
  const { numbering, ...grades } = decodeBundle<StoredGrades>(artifact);
  if (numbering !== numberingOf(netlist)) {
    const detail =
      'This release reads the netlist differently from the one that ran the job. Run the job again.';
    throw new FaultlineError({ kind: 'conflict', code: 'outdated-result', detail });
  }
  // JSON writes a gap in a list as null.
  grades.faults.conditional &&= grades.faults.conditional.map((fault) => fault ?? undefined);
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
