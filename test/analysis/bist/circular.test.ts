import { expect, test } from 'vitest';
import { circularSignatures, planCircular, runGood } from '../../../src/analysis/bist/circular.ts';
import { errorsOf, unknownOf, verdictOf } from '../../../src/analysis/bist/signatures.ts';
import { simulateFaults } from '../../../src/analysis/grading/simulate.ts';
import { Crew } from '../../../src/engine/threads/crew.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { observationNames } from '../../../src/netlist/netlist.ts';
import { bindPatterns } from '../../../src/patterns/bind.ts';
import { patternText } from '../../../src/patterns/bit-matrix.ts';
import { materialise } from '../../../src/patterns/source.ts';
import { Reference, stuck, toRows, toSignals } from '../../reference/simulator.ts';
import { benchOf, randomCircuit } from '../../support/circuits.ts';
import { namesOf } from '../../support/tables.ts';

function run(netlist, options, binding = {}) {
  const design = compileDesign(netlist);
  const faults = pinFaults(netlist);
  const given = bindPatterns(netlist, { random: { count: 1 } }, binding);
  const plan = planCircular(design, given, faults, options);
  const good = runGood(design, given, plan, new Crew());
  const firstFailing = simulateFaults(design, good.stimulus, faults).firstPattern;
  const signatures = circularSignatures(design, faults, plan, { ...good, firstFailing }, new Crew());
  const bits = materialise(good.stimulus.source);
  const rows = Array.from({ length: options.clocks }, (_, pattern) => patternText(bits, pattern));
  return { ...good, ...plan, rows, signatures, faults: namesOf(netlist, faults) };
}

/** The path's cells as text at the end, and the patterns on the way. */
function clockByClock(reference, { columns, points, seed, held }, clocks, fault?) {
  let cells = [...seed].map(String);
  const rows = Array.from({ length: clocks }, () => {
    const pattern = [];
    for (const { column, value } of held) pattern[column] = '01X'[value];
    for (const [cell, column] of columns.entries()) if (column >= 0) pattern[column] = cells[cell];
    const [response] = toRows(reference.frame(toSignals([pattern]), fault).points, 1);
    cells = cells.map((_, cell) => {
      const pair = [cells.at(cell - 1), response[points[cell]] ?? '0'];
      return pair.includes('X') ? 'X' : `${pair[0] ^ pair[1]}`;
    });
    return pattern.join('');
  });
  return { end: cells.join(''), rows };
}

/** Holds every fault's signature and verdict to the reference, and gives the verdicts. */
function check(netlist, options, binding?) {
  const { path, width, rows, signatures, faults } = run(netlist, options, binding);
  const reference = new Reference(netlist);
  const good = clockByClock(reference, path, options.clocks);
  expect(rows).toEqual(good.rows);
  return faults.map(({ index, site, type }) => {
    const bit = (limbs, cell) => (limbs?.[cell >> 5] >>> cell) & 1;
    const signature = Array.from({ length: width }, (_, cell) =>
      bit(unknownOf(signatures, index), cell)
        ? 'X'
        : bit(signatures.good, cell) ^ bit(errorsOf(signatures, index), cell),
    );
    const { end } = clockByClock(reference, path, options.clocks, stuck(site, +(type === 'sa1')));
    expect(signature.join(''), `${site} ${type}`).toBe(end.slice(-width));
    return verdictOf(signatures, index);
  });
}

test('runs through the inputs, the flip-flops and the outputs', () => {
  const netlist = benchOf('a b', 'y', 'q=DFF(d); d=NAND(a,b); y=NOT(q)');
  // Worked by hand: a b q y go 1000, 0111, 1001, 1111.
  const { rows, signature } = run(netlist, { clocks: 3, seed: '1000' });
  expect([rows, signature[0]]).toEqual([['100', '011', '100'], 0b1111]);
});

test.each([
  [1, { gates: 30, flipFlops: 2 }, { signatureCells: 2 }],
  [2, { gates: 25, flipFlops: 3, cells: true }, { signatureCells: 3, seed: 5 }],
  [3, { gates: 12, inputs: 34 }, {}],
])('equals one clock after another on circuit %i', (seed, shape, options) => {
  const verdicts = check(randomCircuit(seed, shape), { clocks: 12, ...options });
  expect(verdicts).toContain('detected');
  if (options.signatureCells) expect(verdicts).toContain('aliased');
});

test('follows more faults than one batch holds', () => {
  const names = (letter) => Array.from({ length: 48 }, (_, k) => letter + k);
  const gates = names('y').map((output, k) => `${output}=XOR(x${k},x${(k + 5) % 48})`);
  const verdicts = check(benchOf(names('x').join(' '), names('y').join(' '), gates.join(';')), { clocks: 5 });
  // Only the faults at the outputs have equivalents, so over 256 classes are followed.
  expect(verdicts.filter((verdict) => verdict !== 'undetected').length).toBeGreaterThan(256 + 2 * 48);
});

test('refuses an X in the good circuit, and follows one that a fault lets in', () => {
  const netlist = benchOf('a b e u', 'y z w', 'm=AND(e,u); y=XOR(a,m); z=NAND(a,b); w=BUF(u)');
  const hold = { e: '0', u: 'X' };
  expect(() => run(netlist, { clocks: 9 }, { hold })).toThrow(/X at w\/PO under pattern 0/);
  expect(check(netlist, { clocks: 9 }, { hold, ignoreOutputs: [observationNames(netlist)[2]] })).toContain(
    'possible',
  );
});

test('finds the loop that the good path falls into', () => {
  const { cycle, path } = run(randomCircuit(6, { inputs: 3, gates: 8 }), { clocks: 300 });
  const reference = new Reference(randomCircuit(6, { inputs: 3, gates: 8 }));
  const states = Array.from(
    { length: cycle.start + cycle.length + 1 },
    (_, clocks) => clockByClock(reference, path, clocks).end,
  );
  expect(states.indexOf(states.at(-1))).toBe(cycle.start);
  expect(new Set(states).size).toBe(states.length - 1);
  expect(run(randomCircuit(6, { inputs: 30 }), { clocks: 50 }).cycle).toBeUndefined();
});
