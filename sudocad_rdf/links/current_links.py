"""The table of current links, which says which link stands for each mention and who made it.

Whoever changes a record, a result, a decision, an authority's fate or the audit calls `refresh` in the same
transaction. The queue, the pages, the reports, the graph and the night's changes only read the table.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

import msgspec

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document, Mention, encode
from sudocad_rdf.catalogue.link_targets import MERGED, RETIRED, Target, targets
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.pools import pools_of
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.formats.read.headings import mention_iri
from sudocad_rdf.links import audit_table, decisions, last_reported, result_table
from sudocad_rdf.links.audit_table import Flag
from sudocad_rdf.links.decisions import Decision, Standing
from sudocad_rdf.links.link_choice import CurrentLink, choose
from sudocad_rdf.text.normalise import fold

_KEYS = "(SELECT value FROM json_each(?1))"
_COLUMNS = ", ".join(CurrentLink._fields)
_RECORDS_AT_ONCE = 2_000
_PEERS_SETTLED = 0.5  # the share of a mention's peers that a decision on it is taken to settle
_HISTORY, _FLAG = msgspec.json.Decoder(list[Decision]), msgspec.json.Decoder(Flag)
_PENDING = (
    "CREATE TEMP TABLE IF NOT EXISTS pending_record (id INTEGER PRIMARY KEY)",
    """CREATE TEMP VIEW IF NOT EXISTS current_link AS
    SELECT * FROM main.current_link WHERE +record NOT IN pending_record UNION ALL SELECT * FROM pending_link""",
    """CREATE TEMP VIEW IF NOT EXISTS queue_count AS SELECT * FROM main.queue_count UNION ALL
    SELECT file, state, rank, count FROM (
        SELECT record, state, rank, -1 AS count FROM main.current_link WHERE record IN pending_record
        UNION ALL SELECT record, state, rank, 1 FROM pending_link
    ) JOIN (
        SELECT '' AS file, id AS record FROM pending_record
        UNION SELECT file, record FROM file_record WHERE record IN pending_record
    ) USING (record)""",
)


def of_records(db: sqlite3.Connection, rows: Iterable[int]) -> dict[MentionKey, CurrentLink]:
    """The rows that the table has for some records. A submitted record has one for every mention."""
    found = db.execute(
        f"SELECT record, position, {_COLUMNS} FROM current_link WHERE record IN {_KEYS}", (encode(list(rows)),)
    )
    return {(row, position): _decoded(*values) for row, position, *values in found}


def of_record(db: sqlite3.Connection, row: int) -> dict[int, CurrentLink]:
    """The rows that the table has for one record, by position."""
    found = db.execute(f"SELECT position, {_COLUMNS} FROM current_link WHERE record = ?", (row,))
    return {position: _decoded(*values) for position, *values in found}


def of_documents(db: sqlite3.Connection, documents: Mapping[int, Document]) -> dict[MentionKey, CurrentLink]:
    """The current link of every mention of some records, including the catalogue's that need no row."""
    stored = of_records(db, documents)
    plain = {key: mention for key, mention in _mentions(documents) if key not in stored}
    reached = targets(db, {"", *(mention.link for mention in plain.values())})
    return stored | {key: choose(mention, reached) for key, mention in plain.items()}


def standings(db: sqlite3.Connection, rows: Iterable[int]) -> dict[MentionKey, Standing]:
    """Where people's decisions leave those mentions of some records that have any."""
    sql = f"SELECT record, position, history FROM current_link WHERE record IN {_KEYS} AND history != ''"
    found = db.execute(sql, (encode(list(rows)),))
    return {(row, position): decisions.standing_of(_HISTORY.decode(history)) for row, position, history in found}


def count_links(db: sqlite3.Connection) -> int:
    """How many mentions have a link. One that is both loaded and submitted counts once."""
    sql = (
        "SELECT count(*) FROM (SELECT record_iri, position FROM mention WHERE authority NOT NULL"
        " UNION SELECT iri, position FROM current_link CROSS JOIN record ON id = record WHERE link != '')"
    )
    return int(db.execute(sql).fetchone()[0])


