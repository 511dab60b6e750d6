/** A sequence is run in windows of `LANES` cycles, each at a multiple of that. */
import { usedBits } from '../../patterns/bit-matrix.ts';
import { fillOnes, fillUnknown } from '../../patterns/source.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { Span } from '../block.ts';
import { type Desk, VECTOR_WORDS } from './desk.ts';
import { KEPT, LANES, USED } from './layout.ts';
import type { Records } from './records.ts';

export interface SequenceOptions {
  /** The flip-flops at the start of a segment. Default: X. */
  initialState?: 'X' | '0';
  /** The patterns between resets. Default: all. */
  segmentLength?: number;
  /** The patterns that count, by default all. The simulation starts where the first one's segment does. */
  range?: Span;
}

/** A stimulus applied to a circuit, all of it cheap to send to another thread. */
export interface Sequence {
  records: Records;
  stimulus: Stimulus;
  /** Whether segments start from X, and whether an X can arise at all. */
  startsUnknown: boolean;
  unknown: boolean;
  segmentLength: number;
  /** The cycles from `start` up to `end` are simulated, and those from `counted` on are observed. */
  start: number;
  counted: number;
  end: number;
}

export interface Window {
  index: number;
  /** Its cycle 0 in the sequence. */
  first: number;
  /** Its own cycles from `from` up to `end` are simulated. */
  from: number;
  end: number;
}

export function windowCount({ start, end }: Sequence): number {
  return end > start ? Math.ceil(end / LANES) - Math.floor(start / LANES) : 0;
}

export function windowAt({ start, end }: Sequence, index: number): Window {
  const first = (Math.floor(start / LANES) + index) * LANES;
  return { index, first, from: Math.max(0, start - first), end: Math.min(LANES, end - first) };
}

/** The bits of word `word` of a window that stand for its cycles from `from` up to `end`. */
export function cyclesIn(from: number, end: number, word: number): number {
  return usedBits(end, word) & ~usedBits(from, word);
}

/** Loads a window's inputs, and which of its cycles are simulated and pass their state on. */
export function loadInputs(desk: Desk, { records, stimulus, segmentLength }: Sequence, window: Window): void {
  const { words } = desk;
  const { first, from, end } = window;
  const at = (input: number): number => desk.valueAt(records.sources[input]);
  const stretch = { firstWord: first / 32, words: VECTOR_WORDS, ones: words };
  fillOnes(stimulus.source, { ...stretch, at });
  fillUnknown(stimulus.source, { ...stretch, at: (input) => at(input) + VECTOR_WORDS });
  for (let input = 0; input < records.inputCount; input++) {
    for (let word = at(input), last = word + VECTOR_WORDS; word < last; word++)
      words[word + VECTOR_WORDS] = ~(words[word] | words[word + VECTOR_WORDS]);
  }

  for (let word = 0; word < VECTOR_WORDS; word++) {
    words[USED / 4 + word] = cyclesIn(from, end, word);
    words[KEPT / 4 + word] = cyclesIn(from, Math.min(end, stimulus.source.count - 1 - first), word);
  }
  for (let last = segmentLength - 1 - (first % segmentLength); last < LANES; last += segmentLength)
    words[KEPT / 4 + (last >> 5)] &= ~(1 << last);
}

/** Loads the cycles of a window in which each output is looked at. */
export function loadStrobes(
  desk: Desk,
  { records, stimulus, counted }: Sequence,
  { first, end }: Window,
): void {
  const { strobes, ignored = [] } = stimulus;
  const at = (output: number): number => desk.places.strobes / 4 + output * VECTOR_WORDS;
  for (let word = 0; word < VECTOR_WORDS; word++) {
    const cycles = cyclesIn(counted - first, end, word);
    for (let output = 0; output < records.outputCount; output++) {
      const looked = strobes && cycles ? strobes.ones[output * strobes.stride + first / 32 + word] : -1;
      desk.words[at(output) + word] = cycles & looked;
    }
  }
  for (const output of ignored) desk.words.fill(0, at(output), at(output + 1));
}
