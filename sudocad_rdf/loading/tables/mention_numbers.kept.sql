-- Every name that a record has had, with the number in its mention's IRI. A record has a row only once an edit has
-- moved or removed one of its names, or once it has been deleted: see mention_numbers.py.
CREATE TABLE mention_number (record TEXT PRIMARY KEY, names TEXT NOT NULL) WITHOUT ROWID;
