-- The triples that no view can derive, as packed N-Triples. `key` is their subject, or the thing whose parts they describe.
CREATE TABLE triples (graph TEXT NOT NULL, key TEXT NOT NULL, data BLOB NOT NULL, UNIQUE (graph, key));

-- The change log, with a row for each revision. `keys` counts the keys that have changed in the graph since the store was
-- made. `log` lists those of this revision. It is NULL if they were too many, or once the graph has no need of them.
CREATE TABLE change (id INTEGER PRIMARY KEY, token TEXT NOT NULL, keys INTEGER NOT NULL, log BLOB);
