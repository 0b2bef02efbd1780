-- Destination servers, destinations, credentials and audience templates. Each is sealed whole, as any may hold secrets.
CREATE TABLE authored_documents (
    id          TEXT PRIMARY KEY,
    kind        TEXT   NOT NULL,
    created_at  BIGINT NOT NULL,
    modified_at BIGINT NOT NULL,
    sealed_body TEXT   NOT NULL
);
