/** Random patterns in which each column has a probability of its own. */
import { lowestBit, shared } from '../common/arrays.ts';
import { requestError } from '../common/errors.ts';
import { listSome, quote } from '../common/wording.ts';
import { columnNames } from '../netlist/netlist.ts';
import type { Target } from './generated.ts';
import { NameIndex } from './names.ts';
import { columnKey, mix, randomWord } from './random.ts';
import type { Stretch } from './source.ts';

/** The probability of a 1, by column name. */
type Weights = Record<string, number>;

export interface WeightedRequest {
  count: number;
  seed?: number;
  /** Several sets take turns, 32 patterns at a time. */
  weights?: Weights | Weights[];
  /** That of the columns that a set does not name. */
  weight?: number;
}

export interface WeightedOptions {
  kind: 'weighted';
  seed: number;
  /** For each set and column, the probability in units of 2^-DIGITS. */
  sets: Uint32Array[];
}

const DIGITS = 16;
const ALWAYS = 2 ** DIGITS;

export function weightedSource(
  { count, seed = 1, weights = {}, weight = 0.5 }: WeightedRequest,
  { netlist, columns, free }: Target,
): WeightedOptions & { count: number } {
  const names = columnNames(netlist);
  const index = NameIndex.of(names);
  const isFree = new Set(free);
  const sets = [weights].flat().map((named) => {
    const set = shared(Uint32Array, columns).fill(unitsOf(weight));
    for (const [name, probability] of Object.entries(named)) {
      const column = index.find(name);
      if (column === undefined || !isFree.has(column)) {
        const known = listSome(free.map((column) => names[column]));
        const detail = `Cannot weight ${quote(name)}: the columns that are neither held nor clocks are ${known}.`;
        throw requestError('unknown-column', detail);
      }
      set[column] = unitsOf(probability);
    }
    return set;
  });
  if (sets.length === 0) throw requestError('bad-patterns', 'Give at least one set of weights.');
  return { kind: 'weighted', count, seed, sets };
}

/** Only 0 and 1 themselves make a column constant. */
function unitsOf(probability: number): number {
  if (probability === 0 || probability === 1) return probability * ALWAYS;
  if (probability > 0 && probability < 1)
    return Math.min(ALWAYS - 1, Math.max(1, Math.round(probability * ALWAYS)));
  throw requestError('bad-patterns', `A weight is a probability from 0 to 1, and not ${probability}.`);
}

/** ORing in a fair bit turns a probability p into (1 + p) / 2, and ANDing into p / 2: one binary digit each. */
export function fillWeighted(
  { seed, sets, columns }: WeightedOptions & { columns: number },
  { firstWord, words, at, ones }: Stretch,
): void {
  const keys = new Int32Array(DIGITS);
  for (let column = 0; column < columns; column++) {
    keys[DIGITS - 1] = columnKey(seed, column);
    for (let digit = DIGITS - 2; digit >= 0; digit--) keys[digit] = mix(keys[digit + 1] + 0x9e3779b9);
    const start = at(column) - firstWord;
    for (let word = firstWord; word < firstWord + words; word++) {
      const units = sets[word % sets.length][column];
      let bits = units === ALWAYS ? -1 : 0;
      for (let digit = lowestBit(units | ALWAYS); digit < DIGITS; digit++) {
        const fair = randomWord(keys[digit], word);
        bits = (units >>> digit) & 1 ? bits | fair : bits & fair;
      }
      ones[start + word] = bits;
    }
  }
}
