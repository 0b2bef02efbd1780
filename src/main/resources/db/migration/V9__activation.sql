-- Sealed, because customer data and signing secrets are in it.
CREATE TABLE activation (
    id       TEXT PRIMARY KEY,
    document TEXT NOT NULL
);

-- The profiles whose destination may be out of date: one row each, however often they change.
CREATE TABLE outbox (
    activation_id TEXT    NOT NULL,
    profile_id    BIGINT  NOT NULL,
    state         TEXT    NOT NULL,
    bulk          INTEGER NOT NULL,
    version       BIGINT  NOT NULL,
    since         BIGINT  NOT NULL,
    waits_for     BIGINT,
    reason        TEXT,
    PRIMARY KEY (activation_id, profile_id)
)${clustered};
-- State comes first so that PostgreSQL never takes this index for a look-up by primary key.
CREATE INDEX outbox_queue ON outbox (state, activation_id, bulk, since);

-- What a destination was last told of each identity. The audiences are ids, separated by spaces.
CREATE TABLE told (
    activation_id TEXT    NOT NULL,
    target_key    TEXT    NOT NULL,
    profile_id    BIGINT  NOT NULL,
    source_key    TEXT    NOT NULL,
    member_of     TEXT    NOT NULL,
    unsure_of     TEXT    NOT NULL,
    digest        TEXT    NOT NULL,
    led           BOOLEAN NOT NULL,
    PRIMARY KEY (activation_id, target_key)
)${clustered};
CREATE INDEX told_by_profile ON told (profile_id, activation_id);

-- A walk through an audience's members or, where audience_id is empty, through all that the destination was told of.
CREATE TABLE backfill (
    activation_id TEXT   NOT NULL,
    audience_id   TEXT   NOT NULL,
    reached_id    BIGINT NOT NULL,
    queued        BIGINT NOT NULL,
    PRIMARY KEY (activation_id, audience_id)
);

CREATE TABLE partner_call (
    sequence      ${serial},
    activation_id TEXT    NOT NULL,
    audience_id   TEXT    NOT NULL,
    event         TEXT    NOT NULL,
    audience      TEXT,
    failures      INTEGER NOT NULL,
    due_at        BIGINT  NOT NULL,
    error         TEXT
);
