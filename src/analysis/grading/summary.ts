import { plural } from '../../common/wording.ts';
import type { Outcome, Timing } from '../../engine/outcome.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Design } from '../../model/design.ts';
import { observationNames } from '../../netlist/netlist.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import {
  type CurvePoint,
  classStatuses,
  curveOf,
  nDetectCoverage,
  percent,
  type Totals,
  totalsOf,
  weightedCoverage,
} from './coverage.ts';
import { type DefectSummary, summariseDefects } from './defects.ts';
import { type BlockCoverage, coverageByHierarchy } from './hierarchy.ts';
import { keeps } from './options.ts';
import { type StatusOptions, statusesOf } from './statuses.ts';

/** The `result` of a simulate job. */
export interface GradeResult {
  patterns: number;
  faults: { list: string; weightedCoverage?: number } & Totals;
  collapsed: Totals;
  defects?: DefectSummary;
  /** The number of ones in the fault table, from `counts` up. */
  detections?: number;
  nDetect?: ReturnType<typeof nDetectCoverage>;
  /** Without scan: the faults detected before they disturb the state, S(A), and the others that disturb it, S(B). */
  sequential?: { direct: number; throughState: number; sA: number; sB: number };
  curve: CurvePoint[];
  /** The outermost instances, up to `BLOCKS_LISTED` of them. */
  hierarchy: BlockCoverage[];
  mismatches: {
    compared: number;
    total: number;
    first: { pattern: number; output: string; expected: string; actual: string }[];
  };
  warnings: string[];
  timing: Timing;
}

const BLOCKS_LISTED = 200;

/** What an outcome means: each fault's status, and the job's figures. */
export function summarise(
  design: Design,
  stimulus: Stimulus,
  faults: FaultSet,
  outcome: Outcome,
  options: StatusOptions = {},
): { result: GradeResult; status: Uint8Array } {
  const { netlist } = design;
  const { firstPattern, detections, mismatches } = outcome;
  const status = statusesOf(design, stimulus, faults, outcome, options);
  const patterns = stimulus.source.count;
  const points = mismatches.total > 0 ? observationNames(netlist) : [];
  const warnings = [...netlist.warnings, ...stimulus.warnings];
  if (mismatches.total > 0) {
    warnings.push(
      `The good circuit differs from ${plural(mismatches.total, 'expected value')}. Do the patterns belong to this netlist?`,
    );
  }
  const weighted = weightedCoverage(faults, status);
  const result: GradeResult = {
    patterns,
    faults: {
      list: faults.list,
      ...totalsOf(status),
      ...(weighted !== undefined && { weightedCoverage: weighted }),
    },
    collapsed: totalsOf(classStatuses(netlist, faults, status)),
    ...(faults.model === 'defect' && { defects: summariseDefects(faults, status) }),
    ...(keeps(options.detail, 'counts') && {
      detections: detections?.reduce((sum, count) => sum + count, 0),
    }),
    ...(options.nDetect && {
      nDetect: nDetectCoverage(
        detections ?? firstPattern.map((first) => Number(first >= 0)),
        options.nDetect,
      ),
    }),
    ...(options.mode === 'sequential' && { sequential: splitOf(outcome) }),
    curve: curveOf(status, firstPattern, patterns),
    hierarchy: outermost(coverageByHierarchy(netlist, faults, status)),
    mismatches: {
      ...mismatches,
      first: mismatches.first.map(({ pattern, point, expected, actual }) => ({
        pattern,
        output: points[point],
        expected,
        actual,
      })),
    },
    warnings,
    timing: outcome.timing,
  };
  return { result, status };
}

function splitOf({
  firstPattern: { length },
  work: { direct, throughState },
}: Outcome): GradeResult['sequential'] {
  return { direct, throughState, sA: percent(direct, length), sB: percent(throughState, length) };
}

function outermost(blocks: BlockCoverage[]): BlockCoverage[] {
  const depth = ({ instance }: BlockCoverage): number => instance.split('/').length;
  const listed = new Set(
    blocks.toSorted((a, b) => depth(a) - depth(b) || b.total - a.total).slice(0, BLOCKS_LISTED),
  );
  return blocks.filter((block) => listed.has(block));
}
