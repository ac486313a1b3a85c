-- Which link stands for a mention, and who made it. `current_links.py` is the only writer, and explains the columns.
-- Every submitted mention has a row. A mention of the catalogue has one only if it has a decision, a flag of the audit
-- or a link to a retired authority. Otherwise the link in its record stands.
CREATE TABLE current_link (
    record INTEGER NOT NULL, position INTEGER NOT NULL, name TEXT NOT NULL, link TEXT NOT NULL, source TEXT NOT NULL,
    own TEXT NOT NULL, is_stated INTEGER NOT NULL, proposed TEXT NOT NULL, chosen TEXT NOT NULL, lost TEXT NOT NULL,
    is_doubt INTEGER NOT NULL, best TEXT NOT NULL, state TEXT NOT NULL, rank INTEGER NOT NULL, stake REAL NOT NULL,
    peers TEXT NOT NULL, history TEXT NOT NULL, flag TEXT NOT NULL, folded TEXT NOT NULL, loss REAL NOT NULL,
    PRIMARY KEY (record, position)
) WITHOUT ROWID;

-- The two orders of the queue, and the mentions that one decision may settle together.
CREATE INDEX current_link_class ON current_link (state, rank, folded);
CREATE INDEX current_link_gain ON current_link (state, loss, rank, folded);
CREATE INDEX current_link_peers ON current_link (peers, stake) WHERE peers != '';
