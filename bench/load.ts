/**
 * The load benchmark: many clients send jobs to a real server on loopback, and none may be lost.
 *
 *     npx tsx bench/load.ts [--jobs 2000] [--clients 50] [--threads N] [--workers N] [--netlist FILE]
 *
 * With `--workers`, the jobs run on a farm of that many worker processes, through a redis-server of its own.
 */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import type { GradeResult } from '../src/analysis/grading/summary.ts';
import type { Job, Page } from '../src/store/records.ts';
import { benchText } from '../test/support/bench-text.ts';
import { Child, FAULTLINE, freePort, redisCommand } from '../test/support/processes.ts';

/** c880 has 383 gates. */
const SMALL_GATES = 383;
const SMALL_PATTERNS = 1000;
const MAX_HEALTH_P99_MS = 50;
/** How much the server may grow over the last third of a run that has levelled off. */
const MAX_LATE_GROWTH = 1.1;

const { values: flags } = parseArgs({
  options: {
    jobs: { type: 'string', default: '2000' },
    clients: { type: 'string', default: '50' },
    threads: { type: 'string', default: `${availableParallelism()}` },
    workers: { type: 'string', default: '0' },
    netlist: { type: 'string' },
  },
});
const [jobCount, clients, workers] = [flags.jobs, flags.clients, flags.workers].map(Number);
const directory = mkdtempSync(join(tmpdir(), 'faultline-load-'));
const children: Child[] = [];
const agent = new Agent({ keepAlive: true });
let url = '';
let submitted = 0;

async function launch(command: string[], ready: RegExp): Promise<RegExpExecArray> {
  children.unshift(new Child(command));
  return children[0].says(ready);
}

async function startServer(): Promise<void> {
  const common = ['--threads', flags.threads];
  if (workers > 0) {
    const port = await freePort();
    await launch(redisCommand(port), /Ready to accept/);
    common.push('--redis', `redis://127.0.0.1:${port}`);
  }
  [, url] = await launch(
    [...FAULTLINE, 'serve', '--port', '0', '--data-dir', join(directory, 'data'), ...common],
    /listening on (\S+)/,
  );
  for (let worker = 0; worker < workers; worker++)
    await launch(
      [...FAULTLINE, 'worker', '--server', url, '--work-dir', directory, ...common],
      /worker ready/,
    );
}

function call<Answer>(path: string, body?: string | Buffer): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const sent = request(url + path, { method: body ? 'POST' : 'GET', agent }, (response) => {
      const settle = (answer: string): void =>
        (response.statusCode as number) < 300
          ? resolve(JSON.parse(answer))
          : reject(new Error(`${path}: ${answer}`));
      text(response).then(settle, reject);
    });
    sent.on('error', reject).end(body);
  });
}

const upload = async (content: string | Buffer): Promise<string> =>
  (await call<Job>('/v1/netlists', content)).id;
const random = (count: number, seed: number): object => ({ random: { count, seed } });

/** Half of the jobs are waited for at once; the others are acknowledged first, as an overnight script would do it. */
async function runJob(fields: object): Promise<GradeResult> {
  let job = await call<Job>(`/v1/jobs?wait=${submitted++ % 2 ? 0 : 60}`, JSON.stringify(fields));
  while (job.state === 'queued' || job.state === 'running') job = await call(`/v1/jobs/${job.id}?wait=60`);
  if (!job.result) throw new Error(`Job ${job.id} ${job.state}: ${job.error?.detail}`);
  return job.result as GradeResult;
}

function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

/** Runs `count` jobs from `width` clients, while another asks for /healthz and the server's memory is sampled. */
async function measure(count: number, width: number, jobAt: (index: number) => Promise<object> | object) {
  const [health, latencies, overheads, memory]: number[][] = [[], [], [], []];
  const before = await usage();
  const started = performance.now();
  let next = 0;
  let running = true;
  const probe = async (): Promise<void> => {
    for (; running; await sleep(5)) {
      const asked = performance.now();
      await call('/healthz');
      health.push(performance.now() - asked);
    }
  };
  const client = async (): Promise<void> => {
    for (let index = next++; index < count; index = next++) {
      const asked = performance.now();
      const { timing } = await runJob(await jobAt(index));
      latencies.push(performance.now() - asked);
      overheads.push(performance.now() - asked - timing.simulateMs);
      if (latencies.length % Math.ceil(count / 12) === 0) memory.push((await usage()).megabytes);
    }
  };
  const work = Promise.all(Array.from({ length: width }, client)).finally(() => {
    running = false;
  });
  await Promise.all([work, probe()]);
  const perSecond = (1000 * count) / (performance.now() - started);
  return {
    perSecond,
    cpuMs: ((await usage()).cpuMs - before.cpuMs) / count,
    health,
    latencies,
    overheads,
    memory,
  };
}

