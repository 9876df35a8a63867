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
  `
  CREATE TABLE repositories (
    id INTEGER PRIMARY KEY,
    installation_id INTEGER NOT NULL,
    owner TEXT NOT NULL,
    name TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT '{}'
  ) STRICT;

  CREATE TABLE issues (
    repository_id INTEGER NOT NULL,
    number INTEGER NOT NULL,
    title TEXT NOT NULL,
    body TEXT NOT NULL,
    open INTEGER NOT NULL,
    labels TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (repository_id, number)
  ) STRICT;

  CREATE TABLE actions (
    repository_id INTEGER NOT NULL,
    number INTEGER NOT NULL,
    kind TEXT NOT NULL,
    value TEXT NOT NULL,
    confirmed INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (repository_id, number, kind)
  ) STRICT;

  CREATE TABLE findings (
    repository_id INTEGER NOT NULL,
    number INTEGER NOT NULL,
    finding TEXT NOT NULL,
    PRIMARY KEY (repository_id, number)
  ) STRICT;

  CREATE TABLE vectors (key TEXT PRIMARY KEY, vector BLOB NOT NULL) STRICT;
  `,
  `
  ALTER TABLE jobs ADD COLUMN user TEXT NOT NULL DEFAULT '';
  CREATE INDEX jobs_by_user ON jobs (user, kind, created_at);
  CREATE INDEX jobs_by_repository ON jobs (repository_id, kind, created_at);
  CREATE INDEX jobs_in_turn ON jobs (pool, priority, repository_id, user, run_after, lane) WHERE state = 'queued';

  CREATE TABLE marks (name TEXT PRIMARY KEY, value INTEGER NOT NULL) STRICT;
  `,
  `
  ALTER TABLE jobs ADD COLUMN expires INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE jobs ADD COLUMN outage_since INTEGER;
  CREATE INDEX jobs_expiring ON jobs (updated_at) WHERE expires AND state IN ('done', 'failed');
  `,
];
