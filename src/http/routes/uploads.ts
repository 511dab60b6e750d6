/** The four kinds of upload have the same routes. */
import { basename } from 'node:path';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import Type, { type TObject } from 'typebox';
import { limitError, requestError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import type { UploadOptions } from '../../jobs/service.ts';
import type { RowOptions } from '../../report/rows.ts';
import type { HashedFile } from '../../store/records.ts';
import { formFields, type Intake, leaveBodiesUnparsed, withIntake } from '../bodies.ts';
import { collection, listRecords, sendDownload } from '../collections.ts';
import {
  ById,
  json,
  NO_CONTENT,
  PAGING,
  parameters,
  type RouteOptions,
  type Routes,
  responses,
} from '../operation.ts';
import { file, UPLOAD_RESOURCES, type UploadResource } from './uploads.schema.ts';

export const uploadRoutes: Routes = async (app, options) => {
  await leaveBodiesUnparsed(app);
  for (const resource of UPLOAD_RESOURCES) addResource(app, options, resource);
};

const camel = (words: string): string => words.replace(/ (.)/g, (_, letter: string) => letter.toUpperCase());

function addResource(
  app: FastifyInstance,
  { service, limits }: RouteOptions,
  resource: UploadResource,
): void {
  const { kind, path, record, sample } = resource;
  const example = { ...resource.example, bytes: sample.length };
  const [one, many] = resource.nouns;
  const { uploads } = service;
  const about = (verb: string, noun: string, summary: string) => ({
    operationId: camel(`${verb} ${noun}`),
    summary,
    tags: ['uploads'],
  });
  const querystring = parameters(resource.options);
  const csv = { columns: Object.keys(record.properties) };

  const content = {
    'multipart/form-data': { schema: Type.Object({ file: file(`The ${one}.`) }) },
    'application/octet-stream': { schema: { ...file(`The ${one}.`), examples: [sample] } },
  };
  app.post(
    path,
    {
      schema: {
        ...about('upload', one, `Upload a ${one}`),
        description:
          'The file is the raw body, under any content type, or the one file of a form. It may be gzipped.',
        querystring,
        documented: { body: { content } },
        response: responses(
          { 200: json('It was there already.', record, example), 201: json('It is new.', record, example) },
          [404, 413, 422, 503, 507],
        ),
      },
    },
    async (request, reply) => {
      const { created, upload } = await withIntake(uploads, async (intake) => {
        const { staged, options } = await receive(request, intake, querystring, limits.maxUploadBytes);
        return intake.add(kind, staged, options);
      });
      return reply
        .code(created ? 201 : 200)
        .header('location', `${path}/${upload.id}`)
        .send(upload);
    },
  );

  app.get<{ Querystring: RowOptions }>(
    path,
    {
      schema: {
        ...about('list', many, `List the ${many}`),
        querystring: parameters(PAGING),
        response: responses({ 200: collection(`The ${many}.`, record, example, csv) }),
      },
    },
    async ({ query }, reply) =>
      sendDownload(reply, basename(path), await listRecords((page) => uploads.list(kind, page), csv, query)),
  );

  app.get<{ Params: { id: string } }>(
    `${path}/:id`,
    {
      schema: {
        ...about('get', one, `Describe a ${one}`),
        params: ById,
        querystring: parameters({}),
        response: responses({ 200: json(`The ${one}.`, record, example) }, [404]),
      },
    },
    async ({ params }) => uploads.get(kind, params.id),
  );

  app.delete<{ Params: { id: string } }>(
    `${path}/:id`,
    {
      schema: {
        ...about('delete', one, `Delete a ${one}`),
        params: ById,
        querystring: parameters({}),
        response: responses({ 204: NO_CONTENT }, [404, 409]),
      },
    },
    async ({ params }, reply) => reply.code(204).send(await uploads.delete(kind, params.id)),
  );
}

/** The file of an upload, and its options. A form's fields count as parameters. */
async function receive(
  request: FastifyRequest,
  intake: Intake,
  schema: TObject,
  maxBytes: number,
): Promise<{ staged: HashedFile; options: UploadOptions }> {
  const named = ({ library, ...options }: { library?: string[] }) =>
    library ? { ...options, libraries: library } : options;
  const query = { ...(request.query as object) };
  if (!request.isMultipart()) {
    if (Number(request.headers['content-length']) > maxBytes) {
      throw limitError(
        'file-too-large',
        `An upload can hold ${plural(maxBytes, 'byte')}. Raise --max-upload-bytes.`,
      );
    }
    return { staged: await intake.stage(request.raw), options: named(query) };
  }
  const parts = await intake.form(request);
  const files = parts.flatMap(({ file }) => file ?? []);
  if (files.length !== 1) {
    const detail = `The form holds ${plural(files.length, 'file')}. Send one; with curl, as -F file=@PATH.`;
    throw requestError('bad-form', detail);
  }
  return { staged: files[0], options: named(formFields(schema, parts, query)) };
}
