import { describe, expect, it } from 'vitest';
import { grade } from '../../../src/analysis/grading/grade.ts';
import { collapsedFaults } from '../../../src/faults/collapse.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { ssbddFaults } from '../../../src/faults/ssbdd/faults.ts';
import { STATUS } from '../../../src/faults/status.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { X } from '../../../src/netlist/logic.ts';
import { matrixFromText } from '../../../src/patterns/bit-matrix.ts';
import { benchOf, randomCircuit, randomRows, sixNands } from '../../support/circuits.ts';
import { scanDesign } from '../../support/patterns.ts';
import { namesOf, stimulusOf } from '../../support/tables.ts';
import { allRows, CIRCUITS, generated, referenceTable, seeds } from './support.ts';

const COUNT = Number(process.env.FAULTLINE_SEEDS ?? 8);
const verdicts = (table) => table.map((row) => (row.includes('1') ? 'detected' : 'redundant'));

/** Two multipliers that add their rows in opposite orders, compared: the output is always 0, and hard to prove so. */
function twinMultipliers(bits) {
  const gates = [];
  const gate = (type, ...inputs) => `g${gates.push(`g${gates.length + 1}=${type}(${inputs})`)}`;
  const range = [...Array(bits).keys()];
  const product = (x, y) =>
    range.reduce(
      (sum, row) => {
        let carry = 'zero';
        return sum.map((bit, place) => {
          if (place < row) return bit;
          const term = gate('AND', `${x}${row}`, `${y}${place - row}`);
          const half = gate('XOR', bit, term);
          const out = gate('XOR', half, carry);
          carry = gate('OR', gate('AND', bit, term), gate('AND', half, carry));
          return out;
        });
      },
      range.map(() => 'zero'),
    );
  const differs = gate('XOR', product('a', 'b').at(-1), product('b', 'a').at(-1));
  const inputs = range.flatMap((bit) => [`a${bit}`, `b${bit}`]).join(' ');
  return benchOf(inputs, 'y', `zero=XOR(a0,a0); y=BUF(${differs}); ${gates.join(';')}`);
}

describe.each(Object.entries(CIRCUITS))('with %s', (_, make) => {
  it.each([
    ['by default', () => ({})],
    ['with no random patterns or backtracks', () => ({ randomPatterns: 0, backtracks: 0 })],
    [
      'under constraints',
      (seed) => ({
        randomPatterns: 8,
        held: new Map([
          [1, seed % 3],
          [3, seed & 1],
        ]),
        ignored: [0],
      }),
    ],
  ])('the redundant faults are those that all patterns miss, %s', async (_, optionsFor) => {
    for (const seed of seeds(COUNT)) {
      const [netlist, options] = [make(seed), { seed, ...optionsFor(seed) }];
      const { statuses, rows } = await generated(netlist, options);
      const all = allRows(netlist, options.held);
      expect(statuses, `seed ${seed}`).toEqual(verdicts(referenceTable(netlist, all, options)));
      expect(statuses, `seed ${seed}`).toEqual(verdicts(referenceTable(netlist, rows, options)));
      expect(all).toEqual(expect.arrayContaining(rows));
    }
  });

  it('so are those of the SSBDD list', async () => {
    for (const seed of seeds(COUNT)) {
      const netlist = make(seed);
      const faults = ssbddFaults(netlist);
      const { outcome } = grade(compileDesign(netlist), stimulusOf(allRows(netlist)), faults);
      const { statuses } = await generated(netlist, { randomPatterns: 0 }, faults);
      expect(statuses, `seed ${seed}`).toEqual(
        Array.from(outcome.firstPattern, (first) => (first < 0 ? 'redundant' : 'detected')),
      );
    }
  });
});

