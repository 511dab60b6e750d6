/** The pattern to apply next: the one that splits the suspects most evenly. */
import { lowestBit } from '../../common/arrays.ts';
import type { Span } from '../../engine/block.ts';
import type { Dictionary, DictionaryBlock } from '../dictionary/dictionary.ts';
import { BLOCK_WORDS, forEachWord, type Response } from '../dictionary/response.ts';
import { type Evidence, namesOutputs } from './evidence.ts';

export interface NextPattern {
  pattern: number;
  /** What must be noted to tell the suspects apart. */
  by: 'pass-fail' | 'outputs';
  /** The suspects that fail and that pass it; or those that differ from the first suspect, and the others. */
  split: [number, number];
}

/** Undefined if no pattern that is left tells any two suspects apart. */
export function nextPattern(
  dictionary: Dictionary,
  evidence: Evidence,
  suspects: Int32Array,
): NextPattern | undefined {
  const evenest = <Block extends Span>(
    by: NextPattern['by'],
    blocks: Iterable<Block>,
    marks: (block: Block, fault: number) => Uint32Array | undefined,
  ): NextPattern | undefined => {
    let best: NextPattern | undefined;
    for (const block of blocks) {
      const counts = new Int32Array(block.count);
      for (const fault of suspects) {
        marks(block, fault)?.forEach((bits, word) => {
          const open = bits & ~evidence.applied[block.first / 32 + word];
          for (let left = open; left; left &= left - 1) counts[32 * word + lowestBit(left)]++;
        });
      }
      counts.forEach((count, pattern) => {
        const others = suspects.length - count;
        if (Math.min(count, others) > Math.min(...(best?.split ?? [0]))) {
          best = { pattern: block.first + pattern, by, split: [count, others] };
        }
      });
    }
    return best;
  };
  const differing = ({ response }: DictionaryBlock, fault: number) =>
    difference(response(suspects[0]), response(fault));
  return (
    evenest('pass-fail', dictionary.table.blocks(), (block, fault) => block.row(fault)) ??
    (namesOutputs(evidence) ? evenest('outputs', dictionary.blocks(suspects), differing) : undefined)
  );
}

/** The patterns under which two responses differ. */
function difference(...responses: (Response | undefined)[]): Uint32Array {
  const words = new Map<number, number>();
  for (const response of responses) {
    forEachWord(response ?? new Uint32Array(0), (point, word, bits) => {
      const key = point * BLOCK_WORDS + word;
      words.set(key, (words.get(key) ?? 0) ^ bits);
    });
  }
  const patterns = new Uint32Array(BLOCK_WORDS);
  for (const [key, bits] of words) patterns[key % BLOCK_WORDS] |= bits;
  return patterns;
}
