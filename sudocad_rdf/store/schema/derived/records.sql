-- `entry` is packed, with the document's clues.
CREATE TABLE document (record INTEGER PRIMARY KEY, entry BLOB NOT NULL);

-- Every name of a record. `scope` says which rules judge it, and is empty for those of authors.
-- `authority` is the link that counts: a person's decision, else the catalogue's. It may be a merged identifier.
-- `record_iri` repeats the record's, so that a bibliography is read from the index alone.
CREATE TABLE mention (
    record INTEGER NOT NULL, position INTEGER NOT NULL, scope TEXT NOT NULL, block TEXT NOT NULL, authority TEXT,
    catalogued INTEGER NOT NULL, record_iri TEXT NOT NULL, PRIMARY KEY (record, position)
) WITHOUT ROWID;
CREATE INDEX mention_block ON mention (block);
CREATE INDEX mention_authority ON mention (authority, block, catalogued, record_iri);

-- The persons who had a part in a document, who alone feed profiles. Headings are numbered from `HEADINGS` on.
CREATE VIEW author AS SELECT * FROM mention WHERE position <= 1000000;

CREATE TABLE heading (subject TEXT NOT NULL, record INTEGER NOT NULL, PRIMARY KEY (subject, record)) WITHOUT ROWID;

-- How many catalogue documents have a clue, and how many persons have a name.
CREATE TABLE frequency (key TEXT PRIMARY KEY, count INTEGER NOT NULL) WITHOUT ROWID;
