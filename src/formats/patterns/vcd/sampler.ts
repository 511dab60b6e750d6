import { X } from '../../../netlist/logic.ts';
import type { Budget } from '../budget.ts';
import type { PatternOptions } from '../options.ts';
import { RowPacker } from '../packer.ts';
import { busBits, MAX_BUS_BITS, tooManyBits } from '../table.ts';
import type { Variable } from './header.ts';

/** For each character, the value that is driven and the value that is expected. */
type Alphabet = Map<string, [number, number]>;

function alphabet(entries: [letters: string, driven: number, expected: number][]): Alphabet {
  return new Map(
    entries.flatMap(([letters, driven, expected]) =>
      [...letters].map((letter) => [letter, [driven, expected]]),
    ),
  );
}

/** With VHDL's weak and undefined values. */
export const PLAIN = alphabet([
  ['0lL', 0, 0],
  ['1hH', 1, 1],
  ['xXzZuUwW-', X, X],
]);
/** An extended dump tells what the fixture drives from what the design does. */
export const PORT = alphabet([
  ['Dda', 0, X],
  ['Uub', 1, X],
  ['LlC', X, 0],
  ['Hhc', X, 1],
  ['0', 0, 0],
  ['1', 1, 1],
  ['A', 0, 1],
  ['B', 1, 0],
  ['NnZXT?Ff', X, X],
]);

/** Follows the signals of a scope, and packs a row at each edge of the clock. */
export class Sampler {
  readonly names: string[];
  readonly clockColumns: number[];
  readonly idle: 0 | 1;
  readonly packer: RowPacker;
  private readonly clockCode: string;
  /** For each code, the columns that show it. */
  private readonly places = new Map<string, { first: number; width: number }[]>();
  /** Before the present time: the driven values, the expected ones, and flags for a change to 0 and to 1. */
  private readonly row: Uint8Array;
  /** By code, the last change at the present time. */
  private readonly changes = new Map<string, { value: string; letters: Alphabet }>();
  private readonly budget: Budget;
  private clockLevel: number = X;
  private sawEdge = false;

  constructor(variables: Variable[], clock: Variable, options: PatternOptions, budget: Budget) {
    this.budget = budget;
    let first = 0;
    for (const { code, width } of variables) {
      const places = this.places.get(code) ?? [];
      places.push({ first, width });
      this.places.set(code, places);
      first += width;
    }
    if (first - variables.length > MAX_BUS_BITS) throw tooManyBits();
    this.names = variables.flatMap(({ name, range }) => (range ? busBits(name, ...range) : [name]));
    this.clockCode = clock.code;
    this.clockColumns = (this.places.get(clock.code) ?? []).map((place) => place.first);
    this.idle = options.edge === 'falling' ? 1 : 0;
    this.row = new Uint8Array(4 * first).fill(X, 0, 2 * first);
    this.packer = new RowPacker(this.row.length, options);
  }

  /** Returns the signal's width if the value does not suit it. */
  change(code: string, value: string, letters: Alphabet): number | undefined {
    const places = this.places.get(code) ?? [];
    for (const { width } of places) {
      this.budget.spend(8 * width);
      if (!value || value.length > width || [...value].some((letter) => !letters.has(letter))) return width;
    }
    if (places.length > 0) this.changes.set(code, { value, letters });
    if (code !== this.clockCode) return undefined;
    const [driven, expected] = letters.get(value) ?? [X, X];
    const level = driven === X ? expected : driven;
    this.sawEdge ||= this.clockLevel === this.idle && level === 1 - this.idle;
    this.clockLevel = level;
    return undefined;
  }

  /** Ends the present time. Changes that come with the edge are taken to follow it. */
  advance(): void {
    const { row } = this;
    if (this.sawEdge) {
      for (const column of this.clockColumns) row[column] = 1 - this.idle;
      this.packer.add(row);
      row.fill(0, 2 * this.names.length);
    }
    for (const [code, { value, letters }] of this.changes) {
      for (const { first, width } of this.places.get(code) ?? []) {
        // A short value is filled on the left with 0, or with its first bit if that is unknown.
        const bits = value.padStart(width, value[0] === '1' ? '0' : value[0]);
        for (let bit = 0; bit < width; bit++) this.set(first + bit, letters.get(bits[bit]) ?? [X, X]);
      }
    }
    this.changes.clear();
    this.sawEdge = false;
  }

  private set(column: number, [driven, expected]: [number, number]): void {
    const { row, names } = this;
    if (driven !== X && driven !== row[column]) row[(2 + driven) * names.length + column] = 1;
    row[column] = driven;
    row[names.length + column] = expected;
  }
}
