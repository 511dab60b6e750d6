/** What more threads gain on large circuits, and what they cost on small ones. */
import { printTable } from '../figures.ts';
import type { Workbench } from './workbench.ts';

const FEW_PATTERNS = { random: { count: 500, seed: 1 } };
const ISCAS85 = 'c17 c432 c499 c880 c1355 c1908 c2670 c3540 c5315 c6288 c7552'.split(' ');

export async function threadScaling(bench: Workbench): Promise<void> {
  const rows = [];
  for await (const circuit of bench.each(['b17_C', 'b18_comb_atpgls'])) {
    for (const detail of ['counts', 'coverage'] as const) {
      const { one, model, patterns, auto, fewOne, fewAuto } = await bench.race({
        one: bench.timed(circuit, { detail, threads: 1 }),
        model: bench.timed(circuit, { detail, partition: 'model' }),
        patterns: bench.timed(circuit, { detail, partition: 'patterns' }),
        auto: bench.timed(circuit, { detail }),
        fewOne: bench.timed(circuit, { detail, patterns: FEW_PATTERNS, threads: 1 }),
        fewAuto: bench.timed(circuit, { detail, patterns: FEW_PATTERNS }),
      });
      rows.push([
        `${circuit.name}, ${detail}`,
        one,
        one / model,
        one / patterns,
        one / auto,
        fewOne / fewAuto,
      ]);
    }
  }
  printTable(
    `Speed-up of ${bench.settings.threads} threads over one`,
    ['job', 'one thread, ms', 'model', 'patterns', 'auto', 'auto, 500 patterns'],
    rows,
  );
}

export async function smallCircuits(bench: Workbench): Promise<void> {
  const rows = [];
  for await (const circuit of bench.each(ISCAS85)) {
    const row: (string | number)[] = [circuit.name];
    for (const detail of ['coverage', 'counts'] as const) {
      const contestants = {
        one: bench.timed(circuit, { detail, threads: 1 }),
        auto: bench.timed(circuit, { detail }),
      };
      const { one, auto } = await bench.race(contestants, 3 * bench.settings.runs);
      row.push(one, auto);
    }
    rows.push(row);
  }
  printTable(
    'Small circuits, in ms',
    ['circuit', 'coverage, one thread', 'auto', 'counts, one thread', 'auto'],
    rows,
  );
}
