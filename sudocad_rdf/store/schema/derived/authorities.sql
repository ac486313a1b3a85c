-- `kind` is person, subject, other or deleted.
CREATE TABLE authority (record INTEGER PRIMARY KEY, iri TEXT NOT NULL UNIQUE, kind TEXT NOT NULL, entry TEXT NOT NULL);
CREATE TABLE alias (old TEXT NOT NULL, survivor TEXT NOT NULL, PRIMARY KEY (old, survivor)) WITHOUT ROWID;
CREATE INDEX alias_survivor ON alias (survivor);

-- What the record of the authority `stated_by` says of two links: for example, that `old` is a `spelling` of `new`.
CREATE TABLE succession (
    old TEXT NOT NULL, new TEXT NOT NULL, claim TEXT NOT NULL, stated_by TEXT NOT NULL, PRIMARY KEY (old, new, claim)
) WITHOUT ROWID;
CREATE INDEX succession_new ON succession (new);

-- The name index: persons by key of a family name and initial, and the keys by their one-letter deletions.
CREATE TABLE name (
    key TEXT NOT NULL, initial TEXT NOT NULL, person INTEGER NOT NULL, PRIMARY KEY (key, initial, person)
) WITHOUT ROWID;
CREATE TABLE spelling (spelling TEXT NOT NULL, key TEXT NOT NULL, PRIMARY KEY (spelling, key)) WITHOUT ROWID;

-- Bodies, meetings and families by the words of their names, by `=` and a whole name, and by `>` and an earlier or
-- later body.
CREATE TABLE body_name (key TEXT NOT NULL, body INTEGER NOT NULL, PRIMARY KEY (key, body)) WITHOUT ROWID;
