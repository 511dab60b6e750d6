import { popcount } from '../common/arrays.ts';
import { fillLfsr, type LfsrOptions } from './lfsr-stretch.ts';
import { columnKey, mix, wordKey } from './random.ts';
import type { Stretch } from './source.ts';
import { fillWeighted, type WeightedOptions } from './weighted.ts';

/** What each kind of generated source needs, beyond its size. */
export type GeneratorOptions =
  { kind: 'random'; seed: number } | { kind: 'counter'; sums: Int32Array } | LfsrOptions | WeightedOptions;

type Generators = {
  [Options in GeneratorOptions as Options['kind']]: (
    options: Options & { columns: number },
    to: Stretch,
  ) => void;
};

/** A source has at most 2 to this power patterns. */
export const MAX_COUNT_BITS = 30;

/** Bit `b` of the numbers 0 to 31. */
const COUNTER_BITS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

/** Each writes the `ones` plane of any stretch of its patterns. */
export const GENERATORS: Generators = {
  random({ seed, columns }, { firstWord, words, at, ones }) {
    const wordKeys = new Int32Array(words).map((_, word) => wordKey(firstWord + word));
    for (let column = 0; column < columns; column++) {
      const key = columnKey(seed, column);
      const start = at(column);
      for (let word = 0; word < words; word++) ones[start + word] = mix(wordKeys[word] ^ key);
    }
  },

  /** In pattern `p`, a column is the XOR of those bits of `p` that its sum has. */
  counter({ sums }, { firstWord, words, at, ones }) {
    sums.forEach((sum, column) => {
      const low = COUNTER_BITS.reduce((word, bits, bit) => ((sum >>> bit) & 1 ? word ^ bits : word), 0);
      const start = at(column);
      for (let word = 0; word < words; word++)
        ones[start + word] = low ^ -(popcount((firstWord + word) & (sum >>> 5)) & 1);
    });
  },

  lfsr: fillLfsr,
  weighted: fillWeighted,
};
