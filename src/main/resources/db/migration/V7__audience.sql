CREATE TABLE audience (
    id         TEXT PRIMARY KEY,
    document   TEXT   NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);

-- Apart from the definition, because it changes with every batch and nodes reload a definition that changes.
CREATE TABLE audience_state (
    audience_id TEXT PRIMARY KEY,
    size        BIGINT NOT NULL,
    last_error  TEXT
);

-- Sealed, since it names viewers.
CREATE TABLE preview (
    id         TEXT PRIMARY KEY,
    created_at BIGINT NOT NULL,
    estimate   TEXT   NOT NULL
);

-- recheck_at is the next instant at which time alone could change the status.
CREATE TABLE membership (
    profile_id  BIGINT NOT NULL,
    audience_id TEXT   NOT NULL,
    status      TEXT   NOT NULL,
    changed_at  BIGINT NOT NULL,
    recheck_at  BIGINT,
    PRIMARY KEY (profile_id, audience_id)
)${clustered};
CREATE INDEX membership_members ON membership (audience_id, profile_id) WHERE status = 'REALIZED';
CREATE INDEX membership_rechecks ON membership (recheck_at) WHERE recheck_at IS NOT NULL;

CREATE TABLE audience_size (
    audience_id TEXT   NOT NULL,
    step        TEXT   NOT NULL,
    started_at  BIGINT NOT NULL,
    size        BIGINT NOT NULL,
    entered     BIGINT NOT NULL,
    exited      BIGINT NOT NULL,
    PRIMARY KEY (audience_id, step, started_at)
)${clustered};

-- A job has evaluated the profiles up to reached_id, and ends at last_id: later profiles are evaluated as they appear.
CREATE TABLE audience_job (
    sequence     ${serial},
    id           TEXT    NOT NULL UNIQUE,
    audience_ids TEXT    NOT NULL,
    remerge      BOOLEAN NOT NULL,
    status       TEXT    NOT NULL,
    reached_id   BIGINT  NOT NULL,
    last_id      BIGINT  NOT NULL,
    evaluated    BIGINT  NOT NULL,
    total        BIGINT  NOT NULL,
    created_at   BIGINT  NOT NULL,
    updated_at   BIGINT  NOT NULL
);
CREATE INDEX audience_job_by_status ON audience_job (status);
