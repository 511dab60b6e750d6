/** faultline as a library: grading in this process, on a pool of threads, with no server and no store. */
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { keeps } from './analysis/grading/options.ts';
import type { GradeResult } from './analysis/grading/summary.ts';
import { FAULT_LISTS } from './faults/lists.ts';
import { checkedRequest } from './http/validation.ts';
import type { SimulateRequest } from './jobs/kinds/simulate.schema.ts';
import { LocalRunner } from './jobs/local.ts';
import { DOWNLOADS } from './report/downloads.ts';
import type { FaultRow } from './report/views/faults.ts';
import { binaryReader } from './report/views/table.ts';

export { FaultlineError } from './common/errors.ts';
export type { FaultRow, GradeResult };

/** A file's path, or its content. */
export type Source = string | Uint8Array;

type JobOptions = Omit<
  SimulateRequest,
  'kind' | 'netlist' | 'patterns' | 'faultList' | 'defects' | 'after' | 'priority' | 'labels'
>;

/** The fields of a job, with files in place of ids. */
export interface GradeRequest extends JobOptions {
  netlist: Source;
  /** A file, or patterns to generate, such as `{ random: { count: 1000 } }`. */
  patterns: Source | Exclude<SimulateRequest['patterns'], string>;
  /** `pins` (default), `collapsed`, `ssbdd`, or a file. */
  faultList?: Source;
  /** Cell defects, bridges or conditions, in place of `faultList`. */
  defects?: Source;
  /** Cell libraries, searched in order. */
  libraries?: Source[];
  /** The top module, where the netlist leaves a choice. */
  top?: string;
  /** Give unknown cells outputs of X instead of refusing the netlist. */
  blackBox?: boolean;
  /** Stops the grading, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called with the share of the work that is done, from 0 to 1. */
  onProgress?: (progress: number) => void;
}

export interface Grading {
  result: GradeResult;
  faults: FaultRow[];
  /** From `detail: 'table'` up: whether a pattern detects the fault with this index. */
  detects?: (fault: number, pattern: number) => boolean;
}

const isSource = (value: unknown): value is Source =>
  typeof value === 'string' || value instanceof Uint8Array;

/** Grades patterns against the faults of a netlist. Bad input rejects with a `FaultlineError`. */
export async function grade(request: GradeRequest): Promise<Grading> {
  const {
    netlist,
    patterns,
    faultList,
    defects,
    libraries = [],
    top,
    blackBox,
    signal,
    onProgress,
    ...options
  } = request;
  const checked = checkedRequest({
    ...options,
    netlist: isSource(netlist) ? 'file' : netlist,
    patterns: isSource(patterns) ? 'file' : patterns,
  });
  const local = new LocalRunner({ threads: options.threads });
  try {
    const reading = { top, blackBox, libraries: libraries.map((library) => local.add('library', library)) };
    const isNamed = typeof faultList === 'string' && Object.hasOwn(FAULT_LISTS, faultList);
    const files = {
      netlist: local.add('netlist', netlist, reading),
      patterns: isSource(patterns) ? local.add('patterns', patterns) : patterns,
      faultList: isNamed || faultList === undefined ? faultList : local.add('fault-list', faultList),
      defects: defects === undefined ? undefined : local.add('defects', defects),
    };
    const { id, result } = await local.run({ ...checked, ...files }, { signal, onProgress });

    const grading: Grading = { result: result as GradeResult, faults: [] };
    const rows = await DOWNLOADS['jobs/:id/faults'].open(local, id, { format: 'ndjson' }, signal);
    for await (const line of createInterface(rows.content)) grading.faults.push(JSON.parse(line));
    if (keeps(options.detail, 'table')) {
      const table = await DOWNLOADS['jobs/:id/table'].open(local, id, { format: 'binary' }, signal);
      grading.detects = binaryReader(await buffer(table.content));
    }
    return grading;
  } finally {
    await local.close();
  }
}
