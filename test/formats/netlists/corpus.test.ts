import { statSync } from 'node:fs';
import { expect, it } from 'vitest';
import { columnNames, observationNames } from '../../../src/netlist/netlist.ts';
import { Reference } from '../../reference/simulator.ts';
import { randomRows } from '../../support/circuits.ts';
import { corpusNames, corpusNetlist, corpusPath, describeCorpus } from '../../support/corpus.ts';
import { refusal } from './samples.ts';

/** These files read a net that they never declare. */
const UNDRIVEN = /\/(s400\.bench|b01_C\.blif|b14_C\.blif)$/;

describeCorpus('the netlists of the corpus', () => {
  const small = (name) => statSync(corpusPath(name)).size < 150_000;

  it('are read, with every net driven', () => {
    for (const name of corpusNames(/^(?!broken).*\.(bench|isc|blif|aig|aag|edf)$/).filter(small)) {
      const floating = corpusNetlist(name).warnings.some((warning) => /Undriven|Open/.test(warning));
      expect(floating, name).toBe(UNDRIVEN.test(name));
    }
  });

  it('are refused with the cause when broken', () => {
    expect(refusal(() => corpusNetlist('broken/s208.1.html404.bench')).message).toMatch(/HTML page/);
    expect(refusal(() => corpusNetlist('broken/b18.nologic.blif')).message).toMatch(/before \.end/);
  });

  it.each([
    ['iscas85/c432.bench', 'isc/c432.isc'],
    ['iscas85/c2670.bench', 'isc/c2670.isc'],
    ['iscas85/c432.bench', 'bench-variants/c432_rrrohit.bench'],
    ['iscas85/c880.bench', 'blif/lgsynth91/C880.blif'],
    ['aiger/epfl/adder.aig', 'blif/epfl/adder.blif'],
    ['iscas89/s1423.bench', 'blif/iwls05/s1423.blif'],
    ['itc99/b12.bench', 'blif/itc99/b12.blif'],
    ['aiger/epfl/i2c.aig', 'blif/epfl/i2c.blif'],
  ])('%s responds as %s', (...names) => {
    const [one, other] = names.map((name) => corpusNetlist(name));
    const rows = randomRows(1, columnNames(one).length, 64);
    expect(new Reference(other).responses(rows)).toEqual(new Reference(one).responses(rows));
  });

  it.each(['b01', 'b03', 'b12'])(
    '%s.edf, clocked and out of reset, has the next states of its .bench',
    (name) => {
      const [plain, edif] = [`itc99/${name}.bench`, `edif/${name}.edf`].map((file) => corpusNetlist(file));
      const keys = (list) => list.map((own) => own.toUpperCase().replace(/[[\]]/g, '_'));
      const reordered = (rows, from, to, others = {}) =>
        rows.map((row) => to.map((key) => others[key] ?? row[from.indexOf(key)]).join(''));
      const nextStates = keys(observationNames(plain)).slice(plain.outputs.length);
      const captured = (netlist, rows) =>
        reordered(new Reference(netlist).responses(rows), keys(observationNames(netlist)), nextStates);

      const rows = randomRows(1, columnNames(plain).length, 64);
      const clocked = reordered(rows, columnNames(plain), keys(columnNames(edif)), {
        CLOCK: '1',
        RESET: '0',
      });
      expect(captured(edif, clocked)).toEqual(captured(plain, rows));
    },
  );
});
