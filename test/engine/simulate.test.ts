import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { goodResponses } from '../../src/engine/responses.ts';
import { simulate } from '../../src/engine/simulate.ts';
import { joinTables } from '../../src/engine/table/writer.ts';
import { pinFaults } from '../../src/faults/fault-set.ts';
import { compileModel } from '../../src/model/compile.ts';
import { matrixFromText, patternText } from '../../src/patterns/bit-matrix.ts';
import { storedSource } from '../../src/patterns/source.ts';
import { Reference } from '../reference/simulator.ts';
import { netlistOf, randomCircuit, randomRows } from '../support/circuits.ts';
import { namesOf, onesIn, stimulusOf, tableText } from '../support/tables.ts';

const folder = mkdtempSync(join(tmpdir(), 'faultline-'));
afterAll(() => rmSync(folder, { recursive: true }));

const BORDERS = [1, 31, 32, 33, 63, 65, 127, 129, 511, 512, 513, 1025, 2047, 2049, 4100];
const cases = fc.record({
  seed: fc.nat(),
  count: fc.constantFrom(...BORDERS),
  gates: fc.constantFrom(5, 40, 90),
  flipFlops: fc.constantFrom(0, 3),
  cells: fc.boolean(),
});

function setUp({ seed, count, unknown = 0, faultModel = 'stuck-at', ...shape }) {
  const netlist = randomCircuit(seed, { inputs: 10, ...shape });
  const model = compileModel(netlist);
  const faults = pinFaults(netlist, faultModel);
  const rows = randomRows(seed, model.sources.length, count, unknown);
  const expectedTable = (options) => new Reference(netlist).table(rows, namesOf(netlist, faults), options);
  return { netlist, model, faults, rows, expectedTable };
}

function expectEveryDetail(model, stimulus, faults, expected) {
  const firsts = expected.map((row) => row.indexOf('1'));
  const kept = simulate(model, stimulus, faults, { table: {} });
  expect(tableText(kept)).toEqual(expected);
  expect([...kept.firstPattern]).toEqual(firsts);
  expect([...kept.detections]).toEqual(expected.map(onesIn));
  expect([...simulate(model, stimulus, faults, { dropAfter: 1 }).firstPattern]).toEqual(firsts);
  const capped = simulate(model, stimulus, faults, { dropAfter: 5 });
  expect([...capped.firstPattern]).toEqual(firsts);
  expect([...capped.detections]).toEqual(expected.map((row) => Math.min(5, onesIn(row))));
}

const check = (numRuns, test) =>
  fc.assert(fc.property(cases, test), { seed: 1, numRuns, endOnFailure: true });

describe.each(['stuck-at', 'transition'])('%s faults equal the reference', (faultModel) => {
  it.each([
    ['without X', {}],
    ['with X in the patterns', { unknown: 0.1 }],
    ['with X in a few blocks only', { unknown: 0.0001 }],
    ['with X from the circuit', { unknowns: true }],
  ])('%s', (_, variant) => {
    check(12, (shape) => {
      const { model, faults, rows, expectedTable } = setUp({ ...shape, ...variant, faultModel });
      expectEveryDetail(model, stimulusOf(rows), faults, expectedTable());
    });
  });

  it('with a launch frame and strobes', () => {
    check(12, (shape) => {
      const unknown = shape.seed % 2 ? 0.05 : 0;
      const { model, faults, rows, expectedTable } = setUp({ ...shape, flipFlops: 4, faultModel, unknown });
      const launch = randomRows(shape.seed + 1, model.inputCount, rows.length, unknown);
      const strobes = randomRows(shape.seed + 2, model.sinks.length, rows.length);
      const stimulus = stimulusOf(rows, {
        launch: storedSource(matrixFromText(launch)),
        strobes: matrixFromText(strobes),
        ignored: [0],
      });
      expectEveryDetail(
        model,
        stimulus,
        faults,
        expectedTable({ launch, strobes: strobes.map((row) => `0${row.slice(1)}`) }),
      );
    });
  });

  it('when the patterns are run in ranges and the table files joined', () => {
    const { model, faults, rows, expectedTable } = setUp({ seed: 5, count: 1700, faultModel });
    const ranges = [
      { first: 1024, count: 676 },
      { first: 0, count: 1024 },
    ];
    const tables = ranges.map(
      (range) =>
        simulate(model, stimulusOf(rows), faults, { range, table: { path: join(folder, `${range.first}`) } })
          .table,
    );
    expect(tableText({ table: joinTables(tables, join(folder, 'whole')) })).toEqual(expectedTable());
  });
});

it('leaves out skipped faults, and is exact for the rest', () => {
  check(10, (shape) => {
    const { model, faults, rows, expectedTable } = setUp(shape);
    const skip = Uint8Array.from(faults.codes, (code) => Number(code % 11 > 0));
    const expected = expectedTable().map((row, fault) => (skip[fault] ? -1 : row.indexOf('1')));
    for (const dropAfter of [0, 1]) {
      expect([...simulate(model, stimulusOf(rows), faults, { skip, dropAfter }).firstPattern]).toEqual(
        expected,
      );
    }
  });
});

it('gives the good responses, and lists the earliest expected values that differ from them', () => {
  const { netlist, model, faults, rows } = setUp({ seed: 3, count: 3000, unknown: 0.02, flipFlops: 2 });
  const responses = new Reference(netlist).responses(rows);
  const simulated = goodResponses({ model }, stimulusOf(rows));
  expect(rows.map((_, pattern) => patternText(simulated, pattern))).toEqual(responses);

  const claimed = responses.map((row, pattern) => (pattern % 100 === 99 ? '1'.repeat(row.length) : row));
  const wrong = claimed.flatMap((row, pattern) =>
    [...row].flatMap((expected, point) => {
      const actual = responses[pattern][point];
      return expected === actual ? [] : [{ pattern, point, expected, actual }];
    }),
  );
  expect(simulate(model, stimulusOf(rows, { expected: matrixFromText(claimed) }), faults).mismatches).toEqual(
    {
      compared: claimed.join('').replaceAll('X', '').length,
      total: wrong.length,
      first: wrong.slice(0, 20),
    },
  );
});

it('finds a stuck clock, at either level, only where a pulse would have changed the state', () => {
  const netlist = netlistOf(
    'module m(input clk, d, output q); DFFR_X1 f(.D(d), .CK(clk), .RN(1), .Q(q)); endmodule',
  );
  const faults = pinFaults(netlist);
  const names = namesOf(netlist, faults);
  const rows = ['110', '010', '111'];
  const table = tableText(simulate(compileModel(netlist), stimulusOf(rows), faults, { table: {} }));
  expect(table.filter((_, fault) => names[fault].site === 'f/CK')).toEqual(['100', '100']);
  expect(table).toEqual(new Reference(netlist).table(rows, names));
});
