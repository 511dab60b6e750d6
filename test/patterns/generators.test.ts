import { describe, expect, test } from 'vitest';
import { simulateFaults } from '../../src/analysis/grading/simulate.ts';
import { pinFaults } from '../../src/faults/fault-set.ts';
import { compileDesign } from '../../src/model/design.ts';
import { bindPatterns } from '../../src/patterns/bind.ts';
import { patternText } from '../../src/patterns/bit-matrix.ts';
import { conesOf } from '../../src/patterns/dependence.ts';
import { PRIMITIVE_POLYNOMIALS } from '../../src/patterns/polynomials.ts';
import { materialise } from '../../src/patterns/source.ts';
import { clockCells, primeFactors } from '../reference/registers.ts';
import { benchOf, randomCircuit } from '../support/circuits.ts';

const names = (count) => Array.from({ length: count }, (_, k) => `x${k + 1}`);
/** A circuit with an AND gate over each list of input numbers. */
const cones = (inputs, ...lists) =>
  benchOf(
    names(inputs).join(' '),
    lists.map((_, k) => `y${k + 1}`).join(' '),
    lists.map((list, k) => `y${k + 1}=AND(${list.map((input) => `x${input}`)})`).join(';'),
  );
const wide = (inputs) => cones(inputs, [1]);

function rowsOf(netlist, patterns, { first = 0, count = undefined, ...options } = {}) {
  const bits = materialise(bindPatterns(netlist, patterns, options).source, first, count);
  return Array.from({ length: bits.count }, (_, pattern) => patternText(bits, pattern));
}

describe('a linear feedback shift register', () => {
  test('has built-in polynomials that are primitive: x has the order 2^n - 1', () => {
    const xToThe = (exponent, terms) => {
      const modulus = terms.reduce((sum, term) => sum | (1n << BigInt(term)), 1n);
      return [...exponent.toString(2)].reduce((value, digit) => {
        let next = BigInt(`0b${[...value.toString(2)].join('0')}`) << BigInt(digit);
        for (let over = 0; over >= 0; over = next.toString(2).length - 1 - terms[0])
          if (next >> BigInt(terms[0] + over)) next ^= modulus << BigInt(over);
        return next;
      }, 1n);
    };
    const isPrimitive = (terms) => {
      const period = (1n << BigInt(terms[0])) - 1n;
      return (
        xToThe(period, terms) === 1n && primeFactors(period).every((p) => xToThe(period / p, terms) !== 1n)
      );
    };
    expect(PRIMITIVE_POLYNOMIALS.map(([degree]) => degree)).toEqual([
      ...Array.from({ length: 63 }, (_, k) => k + 2),
      80,
      96,
      128,
    ]);
    expect(PRIMITIVE_POLYNOMIALS.filter((terms) => !isPrimitive(terms))).toEqual([]);
    expect(isPrimitive([4, 3, 2, 1])).toBe(false);
  });

  test("runs through Mazurova's cycle, and with the NOR gate through 000", () => {
    const lfsr = { count: 8, polynomial: [3, 1, 0], seed: '001' };
    expect(rowsOf(wide(3), { lfsr }).join(' ')).toBe('001 100 110 111 011 101 010 001');
    expect(rowsOf(wide(3), { lfsr: { ...lfsr, complete: true } }).join(' ')).toBe(
      '001 000 100 110 111 011 101 010',
    );
  });

  test.each(['external', 'internal'])(
    'with %s XOR and the NOR gate, visits every state from any seed',
    (form) => {
      for (const seed of [0, 1, 77, 256, 511]) {
        const rows = rowsOf(wide(9), { lfsr: { count: 512, width: 9, form, seed, complete: true } });
        expect(new Set(rows).size).toBe(512);
        expect(rows[(rows.indexOf('000000001') + 1) % 512]).toBe('000000000');
      }
    },
  );

  test.each([
    ['external', 'parallel', [33, 13], 33],
    ['internal', 'parallel', [70, 5, 3, 1], 20],
    ['external', 'serial', [7, 1], 30],
    ['internal', 'serial', [40, 29, 21, 10], 3],
  ])('with %s XOR and a %s feed, equals one clock after another', (form, feed, polynomial, columns) => {
    const seeds = { 0: '1', 31: '01', 32: '11', 45: '001', 46: '101', 200: '111' };
    const seedAt = (pattern) => seeds[pattern].padEnd(polynomial[0], '0');
    let cells = [];
    const expected = Array.from({ length: 400 }, (_, pattern) => {
      if (seeds[pattern]) cells = [...seedAt(pattern)].map(Number);
      const row = feed === 'parallel' ? cells.slice(0, columns) : [];
      for (let clock = 0; clock < (feed === 'serial' ? columns : 1); clock++) {
        if (feed === 'serial') row.unshift(cells.at(-1));
        cells = clockCells({ form, polynomial }, cells);
      }
      return row.join('');
    });
    const reseed = Object.keys(seeds).map((pattern) => ({ pattern: +pattern, seed: seedAt(pattern) }));
    expect(rowsOf(wide(columns), { lfsr: { count: 400, form, feed, polynomial, reseed } })).toEqual(expected);
  });

  test('behind a phase shifter, gives each column its own phase of one sequence', () => {
    const rows = rowsOf(wide(40), { lfsr: { count: 255, width: 8 } });
    const columns = names(40).map((_, column) => rows.map((row) => row[column]).join(''));
    const phases = columns.map((column) => columns[0].repeat(2).indexOf(column));
    expect(phases).toEqual(columns.map((_, column) => (157 * column) % 255));
    expect(new Set(rows.map((row) => row.slice(11, 19))).size).toBe(255);
  });

  test('jumps far ahead', () => {
    const lfsr = { count: 2 ** 30, width: 20 };
    const first = 32 * 31 * (2 ** 20 - 1);
    expect(rowsOf(wide(50), { lfsr }, { first, count: 99 })).toEqual(
      rowsOf(wide(50), { lfsr }, { count: 99 }),
    );
  });

  test.each(['phase-shifter', 'serial'])('finds the seed for a cube, with a %s feed', (feed) => {
    const cube = '1X0XX11XXXX0X1XXXXXXXXXX0XXXXXXXXXXX1XXX00XXXXXXX1';
    const rows = rowsOf(wide(50), { lfsr: { count: 50, feed, reseed: [{ pattern: 37, cube }] } });
    expect(rows[37]).toMatch(new RegExp(cube.replaceAll('X', '.')));
  });

  test('passes over held columns', () => {
    const lfsr = { count: 3, polynomial: [3, 1], seed: 4 };
    expect(rowsOf(wide(4), { lfsr }, { hold: { x2: 'X' } })).toEqual(['0X01', '1X00', '1X10']);
  });

  test.each([
    [{ seed: 0 }, /all zeros at pattern 0/],
    [{ width: 3, seed: 8 }, /no state of 3 cells/],
    [{ width: 3, seed: '01' }, /no state of 3 cells/],
    [{ width: 70 }, /No polynomial of degree 70/],
    [{ width: 5, polynomial: [4, 1] }, /has degree 4/],
    [{ polynomial: [4, 4] }, /different exponents/],
    [{ width: 3, feed: 'parallel' }, /cannot feed 4 columns/],
    [{ reseed: [{ pattern: 20, seed: 1 }] }, /Cannot reseed at pattern 20/],
    [{ reseed: [{ pattern: 2 }] }, /either a seed or a cube/],
    [{ reseed: [{ pattern: 2, cube: '1' }] }, /each of 4 columns/],
    [{ width: 2, reseed: [{ pattern: 2, cube: '1XX0' }] }, /No state gives/],
    [{ width: 3, complete: true }, /up to 2\^3/],
    [{ polynomial: [4, 2], seed: 8, complete: true }, /repeats itself/],
  ])('refuses %j', (lfsr, message) => {
    expect(() => rowsOf(wide(4), { lfsr: { count: 16, ...lfsr } })).toThrow(message);
  });
});

