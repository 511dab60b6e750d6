import { chainNotes } from './chain-note.ts';
import { type PatternText, type PatternWriter, wrap } from './listing.ts';

function rowOf({ launch, values, expected }: PatternText): string {
  return `${launch && `${launch}>`}${values} ${expected}`;
}

export const rowsWriter: PatternWriter = {
  name: 'rows',
  extension: 'txt',
  mediaType: 'text/plain',
  *write({ pinout, stimulus, patterns }) {
    yield '# Columns:';
    yield* wrap(pinout.columns, '#   ');
    yield '# Expected responses:';
    yield* wrap(pinout.points, '#   ');
    yield* chainNotes(pinout.netlist, stimulus, '#');
    for (const pattern of patterns()) yield rowOf(pattern);
  },
};

export const atalantaWriter: PatternWriter = {
  name: 'test',
  extension: 'test',
  mediaType: 'text/plain',
  *write({ pinout, stimulus, patterns }) {
    const { netlist, columns, points } = pinout;
    const outputs = points.map((name, point) => netlist.outputs[point]?.name ?? name);
    yield `* Name of circuit:  ${netlist.name.replace(/\s/g, ' ')}`;
    // Other tools look for the next colon, and a blank would split a name.
    if (![columns, outputs].some((names) => names.some((name) => /^\*|[\s:]/.test(name)))) {
      yield '* Primary inputs :';
      yield* wrap(columns, '  ');
      yield '* Primary outputs:';
      yield* wrap(outputs, '  ');
    }
    yield* chainNotes(netlist, stimulus, '*');
    yield '* Test patterns and fault free responses:';
    let number = 1;
    for (const pattern of patterns())
      yield `${String(number++).padStart(4)}: ${rowOf(pattern).toLowerCase()}`;
  },
};
