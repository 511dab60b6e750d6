import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { X } from '../../../netlist/logic.ts';
import type { PatternFile } from '../../../patterns/pattern-file.ts';
import type { Tester } from '../tester.ts';
import type { Stream } from './arguments.ts';
import type { Signal } from './signals.ts';
import { stilError } from './syntax.ts';
import type { Waveform, WaveformTable } from './timing.ts';

/** What is in force: each signal keeps its waveform character from one vector to the next. */
export interface Environment {
  table?: WaveformTable;
  letters: Map<Signal, string>;
  /** The signals of `Fixed` statements. */
  fixed: Set<Signal>;
}

export function waveformOf({ table }: Environment, signal: Signal, letter: string, line: number): Waveform {
  if (!table) throw stilError('No WaveformTable is selected. Put a W statement before this line.', line);
  const waveform = table.get(signal)?.get(letter);
  if (waveform) return waveform;
  const detail = `The WaveformTable has no character ${quote(letter)} for signal ${quote(signal.name)}. Define it there.`;
  throw inputError('bad-value', detail, line);
}

/** Sets the inputs of a cycle that only serves the shifting: it neither captures nor measures. */
export function holdCycle(tester: Tester, environment: Environment, line: number): void {
  for (const [signal, letter] of environment.letters) {
    const { level } = waveformOf(environment, signal, letter, line);
    if (level !== undefined && signal.input >= 0) tester.force(signal.input, level);
  }
}

/** Plays one vector. Returns false if a time that matters cannot be worked out. */
export function playCycle(tester: Tester, environment: Environment, line: number): boolean {
  const pulsed: [number, Waveform][] = [];
  const compared: [number, Waveform][] = [];
  for (const [signal, letter] of environment.letters) {
    const waveform = waveformOf(environment, signal, letter, line);
    if (signal.output >= 0 && waveform.expected !== X) compared.push([signal.output, waveform]);
    if (signal.input < 0 || waveform.level === undefined) continue;
    if (waveform.pulses.length > 0) pulsed.push([signal.input, waveform]);
    else tester.force(signal.input, waveform.level);
  }

  let timed = true;
  let waiting = compared;
  for (let round = 0, active = pulsed; active.length > 0; round++) {
    const edge = active.reduce(
      (first, [, { pulses }]) => Math.min(first, pulses[round]),
      Number.POSITIVE_INFINITY,
    );
    timed &&= waiting.every(([, { strobe }]) => !Number.isNaN(strobe + edge));
    for (const [output, { expected, strobe }] of waiting)
      if (!(strobe > edge)) tester.measure(output, expected);
    waiting = waiting.filter(([, { strobe }]) => strobe > edge);
    if (round > 0) tester.endCycle();
    for (const [input, { level }] of active) tester.pulse(input, level as 0 | 1);
    active = active.filter(([, { pulses }]) => pulses.length > round + 1);
  }
  for (const [output, { expected }] of waiting) tester.measure(output, expected);
  tester.endCycle();
  return timed;
}

/** The rest of a stream as scan data. On a bidirectional pin, the characters tell a load from an unload. */
export function drain(
  environment: Environment,
  signal: Signal,
  stream: Stream,
): { bits: Uint8Array; loads: boolean; line: number } {
  const { text, stride, line } = stream;
  const bits = new Uint8Array(Math.ceil((text.length - stream.at) / stride));
  const waveforms = environment.table?.get(signal);
  let loads = signal.output < 0;
  for (let place = 0; place < bits.length; place++, stream.at += stride) {
    const letter = text[stream.at];
    const { level = X, expected } = waveforms?.get(letter) ?? waveformOf(environment, signal, letter, line);
    bits[place] = level === X ? expected : level;
    loads ||= level !== X;
  }
  return { bits, loads, line };
}

/** Those of the signals that are driven to a known level and not pulsed. */
export function steadyInputs(
  tester: Tester,
  { table, letters }: Environment,
  signals: Signal[],
): PatternFile['shifting'] {
  return signals.flatMap((signal) => {
    const pulses = table?.get(signal)?.get(letters.get(signal) ?? '')?.pulses.length;
    const value = tester.levels[signal.input] ?? X;
    return value === X || pulses ? [] : [{ name: signal.name, value: value as 0 | 1 }];
  });
}
