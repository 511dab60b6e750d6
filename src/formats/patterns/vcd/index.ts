/** Value change dumps, plain and extended (IEEE 1364): a pattern for each clock edge, sampled just before it. */
import { inputError } from '../../../common/errors.ts';
import { plural, quote } from '../../../common/wording.ts';
import { sliceColumns } from '../../../patterns/bit-matrix.ts';
import { Budget } from '../budget.ts';
import type { PatternFormat } from '../options.ts';
import { chooseClock, chooseScope } from './choose.ts';
import { readHeader, Words } from './header.ts';
import { PLAIN, PORT, Sampler } from './sampler.ts';

export const vcd: PatternFormat = {
  name: 'vcd',
  recognises: ({ text }) => /^\s*\$(?:date|version|timescale|comment|scope|var)\s/.test(text),
  read({ text }, options) {
    const words = new Words(text);
    const { scopes, codes } = readHeader(words);
    const scope = chooseScope(scopes, options.scope, options.clock);
    const clock = chooseClock(scopes, scope, options.clock);
    const sampler = new Sampler(scope.variables, clock, options, new Budget(text.length));
    readChanges(words, codes, sampler);

    const { names, packer, idle } = sampler;
    const edge = options.edge ?? 'rising';
    if (packer.count === 0)
      throw inputError(
        'no-patterns',
        `Clock ${quote(clock.name)} has no ${edge} edge in the dump. Choose another.`,
      );
    const bits = packer.finish();
    const part = (index: number) => sliceColumns(bits, index * names.length, names.length);
    const choice = `Sampled scope ${quote(scope.path)} before each ${edge} edge of ${quote(clock.name)}. Set "scope" and "clock" to choose others.`;
    return {
      count: bits.count,
      layout: 'waveform',
      values: { names, bits: part(0) },
      expected: { names, bits: part(1) },
      changedTo: [part(2), part(3)],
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
