/**
 * The event queue: a bit for each node, taken in node order. The word in hand lives in the caller's register,
 * later words in `queue`, and `queueSummary` has a bit for each of those that is not empty.
 */
import { FAR_BITS, FAR_BYTES, FAR_WORD, NODE_BYTES, NODE_FAR } from '../../src/model/layout';
import { farReaders, queue, queueSummary } from './context';

/** Queues a node's readers in later words. Returns the last word that now holds an event. */
// @inline
export function queueFarReaders(record: usize, lastWord: u32): u32 {
  let last = lastWord;
  const end = farReaders + load<u32>(record, NODE_BYTES + NODE_FAR) * FAR_BYTES;
  for (let far = farReaders + load<u32>(record, NODE_FAR) * FAR_BYTES; far < end; far += FAR_BYTES) {
    const word = load<u32>(far, FAR_WORD);
    queueBits(word, load<u64>(far, FAR_BITS));
    last = max(last, word);
  }
  return last;
}

// @inline
export function queueBits(word: u32, bits: u64): void {
  const summary = queueSummary + ((word >> 6) << 3);
  store<u64>(queue + (word << 3), load<u64>(queue + (word << 3)) | bits);
  store<u64>(summary, load<u64>(summary) | (u64(1) << word));
}

/** The first word that holds events. There must be one, and none before `from`. */
// @inline
export function nextWord(from: u32): u32 {
  let at = queueSummary + (usize(from >> 6) << 3);
  let bits = load<u64>(at);
  while (!bits) {
    at += 8;
    bits = load<u64>(at);
  }
  store<u64>(at, bits & (bits - 1));
  return (u32(at - queueSummary) << 3) + u32(ctz(bits));
}

/** Takes a word's events out of the queue. */
// @inline
export function takeEvents(word: u32): u64 {
  const events = load<u64>(queue + (word << 3));
  store<u64>(queue + (word << 3), 0);
  return events;
}

/** Empties the queue. */
// @inline
export function discardEvents(from: u32, lastWord: u32): void {
  for (let word = from; word !== lastWord; takeEvents(word)) word = nextWord(word);
}
