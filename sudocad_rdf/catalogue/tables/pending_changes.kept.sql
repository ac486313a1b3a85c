-- What loads and decisions have touched since the last update. `entry` is a version that came or went, or empty.
CREATE TABLE touched_block (block TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE touched_authority (iri TEXT NOT NULL, entry TEXT NOT NULL, PRIMARY KEY (iri, entry)) WITHOUT ROWID;
