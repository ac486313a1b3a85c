-- The CRC of the bytes of each record of a reference file. It only says where to look: see fingerprints.py.
CREATE TABLE fingerprint (crc INTEGER PRIMARY KEY, record INTEGER NOT NULL);
