import {
  type Explanation,
  explanationAt,
  type ReasonSummary,
  summariseReasons,
} from '../../analysis/testability/explanation.ts';
import { type Prefix, shortestPrefixes } from '../../analysis/testability/prefix.ts';
import { REASONS, type Reason } from '../../analysis/testability/reason-names.ts';
import { explainFaults, type Reasons } from '../../analysis/testability/reasons.ts';
import { FaultlineError, limitError } from '../../common/errors.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { type FaultName, faultName } from '../../faults/fault-set.ts';
import { countsAsDetected, STATUS, STATUSES, type Status } from '../../faults/status.ts';
import { defineRows } from '../download.ts';
import type { Columns, Rows } from '../rows.ts';
import type { AnalysedJob, AnalysisContext } from './analysed-job.ts';
import { lastValue } from './context.ts';
import { type FaultFilter, filterFaults } from './fault-filter.ts';

export interface ReasonRow extends FaultName, Explanation {
  status: Status;
}

export const REASON_CSV: Columns<ReasonRow> = {
  columns: ['index', 'site', 'type', 'status', 'reason', 'net', 'stoppedAt'],
  cells: ({ index, site, type, status, reason, net, stoppedAt }) => [
    index,
    site,
    type,
    status,
    reason,
    net,
    stoppedAt.join(' '),
  ],
};

export const PREFIX_CSV: Columns<Prefix> = { columns: ['target', 'patterns', 'detected', 'coverage'] };

/** Nodes times patterns. Anything longer belongs in the queue. */
const WORK_ON_DEMAND = 2 ** 33;

const explained = lastValue<Reasons>();
const summed = lastValue<ReasonSummary>();
const chosen = lastValue<Int32Array>();

/** The reasons of any graded job: those that it kept, or else worked out now. Throws where there are none to give. */
export function reasonsOf(job: AnalysedJob, crew: Crew): Reasons {
  const { kind, mode } = job.request;
  if (kind === 'explain') return job.kept('reasons');
  if (mode === 'sequential')
    throw noReasons(
      'In mode "sequential" an effect may wait in the state, and no one place stops it. Grade in mode "scan".',
    );
  if (kind === 'what-if')
    throw noReasons(
      'A what-if job grades a changed circuit. Ask a job on the circuit as it is, or build the points into the netlist.',
    );
  return explained(job, '', () => {
    const isTraced = (status: number): boolean => !countsAsDetected(status) && status !== STATUS.untestable;
    if (
      job.design.model.nodeCount * job.stimulus.source.count > WORK_ON_DEMAND &&
      job.status.some(isTraced)
    ) {
      const detail =
        'This test is too long to explain at once. Run it as a job of the kind "explain", or with "faultline explain".';
      throw limitError('too-long', detail);
    }
    return explainFaults(job, crew);
  });
}

function noReasons(detail: string): FaultlineError {
  return new FaultlineError({ kind: 'conflict', code: 'no-reasons', detail });
}

export const reasonRows = defineRows(
  import.meta.url,
  'reasons',
  (
    { job, crew }: AnalysisContext,
    { reason, status, site }: FaultFilter & { reason?: Reason[] },
  ): Rows<ReasonRow> => {
    const reasons = reasonsOf(job, crew);
    const positions = chosen(job, JSON.stringify([reason, status, site]), () => {
      const passes = new Uint8Array(job.status.length);
      for (const fault of filterFaults(job, { status, site })) passes[fault] = 1;
      return reasons.faults
        .map((_, at) => at)
        .filter(
          (at) => passes[reasons.faults[at]] && (reason?.includes(REASONS[reasons.reason[at]]) ?? true),
        );
    });
    return {
      ...REASON_CSV,
      total: positions.length,
      extra: summed(job, '', () => summariseReasons(job, reasons)),
      at(position) {
        const index = reasons.faults[positions[position]];
        return {
          ...faultName(job.design.netlist, job.faults, index),
          status: STATUSES[job.status[index]],
          ...explanationAt(job, reasons, positions[position]),
        };
      },
    };
  },
);

export const prefixRows = defineRows(
  import.meta.url,
  'prefixes',
  ({ job }: AnalysisContext, { target }: { target?: number[] }): Rows<Prefix> => {
    const { design, faults, status, outcome, request, stimulus } = job;
    // Nothing is shifted in a sequential test.
    const applied = request.mode === 'sequential' ? {} : stimulus;
    const prefixes = shortestPrefixes(
      { design, faults, status, stimulus: applied },
      outcome.firstPattern,
      target,
    );
    return { ...PREFIX_CSV, total: prefixes.length, at: (position) => prefixes[position] };
  },
);
