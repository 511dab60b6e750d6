import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { mergeOutcomes } from '../../../src/analysis/grading/simulate.ts';
import { layOut } from '../../../src/engine/sequential/desk.ts';
import { courseOf, sequenceFailures } from '../../../src/engine/sequential/failures.ts';
import { sequenceResponses } from '../../../src/engine/sequential/good.ts';
import { recordsOf } from '../../../src/engine/sequential/records.ts';
import { simulateSequence } from '../../../src/engine/sequential/simulate.ts';
import { Crew } from '../../../src/engine/threads/crew.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { matrixFromText, patternText } from '../../../src/patterns/bit-matrix.ts';
import { SequentialReference } from '../../reference/sequential.ts';
import { randomCircuit, randomRows } from '../../support/circuits.ts';
import { clockedCircuit } from '../../support/clocked.ts';
import { namesOf, onesIn, stimulusOf, tableText } from '../../support/tables.ts';

const RUNS = Number(process.env.FAULTLINE_FUZZ_RUNS ?? 5);
const folder = mkdtempSync(join(tmpdir(), 'faultline-'));
afterAll(() => rmSync(folder, { recursive: true }));

function setUp(netlist, seed, count, unknown = 0, faultModel = 'stuck-at') {
  const rows = randomRows(seed, netlist.inputs.length, count, unknown);
  return {
    netlist,
    design: compileDesign(netlist),
    faults: pinFaults(netlist, faultModel),
    rows,
    stimulus: stimulusOf(rows),
  };
}

/** Compares every `step`th fault with the reference, at every detail. */
function expectReference({ netlist, design, faults, rows, stimulus }, options, { strobes, step = 1 } = {}) {
  const some = (list) => [...list].filter((_, fault) => fault % step === 0);
  const reference = new SequentialReference(netlist, options);
  const expected = reference.grade(rows, some(namesOf(netlist, faults)), strobes);
  const inSet = (name) => expected.filter(({ set }) => set === name).length;
  for (const dropAfter of [0, 1, 3]) {
    const table = dropAfter === 0 ? {} : undefined;
    const outcome = simulateSequence(design, stimulus, faults, { ...options, dropAfter, table });
    if (table) expect(some(tableText(outcome))).toEqual(expected.map(({ row }) => row));
    expect(some(outcome.firstPattern)).toEqual(expected.map(({ row }) => row.indexOf('1')));
    expect(some(outcome.possible)).toEqual(expected.map(({ possible }) => Number(possible)));
    if (dropAfter !== 1)
      expect(some(outcome.detections)).toEqual(
        expected.map(({ row }) => Math.min(onesIn(row), dropAfter || 1e9)),
      );
    if (step === 1) expect(outcome.work).toMatchObject({ direct: inSet('A'), throughState: inSet('B') });
  }
  const failures = Array.from(faults.codes, () => []);
  const listed = Int32Array.from(some(faults.codes.keys()));
  sequenceFailures(courseOf(design, stimulus, faults, options), listed, (fault, ...failure) =>
    failures[fault].push(failure),
  );
  const flat = (list) =>
    list
      .map(([pattern, point]) => 1000 * pattern + point)
      .sort((a, b) => a - b)
      .join();
  expect(some(failures).map(flat)).toEqual(expected.map(({ failures }) => flat(failures)));
  const responses = sequenceResponses(design, stimulus, options);
  expect(rows.map((_, pattern) => patternText(responses, pattern))).toEqual(reference.responses(rows));
}

const cases = fc.record({
  seed: fc.nat(),
  count: fc.constantFrom(1, 2, 15, 17, 33, 70),
  segmentLength: fc.constantFrom(undefined, undefined, 1, 7, 16),
});
const check = (test) => fc.assert(fc.property(cases, test), { seed: 1, numRuns: RUNS, endOnFailure: true });

