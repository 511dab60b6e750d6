import Type from 'typebox';
import { METHOD_NAMES } from '../../analysis/bist/search-methods.ts';
import { VERDICTS } from '../../analysis/bist/signatures.ts';
import { ASSUMPTIONS } from '../../analysis/bist/suspects.ts';
import { POINT_FIELDS, STOP_FIELDS } from '../../jobs/kinds/bist.schema.ts';
import { OBSERVATION, POINT_CSV, SESSION_CSV, SIGNATURE_CSV } from '../../report/views/bist.ts';
import { collection } from '../collections.ts';
import { addDownloads, type DownloadRoute } from '../download-route.ts';
import { choice, PAGING, type Routes } from '../operation.ts';
import { FAULT_FILTER, FaultNames, NAME } from './results.schema.ts';

const count = (description: string) => Type.Integer({ minimum: 0, description });
const counts = (description: string) => Type.Array(Type.Integer({ minimum: 0 }), { description });
const texts = (description: string) => Type.Array(Type.String(), { description });
const fault = { index: 1, site: 'a/PI', type: 'sa1' };

const Verdict = choice(
  VERDICTS,
  '`aliased`: wrong responses that end in the good signature. `possible`: an X in the signature, and no wrong bit.',
);
const Method = choice(METHOD_NAMES, 'How the next session is chosen. Default: `coverage`.');

const SIGNATURES = collection(
  'Faults with their signatures.',
  Type.Object(
    {
      ...NAME,
      verdict: Verdict,
      signatures: Type.Array(Type.Union([Type.String(), Type.Null()]), {
        description: 'For each analyser. Null if it holds an X.',
      }),
      firstFailing: Type.Array(Type.Union([Type.Integer(), Type.Null()]), {
        description: 'For each analyser, the first pattern that gives it a wrong bit.',
      }),
    },
    { title: 'SignatureRow' },
  ),
  { ...fault, verdict: 'detected', signatures: ['0x5d3a', '0x19c4'], firstFailing: [null, 7] },
  SIGNATURE_CSV,
  { schema: { good: texts('The signatures of the good circuit.') }, example: { good: ['0x5d3a', '0xe071'] } },
);

const POINTS = collection(
  'The diagnostic points.',
  Type.Object(
    {
      pattern: count('The pattern at which a session may end.'),
      signatures: texts('For each analyser, after a good run from the start to here.'),
      faultCount: count('The faults that fail at this point.'),
      faults: Type.Optional(counts('With `withFaults`: their indexes.')),
    },
    { title: 'DiagnosticPoint' },
  ),
  { pattern: 7, signatures: ['0x5d3a'], faultCount: 2, faults: [1, 12] },
  POINT_CSV,
);

const SESSIONS = collection(
  'The sessions in order, without the opening run of the whole test.',
  Type.Object(
    {
      first: count('Its first pattern.'),
      last: count('Its last pattern.'),
      clocks: count('The patterns that it applies.'),
      failed: Type.Boolean(),
    },
    { title: 'Session' },
  ),
  { first: 0, last: 7, clocks: 8, failed: true },
  SESSION_CSV,
  {
    schema: {
      method: Method,
      clocks: count('Of all sessions.'),
      failing: counts('The patterns of the points that the search takes to fail.'),
      suspects: FaultNames,
      exact: Type.Boolean({
        description:
          'Whether a suspect fails at just the same points as the chip. If not, it has no single listed fault.',
      }),
    },
    example: { method: 'coverage', clocks: 8, failing: [7], suspects: [fault], exact: true },
  },
);

const VIEWS: DownloadRoute[] = [
  {
    download: 'jobs/:id/signatures',
    operationId: 'getSignatures',
    summary: "Get each fault's signatures, and see which faults alias",
    description: 'For jobs of the kinds `bist` and `circular`.',
    optional: {
      verdict: Type.Array(Verdict, { description: 'Only faults with one of these verdicts.' }),
      site: FAULT_FILTER.site,
      ...PAGING,
    },
    answer: SIGNATURES,
    errors: [409],
  },
  {
    download: 'jobs/:id/suspects',
    operationId: 'getSuspects',
    summary: "Find the faults that fit what a chip's analysers show",
    description:
      'For jobs of the kinds `bist` and `circular`. A suspect fits all that is given. Analysers count from 0.',
    optional: {
      signature: texts('The final content of each analyser, as `0x…`.'),
      failing: counts('The analysers that end with a wrong signature. The others are right.'),
      firstFailing: Type.Array(Type.Integer({ minimum: -1 }), {
        description: 'For each analyser its first failing pattern, or -1.',
      }),
      observed: Type.Array(Type.String({ pattern: OBSERVATION.source, maxLength: 200 }), {
        maxItems: 100,
        description:
          'Patterns applied singly: `12:0,2` failed at just the analysers 0 and 2, and `13:` passed.',
      }),
      assume: choice(
        ASSUMPTIONS,
        'For `observed`. `one-fault` (default) explains it all. With `one-per-pattern`, a suspect shows at all the ' +
          'failing analysers of some pattern; with `any`, at one of them.',
      ),
      ...PAGING,
    },
    answer: SIGNATURES,
    errors: [409],
  },
  {
    download: 'jobs/:id/diagnostic-points',
    operationId: 'getDiagnosticPoints',
    summary: 'Get the patterns at which sessions may end, with their signatures and faults',
    description: 'For a job of the kind `bist` with `detail: "table"`.',
    optional: {
      ...POINT_FIELDS,
      withFaults: Type.Boolean({ description: "List each point's faults." }),
      ...PAGING,
    },
    answer: POINTS,
    errors: [409, 413],
  },
  {
    download: 'jobs/:id/sessions',
    operationId: 'getSessions',
    summary: "Follow the search for one chip's failing patterns",
    description: 'For any scan job with `detail: "table"`. Give `fault` or `failingPatterns`.',
    optional: {
      fault: count('The chip has the fault with this index.'),
      failingPatterns: counts('The chip fails just these patterns.'),
      method: Method,
      ...POINT_FIELDS,
      ...STOP_FIELDS,
      ...PAGING,
    },
    answer: SESSIONS,
    errors: [409, 413],
  },
];

export const bistRoutes: Routes = async (app, options) => addDownloads(app, options, 'self-test', VIEWS);
