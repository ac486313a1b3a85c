-- The results of each block of names: those that stand, and those of an audit that has not finished.
CREATE TABLE audit (block TEXT NOT NULL, entry TEXT NOT NULL);
CREATE INDEX audit_block ON audit (block);
CREATE TABLE audit_draft (block TEXT NOT NULL, entry TEXT NOT NULL);

-- The doubtful and erroneous links of the audit that stands, so that a queue need not decode every name.
CREATE TABLE flag (
    record TEXT NOT NULL, position INTEGER NOT NULL, block TEXT NOT NULL, entry TEXT NOT NULL,
    PRIMARY KEY (record, position)
) WITHOUT ROWID;

-- The mentions that each repair would move, with the link that each had, so that a page need not decode every repair
-- to see which of them a later decision has overtaken. The triggers read them from the repair's entry.
CREATE TABLE repair_mention (
    repair TEXT NOT NULL, record TEXT NOT NULL, position INTEGER NOT NULL, link TEXT NOT NULL, target TEXT NOT NULL,
    merging INTEGER NOT NULL, PRIMARY KEY (repair, record, position)
) WITHOUT ROWID;
CREATE TRIGGER repair_added AFTER INSERT ON repair BEGIN
    INSERT OR REPLACE INTO repair_mention
    SELECT NEW.id, json_extract(value, '$[1]'), json_extract(value, '$[3]'), json_extract(value, '$[7]'), target, merging
    FROM (SELECT json_extract(NEW.entry, '$[5]') AS target, json_extract(NEW.entry, '$[1]') = 'merge' AS merging LIMIT 1)
    CROSS JOIN json_each(NEW.entry, '$[6]');
END;
CREATE TRIGGER repair_removed AFTER DELETE ON repair BEGIN DELETE FROM repair_mention WHERE repair = OLD.id; END;
