import { collection, listRecords, sendDownload, whileConnected } from '../collections.ts';
import { eventStream, jobEvent } from '../events.ts';
import { ById, json, NO_CONTENT, parameters, type Routes, responses, text } from '../operation.ts';
import { submit } from '../submission.ts';
import { checkedRequest } from '../validation.ts';
import {
  AnyRequest,
  FINISHED_JOB,
  JOB_CSV,
  JobQuery,
  JobRecord,
  QUEUED_JOB,
  SUBMISSION,
  waiting,
} from './jobs.schema.ts';

const about = (operationId: string, summary: string) => ({ operationId, summary, tags: ['jobs'] });
const ONE_JOB = { params: ById, querystring: parameters({}) };

/** `name=value` pairs as an object. */
const labelsOf = (pairs?: string[]) =>
  pairs && Object.fromEntries(pairs.map((pair) => pair.split(/=(.*)/s, 2)));

export const jobRoutes: Routes = async (app, { service }) => {
  const { jobs } = service;

  app.post(
    '/v1/jobs',
    {
      schema: {
        ...about('submitJob', 'Submit a job'),
        description: 'Once answered, the job survives a restart. Every job runs: no result is cached.',
        ...SUBMISSION,
        querystring: waiting('0'),
        documented: { body: { ...AnyRequest, examples: [QUEUED_JOB.request] } },
      },
    },
    async ({ body, query }, reply) => submit(service, checkedRequest(body), query.wait ?? 0, reply),
  );

  app.get(
    '/v1/jobs',
    {
      schema: {
        ...about('listJobs', 'List the jobs'),
        querystring: JobQuery,
        response: responses({ 200: collection('The jobs, newest first.', JobRecord, FINISHED_JOB, JOB_CSV) }),
      },
    },
    async ({ query: { state, kind, netlist, label, ...paging } }, reply) => {
      const filter = { state, kind, netlist, labels: labelsOf(label) };
      return sendDownload(
        reply,
        'jobs',
        await listRecords((page) => jobs.list(filter, page), JOB_CSV, paging),
      );
    },
  );

  app.get(
    '/v1/jobs/:id',
    {
      schema: {
        ...about('getJob', 'Get a job, and its result'),
        params: ById,
        querystring: waiting('0'),
        response: responses({ 200: json('The job, ended or not.', JobRecord, FINISHED_JOB) }, [404]),
      },
    },
    async ({ params: { id }, query: { wait } }, reply) =>
      wait ? jobs.wait(id, wait, whileConnected(reply)) : jobs.get(id),
  );

  app.delete(
    '/v1/jobs/:id',
    {
      schema: {
        ...about('deleteJob', 'Delete a job and its results'),
        ...ONE_JOB,
        response: responses({ 204: NO_CONTENT }, [404, 409]),
      },
    },
    async ({ params }, reply) => reply.code(204).send(await jobs.delete(params.id)),
  );

  app.post(
    '/v1/jobs/:id/cancel',
    {
      schema: {
        ...about('cancelJob', 'Cancel a job'),
        ...ONE_JOB,
        response: responses(
          { 200: json('The job.', JobRecord, { ...QUEUED_JOB, state: 'cancelled' }) },
          [404, 409],
        ),
      },
    },
    async ({ params }) => jobs.cancel(params.id),
  );

  const events = { 'text/event-stream': jobEvent(QUEUED_JOB) + jobEvent(FINISHED_JOB) };
  app.get(
    '/v1/jobs/:id/events',
    {
      schema: {
        ...about('watchJob', "Follow a job's progress"),
        description:
          'Server-sent events that each hold the job: `progress` as it changes, and then one `end`.',
        ...ONE_JOB,
        response: responses({ 200: text('The events.', events) }, [404]),
      },
    },
    async ({ params }, reply) => {
      const signal = whileConnected(reply);
      const stream = eventStream(jobs.watch(jobs.get(params.id).id, signal), signal);
      return reply
        .type('text/event-stream')
        .headers({ 'cache-control': 'no-cache', 'x-accel-buffering': 'no' })
        .send(stream);
    },
  );
};
