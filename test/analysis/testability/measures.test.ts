import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { grade } from '../../../src/analysis/grading/grade.ts';
import { measureSites } from '../../../src/analysis/testability/measures.ts';
import { summariseMeasures } from '../../../src/analysis/testability/resistant.ts';
import { scoapOf } from '../../../src/analysis/testability/scoap.ts';
import { ACCURACY } from '../../../src/analysis/testability/variables.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { siteName, sitesByName } from '../../../src/faults/sites.ts';
import { synthesiseSsbdd, TERMINAL_1 } from '../../../src/faults/ssbdd/graphs.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { bindPatterns } from '../../../src/patterns/bind.ts';
import { maskText, Reference, toSignals } from '../../reference/simulator.ts';
import { benchOf, netlistOf, randomCircuit, sixNands } from '../../support/circuits.ts';
import { corpusNetlist, describeCorpus } from '../../support/corpus.ts';
import { namesOf, onesIn, stimulusOf } from '../../support/tables.ts';

function scoapByName(netlist) {
  const { c0, c1, observability } = scoapOf(netlist);
  return Object.fromEntries(
    [...sitesByName(netlist)].map(([name, site]) => [name, [c0[site], c1[site], observability[site]]]),
  );
}

const names = (prefix, count) => Array.from({ length: count }, (_, k) => `${prefix}${k}`);

describe('SCOAP', () => {
  it('gives an AND whose inputs have C0 = 23 and 11 a C0 of 12', () => {
    const [a, b] = [names('a', 22), names('b', 10)];
    const costs = scoapByName(benchOf([...a, ...b].join(' '), 'y', `p=OR(${a}); q=OR(${b}); y=AND(p,q)`));
    expect([costs['y/I1'], costs['y/I2'], costs['y/O']]).toEqual([
      [23, 2, 3],
      [11, 2, 3],
      [12, 5, 0],
    ]);
    expect(costs['a0/PI']).toEqual([1, 1, 3 + 21 + 1]);
  });

  it('takes the cheapest branch of a stem', () => {
    expect(scoapByName(sixNands())).toMatchObject({
      '3/PI': [1, 1, 5],
      '11/I1': [1, 1, 7],
      '11/O': [3, 2, 5],
      '16/O': [4, 2, 3],
      '22/O': [5, 4, 0],
      '23/PO': [5, 5, 0],
    });
  });

  it('counts buffers and XORs as cells, flip-flops as ports, and what cannot be done as infinite', () => {
    const netlist = netlistOf(`module m(a, b, y, z); input a, b; output y, z;
      not n(p, a); xor x(y, p, b); and t(z, a, 1'b0); buf unread(u, b); endmodule`);
    expect(scoapByName(netlist)).toMatchObject({
      'n/O': [2, 2, 2],
      'x/I2': [1, 1, 3],
      'x/O': [4, 4, 0],
      't/I1': [1, 1, Infinity],
      't/O': [1, Infinity, 0],
      'unread/O': [2, 2, Infinity],
    });
    expect(scoapByName(benchOf('a', 'y', 'q=DFF(d); d=NOR(a,q); y=NOT(a)'))).toMatchObject({
      'q/Q': [1, 1, 2],
      'q/D': [2, 3, 0],
    });
  });
});

function measured(netlist, patterns, effort = 1024) {
  const design = compileDesign(netlist);
  const stimulus = Array.isArray(patterns) ? stimulusOf(patterns) : bindPatterns(netlist, patterns);
  const measures = measureSites(design, stimulus, effort);
  const summary = (threshold) => {
    const { status, outcome } = grade(design, stimulus, pinFaults(netlist), { detail: 'counts' });
    const counted = { design, status, detections: outcome.detections, patterns: stimulus.source.count };
    return summariseMeasures(counted, measures, threshold);
  };
  return { ...measures, summary, site: (name) => sitesByName(netlist).get(name) };
}

/** True-path tracing, word for word: each consistent path to 1, with its probability and the nodes that it leaves by 1. */
function truePaths({ nodeVariable, nodeInverted, nodeZero, nodeOne }, node, chances, assigned = {}) {
  if (node < 0) return node === TERMINAL_1 ? [{ probability: 1, ones: [] }] : [];
  const variable = nodeVariable[node];
  return (variable in assigned ? [assigned[variable]] : [1, 0]).flatMap((value) => {
    const isOne = value !== nodeInverted[node];
    const chance = variable in assigned ? 1 : value ? chances[variable] : 1 - chances[variable];
    const graph = { nodeVariable, nodeInverted, nodeZero, nodeOne };
    return truePaths(graph, (isOne ? nodeOne : nodeZero)[node], chances, {
      ...assigned,
      [variable]: value,
    }).map(({ probability, ones }) => ({
      probability: chance * probability,
      ones: isOne ? [node, ...ones] : ones,
    }));
  });
}

const sum = (paths) => paths.reduce((total, { probability }) => total + probability, 0);
const RANDOM = { random: { count: 64 } };

