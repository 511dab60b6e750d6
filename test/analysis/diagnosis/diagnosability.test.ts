import { describe, expect, it } from 'vitest';
import { blocksOf } from '../../../src/analysis/diagnosis/blocks.ts';
import { adviseCheckpoints } from '../../../src/analysis/diagnosis/checkpoints.ts';
import {
  codewordsOf,
  diagnosabilityOf,
  pointsReached,
  suspectGroups,
} from '../../../src/analysis/diagnosis/diagnosability.ts';
import { benchOf, randomCircuit } from '../../support/circuits.ts';
import { corpusNetlist, describeCorpus } from '../../support/corpus.ts';

const figuresOf = (netlist) => diagnosabilityOf(blocksOf(netlist), codewordsOf(blocksOf(netlist)));
const tenths = (value) => Math.round(10 * value) / 10;

describe("Kostin's eleven blocks", () => {
  // Each stem is read twice, which makes it a block.
  const gates =
    's10=NOT(j); s11=NOT(k); s9=AND(s10,s11); s8=AND(s11,s11); s7=AND(s10,s10); s6=AND(s9,s9); s5=AND(s8,s8);';
  const blocks = blocksOf(
    benchOf('j k a b', 's1 s2 s3 s4', `${gates} s1=AND(s5,a); s2=AND(s5,b); s3=AND(s6,s6); s4=AND(s7,s7)`),
  );
  const codewords = codewordsOf(blocks);
  const short = (block) => blocks.name(block).split('/')[0].replace(/^j$/, 's10').replace(/^k$/, 's11');
  const suspects = (response) =>
    suspectGroups(
      blocks,
      codewords,
      [...response].flatMap((bit, point) => (bit === '1' ? point : [])),
    ).map((group) => [...group].map(short).sort().join(' '));

  it('form seven groups', () => {
    expect(diagnosabilityOf(blocks, codewords)).toMatchObject({
      blocks: 11,
      groups: 7,
      meanGroup: 11 / 7,
      meanSuspects: 21 / 11,
    });
  });

  it('are found from the failing outputs', () => {
    expect(suspects('0011')).toEqual(['s10']);
    expect(suspects('0010')[0]).toBe('s3 s6 s9');
    expect(suspects('0110')).toEqual(['s11']);
    expect(suspects('1100')).toEqual(['s5 s8', 's11']);
  });

  it('gain most from observing s6 or s9, and stop at a target or when no group is left to split', () => {
    const advice = adviseCheckpoints(blocks, codewords.groups, { count: 10 });
    expect(['s6', 's9']).toContain(short(advice[0].block));
    expect(advice.map(({ meanSuspects }) => Math.round(11 * meanSuspects))).toEqual([17, 15, 13, 11]);
    expect(adviseCheckpoints(blocks, codewords.groups, { count: 10, target: 1.4 })).toHaveLength(2);
  });
});

it.each([
  ['cut cells', randomCircuit(5, { gates: 90, flipFlops: 4, cells: true, unknowns: true })],
  ['more points than one slice', randomCircuit(6, { gates: 150, flipFlops: 1030 })],
])('groups blocks by the points that a search from each finds, with %s', (_, netlist) => {
  const blocks = blocksOf(netlist);
  const { groups, reach } = codewordsOf(blocks);
  const keys = groups.map((group) => {
    const reached = [group[0], group.at(-1)].map((block) => pointsReached(blocks, block));
    expect([reached[1], reach[group[0]]]).toEqual([reached[0], reached[0].length]);
    return reached[0].join();
  });
  expect(new Set(keys).size).toBe(groups.length);
  expect(groups.reduce((sum, { length }) => sum + length, 0)).toBe(blocks.count);
});

describeCorpus('the published figures', () => {
  it.each([
    ['c499', 187, 43, 113, 4.3, 69.0],
    ['c880', 151, 68, 15, 2.2, 5.2],
    ['c1355', 291, 43, 185, 6.8, 118.6],
    ['c1908', 248, 48, 129, 5.2, 69.1],
    ['c2670', 430, 206, 41, 2.1, 12.3],
    ['c3540', 378, 111, 33, 3.4, 11.5],
    ['c5315', 633, 350, 64, 1.8, 14.9],
    ['c6288', 1488, 63, 91, 23.6, 60.9],
    ['c7552', 920, 315, 48, 2.9, 20.2],
  ])('of %s', (name, ...expected) => {
    const { blocks, groups, largest, meanGroup, meanSuspects } = figuresOf(
      corpusNetlist(`iscas85/${name}.bench`),
    );
    expect([blocks, groups, largest, tenths(meanGroup), tenths(meanSuspects)]).toEqual(expected);
  });

  it.each([
    ['s832', 24, 63, 50, 4],
    ['s1196', 32, 187, 138, 8],
    ['s1423', 79, 259, 181, 12],
    ['s5378', 228, 1083, 662, 28],
    ['s13207', 790, 2014, 1424, 60],
    ['s15850', 684, 2202, 1477, 42],
  ])('of %s with full scan', (name, outputs, blocks, groups, largest) => {
    expect(figuresOf(corpusNetlist(`iscas89/${name}.bench`))).toMatchObject({
      outputs,
      blocks,
      groups,
      largest,
    });
  });

  it.each([
    ['c880', [55.7, 6.6, 3.0, 3.0, 5.0, 5.0, 2.8, 5.0, 9.1, 2.4]],
    ['c1355', [31.6, 0, 0, 4.9, 0, 0, 0, 0, 0, 0]],
    ['c6288', [3.2, 0.4, 0.8, 1.2, 1.6, 2.0, 2.4, 2.8, 3.3, 3.7]],
  ])('of the faults of %s that reach one to ten outputs', (name, expected) => {
    const { reach } = figuresOf(corpusNetlist(`iscas85/${name}.bench`));
    expect(
      expected.map((_, at) => tenths(reach.find(({ outputs }) => outputs === at + 1)?.percent ?? 0)),
    ).toEqual(expected);
  });
});
