-- Which link stands for a mention, and who made it. `current_links.py` is the only writer, and explains the columns.
-- Every submitted mention has a row. A mention of the catalogue has one only if it has a decision, a flag of the audit
-- or a link to a retired or merged authority. Otherwise the link in its record stands.
CREATE TABLE current_link (
    record INTEGER NOT NULL, position INTEGER NOT NULL, name TEXT NOT NULL, link TEXT NOT NULL, source TEXT NOT NULL,
    own TEXT NOT NULL, is_stated INTEGER NOT NULL, proposed TEXT NOT NULL, chosen TEXT NOT NULL, lost TEXT NOT NULL,
    is_doubt INTEGER NOT NULL, best TEXT NOT NULL, state TEXT NOT NULL, rank INTEGER NOT NULL, stake REAL NOT NULL,
    peers TEXT NOT NULL, iri_number INTEGER NOT NULL, history TEXT NOT NULL, flag TEXT NOT NULL, folded TEXT NOT NULL,
    loss REAL NOT NULL, PRIMARY KEY (record, position)
) WITHOUT ROWID;

-- The two orders of the queue, and the mentions that one decision may settle together.
CREATE INDEX current_link_class ON current_link (state, rank, folded, record, position, stake);
CREATE INDEX current_link_gain ON current_link (state, loss, rank, folded);
CREATE INDEX current_link_peers ON current_link (peers, stake) WHERE peers != '';

-- How many mentions each file has in each state and rank, so that no page counts them. The empty name stands for all
-- files. The triggers follow the rows above, and the records that join or leave a file. A file may list a record twice.
CREATE TABLE queue_count (
    file TEXT NOT NULL, state TEXT NOT NULL, rank INTEGER NOT NULL, count INTEGER NOT NULL,
    PRIMARY KEY (file, state, rank)
) WITHOUT ROWID;
CREATE TRIGGER link_added AFTER INSERT ON current_link BEGIN
    INSERT INTO queue_count SELECT file, NEW.state, NEW.rank, 1
    FROM (SELECT '' AS file UNION SELECT file FROM file_record WHERE record = NEW.record) WHERE true
    ON CONFLICT DO UPDATE SET count = count + 1;
END;
CREATE TRIGGER link_removed AFTER DELETE ON current_link BEGIN
    UPDATE queue_count SET count = count - 1 WHERE state = OLD.state AND rank = OLD.rank
    AND file IN (SELECT '' UNION ALL SELECT file FROM file_record WHERE record = OLD.record);
END;
CREATE TRIGGER file_joined BEFORE INSERT ON file_record
WHEN NOT EXISTS (SELECT 1 FROM file_record WHERE record = NEW.record AND +file = NEW.file) BEGIN
    INSERT INTO queue_count SELECT NEW.file, state, rank, 1 FROM current_link WHERE record = NEW.record
    ON CONFLICT DO UPDATE SET count = count + 1;
END;
CREATE TRIGGER file_left AFTER DELETE ON file_record
WHEN NOT EXISTS (SELECT 1 FROM file_record WHERE record = OLD.record AND +file = OLD.file) BEGIN
    INSERT INTO queue_count SELECT OLD.file, state, rank, -1 FROM current_link WHERE record = OLD.record
    ON CONFLICT DO UPDATE SET count = count - 1;
END;
