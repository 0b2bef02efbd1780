-- Events, fragments and viewing belong to an identity (owner), so merging and splitting profiles moves no rows.

-- An event pushed out by the per-profile cap loses its owner and body; its id stays, so a repeat is still known.
CREATE TABLE event (
    sequence    ${serial},
    id          TEXT   NOT NULL UNIQUE,
    owner       TEXT,
    lower_type  TEXT   NOT NULL,
    happened_at BIGINT NOT NULL,
    received_at BIGINT NOT NULL,
    body        TEXT
);
CREATE INDEX event_by_owner ON event (owner, lower_type);

CREATE TABLE fragment (
    owner      TEXT NOT NULL,
    dataset_id TEXT NOT NULL,
    leaves     TEXT NOT NULL,
    PRIMARY KEY (owner, dataset_id)
);

CREATE TABLE viewing (
    owner  TEXT PRIMARY KEY,
    totals TEXT NOT NULL
);

CREATE TABLE merge_policy (
    id       TEXT PRIMARY KEY,
    document TEXT NOT NULL
);

CREATE TABLE known_field (
    scope TEXT NOT NULL,
    path  TEXT NOT NULL,
    kind  TEXT NOT NULL,
    PRIMARY KEY (scope, path)
);