describe('weighted patterns', () => {
  const share = (rows, column) => rows.filter((row) => row[column] === '1').length / rows.length;

  test('have the probabilities asked for, independently', () => {
    const weights = { x1: 0, x2: 1, x3: 0.9, x4: 0.03 };
    const rows = rowsOf(wide(5), { weighted: { count: 40_000, weights, weight: 0.3 } });
    expect([share(rows, 0), share(rows, 1)]).toEqual([0, 1]);
    for (const [k, wanted] of [0.9, 0.03, 0.3].entries()) expect(share(rows, k + 2)).toBeCloseTo(wanted, 2);
    const whereSet = rows.filter((row) => row[2] === '1');
    expect(share(whereSet, 4)).toBeCloseTo(0.3, 2);
  });

  test('are the uniform ones at one half, and take their sets in turn', () => {
    const size = { count: 96, seed: 9 };
    expect(rowsOf(wide(5), { weighted: size })).toEqual(rowsOf(wide(5), { random: size }));
    const rows = rowsOf(wide(1), { weighted: { ...size, weights: [{ x1: 1 }, { x1: 0 }] } });
    expect(rows.join('')).toMatch(/^1{32}0{32}1{32}$/);
  });

  test('refuse a column that is unknown or held', () => {
    const patterns = { weighted: { count: 1, weights: { x2: 0.1 } } };
    expect(() => rowsOf(wide(1), patterns)).toThrow(/Cannot weight "x2"/);
    expect(() => rowsOf(wide(2), patterns, { hold: { x2: '1' } })).toThrow(/Cannot weight "x2"/);
  });
});

