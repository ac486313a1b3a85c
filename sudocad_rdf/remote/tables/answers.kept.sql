-- What services have answered. `kind` is search, bibliography, unlinked, question, or the kind of a record. A record
-- that is gone has no `data`, and has a `successor` if it was merged. `loaded` says that the catalogue reflects it.
CREATE TABLE answer (
    kind TEXT NOT NULL, key TEXT NOT NULL, at TEXT NOT NULL, value TEXT NOT NULL, data BLOB, successor TEXT NOT NULL,
    loaded INTEGER NOT NULL, UNIQUE (kind, key)
);
CREATE INDEX answer_successor ON answer (successor);
