/** Each kind of defect against a circuit that really has it. */
import { afterAll, describe, expect, it } from 'vitest';
import { simulate } from '../../../src/engine/simulate.ts';
import { typeName } from '../../../src/faults/defects/cell-tables.ts';
import { Cones } from '../../../src/faults/defects/cones.ts';
import { siteName, sitesOf } from '../../../src/faults/sites.ts';
import { compileModel } from '../../../src/model/compile.ts';
import { NetlistBuilder } from '../../../src/netlist/builder.ts';
import { evaluate } from '../../../src/netlist/logic.ts';
import { outputIndex, typeOf } from '../../../src/netlist/netlist.ts';
import { randomStream } from '../../../src/patterns/random.ts';
import { differ, flipped, maskText, Reference, stuck, toSignals } from '../../reference/simulator.ts';
import { benchOf, randomCircuit, randomRows } from '../../support/circuits.ts';
import { openCrew } from '../../support/crew.ts';
import { namesOf, onesIn, stimulusOf, tableText } from '../../support/tables.ts';
import { allVectors, bound } from './support.ts';

const threads = await openCrew(3);
afterAll(() => threads.close());

const VARIANTS = [
  ['without X', { unknown: 0 }],
  ['with X in the patterns', { unknown: 0.15 }],
  ['with X from the circuit', { unknown: 0.02, unknowns: true }],
];

function setUp(seed, { unknown, unknowns }) {
  const netlist = randomCircuit(seed, { gates: 30, flipFlops: 2, cells: true, unknowns });
  const rows = randomRows(seed, 9, seed % 3 ? 130 : 1100, unknown);
  const random = randomStream(seed + 99);
  const columns = toSignals(rows);
  const reference = new Reference(netlist);
  const good = reference.frame(columns);
  const rowOf = (points) =>
    maskText(
      points.reduce((all, signal, point) => all | differ(signal, good.points[point]), 0n),
      rows.length,
    );
  return {
    netlist,
    rows,
    random,
    columns,
    good,
    rowOf,
    pick: (items) => items[Math.floor(random() * items.length)],
    injected: (fault) => rowOf(reference.frame(columns, fault).points),
  };
}

async function expectTable({ netlist, rows }, faults, expected) {
  expect(expected.filter(onesIn).length).toBeGreaterThan(0);
  const [model, stimulus] = [compileModel(netlist), stimulusOf(rows)];
  expect(tableText(simulate(model, stimulus, faults, { table: {} }))).toEqual(expected);
  for (const partition of ['model', 'patterns']) {
    const run = (options) =>
      threads.lead((crew) => simulate(model, stimulus, faults, { partition, ...options }, crew));
    expect(tableText(await run({ table: {} }))).toEqual(expected);
    const { firstPattern, detections } = await run({ dropAfter: 3 });
    expect([...firstPattern]).toEqual(expected.map((row) => row.indexOf('1')));
    expect([...detections]).toEqual(expected.map((row) => Math.min(3, onesIn(row))));
  }
}

const SEEDS = [1, 2, 3, 4, 5, 6];

