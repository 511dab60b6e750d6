import { describe, expect, it } from 'vitest';
import { diagnose } from '../../../src/analysis/diagnosis/diagnose.ts';
import { diagnosticTree } from '../../../src/analysis/diagnosis/tree.ts';
import { withDictionary } from '../../../src/analysis/dictionary/dictionary.ts';
import { writeResponses } from '../../../src/analysis/dictionary/store.ts';
import { matrixFromText } from '../../../src/patterns/bit-matrix.ts';
import { stuck } from '../../reference/simulator.ts';
import { benchOf, randomCircuit, randomRows, sixNands } from '../../support/circuits.ts';
import { namesOf, tableText } from '../../support/tables.ts';
import { jobOfTable, scratchPaths, tabledJob, testerOf } from '../dictionary/support.ts';

const newPath = scratchPaths();
const diagnosed = (job, log, options?) =>
  withDictionary(job, undefined, (dictionary) => diagnose(dictionary, log, options));
const treeOf = (job) => withDictionary(job, undefined, diagnosticTree);
const exactIn = ({ candidates }) => candidates.filter(({ exact }) => exact).map(({ index }) => index);
const logOf = (row) => ({ failures: [...row].flatMap((bit, pattern) => (bit === '1' ? { pattern } : [])) });
const faultOf = ({ site, type }) => stuck(site, Number(type[2]));

describe('the printed examples', () => {
  const seven = jobOfTable(sixNands(), '011000 101100 100011 011000 000110 001011 000001'.split(' '));

  it("Kostin's five faults, whose good response is 0100", () => {
    const job = jobOfTable(sixNands(), ['1001', '1110', '0101', '1111', '0010']);
    expect(exactIn(diagnosed(job, logOf('1111')))).toEqual([3]);
    expect(exactIn(diagnosed(job, { ...logOf('1'), lastPattern: 0 }))).toEqual([0, 1, 3]);
  });

  it("Mazurova's seven and eight faults", () => {
    expect(exactIn(diagnosed(seven, logOf('000110')))).toEqual([4]);
    expect(exactIn(diagnosed(seven, logOf('011000')))).toEqual([0, 3]);
    expect(exactIn(diagnosed(seven, logOf('100110')))).toEqual([]);
    const eight = jobOfTable(sixNands(), '1000 0100 1111 0100 0010 1000 0011 0001'.split(' '));
    expect(exactIn(diagnosed(eight, logOf('0001')))).toEqual([7]);
    expect(exactIn(diagnosed(eight, logOf('0011')))).toEqual([6]);
  });

  it('after T1 fails, T2 cannot split F2 from F3, and T3 is next', () => {
    const diagnosis = diagnosed(seven, { ...logOf('1'), passes: [] });
    expect(exactIn(diagnosis)).toEqual([1, 2]);
    expect(diagnosis.nextPattern).toEqual({ pattern: 2, by: 'pass-fail', split: [1, 1] });
  });
});

