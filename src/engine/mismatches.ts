import { lowestBit, popcount } from '../common/arrays.ts';
import { usedBits, wordsFor } from '../patterns/bit-matrix.ts';
import type { BlockWorker, Setting } from './block.ts';
import { MISMATCHES_LISTED, type Mismatches } from './outcome.ts';

/** Compares a simulated block's good responses with those that the patterns expect. */
export function compareResponses(block: BlockWorker, { model, stimulus }: Setting): Mismatches {
  const found: Mismatches = { compared: 0, total: 0, first: [] };
  const { expected, strobes } = stimulus;
  if (!expected) return found;
  const { words, span, width, unknown } = block;
  const ignored = new Set(stimulus.ignored);
  for (let word = 0; word < wordsFor(span.count); word++) {
    // Within a word the points come in the wrong order for the list, so a word is listed whole or not at all.
    const listing = found.first.length < MISMATCHES_LISTED;
    for (let point = 0; point < expected.columns; point++) {
      if (ignored.has(point)) continue;
      const at = point * expected.stride + span.first / 32 + word;
      const compared =
        usedBits(span.count, word) & ~(expected.unknown?.[at] ?? 0) & (strobes?.ones[at] ?? -1);
      const one = words[block.valueAt(model.sinks[point]) + word];
      const zero = unknown ? words[block.valueAt(model.sinks[point]) + width + word] : ~one;
      let wrong = compared & ~((one & expected.ones[at]) | (zero & ~expected.ones[at]));
      found.compared += popcount(compared);
      found.total += popcount(wrong);
      for (; listing && wrong; wrong &= wrong - 1) {
        const bit = lowestBit(wrong);
        found.first.push({
          pattern: span.first + 32 * word + bit,
          point,
          expected: (expected.ones[at] >>> bit) & 1 ? '1' : '0',
          actual: (one >>> bit) & 1 ? '1' : (zero >>> bit) & 1 ? '0' : 'X',
        });
      }
    }
  }
  return found;
}
