import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { InputFile } from '../../formats/text.ts';
import { damagedFile } from '../../store/disk.ts';
import type { Limits } from '../settings.ts';
import { UPLOAD_KINDS, type UploadContent, type UploadKindName } from '../uploads/index.ts';
import { FinishedJob } from './finished-job.ts';
import type { Sources } from './sources.ts';

/** A file's path, or its content. */
export type Location = string | Uint8Array;

export function contentOf(location: Location): Uint8Array {
  if (typeof location !== 'string') return location;
  if (!existsSync(location)) throw damagedFile(`The file ${basename(location)}`);
  return readFileSync(location);
}

export interface ParsedUpload {
  format: string;
  content: unknown;
}

/** What a thread keeps from one task to the next, by id. */
export interface Memory {
  upload(id: string, read: () => ParsedUpload): ParsedUpload;
  job(key: string, open: () => FinishedJob): FinishedJob;
}

/** What a task is given to read. */
export interface Supply {
  sources: Sources;
  /** By hash. */
  locations: Record<string, Location>;
  limits: Limits;
}

/** The uploads and earlier jobs of a task, read when first asked for. Treat all that it returns as constant. */
export class Inputs {
  readonly limits: Limits;
  /** The id of the upload that the task's error is about, if any. */
  culprit?: string;
  /** The time that the task has spent on reading and compiling uploads that were in no cache. */
  readMs = 0;
  private readonly supply: Supply;
  private readonly memory: Memory;

  constructor(supply: Supply, memory: Memory) {
    this.limits = supply.limits;
    this.supply = supply;
    this.memory = memory;
  }

  upload<Name extends UploadKindName>(kind: Name, id: string): UploadContent<Name> {
    return this.parsed(kind, id).content as UploadContent<Name>;
  }

  parsed(kind: UploadKindName, id: string): ParsedUpload {
    return this.memory.upload(id, () =>
      this.about(id, () => {
        // Counted from here, the uploads that this one reads in turn are not counted twice.
        const started = performance.now() - this.readMs;
        const { file, options } = this.supply.sources.uploads[id];
        const input = new InputFile(this.read(file), { maxBytes: this.limits.maxUploadBytes });
        const parsed = UPLOAD_KINDS[kind].read(input, options, this);
        this.readMs = performance.now() - started;
        return parsed;
      }),
    );
  }

  /** Notes that an error from `use` is about an upload, so that the command line can name the file. */
  about<Result>(id: string, use: () => Result): Result {
    try {
      return use();
    } catch (error) {
      this.culprit ??= id;
      throw error;
    }
  }

  job(id: string): FinishedJob {
    const source = this.supply.sources.jobs[id];
    return this.memory.job(`${id} ${Object.keys(source.artifacts)}`, () => new FinishedJob(id, source, this));
  }

  locate(hash: string): Location {
    return this.supply.locations[hash];
  }

  read(hash: string): Uint8Array {
    return contentOf(this.locate(hash));
  }
}
