-- A person's merge or split of works. A work is named by a record's IRI and `part`, which is empty for the record's
-- main work and otherwise the key of its title there. Only a merge has an `other`.
CREATE TABLE work_decision (
    id INTEGER PRIMARY KEY, act INTEGER NOT NULL, record TEXT NOT NULL, part TEXT NOT NULL, other TEXT NOT NULL,
    other_part TEXT NOT NULL
);
