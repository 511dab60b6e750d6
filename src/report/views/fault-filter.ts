import { siteOfCode } from '../../faults/fault-set.ts';
import { siteName } from '../../faults/sites.ts';
import { STATUS, type Status } from '../../faults/status.ts';
import { type GradedJob, lastValue } from './context.ts';

export interface FaultFilter {
  status?: Status[];
  /** A site, or a cell or an instance for all the sites within it. `*` stands for any text. */
  site?: string;
}

const remembered = lastValue<Int32Array>();

/** The indexes of the faults that pass the filter, ascending. */
export function filterFaults(job: GradedJob, { status, site }: FaultFilter): Int32Array {
  return remembered(job, JSON.stringify([status, site]), () => {
    const { design, faults, status: statuses } = job;
    const wanted = status?.map((name) => STATUS[name]);
    const matches = site ? siteMatcher(site) : undefined;
    const passing = new Int32Array(faults.codes.length);
    let count = 0;
    for (let index = 0; index < passing.length; index++) {
      if (wanted && !wanted.includes(statuses[index])) continue;
      if (!matches || matches(siteName(design.netlist, siteOfCode(faults.codes[index]))))
        passing[count++] = index;
    }
    return passing.subarray(0, count);
  });
}

/** Each piece between stars is found as early as it can be, which needs no backtracking. */
export function siteMatcher(pattern: string): (site: string) => boolean {
  const pieces = pattern.replace(/\/$/, '').split(/\*+/);
  const last = `${pieces.pop()}/`;
  if (pieces.length === 0) return (site) => `${site}/`.startsWith(last);
  return (site) => {
    if (!site.startsWith(pieces[0])) return false;
    let from = 0;
    for (const piece of pieces) {
      const found = site.indexOf(piece, from);
      if (found < 0) return false;
      from = found + piece.length;
    }
    return `${site}/`.includes(last, from);
  };
}
