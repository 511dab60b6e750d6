/**
 * Test generation on public circuits, against the published redundancy counts and other tools' pattern sets.
 * It fails if a count differs, a fault is aborted, or a set is too long or detects less.
 *
 *     npm run build && npx tsx bench/generation.ts [--threads 2] [--seed 1] [--only iscas85,peers,large]
 */
import { existsSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import type { GenerateResult } from '../src/analysis/generation/summary.ts';
import type { GradeResult } from '../src/analysis/grading/summary.ts';
import { LocalRunner } from '../src/jobs/local.ts';
import { agree, printTable } from './figures.ts';

const REDUNDANT = {
  c432: 4,
  c499: 8,
  c880: 0,
  c1355: 8,
  c1908: 9,
  c2670: 117,
  c3540: 137,
  c5315: 59,
  c6288: 34,
  c7552: 131,
};

/** How many times a tool's patterns a generated set may have; TetraMAX's are only shown. */
const SLACK = { Atalanta: 1, FAN_ATPG: 1.25, TetraMAX: Number.POSITIVE_INFINITY };

type Peer = [tool: keyof typeof SLACK, netlist: string, patterns: string, library?: string];

const PEERS: Peer[] = [
  ...['c432', 'c499', 'c880', 'c1355'].map(
    (name): Peer => ['Atalanta', `../iscas85/${name}.bench`, `atalanta-iscas85/${name}.test`],
  ),
  ...['s713', 's953', 's1423'].map(
    (name): Peer => [
      'Atalanta',
      `atalanta-iscas89-log/${name}.bench`,
      `atalanta-iscas89-log/comp_${name}_atalanta.txt`,
    ],
  ),
  ...['s27', 's208', 's510', 's953', 's1196', 's5378', 's9234', 's35932', 's38417'].map(
    (name): Peer => [
      'FAN_ATPG',
      `fan-atpg/${name}.v`,
      `fan-atpg/FAN_${name}.pat`,
      'fan-atpg/mod_nangate45.mdt',
    ],
  ),
  ['TetraMAX', 'tetramax-b06/b06_scan.v', 'tetramax-b06/pattern_b06_scan.stil', 'tetramax-b06/pdt2002.v'],
  ['TetraMAX', 'tetramax-kyupy/b14.v', 'tetramax-kyupy/b14.stuck.stil'],
  ['TetraMAX', 'tetramax-kyupy/b15_4ig.v', 'tetramax-kyupy/b15_4ig.sa_rf.stil'],
];

const LARGE = [
  'iscas89/s38417.bench',
  'itc99/b14.bench',
  'itc99/b15.bench',
  'itc99/b17.bench',
  'mapped/nangate45/ri5cy/riscv_core_scan.v',
];

const { values: flags } = parseArgs({
  options: {
    corpus: { type: 'string', default: process.env.FAULTLINE_CORPUS ?? '../shared/corpus' },
    threads: { type: 'string', default: `${availableParallelism()}` },
    seed: { type: 'string', default: '1' },
    only: { type: 'string', default: 'iscas85,peers,large' },
  },
});
const runner = new LocalRunner({ threads: Number(flags.threads) });
const nameOf = (path: string): string => basename(path).replace(/\..*/, '');
const whole = (count: number): string => count.toLocaleString('en-US');

function pathOf(...parts: string[]): string {
  const path = join(flags.corpus, ...parts);
  return existsSync(path) ? path : `${path}.gz`;
}

/** A whole job, from reading the netlist to the written set, with its wall and CPU seconds. */
async function generate(netlist: string): Promise<GenerateResult & { seconds: number[] }> {
  const [started, used] = [performance.now(), process.cpuUsage()];
  const { result } = await runner.run({ kind: 'generate', netlist, seed: Number(flags.seed) });
  const { user, system } = process.cpuUsage(used);
  return {
    ...(result as GenerateResult),
    seconds: [(performance.now() - started) / 1e3, (user + system) / 1e6],
  };
}

async function alone(title: string, paths: string[]): Promise<void> {
  const rows = [];
  for (const path of paths) {
    const { collapsed, patterns, seconds } = await generate(runner.add('netlist', pathOf(path)));
    const { total, redundant, aborted } = collapsed;
    const published = REDUNDANT[nameOf(path) as keyof typeof REDUNDANT];
    if (published !== undefined)
      agree(`The redundant and aborted faults of ${path}`, `${redundant}, ${aborted}`, `${published}, 0`);
    rows.push([nameOf(path), ...[total, redundant, aborted, patterns].map(whole), ...seconds]);
  }
  printTable(
    title,
    ['Circuit', 'Collapsed', 'Redundant', 'Aborted', 'Patterns', 'Seconds', 'CPU seconds'],
    rows,
  );
}

async function peers(): Promise<void> {
  const rows = [];
  for (const [tool, path, file, library] of PEERS) {
    const libraries = library ? [runner.add('library', pathOf('patterns', library))] : [];
    const netlist = runner.add('netlist', pathOf('patterns', path), { libraries });
    const patterns = runner.add('patterns', pathOf('patterns', file));
    const theirs = (await runner.run({ netlist, patterns })).result as GradeResult;
    const ours = await generate(netlist);
    const figures = [theirs.patterns, ours.patterns, theirs.faults.detected, ours.faults.detected].map(whole);
    rows.push([nameOf(path), tool, ...figures]);
    if (ours.patterns > SLACK[tool] * theirs.patterns || ours.faults.detected < theirs.faults.detected)
      throw new Error(`The patterns of ${tool} are better for ${path}: ${figures.join(' ')}.`);
  }
  printTable('Other tools', ['Circuit', 'Tool', 'Its patterns', 'Generated', 'Its faults', 'Detected'], rows);
}

const SECTIONS = new Map([
  [
    'iscas85',
    () =>
      alone(
        "ISCAS'85",
        Object.keys(REDUNDANT).map((name) => `iscas85/${name}.bench`),
      ),
  ],
  ['peers', peers],
  ['large', () => alone('Large circuits', LARGE)],
]);

console.log(`${cpus()[0].model}, ${flags.threads} threads, Node ${process.version}, seed ${flags.seed}.`);
try {
  for (const name of flags.only.split(',')) {
    const section = SECTIONS.get(name);
    if (!section) throw new Error(`--only takes ${[...SECTIONS.keys()].join(', ')}.`);
    await section();
  }
} finally {
  await runner.close();
}