/** The server's own account, over all its threads. */
async function usage(): Promise<{ cpuMs: number; megabytes: number }> {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  const value = (name: string): number =>
    Number(new RegExp(`^\\w*process_${name} (\\S+)`, 'm').exec(metrics)?.[1]);
  return { cpuMs: 1000 * value('cpu_seconds_total'), megabytes: value('resident_memory_bytes') / 2 ** 20 };
}

async function main(): Promise<string[]> {
  await startServer();
  const small = await upload(flags.netlist ? readFileSync(flags.netlist) : benchText(1, SMALL_GATES));
  const [medium, large] = [await upload(benchText(2, 3000, 100)), await upload(benchText(3, 20_000, 1000))];
  // Each job has a seed of its own, so that every result is a new file.
  const smallJob = (): object => ({ netlist: small, patterns: random(SMALL_PATTERNS, submitted) });
  const mixedJob = async (index: number): Promise<object> => {
    if (index % 100 === 50) return { netlist: large, patterns: random(10_000, index), priority: -1 };
    if (index % 20 === 7)
      return { netlist: await upload(benchText(index + 10, 500)), patterns: random(500, index) };
    if (index % 10 === 1) return { netlist: medium, patterns: random(2000, index), detail: 'counts' };
    if (index % 10 === 2) return { ...smallJob(), detail: 'table', labels: { suite: 'tables' } };
    return index % 10 === 3 ? { ...smallJob(), faultModel: 'transition', priority: 1 } : smallJob();
  };

  const mixed = await measure(jobCount, clients, mixedJob);
  const uniform = await measure(jobCount, clients, smallJob);
  const alone = await measure(Math.ceil(jobCount / 10), 1, smallJob);
  const { total } = await call<Page<Job>>('/v1/jobs?state=succeeded&limit=1');

  console.log(
    `${cpus()[0].model}, ${flags.threads} threads, ${workers} farm workers, Node ${process.versions.node}\n`,
  );
  console.log(
    '| Jobs | Clients | Jobs a second | Server CPU a job | Median latency | /healthz p99 |\n|---|---|---|---|---|---|',
  );
  const rows = [
    ['mixed', clients, mixed],
    ['c880-sized', clients, uniform],
    ['c880-sized', 1, alone],
  ] as const;
  for (const [name, width, { perSecond, cpuMs, latencies, health }] of rows) {
    const times = [cpuMs, percentile(latencies, 0.5), percentile(health, 0.99)].map(
      (time) => `${time.toFixed(1)} ms`,
    );
    console.log(
      `| ${latencies.length} ${name} | ${width} | ${perSecond.toFixed(0)} | ${times.join(' | ')} |`,
    );
  }
  const memory = [...mixed.memory, ...uniform.memory];
  console.log(
    `\nOverhead of one job (latency less simulateMs, one client): ${percentile(alone.overheads, 0.5).toFixed(1)} ms`,
  );
  console.log(`Server memory in MB, through the first two runs: ${memory.map(Math.round).join(' ')}`);
  console.log(`Succeeded: ${total} of ${submitted}`);

  const late = Math.floor((2 * memory.length) / 3);
  const checks = {
    'jobs were lost': total !== submitted,
    '/healthz was slow': [mixed, uniform].some(({ health }) => percentile(health, 0.99) >= MAX_HEALTH_P99_MS),
    'memory did not level off': !(
      Math.max(...memory.slice(late)) <=
      MAX_LATE_GROWTH * Math.max(...memory.slice(0, late))
    ),
  };
  return Object.entries(checks).flatMap(([problem, holds]) => (holds ? [problem] : []));
}

try {
  const problems = await main();
  if (problems.length > 0) console.error(`Failed: ${problems.join('; ')}.`);
  process.exitCode = problems.length > 0 ? 1 : 0;
} finally {
  agent.destroy();
  for (const child of children) await child.stop();
  rmSync(directory, { recursive: true, force: true });
}
