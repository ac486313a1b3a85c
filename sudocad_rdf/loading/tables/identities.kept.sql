-- The number that the library's system gives a document: Koha's 999 $c, or the field that `--id-field` names.
CREATE TABLE system_number (iri TEXT PRIMARY KEY, number TEXT NOT NULL) WITHOUT ROWID;
CREATE INDEX system_number_number ON system_number (number);

-- The deleted documents that people had decided on. Their `traits` tell such a document, should it come back, from
-- another one that is given its number.
CREATE TABLE deleted_record (iri TEXT PRIMARY KEY, identifier TEXT NOT NULL, traits TEXT NOT NULL) WITHOUT ROWID;

-- The linked records of which `load` has since brought another version.
CREATE TABLE reloaded (iri TEXT PRIMARY KEY) WITHOUT ROWID;
