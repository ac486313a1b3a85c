"""What the grouping into works reads from a store."""

import sqlite3

from sudocad_rdf.formats.read.headings import mention_iri


def bibliographic(db: sqlite3.Connection) -> list[int]:
    """Returns each record's row once, in the order of their IRIs. One that was also submitted counts as loaded."""
    sql = "SELECT id, min(graph) FROM record WHERE kind = 'bibliographic' GROUP BY iri ORDER BY iri"
    return [row for row, _ in db.execute(sql)]


def policy_links(db: sqlite3.Connection) -> dict[tuple[str, str], str]:
    """The links that a policy or a person chose, by the mention's IRI and its name."""
    rows = db.execute(
        "SELECT iri, iri_number, name, chosen FROM current_link CROSS JOIN record ON id = record WHERE chosen != ''"
    )
    return {(mention_iri(record, number), name): link for record, number, name, link in rows}
