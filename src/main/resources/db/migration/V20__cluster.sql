-- Rises when a table that nodes hold in memory changes.
CREATE TABLE table_version (
    name    TEXT PRIMARY KEY,
    version BIGINT NOT NULL
);

-- Times here are by the database's clock, the only one that all nodes share.
CREATE TABLE node (
    id      TEXT PRIMARY KEY,
    roles   TEXT   NOT NULL,
    seen_at BIGINT NOT NULL
);

-- The token is new with each holder, so a former holder's writes can be refused.
CREATE TABLE lease (
    name       TEXT PRIMARY KEY,
    node_id    TEXT   NOT NULL,
    token      TEXT   NOT NULL,
    expires_at BIGINT NOT NULL,
    note       TEXT   NOT NULL
);

-- For the Kafka journal. Entries before applied have taken effect, except heartbeats from resume on, which may be
-- held in memory. The epoch rises with each reader, so a former reader's writes can be refused.
CREATE TABLE journal_partition (
    number     INTEGER PRIMARY KEY,
    topic      TEXT   NOT NULL,
    topic_id   TEXT   NOT NULL,
    epoch      BIGINT NOT NULL,
    applied    BIGINT NOT NULL,
    resume     BIGINT NOT NULL,
    through_at BIGINT NOT NULL
);

-- Tells the other nodes which playbacks to answer with 410.
CREATE TABLE closed_playback (
    sequence ${serial},
    id       TEXT NOT NULL
);
