import type { Measures } from '../../analysis/testability/measures.ts';
import {
  type Counted,
  difficultyOf,
  finite,
  type ResistantFault,
  resistantFault,
  resistantFaults,
} from '../../analysis/testability/resistant.ts';
import { ACCURACIES, type Accuracy } from '../../analysis/testability/variables.ts';
import { faultCode, siteOfCode } from '../../faults/fault-set.ts';
import { siteName, sitesOf } from '../../faults/sites.ts';
import { defineRows } from '../download.ts';
import type { Columns, Rows } from '../rows.ts';
import { type AnalysedJob, type AnalysisContext, requireKind } from './analysed-job.ts';
import { lastValue } from './context.ts';
import { siteMatcher } from './fault-filter.ts';

export interface SiteRow {
  site: string;
  net: string;
  c0: number | null;
  c1: number | null;
  observability: number | null;
  signal: number;
  simulatedSignal: number;
  signalAccuracy: Accuracy;
  sa0: number;
  sa1: number;
  simulatedSa0: number;
  simulatedSa1: number;
  detectionAccuracy: Accuracy;
}

export const SITE_CSV: Columns<SiteRow> = {
  columns: [
    'site',
    'net',
    'c0',
    'c1',
    'observability',
    'signal',
    'simulatedSignal',
    'signalAccuracy',
    'sa0',
    'sa1',
    'simulatedSa0',
    'simulatedSa1',
    'detectionAccuracy',
  ],
};

export const RESISTANT_CSV: Columns<ResistantFault> = {
  columns: [
    'index',
    'site',
    'type',
    'detections',
    'simulated',
    'estimated',
    'accuracy',
    'difficulty',
    'patternsNeeded',
  ],
};

/** For each order, a key by which the hardest site comes first. */
export const SITE_ORDERS = {
  netlist: (_: Measures, site: number): number => site,
  scoap: (measures: Measures, site: number): number =>
    -Math.max(difficultyOf(measures, faultCode(site, 0)), difficultyOf(measures, faultCode(site, 1))),
  detection: ({ detection }: Measures, site: number): number =>
    Math.min(detection[faultCode(site, 0)], detection[faultCode(site, 1)]),
};

const orderedSites = lastValue<Int32Array>();
const orderedFaults = lastValue<Int32Array>();

function measured(job: AnalysedJob): { counted: Counted; measures: Measures } {
  requireKind(job, 'testability');
  const { design, status, outcome, stimulus } = job;
  const counted = {
    design,
    status,
    patterns: stimulus.source.count,
    detections: outcome.detections as Uint32Array,
  };
  return { counted, measures: job.kept('measures') };
}

function siteFilter({ design }: AnalysedJob, pattern?: string): (site: number) => boolean {
  const matches = pattern ? siteMatcher(pattern) : undefined;
  return (site) => matches?.(siteName(design.netlist, site)) ?? true;
}

function siteRow(
  { design: { netlist }, detections, patterns }: Counted,
  measures: Measures,
  site: number,
): SiteRow {
  const [low, high] = [faultCode(site, 0), faultCode(site, 1)];
  return {
    site: siteName(netlist, site),
    net: netlist.netNames[sitesOf(netlist).net[site]],
    c0: finite(measures.c0[site]),
    c1: finite(measures.c1[site]),
    observability: finite(measures.observability[site]),
    signal: measures.signal[site],
    simulatedSignal: measures.simulatedSignal[site],
    signalAccuracy: ACCURACIES[measures.signalAccuracy[site]],
    sa0: measures.detection[low],
    sa1: measures.detection[high],
    simulatedSa0: detections[low] / Math.max(1, patterns),
    simulatedSa1: detections[high] / Math.max(1, patterns),
    detectionAccuracy: ACCURACIES[measures.detectionAccuracy[site]],
  };
}

export const siteRows = defineRows(
  import.meta.url,
  'sites',
  (
    { job }: AnalysisContext,
    { site, order = 'netlist' }: { site?: string; order?: keyof typeof SITE_ORDERS },
  ): Rows<SiteRow> => {
    const { counted, measures } = measured(job);
    const sites = orderedSites(job, JSON.stringify([site, order]), () => {
      const keys = measures.signal.map((_, each) => SITE_ORDERS[order](measures, each));
      // Two infinite keys differ by NaN, which falls through to the next test as 0 does.
      return Int32Array.from(keys.keys())
        .filter(siteFilter(job, site))
        .sort((a, b) => keys[a] - keys[b] || a - b);
    });
    return {
      ...SITE_CSV,
      total: sites.length,
      at: (position) => siteRow(counted, measures, sites[position]),
    };
  },
);

export const resistantRows = defineRows(
  import.meta.url,
  'resistant',
  (
    { job }: AnalysisContext,
    { site, threshold = job.request.threshold }: { site?: string; threshold?: number },
  ): Rows<ResistantFault> => {
    const { counted, measures } = measured(job);
    const codes = orderedFaults(job, JSON.stringify([site, threshold]), () => {
      const passes = siteFilter(job, site);
      return resistantFaults(counted, measures, threshold as number).filter((code) =>
        passes(siteOfCode(code)),
      );
    });
    return {
      ...RESISTANT_CSV,
      total: codes.length,
      at: (position) => resistantFault(counted, measures, codes[position]),
    };
  },
);
