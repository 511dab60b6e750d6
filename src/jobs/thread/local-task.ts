import { defineTask } from '../../engine/threads/task.ts';
import type { JobRequest } from '../kinds/schemas.ts';
import type { TaskContext } from './tasks.ts';

/** Checks a job and runs it, unless it has more than `maxWork` to do. */
export const runLocally = defineTask(
  import.meta.url,
  'runLocally',
  async (job: { request: JobRequest; scratch: string; maxWork: number }, context: TaskContext) => {
    const { checkJob, runJob } = await import('./tasks.ts');
    const { request, estimate } = await checkJob.run(job.request, context);
    if (estimate.work > job.maxWork) return undefined;
    return { request, ...(await runJob.run({ request, scratch: job.scratch }, context)) };
  },
);
