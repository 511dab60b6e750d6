/** Submitting a job, for both routes that do. */
import type { FastifyReply } from 'fastify';
import type { JobRequest } from '../jobs/kinds/schemas.ts';
import type { Service } from '../jobs/service.ts';
import { hasEnded, type Job } from '../store/records.ts';
import { whileConnected } from './collections.ts';
import { logJob } from './logging.ts';

/** Submits a job and waits: 200 if it has ended by then, else 202. A client that leaves does not cancel it. */
export async function submit(
  { jobs }: Service,
  request: JobRequest,
  waitSeconds: number,
  reply: FastifyReply,
): Promise<Job> {
  const idempotencyKey = reply.request.headers['idempotency-key'] as string | undefined;
  const submitted = await jobs.submit(request, { idempotencyKey });
  const { id } = submitted.job;
  logJob(reply, id);
  if (!submitted.created) reply.header('idempotent-replayed', 'true');
  const job = waitSeconds > 0 ? await jobs.wait(id, waitSeconds, whileConnected(reply)) : submitted.job;
  reply.code(hasEnded(job.state) ? 200 : 202).header('location', `/v1/jobs/${id}`);
  return job;
}
