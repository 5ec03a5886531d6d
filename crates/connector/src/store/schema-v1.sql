-- What the database was made for, such as the actor and the contract.
CREATE TABLE bindings (
  name  TEXT PRIMARY KEY,
  value TEXT NOT NULL
) STRICT;

-- The last block whose logs are all stored. One row.
CREATE TABLE position (
  id    INTEGER PRIMARY KEY CHECK (id = 1),
  block INTEGER NOT NULL,
  hash  TEXT NOT NULL
) STRICT;

CREATE TABLE cases (
  id        TEXT PRIMARY KEY,
  salt      TEXT,                -- unknown to all but the starter, if there is no chain
  reference TEXT UNIQUE,
  state     TEXT NOT NULL CHECK (state IN ('requested', 'refused', 'open')),
  instance  TEXT                 -- in the engine
) STRICT;
CREATE INDEX cases_requested ON cases (state) WHERE state = 'requested';

-- The confirmed events of the cases that we take part in.
CREATE TABLE completions (
  block     INTEGER NOT NULL,
  log_index INTEGER NOT NULL,
  case_id   TEXT NOT NULL REFERENCES cases,
  step      INTEGER NOT NULL,    -- the contract's number
  outcome   TEXT,
  PRIMARY KEY (block, log_index)
) STRICT;
CREATE INDEX completions_of_step ON completions (case_id, step, block, log_index);

-- What the engine has to be told: messages, and the start of each instance.
CREATE TABLE inbox (
  case_id      TEXT NOT NULL REFERENCES cases,
  step         TEXT NOT NULL,
  round        INTEGER NOT NULL,
  value        TEXT NOT NULL,    -- JSON
  attempted_at INTEGER,          -- set while the engine may have it, unknown to us
  done         INTEGER NOT NULL DEFAULT 0,
  PRIMARY KEY (case_id, step, round)
) STRICT;
CREATE INDEX inbox_pending ON inbox (done) WHERE done = 0;

CREATE TABLE outbox (
  case_id TEXT NOT NULL REFERENCES cases,
  step    TEXT NOT NULL,         -- the send task
  round   INTEGER NOT NULL,
  peer    TEXT NOT NULL,
  value   TEXT NOT NULL,         -- JSON
  block   INTEGER NOT NULL,      -- our position when it was written
  state   TEXT NOT NULL DEFAULT 'waiting' CHECK (state IN ('waiting', 'refused', 'delivered')),
  PRIMARY KEY (case_id, step, round)
) STRICT;
CREATE INDEX outbox_pending ON outbox (peer) WHERE state != 'delivered';

-- Written before they are sent. Settled once a confirmed block has used their nonce.
CREATE TABLE transactions (
  nonce   INTEGER PRIMARY KEY,
  case_id TEXT NOT NULL REFERENCES cases,
  step    TEXT NOT NULL,
  round   INTEGER NOT NULL,
  fields  TEXT NOT NULL,         -- JSON; signing them again gives the same bytes
  sent_at INTEGER NOT NULL,
  settled INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE UNIQUE INDEX one_transaction_at_a_time ON transactions (case_id, step, round) WHERE settled = 0;

-- The values that we wrote.
CREATE TABLE digests (
  case_id TEXT NOT NULL REFERENCES cases,
  hash    TEXT NOT NULL,
  salt    TEXT NOT NULL,
  value   TEXT NOT NULL,         -- JSON
  PRIMARY KEY (case_id, hash)
) STRICT;

-- The digest requests that were answered, until they expire.
CREATE TABLE answered (
  nonce   TEXT PRIMARY KEY,
  expires INTEGER NOT NULL
) STRICT;

-- Why a step is being tried again, for the status of its case.
CREATE TABLE obstacles (
  case_id TEXT NOT NULL,
  step    TEXT NOT NULL,
  cause   TEXT NOT NULL,
  PRIMARY KEY (case_id, step)
) STRICT;
