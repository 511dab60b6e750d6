/** STIL's `WaveformTable`s, reduced to what a cycle-based simulation needs. */
import { quote } from '../../../common/wording.ts';
import { type Trit, X } from '../../../netlist/logic.ts';
import type { Budget } from '../budget.ts';
import type { Signal, Signals } from './signals.ts';
import { having, type Statement, stilError, unquote } from './syntax.ts';
import { timeOf } from './time.ts';

/** What a waveform character does in a cycle. */
export interface Waveform {
  /** The level that is driven; for a pulse, the level at rest. */
  level?: Trit;
  /** When each pulse starts. */
  pulses: number[];
  expected: Trit;
  /** When the output is compared. */
  strobe: number;
}

/** For each signal, its waveforms by character. */
export type WaveformTable = Map<Signal, Map<string, Waveform>>;

const eventTable = (lists: string[]): Map<string, Trit> =>
  new Map(lists.flatMap((list, value) => list.split(' ').map((event) => [event, value as Trit])));
const DRIVES = eventTable([
  'D ForceDown A LogicLow',
  'U ForceUp B LogicHigh',
  'Z ForceOff N ForceUnknown F LogicZ ? Unknown',
]);
const COMPARES = eventTable([
  'L CompareLow l CompareLowWindow R ExpectLow',
  'H CompareHigh h CompareHighWindow G ExpectHigh',
  'X x CompareUnknown T CompareOff t CompareOffWindow V CompareValid v CompareValidWindow Q ExpectOff M Marker P ForcePrior',
]);

/** `variables` holds the expressions of the `Spec` blocks. */
export function readTables(
  tables: Statement[],
  signals: Signals,
  variables: Map<string, string>,
  budget: Budget,
): Map<string, WaveformTable> {
  const read = new Map<string, WaveformTable>();
  for (const { words, body } of tables) {
    const table: WaveformTable = new Map();
    const define = (signal: Signal, waveforms: Map<string, Waveform>, line: number): void => {
      const known = table.get(signal) ?? new Map();
      budget.spend(8 * waveforms.size + 8, line);
      for (const [letter, waveform] of waveforms) known.set(letter, waveform);
      table.set(signal, known);
    };
    for (const { words, line } of having(body, 'InheritWaveformTable')) {
      const name = unquote(words[1]);
      const parent = read.get(name) ?? read.get(name.slice(name.indexOf('.') + 1));
      if (!parent) throw stilError(`There is no WaveformTable ${quote(name)} before this line.`, line);
      for (const [signal, waveforms] of parent) define(signal, waveforms, line);
    }
    for (const entry of having(body, 'Waveforms').flatMap((block) => block.body)) {
      const waveforms = new Map(
        entry.body.flatMap((definition) => waveformsOf(definition, variables, budget)),
      );
      for (const signal of signals.target(entry.words[0], entry.line).signals)
        define(signal, waveforms, entry.line);
    }
    read.set(unquote(words[1]), table);
  }
  return read;
}

/** `01 { '0ns' D/U; }` defines two. */
function waveformsOf(
  { words, body, line }: Statement,
  variables: Map<string, string>,
  budget: Budget,
): [string, Waveform][] {
  if (words.length > 1 || !/^[A-Za-z0-9]{1,62}$/.test(words[0])) {
    throw stilError(
      `Cannot read the waveform ${quote(words.join(' '))}. Write it out, as in 01 { '0ns' D/U; }.`,
      line,
    );
  }
  const events = body.map(({ words: [time, ...choices], line }) => {
    if (time[0] !== "'")
      throw stilError(`An event starts with its time, as in '0ns' D, not with ${quote(time)}.`, line);
    return { time: timeOf(time, variables, budget, line), choices: choices.join('').split('/'), line };
  });
  return [...words[0]].map((letter, index) => {
    const waveform: Waveform = { pulses: [], expected: X, strobe: 0 };
    const drives: { value: Trit; time: number }[] = [];
    for (const { time, choices, line } of events) {
      const event = choices.length > 1 ? choices[index] : choices[0];
      const [driven, expected] = [DRIVES.get(event), COMPARES.get(event)];
      if (driven === undefined && expected === undefined && event !== '') {
        throw stilError(`${quote(choices.join('/'))} gives no event for waveform ${quote(letter)}.`, line);
      }
      if (driven !== undefined && driven !== drives.at(-1)?.value) drives.push({ value: driven, time });
      if (expected !== undefined && expected !== X) Object.assign(waveform, { expected, strobe: time });
    }
    return [letter, { ...waveform, ...shapeOf(drives) }];
  });
}

/** An input that changes between known levels within the cycle is pulsed. */
function shapeOf(drives: { value: Trit; time: number }[]): Pick<Waveform, 'level' | 'pulses'> {
  const known = drives.filter(({ value }) => value !== X);
  if (known.length < 2) return { level: (known[0] ?? drives[0])?.value, pulses: [] };
  // Without an event at the start of the cycle, the first is already the leading edge.
  const level = known[known[0].time > 0 && known.length % 2 === 0 ? 1 : 0].value;
  return { level, pulses: known.filter(({ value }) => value !== level).map(({ time }) => time) };
}
