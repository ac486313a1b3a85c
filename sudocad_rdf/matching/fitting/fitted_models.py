"""Fitted models, each a Turtle text under its IRI, and the labels that were given for fitting."""

import json
import sqlite3
from collections.abc import Iterable, Iterator

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document, encode
from sudocad_rdf.matching.fitting.known_answers import Counts, Labelled
from sudocad_rdf.matching.rules.rule_set import RuleSet

_CURRENT = "FROM model WHERE iri = (SELECT value FROM meta WHERE key = 'model')"


def keep(db: sqlite3.Connection, iri: str, turtle: str, basis: Counts) -> None:
    """It becomes the current one. Old ones stay, since results name them. The shipped one has no text."""
    db.execute("INSERT OR REPLACE INTO model VALUES (?, ?, ?)", (iri, turtle, encode(basis)))
    db.execute("INSERT OR REPLACE INTO meta VALUES ('model', ?)", (iri,))


def current(db: sqlite3.Connection) -> str:
    """Its Turtle, or an empty string where the shipped model serves."""
    return "".join(turtle for (turtle,) in db.execute(f"SELECT turtle {_CURRENT}").fetchall())


def basis(db: sqlite3.Connection) -> Counts:
    """What the store held when it was last fitted."""
    return Counts(
        *(count for (counts,) in db.execute(f"SELECT basis {_CURRENT}").fetchall() for count in json.loads(counts))
    )


def keep_rules(db: sqlite3.Connection, rules: RuleSet) -> None:
    """Keep the rule set for which the model is fitted, so that a later load fits it for the same one."""
    db.execute("INSERT OR REPLACE INTO meta VALUES ('model rules', ?)", (encode(rules),))


def kept_rules(db: sqlite3.Connection) -> RuleSet | None:
    found = db.execute("SELECT value FROM meta WHERE key = 'model rules'").fetchone()
    return RuleSet.decode(found[0]) if found else None


def withdraw_labels(db: sqlite3.Connection, withdrawn: Iterable[Labelled] | None) -> int:
    """The number of labels that were kept and no longer are. With None, all are withdrawn."""
    if withdrawn is None:
        return db.execute("DELETE FROM label").rowcount
    rows = [(label.record, label.position) for label in withdrawn]
    return db.executemany("DELETE FROM label WHERE record = ? AND position = ?", rows).rowcount if rows else 0


def add_labels(db: sqlite3.Connection, added: Iterable[Labelled]) -> None:
    """A later label of a mention takes the place of an earlier one."""
    rows = [(label.record, label.position, label.block, label.authority) for label in added]
    db.executemany("INSERT OR REPLACE INTO label VALUES (?, ?, ?, ?)", rows)


def labels(db: sqlite3.Connection) -> Iterator[Labelled]:
    """Those whose record is still there, with a name of the same block at that position."""
    kept = db.execute("SELECT record, position, block, authority FROM label").fetchall()
    rows = dict(sorted(lookup.versions(db, {record for record, *_ in kept})))
    entries, today = lookup.documents(db, rows.values()), lookup.survivors(db, {each[-1] for each in kept})
    for record, position, block, authority in kept:
        mentions = Document.decode(entries[rows[record]][0]).mentions if rows.get(record) in entries else []
        if any((mention.position, mention.block) == (position, block) for mention in mentions):
            yield Labelled(block, rows[record], position, record, today[authority], True)
