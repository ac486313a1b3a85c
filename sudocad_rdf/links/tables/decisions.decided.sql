-- An act is one gesture of a person: one or more decisions that are made, and undone, together.
CREATE TABLE act (
    id INTEGER PRIMARY KEY, who TEXT NOT NULL, at TEXT NOT NULL, note TEXT NOT NULL, undone_by TEXT, undone_at TEXT
);
-- `iri_number` is the one in the mention's IRI. It is NULL in earlier versions' decisions, where it was the position.
CREATE TABLE decision (
    id INTEGER PRIMARY KEY, act INTEGER NOT NULL, record TEXT NOT NULL, position INTEGER NOT NULL, name TEXT NOT NULL,
    verdict TEXT NOT NULL, authority TEXT NOT NULL, iri_number INTEGER
);
CREATE INDEX decision_record ON decision (record);
CREATE INDEX decision_act ON decision (act);
CREATE INDEX decision_authority ON decision (authority);

-- The merges that people made, so that undoing the act undoes the merge.
CREATE TABLE merging (act INTEGER PRIMARY KEY, old TEXT NOT NULL, survivor TEXT NOT NULL);
