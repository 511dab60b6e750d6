/**
 * Sequential grading against HOPE: the collapsed faults, the same random cycles, with dropping. The answers must agree.
 *
 *     npx tsx bench/sequential.ts [--hope PATH] [--runs 3] [--threads 2] [--circuits s5378,b14]
 */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { SimulateRequest } from '../src/jobs/kinds/simulate.schema.ts';
import { patternText } from '../src/patterns/bit-matrix.ts';
import { materialise } from '../src/patterns/source.ts';
import { agree, geometricMean, printTable } from './figures.ts';
import { peerRun } from './speed/programs.ts';
import { type Circuit, Workbench } from './speed/workbench.ts';

const CYCLES = 1600;
const SEGMENT = 50;
const STATES = ['X', '0'] as const;

const { values: flags } = parseArgs({
  options: {
    hope: { type: 'string' },
    corpus: { type: 'string', default: process.env.FAULTLINE_CORPUS ?? '../shared/corpus' },
    runs: { type: 'string', default: '3' },
    threads: { type: 'string', default: `${availableParallelism()}` },
    circuits: { type: 'string', default: 's5378,s35932,s38417,b14' },
  },
});
const threads = Number(flags.threads);
const folder = mkdtempSync(join(tmpdir(), 'faultline-bench-'));
const bench = new Workbench({ corpus: flags.corpus, folder, runs: Number(flags.runs), threads });

function requestFor({ name, netlist }: Circuit): Partial<SimulateRequest> & { patterns: string } {
  const bits = materialise({ kind: 'random', count: CYCLES, seed: 1, columns: netlist.inputs.length });
  const patterns = join(folder, `${name}.test`);
  writeFileSync(
    patterns,
    Array.from({ length: CYCLES }, (_, p) => `${p + 1}: ${patternText(bits, p)}\n`).join(''),
  );
  return { patterns, mode: 'sequential', faultList: 'collapsed' };
}

/** The CPU time of a whole job, in all threads of the process. Unlike wall time, it holds up on a busy machine. */
function cpuTimed(circuit: Circuit, request: Partial<SimulateRequest>): () => Promise<number> {
  return async () => {
    const before = process.cpuUsage();
    await bench.grade(circuit, request);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  };
}

/** HOPE takes seconds and varies little, so it runs once. */
async function oneSequence(circuit: Circuit, initialState: 'X' | '0') {
  const request = { ...requestFor(circuit), initialState };
  const { faults } = await bench.grade(circuit, request);
  const peer =
    flags.hope &&
    (await peerRun(flags.hope, circuit.path, request.patterns, initialState === '0' ? ['-0'] : []));
  if (peer) agree(`The faults detected in ${circuit.name}`, faults.detected, peer.detected);
  const times = await bench.race({
    cpu: cpuTimed(circuit, { ...request, threads: 1 }),
    wall: bench.timed(circuit, request),
  });
  return { name: circuit.name, initialState, faults, ...times, hope: peer ? peer.simulateMs : Number.NaN };
}

async function segments(circuit: Circuit): Promise<(string | number)[]> {
  const request = { ...requestFor(circuit), initialState: '0', segmentLength: SEGMENT } as const;
  const { faults, sequential } = await bench.grade(circuit, request);
  const { dropping, counting } = await bench.race({
    dropping: bench.timed(circuit, request),
    counting: bench.timed(circuit, { ...request, detail: 'counts' }),
  });
  return [circuit.name, faults.coverage, sequential?.sA ?? 0, sequential?.sB ?? 0, dropping, counting];
}

console.log(
  `${cpus()[0].model}, ${threads} threads, Node ${process.version}; medians of ${flags.runs} runs.`,
);
try {
  const sequences: Awaited<ReturnType<typeof oneSequence>>[] = [];
  const segmented: (string | number)[][] = [];
  for await (const circuit of bench.each(flags.circuits.split(','))) {
    for (const state of STATES) sequences.push(await oneSequence(circuit, state));
    segmented.push(await segments(circuit));
  }
  for (const state of STATES) {
    const rows = sequences.filter(({ initialState }) => initialState === state);
    const mean = (ours: 'cpu' | 'wall'): number => geometricMean(rows.map((row) => row.hope / row[ours]));
    printTable(
      `One sequence of ${CYCLES} cycles from state ${state}, in ms`,
      [
        'Circuit',
        'Faults',
        'Detected',
        'HOPE',
        'CPU, 1 thread',
        'Ratio',
        `Wall, ${threads} threads`,
        'Ratio',
      ],
      [
        ...rows.map(({ name, faults, hope, cpu, wall }) => [
          name,
          ...[faults.total, faults.detected].map((count) => count.toLocaleString('en-US')),
          ...[hope, cpu, hope / cpu, wall, hope / wall],
        ]),
        ['Geometric mean', '', '', '', '', mean('cpu'), '', mean('wall')],
      ],
    );
  }
  printTable(
    `${CYCLES / SEGMENT} segments of ${SEGMENT} cycles from state 0, on ${threads} threads`,
    ['Circuit', 'Coverage %', 's(A) %', 's(B) %', 'Dropping, ms', 'No dropping, ms'],
    segmented,
  );
} finally {
  await bench.close();
  rmSync(folder, { recursive: true });
}
