import { describe, expect, test } from 'vitest';
import { goodSignatures } from '../../../src/analysis/bist/good-signatures.ts';
import { groupOutputs, visibilityOf } from '../../../src/analysis/bist/grouping.ts';
import { planSelfTest, runSelfTest } from '../../../src/analysis/bist/self-test.ts';
import { errorsOf, firstFailingOf, spell, verdictOf } from '../../../src/analysis/bist/signatures.ts';
import { suspectsOf } from '../../../src/analysis/bist/suspects.ts';
import { Crew } from '../../../src/engine/threads/crew.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { getTrit, matrixFromText } from '../../../src/patterns/bit-matrix.ts';
import { clockCells, hexOf } from '../../reference/registers.ts';
import { maskText, Reference, stuck, toRows, toSignals } from '../../reference/simulator.ts';
import { benchOf, randomCircuit, randomRows, sixNands } from '../../support/circuits.ts';
import { openCrew } from '../../support/crew.ts';
import { namesOf, stimulusOf } from '../../support/tables.ts';

function selfTest(
  netlist,
  rows,
  options,
  { more = {}, request = {}, model = 'stuck-at', crew = new Crew() } = {},
) {
  const simulation = {
    design: compileDesign(netlist),
    stimulus: stimulusOf(rows, more),
    faults: pinFaults(netlist, model),
    request,
  };
  return { simulation, ...runSelfTest(simulation, planSelfTest(simulation, options), crew) };
}

const signaturesOf = (signatures, fault) =>
  spell(
    errorsOf(signatures, fault).map((error, limb) => error ^ signatures.good[limb]),
    signatures.width,
  );

const faultOf = ({ site, type }) => stuck(site, +(type === 'sa1'));

/** Feeds responses to each analyser. A bit that the good circuit leaves X is masked; any other X counts as right. */
function clockByClock({ register, groups }, responses, good, strobes?) {
  const bitAt = (pattern, point) => {
    if (good[pattern][point] === 'X' || strobes?.[pattern][point] === '0') return 0;
    return +(responses[pattern][point] === 'X' ? good : responses)[pattern][point];
  };
  return groups.map((group) =>
    hexOf(
      responses.reduce(
        (cells, _, pattern) =>
          clockCells(
            register,
            cells,
            group.map((point) => bitAt(pattern, point)),
          ),
        Array(register.width).fill(0),
      ),
    ),
  );
}

test('a register with internal XOR divides 1110001 by 1 + x + x^3', () => {
  const { simulation, signatures, result } = selfTest(benchOf('a', 'y', 'y=BUF(a)'), [...'1110001'], {
    misr: { polynomial: [3, 2, 0] },
  });
  expect(result.analysers[0].signature).toBe(hexOf([1, 0, 1]));
  const { states } = goodSignatures(
    simulation,
    signatures.compactor,
    { stops: [0, 1, 2, 3, 4, 5] },
    new Crew(),
  );
  expect(`0${states.map(([state]) => state >> 2).join('')}`).toBe('0001100');
});

test('2^(m-n) - 1 of the 2^m - 1 errors in m bits alias', () => {
  const netlist = benchOf('a', 'y', 'y=BUF(a)');
  const streams = Array.from({ length: 63 }, (_, error) => [...(error + 1).toString(2).padStart(6, '0')]);
  const verdicts = streams.map((rows) =>
    verdictOf(selfTest(netlist, rows, { misr: { width: 3 } }).signatures, 0),
  );
  expect(verdicts.filter((verdict) => verdict === 'aliased')).toHaveLength(7);
});

