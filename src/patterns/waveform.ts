/** What sampling a waveform at the edges of one clock would miss. */
import { inputError } from '../common/errors.ts';
import { listSome, plural, quote } from '../common/wording.ts';
import { X } from '../netlist/logic.ts';
import { flipFlopsOf } from '../netlist/netlist.ts';
import { type BitMatrix, columnHolds, createMatrix, getTrit, pickPatterns, setTrit } from './bit-matrix.ts';
import type { PatternFile } from './pattern-file.ts';
import type { Pinout } from './pinout.ts';
import type { Placement } from './placement.ts';
import { SignalPaths } from './signal-path.ts';
import { storedSource } from './source.ts';
import type { Stimulus } from './stimulus.ts';

/** Sampling at one clock's edges says nothing of when another has its own. */
export function refuseOtherClocks(
  { clocks, columns, columnsByName }: Pinout,
  file: PatternFile,
  { values }: Placement,
): void {
  const sampled = new Set(file.pulsed?.map(({ name }) => columnsByName.find(name)));
  for (const { input, idle } of clocks) {
    const origin = values.get(input);
    const leading = file.changedTo?.[1 - idle];
    if (sampled.has(input) || !origin || !leading || !columnHolds(leading, origin.column, 1)) continue;
    const detail = `The netlist is clocked by ${quote(columns[input])}, but the waveform was sampled by another signal. Choose that clock; a waveform with several cannot be replayed cycle by cycle.`;
    throw inputError('several-clocks', detail);
  }
}

/**
 * An asynchronous set or reset acts when it is asserted, and may be over by the next edge. Each assertion gets a
 * cycle of its own, in which no clock pulses and nothing is observed.
 */
export function addResetCycles(
  { netlist, clocks, columns, points }: Pinout,
  { changedTo, count }: PatternFile,
  placement: Placement,
  values: BitMatrix,
  stimulus: Stimulus,
): Stimulus {
  if (!changedTo) return stimulus;
  const resets = [...new SignalPaths(netlist).resetInputs(flipFlopsOf(netlist))];
  const order: number[] = [];
  const added = new Map<number, typeof resets>();
  for (let pattern = 0; pattern < count; pattern++) {
    const asserted = resets.filter(([input, level]) => {
      const origin = placement.values.get(input);
      return origin && getTrit(changedTo[level], origin.column, pattern) === 1;
    });
    if (asserted.length > 0) added.set(order.push(pattern) - 1, asserted);
    order.push(pattern);
  }
  if (added.size === 0) return stimulus;

  const bits = pickPatterns(values, order);
  const expected = stimulus.expected && pickPatterns(stimulus.expected, order);
  const strobes = stimulus.strobes
    ? pickPatterns(stimulus.strobes, order)
    : createMatrix(points.length, order.length, 1);
  for (const [pattern, asserted] of added) {
    for (const { input, idle } of clocks) setTrit(bits, input, pattern, idle);
    for (const [input, level] of asserted) setTrit(bits, input, pattern, level);
    for (const point of points.keys()) {
      if (expected) setTrit(expected, point, pattern, X);
      setTrit(strobes, point, pattern, 0);
    }
  }
  const names = listSome([...new Set([...added.values()].flat().map(([input]) => columns[input]))]);
  const warning = `Added ${plural(added.size, 'cycle')} without a clock pulse, where the waveform asserts ${names}.`;
  return { source: storedSource(bits), expected, strobes, warnings: [...stimulus.warnings, warning] };
}
