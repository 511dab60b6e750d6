import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { passFailClasses, Refinement, resolutionOf } from '../../../src/analysis/dictionary/classes.ts';
import { withDictionary } from '../../../src/analysis/dictionary/dictionary.ts';
import { failingPoints, responseClasses } from '../../../src/analysis/dictionary/failures.ts';
import { StoredRecords } from '../../../src/analysis/dictionary/file.ts';
import { forEachWord } from '../../../src/analysis/dictionary/response.ts';
import { joinResponses, writeResponses } from '../../../src/analysis/dictionary/store.ts';
import { openTable } from '../../../src/engine/table/reader.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { FAULT_LISTS } from '../../../src/faults/lists.ts';
import { siteName, sitesByName, sitesOf } from '../../../src/faults/sites.ts';
import { and, input, not, or, xor } from '../../../src/netlist/logic.ts';
import { matrixFromText } from '../../../src/patterns/bit-matrix.ts';
import { randomStream } from '../../../src/patterns/random.ts';
import { storedSource } from '../../../src/patterns/source.ts';
import { SequentialReference } from '../../reference/sequential.ts';
import { differ, flipped, Reference, stuck, toSignals } from '../../reference/simulator.ts';
import { randomCircuit, randomRows, sixNands } from '../../support/circuits.ts';
import { namesOf } from '../../support/tables.ts';
import { C17_PATTERNS, failuresOf, scratchPaths, tabledJob } from './support.ts';

const newPath = scratchPaths();
const cases = fc.record({
  seed: fc.nat(),
  count: fc.constantFrom(1, 5, 33, 70, 513, 1100),
  gates: fc.constantFrom(6, 16),
  flipFlops: fc.constantFrom(0, 3),
  cells: fc.boolean(),
  unknowns: fc.boolean(),
});
const check = (numRuns, test) =>
  fc.assert(fc.property(cases, test), { seed: 7, numRuns, endOnFailure: true });

function setUp({ seed, count, ...shape }) {
  const netlist = randomCircuit(seed, shape);
  const rows = randomRows(seed, 7 + shape.flipFlops, count, shape.unknowns ? 0.05 : 0);
  return { netlist, rows, reference: new Reference(netlist), columns: toSignals(rows) };
}

/** For each key, its number in order of first appearance; -1 for the key of no failure. */
function classNumbers(keys) {
  const distinct = [...new Set(keys)].filter((key) => key !== '[]');
  return keys.map((key) => distinct.indexOf(key));
}

/** Checks responses and both kinds of class: simulated on demand, stored, and stored in shards. */
function expectResponses(job, masks) {
  const { count } = job.stimulus.source;
  const expected = masks.map((points) => failuresOf(points, count));
  const keys = expected.map((failures) => JSON.stringify(failures));
  const ranges = [
    { first: 512, count: count - 512 },
    { first: 0, count: Math.min(512, count) },
  ].filter(({ count }) => count > 0);
  const shards = ranges.map((range) => writeResponses(job, newPath(), { range }));
  for (const responses of [undefined, writeResponses(job, newPath()), joinResponses(shards, newPath())]) {
    withDictionary({ ...job, responses }, undefined, (dictionary) => {
      const found = failingPoints(
        dictionary,
        job.faults.codes.map((_, fault) => fault),
      );
      expect(found.map((failures) => JSON.stringify(failures))).toEqual(keys);
      expect([...responseClasses(dictionary).classOf]).toEqual(classNumbers(keys));
    });
  }
  const rows = expected.map((failures) => JSON.stringify(failures.map(({ pattern }) => pattern)));
  expect([...passFailClasses(openTable(job.outcome.table)).classOf]).toEqual(classNumbers(rows));
}