describe('signatures equal those of one clock after another', () => {
  test.each([
    [1, 40, { misr: { width: 3 } }],
    [2, 70, { misr: { width: 2, form: 'external' }, analysers: 2 }],
    [3, 33, { misr: { width: 32 }, analysers: 3, assignment: 'equal-subsets' }],
    [4, 45, { misr: { width: 33, form: 'external' } }],
    [5, 80, { misr: { polynomial: [70, 35, 1] }, analysers: 2 }],
    [6, 1100, { misr: { width: 4 }, analysers: 2 }],
    [7, 20, { misr: { polynomial: [1] } }],
  ])('on circuit %i with %i patterns and %j', (seed, count, options) => {
    const unknowns = seed % 2 === 1;
    const netlist = randomCircuit(seed, {
      gates: count > 100 ? 14 : 35,
      flipFlops: 3,
      cells: seed % 3 === 0,
      unknowns,
    });
    const rows = randomRows(seed, 10, count, unknowns ? 0.03 : 0);
    const reference = new Reference(netlist);
    const good = reference.responses(rows);
    const strobes = seed === 4 ? randomRows(9, good[0].length, count) : undefined;
    const more = strobes && { strobes: matrixFromText(strobes) };
    const { simulation, signatures, result, warnings } = selfTest(netlist, rows, options, { more });
    const { compactor } = signatures;
    const golden = clockByClock(compactor, good, good, strobes);
    expect(result.analysers.map(({ signature }) => signature)).toEqual(golden);
    expect(warnings.length).toBe(+good.join().includes('X'));

    const faults = namesOf(netlist, simulation.faults);
    const columns = toSignals(rows);
    const table = reference.table(rows, faults, { strobes });
    const verdicts = faults.map((fault) => {
      const expected = clockByClock(
        compactor,
        toRows(reference.frame(columns, faultOf(fault)).points, count),
        good,
        strobes,
      );
      expect(signaturesOf(signatures, fault.index)).toEqual(expected);
      const first = table[fault.index].indexOf('1');
      expect(
        [...firstFailingOf(signatures, fault.index)].filter((at) => at >= 0).sort((a, b) => a - b)[0] ?? -1,
      ).toBe(first);
      return `${expected}` !== `${golden}` ? 'detected' : first < 0 ? 'undetected' : 'aliased';
    });
    expect(faults.map(({ index }) => verdictOf(signatures, index))).toEqual(verdicts);
    expect(result.aliased).toBe(verdicts.filter((verdict) => verdict === 'aliased').length);
    if (signatures.width < 4) expect(result.aliased).toBeGreaterThan(0);
  });

  test('for transition faults, across blocks and with a point ignored', () => {
    const netlist = sixNands();
    const rows = randomRows(3, 5, 1060);
    const { simulation, signatures } = selfTest(
      netlist,
      rows,
      {},
      { model: 'transition', more: { ignored: [0] } },
    );
    const reference = new Reference(netlist);
    const columns = toSignals(rows);
    const before = reference.frame(toSignals(['XXXXX', ...rows])).sites;
    const good = reference.responses(rows);
    expect(signatures.compactor.groups).toEqual([[1]]);
    for (const { index, site, type } of namesOf(netlist, simulation.faults)) {
      const fault =
        type === 'str' ? stuck(site, 0, before.get(site).zero) : stuck(site, 1, before.get(site).one);
      const responses = toRows(reference.frame(columns, fault).points, rows.length);
      expect(signaturesOf(signatures, index)).toEqual(clockByClock(signatures.compactor, responses, good));
    }
  });

  test('in sequential mode', () => {
    const netlist = randomCircuit(8, { gates: 25, flipFlops: 3 });
    const rows = randomRows(8, 7, 30);
    const request = { mode: 'sequential', initialState: '0' };
    const { simulation, signatures } = selfTest(
      netlist,
      rows,
      { misr: { width: 5 }, analysers: 2 },
      { request },
    );
    const reference = new Reference(netlist);
    const responsesOf = (fault?) => {
      let state = toSignals(['000']);
      return rows.map((row) => {
        const { outputs, next } = reference.frame([...toSignals([row]), ...state], fault);
        state = next;
        return toRows(outputs, 1)[0];
      });
    };
    const good = responsesOf();
    for (const fault of namesOf(netlist, simulation.faults))
      expect(signaturesOf(signatures, fault.index)).toEqual(
        clockByClock(signatures.compactor, responsesOf(faultOf(fault)), good),
      );
  });

  test('on any number of threads', async () => {
    const threads = openCrew(2);
    const run = (crew?) =>
      selfTest(randomCircuit(9), randomRows(9, 7, 9000), { analysers: 3 }, { crew }).signatures;
    const together = await threads.lead(run).finally(threads.close);
    expect(JSON.stringify(together)).toBe(JSON.stringify(run()));
  });
});

