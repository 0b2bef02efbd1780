CREATE TABLE datastream (
    id       TEXT PRIMARY KEY,
    document TEXT NOT NULL
);

CREATE TABLE import_batch (
    id         TEXT PRIMARY KEY,
    updated_at BIGINT NOT NULL,
    document   TEXT   NOT NULL
);

-- Held, in base64, until the batch is completed or given up.
CREATE TABLE import_file (
    batch_id TEXT NOT NULL,
    name     TEXT NOT NULL,
    content  TEXT NOT NULL,
    PRIMARY KEY (batch_id, name)
);
