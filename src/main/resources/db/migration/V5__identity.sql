CREATE TABLE namespace (
    lower_code TEXT PRIMARY KEY,
    document   TEXT NOT NULL
);

-- A profile is a connected set of identities; graph holds them with their links.
CREATE TABLE profile (
    id    BIGINT PRIMARY KEY,
    graph TEXT NOT NULL
)${clustered};

CREATE TABLE identity (
    identity_key TEXT PRIMARY KEY,
    profile_id   BIGINT NOT NULL
)${clustered};

-- Ids are never reused, because activations remember profiles that are gone.
CREATE TABLE profile_counter (
    last_id BIGINT NOT NULL
);
INSERT INTO profile_counter (last_id) VALUES (0);
