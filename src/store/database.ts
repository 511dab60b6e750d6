import { existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { FaultlineError, inputError } from '../common/errors.ts';
import { explain, rethrow, syncFile } from './disk.ts';
import { MIGRATIONS } from './migrations.ts';

export type SqlValue = string | number | null;

/** Space that is given up when the disk is full, so that jobs can still be marked as failed, and deleted. */
const RESERVE_BYTES = 2 << 20;

/** The SQLite database of a data directory, which one process at a time may open. */
export class Database {
  private readonly lock: Sqlite.Database;
  private readonly sqlite: Sqlite.Database;
  private readonly path: string;
  private readonly reservePath: string;
  private readonly statements = new Map<string, Sqlite.Statement>();
  private flushing: Promise<unknown> = Promise.resolve();
  private nextFlush?: Promise<void>;

  constructor(directory: string, migrations = MIGRATIONS) {
    this.path = join(directory, 'faultline.db');
    this.reservePath = join(directory, 'faultline.reserve');
    this.lock = lockDirectory(directory);
    try {
      this.sqlite = new Sqlite(this.path);
      this.migrate(migrations);
    } catch (error) {
      unlock(this.lock);
      if (error instanceof FaultlineError) throw error;
      const detail = `${this.path} cannot be opened: ${explain(error).detail}`;
      throw new FaultlineError({ kind: 'failure', code: 'damaged-store', detail });
    }
    this.restoreReserve();
  }

  get<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.prepare(sql).get(values) as Row | undefined;
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.prepare(sql).all(values) as Row[];
  }

  /** Returns the number of rows changed. Call it within `transaction`. */
  run(sql: string, ...values: SqlValue[]): number {
    return this.prepare(sql).run(values).changes;
  }

  /** Once this returns, the change outlives the process. To outlive the machine, it needs `flush`. */
  transaction<Result>(change: () => Result): Result {
    this.run('BEGIN IMMEDIATE');
    try {
      const result = change();
      this.run('COMMIT');
      return result;
    } catch (error) {
      if (this.sqlite.inTransaction) this.sqlite.exec('ROLLBACK');
      // A statement that has failed is not always reset by the driver.
      this.statements.clear();
      rethrow(error);
    }
  }

  /** A transaction that may use up the reserve of disk space. */
  urgentTransaction<Result>(change: () => Result): Result {
    try {
      return this.transaction(change);
    } catch (error) {
      if (explain(error).code !== 'disk-full') throw error;
      rmSync(this.reservePath, { force: true });
      return this.transaction(change);
    }
  }

  /**
   * Waits until every transaction so far is on the disk. SQLite would sync each commit on the event loop; syncing
   * its log from here is as safe, blocks nothing, and serves all who wait with one call.
   */
  flush(): Promise<void> {
    this.nextFlush ??= this.flushing.then(() => {
      this.nextFlush = undefined;
      const done = syncFile(`${this.path}-wal`);
      this.flushing = done.catch(() => {});
      return done;
    });
    return this.nextFlush;
  }

  restoreReserve(): void {
    if (existsSync(this.reservePath)) return;
    const partial = `${this.reservePath}.partial`;
    try {
      writeFileSync(partial, Buffer.alloc(RESERVE_BYTES));
      renameSync(partial, this.reservePath);
    } catch {
      rmSync(partial, { force: true });
    }
  }

  async close(): Promise<void> {
    await (this.nextFlush ?? this.flushing).catch(() => {});
    this.statements.clear();
    try {
      this.sqlite.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // On a full disk the log stays, and the next start reads it.
    }
    this.sqlite.close();
    unlock(this.lock);
  }

  private prepare(sql: string): Sqlite.Statement {
    const statement = this.statements.get(sql) ?? this.sqlite.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  private migrate(migrations: readonly string[]): void {
    const format = this.all<{ user_version: number }>('PRAGMA user_version')[0].user_version;
    if (format > migrations.length) {
      throw inputError(
        'newer-store',
        `${this.path} has format ${format}, and this release reads up to format ${migrations.length}. ` +
          'Upgrade faultline, or use another data directory.',
      );
    }
    this.sqlite.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON');
    for (let step = format; step < migrations.length; step++)
      this.transaction(() => this.sqlite.exec(`${migrations[step]}; PRAGMA user_version = ${step + 1}`));
  }
}

/**
 * The lock is an open transaction on a file of its own: the system ends it with the process, however that ends,
 * and a backup can still read the real database.
 */
function lockDirectory(directory: string): Sqlite.Database {
  const lock = new Sqlite(join(directory, 'faultline.lock'));
  try {
    lock.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
    return lock;
  } catch (error) {
    lock.close();
    if ((error as NodeJS.ErrnoException).code !== 'SQLITE_BUSY') throw error;
    const detail = `Another server is using the data directory ${directory}. Stop it, or choose another directory.`;
    throw new FaultlineError({ kind: 'conflict', code: 'store-locked', detail });
  }
}

function unlock(lock: Sqlite.Database): void {
  lock.exec('ROLLBACK');
  lock.close();
}
