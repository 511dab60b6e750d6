import { FaultlineError } from '../common/errors.ts';
import type { Database } from './database.ts';

/** Which uploads and jobs each upload or job cannot do without. Change it within a transaction. */
export class Needs {
  private readonly database: Database;

  constructor(database: Database) {
    this.database = database;
  }

  of(owner: string): string[] {
    const sql = 'SELECT json_group_array(needed) AS ids FROM needs WHERE owner = ?';
    return JSON.parse(this.database.get<{ ids: string }>(sql, owner)?.ids ?? '[]');
  }

  /** Also counts as a use of each upload. Throws if one was deleted since the owner was checked. */
  add(owner: string, needed: readonly string[]): void {
    for (const id of new Set(needed)) {
      const isUpload = this.database.run('UPDATE uploads SET used_at = ? WHERE id = ?', Date.now(), id) > 0;
      if (!isUpload && !this.database.get('SELECT 1 FROM jobs WHERE id = ?', id)) {
        const detail = `${id} was deleted while the request was being read. Upload or run it again.`;
        throw new FaultlineError({ kind: 'missing', code: 'not-found', detail });
      }
      this.database.run('INSERT INTO needs VALUES (?, ?)', owner, id);
    }
  }

  /** A job that has ended still needs its uploads, for the names in its result, but no other job. */
  releaseJobs(owner: string): void {
    const sql = 'DELETE FROM needs WHERE owner = ? AND EXISTS (SELECT 1 FROM jobs WHERE id = needed)';
    this.database.run(sql, owner);
  }

  /** Throws if another needs `id`. */
  refuseIfNeeded(id: string): void {
    const user = this.database.get<{ owner: string; kind: string | null }>(
      'SELECT owner, kind FROM needs LEFT JOIN uploads ON id = owner WHERE needed = ?',
      id,
    );
    if (!user) return;
    const detail = `The ${user.kind ?? 'job'} ${user.owner} still needs ${id}. Delete that first.`;
    throw new FaultlineError({ kind: 'conflict', code: 'in-use', detail });
  }

  remove(owner: string): void {
    this.refuseIfNeeded(owner);
    this.database.run('DELETE FROM needs WHERE owner = ?', owner);
  }
}
