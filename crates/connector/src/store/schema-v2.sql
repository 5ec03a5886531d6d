-- The plan that the connector last ran. One row.
CREATE TABLE plan (
  id         INTEGER PRIMARY KEY CHECK (id = 1),
  file       TEXT NOT NULL,      -- as a plan file has it, with its own version
  model_hash TEXT                -- of the model file that it was derived from, if it was
) STRICT;

-- JSON: what `start` was given for the instance.
ALTER TABLE cases ADD COLUMN variables TEXT;

-- Set once the engine will not store the value. It is then not offered again until somebody asks.
ALTER TABLE inbox ADD COLUMN refused INTEGER NOT NULL DEFAULT 0;
