import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { mkdir, opendir, readdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Database } from './database.ts';
import { rethrow, syncDirectory, syncFile } from './disk.ts';
import type { HashedFile } from './records.ts';

/** Files by name, each given by its hash. */
export type FileHashes = Record<string, string>;

/** The directory may be one that holds other things too, so only names of these shapes are ever tidied away. */
const SCRATCH_NAME = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const BLOB_NAME = /^[0-9a-f]{64}$/;

/**
 * Content-addressed files, under blobs/. A file is written in tmp/, synced and renamed, and only then named in
 * the `files` table; it is removed only after its last row. So a crash leaves at worst a file that no row names.
 */
export class Blobs {
  private readonly database: Database;
  private readonly root: string;
  private readonly scratch: string;
  /** How many operations under way use each file. */
  private readonly holds = new Map<string, number>();
  /** Held files that may have lost their last row. */
  private readonly doubtful = new Set<string>();

  constructor(directory: string, database: Database) {
    this.database = database;
    this.root = join(directory, 'blobs');
    this.scratch = join(directory, 'tmp');
    for (const folder of [this.root, this.scratch]) mkdirSync(folder, { recursive: true });
    for (const name of readdirSync(this.scratch)) {
      if (SCRATCH_NAME.test(name)) rmSync(join(this.scratch, name), { recursive: true, force: true });
    }
  }

  path(hash: string): string {
    return join(this.root, hash.slice(0, 2), hash);
  }

  /** A new name in tmp/, which is emptied at every start. */
  scratchPath(): string {
    return join(this.scratch, randomUUID());
  }

  has(hash: string): boolean {
    return this.database.get('SELECT 1 FROM files WHERE hash = ?', hash) !== undefined;
  }

  filesOf(owner: string): FileHashes {
    const sql = 'SELECT json_group_object(name, hash) AS files FROM files WHERE owner = ?';
    return JSON.parse(this.database.get<{ files: string }>(sql, owner)?.files ?? '{}');
  }

  /** Keeps files on the disk while `use` runs, even if their owners are deleted. */
  async holding<Result>(hashes: readonly string[], use: () => Promise<Result>): Promise<Result> {
    for (const hash of hashes) this.holds.set(hash, (this.holds.get(hash) ?? 0) + 1);
    try {
      return await use();
    } finally {
      for (const hash of hashes) {
        const holds = (this.holds.get(hash) as number) - 1;
        if (holds > 0) this.holds.set(hash, holds);
        else this.holds.delete(hash);
      }
      await this.collect(hashes.filter((hash) => this.doubtful.delete(hash)));
    }
  }

  /** Moves files from tmp/ into the store. `record` then runs, and should `attach` them: any other is dropped. */
  adopt<Result>(files: readonly HashedFile[], record: () => Result): Promise<Result> {
    const hashes = files.map(({ hash }) => hash);
    return this.holding(hashes, async () => {
      for (const hash of hashes) this.doubtful.add(hash);
      for (const file of files) await this.place(file).catch(rethrow);
      return record();
    });
  }

  /** Call it within a transaction. */
  attach(owner: string, files: Record<string, HashedFile>): void {
    for (const [name, { hash, bytes }] of Object.entries(files))
      this.database.run('INSERT INTO files VALUES (?, ?, ?, ?)', owner, name, hash, bytes);
  }

  /** Call it within a transaction, and `release` what it returns afterwards. */
  detach(owner: string): string[] {
    const hashes = Object.values(this.filesOf(owner));
    if (hashes.length > 0) this.database.run('DELETE FROM files WHERE owner = ?', owner);
    return hashes;
  }

  /** Removes those of the detached files that nobody else has, once the detaching is on the disk. */
  async release(hashes: readonly string[]): Promise<void> {
    await this.database.flush();
    await this.collect(hashes);
  }

  /** Removes the files that a crash has left without a row. */
  async sweep(signal: AbortSignal): Promise<void> {
    for (const folder of await readdir(this.root, { withFileTypes: true })) {
      if (!folder.isDirectory()) continue;
      for await (const { name } of await opendir(join(this.root, folder.name))) {
        if (signal.aborted) return;
        if (BLOB_NAME.test(name) && !this.has(name)) await this.release([name]);
      }
    }
  }

  private async place({ path, hash }: HashedFile): Promise<void> {
    if (this.has(hash)) return rm(path, { force: true });
    const target = this.path(hash);
    await syncFile(path);
    if (!existsSync(dirname(target))) {
      await mkdir(dirname(target), { recursive: true });
      await syncDirectory(this.root);
    }
    await rename(path, target);
    await syncDirectory(dirname(target));
  }

  private async collect(hashes: readonly string[]): Promise<void> {
    for (const hash of hashes) {
      if (this.holds.has(hash)) this.doubtful.add(hash);
      else if (!this.has(hash)) await this.remove(hash);
    }
  }

  /** The name goes at once, so that the same content can be adopted while the slow part is under way. */
  private async remove(hash: string): Promise<void> {
    const trash = this.scratchPath();
    try {
      renameSync(this.path(hash), trash);
    } catch {
      // It is gone already, or a full disk has no room for the new name.
      return rmSync(this.path(hash), { force: true });
    }
    await rm(trash, { force: true });
  }
}
