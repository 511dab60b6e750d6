/** Why faults are missed, how hard each site is to test, and what would help. */
import Type from 'typebox';
import { REASONS } from '../../analysis/testability/reason-names.ts';
import { Prefix, REASON_FIELDS, Targets } from '../../jobs/kinds/explain.schema.ts';
import { TEST_POINT_FIELDS } from '../../jobs/kinds/test-points.schema.ts';
import {
  Accuracy,
  Cost,
  Probability,
  ResistantFault,
  threshold,
} from '../../jobs/kinds/testability.schema.ts';
import { PREFIX_CSV, REASON_CSV } from '../../report/views/reasons.ts';
import { TEST_POINT_CSV } from '../../report/views/test-points.ts';
import { RESISTANT_CSV, SITE_CSV, SITE_ORDERS } from '../../report/views/testability.ts';
import { collection } from '../collections.ts';
import { addDownloads, type DownloadRoute } from '../download-route.ts';
import { choice, PAGING, type Routes } from '../operation.ts';
import { FAULT_FILTER, FaultNames } from './results.schema.ts';

const Reason = choice(
  REASONS,
  '`tied` to a constant; `no-output` can be reached; `not-excited` by any pattern; `blocked` at the first cell; ' +
    '`lost` further on; `unobserved`: it shows at an observation point, but never when that is looked at.',
);

const REASON_ROWS = collection(
  'The faults that do not count as detected. The totals beside the rows are over all of them.',
  Type.Object(
    {
      ...FaultNames.items.properties,
      status: FAULT_FILTER.status.items,
      reason: Reason,
      net: Type.String({
        description: "For `lost`, the furthest net that the effect reaches; otherwise the fault's own.",
      }),
      stoppedAt: Type.Array(Type.String(), {
        description:
          'Up to eight cells that the effect enters and never leaves; for `unobserved`, the observation point.',
      }),
    },
    { title: 'MissedFault' },
  ),
  { index: 2, site: 'b/PI', type: 'sa0', status: 'undetected', reason: 'lost', net: 'n4', stoppedAt: ['U7'] },
  REASON_CSV,
  {
    schema: REASON_FIELDS,
    example: {
      reasons: Object.fromEntries(REASONS.map((name) => [name, Number(name === 'lost')])),
      hotSpots: [{ net: 'n4', faults: 1 }],
    },
  },
);

const SITE_ROWS = collection(
  'The sites.',
  Type.Object(
    {
      site: Type.String(),
      net: Type.String(),
      c0: Cost('The SCOAP cost of setting it to 0.'),
      c1: Cost('Of setting it to 1.'),
      observability: Cost('Of seeing it.'),
      signal: Probability('The probability of 1, by the path method.'),
      simulatedSignal: Probability('The share of the patterns that give 1.'),
      signalAccuracy: Accuracy,
      sa0: Probability('The probability that a pattern detects it stuck at 0, by the path method.'),
      sa1: Probability('Stuck at 1.'),
      simulatedSa0: Probability('The share of the patterns that detect it stuck at 0.'),
      simulatedSa1: Probability('Stuck at 1.'),
      detectionAccuracy: Accuracy,
    },
    { title: 'SiteTestability' },
  ),
  {
    site: 'U7/ZN',
    net: 'y',
    c0: 3,
    c1: 2,
    observability: 0,
    signal: 0.75,
    simulatedSignal: 0.748,
    signalAccuracy: 'exact',
    sa0: 0.75,
    sa1: 0.25,
    simulatedSa0: 0.748,
    simulatedSa1: 0.252,
    detectionAccuracy: 'exact',
  },
  SITE_CSV,
);

const { site } = FAULT_FILTER;

const DOWNLOADS: DownloadRoute[] = [
  {
    download: 'jobs/:id/reasons',
    operationId: 'listReasons',
    summary: 'List the faults that a job missed, each with the reason',
    description:
      'A job of the kind `explain` keeps its reasons. For any other they are worked out now, or refused with 413 if the ' +
      'test is very long. A sequential job and a what-if job have none (409).',
    optional: {
      reason: Type.Array(Reason, { description: 'Only faults with one of these reasons.' }),
      ...FAULT_FILTER,
      ...PAGING,
    },
    answer: REASON_ROWS,
    errors: [409, 413],
  },
  {
    download: 'jobs/:id/prefixes',
    operationId: 'listPrefixes',
    summary: "Find the shortest prefix of a job's patterns that reaches a coverage",
    optional: { target: Targets, ...PAGING },
    answer: collection(
      'A row for each target.',
      Prefix,
      { target: 90, patterns: 41, detected: 362, coverage: 90.5 },
      PREFIX_CSV,
    ),
    errors: [409],
  },
  {
    download: 'jobs/:id/testability',
    operationId: 'listTestability',
    summary: "List each site's SCOAP costs, and its signal and detection probabilities",
    description: 'Needs a job of the kind `testability`.',
    optional: {
      site,
      order: choice(
        Object.keys(SITE_ORDERS),
        '`netlist` (default), or the hardest first: by `scoap`, or by the `detection` probability of the path method.',
      ),
      ...PAGING,
    },
    answer: SITE_ROWS,
    errors: [409],
  },
  {
    download: 'jobs/:id/resistant-faults',
    operationId: 'listResistantFaults',
    summary: 'List the faults that random patterns seldom detect',
    description:
      'Needs a job of the kind `testability`. Untestable and implied faults are left out; redundant ones are not.',
    optional: { threshold: threshold("the job's"), site, ...PAGING },
    answer: collection(
      'The faults: the fewest detections first, then the lowest estimate.',
      ResistantFault,
      {
        index: 9,
        site: 'U7/ZN',
        type: 'sa1',
        detections: 0,
        simulated: 0,
        estimated: 2 ** -20,
        accuracy: 'exact',
        difficulty: 25,
        patternsNeeded: 3141252,
      },
      RESISTANT_CSV,
    ),
    errors: [409],
  },
  {
    download: 'jobs/:id/test-points',
    operationId: 'listTestPoints',
    summary: 'List the advised test points, each with the faults that it gains',
    description: 'Needs a job of the kind `test-points`.',
    optional: PAGING,
    answer: collection(
      'The points, in the order picked.',
      Type.Object({ ...TEST_POINT_FIELDS, faults: FaultNames }, { title: 'TestPoint' }),
      {
        net: 'n4',
        action: 'observe',
        gain: 1,
        detected: 400,
        coverage: 100,
        faults: [{ index: 2, site: 'b/PI', type: 'sa0' }],
      },
      TEST_POINT_CSV,
    ),
    errors: [409],
  },
];

export const testabilityRoutes: Routes = async (app, options) =>
  addDownloads(app, options, 'results', DOWNLOADS);
