-- The authorities that have each identifier, such as `orcid:0000-0002-1825-0097`, or an IRI in another file.
-- Read it through identifier_index.py, since an authority's own number has no row.
CREATE TABLE identifier (key TEXT NOT NULL, authority TEXT NOT NULL, PRIMARY KEY (key, authority)) WITHOUT ROWID;

-- The records whose links are not plain ones, by each IRI, identifier or `#` and number that they may lead to.
CREATE TABLE reference (key TEXT NOT NULL, record INTEGER NOT NULL, PRIMARY KEY (key, record)) WITHOUT ROWID;
CREATE INDEX reference_record ON reference (record);