describe.each([
  [1, 40, {}],
  [2, 1100, { flipFlops: 3, cells: true }],
  [4, 70, { unknowns: true }],
])('on random circuit %i', (seed, count, shape) => {
  const netlist = randomCircuit(seed, { gates: 30, ...shape });
  const rows = randomRows(seed, 7 + (shape.flipFlops ?? 0), count, shape.unknowns ? 0.05 : 0);
  const job = tabledJob(netlist, rows);
  const stored = { ...job, responses: writeResponses(job, newPath()) };
  const tester = testerOf(netlist, rows);
  const names = namesOf(netlist, job.faults);
  const logs = names.map((name) => tester(faultOf(name)));
  const failing = names.filter(({ index }) => logs[index].length > 0);
  const sample = failing.filter((_, at) => at % Math.ceil(failing.length / 6) === 0);
  const bare = (failures) => failures.map(({ pattern }) => ({ pattern }));
  const pairs = (failures) =>
    failures.flatMap(({ pattern, outputs = [''] }) => outputs.map((output) => `${pattern} ${output}`));
  const alike = (fault, view) => {
    const key = JSON.stringify(view(logs[fault]));
    return [...logs.keys()].filter((other) => JSON.stringify(view(logs[other])) === key);
  };

  it('the exact matches are the faults with the same log: whole, without outputs, or cut off', () => {
    expect(sample.length).toBeGreaterThan(3);
    for (const { index } of sample) {
      const failures = logs[index];
      const lastPattern = failures[0].pattern;
      const upTo = (log) => log.filter(({ pattern }) => pattern <= lastPattern);
      expect(exactIn(diagnosed(job, { failures }))).toEqual(alike(index, (log) => log));
      expect(exactIn(diagnosed(job, { failures: bare(failures) }))).toEqual(alike(index, bare));
      expect(exactIn(diagnosed(stored, { failures: upTo(failures), lastPattern }))).toEqual(
        alike(index, upTo),
      );
      const [output] = failures[0].outputs;
      const firstOnly = (log) => upTo(log).map(({ pattern, outputs }) => [pattern, outputs.includes(output)]);
      const truncated = { failures: [{ pattern: lastPattern, outputs: [output] }], truncated: true };
      expect(exactIn(diagnosed(job, truncated))).toEqual(alike(index, firstOnly));
    }
  });

  it.each([
    ['by output', (log) => log],
    ['by pattern', bare],
  ])('a double fault is ranked and covered %s', (_, view) => {
    const predicted = logs.map((log) => pairs(view(log)));
    for (const at of [0, 1]) {
      const failures = view(tester({ ...faultOf(sample[at]), ...faultOf(sample.at(-1 - at)) }));
      const seen = new Set(pairs(failures));
      const explained = predicted.map((all) => all.filter((pair) => seen.has(pair)).length);
      const scores = explained.map(
        (hits, fault) => hits && hits / Math.sqrt(seen.size * predicted[fault].length),
      );
      const diagnosis = diagnosed(job, { failures }, { nearMatches: true, limit: 6 });
      const { candidates, cover } = diagnosis;
      expect(diagnosed(stored, { failures }, { nearMatches: true, limit: 6 })).toEqual(diagnosis);
      for (const { index, ...candidate } of candidates) {
        const hits = explained[index];
        expect(candidate).toMatchObject({
          explained: hits,
          missed: seen.size - hits,
          mispredicted: predicted[index].length - hits,
        });
      }
      expect(candidates.map(({ score }) => score)).toEqual(
        scores.toSorted((a, b) => b - a).slice(0, candidates.length),
      );
      for (let rank = 1; rank <= candidates.at(-1).rank; rank++) {
        const members = candidates.filter((candidate) => candidate.rank === rank).map(({ index }) => index);
        expect(members).toEqual(alike(members[0], view));
      }
      expect(cover === undefined).toBe(candidates[0].exact);
      if (!cover) continue;
      const covered = new Set(
        cover.faults.flatMap(({ index }) => predicted[index].filter((pair) => seen.has(pair))),
      );
      expect(cover.faults.reduce((sum, { explained }) => sum + explained, 0)).toBe(covered.size);
      expect(cover.unexplained).toBe(seen.size - covered.size);
    }
  });

  it('the tree leads every fault to its class, by the most even splits', () => {
    const table = tableText(job.outcome);
    const { nodes, meanDepth } = treeOf(job);
    const detected = [...table.keys()].filter((fault) => table[fault].includes('1'));
    const leaves = detected.map((fault) => {
      let node = nodes[0];
      while (!node.faults) node = nodes[table[fault][node.pattern] === '1' ? node.fail : node.pass];
      expect([...node.faults]).toEqual(detected.filter((other) => table[other] === table[fault]));
      return node;
    });
    expect(meanDepth).toBeCloseTo(leaves.reduce((sum, { depth }) => sum + depth, 0) / leaves.length);
    expect(nodes.filter(({ faults }) => faults?.length === 0)).toHaveLength(1);

    const failed = detected.filter((fault) => table[fault][nodes[0].pattern] === '1');
    const unevenness = rows.map((_, p) =>
      Math.abs(failed.length - 2 * failed.filter((fault) => table[fault][p] === '1').length),
    );
    expect(nodes[nodes[0].fail].pattern).toBe(unevenness.indexOf(Math.min(...unevenness)));
  });
});

