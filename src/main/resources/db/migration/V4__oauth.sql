-- An account belongs to one activation and has its id.
CREATE TABLE accounts (
    id              TEXT PRIMARY KEY,
    sealed_settings TEXT NOT NULL,
    sealed_tokens   TEXT
);

-- The authorization states that have come back once, kept until they would have expired anyway.
CREATE TABLE used_states (
    nonce      TEXT PRIMARY KEY,
    expires_at BIGINT NOT NULL
);
