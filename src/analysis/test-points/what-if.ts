/** Grades a test as if some nets were forced or observed. */
import { inputError } from '../../common/errors.ts';
import { listSome, quote } from '../../common/wording.ts';
import { Crew } from '../../engine/threads/crew.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { sitesByName, sitesOf } from '../../faults/sites.ts';
import { countsAsDetected } from '../../faults/status.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { type Coverage, percent } from '../grading/coverage.ts';
import { type Grading, grade } from '../grading/grade.ts';
import type { StatusOptions } from '../grading/statuses.ts';
import { type Bench, type TestPoints, withTestPoints } from './instrument.ts';

/** Test points by the names of their nets, or of any site on them. */
export interface NamedPoints {
  force?: Record<string, 0 | 1 | '0' | '1'>;
  observe?: string[];
}

export interface Changes {
  /** Without the points. */
  before: Coverage;
  /** Detected only with them. */
  gained: number;
  /** Detected only without them. */
  lost: number;
  /** Detected either way, as when the test is run with the points off and then on. */
  joint: Coverage;
}

export function findPoints(netlist: Netlist, { force = {}, observe = [] }: NamedPoints): TestPoints {
  const nets = netsNamed(netlist, [...Object.keys(force), ...observe]);
  const values = new Map<number, 0 | 1>();
  for (const [name, given] of Object.entries(force)) {
    const net = nets.get(name) as number;
    const value = Number(given) as 0 | 1;
    if (values.get(net) === 1 - value) {
      throw inputError(
        'conflicting-points',
        `The net ${quote(netlist.netNames[net])} is forced to both 0 and 1. Keep one.`,
      );
    }
    values.set(net, value);
  }
  return {
    controls: [...values].map(([net, value]) => ({ net, value })),
    observed: [...new Set(observe.map((name) => nets.get(name) as number))],
  };
}

/** A net's own name goes before that of a site, and that before the name of a port. */
function netsNamed(netlist: Netlist, names: string[]): Map<string, number> {
  const wanted = new Set(names);
  const nets = new Map<string, number>();
  const { net: netOfSite } = sitesOf(netlist);
  // Going by sites leaves out the nets that touch nothing.
  for (const net of netOfSite) if (wanted.delete(netlist.netNames[net])) nets.set(netlist.netNames[net], net);
  const sites = wanted.size > 0 ? sitesByName(netlist) : new Map<string, number>();
  for (const name of wanted) {
    const site = sites.get(name) ?? sites.get(`${name}/PI`) ?? sites.get(`${name}/PO`);
    if (site === undefined) continue;
    nets.set(name, netOfSite[site]);
    wanted.delete(name);
  }
  if (wanted.size === 0) return nets;
  const missing = listSome([...wanted].map((name) => quote(name)));
  throw inputError(
    'unknown-net',
    `The netlist has no net ${missing}. Name a net, or a site on it such as "U7/ZN".`,
  );
}

/** The grading with all the points at once, and what they change. */
export function whatIf(
  bench: Bench,
  faults: FaultSet,
  points: TestPoints,
  options: StatusOptions = {},
  crew = new Crew(),
): Grading & { changes: Changes } {
  const plain = grade(
    bench.design,
    bench.stimulus,
    faults,
    { ...options, detail: 'coverage' },
    crew.stage(0, 0.5),
  );
  const { design, stimulus } = withTestPoints(bench, points);
  const grading = grade(design, stimulus, faults, options, crew.stage(0.5, 1));
  let gained = 0;
  grading.status.forEach((status, fault) => {
    if (countsAsDetected(status) && !countsAsDetected(plain.status[fault])) gained++;
  });
  const { total, detected } = plain.result.faults;
  const lost = detected + gained - grading.result.faults.detected;
  const coverageOf = (detected: number): Coverage => ({
    total,
    detected,
    coverage: percent(detected, total),
  });
  // The file's expected values are those of the circuit as it is.
  const { mismatches, warnings } = plain.result;
  return {
    ...grading,
    result: { ...grading.result, mismatches, warnings },
    changes: { before: coverageOf(detected), gained, lost, joint: coverageOf(detected + gained) },
  };
}