describe('equals the reference', () => {
  describe.each([
    ['stuck-at', 'without X', '0', 0],
    ['stuck-at', 'from an unknown state', 'X', 0],
    ['stuck-at', 'with X in the patterns', '0', 0.1],
    ['transition', 'without X', '0', 0],
    ['transition', 'with X', 'X', 0.03],
  ])('%s faults %s', (faultModel, _, initialState, unknown) => {
    it('on plain flip-flops', () => {
      check(({ seed, count, segmentLength }) => {
        const netlist = randomCircuit(seed, { gates: 25, flipFlops: seed % 7 });
        expectReference(setUp(netlist, seed, count, unknown, faultModel), { initialState, segmentLength });
      });
    });

    it('with clock gates, enables, sets and resets', () => {
      check(({ seed, count, segmentLength }) => {
        const netlist = clockedCircuit(seed, { gates: 12, flipFlops: 4 });
        expectReference(setUp(netlist, seed, count, unknown, faultModel), { initialState, segmentLength });
      });
    });

    it('across the borders of windows', () => {
      const netlist = randomCircuit(8, { gates: 10, flipFlops: 4, inputs: 3 });
      expectReference(setUp(netlist, 8, 530, unknown, faultModel), { initialState });
    });

    it('over several windows and groups', () => {
      const netlist = randomCircuit(11, { gates: 400, flipFlops: 60, inputs: 12 });
      expectReference(
        setUp(netlist, 11, 600, unknown, faultModel),
        { initialState, segmentLength: 550 },
        { step: 251 },
      );
    });
  });

  it('with X from undriven nets and three-state nets', () => {
    check(({ seed, count }) => {
      const netlist = randomCircuit(seed, { gates: 25, flipFlops: 4, unknowns: true });
      expectReference(setUp(netlist, seed, count), { initialState: '0' });
    });
  });

  it('with strobes and ignored outputs', () => {
    check(({ seed, count }) => {
      const subject = setUp(randomCircuit(seed, { gates: 25, flipFlops: 4 }), seed, count, 0.02);
      const strobes = randomRows(seed + 1, subject.netlist.outputs.length, count);
      Object.assign(subject.stimulus, { strobes: matrixFromText(strobes), ignored: [0] });
      expectReference(subject, { initialState: '0' }, { strobes: strobes.map((row) => `0${row.slice(1)}`) });
    });
  });
});

describe('a run in parts', () => {
  const { design, faults, stimulus } = setUp(randomCircuit(5, { gates: 300, flipFlops: 30 }), 5, 1100, 0.01);
  const options = { segmentLength: 400, table: {} };
  const whole = simulateSequence(design, stimulus, faults, options);
  const table = tableText(whole);

  it('gives the same table from ranges, on segment borders or not', () => {
    const ranges = [
      { first: 800, count: 300 },
      { first: 0, count: 544 },
      { first: 544, count: 256 },
    ];
    const parts = ranges.map((range, k) =>
      simulateSequence(design, stimulus, faults, {
        ...options,
        range,
        table: { path: join(folder, `part${k}`) },
      }),
    );
    const merged = mergeOutcomes(parts, { detail: 'table', tablePath: join(folder, 'joined') });
    expect(tableText(merged)).toEqual(table);
    expect(merged.firstPattern).toEqual(whole.firstPattern);
    expect(merged.detections).toEqual(whole.detections);
  });

  it('leaves out skipped faults', () => {
    const skip = Uint8Array.from(faults.codes, (code) => Number(code % 3 > 0));
    const { firstPattern } = simulateSequence(design, stimulus, faults, { ...options, skip });
    expect(firstPattern).toEqual(whole.firstPattern.map((first, fault) => (skip[fault] ? -1 : first)));
  });

  it('takes several batches where memory is short, and says when it is too short', () => {
    const least = layOut(recordsOf(design.model), 512).bytes;
    const tight = simulateSequence(design, stimulus, faults, { ...options, memoryBytes: least + 20_000 });
    expect(tableText(tight)).toEqual(table);
    expect(tight.work.evaluations).not.toBe(whole.work.evaluations);
    expect(() => simulateSequence(design, stimulus, faults, { memoryBytes: least })).toThrow(
      /grow with its length/,
    );
  });

  it('reports progress, and stops when it is cancelled', () => {
    const stop = new Int32Array(1);
    const reports = [];
    const send = ({ progress }) => {
      reports.push(progress);
      stop[0] = 1;
    };
    expect(() =>
      simulateSequence(design, stimulus, faults, {}, new Crew({ threads: 1, stop, send })),
    ).toThrow(/stopped/);
    expect(reports[0]).toBeGreaterThan(0);
    expect(reports[0]).toBeLessThan(1);
  });
});

it('compares the good outputs with the expected ones where the tester looks', () => {
  const { netlist, design, faults, rows } = setUp(randomCircuit(3, { flipFlops: 5 }), 3, 600);
  const good = new SequentialReference(netlist, { initialState: '0' }).responses(rows);
  const wrong = (row) => `${1 - row[0]}${row.slice(1)}`;
  const expected = good.map((row, pattern) => ([7, 9, 520].includes(pattern) ? wrong(row) : row));
  const strobes = good.map((row, pattern) => (pattern === 9 ? '0' : '1').repeat(row.length));
  const stimulus = stimulusOf(rows, { expected: matrixFromText(expected), strobes: matrixFromText(strobes) });
  expect(simulateSequence(design, stimulus, faults, { initialState: '0', dropAfter: 1 }).mismatches).toEqual({
    compared: 599 * netlist.outputs.length,
    total: 2,
    first: [7, 520].map((pattern) => ({
      pattern,
      point: 0,
      expected: expected[pattern][0],
      actual: good[pattern][0],
    })),
  });
});
