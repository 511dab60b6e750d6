/** The fault-free run: the state in every cycle, which all threads then share, and the responses. */
import { lowestBit, popcount, shared } from '../../common/arrays.ts';
import type { Design } from '../../model/design.ts';
import { type BitMatrix, createMatrix, unknownPlane, usedBits } from '../../patterns/bit-matrix.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { MISMATCHES_LISTED, type Mismatches, mergeMismatches } from '../outcome.ts';
import { Desk, VALUE_WORDS, VECTOR_WORDS } from './desk.ts';
import { nodeAddress, type Records } from './records.ts';
import { sequenceOf } from './sequence.ts';
import {
  loadInputs,
  loadStrobes,
  type Sequence,
  type SequenceOptions,
  type Window,
  windowAt,
  windowCount,
} from './windows.ts';

/** Runs the good circuit. When `visit` is called, the desk holds every node's value over the window. */
function runGood(
  sequence: Sequence,
  checkpoint: () => void,
  visit: (desk: Desk, window: Window) => void,
): void {
  const { sources, inputCount, stepsAt, signalsAt } = sequence.records;
  const desk = new Desk(sequence.records, 0, sequence.unknown);
  try {
    const { kernel, words, places } = desk;
    words.set(sources.map(nodeAddress), places.sources / 4);
    kernel.bindSteps(
      stepsAt,
      signalsAt,
      places.sources,
      inputCount,
      sources.length,
      Number(sequence.startsUnknown),
    );
    for (let index = 0; index < windowCount(sequence); index++) {
      const window = windowAt(sequence, index);
      loadInputs(desk, sequence, window);
      for (let from = window.from; from < window.end; from = (from | 7) + 1) {
        checkpoint();
        kernel.runStates(from, Math.min(window.end, (from | 7) + 1));
      }
      kernel.simulateWindow();
      visit(desk, window);
    }
  } finally {
    desk.close();
  }
}

/** The words of `goodStates`. */
export function stateWords({ sources, inputCount }: Records, windows: number): number {
  return windows * (sources.length - inputCount) * VALUE_WORDS;
}

/** Window by window, each flip-flop's value; and how the outputs compare with those that the patterns expect. */
export function goodStates(
  sequence: Sequence,
  checkpoint: () => void,
): { states: Uint32Array; mismatches: Mismatches } {
  const { sources, inputCount } = sequence.records;
  const states = shared(Uint32Array, stateWords(sequence.records, windowCount(sequence)));
  let mismatches = mergeMismatches([]);
  let to = 0;
  runGood(sequence, checkpoint, (desk, window) => {
    for (const source of sources.subarray(inputCount)) {
      for (let at = desk.valueAt(source), end = at + VALUE_WORDS; at < end; at++)
        states[to++] = desk.words[at];
    }
    if (sequence.stimulus.expected)
      mismatches = mergeMismatches([mismatches, compare(desk, sequence, window)]);
  });
  return { states, mismatches };
}

/** Puts a window of `goodStates` on a desk, and computes the other good values from it. */
export function loadWindow(desk: Desk, sequence: Sequence, states: Uint32Array, window: Window): void {
  const flipFlops = sequence.records.sources.subarray(sequence.records.inputCount);
  let from = window.index * flipFlops.length * VALUE_WORDS;
  for (const source of flipFlops) {
    for (let at = desk.valueAt(source), end = at + VALUE_WORDS; at < end; at++)
      desk.words[at] = states[from++];
  }
  loadInputs(desk, sequence, window);
  loadStrobes(desk, sequence, window);
  desk.kernel.simulateWindow();
}

function compare(desk: Desk, sequence: Sequence, window: Window): Mismatches {
  const { sinks, outputCount } = sequence.records;
  const { ones, unknown, stride } = sequence.stimulus.expected as BitMatrix;
  const found: Mismatches = { compared: 0, total: 0, first: [] };
  loadStrobes(desk, sequence, window);
  for (let word = 0; 32 * word < window.end; word++) {
    const listing = found.first.length < MISMATCHES_LISTED;
    for (let point = 0; point < outputCount; point++) {
      const at = point * stride + window.first / 32 + word;
      const compared =
        desk.words[desk.places.strobes / 4 + point * VECTOR_WORDS + word] & ~(unknown?.[at] ?? 0);
      const [one, zero] = [0, VECTOR_WORDS].map(
        (plane) => desk.words[desk.valueAt(sinks[point]) + plane + word],
      );
      const wrong = compared & ~((one & ones[at]) | (zero & ~ones[at]));
      found.compared += popcount(compared);
      found.total += popcount(wrong);
      for (let left = listing ? wrong : 0; left; left &= left - 1) {
        const bit = left & -left;
        const actual = one & bit ? '1' : zero & bit ? '0' : 'X';
        const pattern = window.first + 32 * word + lowestBit(bit);
        found.first.push({ pattern, point, expected: ones[at] & bit ? '1' : '0', actual });
      }
    }
  }
  return found;
}

/** The fault-free outputs in each cycle of a sequence: a column for each. */
export function sequenceResponses(
  design: Design,
  stimulus: Stimulus,
  { initialState, segmentLength }: SequenceOptions = {},
  checkpoint = (): void => {},
): BitMatrix {
  const sequence = sequenceOf(design, stimulus, { initialState, segmentLength });
  const { sinks, outputCount } = sequence.records;
  const responses = createMatrix(outputCount, sequence.end);
  runGood(sequence, checkpoint, (desk, { first, end }) => {
    for (let output = 0; output < outputCount; output++) {
      for (let word = 0; 32 * word < end; word++) {
        const value = desk.valueAt(sinks[output]) + word;
        const at = output * responses.stride + first / 32 + word;
        const unknown = ~(desk.words[value] | desk.words[value + VECTOR_WORDS]) & usedBits(end, word);
        responses.ones[at] = desk.words[value] & usedBits(end, word);
        if (unknown) unknownPlane(responses)[at] = unknown;
      }
    }
  });
  return responses;
}