describe('several analysers', () => {
  const netlist = sixNands();
  const rows = randomRows(12, 5, 40);
  const { simulation, signatures, result } = selfTest(netlist, rows, { analysers: 2 });
  const reference = new Reference(netlist);
  const faults = namesOf(netlist, simulation.faults).map((fault) =>
    reference.failures(toSignals(rows), faultOf(fault)),
  );
  const where = (holds) => [...faults.keys()].filter(holds);
  const [A, B] = signatures.compactor.groups.map(
    (group) => (fault, pattern?) =>
      group.some((point) =>
        pattern === undefined ? faults[fault][point] : maskText(faults[fault][point], 40)[pattern] === '1',
      ),
  );
  const suspects = (evidence) => [...suspectsOf(simulation, signatures, evidence, new Crew())];

  test('leave the faults of all that fail, less those of any that passes', () => {
    expect(result.passFailResolution.classes).toBe(3);
    expect(suspects({ failing: [0] })).toEqual(where((fault) => A(fault) && !B(fault)));
    expect(suspects({ failing: [0, 1] })).toEqual(where((fault) => A(fault) && B(fault)));
  });

  test('combine a pattern that fails at A with one that fails at A and B', () => {
    const patterns = [...rows.keys()];
    const onlyA = (fault) => patterns.find((t) => A(fault, t) && !B(fault, t));
    const both = (fault) => patterns.find((t) => A(fault, t) && B(fault, t));
    const [chip] = where((fault) => onlyA(fault) !== undefined && both(fault) !== undefined);
    const [t1, t2] = [onlyA(chip), both(chip)];
    const observed = [
      { pattern: t1, failing: [0] },
      { pattern: t2, failing: [0, 1] },
    ];
    expect(suspects({ observed })).toEqual(where((f) => A(f, t1) && A(f, t2) && B(f, t2) && !B(f, t1)));
    expect(suspects({ observed, assume: 'one-per-pattern' })).toEqual(
      where((f) => A(f, t1) || (A(f, t2) && B(f, t2))),
    );
    expect(suspects({ observed, assume: 'any' })).toEqual(where((f) => A(f, t1) || A(f, t2) || B(f, t2)));
  });

  test('find a fault by its signatures, or by the first failing pattern of each', () => {
    const firstsOf = (fault) => [A, B].map((sees) => rows.findIndex((_, pattern) => sees(fault, pattern)));
    const [chip] = where((fault) => A(fault) && !B(fault));
    expect(suspects({ signature: signaturesOf(signatures, chip) })).toEqual(
      where((f) => faults[f].every((mask, at) => mask === faults[chip][at])),
    );
    expect(suspects({ firstFailing: firstsOf(chip) })).toEqual(
      where((fault) => `${firstsOf(fault)}` === `${firstsOf(chip)}`),
    );
  });

  test('know the outputs at which each fault shows', () => {
    const visible = visibilityOf(simulation, new Crew());
    const shown = faults.map((masks, fault) => masks.map((_, point) => getTrit(visible, point, fault)));
    expect(shown).toEqual(faults.map((masks) => masks.map((mask) => +(mask !== 0n))));
  });

  const grouped = (byFault, analysers, assignment) =>
    groupOutputs(
      matrixFromText(byFault),
      [...byFault[0]].map((_, point) => point),
      { analysers, assignment },
      new Crew(),
    );

  test('by unique faults, give each further output to the lightest', () => {
    const unique = [2, 7, 3, 5, 1].flatMap((count, point) =>
      Array(count).fill('1'.padStart(point + 1, '0').padEnd(5, '0')),
    );
    expect(grouped([...unique, ...Array(9).fill('10001')], 2, 'unique-faults')).toEqual([
      [0, 1],
      [2, 3, 4],
    ]);
  });

  test('by equal subsets, make the choices that trying each one gives', () => {
    for (let seed = 1; seed <= 10; seed++) {
      const byFault = randomRows(seed, 14, 90).map((row) =>
        [...row.slice(7)].map((bit, at) => +bit & +row[at]).join(''),
      );
      const unevenness = (groups) => {
        const codes = byFault.map((row) =>
          groups.reduce((code, group, j) => code + (group.some((point) => +row[point]) << j), 0),
        );
        const classes = 2 ** groups.length - 1;
        const ideal = byFault.filter(Number).length / classes;
        const sizes = Array.from(
          { length: classes },
          (_, code) => codes.filter((its) => its === code + 1).length,
        );
        return sizes.reduce((sum, size) => sum + (size - ideal) ** 2, 0);
      };
      const best = (choices) => choices.reduce((a, b) => (unevenness(b) < unevenness(a) - 1e-6 ? b : a));
      const weight = (point) => byFault.filter((row) => +row[point]).length;
      const points = [0, 1, 2, 3, 4, 5, 6].sort((a, b) => weight(b) - weight(a));
      let groups = [[points[0]]];
      const free = () => points.filter((point) => !groups.flat().includes(point));
      while (groups.length < 3) groups = best(free().map((point) => [...groups, [point]]));
      for (const point of free()) {
        const order = [0, 1, 2].sort((a, b) => groups[a].length - groups[b].length);
        groups = best(order.map((j) => groups.with(j, [...groups[j], point].sort())));
      }
      expect(grouped(byFault, 3, 'equal-subsets')).toEqual(groups);
    }
  });

  test.each([
    [{ analysers: 3 }, /2 observed points cannot feed 3/],
    [{ analysers: [['y']] }, /No analyser takes z\/PO/],
    [{ analysers: [['y', 'z'], ['y/PO']] }, /named twice/],
    [{ analysers: [['w']] }, /no observation point "w"/],
    [{ analysers: [['y', 'z']], assignment: 'equal-subsets' }, /Give an assignment, or/],
  ])('refuse %j', (options, message) => {
    expect(() => selfTest(benchOf('a', 'y z', 'y=BUF(a); z=NOT(a)'), ['0'], options)).toThrow(message);
  });
});
