/** Times a full-response dictionary and diagnoses on 1,000 random patterns. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { json, text } from 'node:stream/consumers';
import type { Diagnosis } from '../src/analysis/diagnosis/diagnose.ts';
import { InputFile } from '../src/formats/text.ts';
import { LocalRunner } from '../src/jobs/local.ts';
import { DOWNLOADS, type DownloadName } from '../src/report/downloads.ts';
import type { DictionaryRow } from '../src/report/views/dictionary.ts';

const PAIRS = 5;

async function timed<Value>(work: () => Value | Promise<Value>): Promise<[seconds: number, value: Value]> {
  const started = performance.now();
  const value = await work();
  return [(performance.now() - started) / 1000, value];
}

function check(line: string, isMet: boolean): void {
  console.log(isMet ? line : `${line}: MISSED`);
  if (!isMet) process.exitCode = 1;
}

/** `path` is a .bench file, and `hope` that program. */
export async function reportSpeed(path: string, hope?: string): Promise<void> {
  const local = new LocalRunner();
  const download = async (name: DownloadName, job: string, parameters: object) =>
    (await DOWNLOADS[name].open(local, job, parameters)).content;
  const page = async (job: string, offset: number) =>
    (await json(await download('jobs/:id/dictionary', job, { offset, limit: 1 }))) as {
      total: number;
      items: DictionaryRow[];
    };
  try {
    const request = { netlist: local.add('netlist', path), patterns: { random: { count: 1000 } } };
    const [reading] = await timed(() => local.run({ ...request, patterns: { random: { count: 1 } } }));
    const [seconds, { id, total }] = await timed(async () => {
      const { id } = await local.run({ ...request, detail: 'responses' });
      return { id, ...(await page(id, 0)) };
    });
    console.log(`Starting threads and reading the netlist: ${reading.toFixed(2)} s`);
    const megabytes = process.resourceUsage().maxRSS / 1024;
    check(
      `Full-response dictionary of all pins, with its ${total} classes: ${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`,
      megabytes < 2048,
    );

    const singles: DictionaryRow['failures'][] = [];
    for (let at = 0; at < 2 * PAIRS; at++)
      singles.push((await page(id, Math.floor(((at + 0.5) * total) / (2 * PAIRS)))).items[0].failures);
    const pairs = singles.slice(PAIRS).map((failures, at) => [...failures, ...singles[at]]);
    const jobs = { responses: id, table: (await local.run({ ...request, detail: 'table' })).id };
    for (const [detail, job] of Object.entries(jobs)) {
      for (const [chips, logs] of Object.entries({ 'one fault': singles, 'two faults': pairs })) {
        const times: number[] = [];
        for (const failures of logs) {
          const body = Buffer.from(JSON.stringify({ failures }));
          const [time, answer] = await timed(async () =>
            json(await download('jobs/:id/diagnoses', job, { body })),
          );
          if ((answer as Diagnosis).candidates.length === 0) throw new Error('A diagnosis found nothing.');
          times.push(time);
        }
        times.sort((a, b) => a - b);
        const [median, worst] = [times[times.length >> 1], times[times.length - 1]];
        check(
          `Diagnosis of ${chips} from ${detail}: median ${median.toFixed(3)} s, worst ${worst.toFixed(3)} s`,
          worst < 1,
        );
      }
    }

    if (!hope) return;
    const { whole, simulation } = timeHope(
      hope,
      path,
      await text(await download('jobs/:id/patterns', id, { format: 'test' })),
    );
    const against = (peer: number, own: number): string =>
      `${peer.toFixed(1)} s, ${(peer / own).toFixed(1)} times as long`;
    check(
      `HOPE's pass/fail dictionary of its collapsed list: ${against(simulation, seconds)}`,
      simulation >= 10 * seconds,
    );
    console.log(
      `The same with the reading of the netlist on both sides: ${against(whole, reading + seconds)}`,
    );
  } finally {
    await local.close();
  }
}

function timeHope(hope: string, netlist: string, patterns: string): { whole: number; simulation: number } {
  const cwd = mkdtempSync(join(tmpdir(), 'faultline-bench-'));
  try {
    writeFileSync(join(cwd, 'circuit.bench'), new InputFile(readFileSync(netlist)).text);
    writeFileSync(join(cwd, 'circuit.test'), patterns);
    const started = performance.now();
    // Its exit status means nothing.
    const { error, stdout } = spawnSync(
      resolve(hope),
      ['-N', '-D', '-l', 'circuit.dict', '-t', 'circuit.test', 'circuit.bench'],
      { cwd, encoding: 'utf8' },
    );
    if (error || !/patterns applied\s*: 1000\b/.test(stdout))
      throw error ?? new Error(`HOPE did not apply the patterns:\n${stdout}`);
    const whole = (performance.now() - started) / 1000;
    // Its clock runs fast in some builds, so only the ratio of its figures is used.
    const printed = (part: string): number =>
      Number(new RegExp(`${part} *: *([\\d.]+) secs`).exec(stdout)?.[1]);
    return { whole, simulation: (whole * printed('Fault simulation')) / printed('Total') };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
