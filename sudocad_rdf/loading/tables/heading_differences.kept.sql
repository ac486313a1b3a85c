-- The records and authorities that have arrived or changed since `update` last compared headings.
CREATE TABLE revised_record (iri TEXT PRIMARY KEY) WITHOUT ROWID;

-- The headings that `update` has found to differ from their authority's, so that it reports each difference once.
-- `outcome` is `differs`, `rewritten`, or the reason why the heading cannot be rewritten.
CREATE TABLE heading_difference (
    record TEXT NOT NULL, tag TEXT NOT NULL, ours TEXT NOT NULL, authority TEXT NOT NULL, theirs TEXT NOT NULL,
    outcome TEXT NOT NULL, PRIMARY KEY (record, tag, ours, authority)
) WITHOUT ROWID;
