/**
 * A download is made on the pool's threads and read on the main one, by the server and the command line alike.
 * No thread ever waits for a reader: rows are asked for a chunk at a time, and a whole file is spooled to disk.
 */
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { requestError } from '../common/errors.ts';
import { quote } from '../common/wording.ts';
import type { Crew } from '../engine/threads/crew.ts';
import { defineTask, type Task } from '../engine/threads/task.ts';
import { CHUNK_SIZE, type Chunk, encodeRows, ROW_FORMATS, type RowOptions, type Rows } from './rows.ts';

/** Runs a task on a thread of the pool, with a job or a netlist as its context. */
export type Query<Context> = <Input, Output>(
  task: Task<Input, Output, Context>,
  input: Input,
) => Promise<Awaited<Output>>;

export interface FileFormat {
  /** As `?format=` spells it. */
  name: string;
  extension: string;
  mediaType: string;
}

export interface Download {
  format: FileFormat;
  /** Read it to its end, or destroy it. */
  content: Readable;
}

/** One way to look at a job or a netlist. */
export interface View<Context> {
  /** The first is the default. */
  formats: readonly FileFormat[];
  /** It rejects, if at all, before there is any content, so that an error still gets an answer of its own. */
  open(query: Query<Context>, options: { format?: string }): Promise<Download>;
}

export const ROW_FILES: FileFormat[] = Object.entries(ROW_FORMATS).map(([name, mediaType]) => ({
  name,
  extension: name,
  mediaType,
}));

export function formatNamed(formats: readonly FileFormat[], name = formats[0].name): FileFormat {
  const format = formats.find((known) => known.name === name);
  if (format) return format;
  const names = formats.map((known) => known.name).join(', ');
  throw requestError('unknown-format', `This cannot be written as ${quote(name)}. Use one of ${names}.`);
}

/** The chunks that `fetch` gives, each fetched when the one before has been read. The first is fetched at once. */
export async function streamChunks(fetch: (from?: number) => Promise<Chunk>): Promise<Readable> {
  async function* contents(first: Chunk) {
    for (let chunk = first; ; chunk = await fetch(chunk.next)) {
      yield chunk.content;
      if (chunk.next === undefined) return;
    }
  }
  return Readable.from(contents(await fetch()), { objectMode: false });
}

/** Declares a view that can be written from any position. Call it at the top level of a module, as `defineTask`. */
export function defineChunks<Context, Options>(
  moduleUrl: string,
  name: string,
  formats: readonly FileFormat[],
  chunkOf: (context: Context, options: Options, from?: number) => Chunk,
): View<Context> {
  const task = defineTask(moduleUrl, name, ([options, from]: [Options, number?], context: Context) =>
    chunkOf(context, options, from),
  );
  return {
    formats,
    open: async (query, options) => ({
      format: formatNamed(formats, options.format),
      content: await streamChunks((from) => query(task, [options as Options, from])),
    }),
  };
}

/** Declares a view of rows, in JSON, NDJSON and CSV. */
export function defineRows<Context, Options>(
  moduleUrl: string,
  name: string,
  rowsOf: (context: Context, options: Options) => Rows,
): View<Context> {
  return defineChunks(moduleUrl, name, ROW_FILES, (context: Context, options: Options & RowOptions, from) =>
    encodeRows(rowsOf(context, options), options, from),
  );
}

/** Declares a view that can only be written from its start to its end. */
export function defineFile<Context extends { crew: Crew }, Options>(
  moduleUrl: string,
  name: string,
  formats: readonly FileFormat[],
  piecesOf: (context: Context, options: Options) => Iterable<string>,
): View<Context> {
  const task = defineTask(moduleUrl, name, ([options, fd]: [Options, number], context: Context) => {
    for (const text of gathered(piecesOf(context, options))) {
      context.crew.checkpoint();
      writeFileSync(fd, text);
    }
  });
  return {
    formats,
    async open(query, options) {
      const format = formatNamed(formats, options.format);
      return {
        format,
        content: await spool((fd) => query(task, [{ ...options, format: format.name } as Options, fd])),
      };
    },
  };
}

/** What `fill` writes to a temporary file. That has no name, so it cannot outlive the process. */
async function spool(fill: (fd: number) => Promise<void>): Promise<Readable> {
  const path = join(tmpdir(), `faultline-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  try {
    await unlink(path);
    await fill(file.fd);
    return file.createReadStream({ start: 0 });
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Joins short texts, to save a system call for each line. */
function* gathered(pieces: Iterable<string>): Iterable<string> {
  let text = '';
  for (const piece of pieces) {
    text += piece;
    if (text.length < CHUNK_SIZE) continue;
    yield text;
    text = '';
  }
  yield text;
}
