import { columnKey, randomWord } from './random.ts';
import type { Stretch } from './source.ts';

/** What each kind of generated source needs, beyond its size. */
export type GeneratorOptions = { kind: 'random'; seed: number } | { kind: 'exhaustive'; free: number[] };

type Generators = {
  [Options in GeneratorOptions as Options['kind']]: (
    options: Options & { columns: number },
    to: Stretch,
  ) => void;
};

/** Bit `b` of the numbers 0 to 31. */
const COUNTER_BITS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

/** Each writes the `ones` plane of any stretch of its patterns. */
export const GENERATORS: Generators = {
  random({ seed, columns }, { firstWord, words, at, ones }) {
    for (let column = 0; column < columns; column++) {
      const key = columnKey(seed, column);
      const start = at(column);
      for (let word = 0; word < words; word++) ones[start + word] = randomWord(key, firstWord + word);
    }
  },

  /** Pattern `p` is `p` in binary over the `free` columns, the last of them lowest. */
  exhaustive({ free }, { firstWord, words, at, ones }) {
    free.forEach((column, position) => {
      const bit = free.length - 1 - position;
      for (let word = 0; word < words; word++) {
        ones[at(column) + word] = bit < 5 ? COUNTER_BITS[bit] : -(((firstWord + word) >>> (bit - 5)) & 1);
      }
    });
  },
};
