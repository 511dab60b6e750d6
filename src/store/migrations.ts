/**
 * Step `n` takes a database from format `n` to format `n + 1`; SQLite's `user_version` holds the format.
 * A released step never changes. Times are milliseconds since 1970.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE identity (id TEXT NOT NULL) STRICT;
  INSERT INTO identity VALUES (lower(hex(randomblob(8))));

  CREATE TABLE uploads (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    options TEXT NOT NULL,
    summary TEXT NOT NULL,
    bytes INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    used_at INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX uploads_by_kind ON uploads (kind, created_at);
  CREATE INDEX uploads_by_use ON uploads (used_at);

  CREATE TABLE jobs (
    seq INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    state TEXT NOT NULL,
    priority INTEGER NOT NULL,
    large INTEGER NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0,
    created_at INTEGER NOT NULL,
    started_at INTEGER,
    finished_at INTEGER,
    idempotency_key TEXT,
    fingerprint TEXT,
    estimate TEXT NOT NULL,
    request TEXT NOT NULL,
    error TEXT,
    result TEXT
  ) STRICT;
  CREATE INDEX jobs_by_state ON jobs (state);
  CREATE INDEX jobs_in_line ON jobs (large, priority DESC, seq) WHERE state = 'queued';
  CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;
  CREATE UNIQUE INDEX jobs_by_key ON jobs (idempotency_key) WHERE idempotency_key IS NOT NULL;

  CREATE TABLE labels (
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    PRIMARY KEY (name, value, job)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX labels_by_job ON labels (job);

  -- The owner, an upload or a job, cannot do without the needed one.
  CREATE TABLE needs (
    owner TEXT NOT NULL,
    needed TEXT NOT NULL,
    PRIMARY KEY (owner, needed)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX needs_by_needed ON needs (needed);

  -- The files under blobs/ that each upload or job holds.
  CREATE TABLE files (
    owner TEXT NOT NULL,
    name TEXT NOT NULL,
    hash TEXT NOT NULL,
    bytes INTEGER NOT NULL,
    PRIMARY KEY (owner, name)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX files_by_hash ON files (hash);

  -- The bytes of all distinct files, and the number of jobs in each state.
  CREATE TABLE totals (name TEXT PRIMARY KEY, total INTEGER NOT NULL DEFAULT 0) STRICT, WITHOUT ROWID;
  INSERT INTO totals (name) VALUES ('bytes'), ('queued'), ('running'), ('succeeded'), ('failed'), ('cancelled');
  CREATE TRIGGER file_added BEFORE INSERT ON files
  WHEN NOT EXISTS (SELECT 1 FROM files WHERE hash = new.hash) BEGIN
    UPDATE totals SET total = total + new.bytes WHERE name = 'bytes';
  END;
  CREATE TRIGGER file_removed AFTER DELETE ON files
  WHEN NOT EXISTS (SELECT 1 FROM files WHERE hash = old.hash) BEGIN
    UPDATE totals SET total = total - old.bytes WHERE name = 'bytes';
  END;
  CREATE TRIGGER job_added AFTER INSERT ON jobs BEGIN
    UPDATE totals SET total = total + 1 WHERE name = new.state;
  END;
  CREATE TRIGGER job_moved AFTER UPDATE OF state ON jobs BEGIN
    UPDATE totals SET total = total - 1 WHERE name = old.state;
    UPDATE totals SET total = total + 1 WHERE name = new.state;
  END;
  CREATE TRIGGER job_removed AFTER DELETE ON jobs BEGIN
    UPDATE totals SET total = total - 1 WHERE name = old.state;
  END;
  `,
];
