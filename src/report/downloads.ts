import type { Task } from '../engine/threads/task.ts';
import type { Download, FileFormat, View } from './download.ts';
import { reportPage } from './html/page.ts';
import { pointRows, sessionRows, signatureRows, suspectRows } from './views/bist.ts';
import { comparisonRows } from './views/comparison.ts';
import { diagnosabilityRows } from './views/diagnosability.ts';
import { backtraceRows, diagnosis, moduleDiagnosis } from './views/diagnosis.ts';
import { dictionaryRows, treeRows } from './views/dictionary.ts';
import { faultListFile } from './views/fault-list.ts';
import { faultRows } from './views/faults.ts';
import { hierarchyRows } from './views/hierarchy.ts';
import { columnRows, netlistFile } from './views/netlist.ts';
import { notSimulatedRows } from './views/not-simulated.ts';
import { patternFile } from './views/patterns.ts';
import { prefixRows, reasonRows } from './views/reasons.ts';
import { tableRows } from './views/table.ts';
import { testPointRows } from './views/test-points.ts';
import { resistantRows, siteRows } from './views/testability.ts';

/** What runs a view's tasks: a server's service, or the command line's runner. */
export interface Queries {
  query<Input, Output>(
    job: string,
    task: Task<Input, Output, never>,
    input: Input,
    options: { signal?: AbortSignal; other?: string; upload?: { kind: 'defects'; id: string } },
  ): Promise<Awaited<Output>>;
  queryNetlist<Input, Output>(
    subject: { netlist: string; patterns?: string; mode?: 'scan' | 'sequential' },
    task: Task<Input, Output, never>,
    input: Input,
    options: { signal?: AbortSignal },
  ): Promise<Awaited<Output>>;
}

/** The parameters that choose what a view looks at. It gets them, and all others, as its options. */
interface Parameters {
  format?: string;
  baseline?: string;
  defects?: string;
  netlist?: string;
  mode?: 'scan' | 'sequential';
  /** What was posted, for a view that reads a file. */
  body?: Uint8Array;
}

interface Downloadable {
  formats: readonly FileFormat[];
  open(queries: Queries, id: string, parameters: Parameters, signal?: AbortSignal): Promise<Download>;
}

const ofJob = (view: View<never>): Downloadable => ({
  formats: view.formats,
  open(queries, id, parameters, signal) {
    const { baseline: other, defects } = parameters;
    const upload = defects === undefined ? undefined : { kind: 'defects' as const, id: defects };
    return view.open((task, input) => queries.query(id, task, input, { signal, other, upload }), parameters);
  },
});

const ofNetlist = (view: View<never>): Downloadable => ({
  formats: view.formats,
  open: (queries, netlist, parameters, signal) =>
    view.open((task, input) => queries.queryNetlist({ netlist }, task, input, { signal }), parameters),
});

const ofPatterns = (view: View<never>): Downloadable => ({
  formats: view.formats,
  open(queries, patterns, parameters, signal) {
    const subject = { netlist: parameters.netlist as string, patterns, mode: parameters.mode };
    return view.open((task, input) => queries.queryNetlist(subject, task, input, { signal }), parameters);
  },
});

/** Everything that can be downloaded, by its path under `/v1/`. */
export const DOWNLOADS = {
  'jobs/:id/faults': ofJob(faultRows),
  'jobs/:id/table': ofJob(tableRows),
  'jobs/:id/hierarchy': ofJob(hierarchyRows),
  'jobs/:id/report': ofJob(reportPage),
  'jobs/:id/comparison': ofJob(comparisonRows),
  'jobs/:id/reasons': ofJob(reasonRows),
  'jobs/:id/prefixes': ofJob(prefixRows),
  'jobs/:id/testability': ofJob(siteRows),
  'jobs/:id/resistant-faults': ofJob(resistantRows),
  'jobs/:id/test-points': ofJob(testPointRows),
  'jobs/:id/patterns': ofJob(patternFile),
  'jobs/:id/fault-list': ofJob(faultListFile),
  'jobs/:id/dictionary': ofJob(dictionaryRows),
  'jobs/:id/diagnostic-tree': ofJob(treeRows),
  'jobs/:id/signatures': ofJob(signatureRows),
  'jobs/:id/suspects': ofJob(suspectRows),
  'jobs/:id/diagnostic-points': ofJob(pointRows),
  'jobs/:id/sessions': ofJob(sessionRows),
  'jobs/:id/backtrace': ofJob(backtraceRows),
  'jobs/:id/diagnoses': ofJob(diagnosis),
  'jobs/:id/module-diagnoses': ofJob(moduleDiagnosis),
  'netlists/:id/diagnosability': ofNetlist(diagnosabilityRows),
  'jobs/:id/not-simulated': ofJob(notSimulatedRows),
  'netlists/:id/columns': ofNetlist(columnRows),
  'netlists/:id/file': ofNetlist(netlistFile),
  'patterns/:id/file': ofPatterns(patternFile),
};

export type DownloadName = keyof typeof DOWNLOADS;
