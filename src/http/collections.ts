/** Collections and files as answers. All of them stream, at the pace of the client. */
import type { FastifyReply } from 'fastify';
import Type, { type TProperties, type TSchema } from 'typebox';
import { type Download, formatNamed, ROW_FILES, streamChunks } from '../report/download.ts';
import { type Columns, encodeRows, ROW_FORMATS, type RowOptions, type Rows } from '../report/rows.ts';
import type { Page, PageRequest } from '../store/records.ts';
import { text } from './operation.ts';

/** Records read from the store at a time: few enough not to hold up the event loop. */
const BATCH = 50;

/** The answer that is a collection of `row`, with `example` written in each format as the server would. */
export function collection<Row extends object>(
  description: string,
  row: TSchema,
  example: Row,
  csv: Columns<Row>,
  extra: { schema: TProperties; example?: object } = { schema: {} },
) {
  const rows: Rows<Row> = { ...csv, total: 1, at: () => example, extra: extra.example };
  const sample = (format: RowOptions['format']): string => String(encodeRows(rows, { format }).content);
  const schema = Type.Object({
    total: Type.Integer({ description: 'The rows of all pages.' }),
    offset: Type.Integer(),
    ...extra.schema,
    items: Type.Array(row),
  });
  const streams = text(description, {
    [ROW_FORMATS.ndjson]: sample('ndjson'),
    [ROW_FORMATS.csv]: sample('csv'),
  });
  const page = { schema, example: JSON.parse(sample('json')) };
  return { description, content: { [ROW_FORMATS.json]: page, ...streams.content } };
}

/** Sends a download. Unless it is JSON or HTML, a browser saves it under `name`, which must not come from a user. */
export function sendDownload(reply: FastifyReply, name: string, { format, content }: Download): FastifyReply {
  const { mediaType, extension } = format;
  if (extension !== 'json' && extension !== 'html')
    reply.header('content-disposition', `attachment; filename="${name}.${extension}"`);
  reply.raw.once('close', () => content.destroy());
  if (reply.raw.destroyed) content.destroy();
  const isText = /^text\/|json$/.test(mediaType);
  return reply.type(isText ? `${mediaType}; charset=utf-8` : mediaType).send(content);
}

/** Records of the store as a download. Those added meanwhile push the others back, and none is sent twice. */
export async function listRecords<Row extends { id: string }>(
  list: (page: PageRequest) => Page<Row>,
  csv: Columns<Row>,
  options: RowOptions,
): Promise<Download> {
  const sent = new Set<string>();
  let shift = 0;
  const content = await streamChunks(async (from = options.offset ?? 0) => {
    await new Promise(setImmediate);
    const page = list({ offset: from + shift, limit: Math.min(BATCH, options.limit ?? BATCH) });
    const repeats = page.items.findLastIndex(({ id }) => sent.has(id)) + 1;
    shift += repeats;
    const at = (position: number): Row => {
      const record = page.items[repeats + position - from];
      sent.add(record.id);
      return record;
    };
    const rows: Rows<Row> = { ...csv, total: page.total - shift, batch: page.items.length - repeats, at };
    return encodeRows(rows, options, from);
  });
  return { format: formatNamed(ROW_FILES, options.format), content };
}

/** Aborts when the client has gone, so that no thread works and no wait lasts for nobody. */
export function whileConnected(reply: FastifyReply): AbortSignal {
  const controller = new AbortController();
  if (reply.raw.destroyed) controller.abort();
  reply.raw.once('close', () => reply.raw.writableFinished || controller.abort());
  return controller.signal;
}
