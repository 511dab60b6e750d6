/** Reading a finished job or a netlist on a thread, for tasks that know nothing of the store. */
import type { Crew } from '../../engine/threads/crew.ts';
import { defineTask, loadTask, type Task, type TaskAddress } from '../../engine/threads/task.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { StimulusRequest } from '../kinds/stimulus.ts';
import type { UploadKindName } from '../uploads/index.ts';
import type { FinishedJob } from './finished-job.ts';
import { type Reference, stimulusNeeds } from './references.ts';
import type { TaskContext } from './tasks.ts';

export interface JobQueryContext {
  job: FinishedJob;
  other?: FinishedJob;
  /** The content of the upload that the options name. */
  upload?: unknown;
  crew: Crew;
}

export interface NetlistQueryContext {
  design: Design;
  stimulus?: Stimulus;
  crew: Crew;
}

interface JobSubject {
  job: string;
  /** A second job, to compare with. */
  other?: string;
  upload?: { kind: UploadKindName; id: string };
}

interface Query<Subject> {
  subject: Subject;
  task: TaskAddress;
  input: unknown;
}

const queryJob = defineTask(
  import.meta.url,
  'queryJob',
  async (
    { subject: { job, other, upload }, task, input }: Query<JobSubject>,
    { inputs, crew }: TaskContext,
  ) => {
    const context: JobQueryContext = {
      job: inputs.job(job),
      other: other === undefined ? undefined : inputs.job(other),
      upload: upload && inputs.upload(upload.kind, upload.id),
      crew,
    };
    return (await loadTask(task)).run(input, context);
  },
);

const queryNetlist = defineTask(
  import.meta.url,
  'queryNetlist',
  async ({ subject, task, input }: Query<StimulusRequest>, { inputs, crew }: TaskContext) => {
    const { stimulusOf } = await import('../kinds/stimulus.ts');
    const context: NetlistQueryContext = {
      design: inputs.upload('netlist', subject.netlist),
      stimulus: subject.patterns === undefined ? undefined : stimulusOf(subject, inputs),
      crew,
    };
    return (await loadTask(task)).run(input, context);
  },
);

/** The queries that a server and a local runner both answer. */
export abstract class Queries {
  /** Runs `task` on a job that has succeeded. Each thread keeps the last few jobs open, as the same objects. */
  query<Input, Output>(
    job: string,
    { module, name }: Task<Input, Output, JobQueryContext>,
    input: Input,
    { signal, other, upload }: Omit<JobSubject, 'job'> & { signal?: AbortSignal } = {},
  ): Promise<Awaited<Output>> {
    const needs: Reference[] = [{ kind: 'job', id: job }];
    if (other !== undefined) needs.push({ kind: 'job', id: other });
    if (upload) needs.push(upload);
    const query = { subject: { job, other, upload }, task: { module, name }, input };
    return this.ask(queryJob, query, needs, signal) as Promise<Awaited<Output>>;
  }

  /** Runs `task` on a netlist, and perhaps patterns bound to it. */
  queryNetlist<Input, Output>(
    subject: StimulusRequest,
    { module, name }: Task<Input, Output, NetlistQueryContext>,
    input: Input,
    { signal }: { signal?: AbortSignal } = {},
  ): Promise<Awaited<Output>> {
    const query = { subject, task: { module, name }, input };
    return this.ask(queryNetlist, query, stimulusNeeds(subject), signal) as Promise<Awaited<Output>>;
  }

  protected abstract ask<Input>(
    task: Task<Input, unknown, TaskContext>,
    input: Input,
    needs: Reference[],
    signal?: AbortSignal,
  ): Promise<unknown>;
}