def refresh(revision: Revision, rows: Iterable[int], *, is_news: bool = True) -> None:
    """Brings the table in line with all that the store now holds about some records.

    What the rows said before is kept for the next `update`, unless the caller reports the links itself.
    """
    db, waiting = revision.db, iter(sorted(set(rows)))
    peers: set[str] = set()
    while some := list(islice(waiting, _RECORDS_AT_ONCE)):
        before, after = of_records(db, some), _worked_out(db, some)
        changed = [key for key in sorted(before.keys() | after.keys()) if before.get(key) != after.get(key)]
        if is_news:
            last_reported.remember(db, {row for row, _ in changed})
        _replace(revision, changed, before, after)
        peers.update(links[key].peers for links in (before, after) for key in changed if key in links)
    rank_by_gain(db, peers)


def forget(revision: Revision, row: int) -> set[str]:
    """Removes the rows of a record that is about to be replaced or deleted. Returns the `peers` to rank again."""
    if before := of_records(revision.db, [row]):
        last_reported.remember(revision.db, [row])
        # The next version may come without its dead link. A namesake must still not take that place.
        dead = [(*key, link.name, link.own) for key, link in before.items() if link.own and link.own == link.lost]
        decisions.note_withdrawn(revision.db, dead)
        _replace(revision, list(before), before, {})
    return {link.peers for link in before.values()}


def refresh_loaded(revision: Revision, rows: Iterable[int]) -> None:
    """Refreshes records that have just been stored, or whose own links now lead elsewhere. Most need no row."""
    db, tables = revision.db, ("current_link", "flag", "withdrawn", "retirement", "alias")
    if not any(db.execute(f"SELECT 1 FROM {table}").fetchone() for table in tables):  # as in a first load
        return
    keys = (encode(list(rows)),)
    own = f"SELECT record, authority FROM mention WHERE record IN {_KEYS} AND +authority NOT NULL"
    reached = targets(db, [iri for (iri,) in db.execute(f"SELECT DISTINCT authority FROM ({own})", keys)])
    outdated = encode([iri for iri, found in reached.items() if found.fate in (MERGED, *RETIRED)])
    found = db.execute(
        f"SELECT record FROM current_link WHERE record IN {_KEYS}"
        f" UNION SELECT id FROM record WHERE id IN {_KEYS}"
        " AND (iri IN (SELECT record FROM flag) OR iri IN (SELECT record FROM withdrawn))"
        f" UNION SELECT record FROM ({own}) WHERE authority IN (SELECT value FROM json_each(?2))",
        (*keys, outdated),
    )
    refresh(revision, [row for (row,) in found])


def refresh_flagged(revision: Revision) -> None:
    """Refreshes the records that the audit flags, or flagged until now."""
    found = revision.db.execute(
        "SELECT record FROM current_link WHERE state IN ('undecided', 'decided', 'doubtful') AND rank = 0"
        " UNION SELECT id FROM flag CROSS JOIN record ON iri = flag.record AND graph = 'catalogue'"
    )
    refresh(revision, [row for (row,) in found])


def refresh_all(revision: Revision) -> None:
    """Fills the table once the indexes have been made again."""
    refresh(revision, result_table.submitted_rows(revision.db), is_news=False)


def show_pending(db: sqlite3.Connection, rows: Iterable[int]) -> None:
    """Shows, on this connection alone, the links of records on which people have decided during a long job.

    The job holds the table, so their rows go to a temporary one, and a view of the same name lays it over the table.
    """
    if not (some := sorted(set(rows))):
        return
    (definition,) = db.execute("SELECT sql FROM main.sqlite_master WHERE name = 'current_link'").fetchone()
    for statement in definition.replace("TABLE current_link", "TEMP TABLE IF NOT EXISTS pending_link", 1), *_PENDING:
        db.execute(statement)
    db.executemany("INSERT OR IGNORE INTO pending_record VALUES (?)", [(row,) for row in some])
    db.execute(f"DELETE FROM pending_link WHERE record IN {_KEYS}", (encode(some),))
    _insert(db, "pending_link", found := _worked_out(db, some))
    rank_by_gain(db, {link.peers for link in found.values()}, "pending_link")


def hide_pending(db: sqlite3.Connection) -> None:
    for view in "current_link", "queue_count":
        db.execute(f"DROP VIEW IF EXISTS temp.{view}")
    for table in "pending_link", "pending_record":
        db.execute(f"DROP TABLE IF EXISTS temp.{table}")


def _mentions(documents: Mapping[int, Document]) -> Iterator[tuple[MentionKey, Mention]]:
    return (((row, each.position), each) for row, document in documents.items() for each in document.all_mentions)