describe('cell defects equal a cell with the faulty truth table', () => {
  /** Each vector flips one output, or none. */
  const randomDefect = (type, { random, pick }) =>
    new Map(
      allVectors(type.inputs.length).map((vector) => [vector, random() < 0.4 && pick(type.outputs).name]),
    );

  /** An output of the faulty cell: known where all vectors that its inputs may stand for agree. */
  function faultyOutput(defect, output, inputs, goodSignal) {
    const may = { flip: 0n, keep: 0n };
    for (const [vector, wrong] of defect) {
      const fits = inputs.reduce(
        (mask, { one, zero }, pin) => mask & ~(vector[pin] === '1' ? zero : one),
        -1n,
      );
      may[wrong === output.name ? 'flip' : 'keep'] |= fits;
    }
    const { one, zero } = goodSignal;
    return { one: (one & ~may.flip) | (zero & ~may.keep), zero: (zero & ~may.flip) | (one & ~may.keep) };
  }

  /** The same defect as a list of vectors, or as the values that the output takes. */
  function spell(type, name, defect, asValues) {
    return type.outputs.flatMap((output) => {
      const vectors = [...defect.keys()].filter((vector) => defect.get(vector) === output.name);
      if (!asValues) return { name, output: output.name, vectors };
      const valueAt = (vector) => evaluate(output.logic, (pin) => Number(vector[pin]));
      const ones = [...defect.keys()].filter(
        (vector) => valueAt(vector) !== Number(vectors.includes(vector)),
      );
      const products = ones.map((vector) => type.inputs.map((pin, at) => `${pin}=${vector[at]}`).join(' & '));
      return { name, output: output.name, function: products.join(' | ') || '0' };
    });
  }

  it.each(VARIANTS)('%s', async (_, variant) => {
    for (const seed of SEEDS) {
      const trial = setUp(seed, variant);
      const { netlist, good } = trial;
      const types = netlist.types.filter(
        (type) => !type.storage.length && type.name !== 'TBUF' && type.inputs.length < 7,
      );
      const tables = new Map(types.map((type) => [type, [0, 1, 2].map(() => randomDefect(type, trial))]));
      const cells = types.map((type) => ({
        cell: typeName(type),
        defects: tables.get(type).flatMap((defect, k) => spell(type, `${k}`, defect, k === 2)),
      }));
      const expected = netlist.cellNames.flatMap((name, cell) => {
        const type = typeOf(netlist, cell);
        const inputs = type.inputs.map(
          (_, pin) => good.nets[netlist.pinNet[netlist.pinStart[cell] + pin]] ?? { one: 0n, zero: 0n },
        );
        return (tables.get(type) ?? []).map((defect) =>
          trial.injected(
            Object.fromEntries(
              type.outputs.map((output) => [
                `${name}/${output.name}`,
                (signal) => faultyOutput(defect, output, inputs, signal),
              ]),
            ),
          ),
        );
      });
      await expectTable(trial, bound(netlist, { cells }).faults, expected);
    }
  });
});

/** The netlist with gates between the drivers of two nets and all their readers. It throws if that closes a loop. */
function rewired(netlist, a, b, type) {
  const builder = new NetlistBuilder();
  for (const name of netlist.netNames) builder.net(name);
  const joined = builder.net('joined');
  const gate = type.endsWith('or') ? 'OR' : 'AND';
  builder.addGate('bridge', gate, [a, type === 'dominant' ? a : b, joined]);
  const seen = (net) => (net === b || (net === a && type.startsWith('wired')) ? joined : net);
  for (const { name, net } of netlist.inputs) builder.addInput(name, net);
  for (const { net, value } of netlist.ties) builder.addTie(net, value);
  netlist.cellNames.forEach((name, cell) => {
    const first = netlist.pinStart[cell];
    const nets = [...netlist.pinNet.subarray(first, netlist.pinStart[cell + 1])];
    builder.addCell(
      name,
      typeOf(netlist, cell),
      nets.map((net, pin) => (outputIndex(netlist, first + pin) < 0 ? seen(net) : net)),
    );
  });
  for (const port of netlist.outputs) builder.addOutput({ ...port, net: seen(port.net) });
  return builder.finish('bridged');
}

function closesLoop(netlist, a, b) {
  try {
    return !rewired(netlist, a, b, 'wired-and');
  } catch (error) {
    expect(error.message).toMatch(/loop/);
    return true;
  }
}

describe('bridges equal a rewired circuit', () => {
  it.each(VARIANTS)('%s', async (_, variant) => {
    for (const seed of SEEDS) {
      const trial = setUp(seed, variant);
      const { netlist, pick } = trial;
      const { netNames } = netlist;
      const nets = [...netNames.keys()];
      const pairs = nets.map((a) => [a, pick(nets)]).filter(([a, b]) => a > b || (a < b && (a + b) % 2));
      const unique = new Map(pairs.map((pair) => [String(pair.toSorted()), pair]));
      const bridges = [...unique.values()].flatMap((pair) =>
        ['wired-and', 'wired-or', 'dominant', 'dominant-and', 'dominant-or'].map((type) => ({ pair, type })),
      );
      const text = bridges
        .map(({ pair: [a, b], type }) => `${netNames[a]} ${netNames[b]} ${type}`)
        .join('\n');
      const { faults } = bound(netlist, text);
      const reasons = new Map(faults.notSimulated.map(({ line, reason }) => [line - 1, reason]));
      const expected = bridges.flatMap(({ pair: [a, b], type }, index) => {
        expect(reasons.get(index) === 'feedback').toBe(closesLoop(netlist, a, b));
        if (reasons.get(index) === 'no-driver')
          expect(`${netNames[a]} ${netNames[b]}`).toMatch(/tie|floating/);
        if (reasons.has(index)) return [];
        // The clocks of the design are those of the good circuit.
        const faulty = Object.assign(new Reference(rewired(netlist, a, b, type)), {
          idleLevel: new Reference(netlist).idleLevel,
        });
        return trial.rowOf(faulty.frame(trial.columns).points);
      });
      await expectTable(trial, faults, expected);
    }
  });
});

