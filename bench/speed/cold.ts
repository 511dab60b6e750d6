/** Whole processes, from start to exit: reading, compiling and simulating. */
import { agree, figure, printTable } from '../figures.ts';
import { baselineRun, type Finished, faultlineRun, forPeers, peerRun } from './programs.ts';
import { PATTERNS, type Workbench } from './workbench.ts';

export async function coldStart(bench: Workbench): Promise<void> {
  const { baseline, fsim, hope, threads } = bench.settings;
  for await (const circuit of bench.each(['b17_C'])) {
    const { path } = forPeers(circuit);
    const rows = bench.patternFile(circuit, 'txt');
    const numbered = bench.patternFile(circuit, 'test');
    const { detected } = (await faultlineRun([path, rows], threads)).collapsed;
    const peer = (program: string) => async (): Promise<Finished> => {
      const finished = await peerRun(program, path, numbered);
      agree(`faultline and ${program}`, detected, finished.detected);
      return finished;
    };
    const programs: Record<string, () => Promise<Finished>> = {
      'faultline run': () => faultlineRun([path, rows], threads),
      'faultline run --detail counts': () => faultlineRun([path, rows, '--detail', 'counts'], threads),
      ...(baseline && { baseline: () => baselineRun(baseline, path, rows) }),
      ...(fsim && { FSIM: peer(fsim) }),
      ...(hope && { HOPE: peer(hope) }),
    };
    const peaks: Record<string, number> = {};
    const wallOf = (name: string) => async (): Promise<number> => {
      const { wallMs, peakMb } = await programs[name]();
      peaks[name] = Math.max(peaks[name] ?? 0, peakMb);
      return wallMs;
    };
    const times = await bench.race(
      Object.fromEntries(Object.keys(programs).map((name) => [name, wallOf(name)])),
    );
    printTable(
      `A cold process on ${circuit.name} with a file of ${figure(PATTERNS)} rows`,
      ['program', 'ms', 'times faultline run', 'peak MiB'],
      Object.entries(times).map(([name, ms]) => [name, ms, ms / times['faultline run'], peaks[name]]),
    );
  }
}
