import fc from 'fast-check';
import { faultCode } from '../../../src/faults/fault-set.ts';
import { sitesByName } from '../../../src/faults/sites.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { matrixFromText } from '../../../src/patterns/bit-matrix.ts';
import { storedSource } from '../../../src/patterns/source.ts';
import { benchOf, randomCircuit, randomRows } from '../../support/circuits.ts';
import { stimulusOf } from '../../support/tables.ts';

/** A worked example: y = (x1 + x2).x3 + x4.x5, three patterns, and both faults of each of the eight lines before y. */
export function workedExample() {
  const netlist = benchOf('x1 x2 x3 x4 x5', 'y', 'a=OR(x1,x2); b=AND(a,x3); c=AND(x4,x5); y=OR(b,c)');
  const sites = sitesByName(netlist);
  const lines = ['x1/PI', 'x2/PI', 'x3/PI', 'x4/PI', 'x5/PI', 'a/O', 'b/O', 'c/O'];
  const codes = Int32Array.from(
    lines.flatMap((site) => [0, 1].map((value) => faultCode(sites.get(site), value))),
  );
  return {
    design: compileDesign(netlist),
    stimulus: stimulusOf(['00101', '01011', '01010']),
    faults: { model: 'stuck-at', list: 'lines', codes },
  };
}

export const CASES = fc.record({
  seed: fc.nat(),
  count: fc.constantFrom(2, 5, 33, 70, 1100),
  gates: fc.constantFrom(8, 40),
  flipFlops: fc.constantFrom(0, 3),
  cells: fc.boolean(),
  unknowns: fc.boolean(),
  unknown: fc.constantFrom(0, 0.15),
  faultModel: fc.constantFrom('stuck-at', 'transition'),
  strobed: fc.boolean(),
  launched: fc.boolean(),
});

/** One of `CASES`, for the product and (`rows`, `applied`) for the reference simulator. */
export function caseOf({ seed, count, unknown, faultModel, strobed, launched, ...shape }) {
  const design = compileDesign(randomCircuit(seed, shape));
  const { sources, sinks, inputCount } = design.model;
  const rows = randomRows(seed, sources.length, count, unknown);
  // Point 0 is never looked at, so that even many patterns leave an effect unobserved.
  const strobes = strobed
    ? randomRows(seed + 1, sinks.length, count).map((row) => `0${row.slice(1)}`)
    : undefined;
  const launch = launched ? randomRows(seed + 2, inputCount, count, unknown) : undefined;
  const stimulus = stimulusOf(rows, {
    strobes: strobes && matrixFromText(strobes),
    launch: launch && storedSource(matrixFromText(launch)),
  });
  return { design, stimulus, faultModel, rows, applied: { strobes, launch } };
}
