import { goodSignatures } from '../../analysis/bist/good-signatures.ts';
import {
  checkPatterns,
  type PointOptions,
  type PointTable,
  pointTableOf,
} from '../../analysis/bist/points.ts';
import { type Session, type Stop, searchChip } from '../../analysis/bist/search.ts';
import type { Method } from '../../analysis/bist/search-methods.ts';
import {
  errorsOf,
  firstFailingOf,
  type Signatures,
  spell,
  unknownOf,
  type Verdict,
  verdictOf,
} from '../../analysis/bist/signatures.ts';
import { type Evidence, suspectsOf } from '../../analysis/bist/suspects.ts';
import { listAt } from '../../common/arrays.ts';
import { FaultlineError, requestError } from '../../common/errors.ts';
import type { TableData } from '../../engine/table/format.ts';
import { openTable } from '../../engine/table/reader.ts';
import { type FaultName, faultName } from '../../faults/fault-set.ts';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import { defineRows } from '../download.ts';
import type { Columns, Rows } from '../rows.ts';
import type { AnalysisContext } from './analysed-job.ts';
import { type GradedJob, lastValue, requireDetail } from './context.ts';
import { type FaultFilter, filterFaults } from './fault-filter.ts';

export interface SignatureRow extends FaultName {
  verdict: Verdict;
  /** For each analyser. A signature with an X in it is null, and so is a pattern that there is none of. */
  signatures: (string | null)[];
  firstFailing: (number | null)[];
}

const spaced = (items: unknown[]): string => items.map((item) => item ?? 'none').join(' ');

export const SIGNATURE_CSV: Columns<SignatureRow> = {
  columns: ['index', 'site', 'type', 'verdict', 'signatures', 'firstFailing'],
  cells: (row) => [
    row.index,
    row.site,
    row.type,
    row.verdict,
    spaced(row.signatures),
    spaced(row.firstFailing),
  ],
};

function rowsOf(
  { design, faults }: GradedJob,
  signatures: Signatures,
  indexes: Int32Array,
): Rows<SignatureRow> {
  const { good, width } = signatures;
  const at = (position: number): SignatureRow => {
    const fault = indexes[position];
    const limbs = errorsOf(signatures, fault).map((error, limb) => error ^ good[limb]);
    return {
      ...faultName(design.netlist, faults, fault),
      verdict: verdictOf(signatures, fault),
      signatures: unknownOf(signatures, fault) ? [null] : spell(limbs, width),
      firstFailing: Array.from(firstFailingOf(signatures, fault), (first) => (first < 0 ? null : first)),
    };
  };
  return { ...SIGNATURE_CSV, total: indexes.length, at, extra: { good: spell(good, width) } };
}

const rememberedFaults = lastValue<Int32Array>();

export const signatureRows = defineRows(
  import.meta.url,
  'signatures',
  ({ job }: AnalysisContext, { verdict, site }: Pick<FaultFilter, 'site'> & { verdict?: Verdict[] }) => {
    const signatures = job.kept<Signatures>('signatures');
    const indexes = rememberedFaults(job, JSON.stringify([verdict, site]), () =>
      filterFaults(job, { site }).filter((fault) => verdict?.includes(verdictOf(signatures, fault)) ?? true),
    );
    return rowsOf(job, signatures, indexes);
  },
);

/** `12:0,2` says that pattern 12 failed at the analysers 0 and 2, and `12:` that it passed. */
export const OBSERVATION = /^\d+:(\d+(,\d+)*)?$/;

function observation(text: string): { pattern: number; failing: number[] } {
  const [pattern, ...failing] = text.split(/[:,]/).filter(Boolean).map(Number);
  return { pattern, failing };
}

export const suspectRows = defineRows(
  import.meta.url,
  'suspects',
  ({ job, crew }: AnalysisContext, options: Omit<Evidence, 'observed'> & { observed?: string[] }) => {
    const { signature, failing, firstFailing, observed, assume } = options;
    const evidence = { signature, failing, firstFailing, observed: observed?.map(observation), assume };
    const signatures = job.kept<Signatures>('signatures');
    const indexes = rememberedFaults(job, JSON.stringify(evidence), () =>
      suspectsOf(job, signatures, evidence, crew),
    );
    return rowsOf(job, signatures, indexes);
  },
);

const rememberedPoints = lastValue<PointTable>();
const keyOf = ({ points, at, every, sets }: PointOptions): string =>
  JSON.stringify([points, at, every, sets]);

