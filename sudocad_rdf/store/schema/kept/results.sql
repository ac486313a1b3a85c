-- The latest linkage of each submitted mention. `linked` is the policy's choice.
CREATE TABLE result (
    record INTEGER NOT NULL, position INTEGER NOT NULL, mention TEXT NOT NULL, linked TEXT, best TEXT,
    candidates INTEGER NOT NULL, run TEXT NOT NULL, entry TEXT NOT NULL, UNIQUE (record, position)
);

-- The wording of each run's rules and criteria, so that results can be explained without the rule set's file.
CREATE TABLE run (iri TEXT PRIMARY KEY, entry TEXT NOT NULL);

-- The links, made by the policy or found in a record, whose authorities were then retired.
CREATE TABLE withdrawn (
    record TEXT NOT NULL, position INTEGER NOT NULL, name TEXT NOT NULL, authority TEXT NOT NULL, at TEXT NOT NULL,
    PRIMARY KEY (record, position, authority)
) WITHOUT ROWID;