describe('textbook circuits', () => {
  it('the consensus term of x1.x2 + !x2.x3 + x1.x3 is redundant, and the other ten branch faults are not', async () => {
    const netlist = benchOf(
      'x1 x2 x3',
      'y',
      'n=NOT(x2); a=AND(x1,x2); b=AND(n,x3); c=AND(x1,x3); y=OR(a,b,c)',
    );
    const { having } = await generated(netlist);
    expect(having('redundant')).toEqual(['c/I1 sa0', 'c/I2 sa0', 'c/O sa0', 'y/I3 sa0']);
    expect(having('detected').filter((name) => /^[abc]\/I/.test(name))).toHaveLength(10);
  });

  it('finds the one pattern in 2^32 that tests the output of a wide OR', async () => {
    const inputs = seeds(32).map((index) => `i${index}`);
    const { rows, result } = await generated(benchOf(inputs.join(' '), 'y', `y=OR(${inputs})`));
    expect(rows).toContain('0'.repeat(32));
    expect(result).toMatchObject({ patterns: 33, faults: { coverage: 100 } });
  });

  it('tests x5 of x1.x2 + !x3.(!x4 + x5) where the Boolean difference is 1', async () => {
    const netlist = benchOf(
      'x1 x2 x3 x4 x5',
      'y',
      'a=AND(x1,x2); n3=NOT(x3); n4=NOT(x4); o=OR(n4,x5); b=AND(n3,o); y=OR(a,b)',
    );
    const names = namesOf(netlist, pinFaults(netlist));
    const table = referenceTable(netlist, ['01010']);
    const onInputs = names.filter(({ site, index }) => site.endsWith('/PI') && table[index] === '1');
    expect(onInputs.map(({ site, type }) => `${site} ${type}`)).toEqual(
      expect.arrayContaining(['x1/PI sa1', 'x4/PI sa0', 'x5/PI sa1']),
    );
    const faults = { model: 'stuck-at', list: 'one', codes: Int32Array.of(onInputs.at(-1).index) };
    const tests = await Promise.all(
      seeds(20).map(async (seed) => (await generated(netlist, { seed, randomPatterns: 0 }, faults)).rows),
    );
    expect([...new Set(tests.flat())].sort()).toEqual(['00010', '01010', '10010']);
  });
});

describe('effort', () => {
  const netlist = twinMultipliers(5);
  const faults = {
    ...pinFaults(netlist),
    codes: Int32Array.from(
      namesOf(netlist, pinFaults(netlist)).filter(({ site }) => site === 'y/PO'),
      ({ index }) => index,
    ),
  };

  it.each([
    [{ backtracks: 3, conflicts: 0 }, 'aborted'],
    [{ backtracks: 3, conflicts: 3 }, 'aborted'],
    [{ backtracks: 3 }, 'redundant', 'sat'],
    [{ backtracks: 1e4, conflicts: 0 }, 'redundant', 'search'],
  ])('%j leaves a hard fault %s', async (effort, status, stage) => {
    const { statuses, result } = await generated(netlist, effort, faults);
    expect(statuses).toEqual([status, 'detected']);
    const figure = stage ? 100 : 50;
    expect(result.faults).toMatchObject({
      [status]: 1,
      coverage: 50,
      efficiency: figure,
      effectiveness: figure,
    });
    expect(result.collapsed[status]).toBe(1);
    if (stage) expect(result.generation.stages[stage].redundant).toBe(1);
  });
});

describe('the set', () => {
  const netlist = randomCircuit(3, { inputs: 30, gates: 300 });

  it('depends on the seed, and on nothing else', async () => {
    const [first, other, again] = await Promise.all([1, 2, 1].map((seed) => generated(netlist, { seed })));
    expect(again.rows).toEqual(first.rows);
    expect(other.rows).not.toEqual(first.rows);
    expect(other.statuses).toEqual(first.statuses);
  });

  it('is shorter with dynamic compaction, has no needless pattern, and gains less with each', async () => {
    const [{ rows, result }, plain] = await Promise.all([
      generated(netlist),
      generated(netlist, { passes: 0 }),
    ]);
    expect(rows.length).toBeLessThan(plain.rows.length);
    const alone = referenceTable(netlist, rows).filter((row) => /^0*10*$/.test(row));
    expect(new Set(alone).size).toBe(rows.length);
    const gains = result.curve.map(({ detected }, at) => detected - (result.curve[at - 1]?.detected ?? 0));
    expect(gains).toEqual(gains.toSorted((a, b) => b - a));
  });

  it('is the least possible for six NANDs', async () => {
    const { result } = await generated(sixNands(), {}, collapsedFaults(sixNands()));
    expect(result).toMatchObject({ patterns: 4, faults: { list: 'collapsed', detected: 22 } });
  });

  it('has a pattern even if no fault needs one', async () => {
    const { result } = await generated(sixNands(), { ignored: [0, 1] });
    expect(result).toMatchObject({
      patterns: 1,
      faults: { redundant: 50, efficiency: 100 },
      warnings: [expect.stringContaining('No fault needs')],
    });
  });
});

