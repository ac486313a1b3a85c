-- `entry` is packed, with the document's clues.
CREATE TABLE document (record INTEGER PRIMARY KEY, entry BLOB NOT NULL);

-- Every name of a record. `scope` says which rules judge it, and is empty for those of authors.
-- `authority` is the link that counts: a person's decision, else the catalogue's. It may be a merged identifier.
CREATE TABLE mention_row (
    record INTEGER NOT NULL, position INTEGER NOT NULL, scope TEXT NOT NULL, block TEXT NOT NULL, authority TEXT,
    catalogued INTEGER NOT NULL, PRIMARY KEY (record, position)
) WITHOUT ROWID;
CREATE INDEX mention_block ON mention_row (block);
CREATE INDEX mention_authority ON mention_row (authority, block, catalogued);

-- Readers sort mentions by their record's IRI, so that no result depends on the order of loading.
CREATE VIEW mention AS SELECT *, (SELECT iri FROM record WHERE id = mention_row.record) AS record_iri FROM mention_row;

-- The persons who had a part in a document, who alone feed profiles. Headings are numbered from `HEADINGS` on.
CREATE VIEW author AS SELECT * FROM mention WHERE position <= 1000000;

-- The documents about each subject. A subject has many, so they name it by a number.
CREATE TABLE topic (id INTEGER PRIMARY KEY, subject TEXT NOT NULL UNIQUE);
CREATE TABLE topic_record (topic INTEGER NOT NULL, record INTEGER NOT NULL, PRIMARY KEY (topic, record)) WITHOUT ROWID;
CREATE VIEW heading AS SELECT subject, record FROM topic CROSS JOIN topic_record ON topic = id;

-- How many catalogue documents have a clue, and how many persons have a name.
CREATE TABLE frequency (key TEXT PRIMARY KEY, count INTEGER NOT NULL) WITHOUT ROWID;
