-- A row whose key is random costs a page of its own to write. These indexes are either in order of arrival, or small.

-- Events follow their owner from profile to profile. One that was pushed out by the cap has no profile.
ALTER TABLE event ADD COLUMN profile_id BIGINT;
UPDATE event SET profile_id = (SELECT profile_id FROM identity WHERE identity_key = event.owner) WHERE owner IS NOT NULL;
DROP INDEX event_by_owner;
CREATE INDEX event_by_profile ON event (profile_id, happened_at, lower_type) WHERE profile_id IS NOT NULL;

-- Spares a count of the events of a profile that has many. The stamp changes with them. Any row may be absent.
CREATE TABLE long_history (
    profile_id BIGINT PRIMARY KEY,
    events     INTEGER NOT NULL,
    stamp      BIGINT NOT NULL
)${clustered};

-- A profile index is two tables. New rows go to the recent one, and are swept into the other in order.
CREATE TABLE index_sweep (
    name  TEXT PRIMARY KEY,
    added BIGINT NOT NULL
);
INSERT INTO index_sweep (name, added) VALUES ('identity_index', 0), ('ledger_index', 0);

-- From an identity to the profile whose graph holds it.
CREATE TABLE identity_index (
    fingerprint BIGINT NOT NULL,
    profile_id  BIGINT NOT NULL,
    PRIMARY KEY (fingerprint, profile_id)
)${clustered};
CREATE TABLE identity_index_recent (
    fingerprint BIGINT NOT NULL,
    profile_id  BIGINT NOT NULL,
    PRIMARY KEY (fingerprint, profile_id)
)${clustered};
INSERT INTO identity_index SELECT DISTINCT fingerprint(identity_key), profile_id FROM identity ORDER BY 1;
DROP TABLE identity;

-- What a destination was last told of each identity: one row for each activation and target, under the profile that
-- answers for it. The audiences are ids, separated by spaces.
CREATE TABLE ledger (
    activation_id TEXT NOT NULL,
    profile_id    BIGINT NOT NULL,
    target_key    TEXT NOT NULL,
    source_key    TEXT NOT NULL,
    member_of     TEXT NOT NULL,
    unsure_of     TEXT NOT NULL,
    digest        TEXT NOT NULL,
    led           BOOLEAN NOT NULL,
    PRIMARY KEY (activation_id, profile_id, target_key)
)${clustered};
INSERT INTO ledger
SELECT activation_id, profile_id, target_key, source_key, member_of, unsure_of, digest, led FROM told ORDER BY 1, 2;

-- From an activation and a target to the profile that its row is under.
CREATE TABLE ledger_index (
    fingerprint BIGINT NOT NULL,
    profile_id  BIGINT NOT NULL,
    PRIMARY KEY (fingerprint, profile_id)
)${clustered};
CREATE TABLE ledger_index_recent (
    fingerprint BIGINT NOT NULL,
    profile_id  BIGINT NOT NULL,
    PRIMARY KEY (fingerprint, profile_id)
)${clustered};
INSERT INTO ledger_index SELECT DISTINCT fingerprint(activation_id || ' ' || target_key), profile_id FROM told ORDER BY 1;
DROP TABLE told;

-- Finds deliveries by the identities they carry. A span is 512 deliveries, so new rows land close together.
-- delivery_key keeps the audiences.
CREATE TABLE delivery_identity (
    span              BIGINT NOT NULL,
    fingerprint       BIGINT NOT NULL,
    delivery_sequence BIGINT NOT NULL,
    is_email          BOOLEAN NOT NULL,
    PRIMARY KEY (span, fingerprint, delivery_sequence)
)${clustered};
INSERT INTO delivery_identity
SELECT delivery_sequence / 512, fingerprint(lookup_key), delivery_sequence,
       substr(lookup_key, 1, 6) = 'email:' OR substr(lookup_key, 1, 16) = 'email_lc_sha256:'
FROM delivery_key WHERE substr(lookup_key, 1, 9) <> 'audience/';
DELETE FROM delivery_key WHERE substr(lookup_key, 1, 9) <> 'audience/';

-- Live changes that wait behind a long queue, one row for each batch of them. The ids are set off by spaces.
CREATE TABLE outbox_tail (
    sequence      ${serial},
    activation_id TEXT NOT NULL,
    since         BIGINT NOT NULL,
    profiles      INTEGER NOT NULL,
    profile_ids   TEXT NOT NULL
);
CREATE INDEX outbox_tail_in_order ON outbox_tail (activation_id, sequence);

-- Pings that could report nothing, and are yet to be folded into their playbacks' states. One row for each batch.
CREATE TABLE held_pings (
    sequence ${serial},
    pings    TEXT NOT NULL
);
