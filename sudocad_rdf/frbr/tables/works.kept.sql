-- Each work of each record, as `works` last grouped it and before people's decisions, which are applied on reading.
-- `reasons` are the names of the criteria's values, and `words` the folded title and author, for searching.
CREATE TABLE work_member (
    record TEXT NOT NULL, part TEXT NOT NULL, identifier TEXT NOT NULL, title TEXT NOT NULL, author TEXT NOT NULL,
    year TEXT NOT NULL, work TEXT NOT NULL, chance REAL, reasons TEXT NOT NULL, words TEXT NOT NULL,
    PRIMARY KEY (record, part)
) WITHOUT ROWID;
CREATE INDEX work_member_work ON work_member (work);
