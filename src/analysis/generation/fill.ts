/** From cubes to whole patterns. */
import { lowestBit } from '../../common/arrays.ts';
import type { Trit } from '../../netlist/logic.ts';
import { type BitMatrix, createMatrix, fillColumn, setTrit, usedBits } from '../../patterns/bit-matrix.ts';
import { columnKey, randomWord } from '../../patterns/random.ts';
import { type Circuit, type Cube, FREE } from './circuit.ts';

/** Random patterns, but for the columns that have a held or usual value. */
export function randomPatterns({ usual }: Circuit, count: number, seed: number): BitMatrix {
  const patterns = createMatrix(usual.length, count);
  const { stride, ones } = patterns;
  for (let column = 0; column < usual.length; column++) {
    const key = columnKey(seed, column);
    if (usual[column] !== FREE) fillColumn(patterns, column, usual[column] as Trit);
    else
      for (let word = 0; word < stride; word++)
        ones[column * stride + word] = randomWord(key, word) & usedBits(count, word);
  }
  return patterns;
}

/** For each cube, a word of 32 patterns that fill it in different ways. */
export function fillEach(circuit: Circuit, cubes: Cube[], seed: number): BitMatrix {
  const patterns = randomPatterns(circuit, 32 * cubes.length, seed);
  cubes.forEach((cube, word) => {
    for (const entry of cube) patterns.ones[(entry >> 1) * patterns.stride + word] = -(entry & 1);
  });
  return patterns;
}

/** Patterns that hold all the cubes: each goes into the first pattern that it does not contradict. */
export function fillMerged(circuit: Circuit, cubes: Cube[], seed: number): BitMatrix {
  // For each word of patterns and each entry, the patterns that have it.
  const words: Int32Array[] = [];
  let count = 0;
  const places = cubes.map((cube) => {
    for (let word = 0; ; word++) {
      words[word] ??= new Int32Array(2 * circuit.usual.length);
      const holders = words[word];
      let barred = 0;
      for (let at = 0; at < cube.length && barred !== -1; at++) barred |= holders[cube[at] ^ 1];
      if (barred === -1) continue;
      const bit = lowestBit(~barred);
      for (const entry of cube) holders[entry] |= 1 << bit;
      count = Math.max(count, 32 * word + bit + 1);
      return 32 * word + bit;
    }
  });
  const patterns = randomPatterns(circuit, count, seed);
  cubes.forEach((cube, index) => {
    for (const entry of cube) setTrit(patterns, entry >> 1, places[index], (entry & 1) as Trit);
  });
  return patterns;
}
