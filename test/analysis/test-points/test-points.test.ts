import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { grade } from '../../../src/analysis/grading/grade.ts';
import { describeAdvice } from '../../../src/analysis/test-points/advice.ts';
import { advise } from '../../../src/analysis/test-points/adviser.ts';
import { tryControls, tryObserving } from '../../../src/analysis/test-points/trials.ts';
import { findPoints, whatIf } from '../../../src/analysis/test-points/what-if.ts';
import { Crew } from '../../../src/engine/threads/crew.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { STATUS } from '../../../src/faults/status.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { bindPatterns } from '../../../src/patterns/bind.ts';
import { Reference } from '../../reference/simulator.ts';
import { benchOf } from '../../support/circuits.ts';
import { corpusNetlist, describeCorpus } from '../../support/corpus.ts';
import { namesOf, tableText } from '../../support/tables.ts';
import { CASES, caseOf, workedExample } from '../testability/support.ts';

const LEVELS = [
  { one: 0n, zero: -1n },
  { one: -1n, zero: 0n },
];

/** The reference simulator, with each forced value put in just before the site of its net's driver. */
class WithPoints extends Reference {
  constructor(netlist, { controls, observed }) {
    super(netlist);
    this.observed = observed;
    const undriven = controls.filter(
      ({ net }) => net >= netlist.inputs.length && this.drivers[net].length === 0,
    );
    this.netlist = { ...netlist, ties: [...netlist.ties, ...undriven] };
    this.forced = controls.map(({ net, value }) => [
      this.drivers[net][0]?.site ?? `${netlist.netNames[net]}/PI`,
      LEVELS[value],
    ]);
  }

  frame(columns, fault = {}) {
    const forced = this.forced.map(([site, level]) => [
      site,
      (_, idle) => fault[site]?.(level, idle) ?? level,
    ]);
    const frame = super.frame(columns, { ...fault, ...Object.fromEntries(forced) });
    return { ...frame, points: [...this.observed.map((net) => frame.nets[net]), ...frame.points] };
  }
}

function naiveTable(
  { design: { netlist }, rows, applied: { strobes, launch } },
  faults,
  { controls = [], observed = [] },
) {
  const looked = strobes?.map((row) => '1'.repeat(observed.length) + row);
  return new WithPoints(netlist, { controls, observed }).table(rows, namesOf(netlist, faults), {
    strobes: looked,
    launch,
  });
}

const detectedIn = (table) => table.flatMap((row, fault) => (row.includes('1') ? fault : []));

/** Some nets with one driver each. */
function someNets({ netlist }, seed, count) {
  const { drivers } = new Reference(netlist);
  const nets = [...drivers.keys()].filter((net) => net < netlist.inputs.length || drivers[net].length === 1);
  return [...new Set(Array.from({ length: count }, (_, k) => nets[(seed + k * 7) % nets.length]))];
}

function advised(test, options = {}) {
  const { status, result } = grade(test.design, test.stimulus, test.faults);
  const points = advise({ ...test, status }, { maxPoints: 10, candidates: 64, ...options });
  return { status, points, advice: describeAdvice(test.design.netlist, result.faults, points) };
}

describe('the worked example', () => {
  const example = workedExample();
  const { design, stimulus, faults } = example;
  const plain = grade(design, stimulus, faults);
  const run = (points) => whatIf(example, faults, findPoints(design.netlist, points));

  it.each([
    ['x1', 'x1 sa0, x3 sa0, a sa0, b sa0'],
    ['x2', 'x2 sa0, x3 sa0, a sa0, b sa0'],
    ['x3', 'x2 sa0, x3 sa0, a sa0, b sa0'],
    ['a', 'x3 sa0, a sa0, b sa0'],
    ['b/O', 'b sa0'],
  ])('gains by forcing %s to 1: %s', (net, expected) => {
    const { status, changes } = run({ force: { [net]: 1 } });
    const gained = namesOf(design.netlist, faults).filter(
      ({ index }) => status[index] === STATUS.detected && plain.status[index] !== STATUS.detected,
    );
    expect(gained.map(({ site, type }) => `${site.split('/')[0]} ${type}`).join(', ')).toBe(expected);
    expect(changes).toMatchObject({
      before: { total: 16, detected: 11 },
      gained: gained.length,
      joint: { detected: 11 + gained.length },
    });
  });

  it('is covered by x1 = 1 and one observation point, or by two control points', () => {
    const both = [{ force: { x1: 1 } }, { observe: ['a'] }].map((points) => run(points).status);
    expect(plain.status.every((_, fault) => both.some((status) => status[fault] === STATUS.detected))).toBe(
      true,
    );
    const steps = (options) =>
      advised(example, options).advice.map(({ action, gain, coverage }) => [action, gain, coverage]);
    expect(steps({})).toEqual([
      ['force-1', 4, 93.75],
      ['force-1', 1, 100],
    ]);
    expect(steps({ maxPoints: 1 })).toEqual([['force-1', 4, 93.75]]);
    expect(steps({ only: 'observe' })).toEqual([
      ['observe', 2, 81.25],
      ['observe', 1, 87.5],
    ]);
  });

  it('refuses a name that is no net, and one net at two values', () => {
    expect(() => run({ observe: ['a', 'z', '__proto__'] })).toThrow('no net "z", "__proto__"');
    expect(() => run({ force: { a: 0, 'b/I1': '1' } })).toThrow('"a" is forced to both');
  });
});

