-- A summary of each playback, open or closed. ended_at is null while it is open.
CREATE TABLE playback (
    id              TEXT PRIMARY KEY,
    received_at     BIGINT  NOT NULL,
    opening         TEXT    NOT NULL,
    content         TEXT    NOT NULL,
    title           TEXT    NOT NULL,
    channel         TEXT    NOT NULL,
    started_at      BIGINT  NOT NULL,
    played_at       BIGINT,
    ended_at        BIGINT,
    ending          TEXT,
    start_ms        BIGINT,
    played_ms       BIGINT  NOT NULL,
    buffer_ms       BIGINT  NOT NULL,
    rebuffers       INTEGER NOT NULL,
    rebuffer_ms     BIGINT  NOT NULL,
    quality_changes INTEGER NOT NULL,
    initial_errors  INTEGER NOT NULL,
    later_errors    INTEGER NOT NULL,
    -- When content was playing, for schedules.
    watched         TEXT    NOT NULL,
    -- For a player that cannot be told of a timeout: its events after this time begin another playback.
    resumes_after   BIGINT,
    schedule_events TEXT
);
CREATE INDEX playback_by_start ON playback (started_at);
CREATE INDEX playback_by_end ON playback (ended_at, id);
CREATE INDEX playback_by_arrival ON playback (received_at);

CREATE TABLE playback_identity (
    playback_id  TEXT NOT NULL,
    identity_key TEXT NOT NULL,
    PRIMARY KEY (playback_id, identity_key)
)${clustered};
CREATE INDEX playback_by_identity ON playback_identity (identity_key);

-- All that a heartbeat reads and writes.
CREATE TABLE open_playback (
    id       TEXT PRIMARY KEY,
    heard_at BIGINT NOT NULL,
    due_at   BIGINT NOT NULL,
    state    TEXT   NOT NULL
);
CREATE INDEX open_playback_by_due ON open_playback (due_at);

CREATE TABLE program (
    id          TEXT PRIMARY KEY,
    batch_id    TEXT   NOT NULL,
    starts_at   BIGINT NOT NULL,
    ends_at     BIGINT NOT NULL,
    received_at BIGINT NOT NULL,
    document    TEXT   NOT NULL
);
CREATE INDEX program_by_end ON program (ends_at);
CREATE INDEX program_by_arrival ON program (received_at);

-- A stretch of time whose programs changed, and how far its closed playbacks have been matched again.
CREATE TABLE schedule_job (
    id             ${serial},
    from_at        BIGINT NOT NULL,
    to_at          BIGINT NOT NULL,
    after_ended_at BIGINT NOT NULL,
    after_id       TEXT   NOT NULL
);
