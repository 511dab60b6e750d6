/** How often things happen under given patterns. */
import { popcount } from '../../common/arrays.ts';
import { Probe } from '../../engine/probe.ts';
import { Crew } from '../../engine/threads/crew.ts';
import { literal, type Model } from '../../model/model.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { GoodValues } from './good-values.ts';
import type { Odds } from './paths.ts';

/** For each literal, the share of the patterns under which it is true. */
export function signalFrequencies(model: Model, stimulus: Stimulus, crew = new Crew()): Float64Array {
  const { count } = stimulus.source;
  const counts = new Float64Array(2 * model.nodeCount);
  const probe = new Probe(model, stimulus);
  try {
    for (let first = 0; first < count; first += probe.blockPatterns) {
      crew.checkpoint();
      crew.progress(first / count);
      probe.load(first);
      const good = new GoodValues(probe);
      for (let each = 0; each < counts.length; each++) {
        let ones = 0;
        for (let word = 0; word < good.words; word++)
          ones += popcount(good.isTrue(each, word) & good.counted(word));
        counts[each] += ones;
      }
    }
  } finally {
    probe.close();
  }
  return counts.map((ones) => ones / Math.max(1, count));
}

/** Uniform random columns that are not held are fair. For any other, its frequencies stand for its probabilities. */
export function oddsOf(
  { sources, sinks }: Model,
  { source, strobes, ignored = [] }: Stimulus,
  frequencies: Float64Array,
): Odds {
  const held = new Set(source.kind === 'stored' ? [] : source.held?.map(({ column }) => column));
  const columns = Float64Array.from({ length: 2 * sources.length }, (_, at) =>
    source.kind === 'random' && !held.has(at >> 1) ? 0.5 : frequencies[literal(sources[at >> 1], at & 1)],
  );
  const points = Float64Array.from(sinks, (_, point) => {
    const looks = strobes?.ones.subarray(point * strobes.stride, (point + 1) * strobes.stride);
    return looks ? looks.reduce((sum, word) => sum + popcount(word), 0) / Math.max(1, source.count) : 1;
  });
  for (const point of ignored) points[point] = 0;
  return { columns, points };
}
