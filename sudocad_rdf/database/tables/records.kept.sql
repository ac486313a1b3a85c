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

-- The authorities of a reference file that nothing has needed yet: see dormant.py. They have no row in `record`, and
-- share its numbering. What most of them have in common is in their `series`, and `iri` is set only if it is not the
-- series's `iri_start` and the identifier. `triples` are packed, and are set only if they cannot be derived.
CREATE TABLE dormant (
    id INTEGER PRIMARY KEY, identifier TEXT NOT NULL, digest BLOB NOT NULL, series INTEGER NOT NULL, iri TEXT,
    triples BLOB
);
CREATE INDEX dormant_identifier ON dormant (identifier);
CREATE TABLE series (
    id INTEGER PRIMARY KEY, iri_start TEXT NOT NULL, format TEXT NOT NULL, syntax TEXT NOT NULL,
    origin INTEGER NOT NULL, UNIQUE (iri_start, format, syntax, origin)
);

-- Every record, dormant or not. It can be searched by `id` and by `identifier`, but not by `iri`. The casts let SQLite
-- use the indexes of both tables.
CREATE VIEW any_record AS SELECT * FROM record UNION ALL
SELECT dormant.id, CAST(coalesce(iri, iri_start || identifier) AS TEXT), CAST('catalogue' AS TEXT),
    CAST('authority' AS TEXT), identifier, format, syntax, digest, origin
FROM dormant CROSS JOIN series ON series.id = series;
