import type { Crew } from '../../engine/threads/crew.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { STATUS } from '../../faults/status.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { classStatuses, percent, type Totals, totalsOf } from '../grading/coverage.ts';
import type { Grading } from '../grading/grade.ts';
import { simulateFaults } from '../grading/simulate.ts';
import { type GradeResult, summarise } from '../grading/summary.ts';
import type { Stages } from './decide.ts';

export interface Efficiency {
  /** 100 × detected / (total − redundant). */
  efficiency: number;
  /** 100 × (detected + redundant) / total. */
  effectiveness: number;
}

/** The `result` of a generate job, but for `patternSet`. */
export interface GenerateResult extends GradeResult {
  faults: GradeResult['faults'] & Efficiency;
  collapsed: Totals & Efficiency;
  generation: Facts['counts'] & { stages: Stages };
  timing: GradeResult['timing'] & { generateMs: number };
}

export interface Generation extends Grading {
  result: GenerateResult;
  stimulus: Stimulus;
}

/** What generation has found. */
interface Facts {
  status: Uint8Array;
  /** The patterns that were given, those that were added, and how many of those there were before compaction. */
  counts: { given: number; added: number; uncompacted: number };
  stages: Stages;
  started: number;
  memoryBytes?: number;
}

/** Grades the finished set afresh, on every fault, so that the figures are those that a simulate job would give. */
export function gradeGeneration(
  design: Design,
  stimulus: Stimulus,
  faults: FaultSet,
  facts: Facts,
  crew: Crew,
): Generation {
  const generateMs = performance.now() - facts.started;
  const outcome = simulateFaults(design, stimulus, faults, { memoryBytes: facts.memoryBytes }, crew);
  const { result, status } = summarise(design, stimulus, faults, outcome, { earlier: facts.status });
  facts.status.forEach((claimed, fault) => {
    const isDetected = status[fault] === STATUS.detected;
    if (claimed === STATUS.aborted && !isDetected) status[fault] = claimed;
    if (claimed === (isDetected ? STATUS.redundant : STATUS.undetected))
      throw new Error('The finished patterns contradict what generation found.');
  });
  return {
    result: {
      ...result,
      faults: { list: faults.list, ...withEfficiency(totalsOf(status)) },
      collapsed: withEfficiency(totalsOf(classStatuses(design.netlist, faults, status))),
      generation: { ...facts.counts, stages: facts.stages },
      timing: { ...result.timing, generateMs },
    },
    status,
    outcome,
    stimulus,
  };
}

function withEfficiency(totals: Totals): Totals & Efficiency {
  const { total, detected, redundant } = totals;
  return {
    ...totals,
    // Where nothing can be detected, nothing has been missed.
    efficiency: total === redundant ? 100 : percent(detected, total - redundant),
    effectiveness: percent(detected + redundant, total),
  };
}
