import type { Crew } from '../../engine/threads/crew.ts';
import type { Estimate } from '../../store/records.ts';
import type { Inputs, Location } from '../thread/inputs.ts';
import type { Reference } from '../thread/references.ts';

/** The files that a job leaves, by plain names: their content, or a path from `scratchFile`. */
export type Artifacts = Record<string, Location>;

export interface Product {
  /** JSON, as the kind's schema describes it. */
  result: object;
  /**
   * Three names have a meaning. `grades` and `table` (see grades.ts) give the job its fault routes. `patterns`, a
   * pattern file, becomes an upload whose id is added to the result as `patternSet`.
   */
  artifacts: Artifacts;
}

export interface JobContext {
  inputs: Inputs;
  crew: Crew;
  /** A path for an artifact that is too large to hold in memory. */
  scratchFile(name: string): string;
}

export interface PatternRange {
  first: number;
  count: number;
}

/** One kind of job. All but `needs` runs on a pool thread, perhaps on another machine. */
export interface JobKind<Request> {
  /** All that the other methods ask `inputs` for. */
  needs(request: Request): Reference[];
  /** Runs at submission, so keep it quick. Throws if the job cannot work; else fills in the request's defaults. */
  check(request: Request, inputs: Inputs): { request: Request; estimate: Estimate };
  run(request: Request, context: JobContext): Product | Promise<Product>;
  /** For a kind whose estimates have `shards`. Any other travels whole to one worker of a farm. */
  sharding?: {
    /** `carry` is the artifact of that name from some shard before `range`, if one has ended. */
    run(request: Request, shard: { range: PatternRange; carry?: Uint8Array }, context: JobContext): Artifacts;
    /** Gives what `run` would have given for the whole job. */
    merge(request: Request, shards: Artifacts[], context: JobContext): Product;
  };
}
