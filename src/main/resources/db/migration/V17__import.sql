-- The node named by owner loads the job until its lease runs out.
CREATE TABLE import_job (
    id          TEXT PRIMARY KEY,
    status      TEXT   NOT NULL,
    created_at  BIGINT NOT NULL,
    owner       TEXT   NOT NULL,
    lease_until BIGINT NOT NULL,
    document    TEXT   NOT NULL
);

-- Pieces of uploaded files, in base64, held until their job ends.
CREATE TABLE import_chunk (
    file_id TEXT    NOT NULL,
    number  INTEGER NOT NULL,
    job_id  TEXT    NOT NULL,
    content TEXT    NOT NULL,
    PRIMARY KEY (file_id, number)
);
CREATE INDEX import_chunk_by_job ON import_chunk (job_id);
