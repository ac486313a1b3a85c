-- What loads and decisions have touched since the last update. `entry` is a version that came or went, or empty.
CREATE TABLE touched_block (block TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE touched_authority (iri TEXT NOT NULL, entry TEXT NOT NULL, PRIMARY KEY (iri, entry)) WITHOUT ROWID;

-- What the user was last told about each record, by its IRI, whose current links have changed since. `run` is the
-- run that its results were in, which a new version of the record takes over.
CREATE TABLE last_reported (record TEXT PRIMARY KEY, entry TEXT NOT NULL, run TEXT) WITHOUT ROWID;

-- The OAI-PMH repositories that `update` harvests.
CREATE TABLE source (
    address TEXT NOT NULL, selection TEXT NOT NULL, fetched TEXT NOT NULL, base TEXT NOT NULL,
    is_catalogue INTEGER NOT NULL, PRIMARY KEY (address, selection)
);