describe('the path method', () => {
  const consensus = benchOf(
    'x1 x2 x3',
    'y',
    'a=AND(x1,x2); n=NOT(x2); b=AND(n,x3); c=AND(x1,x3); y=OR(a,b,c)',
  );

  it('gives x1.x2 + !x2.x3 + x1.x3 the sum of its three paths, and 37/64 gate by gate', () => {
    const ssbdd = synthesiseSsbdd(consensus);
    const root = ssbdd.graphStart[ssbdd.variableNet.indexOf(consensus.outputs[0].net) - ssbdd.sourceCount];
    const paths = truePaths(ssbdd, root, new Array(ssbdd.variableNet.length).fill(0.5));
    expect(paths.map(({ probability }) => probability)).toEqual([1 / 4, 1 / 8, 1 / 8]);
    expect(sum(paths.filter(({ ones }) => ones.includes(root)))).toBe(3 / 8);
    for (const [effort, probability, accuracy] of [
      [8, sum(paths), 'exact'],
      [1, 37 / 64, 'limited'],
    ]) {
      const { signal, signalAccuracy, site } = measured(consensus, RANDOM, effort);
      expect([signal[site('y/O')], signalAccuracy[site('y/O')]]).toEqual([probability, ACCURACY[accuracy]]);
    }
  });

  it('finds that only the stuck-at-0 faults of its third term are never detected', () => {
    const { detection, site } = measured(consensus, RANDOM);
    const lines = ['a/I1', 'a/I2', 'b/I1', 'b/I2', 'c/I1', 'c/I2', 'c/O'];
    const never = lines.flatMap((name) =>
      [0, 1].flatMap((value) => (detection[2 * site(name) + value] ? [] : `${name} sa${value}`)),
    );
    expect(never).toEqual(['c/I1 sa0', 'c/I2 sa0', 'c/O sa0']);
  });

  it('gives !x1.x2 + x1 the 3/4 of x1 + x2', () => {
    const { signal, site } = measured(benchOf('x1 x2', 'y', 'n=NOT(x1); a=AND(n,x2); y=OR(a,x1)'), RANDOM);
    expect(signal[site('y/O')]).toBe(0.75);
  });

  it('finds the one vector in 2^32 that detects a wide OR stuck at 1', () => {
    const inputs = names('x', 32);
    const { detection, site, summary } = measured(benchOf(inputs.join(' '), 'y', `y=OR(${inputs})`), RANDOM);
    expect(detection[2 * site('y/O') + 1]).toBe(2 ** -32);
    const { resistant, hardest } = summary(0.001);
    expect(resistant).toBe(4 * 32 + 2);
    expect(hardest[0]).toMatchObject({
      detections: 0,
      estimated: 2 ** -32,
      accuracy: 'exact',
      difficulty: 33,
    });
    expect(hardest[0].patternsNeeded / 2 ** 32).toBeCloseTo(Math.log(20), 6);
  });

  describeCorpus('on a benchmark', () => {
    it('equals the tracing of every path of every graph', () => {
      const netlist = corpusNetlist('iscas85/c880.bench');
      const ssbdd = synthesiseSsbdd(netlist);
      const { signal } = measured(netlist, RANDOM, 2 ** 14);
      const chances = new Array(ssbdd.sourceCount).fill(0.5);
      for (const root of ssbdd.graphStart.slice(0, -1)) chances.push(sum(truePaths(ssbdd, root, chances)));
      ssbdd.variableSite.forEach((site, variable) => {
        expect(signal[site], siteName(netlist, site)).toBeCloseTo(chances[variable], 12);
      });
    });
  });

  it('is right wherever it says that it is exact, and the simulation is right everywhere', () => {
    const shapes = fc.record({
      seed: fc.nat(),
      gates: fc.constantFrom(4, 9, 25),
      cells: fc.boolean(),
      unknowns: fc.boolean(),
    });
    const checked = { signals: 0, detections: 0 };
    const property = fc.property(
      shapes,
      fc.constantFrom('01', '01X', '011'),
      fc.constantFrom(2, 1024),
      ({ seed, ...shape }, values, effort) => {
        const netlist = randomCircuit(seed, { inputs: 4, flipFlops: 1, ...shape });
        // Every combination once makes the columns independent, however they are weighted.
        const rows = names('', 5).reduce(
          (all) => all.flatMap((row) => [...values].map((value) => row + value)),
          [''],
        );
        const measures = measured(netlist, rows, effort);
        const reference = new Reference(netlist);
        const { sites } = reference.frame(toSignals(rows));
        const faults = namesOf(netlist, pinFaults(netlist));
        reference.table(rows, faults).forEach((row, code) => {
          const [site, name] = [code >> 1, faults[code].site];
          if (measures.detectionAccuracy[site] === ACCURACY.exact) {
            expect(measures.detection[code], name).toBeCloseTo(onesIn(row) / rows.length, 12);
            checked.detections++;
          }
          if (!sites.has(name)) return;
          const share = onesIn(maskText(sites.get(name).one, rows.length)) / rows.length;
          expect(measures.simulatedSignal[site], name).toBe(share);
          if (measures.signalAccuracy[site] !== ACCURACY.exact) return;
          expect(measures.signal[site], name).toBeCloseTo(share, 12);
          checked.signals++;
        });
      },
    );
    fc.assert(property, { seed: 3, numRuns: 60 });
    expect(Math.min(checked.signals, checked.detections)).toBeGreaterThan(300);
  });
});