def _worked_out(db: sqlite3.Connection, rows: list[int]) -> dict[MentionKey, CurrentLink]:
    """The rows that some records should have."""
    documents = {row: Document.decode(entry) for row, (entry, _) in lookup.documents(db, rows).items()}
    sql = f"SELECT id FROM record WHERE id IN {_KEYS} AND +graph = 'submitted'"
    submitted = {row for (row,) in db.execute(sql, (encode(rows),))}
    outcomes, flags = result_table.outcomes(db, rows), audit_table.flags_of(db, documents.keys() - submitted)
    histories = {row: decisions.in_force(db, documents[row]) for row in decisions.having_history(db, documents)}
    mentions = dict(_mentions(documents))
    links = {"", *(mention.link for mention in mentions.values()), *(flag.link for flag in flags.values())}
    links.update(candidate[0] for outcome in outcomes.values() for candidate in outcome.candidates)
    reached = targets(db, links.union(outcome.link for outcome in outcomes.values()))
    own = {key: reached[mention.link].authority for key, mention in mentions.items()}
    disputed = (own[key] for key, each in outcomes.items() if each.link and own.get(key) not in (None, "", each.link))
    pools, found = pools_of(db, disputed), {}
    for key, mention in mentions.items():
        row, history = key[0], histories.get(key[0], {}).get(key[1], ())
        flag = None if row in submitted else _flag(reached, mention, flags.get(key), bool(history))
        # A record that was only loaded has a result when `replay` compares it.
        if row in submitted or key in outcomes or history or flag or reached[mention.link].fate == MERGED:
            peers = {member.iri for member in pools.get(own[key], ())} - {own[key]}
            found[key] = choose(mention, reached, outcomes.get(key), history, flag, peers)
    return found


def _flag(reached: Mapping[str, Target], mention: Mention, audited: Flag | None, is_decided: bool) -> Flag | None:
    """Why a link of the catalogue needs review. The audit's flag goes once the record has changed that link."""
    own = reached[mention.link]
    if own.named and not own.authority:
        return Flag(own.fate, own.last)
    return audited if audited and (is_decided or reached[audited.link].last == own.last) else None


def _decoded(*values: Any) -> CurrentLink:
    history, flag = values[-2:]
    return CurrentLink._make(
        (*values[:-2], _HISTORY.decode(history) if history else (), _FLAG.decode(flag) if flag else None)
    )


def _insert(db: sqlite3.Connection, table: str, links: Mapping[MentionKey, CurrentLink]) -> None:
    db.executemany(
        f"INSERT INTO {table} VALUES ({', '.join('?' * (len(CurrentLink._fields) + 4))})",
        [
            (*key, *link[:-2], *(encode(part) if part else "" for part in link[-2:]), fold(link.name), -link.stake)
            for key, link in links.items()
        ],
    )


def _replace(
    revision: Revision,
    keys: list[MentionKey],
    before: Mapping[MentionKey, CurrentLink],
    after: Mapping[MentionKey, CurrentLink],
) -> None:
    db = revision.db
    db.executemany("DELETE FROM current_link WHERE record = ? AND position = ?", [key for key in keys if key in before])
    _insert(db, "current_link", {key: after[key] for key in keys if key in after})
    iris = dict(db.execute(f"SELECT id, iri FROM record WHERE id IN {_KEYS}", (encode([row for row, _ in keys]),)))
    for key in keys:
        for link in (links[key] for links in (before, after) if key in links):
            if link.chosen:
                revision.changed("links", mention_iri(iris[key[0]], link.iri_number))
            if link.history:
                revision.changed("decisions", mention_iri(iris[key[0]], link.iri_number))


def rank_by_gain(db: sqlite3.Connection, peers: set[str], table: str = "current_link") -> None:
    """Sets `loss`, the opposite of what a decision is expected to settle, so that every column of an order ascends."""
    if wanted := sorted(peers - {""}):
        db.execute(
            f"UPDATE {table} SET loss = -round(stake + ?2 * stake * (total - stake), 3) FROM ("
            f" SELECT peers AS key, sum(stake) AS total FROM current_link WHERE peers != '' AND peers IN {_KEYS}"
            " GROUP BY peers) WHERE peers != '' AND peers = key",
            (encode(wanted), _PEERS_SETTLED),
        )
