import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { inputError } from '../common/errors.ts';
import { Blobs } from './blobs.ts';
import { Database } from './database.ts';
import { syncDirectory } from './disk.ts';
import { JobTable } from './job-table.ts';
import { Needs } from './needs.ts';
import type { JobState } from './records.ts';
import { UploadTable } from './upload-table.ts';

/** A data directory: the record of every upload and job. */
export interface Store {
  /** Tells this directory from any other. */
  id: string;
  database: Database;
  blobs: Blobs;
  needs: Needs;
  uploads: UploadTable;
  jobs: JobTable;
  /** The number of jobs in a state, or the bytes of all files. */
  total(name: JobState | 'bytes'): number;
}

/** Creates the directory if need be, locks it and brings it to the current format. Close it by its `database`. */
export async function openStore(dataDir: string): Promise<Store> {
  const directory = resolve(dataDir);
  try {
    mkdirSync(directory, { recursive: true });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw inputError(
      'bad-data-dir',
      `The data directory ${directory} cannot be made (${code}). Choose another.`,
    );
  }
  const database = new Database(directory);
  const blobs = new Blobs(directory, database);
  const needs = new Needs(database);
  const [{ id }] = database.all<{ id: string }>('SELECT id FROM identity');
  await syncDirectory(directory);
  return {
    id,
    database,
    blobs,
    needs,
    uploads: new UploadTable(database, blobs, needs),
    jobs: new JobTable(database, blobs, needs),
    total: (name) =>
      database.get<{ total: number }>('SELECT total FROM totals WHERE name = ?', name)?.total ?? 0,
  };
}
