-- For each table that cannot be derived, the sum of the checksums of its rows: see checksums.py.
CREATE TABLE checksum (name TEXT PRIMARY KEY, total INTEGER NOT NULL) WITHOUT ROWID;
