-- The settings of the store.
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

-- `digest` is a hash of the record's index entry, and of its triples if those are stored.
CREATE TABLE record (
    id INTEGER PRIMARY KEY, iri TEXT NOT NULL, graph TEXT NOT NULL, kind TEXT NOT NULL, identifier TEXT NOT NULL,
    format TEXT NOT NULL, syntax TEXT NOT NULL, digest BLOB NOT NULL, origin INTEGER NOT NULL, UNIQUE (iri, graph)
);
CREATE INDEX record_identifier ON record (identifier);

-- The file that records came from, and the `recipe` by which a shipped mapper can map them again, which may be empty.
CREATE TABLE origin (id INTEGER PRIMARY KEY, file TEXT NOT NULL, recipe TEXT NOT NULL, UNIQUE (file, recipe));

-- The records' original bytes, packed in blocks. `loose_original` is empty between revisions: see originals.py.
CREATE TABLE original (block INTEGER PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE loose_original (record INTEGER PRIMARY KEY, data BLOB);
