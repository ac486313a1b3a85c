-- A reviewer's answer: whether two mentions, which are given by IRI, are one person.
CREATE TABLE group_answer (act INTEGER PRIMARY KEY, ours TEXT NOT NULL, theirs TEXT NOT NULL, is_same INTEGER NOT NULL);
