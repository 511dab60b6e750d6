import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { damagedFile, receiveFile } from '../../store/disk.ts';
import { type FarmClient, Gone } from './client.ts';

interface Entry {
  fetched: Promise<void>;
  bytes: number;
  users: number;
}

/** A worker's copies of the server's files, by hash. Past its budget, the least recently used go. */
export class FileCache {
  /** From the least to the most recently used. */
  private readonly entries = new Map<string, Entry>();
  private readonly directory: string;
  private readonly maxBytes: number;
  private readonly client: FarmClient;
  private readonly signal: AbortSignal;
  private bytes = 0;

  /** Pieces share downloads, so only `signal` stops one. */
  constructor(directory: string, maxBytes: number, client: FarmClient, signal: AbortSignal) {
    this.directory = directory;
    this.maxBytes = maxBytes;
    this.client = client;
    this.signal = signal;
  }

  /** Calls `use` with the path of each file, by hash. They stay until it is done. */
  async with<Result>(
    hashes: readonly string[],
    use: (paths: Record<string, string>) => Promise<Result>,
  ): Promise<Result> {
    const entries = hashes.map((hash) => this.take(hash));
    try {
      await Promise.all(entries.map(({ fetched }) => fetched));
      return await use(Object.fromEntries(hashes.map((hash) => [hash, join(this.directory, hash)])));
    } finally {
      for (const entry of entries) entry.users--;
      this.evict();
    }
  }

  private take(hash: string): Entry {
    const entry = this.entries.get(hash) ?? { fetched: this.fetch(hash), bytes: 0, users: 0 };
    this.entries.delete(hash);
    this.entries.set(hash, entry);
    entry.users++;
    return entry;
  }

  private async fetch(hash: string): Promise<void> {
    const path = join(this.directory, hash);
    try {
      const bytes = await this.client.insist(
        { method: 'GET', path: `/files/${hash}`, signal: this.signal },
        async (response) => {
          const file = await receiveFile(response, path);
          if (file.hash === hash) return file.bytes;
          rmSync(path);
          throw damagedFile(`The server's file ${hash}`);
        },
      );
      (this.entries.get(hash) as Entry).bytes = bytes;
      this.bytes += bytes;
    } catch (error) {
      this.entries.delete(hash);
      throw error instanceof Gone ? damagedFile(`The server's file ${hash}`) : error;
    }
  }

  private evict(): void {
    for (const [hash, { bytes, users }] of this.entries) {
      if (this.bytes <= this.maxBytes) return;
      // One with no bytes is still on its way.
      if (users > 0 || bytes === 0) continue;
      this.entries.delete(hash);
      this.bytes -= bytes;
      rmSync(join(this.directory, hash), { force: true });
    }
  }
}
