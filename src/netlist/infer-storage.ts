/** Finds the flip-flop or latch that behaves as a state table does. Input `k` is bit `k` of a vector. */

import { foldConstants, logicOfTable, MAX_TABLE_INPUTS } from './factor.ts';
import { unmodelled } from './library.ts';
import { evaluate, input, type Logic, not, or, state, type Trit, X } from './logic.ts';
import type { StorageLogic } from './storage-pins.ts';

/** The bit after one input has changed; X where the table does not say. */
export type Step = (before: number, after: number, held: 0 | 1) => Trit;

/** One input at one level. */
interface Level {
  pin: number;
  value: number;
}

/** Beside 0, 1 and X: a vector under which the bit can have either value. */
const HOLDS = 3;

const has = (vector: number, { pin, value }: Level): boolean => ((vector >> pin) & 1) === value;
const without = (vector: number, levels: Level[]): number =>
  levels.reduce((rest, level) => (has(rest, level) ? rest ^ (1 << level.pin) : rest), vector);
const anyOf = (levels: Level[]): Logic =>
  foldConstants(or(levels.map(({ pin, value }) => (value ? input(pin) : not(input(pin))))));

/** The bit that `step` describes, over `width` inputs. Throws `unmodelled` if there is none. */
export function inferStorage(width: number, step: Step): StorageLogic {
  const refusal = unmodelled('its state table is not that of a flip-flop or a latch with one clock');
  if (width > MAX_TABLE_INPUTS) throw refusal;
  const pins = Array.from({ length: width }, (_, pin) => pin);
  const vectors = Array.from({ length: 1 << width }, (_, vector) => vector);
  const levels = pins.flatMap((pin) => [0, 1].map((value) => ({ pin, value })));
  const forced = vectors.map((vector) => forcedAt(vector, pins, step));
  const always = (level: Level, test: (result: number) => boolean): boolean =>
    vectors.every((vector) => !has(vector, level) || test(forced[vector]));

  // A level under which nothing is known, such as a supply that is off, is taken never to occur.
  const illegal = levels.filter((level) => always(level, (result) => result === X));
  const overriding = levels.filter(
    (level) => !illegal.includes(level) && always(level, (result) => result !== HOLDS),
  );
  const forces = (level: Level, value: number): boolean => {
    const others = [...illegal, ...overriding.filter((other) => other !== level)];
    return vectors.every((vector) => !has(vector, level) || forced[without(vector, others)] === value);
  };
  const [clears, presets] = [0, 1].map((value) => overriding.filter((level) => forces(level, value)));
  const inactive = [...illegal, ...clears, ...presets];
  const enables = overriding.filter((level) => !inactive.includes(level));
  const edges = levels.filter((edge) =>
    vectors.some((vector) => {
      if (!has(vector, edge) || forced[vector] !== HOLDS || without(vector, inactive) !== vector)
        return false;
      return ([0, 1] as const).some(
        (held) =>
          forced[vector ^ (1 << edge.pin)] === HOLDS &&
          step(vector ^ (1 << edge.pin), vector, held) === 1 - held,
      );
    }),
  );
  if (enables.length + edges.length !== 1) throw refusal;

  const [clock] = [...enables, ...edges];
  const loaded = (row: number): Trit => {
    const before = without(row % vectors.length, [...inactive, clock]);
    const after = before ^ (1 << clock.pin);
    return enables.length > 0 ? (forced[after] as Trit) : step(before, after, (row >> width) as 0 | 1);
  };
  const next = logicOfTable([...pins.map(input), state()], loaded);
  const bit: StorageLogic = { kind: enables.length > 0 ? 'latch' : 'flip-flop', next, clock: anyOf([clock]) };
  if (clears.length > 0) bit.clear = anyOf(clears);
  if (presets.length > 0) bit.preset = anyOf(presets);
  const conflicts = vectors.filter((vector) =>
    [clears, presets].every((some) => some.some((level) => has(vector, level))),
  );
  const both = new Set(conflicts.map((vector) => forced[without(vector, illegal)]));
  if (both.size === 1 && !both.has(X)) bit.both = both.has(1) ? 1 : 0;
  if (vectors.some((vector) => forced[vector] < X && !explains(bit, vector, forced[vector]))) throw refusal;
  return bit;
}

/** The value that every way of reaching a vector leaves in the bit, or `HOLDS`. */
function forcedAt(vector: number, pins: number[], step: Step): number {
  const results = (held: 0 | 1): Trit[] => pins.map((pin) => step(vector ^ (1 << pin), vector, held));
  const [fromZero, fromOne] = [results(0), results(1)];
  const [low, high] = ([0, 1] as const).map((value) => fromZero.includes(value) || fromOne.includes(value));
  if (!low && !high) return X;
  if (low && high) return HOLDS;
  return fromOne.includes(0) ? 0 : fromZero.includes(1) ? 1 : HOLDS;
}

/** Whether the bit's controls, or its latch being open, account for a forced value. */
function explains(
  { kind, next, clock, clear, preset }: StorageLogic,
  vector: number,
  value: number,
): boolean {
  const at = (logic?: Logic): Trit => (logic ? evaluate(logic, (pin) => ((vector >> pin) & 1) as Trit) : 0);
  if (at(clear) || at(preset)) return at(value ? preset : clear) === 1;
  return kind === 'latch' && at(clock) === 1 && at(next) === value;
}
