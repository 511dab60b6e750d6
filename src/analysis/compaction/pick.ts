/** New sets of patterns from old ones. */
import { type BitMatrix, createMatrix, pickPatterns, unknownPlane } from '../../patterns/bit-matrix.ts';
import { materialise, type PatternSource, storedSource } from '../../patterns/source.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';

/** A generated source is made in stretches of this many patterns, and only where one is picked. */
const STRETCH = 256;

/** The listed patterns, in the order listed, each with its launch frame, strobes and expected values. */
export function pickStimulus(stimulus: Stimulus, patterns: Int32Array): Stimulus {
  const { source, launch, expected, strobes } = stimulus;
  return {
    ...stimulus,
    source: storedSource(pickFromSource(source, patterns)),
    launch: launch && storedSource(pickFromSource(launch, patterns)),
    expected: expected && pickPatterns(expected, patterns),
    strobes: strobes && pickPatterns(strobes, patterns),
  };
}

/** The patterns of all the parts, one after another. */
export function joinPatterns(columns: number, parts: BitMatrix[]): BitMatrix {
  const joined = createMatrix(
    columns,
    parts.reduce((sum, { count }) => sum + count, 0),
  );
  let first = 0;
  for (const part of parts) {
    copyPlane(part, part.ones, joined, joined.ones, first);
    if (part.unknown) copyPlane(part, part.unknown, joined, unknownPlane(joined), first);
    first += part.count;
  }
  return joined;
}

function copyPlane(
  part: BitMatrix,
  from: Uint32Array,
  joined: BitMatrix,
  to: Uint32Array,
  first: number,
): void {
  const shift = first & 31;
  for (let column = 0; column < part.columns; column++) {
    for (let word = 0; word < part.stride; word++) {
      const bits = from[column * part.stride + word];
      const at = column * joined.stride + (first >>> 5) + word;
      to[at] |= bits << shift;
      if (shift > 0 && bits >>> (32 - shift)) to[at + 1] |= bits >>> (32 - shift);
    }
  }
}

function pickFromSource(source: PatternSource, patterns: Int32Array): BitMatrix {
  if (source.kind === 'stored') return pickPatterns(source.bits, patterns);
  const ascending = patterns.toSorted();
  const parts: BitMatrix[] = [];
  for (let start = 0, end = 0; start < ascending.length; start = end) {
    const first = ascending[start] - (ascending[start] % STRETCH);
    while (end < ascending.length && ascending[end] < first + STRETCH) end++;
    const picks = ascending.subarray(start, end).map((pattern) => pattern - first);
    parts.push(pickPatterns(materialise(source, first, STRETCH), picks));
  }
  const placeOf = new Map(Array.from(ascending, (pattern, place) => [pattern, place]));
  return pickPatterns(
    joinPatterns(source.columns, parts),
    patterns.map((pattern) => placeOf.get(pattern) as number),
  );
}
