-- `act` is the decision that last applied a repair. An applied repair outlives the audit that proposed it.
CREATE TABLE repair (
    id TEXT PRIMARY KEY, block TEXT NOT NULL, confidence INTEGER NOT NULL, kind INTEGER NOT NULL,
    size INTEGER NOT NULL, entry TEXT NOT NULL, act INTEGER
);
CREATE INDEX repair_rank ON repair (confidence, kind, size DESC, id);

-- A refusal is kept by the repair's identifier, which is the same in every audit, so it outlives the audit.
CREATE TABLE refusal (repair TEXT NOT NULL, act INTEGER NOT NULL, PRIMARY KEY (repair, act));

-- The merges that reviewers have made, and that stand.
CREATE TABLE merge (old TEXT NOT NULL, survivor TEXT NOT NULL, PRIMARY KEY (old, survivor));
