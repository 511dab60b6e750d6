import type { Blobs } from './blobs.ts';
import type { Database } from './database.ts';
import type { Needs } from './needs.ts';
import type { HashedFile, Page, PageRequest, Upload } from './records.ts';

/** How to read an upload again. */
export interface UploadSource {
  kind: string;
  options: object;
  /** The hash of the user's file. */
  file: string;
}

export interface NewUpload {
  id: string;
  kind: string;
  options: object;
  summary: object;
  file: HashedFile;
  needs: string[];
}

interface Row {
  id: string;
  summary: string;
  bytes: number;
  created_at: number;
}

export class UploadTable {
  private readonly database: Database;
  private readonly blobs: Blobs;
  private readonly needs: Needs;

  constructor(database: Database, blobs: Blobs, needs: Needs) {
    this.database = database;
    this.blobs = blobs;
    this.needs = needs;
  }

  /** Takes the file over. */
  async add({ id, kind, options, summary, file, needs }: NewUpload): Promise<void> {
    await this.blobs.adopt([file], () =>
      this.database.transaction(() => {
        const now = Date.now();
        const row = [id, kind, JSON.stringify(options), JSON.stringify(summary), file.bytes, now, now];
        this.database.run('INSERT INTO uploads VALUES (?, ?, ?, ?, ?, ?, ?)', ...row);
        this.blobs.attach(id, { source: file });
        this.needs.add(id, needs);
      }),
    );
    await this.database.flush();
  }

  /** Restarts an upload's age. */
  touch(id: string): void {
    this.database.transaction(() =>
      this.database.run('UPDATE uploads SET used_at = ? WHERE id = ?', Date.now(), id),
    );
  }

  get(kind: string, id: string): Upload | undefined {
    const row = this.database.get<Row>('SELECT * FROM uploads WHERE id = ? AND kind = ?', id, kind);
    return row && toUpload(row);
  }

  source(id: string): UploadSource | undefined {
    const row = this.database.get<{ kind: string; options: string; hash: string }>(
      "SELECT kind, options, hash FROM uploads JOIN files ON owner = id AND name = 'source' WHERE id = ?",
      id,
    );
    return row && { kind: row.kind, options: JSON.parse(row.options), file: row.hash };
  }

  /** The newest first. */
  list(kind: string, { offset, limit }: PageRequest): Page<Upload> {
    const [{ total }] = this.database.all<{ total: number }>(
      'SELECT count(*) AS total FROM uploads WHERE kind = ?',
      kind,
    );
    const sql = 'SELECT * FROM uploads WHERE kind = ? ORDER BY created_at DESC, rowid DESC LIMIT ? OFFSET ?';
    const rows = this.database.all<Row>(sql, kind, Math.min(limit, total), Math.min(offset, total));
    return { total, offset, items: rows.map(toUpload) };
  }

  /** The upload that has been idle longest, of those that nothing needs, if its last use was `before` a time. */
  stalest(before: number): { id: string; since: number } | undefined {
    return this.database.get(
      `SELECT id, used_at AS since FROM uploads
       WHERE used_at < ? AND NOT EXISTS (SELECT 1 FROM needs WHERE needed = id) ORDER BY used_at LIMIT 1`,
      before,
    );
  }

  async delete(id: string): Promise<void> {
    const detached = this.database.urgentTransaction(() => {
      this.needs.remove(id);
      this.database.run('DELETE FROM uploads WHERE id = ?', id);
      return this.blobs.detach(id);
    });
    await this.blobs.release(detached);
  }
}

function toUpload({ id, summary, bytes, created_at }: Row): Upload {
  return { id, ...JSON.parse(summary), bytes, createdAt: new Date(created_at).toISOString() };
}
