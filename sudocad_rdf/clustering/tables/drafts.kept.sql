-- The draft that `cluster` last gave each mention, by the mention's IRI, so that a draft keeps its identifier.
CREATE TABLE draft_member (mention TEXT PRIMARY KEY, block TEXT NOT NULL, draft TEXT NOT NULL) WITHOUT ROWID;

-- The drafts that were joined to another person. Their identifiers are never used for anybody else.
CREATE TABLE former_draft (draft TEXT PRIMARY KEY, successor TEXT NOT NULL) WITHOUT ROWID;

-- The acts that applied a clustering. `merges` is a JSON list of the drafts that each merged, with their survivors.
CREATE TABLE clustering_act (act INTEGER PRIMARY KEY, merges TEXT NOT NULL);

-- Whether two groups are one person. `ours` and `theirs` are a mention of each, and `entry` is the whole question.
CREATE TABLE question (
    ours TEXT NOT NULL, theirs TEXT NOT NULL, block TEXT NOT NULL, gain REAL NOT NULL, entry TEXT NOT NULL,
    PRIMARY KEY (ours, theirs)
);
CREATE INDEX question_gain ON question (gain);
CREATE INDEX question_block ON question (block);
