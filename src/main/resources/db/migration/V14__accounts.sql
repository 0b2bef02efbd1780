-- Users and named tokens. secret_hash is bcrypt for a password and SHA-256 for a token, which is random.
CREATE TABLE caller (
    id          TEXT PRIMARY KEY,
    kind        TEXT   NOT NULL,
    name        TEXT   NOT NULL,
    lower_name  TEXT   NOT NULL,
    role        TEXT   NOT NULL,
    secret_hash TEXT   NOT NULL UNIQUE,
    created_at  BIGINT NOT NULL,
    UNIQUE (kind, lower_name)
);

-- A browser's cookie or a script's access token.
CREATE TABLE sign_in (
    secret_hash TEXT PRIMARY KEY,
    caller_id   TEXT   NOT NULL,
    expires_at  BIGINT NOT NULL
);
CREATE INDEX sign_in_by_expiry ON sign_in (expires_at);

-- It names no viewer, so erasure has nothing to find here.
CREATE TABLE audit (
    sequence    ${serial},
    happened_at BIGINT NOT NULL,
    who         TEXT   NOT NULL,
    what        TEXT   NOT NULL,
    route       TEXT   NOT NULL
);
CREATE INDEX audit_by_time ON audit (happened_at);
