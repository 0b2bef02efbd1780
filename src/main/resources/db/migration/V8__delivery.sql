-- id is the webhook-id. request is frozen before the first attempt, and sealed because it may hold secrets.
-- The parts of a split delivery share its family.
CREATE TABLE delivery (
    sequence        ${serial},
    id              TEXT    NOT NULL UNIQUE,
    lane_id         TEXT    NOT NULL,
    family          TEXT    NOT NULL,
    edition         BIGINT  NOT NULL,
    status          TEXT    NOT NULL,
    profile_count   INTEGER NOT NULL,
    attempts        INTEGER NOT NULL,
    created_at      BIGINT  NOT NULL,
    caused_at       BIGINT,
    next_attempt_at BIGINT,
    closed_at       BIGINT,
    reason          TEXT,
    warnings        TEXT    NOT NULL
);
CREATE INDEX delivery_by_lane ON delivery (lane_id, sequence);
CREATE INDEX delivery_by_status ON delivery (status, sequence);
CREATE INDEX delivery_by_family ON delivery (family);
CREATE INDEX delivery_open ON delivery (lane_id, next_attempt_at) WHERE next_attempt_at IS NOT NULL;

CREATE TABLE delivery_content (
    delivery_sequence BIGINT PRIMARY KEY,
    batch             TEXT NOT NULL,
    request           TEXT
);

-- Finds deliveries by the identities and audiences they carry.
CREATE TABLE delivery_key (
    lookup_key        TEXT   NOT NULL,
    delivery_sequence BIGINT NOT NULL,
    PRIMARY KEY (lookup_key, delivery_sequence)
)${clustered};

CREATE TABLE attempt (
    delivery_sequence BIGINT  NOT NULL,
    number            INTEGER NOT NULL,
    document          TEXT    NOT NULL,
    PRIMARY KEY (delivery_sequence, number)
);

-- One row for each lane and minute. Minute 0 holds the lane's totals, which outlast the deliveries.
CREATE TABLE tally (
    lane_id           TEXT   NOT NULL,
    minute_at         BIGINT NOT NULL,
    profiles          BIGINT NOT NULL,
    deliveries        BIGINT NOT NULL,
    oauth2_deliveries BIGINT NOT NULL,
    attempts          BIGINT NOT NULL,
    failed_attempts   BIGINT NOT NULL,
    last_delivered_at BIGINT,
    PRIMARY KEY (lane_id, minute_at)
);