describe('conditions equal injection under a mask', () => {
  const NOT = ({ one, zero }) => ({ one: zero, zero: one });
  const AND = (a, b) => ({ one: a.one & b.one, zero: a.zero | b.zero });
  const OR = (a, b) => NOT(AND(NOT(a), NOT(b)));
  const XOR = (a, b) => OR(AND(a, NOT(b)), AND(NOT(a), b));
  const FORMS = [
    [(a, b, c) => `${a} | ${b} & !${c}`, (a, b, c) => OR(a, AND(b, NOT(c)))],
    [(a, b, c) => `${a} ^ ${b} && ${c}`, (a, b, c) => XOR(a, AND(b, c))],
    [(a, b, c) => `~(${a}=0 + ${b}) * "${c}" != 0`, (a, b, c) => AND(NOT(OR(NOT(a), b)), c)],
    [(a, b, c) => `${a} == ${b} || ${c} ^ 1`, (a, b, c) => OR(NOT(XOR(a, b)), NOT(c))],
  ];

  it.each(VARIANTS)('%s', async (_, variant) => {
    for (const seed of SEEDS) {
      const trial = setUp(seed, variant);
      const { netlist, pick, good } = trial;
      const expected = [];
      const conditions = Array.from({ length: sitesOf(netlist).count }, (_, index) => {
        const site = siteName(netlist, index);
        const [value, [spell, signalOf]] = [pick([0, 1, 'flip']), pick(FORMS)];
        const nets = [0, 1, 2].map(() => pick([...netlist.netNames.keys()]));
        const mask = signalOf(...nets.map((net) => good.nets[net])).one;
        expected.push(trial.injected(value === 'flip' ? flipped(site, mask) : stuck(site, value, mask)));
        return { site, value, when: spell(...nets.map((net) => netlist.netNames[net])) };
      });
      const { faults } = bound(netlist, { conditions });
      expect(namesOf(netlist, faults).map(({ site }) => site)).toEqual(conditions.map(({ site }) => site));
      await expectTable(trial, faults, expected);
    }
  });
});

describe('the test for feedback', () => {
  it('agrees with the cones themselves on every pair', () => {
    const netlist = randomCircuit(7, { inputs: 30, gates: 600 });
    const cone = netlist.netNames.map((_, net) => 1n << BigInt(net));
    netlist.cellNames.forEach((_, cell) => {
      const [output, ...inputs] = netlist.pinNet
        .slice(netlist.pinStart[cell], netlist.pinStart[cell + 1])
        .reverse();
      for (const net of inputs) cone[output] |= cone[net];
    });
    const cones = new Cones(netlist);
    const wrong = [];
    for (let a = 0; a < cone.length; a++) {
      for (let b = 0; b < a; b++)
        if (cones.related(a, b) !== ((cone[a] >> BigInt(b)) % 2n === 1n)) wrong.push([a, b]);
    }
    expect(wrong).toEqual([]);
  });

  it('does not walk a deep cone for each pair', () => {
    const depth = 10_000;
    const chain = (name) => Array.from({ length: depth }, (_, k) => `${name}${k + 1}=AND(${name}${k},e)`);
    const netlist = benchOf('a0 b0 e', `a${depth} b${depth}`, [...chain('a'), ...chain('b')].join(';'));
    const net = new Map(netlist.netNames.map((name, index) => [name, index]));
    const cones = new Cones(netlist);
    for (let k = 0; k < depth / 2; k += 5) {
      expect(cones.related(net.get(`a${k}`), net.get(`a${depth - k}`))).toBe(true);
      expect(cones.related(net.get(`a${k}`), net.get(`b${depth - k}`))).toBe(false);
      expect(cones.related(net.get(`b${k}`), net.get(`a${depth - k}`))).toBe(false);
    }
    expect(cones.visited).toBeLessThan(2 * depth);
  });
});
