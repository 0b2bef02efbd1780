CREATE TABLE schema_resource (
    id       TEXT PRIMARY KEY,
    document TEXT NOT NULL
);

CREATE TABLE schema_descriptor (
    id       TEXT PRIMARY KEY,
    document TEXT NOT NULL
);
