-- `kind` is person, subject, other or deleted. `entry` is packed.
CREATE TABLE authority (record INTEGER PRIMARY KEY, iri TEXT NOT NULL UNIQUE, kind TEXT NOT NULL, entry BLOB NOT NULL);
-- Persons can be millions, so the other kinds are found without reading them. A query must repeat the condition.
CREATE INDEX authority_kind ON authority (kind) WHERE kind != 'person';

-- What records claim, which `succession.py` explains: for example, that the link `old` is a `spelling` of `new`.
CREATE TABLE succession (
    old TEXT NOT NULL, new TEXT NOT NULL, claim TEXT NOT NULL, PRIMARY KEY (old, new, claim)
) WITHOUT ROWID;
CREATE INDEX succession_new ON succession (new);

-- The links that lead on to another authority. `survivor` is empty for a split that no deleted record announces.
CREATE TABLE alias (old TEXT PRIMARY KEY, survivor TEXT NOT NULL) WITHOUT ROWID;
CREATE INDEX alias_survivor ON alias (survivor);

-- The authorities that are deleted, split or obsolete. `successors` is a JSON list.
CREATE TABLE retirement (iri TEXT PRIMARY KEY, fate TEXT NOT NULL, successors TEXT NOT NULL) WITHOUT ROWID;

-- The name index. Persons are found by a key of their family name and an initial, and bodies by the keys of
-- `headings.py`. `spelling` has the keys of family names by their one-letter deletions. `given` is the given name of a
-- person who has one plain heading. By it a search drops most other people before it reads their entries.
CREATE TABLE name (
    key TEXT NOT NULL, initial TEXT NOT NULL, person INTEGER NOT NULL, given TEXT NOT NULL,
    PRIMARY KEY (key, initial, person)
) WITHOUT ROWID;
CREATE TABLE spelling (spelling TEXT NOT NULL, key TEXT NOT NULL, PRIMARY KEY (spelling, key)) WITHOUT ROWID;
