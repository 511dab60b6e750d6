import { describe, expect, it } from 'vitest';
import { faultName } from '../../src/faults/fault-set.ts';
import { siteName } from '../../src/faults/sites.ts';
import { ssbddFaults } from '../../src/faults/ssbdd/faults.ts';
import { synthesiseSsbdd, TERMINAL_0, TERMINAL_1 } from '../../src/faults/ssbdd/graphs.ts';
import { recogniseSsbdd } from '../../src/faults/ssbdd/recognise.ts';
import { evaluate } from '../../src/netlist/logic.ts';
import { columnNames } from '../../src/netlist/netlist.ts';
import { flipped, maskText, Reference, toSignals } from '../reference/simulator.ts';
import { benchOf, randomCircuit, randomRows } from '../support/circuits.ts';
import { corpusNetlist, describeCorpus } from '../support/corpus.ts';

/** The observed graphs' values, by walking each graph. With `stuck`, that node sees its variable at `value`. */
function walk(ssbdd, sources, stuck = -1, value = 0) {
  const values = [...sources];
  for (let node of ssbdd.graphStart.subarray(0, -1)) {
    while (node >= 0) {
      const literal = (node === stuck ? value : values[ssbdd.nodeVariable[node]]) ^ ssbdd.nodeInverted[node];
      node = (literal ? ssbdd.nodeOne : ssbdd.nodeZero)[node];
    }
    values.push(Number(node === TERMINAL_1));
  }
  return values.slice(ssbdd.sourceCount + ssbdd.firstObserved).join('');
}

describe.each([{ flipFlops: 2 }, { cells: true }])('random circuits with %j', (options) => {
  const cases = Array.from({ length: 8 }, (_, seed) => {
    const netlist = randomCircuit(seed, { gates: 25, ...options });
    const rows = randomRows(seed, columnNames(netlist).length, 24);
    const reference = new Reference(netlist);
    const good = reference.frame(toSignals(rows));
    const netAt = (pattern) => (net) => Number((good.nets[net].one >> BigInt(pattern)) & 1n);
    const sources = (ssbdd, pattern) =>
      Array.from(ssbdd.variableNet.subarray(0, ssbdd.sourceCount), netAt(pattern));
    return { netlist, rows, reference, netAt, sources };
  });

  it.each(['region', 'gate'])('have %s graphs that give their responses', (level) => {
    for (const { netlist, rows, reference, sources } of cases) {
      const ssbdd = synthesiseSsbdd(netlist, level);
      expect(rows.map((_, pattern) => walk(ssbdd, sources(ssbdd, pattern)))).toEqual(
        reference.responses(rows),
      );
    }
  });

  it('have a fault list that fails as the stuck nodes do', () => {
    for (const { netlist, rows, reference, netAt, sources } of cases) {
      const ssbdd = synthesiseSsbdd(netlist);
      const faults = ssbddFaults(netlist);
      const inputs = rows.map((_, pattern) => sources(ssbdd, pattern));
      const good = reference.responses(rows);
      for (let index = 0; index < faults.codes.length; index++) {
        const [effect] = faults.conditional?.[index]?.effects ?? [];
        let [row] = reference.table(rows, [faultName(netlist, faults, index)]);
        if (effect) {
          const [{ one }] = toSignals(
            rows.map((_, pattern) => String(evaluate(effect.when, netAt(pattern)))),
          );
          const failures = reference.failures(toSignals(rows), flipped(siteName(netlist, effect.site), one));
          row = maskText(
            failures.reduce((all, mask) => all | mask),
            rows.length,
          );
        }
        const walked = inputs.map((values, p) =>
          Number(walk(ssbdd, values, index >> 1, index & 1) !== good[p]),
        );
        expect(row).toBe(walked.join(''));
      }
    }
  });
});

it('lists a node under its source or its branch, and dissolves buffers', () => {
  const netlist = benchOf('a b', 'y s', 's = BUF(a); n = NOT(b); y = NOR(s, n)');
  const { nodeSite, nodeInverted, graphStart, firstObserved } = synthesiseSsbdd(netlist);
  expect(Array.from(nodeSite, (site) => siteName(netlist, site))).toEqual(['a/PI', 'y/I1', 'b/PI', 's/PO']);
  expect([[...nodeInverted], [...graphStart], firstObserved]).toEqual([[0, 1, 0, 0], [0, 1, 3, 4], 1]);
  expect(ssbddFaults(netlist).conditional).toBeUndefined();
});

describe('recognition', () => {
  /** Every graph of `count` nodes in a row in which each node but the last has one longer edge. */
  function* traceable(count, zero = [], one = []) {
    const node = zero.length;
    if (node === count - 1)
      yield [
        [...zero, TERMINAL_0],
        [...one, TERMINAL_1],
      ];
    for (let far = node + 2; far <= count; far++) {
      yield* traceable(count, [...zero, node + 1], [...one, far === count ? TERMINAL_1 : far]);
      yield* traceable(count, [...zero, far === count ? TERMINAL_0 : far], [...one, node + 1]);
    }
  }

  it('accepts as many graphs as the large Schröder numbers say', () => {
    const accepted = (count) => [...traceable(count)].filter((graph) => recogniseSsbdd(...graph)).length;
    expect([1, 2, 3, 4, 5, 6, 7].map(accepted)).toEqual([1, 2, 6, 22, 90, 394, 1806]);
  });

  it('gives the formula that the graph walks', () => {
    for (const [zero, one] of traceable(5)) {
      const formula = recogniseSsbdd(zero, one);
      for (let bits = 0; formula && bits < 32; bits++) {
        let node = 0;
        while (node >= 0) node = ((bits >> node) & 1 ? one : zero)[node];
        expect(evaluate(formula, (index) => (bits >> index) & 1)).toBe(Number(node === TERMINAL_1));
      }
    }
  });

  it.each([
    ['equal successors', [1, TERMINAL_0], [1, TERMINAL_1]],
    ['exchanged terminals', [TERMINAL_1], [TERMINAL_0]],
    ['a node that nothing reaches', [TERMINAL_0, TERMINAL_0], [TERMINAL_1, TERMINAL_1]],
    ['a decision tree', [1, TERMINAL_0, TERMINAL_0], [2, TERMINAL_1, TERMINAL_1]],
  ])('refuses %s', (_, zero, one) => {
    expect(recogniseSsbdd(zero, one)).toBeUndefined();
  });
});

describeCorpus("the published sizes of the ISCAS'85 models", () => {
  it.each([
    ['c17', 22, 5, 30, 9],
    ['c432', 616, 96, 974, 275],
    ['c499', 1202, 187, 2194, 683],
    ['c880', 994, 151, 1550, 429],
    ['c1355', 1618, 291, 2194, 579],
    ['c1908', 1732, 248, 2788, 776],
    ['c2670', 2626, 430, 4150, 1192],
    ['c3540', 3296, 378, 5568, 1514],
    ['c5315', 5424, 633, 8638, 2240],
    ['c6288', 7744, 1488, 9728, 2480],
    ['c7552', 7104, 920, 11590, 3163],
  ])('%s: %i faults in %i graphs; gate by gate, %i in %i', (name, ...sizes) => {
    const netlist = corpusNetlist(`iscas85/${name}.bench`);
    const models = ['region', 'gate'].map((level) => synthesiseSsbdd(netlist, level));
    expect(
      models.flatMap(({ nodeSite, graphStart }) => [2 * nodeSite.length, graphStart.length - 1]),
    ).toEqual(sizes);
  });
});
