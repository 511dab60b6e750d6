/** What transition faults and X cost, against plain stuck-at faults. */
import { readFileSync, writeFileSync } from 'node:fs';
import { geometricMean, printTable } from '../figures.ts';
import { LARGE, type Workbench } from './workbench.ts';

export async function faultModels(bench: Workbench): Promise<void> {
  const measured: { name: string; ratios: number[] }[] = [];
  for await (const circuit of bench.each(LARGE)) {
    const patterns = bench.patternFile(circuit, 'txt');
    const withX = `${patterns}.x`;
    // One X in every row is enough to take every block through the three-valued kernel.
    writeFileSync(withX, readFileSync(patterns, 'latin1').replace(/^./gm, 'X'));
    const times = await bench.race({
      counts: bench.timed(circuit, { patterns, detail: 'counts' }),
      transitionCounts: bench.timed(circuit, { patterns, detail: 'counts', faultModel: 'transition' }),
      coverage: bench.timed(circuit, { patterns }),
      transitionCoverage: bench.timed(circuit, { patterns, faultModel: 'transition' }),
      unknownCounts: bench.timed(circuit, { patterns: withX, detail: 'counts' }),
    });
    const ratios = [
      times.transitionCounts / times.counts,
      times.transitionCoverage / times.coverage,
      times.unknownCounts / times.counts,
    ];
    measured.push({ name: circuit.name, ratios });
  }
  printTable(
    'Time as a multiple of two-valued stuck-at',
    ['circuit', 'transition, counts', 'transition, coverage', 'X in every block, counts'],
    [
      ...measured.map(({ name, ratios }) => [name, ...ratios]),
      [
        'geometric mean',
        ...[0, 1, 2].map((column) => geometricMean(measured.map(({ ratios }) => ratios[column]))),
      ],
    ],
  );
}
