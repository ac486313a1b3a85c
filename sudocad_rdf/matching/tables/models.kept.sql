-- The models that were fitted to this store. The setting `model` names the current one.
CREATE TABLE model (iri TEXT PRIMARY KEY, turtle TEXT NOT NULL, basis TEXT NOT NULL);

-- The right answers that were given to `train`. `authority` is empty for a person who has none.
CREATE TABLE label (
    record TEXT NOT NULL, position INTEGER NOT NULL, block TEXT NOT NULL, authority TEXT NOT NULL,
    PRIMARY KEY (record, position)
) WITHOUT ROWID;
