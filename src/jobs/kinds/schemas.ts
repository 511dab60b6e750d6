import type Type from 'typebox';
import { BistRequest, BistResult } from './bist.schema.ts';
import { CircularRequest, CircularResult } from './circular.schema.ts';
import { CompactRequest, CompactResult } from './compact.schema.ts';
import { ExplainRequest, ExplainResult } from './explain.schema.ts';
import { ExtendRequest, ExtendResult } from './extend.schema.ts';
import { GenerateRequest, GenerateResult } from './generate.schema.ts';
import { SimulateRequest, SimulateResult } from './simulate.schema.ts';
import { TestPointsRequest, TestPointsResult, WhatIfRequest, WhatIfResult } from './test-points.schema.ts';
import { TestabilityRequest, TestabilityResult } from './testability.schema.ts';

/** The request and the result of each kind of job. Threads never load this table: theirs is in index.ts. */
export const JOB_SCHEMAS = {
  simulate: { request: SimulateRequest, result: SimulateResult },
  generate: { request: GenerateRequest, result: GenerateResult },
  compact: { request: CompactRequest, result: CompactResult },
  extend: { request: ExtendRequest, result: ExtendResult },
  explain: { request: ExplainRequest, result: ExplainResult },
  testability: { request: TestabilityRequest, result: TestabilityResult },
  'what-if': { request: WhatIfRequest, result: WhatIfResult },
  'test-points': { request: TestPointsRequest, result: TestPointsResult },
  bist: { request: BistRequest, result: BistResult },
  circular: { request: CircularRequest, result: CircularResult },
};

export type JobKindName = keyof typeof JOB_SCHEMAS;

/** A request of any kind, as its schema accepts it. */
export type JobRequest = {
  [Name in JobKindName]: Type.Static<(typeof JOB_SCHEMAS)[Name]['request']>;
}[JobKindName];
