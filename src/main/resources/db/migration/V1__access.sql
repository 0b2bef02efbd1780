CREATE TABLE key_check (
    id        INTEGER PRIMARY KEY,
    signature TEXT NOT NULL
);