it('gives the table of the reference simulator, with nets forced and observed', () => {
  const property = fc.property(CASES, (drawn) => {
    const test = caseOf({ ...drawn, count: Math.min(drawn.count, 70) });
    const faults = pinFaults(test.design.netlist, test.faultModel);
    const controls = someNets(test.design, drawn.seed, 2).map((net) => ({ net, value: net & 1 }));
    const points = { controls, observed: someNets(test.design, drawn.seed + 7, 2) };
    const { outcome, changes } = whatIf(test, faults, points, { detail: 'table' });
    const expected = naiveTable(test, faults, points);
    expect(tableText(outcome)).toEqual(expected);
    const [before, after] = [naiveTable(test, faults, {}), expected].map(detectedIn);
    expect([changes.gained, changes.lost]).toEqual([
      after.filter((fault) => !before.includes(fault)).length,
      before.filter((fault) => !after.includes(fault)).length,
    ]);
  });
  fc.assert(property, { seed: 4, numRuns: 20 });
});

it('tries each candidate as if it were alone, and reports the gains that the reference simulator finds', () => {
  let picked = 0;
  const property = fc.property(CASES, (drawn) => {
    const subject = caseOf({ ...drawn, gates: 12, count: Math.min(drawn.count, 33) });
    const test = { ...subject, faults: pinFaults(subject.design.netlist, subject.faultModel) };
    const detectedWith = ({ net, value }) =>
      detectedIn(
        naiveTable(
          test,
          test.faults,
          value === undefined ? { observed: [net] } : { controls: [{ net, value }] },
        ),
      );
    const controls = someNets(test.design, drawn.seed, 2).flatMap((net) =>
      [0, 1].map((value) => ({ net, value })),
    );
    expect(tryControls(test, test.faults, controls, new Crew()).map((found) => [...found])).toEqual(
      controls.map(detectedWith),
    );
    for (const [net, found] of [...tryObserving(test, test.faults, new Crew())].slice(-3))
      expect(detectedWith({ net })).toEqual(expect.arrayContaining(found));

    const { status, points } = advised(test, { maxPoints: 3 });
    const missed = new Set([...status.keys()].filter((fault) => status[fault] === STATUS.undetected));
    for (const point of points) {
      expect([...point.gained]).toEqual(detectedWith(point).filter((fault) => missed.delete(fault)));
      expect(point.gained.length).toBeGreaterThan(0);
      picked++;
    }
  });
  fc.assert(property, { seed: 6, numRuns: 15 });
  expect(picked).toBeGreaterThan(30);
});

const underRandom = (netlist, count) => ({
  design: compileDesign(netlist),
  stimulus: bindPatterns(netlist, { random: { count } }),
  faults: pinFaults(netlist),
});

it('finds the rare signal that shuts a whole block, several gates before it', () => {
  const list = (prefix, count) => Array.from({ length: count }, (_, k) => `${prefix}${k}`);
  const gates = list('', 12).map((k) => `y${k}=AND(d${k},open)`);
  const netlist = benchOf(
    [...list('k', 30), ...list('d', 12), 'e'].join(' '),
    list('y', 12).join(' '),
    `key=AND(${list('k', 30)}); open=AND(key,e); ${gates.join(';')}`,
  );
  expect(advised(underRandom(netlist, 256)).advice[0]).toMatchObject({ net: 'key', action: 'force-1' });
});

describeCorpus('c2670', () => {
  it('goes from under 83 % to over 95 % with two points', () => {
    const { advice } = advised(underRandom(corpusNetlist('iscas85/c2670.bench'), 2048), { maxPoints: 2 });
    expect(advice[0].detected - advice[0].gain).toBeLessThan(0.83 * 7284);
    expect(advice[1].coverage).toBeGreaterThan(95);
  });
});
