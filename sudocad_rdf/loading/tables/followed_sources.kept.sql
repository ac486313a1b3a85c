-- The OAI-PMH repositories that `update` harvests.
CREATE TABLE source (
    address TEXT NOT NULL, selection TEXT NOT NULL, fetched TEXT NOT NULL, base TEXT NOT NULL,
    is_catalogue INTEGER NOT NULL, PRIMARY KEY (address, selection)
);
