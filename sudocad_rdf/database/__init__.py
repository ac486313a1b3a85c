"""The SQLite database: its schema, its transactions, its checksums and the records' original bytes."""
