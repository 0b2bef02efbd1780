-- The do-not-send register. address, person and device are keyed hashes. So is locator, which the secret key
-- turns into the address's fingerprint, to find the profiles that have it when a refusal is lifted.
CREATE TABLE refusal (
    address     TEXT   NOT NULL,
    purpose     TEXT   NOT NULL,
    kind        TEXT   NOT NULL,
    person      TEXT   NOT NULL,
    device      TEXT   NOT NULL,
    refused_at  BIGINT NOT NULL,
    locator     BIGINT NOT NULL,
    PRIMARY KEY (address, purpose, kind, person, device)
)${clustered};
CREATE INDEX refusal_by_person ON refusal (person);

-- Keyed hashes of erased identities, so that what happened before the erasure cannot bring them back.
CREATE TABLE erased (
    address   TEXT PRIMARY KEY,
    erased_at BIGINT NOT NULL
)${clustered};

-- The addresses that activations map a profile to, where the identity index could not find it by them.
CREATE TABLE mapped_address (
    profile_id  BIGINT NOT NULL,
    fingerprint BIGINT NOT NULL,
    PRIMARY KEY (profile_id, fingerprint)
)${clustered};
CREATE INDEX mapped_address_holders ON mapped_address (fingerprint, profile_id);

-- Until its walk through all profiles ends, mapped_address lacks some of an activation's addresses.
CREATE TABLE address_walk (
    activation_id TEXT PRIMARY KEY,
    reached_id    BIGINT NOT NULL
);

-- Activations whose ledger came out of a backup, and may be behind their destination.
CREATE TABLE restored (
    activation_id TEXT PRIMARY KEY,
    restored_at   BIGINT NOT NULL
);

-- How far the server has come in giving stored identities their canonical form under one phone region. That needs the
-- secret key, so it is done at start. The first time, it also fills the register from the profiles' consents.
CREATE TABLE respelling (
    phone_region TEXT   NOT NULL,
    pass         TEXT   NOT NULL,
    reached      BIGINT NOT NULL
);
INSERT INTO respelling (phone_region, pass, reached)
SELECT '', CASE WHEN last_id > 0 OR EXISTS (SELECT 1 FROM dataset_row) THEN 'REGISTER' ELSE 'DONE' END, 0
FROM profile_counter;
