import fc from 'fast-check';
import { expect, it } from 'vitest';
import { grade } from '../../../src/analysis/grading/grade.ts';
import { explanationAt, summariseReasons } from '../../../src/analysis/testability/explanation.ts';
import { shortestPrefixes } from '../../../src/analysis/testability/prefix.ts';
import { REASONS } from '../../../src/analysis/testability/reason-names.ts';
import { explainFaults } from '../../../src/analysis/testability/reasons.ts';
import { faultName, pinFaults } from '../../../src/faults/fault-set.ts';
import { siteName, sitesByName, sitesOf } from '../../../src/faults/sites.ts';
import { STATUS } from '../../../src/faults/status.ts';
import { and, input, leavesOf, not, or, xor } from '../../../src/netlist/logic.ts';
import { observationNames } from '../../../src/netlist/netlist.ts';
import { differ, flipped, Reference, stuck, toSignals } from '../../reference/simulator.ts';
import { stimulusOf } from '../../support/tables.ts';
import { CASES, caseOf, workedExample } from './support.ts';

function explain(subject) {
  const { status } = grade(subject.design, subject.stimulus, subject.faults);
  const reasons = explainFaults({ ...subject, status });
  const rows = Array.from(reasons.faults, (index, at) => ({
    ...faultName(subject.design.netlist, subject.faults, index),
    ...explanationAt(subject, reasons, at),
  }));
  return { status, reasons, rows };
}

it('puts the faults of the worked example into their three classes', () => {
  const example = workedExample();
  const { rows, reasons } = explain(example);
  expect(
    rows.map(({ site, type, reason, net, stoppedAt }) => `${site} ${type} ${reason} ${net} ${stoppedAt}`),
  ).toEqual([
    'x1/PI sa0 not-excited x1 ',
    'x2/PI sa0 lost a b',
    'x3/PI sa0 blocked x3 b',
    'a/O sa0 blocked a b',
    'b/O sa0 not-excited b ',
  ]);
  expect(summariseReasons(example, reasons)).toEqual({
    reasons: { tied: 0, 'no-output': 0, 'not-excited': 2, blocked: 2, lost: 1, unobserved: 0 },
    hotSpots: [
      { net: 'a', faults: 2 },
      { net: 'x3', faults: 1 },
    ],
  });
});

/** By the definitions, from the netlist alone: the nets that lead to an observation point, shallowest first. */
function structureOf(reference) {
  const { netlist, drivers, stored, cells } = reference;
  const pinsOf = (cell, ...logics) =>
    logics.flatMap((logic) => (logic ? leavesOf(logic) : [])).map((pin) => ({ cell, pin }));
  const feeding = (net) =>
    drivers[net].flatMap(({ cell, output }) => pinsOf(cell, output.logic, output.enable));
  const levels = netlist.netNames.map(() => 0);
  for (const net of netlist.netOrder)
    levels[net] = Math.max(0, ...feeding(net).map(({ cell, pin }) => (levels[cell.nets[pin]] ?? -1) + 1));
  const pins = stored.flatMap(({ cell, storage: s }) => pinsOf(cell, s.next, s.clock, s.clear, s.preset));
  const nets = new Set([
    ...netlist.outputs.map(({ net }) => net),
    ...pins.map(({ cell, pin }) => cell.nets[pin]),
  ]);
  for (const net of nets) {
    for (const each of net < 0 ? [] : feeding(net)) {
      pins.push(each);
      nets.add(each.cell.nets[each.pin]);
    }
  }
  const readers = (net) =>
    netlist.cellNames.filter((_, k) =>
      pins.some(({ cell, pin }) => cell === cells[k] && cell.nets[pin] === net),
    );
  return {
    nets: [...nets].filter((net) => net >= 0).sort((a, b) => levels[a] - levels[b] || a - b),
    readers: (net) => readers(net).slice(0, 8),
    leads: (site, net) =>
      isInputPin(site) ? pins.some(({ cell, pin }) => cell.sites[pin] === site) : nets.has(net),
  };
}

const isInputPin = (site) => !/\/(PI|PO|O|Z|Q|QN|CO)$|^g\d+\/S$/.test(site);

