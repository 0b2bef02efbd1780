-- Holds only what has not taken effect yet.
CREATE TABLE journal (
    position      ${serial},
    kind          TEXT   NOT NULL,
    partition_key TEXT   NOT NULL,
    received_at   BIGINT NOT NULL,
    body          TEXT   NOT NULL
);

CREATE TABLE quarantine (
    id             ${serial},
    kind           TEXT   NOT NULL,
    partition_key  TEXT   NOT NULL,
    received_at    BIGINT NOT NULL,
    body           TEXT   NOT NULL,
    reason         TEXT   NOT NULL
);
