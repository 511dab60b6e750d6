/** Request bodies. The content type decides nothing but multipart, since `curl -d` and `fetch` make one up. */
import type { Readable } from 'node:stream';
import multipart, { type Multipart } from '@fastify/multipart';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { TObject } from 'typebox';
import { FaultlineError, limitError, requestError } from '../common/errors.ts';
import { plural, quote } from '../common/wording.ts';
import type { Service } from '../jobs/service.ts';
import type { HashedFile } from '../store/records.ts';
import { check } from './validation.ts';

const MAX_FIELD_BYTES = 1 << 20;
const MAX_PARTS = 256;

/** Reads every body as JSON. An empty one is no body. */
export function parseBodiesAsJson(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'string' }, async ({ is404 }: FastifyRequest, text: string) =>
    text.trim() && !is404 ? parseJson(text, 'The body') : undefined,
  );
}

/** `what` names the text in the error, as in "The body". */
export function parseJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ''));
  } catch (error) {
    throw requestError('bad-json', `${what} is not valid JSON: ${(error as Error).message}.`);
  }
}

/** Within this plugin, handlers read their bodies themselves, as streams. */
export async function leaveBodiesUnparsed(app: FastifyInstance): Promise<void> {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => done(null));
  // The size of a file is the service's to limit, since it counts after gzip too.
  await app.register(multipart, {
    limits: { fileSize: Infinity, fieldSize: MAX_FIELD_BYTES, parts: MAX_PARTS },
  });
}

/** A part of a form: a file, already on disk, or a field. */
export interface Part {
  name: string;
  file?: HashedFile;
  text?: string;
}

/** Runs `use`, and then removes the files that it staged and made no upload of. */
export async function withIntake<Result>(
  uploads: Service['uploads'],
  use: (intake: Intake) => Promise<Result>,
): Promise<Result> {
  const intake = new Intake(uploads);
  try {
    return await use(intake);
  } finally {
    await intake.discard();
  }
}

/** The files of one request, staged on disk as they arrive. */
export class Intake {
  private readonly uploads: Service['uploads'];
  private readonly staged = new Set<HashedFile>();

  constructor(uploads: Service['uploads']) {
    this.uploads = uploads;
  }

  async stage(content: Readable): Promise<HashedFile> {
    const file = await this.uploads.stage(content);
    this.staged.add(file);
    return file;
  }

  /** Makes an upload of a staged file. */
  add(...args: Parameters<Service['uploads']['add']>): ReturnType<Service['uploads']['add']> {
    this.staged.delete(args[1]);
    return this.uploads.add(...args);
  }

  /** The parts of a multipart body, less those that a browser sends for the inputs left blank. */
  async form(request: FastifyRequest): Promise<Part[]> {
    const parts: Part[] = [];
    try {
      for await (const part of request.parts()) {
        const name = part.fieldname ?? '';
        if (part.type === 'field') {
          if (part.value !== '') parts.push({ name, text: fieldText(part) });
          continue;
        }
        const file = await this.stage(part.file);
        if (file.bytes > 0 || part.filename) parts.push({ name, file });
      }
    } catch (error) {
      throw formError(error as NodeJS.ErrnoException);
    }
    return parts;
  }

  async discard(): Promise<void> {
    for (const file of this.staged) await this.uploads.discard(file);
  }
}

function fieldText({ fieldname, value, valueTruncated }: Multipart & { type: 'field' }): string {
  if (!valueTruncated) return typeof value === 'string' ? value : JSON.stringify(value);
  const detail = `The field ${quote(fieldname)} is longer than ${plural(MAX_FIELD_BYTES, 'byte')}. Send it as a file.`;
  throw limitError('field-too-large', detail);
}

function formError(error: NodeJS.ErrnoException): Error {
  if (error instanceof FaultlineError || error.syscall) return error;
  if (error.code === 'FST_PARTS_LIMIT')
    return limitError('too-many-parts', `A form can have ${MAX_PARTS} parts.`);
  return requestError('bad-form', `The multipart body is malformed (${error.message}).`);
}

/** A form's fields, added to `given`, checked and in the schema's types. An object is JSON; a list is that or repeats. */
export function formFields(schema: TObject, parts: Part[], given: object = {}): Record<string, unknown> {
  const fields = new Map<string, unknown>(Object.entries(given));
  for (const { name, text } of parts) {
    if (text === undefined) continue;
    const { type } = (Object.hasOwn(schema.properties, name) ? schema.properties[name] : {}) as {
      type?: string;
    };
    const isJson = type === 'object' || (type === 'array' && text.startsWith('['));
    const value = isJson ? parseJson(text, `The field ${quote(name)}`) : text;
    if (type === 'array') fields.set(name, [fields.get(name) ?? [], value].flat());
    else if (fields.has(name)) throw requestError('bad-form', `The field ${quote(name)} is given twice.`);
    else fields.set(name, value);
  }
  const values = Object.fromEntries(fields);
  check(schema, values, 'field', 'text');
  return values;
}
