/** Value change dumps, plain and extended (IEEE 1364): a pattern for each clock edge, sampled just before it. */
import { inputError } from '../../../common/errors.ts';
import { plural, quote } from '../../../common/wording.ts';
import { X } from '../../../netlist/logic.ts';
import { sliceColumns } from '../../../patterns/bit-matrix.ts';
import type { PatternFormat, PatternOptions } from '../options.ts';
import { RowPacker } from '../packer.ts';
import { busBits, MAX_BUS_BITS, tooManyBits } from '../table.ts';
import { chooseClock, chooseScope } from './choose.ts';
import { readHeader, type Variable, Words } from './header.ts';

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
const PLAIN = alphabet([
  ['0lL', 0, 0],
  ['1hH', 1, 1],
  ['xXzZuUwW-', X, X],
]);
/** An extended dump tells what the fixture drives from what the design does. */
const PORT = alphabet([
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

export const vcd: PatternFormat = {
  name: 'vcd',
  recognises: ({ text }) => /^\s*\$(?:date|version|timescale|comment|scope|var)\s/.test(text),
  read({ text }, options) {
    const words = new Words(text);
    const { scopes, codes } = readHeader(words);
    const scope = chooseScope(scopes, options.scope, options.clock);
    const clock = chooseClock(scopes, scope, options.clock);
    const sampler = new Sampler(scope.variables, clock, options);
    readChanges(words, codes, sampler);

    const { names, packer, idle } = sampler;
    const edge = options.edge ?? 'rising';
    if (packer.count === 0)
      throw inputError(
        'no-patterns',
        `Clock ${quote(clock.name)} has no ${edge} edge in the dump. Choose another.`,
      );
    const bits = packer.finish();
    const choice = `Sampled scope ${quote(scope.path)} before each ${edge} edge of ${quote(clock.name)}. Set "scope" and "clock" to choose others.`;
    return {
      count: bits.count,
      layout: 'waveform',
      values: { names, bits: sliceColumns(bits, 0, names.length) },
      expected: { names, bits: sliceColumns(bits, names.length, names.length) },
      pulsed: sampler.clockColumns.map((column) => ({ name: names[column], idle })),
      warnings: options.scope && options.clock ? [] : [choice],
    };
  },
};

function readChanges(words: Words, codes: Set<string>, sampler: Sampler): void {
  let time = '';
  for (let word = words.next(); word !== undefined; word = words.next()) {
    const kind = word[0].toLowerCase();
    if (kind === '#') {
      if (!/^#\d+(?:\.\d*)?$/.test(word)) throw words.error(`${quote(word)} is no time.`);
      if (word !== time) sampler.advance();
      time = word;
    } else if (kind === '$') {
      if (word === '$comment' || word === '$vcdclose') words.section();
    } else {
      // A port's value is followed by two strengths.
      for (let skip = kind === 'p' ? 2 : 0; skip > 0; skip--) words.next();
      const scalar = !'brsp'.includes(kind);
      const code = scalar ? word.slice(1) : (words.next() ?? '');
      if (!codes.has(code))
        throw words.error(`The change ${quote(word)} is of no declared signal. Is the file complete?`);
      if (kind === 'r' || kind === 's') continue;
      const value = scalar ? word[0] : word.slice(1);
      const width = sampler.change(code, value, kind === 'p' ? PORT : PLAIN);
      if (width)
        throw inputError('bad-value', `${quote(value)} is no value of ${plural(width, 'bit')}.`, words.line);
    }
  }
  sampler.advance();
}

class Sampler {
  readonly names: string[];
  readonly clockColumns: number[];
  readonly idle: 0 | 1;
  readonly packer: RowPacker;
  private readonly clockCode: string;
  /** For each code, the columns that show it. */
  private readonly places = new Map<string, { first: number; width: number }[]>();
  /** The driven and then the expected values, as they stood before the present time. */
  private readonly row: Uint8Array;
  /** Pairs of a place in `row` and its value at the present time. */
  private changes: number[] = [];
  private clockLevel: number = X;
  private sawEdge = false;

  constructor(variables: Variable[], clock: Variable, options: PatternOptions) {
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
    this.row = new Uint8Array(2 * first).fill(X);
    this.packer = new RowPacker(this.row.length, options);
  }

  /** Returns the signal's width if the value does not suit it. */
  change(code: string, value: string, letters: Alphabet): number | undefined {
    if (code === this.clockCode) {
      const [driven, expected] = letters.get(value) ?? [];
      if (driven === undefined || expected === undefined) return 1;
      const level = driven === X ? expected : driven;
      this.sawEdge ||= this.clockLevel === this.idle && level === 1 - this.idle;
      this.clockLevel = level;
    }
    for (const { first, width } of this.places.get(code) ?? []) {
      const short = width - value.length;
      // A short value is filled on the left with 0, or with its first bit if that is unknown.
      const fill = value[0] === '1' ? '0' : value[0];
      for (let bit = 0; bit < width; bit++) {
        const pair = letters.get(bit < short ? fill : value[bit - short]);
        if (!pair || short < 0) return width;
        this.changes.push(first + bit, pair[0], this.names.length + first + bit, pair[1]);
      }
    }
    return undefined;
  }

  /** Ends the present time. Changes that come with the edge are taken to follow it. */
  advance(): void {
    const { row, changes } = this;
    if (this.sawEdge) {
      for (const column of this.clockColumns) row[column] = 1 - this.idle;
      this.packer.add(row);
    }
    for (let at = 0; at < changes.length; at += 2) row[changes[at]] = changes[at + 1];
    this.changes = [];
    this.sawEdge = false;
  }
}
