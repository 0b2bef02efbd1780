CREATE TABLE dataset (
    id       TEXT PRIMARY KEY,
    document TEXT NOT NULL
);

CREATE TABLE mapping_set (
    id       TEXT PRIMARY KEY,
    document TEXT NOT NULL
);

-- ages_from is null for a look-up row, which stays until it is replaced or its dataset is deleted.
CREATE TABLE dataset_row (
    sequence   ${serial},
    dataset_id TEXT NOT NULL,
    row_key    TEXT NOT NULL,
    ages_from  BIGINT,
    body       TEXT NOT NULL,
    UNIQUE (dataset_id, row_key)
);
CREATE INDEX dataset_row_in_order ON dataset_row (dataset_id, sequence);
CREATE INDEX dataset_row_by_age ON dataset_row (ages_from);

-- Finds a person's rows for erasure.
CREATE TABLE dataset_row_identity (
    identity   TEXT NOT NULL,
    dataset_id TEXT NOT NULL,
    row_key    TEXT NOT NULL,
    PRIMARY KEY (identity, dataset_id, row_key)
)${clustered};

-- Deleted datasets whose rows are still being removed.
CREATE TABLE dataset_dropped (
    id TEXT PRIMARY KEY
);

CREATE TABLE dataset_refusal (
    id         ${serial},
    dataset_id TEXT   NOT NULL,
    batch_id   TEXT   NOT NULL,
    refused_at BIGINT NOT NULL,
    path       TEXT   NOT NULL,
    reason     TEXT   NOT NULL,
    submission TEXT   NOT NULL
);
CREATE INDEX dataset_refusal_in_order ON dataset_refusal (dataset_id, id);

CREATE TABLE dataset_activity (
    dataset_id TEXT   NOT NULL,
    hour       BIGINT NOT NULL,
    accepted   BIGINT NOT NULL,
    refused    BIGINT NOT NULL,
    PRIMARY KEY (dataset_id, hour)
);
