-- What the enrichment queries found of each person who has a bibliography: see profile_figures.py.
CREATE TABLE profile (person TEXT PRIMARY KEY, figures TEXT NOT NULL) WITHOUT ROWID;
