/** What the service, the farm and the local runner ask of a thread. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { limitError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { defineTask } from '../../engine/threads/task.ts';
import { hashFile, sha256 } from '../../store/disk.ts';
import type { Estimate, HashedFile } from '../../store/records.ts';
import { DEFAULT_KIND, kindOf } from '../kinds/index.ts';
import type { Artifacts, JobContext, PatternRange, Product } from '../kinds/kind.ts';
import type { JobRequest } from '../kinds/schemas.ts';
import type { Limits } from '../settings.ts';
import { UPLOAD_KINDS, type UploadKindName } from '../uploads/index.ts';
import type { Inputs } from './inputs.ts';

export interface TaskContext {
  inputs: Inputs;
  crew: Crew;
}

/** A whole job, unless it has a `shard` to run or `shards` to merge. */
export interface Work {
  request: JobRequest;
  /** `carry` is a hash. */
  shard?: { range: PatternRange; carry?: string };
  shards?: Artifacts[];
  /** A directory for the artifacts, made when first needed. The caller removes it. */
  scratch: string;
}

/** A product whose artifacts are all files in the scratch directory. */
export interface FiledProduct {
  result: object;
  files: Record<string, HashedFile>;
}

export const describeUpload = defineTask(
  import.meta.url,
  'describeUpload',
  ({ kind, id }: { kind: UploadKindName; id: string }, { inputs }: TaskContext) => {
    const { format, content } = inputs.parsed(kind, id);
    return { format, ...UPLOAD_KINDS[kind].describe(content) };
  },
);

export const checkJob = defineTask(
  import.meta.url,
  'checkJob',
  async (asked: JobRequest, { inputs }: TaskContext) => {
    const { request, estimate } = (await kindOf(asked)).check(asked, inputs);
    checkLimits(estimate, inputs.limits);
    return {
      request: { ...request, kind: request.kind ?? DEFAULT_KIND } as JobRequest & { kind: string },
      estimate,
    };
  },
);

export const runJob = defineTask(import.meta.url, 'runJob', produce);

export const runJobToFiles = defineTask(
  import.meta.url,
  'runJobToFiles',
  async (work: Work, context: TaskContext): Promise<FiledProduct> => {
    const { result, artifacts } = await produce(work, context);
    const files: FiledProduct['files'] = {};
    for (const [name, artifact] of Object.entries(artifacts))
      files[name] =
        typeof artifact === 'string' ? hashFile(artifact) : writeFile(scratchFile(work, name), artifact);
    return { result, files };
  },
);

async function produce(work: Work, { inputs, crew }: TaskContext): Promise<Product> {
  const { request, shard, shards } = work;
  const kind = await kindOf(request);
  const context: JobContext = {
    inputs,
    crew: crew.stage(0, 1, request.threads),
    scratchFile: (name) => scratchFile(work, name),
  };
  if (kind.sharding && shards) return kind.sharding.merge(request, shards, context);
  if (!kind.sharding || !shard) return kind.run(request, context);
  const carry = shard.carry === undefined ? undefined : inputs.read(shard.carry);
  return { result: {}, artifacts: kind.sharding.run(request, { range: shard.range, carry }, context) };
}

function scratchFile({ scratch }: Work, name: string): string {
  mkdirSync(scratch, { recursive: true });
  return join(scratch, name);
}

function writeFile(path: string, content: Uint8Array): HashedFile {
  writeFileSync(path, content);
  return { path, hash: sha256(content), bytes: content.length };
}

function checkLimits({ patterns, resultBytes, memoryBytes }: Estimate, limits: Limits): void {
  const bytes = (count: number): string => plural(Math.ceil(count), 'byte');
  if (patterns > limits.maxPatterns) {
    const detail = `The job has ${plural(patterns, 'pattern')}, and the limit is ${plural(limits.maxPatterns, 'pattern')}. Split it.`;
    throw limitError('too-many-patterns', detail);
  }
  const remedy = 'Ask for less detail, fewer patterns or a shorter fault list.';
  if (resultBytes > limits.maxResultBytes) {
    const detail = `The result would take about ${bytes(resultBytes)}, and the limit is ${bytes(limits.maxResultBytes)}.`;
    throw limitError('result-too-large', `${detail} ${remedy}`);
  }
  if (memoryBytes > limits.maxMemoryBytes) {
    const detail = `The job would take about ${bytes(memoryBytes)} of memory, and the limit is ${bytes(limits.maxMemoryBytes)}.`;
    throw limitError('job-too-large', `${detail} ${remedy}`);
  }
}