/** Injects the fault and looks at every net. */
function naiveExplainer({ design: { netlist }, rows, faultModel, applied: { launch } }) {
  const reference = new Reference(netlist);
  const { nets, readers, leads } = structureOf(reference);
  const [sites, points, inputs] = [sitesByName(netlist), observationNames(netlist), netlist.inputs.length];
  let columns = toSignals(rows);
  let before = reference.frame(columns.map(({ one, zero }) => ({ one: one << 1n, zero: zero << 1n })));
  if (launch) {
    before = reference.frame([...toSignals(launch, inputs), ...columns.slice(inputs)]);
    columns = [...columns.slice(0, inputs), ...before.next];
  }
  const counted = BigInt.asUintN(rows.length, faultModel === 'transition' && !launch ? ~1n : -1n);
  const good = reference.frame(columns);
  const wrong = (a, b) => (differ(a, b) & counted) !== 0n;

  return ({ site, type }, untestable, condition) => {
    const own = sitesOf(netlist).net[sites.get(site)];
    const answer = (reason, stoppedAt = [], net = own) => ({ reason, net: netlist.netNames[net], stoppedAt });
    if (!leads(site, own)) return answer('no-output');
    if (untestable) return answer('tied');
    const was = before.sites.get(site);
    const [value, mask] = { sa0: [0, -1n], sa1: [1, -1n], str: [0, was.zero], stf: [1, was.one] }[type] ?? [];
    const faulty = reference.frame(
      columns,
      condition ? flipped(site, condition(good.nets)) : stuck(site, value, mask),
    );
    if (!wrong(faulty.sites.get(site), good.sites.get(site))) return answer('not-excited');
    const point = points.findLast((_, k) => wrong(faulty.points[k], good.points[k]));
    if (point) return answer('unobserved', [point]);
    const net = nets.findLast((net) => net !== own && wrong(faulty.nets[net], good.nets[net]));
    if (net !== undefined) return answer('lost', readers(net), net);
    return answer('blocked', isInputPin(site) ? [site.split('/')[0]] : readers(own));
  };
}

it('gives the reasons that injecting each fault gives, with X, strobes, launches and transitions', () => {
  const seen = new Set();
  const property = fc.property(CASES, (drawn) => {
    const subject = caseOf(drawn);
    const naive = naiveExplainer(subject);
    const { rows, status } = explain({
      ...subject,
      faults: pinFaults(subject.design.netlist, subject.faultModel),
    });
    expect(rows).toEqual(
      rows.map((row) => ({ ...row, ...naive(row, status[row.index] === STATUS.untestable) })),
    );
    expect(rows.length).toBe(status.filter((each) => each !== STATUS.detected).length);
    for (const { reason } of rows) seen.add(reason);
  });
  fc.assert(property, { seed: 8, numRuns: 40 });
  expect([...seen].sort()).toEqual(REASONS.toSorted());
});

it('does so for conditional faults', () => {
  const property = fc.property(CASES, (drawn) => {
    const subject = caseOf({ ...drawn, faultModel: 'stuck-at' });
    const { netlist } = subject.design;
    const { count, net } = sitesOf(netlist);
    const netsFor = (site) => [1, 2, 3, 5].map((step) => net[(site * 7 + step * 11) % count]);
    const conditional = Array.from({ length: count }, (_, site) => {
      const [a, b, c, d] = netsFor(site).map(input);
      return { type: 'defect', effects: [{ site, when: and([xor([a, b]), not(or([c, d]))]) }] };
    });
    const faults = {
      model: 'defect',
      list: 'own',
      codes: Int32Array.from(conditional, (_, site) => 2 * site),
      conditional,
    };
    const naive = naiveExplainer(subject);
    for (const row of explain({ ...subject, faults }).rows) {
      const condition = (values) => {
        const [a, b, c, d] = netsFor(row.index).map((each) => values[each]);
        return differ(a, b) & c.zero & d.zero;
      };
      expect(row, siteName(netlist, row.index)).toMatchObject(naive(row, false, condition));
    }
  });
  fc.assert(property, { seed: 9, numRuns: 15 });
});

it('finds the prefix that grading ever longer ones finds', () => {
  const { design, rows } = caseOf({ seed: 5, count: 40, gates: 40 });
  const faults = pinFaults(design.netlist);
  const totals = rows.map(
    (_, last) => grade(design, stimulusOf(rows.slice(0, last + 1)), faults).result.faults,
  );
  const stimulus = stimulusOf(rows);
  const { status, outcome } = grade(design, stimulus, faults);
  const prefixes = (targets?) =>
    shortestPrefixes({ design, stimulus, faults, status }, outcome.firstPattern, targets);
  const naive = (target) => {
    const last = totals.findIndex(({ coverage }) => coverage >= target);
    const { detected, coverage } = totals.at(last);
    return { target, patterns: last < 0 ? null : last + 1, detected, coverage };
  };
  const targets = [0.1, 100, ...totals.flatMap(({ coverage }) => [coverage, coverage + 1e-9])];
  expect(prefixes(targets)).toEqual(targets.map(naive));
  expect(prefixes()).toEqual([naive(totals.at(-1).coverage)]);
  expect(prefixes([0])).toEqual([{ target: 0, patterns: 0, detected: 0, coverage: 0 }]);
});
