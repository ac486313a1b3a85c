-- Records by the identifier that an OAI-PMH repository gives them.
CREATE TABLE harvested (identifier TEXT PRIMARY KEY, iri TEXT NOT NULL) WITHOUT ROWID;
CREATE INDEX harvested_iri ON harvested (iri);
-- A digest of the bytes of each record that came by OAI-PMH. Such a copy may be only the record's public view.
CREATE TABLE harvested_copy (digest INTEGER PRIMARY KEY);
