import { rm } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { receiveFile } from '../../store/disk.ts';
import type { HashedFile, Page, PageRequest, Upload } from '../../store/records.ts';
import type { Store } from '../../store/store.ts';
import { gatherSources } from '../thread/sources.ts';
import { describeUpload } from '../thread/tasks.ts';
import { UPLOAD_KINDS, type UploadKindName, type UploadOptions } from '../uploads/index.ts';
import { fingerprint } from './fingerprint.ts';
import { unzipped } from './unzip.ts';
import { notFound, type Workbench } from './workbench.ts';

const ID_LENGTH = 32;

/** Users' files. Each is read when it is added, so that a bad one is never stored. */
export class Uploads {
  private readonly store: Store;
  private readonly workbench: Workbench;
  /** Many clients may send the same file at once; it is read once. */
  private readonly adding = new Map<string, Promise<void>>();

  constructor(store: Store, workbench: Workbench) {
    this.store = store;
    this.workbench = workbench;
  }

  /** Streams a file to the disk, without its gzip. Follow it with `add` or `discard`. */
  stage(content: Readable): Promise<HashedFile> {
    return receiveFile(
      unzipped(content, this.workbench.limits.maxUploadBytes),
      this.store.blobs.scratchPath(),
    );
  }

  discard({ path }: HashedFile): Promise<void> {
    return rm(path, { force: true });
  }

  /** Uses up the staged file, whatever comes of it. The same content and options give the same id. */
  async add(
    kind: UploadKindName,
    staged: HashedFile,
    given: UploadOptions = {},
  ): Promise<{ created: boolean; upload: Upload }> {
    const isSet = (value: unknown): boolean =>
      Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
    const options = Object.fromEntries(Object.entries(given).filter(([, value]) => isSet(value)));
    const id = fingerprint([kind, staged.hash, options]).slice(0, ID_LENGTH);
    try {
      while (this.adding.has(id)) await this.adding.get(id);
      const known = this.store.uploads.get(kind, id);
      if (known) {
        this.store.uploads.touch(id);
        return { created: false, upload: known };
      }
      const adding = this.create(kind, id, staged, options).finally(() => this.adding.delete(id));
      this.adding.set(id, adding);
      await adding;
      return { created: true, upload: this.get(kind, id) };
    } finally {
      await this.discard(staged);
    }
  }

  get(kind: UploadKindName, id: string): Upload {
    const upload = this.store.uploads.get(kind, id);
    if (!upload) throw notFound(UPLOAD_KINDS[kind].noun, id);
    return upload;
  }

  /** The newest first. */
  list(kind: UploadKindName, page: PageRequest): Page<Upload> {
    return this.store.uploads.list(kind, page);
  }

  /** Refused while a job or another upload needs it. */
  async delete(kind: UploadKindName, id: string): Promise<void> {
    this.get(kind, id);
    await this.store.uploads.delete(id);
  }

  private async create(
    kind: UploadKindName,
    id: string,
    file: HashedFile,
    options: UploadOptions,
  ): Promise<void> {
    const { workbench } = this;
    const needs = UPLOAD_KINDS[kind].needs?.(options) ?? [];
    const summary = await workbench.lanes.uploads.run(() => {
      const sources = gatherSources(workbench, needs);
      sources.uploads[id] = { kind, options, file: file.hash };
      return workbench.run(describeUpload, { kind, id }, sources, { staged: { [file.hash]: file.path } });
    });
    await this.store.uploads.add({ id, kind, options, summary, file, needs: needs.map((need) => need.id) });
  }
}
