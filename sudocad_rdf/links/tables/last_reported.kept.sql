-- What the user was last told about each record, by its IRI, whose current links have changed since. `run` is the
-- run that its results were in, which a new version of the record takes over.
CREATE TABLE last_reported (record TEXT PRIMARY KEY, entry TEXT NOT NULL, run TEXT) WITHOUT ROWID;
