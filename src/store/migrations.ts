/** Entry N takes a database from version N to N + 1. Released entries are never edited. */
export const MIGRATIONS = [
  `
  CREATE TABLE jobs (
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    pool TEXT NOT NULL,
    lane TEXT NOT NULL,
    revision TEXT NOT NULL,
    priority INTEGER NOT NULL,
    repository_id INTEGER NOT NULL,
    payload TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT 'queued',
    attempts INTEGER NOT NULL DEFAULT 0,
    run_after INTEGER NOT NULL DEFAULT 0,
    evidence TEXT,
    note TEXT,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX jobs_waiting ON jobs (state, pool, priority DESC, id);
  CREATE INDEX jobs_by_lane ON jobs (lane, state);

  CREATE TABLE comments (
    repository_id INTEGER NOT NULL,
    issue_number INTEGER NOT NULL,
    slot TEXT NOT NULL,
    comment_id INTEGER NOT NULL,
    body_hash TEXT NOT NULL,
    PRIMARY KEY (repository_id, issue_number, slot)
  ) STRICT;
  `,
];