function pointsOf({ job, crew }: AnalysisContext, options: PointOptions): PointTable {
  requireDetail(job, 'table', 'faults for diagnostic points');
  if (job.request.mode === 'sequential') {
    const detail = 'A session cannot start in the middle of a sequence. Use a job with mode "scan".';
    throw new FaultlineError({ kind: 'conflict', code: 'not-kept', detail });
  }
  return rememberedPoints(job, keyOf(options), () =>
    pointTableOf(job.outcome, options, () => crew.checkpoint()),
  );
}

export interface PointRow {
  pattern: number;
  /** For each analyser, after a run of the good circuit from the first point to this one. */
  signatures: string[];
  faultCount: number;
  /** The indexes of the faults that fail here. */
  faults?: number[];
}

export const POINT_CSV: Columns<PointRow> = {
  columns: ['pattern', 'signatures', 'faultCount', 'faults'],
  cells: ({ pattern, signatures, faultCount, faults = [] }) => [
    pattern,
    spaced(signatures),
    faultCount,
    spaced(faults),
  ],
};

const rememberedStates = lastValue<Uint32Array[]>();

export const pointRows = defineRows(
  import.meta.url,
  'points',
  (context: AnalysisContext, options: PointOptions & { withFaults?: boolean }): Rows<PointRow> => {
    const { job, crew } = context;
    const { compactor, width } = job.kept<Signatures>('signatures');
    if (!compactor) {
      const detail = 'A circular path has no diagnostic points. Use a job of the kind "bist".';
      throw new FaultlineError({ kind: 'conflict', code: 'not-kept', detail });
    }
    const table = pointsOf(context, options);
    const stops = { stops: table.patterns, skipping: table.own };
    const states = rememberedStates(job, table, () => goodSignatures(job, compactor, stops, crew).states);
    const at = (point: number): PointRow => {
      const classes = table.failingAt(point);
      const faults = options.withFaults && classes.flatMap((index) => [...listAt(table.classes, index)]);
      return {
        pattern: table.patterns[point],
        signatures: spell(states[point], width),
        faultCount: table.faultsIn(classes),
        ...(faults && { faults: faults.sort((a, b) => a - b) }),
      };
    };
    return { ...POINT_CSV, total: table.patterns.length, at };
  },
);

/** A chip: one with a fault of the list, or one that fails just these patterns. */
interface Chip {
  fault?: number;
  failingPatterns?: number[];
}

function rowOf({ outcome }: GradedJob, fault: number): Uint32Array {
  const table = openTable(outcome.table as TableData);
  try {
    return table.row(fault);
  } finally {
    table.close();
  }
}

function failuresOf(job: GradedJob, { fault, failingPatterns }: Chip): Uint32Array {
  const { count } = job.stimulus.source;
  if ((fault === undefined) === (failingPatterns === undefined))
    throw requestError('bad-evidence', 'Give either "fault" or "failingPatterns".');
  if (fault !== undefined) {
    const { length } = job.faults.codes;
    if (fault < length) return rowOf(job, fault);
    throw requestError('bad-evidence', `There is no fault ${fault}. The job has ${length}, counted from 0.`);
  }
  checkPatterns(failingPatterns ?? [], count);
  const row = new Uint32Array(wordsFor(count));
  for (const pattern of failingPatterns ?? []) row[pattern >> 5] |= 1 << pattern;
  return row;
}

export const SESSION_CSV: Columns<Session> = {
  columns: ['first', 'last', 'clocks', 'failed'],
  cells: ({ first, last, clocks, failed }) => [first, last, clocks, String(failed)],
};

export const sessionRows = defineRows(
  import.meta.url,
  'sessions',
  (context: AnalysisContext, options: PointOptions & Stop & Chip & { method?: Method }): Rows<Session> => {
    const { job } = context;
    const { method = 'coverage' } = options;
    const table = pointsOf(context, options);
    const { sessions, failing, suspects, exact } = searchChip(
      table,
      table.reduce(failuresOf(job, options)),
      method,
      options,
    );
    const extra = {
      method,
      clocks: sessions.reduce((sum, { clocks }) => sum + clocks, 0),
      failing,
      suspects: suspects.map((fault) => faultName(job.design.netlist, job.faults, fault)),
      exact,
    };
    return { ...SESSION_CSV, total: sessions.length, at: (position) => sessions[position], extra };
  },
);
