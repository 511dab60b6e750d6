/** faultline's three details against the native baseline and the public peers. */
import { agree, figure, geometricMean, printTable } from '../figures.ts';
import { baselineRun, forPeers, peerRun } from './programs.ts';
import { type Circuit, LARGE, PATTERNS, type Workbench } from './workbench.ts';

/** Table II of Gorev, Ubar and Devadze (2015), less b19. */
const CIRCUITS = 'c1908 c2670 c3540 c5315 c6288 c7552 s13207 s15850 s35932 s38584'.split(' ').concat(LARGE);
/** A peer that takes longer than this is run only once. */
const SLOW_PEER_MS = 3000;

type Times = Record<'coverage' | 'counts' | 'table' | 'baseline' | 'fsim' | 'hope', number>;

const RATIOS: Record<string, (times: Times) => number> = {
  'baseline / counts': (times) => times.baseline / times.counts,
  'baseline / coverage': (times) => times.baseline / times.coverage,
  'FSIM / coverage': (times) => times.fsim / times.coverage,
  'table / counts': (times) => times.table / times.counts,
};

export async function speed(bench: Workbench): Promise<void> {
  const measured: (Times & { name: string })[] = [];
  for await (const circuit of bench.each(CIRCUITS))
    measured.push({ name: circuit.name, ...(await measure(bench, circuit)) });
  const large = measured.filter(({ name }) => LARGE.includes(name));
  const ratios = Object.values(RATIOS);
  printTable(
    `Simulation time in ms, ${figure(PATTERNS)} random patterns`,
    ['circuit', 'coverage', 'counts', 'table', 'baseline', 'FSIM', 'HOPE', ...Object.keys(RATIOS)],
    [
      ...measured.map((times) => [
        times.name,
        times.coverage,
        times.counts,
        times.table,
        times.baseline,
        times.fsim,
        times.hope,
        ...ratios.map((ratio) => ratio(times)),
      ]),
      [
        `geometric mean of the last ${large.length}`,
        ...Array(6).fill(''),
        ...ratios.map((ratio) => geometricMean(large.map(ratio))),
      ],
    ],
  );
}

async function measure(bench: Workbench, circuit: Circuit): Promise<Times> {
  const { baseline, fsim, hope } = bench.settings;
  const patterns = bench.patternFile(circuit, 'txt');
  const { faults, detections } = await bench.grade(circuit, { patterns, detail: 'counts' });
  const ours = (detail: 'coverage' | 'counts' | 'table') => async () => {
    const result = await bench.grade(circuit, { patterns, detail });
    agree(`${circuit.name}: the details`, faults.detected, result.faults.detected);
    return result.timing.simulateMs;
  };
  return bench.race({
    coverage: ours('coverage'),
    counts: ours('counts'),
    table: ours('table'),
    async baseline() {
      if (!baseline) return Number.NaN;
      const theirs = await baselineRun(baseline, circuit.path, patterns);
      agree(
        `${circuit.name}: faultline and the baseline`,
        `${[faults.total, faults.detected, detections]}`,
        `${[theirs.faults, theirs.detected, theirs.detections]}`,
      );
      return theirs.simulateMs;
    },
    fsim: await peer(bench, circuit, fsim),
    hope: await peer(bench, circuit, hope),
  });
}

async function peer(
  bench: Workbench,
  circuit: Circuit,
  program?: string,
): Promise<() => number | Promise<number>> {
  if (!program) return () => Number.NaN;
  const cut = forPeers(circuit);
  const patterns = bench.patternFile(circuit, 'test');
  const { collapsed } = await bench.grade(cut, { patterns });
  let simulateMs = 0;
  return async () => {
    if (simulateMs > SLOW_PEER_MS) return simulateMs;
    const theirs = await peerRun(program, cut.path, patterns);
    agree(`${circuit.name}: faultline and ${program}`, collapsed.detected, theirs.detected);
    simulateMs = theirs.simulateMs;
    return simulateMs;
  };
}
