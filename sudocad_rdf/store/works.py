"""What the grouping into works reads from a store."""

import sqlite3
from typing import NamedTuple

from sudocad_rdf.records.read.headings import mention_iri


class Described(NamedTuple):
    row: int
    iri: str
    identifier: str
    format: str
    recipe: str


def bibliographic(db: sqlite3.Connection) -> list[Described]:
    """Each record once, in an order that does not depend on loading. One that was also submitted counts as loaded."""
    rows = db.execute(
        "SELECT record.id, iri, identifier, format, recipe, min(graph) FROM record"
        " JOIN origin ON origin.id = origin WHERE kind = 'bibliographic' GROUP BY iri ORDER BY iri"
    )
    return [Described(*row[:-1]) for row in rows]


def policy_links(db: sqlite3.Connection) -> dict[tuple[str, str], str]:
    """The links that a policy or a person chose, by the mention's IRI and its name."""
    rows = db.execute(
        "SELECT iri, position, name, chosen FROM current_link CROSS JOIN record ON id = record WHERE chosen != ''"
    )
    return {(mention_iri(record, position), name): link for record, position, name, link in rows}