describe('two separate gates', () => {
  const netlist = benchOf('a b c d', 'y z', 'y=AND(a,b); z=OR(c,d)');
  const rows = ['1100', '0110', '1001', '1111', '0000'];
  const job = tabledJob(netlist, rows);
  const named = (faults) => faults.map(({ site, type }) => `${site} ${type}`);

  it('with a fault each are covered by those two', () => {
    const { cover } = diagnosed(job, {
      failures: testerOf(netlist, rows)({ ...stuck('y/O', 1), ...stuck('z/O', 1) }),
    });
    expect([named(cover.faults), cover.unexplained]).toEqual([['y/O sa1', 'c/PI sa1'], 0]);
  });

  it('take a log that names the outputs of only some patterns', () => {
    const { candidates } = diagnosed(job, { failures: [{ pattern: 0 }, { pattern: 3, outputs: ['y'] }] });
    expect(named(candidates)).toEqual(
      ['a/PI', 'b/PI', 'y/I1', 'y/I2', 'y/O', 'y/PO'].map((site) => `${site} sa0`),
    );
  });

  it('leave out failures that the patterns mask, and say so', () => {
    const masked = tabledJob(netlist, rows, {
      more: { strobes: matrixFromText(['10', '11', '11', '11', '11']) },
    });
    expect(diagnosed(masked, { failures: [{ pattern: 0, outputs: ['z'] }] })).toMatchObject({
      candidates: [],
      warnings: [expect.stringMatching(/Left out 1 failure/), expect.stringMatching(/no failure/)],
    });
  });

  it.each([
    [{ failures: [{ pattern: 5, line: 2 }] }, { code: 'unknown-pattern', line: 2 }],
    [{ failures: [], lastPattern: 5 }, { code: 'unknown-pattern' }],
    [{ failures: [{ pattern: 0, outputs: ['a'] }] }, { code: 'unknown-output' }],
    [{ failures: [{ pattern: 0, cells: [{ chain: 'c', position: 0 }] }] }, { code: 'unknown-chain' }],
    [{ failures: [{ pattern: 2 }], lastPattern: 1 }, { code: 'bad-fail-log' }],
    [{ failures: [{ pattern: 2 }], passes: [2] }, { code: 'bad-fail-log' }],
  ])('refuse %j', (log, error) => expect(() => diagnosed(job, log)).toThrow(expect.objectContaining(error)));
});

it('offers a next pattern whose outputs split suspects that pass and fail alike', () => {
  const netlist = benchOf('a b', 'y z', 'y=BUF(a); z=AND(a,b)');
  const { candidates, nextPattern } = diagnosed(tabledJob(netlist, [...Array(40).fill('10'), '11']), {
    failures: [{ pattern: 0, outputs: ['y'] }],
    lastPattern: 0,
  });
  expect(candidates.map(({ site }) => site)).toEqual(['a/PI', 'y/I1', 'y/O', 'y/PO']);
  expect(nextPattern).toEqual({ pattern: 40, by: 'outputs', split: [3, 1] });
});

it('counts chain positions from scan-out, in a chain given by its name or its port', () => {
  const netlist = benchOf('a b', 'so', 'so=BUF(q); p=DFF(a); q=DFF(b)');
  const chains = [{ name: 'chain1', input: 0, output: 0, flipFlops: [0, 1] }];
  const job = tabledJob(netlist, ['1100'], { more: { chains } });
  const sitesFor = (chain, position) =>
    diagnosed(job, { failures: [{ pattern: 0, cells: [{ chain, position }] }] }).candidates.map(
      ({ site }) => site,
    );
  expect(sitesFor('chain1', 0)).toEqual(['b/PI', 'q/D']);
  expect(sitesFor('so', 1)).toEqual(['a/PI', 'p/D']);
  expect(() => sitesFor('so', 2)).toThrow(/has 2 cells/);
});
