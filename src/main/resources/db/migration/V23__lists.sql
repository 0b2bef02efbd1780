-- The time of each list's latest change, so that the next is later whatever the nodes' clocks say.
CREATE TABLE list_clock (
    list_key   TEXT PRIMARY KEY,
    changed_at BIGINT NOT NULL
);

-- An import counts while it is running, and then until the journal has been applied up to last_position.
CREATE TABLE import_load (
    import_id     TEXT PRIMARY KEY,
    paths         TEXT    NOT NULL,
    running       BOOLEAN NOT NULL,
    last_position BIGINT  NOT NULL
);

-- What an import that is already under way writes is not known here, so it may be anything.
INSERT INTO import_load (import_id, paths, running, last_position)
SELECT id, '["*","xEvent"]', TRUE, (SELECT coalesce(max(position), 0) FROM journal)
FROM import_job WHERE status = 'PROCESSING';
