-- The submitted records of each file. `number` is the record's rank, or NULL if the file has come again without it.
CREATE TABLE file_record (file TEXT NOT NULL, number INTEGER, record INTEGER NOT NULL);
CREATE INDEX file_record_file ON file_record (file, number);
CREATE INDEX file_record_record ON file_record (record);

-- A row of a list that may or may not be an earlier one. It is offered that row's decisions. Both are IRIs.
CREATE TABLE lookalike (record TEXT NOT NULL, earlier TEXT NOT NULL, PRIMARY KEY (record, earlier)) WITHOUT ROWID;
CREATE INDEX lookalike_earlier ON lookalike (earlier);
