-- document is sealed, because it holds secrets.
CREATE TABLE feed (
    datastream_id TEXT PRIMARY KEY,
    document      TEXT NOT NULL
);

-- Events that are not in a delivery yet.
CREATE TABLE feed_item (
    sequence      ${serial},
    datastream_id TEXT   NOT NULL,
    queued_at     BIGINT NOT NULL,
    identities    TEXT   NOT NULL,
    item          TEXT   NOT NULL
);
CREATE INDEX feed_item_by_datastream ON feed_item (datastream_id, sequence);
