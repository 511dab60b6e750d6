import type { Netlist } from '../../netlist/netlist.ts';
import { type BitMatrix, sliceColumns } from '../../patterns/bit-matrix.ts';
import { Pinout } from '../../patterns/pinout.ts';
import { materialise } from '../../patterns/source.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';

/** One pattern as text of 0, 1 and X. `launch` is empty without a launch frame. */
export interface PatternText {
  launch: string;
  values: string;
  /** X where the good circuit gives X or the tester does not look. */
  expected: string;
}

/** What a writer works from. */
export interface Listing {
  pinout: Pinout;
  stimulus: Stimulus;
  patterns(): Iterable<PatternText>;
}

/** A format that patterns can be written in. */
export interface PatternWriter {
  /** As `?format=` spells it. */
  name: string;
  extension: string;
  mediaType: string;
  /** The file, line by line, without line ends. Whatever it refuses, it refuses before the first line. */
  write(listing: Listing): Iterable<string>;
}

const STRETCH = 1024;
const [ZERO, ONE, UNKNOWN] = Buffer.from('01X');

export function listingOf(netlist: Netlist, stimulus: Stimulus, responses: BitMatrix): Listing {
  const { source, launch, strobes, ignored = [] } = stimulus;
  const scan = new Pinout(netlist, false);
  const pinout = source.columns === scan.columns.length ? scan : new Pinout(netlist, true);
  const observed = sliceColumns(responses, 0, pinout.points.length);
  function* patterns(): Iterable<PatternText> {
    for (let first = 0; first < source.count; first += STRETCH) {
      const values = materialise(source, first, STRETCH);
      const launches = launch && materialise(launch, first, STRETCH);
      for (let pattern = 0; pattern < values.count; pattern++) {
        const expected = letters(observed, first + pattern, strobes);
        for (const point of ignored) expected[point] = UNKNOWN;
        yield {
          launch: launches ? letters(launches, pattern).toString('latin1') : '',
          values: letters(values, pattern).toString('latin1'),
          expected: expected.toString('latin1'),
        };
      }
    }
  }
  return { pinout, stimulus, patterns };
}

function letters(
  { columns, stride, ones, unknown }: BitMatrix,
  pattern: number,
  strobes?: BitMatrix,
): Buffer {
  const text = Buffer.allocUnsafe(columns);
  const [word, bit] = [pattern >>> 5, 1 << pattern];
  for (let column = 0; column < columns; column++) {
    const masked = strobes && !(strobes.ones[column * strobes.stride + word] & bit);
    const at = column * stride + word;
    text[column] = masked || (unknown && unknown[at] & bit) ? UNKNOWN : ones[at] & bit ? ONE : ZERO;
  }
  return text;
}

/** The words in lines of about `width` characters. */
export function* wrap(words: Iterable<string>, indent: string, width = 100): Iterable<string> {
  let line = '';
  for (const word of words) {
    if (line && line.length + word.length >= width) {
      yield indent + line;
      line = '';
    }
    line += line ? ` ${word}` : word;
  }
  if (line) yield indent + line;
}
