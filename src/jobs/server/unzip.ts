import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { inputError, limitError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';

const GZIP_MAGIC = Buffer.from([0x1f, 0x8b]);
const CHUNK_BYTES = 1 << 18;

/**
 * The content of an upload as it arrives, without gzip. Throws once either form passes `maxBytes`, and leaves the
 * stream open, so that the sender can still be answered.
 */
export async function* unzipped(stream: Readable, maxBytes: number): AsyncGenerator<Uint8Array> {
  const sent = bounded(stream.iterator({ destroyOnReturn: false }), maxBytes, 'is');
  let head = Buffer.alloc(0);
  while (head.length < GZIP_MAGIC.length) {
    const { done, value } = await sent.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* whole(): AsyncGenerator<Uint8Array> {
    yield head;
    yield* sent;
  }
  const isZipped = head.subarray(0, GZIP_MAGIC.length).equals(GZIP_MAGIC);
  try {
    // The pipeline's error reaches the reader of its last stream.
    yield* isZipped
      ? bounded(
          pipeline(whole, createGunzip({ chunkSize: CHUNK_BYTES }), () => {}),
          maxBytes,
          'unpacks to',
        )
      : whole();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    throw inputError('bad-gzip', `The gzip data is damaged (${message}). Compress the file again.`);
  } finally {
    void sent.return(undefined);
  }
}

async function* bounded(
  chunks: AsyncIterable<Uint8Array | string>,
  maxBytes: number,
  verb: string,
): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  for await (const chunk of chunks) {
    const content = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    bytes += content.length;
    if (bytes > maxBytes) {
      const detail = `The file ${verb} more than ${plural(maxBytes, 'byte')}. Split it, or raise the server's limit.`;
      throw limitError('file-too-large', detail);
    }
    yield content;
  }
}