describe('pseudo-exhaustive patterns', () => {
  const patterns = { pseudoExhaustive: {} };
  const range = (from, to) => Array.from({ length: to - from + 1 }, (_, k) => from + k);

  test('drive inputs that share no output with one signal', () => {
    const rows = rowsOf(cones(4, [1, 2, 3], [2, 3, 4]), patterns);
    expect(rows.join(' ')).toBe('0000 0010 0100 0110 1001 1011 1101 1111');
  });

  test('take the vectors of one parity for one group more than the widest cone has', () => {
    const rows = rowsOf(cones(4, [1, 2], [1, 3], [1, 4], [2, 3], [2, 4]), patterns);
    expect(rows).toEqual(['0000', '0111', '1011', '1100']);
  });

  test('cover disjoint cones together, or those named', () => {
    const four = cones(16, range(1, 4), range(5, 8), range(9, 12), range(13, 16));
    const countFor = (netlist, output) => rowsOf(netlist, { pseudoExhaustive: { outputs: [output] } }).length;
    expect(rowsOf(four, patterns)).toHaveLength(16);
    expect(['y1', 'y2', 'y3', 'y4'].map((output) => countFor(four, output))).toEqual([16, 16, 16, 16]);
    const eight = cones(8, range(1, 5), range(3, 8));
    expect([countFor(eight, 'y1'), countFor(eight, 'y2/PO')]).toEqual([32, 64]);
  });

  test('need only 64 patterns for all pairs of 40 inputs', () => {
    const pairs = range(1, 40).flatMap((a) => range(a + 1, 40).map((b) => [a, b]));
    const rows = rowsOf(cones(40, ...pairs), patterns);
    expect(rows).toHaveLength(64);
    for (const [a, b] of pairs) expect(new Set(rows.map((row) => row[a - 1] + row[b - 1])).size).toBe(4);
  });

  test('give each cone all its vectors, and detect just what exhaustive ones do', () => {
    let saved = 0;
    for (let seed = 1; seed <= 25; seed++) {
      const netlist = randomCircuit(seed, { inputs: 9, gates: 14, flipFlops: 2, cells: seed % 2 === 0 });
      const design = compileDesign(netlist);
      const detected = (asked) =>
        simulateFaults(design, bindPatterns(netlist, asked), pinFaults(netlist)).firstPattern.map(
          (first) => +(first >= 0),
        );
      expect(detected(patterns)).toEqual(detected({ exhaustive: {} }));
      const rows = rowsOf(netlist, patterns);
      const free = range(0, 10).filter((column) => rows.some((row) => row[column] !== rows[0][column]));
      for (const cone of conesOf(netlist, free, 30))
        expect(new Set(rows.map((row) => cone.map((column) => row[column]).join(''))).size).toBe(
          2 ** cone.length,
        );
      saved += +(rows.length < 1024);
    }
    expect(saved).toBeGreaterThan(10);
  });

  test('name the outputs whose cones are too wide', () => {
    expect(() => rowsOf(cones(31, [1], range(1, 31)), patterns)).toThrow(/reach each of y2\/PO\./);
    const stateful = randomCircuit(1, { flipFlops: 1 });
    expect(() => rowsOf(stateful, patterns, { mode: 'sequential' })).toThrow(/mode "scan"/);
  });
});

describe.each([
  ['parallel', { lfsr: { count: 4096 } }],
  [
    'phase-shifter',
    { lfsr: { count: 4096, width: 11, form: 'internal', reseed: [{ pattern: 1000, seed: 5 }] } },
  ],
  ['serial', { lfsr: { count: 4096, width: 64, feed: 'serial' } }],
  ['weighted', { weighted: { count: 4096, weights: [{ x1: 0.1 }, {}, { x2: 0.7 }], weight: 0.8 } }],
  ['pseudo-exhaustive', { pseudoExhaustive: {} }],
])('the %s source', (name, patterns) => {
  const netlist = cones(14, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], [12, 13, 14]);
  const PINNED = {
    parallel: '11001110001110 11100111000111 01100001001101',
    'phase-shifter': '11101111010011 00111101101101 00101111001000',
    serial: '00001011000110 11101110111010 01000011110100',
    weighted: '01111101011111 01110111000111 01110111111111',
    'pseudo-exhaustive': '00000000000000 00000000000100 11111010000000',
  };

  test('is pinned', () => {
    const rows = rowsOf(netlist, patterns);
    expect([0, 1, 4000].map((pattern) => rows[pattern]).join(' ')).toBe(PINNED[name]);
  });

  test('gives the same bits in any stretch', () => {
    const rows = rowsOf(netlist, patterns);
    for (const first of [32, 960, 992, 1024, 3968])
      expect(rowsOf(netlist, patterns, { first, count: 100 })).toEqual(rows.slice(first, first + 100));
  });
});