describe('responses and classes equal the reference', () => {
  it('for stuck-at faults, with and without X', () => {
    check(10, (shape) => {
      const { netlist, rows, reference, columns } = setUp(shape);
      const job = tabledJob(netlist, rows);
      const masks = namesOf(netlist, job.faults).map(({ site, type }) =>
        reference.failures(columns, stuck(site, Number(type[2]))),
      );
      expectResponses(job, masks);
    });
  });

  it('for transitions, with a launch frame, strobes and an ignored output', () => {
    check(6, (shape) => {
      const { netlist, rows, reference, columns } = setUp({ ...shape, flipFlops: 3 });
      const launch = randomRows(shape.seed + 1, 7, rows.length);
      const strobes = randomRows(shape.seed + 2, netlist.outputs.length + 3, rows.length);
      const more = {
        launch: storedSource(matrixFromText(launch)),
        strobes: matrixFromText(strobes),
        ignored: [1],
      };
      const job = tabledJob(netlist, rows, { faults: pinFaults(netlist, 'transition'), more });
      const before = reference.frame([...toSignals(launch), ...columns.slice(7)]);
      const captured = [...columns.slice(0, 7), ...before.next];
      const looked = toSignals(strobes).map(({ one }, point) => (point === 1 ? 0n : one));
      const masks = namesOf(netlist, job.faults).map(({ site, type }) => {
        const { zero = 0n, one = 0n } = before.sites.get(site) ?? {};
        const fault = type === 'str' ? stuck(site, 0, zero) : stuck(site, 1, one);
        return reference.failures(captured, fault).map((mask, point) => mask & looked[point]);
      });
      expectResponses(job, masks);
    });
  });

  it.each([
    [1, 60, { initialState: 'X' }],
    [2, 1100, { initialState: '0', segmentLength: 50 }],
  ])('in sequential mode (circuit %i)', (seed, count, options) => {
    const netlist = randomCircuit(seed, { gates: 14, flipFlops: 3 });
    const rows = randomRows(seed, 7, count);
    const faults = FAULT_LISTS.collapsed(netlist, 'stuck-at');
    const job = tabledJob(netlist, rows, { faults, request: { mode: 'sequential', ...options } });
    const graded = new SequentialReference(netlist, options).grade(rows, namesOf(netlist, faults));
    expect(graded.filter(({ failures }) => failures.length > 0).length).toBeGreaterThan(5);
    const maskAt = (failures, point) =>
      failures.reduce(
        (mask, [cycle, output]) => (output === point ? mask | (1n << BigInt(cycle)) : mask),
        0n,
      );
    expectResponses(
      job,
      graded.map(({ failures }) => netlist.outputs.map((_, point) => maskAt(failures, point))),
    );
  });

  it('for conditional faults that act on two sites', () => {
    check(8, (shape) => {
      const { netlist, rows, reference, columns } = setUp(shape);
      const random = randomStream(shape.seed);
      const below = (count) => Math.floor(random() * count);
      const good = reference.frame(columns);
      const made = Array.from({ length: 40 }, () => {
        const [p, q] = [0, 1].map(() => below(sitesOf(netlist).count));
        const [a, b, c] = [0, 1, 2].map(() => netlist.inputs[below(7)].net);
        const [A, B, C] = [a, b, c].map((net) => good.nets[net]);
        const effects = [
          { site: p, when: and([input(a), xor([input(b), input(c)])]) },
          { site: q, when: not(or([input(a), and([input(b), input(c)])])) },
        ];
        const [first, second] = [
          flipped(siteName(netlist, p), A.one & differ(B, C)),
          flipped(siteName(netlist, q), A.zero & (B.zero | C.zero)),
        ].map((fault) => reference.failures(columns, fault, good));
        return {
          code: 2 * p,
          fault: { type: 'test', effects },
          masks: first.map((mask, point) => mask | second[point]),
        };
      });
      const faults = {
        model: 'defect',
        list: 'test',
        codes: Int32Array.from(made, ({ code }) => code),
        conditional: made.map(({ fault }) => fault),
      };
      expectResponses(
        tabledJob(netlist, rows, { faults }),
        made.map(({ masks }) => masks),
      );
    });
  });
});

it('finds the 19 classes of c17, with a mean resolution of 62/30', () => {
  const netlist = sixNands();
  const sites = sitesByName(netlist);
  const lines = '3/PI 10/I2 1/PI 6/PI 11/I1 16/I2 2/PI 7/PI 19/I1 22/I2 10/O 19/O 23/I1 23/O 22/O'.split(' ');
  const codes = Int32Array.from(lines.flatMap((line) => [2 * sites.get(line), 2 * sites.get(line) + 1]));
  const { outcome } = tabledJob(netlist, C17_PATTERNS, { faults: { ...pinFaults(netlist), codes } });
  expect(resolutionOf(passFailClasses(openTable(outcome.table)))).toEqual({
    faults: 30,
    classes: 19,
    mean: 62 / 30,
    worst: 3,
    histogram: [
      { size: 1, classes: 13 },
      { size: 2, classes: 1 },
      { size: 3, classes: 5 },
    ],
  });
});

it('keeps apart signatures whose hashes collide', () => {
  // Among 300,000 random signatures, about ten pairs share any 32-bit hash.
  const random = randomStream(1);
  const words = Uint32Array.from({ length: 600_000 }, (_, at) => (at % 2 ? at : random() * 2 ** 32));
  const refinement = new Refinement(300_000);
  refinement.split((fault) => words.subarray(2 * fault, 2 * fault + 2));
  expect(refinement.finish().count).toBe(300_000);
});

describe('the responses file', () => {
  const job = tabledJob(sixNands(), C17_PATTERNS);
  const classesIn = (responses) => withDictionary({ ...job, responses }, undefined, responseClasses);

  it('is still read as version 1 laid it out', () => {
    const [head, piece] = [
      [0x464c5201, 2, 2, 1, 0],
      [1024, 40, 0, 3, 0, ...Array(255).fill(3)],
    ];
    const path = newPath();
    writeFileSync(path, Uint32Array.of(...head, ...piece, 7, 0b10, 0b101));
    const stored = new StoredRecords(path);
    const [block] = stored.blocks({ first: 0, count: 2000 });
    const failures = [];
    forEachWord(block.record(stored.originOf[0]), (...failure) => failures.push(failure));
    expect([block.first, block.count, block.record(0), failures]).toEqual([
      1024,
      40,
      undefined,
      [[7, 1, 0b101]],
    ]);
    stored.close();
  });

  it('is refused if it is of another version or cut short', () => {
    const bytes = readFileSync(writeResponses(job, newPath()));
    const [newer, short] = [newPath(), newPath()];
    writeFileSync(newer, Buffer.concat([Buffer.of(2), bytes.subarray(1)]));
    writeFileSync(short, bytes.subarray(0, 40));
    expect(() => classesIn(newer)).toThrow(/newer release/);
    expect(() => classesIn(short)).toThrow(/cut short/);
  });

  it('is not written past the limit on results', () => {
    expect(() => writeResponses(job, newPath(), { maxBytes: 500 })).toThrow(/more than 500 bytes/);
  });
});