describe('topping up', () => {
  const netlist = randomCircuit(5, { inputs: 20, gates: 150 });
  const rows = randomRows(1, 20, 45, 0.1);
  const strobes = matrixFromText(randomRows(2, netlist.outputs.length, 45));
  const given = stimulusOf(rows, { strobes });

  it('keeps the given patterns, their X and their masks, and adds only what is missing', async () => {
    const [whole, topped] = await Promise.all([generated(netlist), generated(netlist, { given })]);
    expect(topped.statuses).toEqual(whole.statuses);
    expect(topped.rows.slice(0, 45)).toEqual(rows);
    expect(topped.result.generation).toMatchObject({ given: 45, added: topped.rows.length - 45 });
    expect(topped.result.generation.added).toBeLessThan(whole.rows.length);
    const before = grade(compileDesign(netlist), given, pinFaults(netlist)).outcome.firstPattern;
    expect(topped.outcome.firstPattern.map((first) => (first < 45 ? first : -1))).toEqual(before);
  });

  it('gives the new patterns alone, also after an earlier job', async () => {
    const earlier = grade(compileDesign(netlist), given, pinFaults(netlist)).status;
    const [topped, alone, after] = await Promise.all(
      [{ given }, { given, onlyNew: true }, { earlier }].map((options) => generated(netlist, options)),
    );
    expect(alone.rows).toEqual(topped.rows.slice(45));
    expect(after.rows).toEqual(alone.rows);
    expect([alone.statuses, after.statuses]).toEqual([topped.statuses, topped.statuses]);
  });

  it('adds nothing to a complete set', async () => {
    const complete = await generated(netlist);
    expect((await generated(netlist, { given: complete.stimulus })).rows).toEqual(complete.rows);
  });

  it('refuses what it cannot extend', async () => {
    await expect(generated(netlist, { given: { ...given, launch: given.source } })).rejects.toThrow(
      /launch frame/,
    );
    await expect(generated(netlist, {}, pinFaults(netlist, 'transition'))).rejects.toThrow(/stuck-at/);
  });
});

describe('a design with scan chains', () => {
  it('has them traced, their faults implied, and its controls mostly as in a capture', async () => {
    const netlist = scanDesign();
    const { stimulus, status, rows, result, having } = await generated(netlist);
    expect(stimulus.chains.map(({ flipFlops }) => flipFlops)).toEqual([[0, 1, 2], [3]]);
    expect(result.warnings).toContainEqual(expect.stringMatching(/No scan chain holds 1 flip-flop.*spare/));
    expect(having('implied')).toContain('si1/PI sa0');
    expect(having('detected')).toContain('r0/RN sa1');
    const { status: best } = grade(
      compileDesign(netlist),
      { ...stimulus, ...stimulusOf(allRows(netlist)) },
      pinFaults(netlist),
    );
    const isCovered = (each) => each === STATUS.detected || each === STATUS.implied;
    expect(Array.from(status, isCovered)).toEqual(Array.from(best, isCovered));
    expect(rows.filter((row) => row.startsWith('110')).length).toBeGreaterThanOrEqual(rows.length - 2);
  });

  it('loses to a held reset and an unknown flip-flop just what needs them', async () => {
    const { having } = await generated(scanDesign(), {
      held: new Map([
        [1, 1],
        [11, X],
      ]),
      ignored: [7],
    });
    expect(having('redundant').filter((name) => !name.startsWith('spare/'))).toEqual(
      ['rstn/PI', 'r0/RN', 'r[1]/RN', 'r2/RN', 'sub/r3/RN'].map((site) => `${site} sa1`),
    );
  });
});
