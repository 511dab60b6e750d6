/** File helpers that threads, workers and the store share. Nothing here loads SQLite. */
import { createHash } from 'node:crypto';
import { closeSync, fsync, openSync, readSync } from 'node:fs';
import { open, rm } from 'node:fs/promises';
import { promisify } from 'node:util';
import { type ErrorData, FaultlineError, toErrorData } from '../common/errors.ts';
import type { HashedFile } from './records.ts';

const CHUNK_BYTES = 1 << 20;
const NO_SPACE = /^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL|SQLITE_IOERR_(WRITE|SHMSIZE))\b/;

/** `toErrorData` that also knows a full disk, even once the error has crossed threads as text. */
export function explain(error: unknown): ErrorData {
  const data = toErrorData(error);
  if (data.code !== 'internal') return data;
  const cause = NO_SPACE.exec((error as NodeJS.ErrnoException)?.code ?? '') ?? NO_SPACE.exec(data.detail);
  if (!cause) return data;
  const detail = `The disk has no room for the data (${cause[0]}). Delete jobs or free some space, and try again.`;
  return { kind: 'failure', code: 'disk-full', detail };
}

/** Throws `error`, as `disk-full` if that is what it means. */
export function rethrow(error: unknown): never {
  const data = explain(error);
  throw data.code === 'disk-full' ? new FaultlineError(data) : error;
}

/** `what` is, say, "A stored result". */
export function damagedFile(what: string): FaultlineError {
  const detail = `${what} is missing or damaged. Restore it from a backup, or delete what it belongs to and make that again.`;
  return new FaultlineError({ kind: 'failure', code: 'damaged-file', detail });
}

export function sha256(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex');
}

/** Reads a whole file without yielding, so it is for pool threads. */
export function hashFile(path: string): HashedFile {
  const hash = createHash('sha256');
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  const file = openSync(path, 'r');
  try {
    let bytes = 0;
    for (let read = readSync(file, chunk); read > 0; read = readSync(file, chunk)) {
      hash.update(chunk.subarray(0, read));
      bytes += read;
    }
    return { path, hash: hash.digest('hex'), bytes };
  } finally {
    closeSync(file);
  }
}

/** Streams `content` into a new file, which is removed again if anything goes wrong. */
export async function receiveFile(content: AsyncIterable<Uint8Array>, path: string): Promise<HashedFile> {
  const hash = createHash('sha256');
  const file = await open(path, 'wx').catch(rethrow);
  let bytes = 0;
  try {
    for await (const chunk of content) {
      hash.update(chunk);
      bytes += chunk.length;
      await file.appendFile(chunk);
    }
  } catch (error) {
    await file.close();
    await rm(path, { force: true });
    rethrow(error);
  }
  await file.close();
  return { path, hash: hash.digest('hex'), bytes };
}

/** Waits until a file's content is on the disk. */
export function syncFile(path: string): Promise<void> {
  return sync(path, 'r+');
}

/** Waits until the names in a directory are on the disk. Windows has no such call, and journals names itself. */
export async function syncDirectory(path: string): Promise<void> {
  if (process.platform !== 'win32') await sync(path, 'r');
}

/** Only the slow call leaves the event loop: handing one to another thread costs more than opening or closing. */
async function sync(path: string, flags: string): Promise<void> {
  const file = openSync(path, flags);
  await promisify(fsync)(file).finally(() => closeSync(file));
}
