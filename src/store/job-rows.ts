/** The reading side of the `jobs` table. */
import type { Database, SqlValue } from './database.ts';
import type { Job, JobFilter, JobState, Page, PageRequest } from './records.ts';

export interface JobRow {
  id: string;
  kind: string;
  state: JobState;
  priority: number;
  attempts: number;
  created_at: number;
  started_at: number | null;
  finished_at: number | null;
  request: string;
  result: string | null;
  error: string | null;
}

export function toJob(row: JobRow): Job {
  const { id, kind, state, priority, attempts } = row;
  const request = JSON.parse(row.request);
  const time = (milliseconds: number): string => new Date(milliseconds).toISOString();
  return {
    id,
    kind,
    state,
    progress: state === 'succeeded' ? 1 : 0,
    priority,
    labels: request.labels ?? {},
    request,
    ...(row.result !== null && { result: JSON.parse(row.result) }),
    ...(row.error !== null && { error: JSON.parse(row.error) }),
    attempts,
    createdAt: time(row.created_at),
    ...(row.started_at !== null && { startedAt: time(row.started_at) }),
    ...(row.finished_at !== null && { finishedAt: time(row.finished_at) }),
  };
}

/** The newest first. */
export function listJobs(database: Database, filter: JobFilter, { offset, limit }: PageRequest): Page<Job> {
  const { where, values } = conditions(filter);
  const [{ total }] = database.all<{ total: number }>(
    `SELECT count(*) AS total FROM jobs ${where}`,
    ...values,
  );
  const rows = database.all<JobRow>(
    `SELECT * FROM jobs WHERE seq IN (SELECT seq FROM jobs ${where} ORDER BY seq DESC LIMIT ? OFFSET ?)
     ORDER BY seq DESC`,
    ...values,
    Math.min(limit, total),
    Math.min(offset, total),
  );
  return { total, offset, items: rows.map(toJob) };
}

/** Lists go in as JSON, so that the number of distinct statements is small whatever the filter. */
function conditions({ state, kind, netlist, labels = {} }: JobFilter): { where: string; values: SqlValue[] } {
  const terms: [sql: string, ...values: SqlValue[]][] = [];
  const labelCount = Object.keys(labels).length;
  if (state?.length) terms.push(['state IN (SELECT value FROM json_each(?))', JSON.stringify(state)]);
  if (kind !== undefined) terms.push(['kind = ?', kind]);
  if (netlist !== undefined) terms.push(['id IN (SELECT owner FROM needs WHERE needed = ?)', netlist]);
  if (labelCount > 0) {
    terms.push([
      `seq IN (SELECT job FROM json_each(?) AS wanted
        CROSS JOIN labels ON name = wanted.key AND labels.value = wanted.value GROUP BY job HAVING count(*) = ?)`,
      JSON.stringify(labels),
      labelCount,
    ]);
  }
  return {
    where: terms.length > 0 ? `WHERE ${terms.map(([sql]) => sql).join(' AND ')}` : '',
    values: terms.flatMap(([, ...values]) => values),
  };
}
