/**
 * The speed benchmark. Everything runs in one process, interleaved, on the same patterns, and the answers must agree.
 *
 *     npm run bench -- [--baseline PATH] [--fsim PATH] [--hope PATH] [--runs 7] [--threads 2] [--only speed,cold]
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { coldStart } from './speed/cold.ts';
import { faultModels } from './speed/models.ts';
import { projections } from './speed/projection.ts';
import { scale } from './speed/scale.ts';
import { speed } from './speed/speed.ts';
import { smallCircuits, threadScaling } from './speed/threads.ts';
import { Workbench } from './speed/workbench.ts';

const SECTIONS = {
  speed,
  threads: threadScaling,
  small: smallCircuits,
  models: faultModels,
  cold: coldStart,
  scale,
  projections,
};

const { values: flags } = parseArgs({
  options: {
    baseline: { type: 'string' },
    fsim: { type: 'string' },
    hope: { type: 'string' },
    corpus: { type: 'string', default: process.env.FAULTLINE_CORPUS ?? '../shared/corpus' },
    runs: { type: 'string', default: '7' },
    threads: { type: 'string', default: `${availableParallelism()}` },
    only: { type: 'string', default: Object.keys(SECTIONS).join() },
    circuits: { type: 'string' },
  },
});

const folder = mkdtempSync(join(tmpdir(), 'faultline-bench-'));
const bench = new Workbench({
  ...flags,
  folder,
  runs: Number(flags.runs),
  threads: Number(flags.threads),
  circuits: flags.circuits?.split(','),
});
console.log(
  `${cpus()[0].model}, ${flags.threads} threads, Node ${process.version}; medians of ${flags.runs} runs.`,
);
try {
  for (const name of flags.only.split(',')) {
    if (!Object.hasOwn(SECTIONS, name)) throw new Error(`--only takes ${Object.keys(SECTIONS).join(', ')}.`);
    await SECTIONS[name as keyof typeof SECTIONS](bench);
  }
} finally {
  await bench.close();
  rmSync(folder, { recursive: true });
}
