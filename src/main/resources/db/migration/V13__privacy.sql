-- subject and result name a person, so they are sealed, and are cleared as soon as the job allows.
CREATE TABLE privacy_job (
    sequence       ${serial},
    id             TEXT   NOT NULL UNIQUE,
    request_id     TEXT   NOT NULL,
    regulation     TEXT   NOT NULL,
    action         TEXT   NOT NULL,
    status         TEXT   NOT NULL,
    after_position TEXT   NOT NULL,
    message        TEXT   NOT NULL,
    subject        TEXT,
    result         TEXT,
    created_at     BIGINT NOT NULL,
    updated_at     BIGINT NOT NULL
);
CREATE INDEX privacy_job_by_status ON privacy_job (status, sequence);
