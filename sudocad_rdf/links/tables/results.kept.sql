-- The latest linkage of each submitted mention. `linked` is the policy's choice, and `entry` has each candidate's values,
-- points and facts. Its triples and its sentences are made from that entry and its run.
CREATE TABLE result (
    record INTEGER NOT NULL, position INTEGER NOT NULL, mention TEXT NOT NULL, linked TEXT,
    run TEXT NOT NULL, entry TEXT NOT NULL, UNIQUE (record, position)
);
CREATE INDEX result_mention ON result (mention);

-- The wording of each run's rules and criteria, so that results can be explained without the rule set's file.
CREATE TABLE run (iri TEXT PRIMARY KEY, entry TEXT NOT NULL);

-- The links, made by the policy or found in a record, whose authorities were then retired.
CREATE TABLE withdrawn (
    record TEXT NOT NULL, position INTEGER NOT NULL, name TEXT NOT NULL, authority TEXT NOT NULL, at TEXT NOT NULL,
    PRIMARY KEY (record, position, authority)
) WITHOUT ROWID;
