"""The table of works that a cataloguer reads, and the merges and splits that come back in it."""

import csv
import sqlite3
from pathlib import Path

from sudocad_rdf.api.decision_table import signature
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.record_names import record_named, rows_named
from sudocad_rdf.errors import InputError
from sudocad_rdf.frbr.model import Member
from sudocad_rdf.frbr.placements import Placements, is_member
from sudocad_rdf.frbr.work_decisions import MERGE, SPLIT, WorkDecision, record_decisions, standing_decisions
from sudocad_rdf.mapping.tables import table_rows
from sudocad_rdf.storage import Store
from sudocad_rdf.text.cells import as_text
from sudocad_rdf.text.iris import catalogue_of
from sudocad_rdf.text.titles import work_key
from sudocad_rdf.wording import Words

_OPTIONAL = ("part", "catalogue", "other", "other_part", "other_catalogue")
_COLUMNS = ("record", "part", "title", "author", "year", "work", "chance", "reason", "verdict", "other", "catalogue")


def write_works(store: Store, folder: Path) -> Path:
    """The path of works.csv, which gets a row for each work of each record."""
    words, placements = Words(), Placements(store.db)
    folder.mkdir(parents=True, exist_ok=True)
    with (path := folder / "works.csv").open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(_COLUMNS)
        for each in placements.every():
            reason = " ".join(words(f"works.{name}") for name in each.reasons.split())
            chance = "" if each.chance is None else f"{each.chance:.3f}"
            if decision := placements.decided.get(Member(*each[:2])):
                reason, chance = words("works.merged" if decision.other else "works.split", who=decision.who), ""
            cells = each.identifier, each.part, each.title, each.author, each.year, each.work, chance, reason
            table.writerow(map(as_text, (*cells, "", "", catalogue_of(each.record, each.identifier))))
    return path


def decide_works(store: Store, path: Path, who: str | None = None) -> int | None:
    """The act that records a table's verdicts, or None if it has nothing new. If any row is at fault, none is kept."""
    decisions = []
    with store.turn():
        for place, (record, verdict, part, catalogue, *other) in table_rows(path, ("record", "verdict"), _OPTIONAL):
            if not verdict and not other[0]:
                continue
            if verdict.lower() != (MERGE if other[0] else SPLIT):
                raise InputError(f"{place}: write `merge` with a record in the column `other`, or `split` with none")
            member = _member(store.db, place, record, part, catalogue)
            decisions.append(WorkDecision(member, _member(store.db, place, *other) if other[0] else None))
            if decisions[-1].other == member:
                raise InputError(f"{place}: record {record} is merged with itself")
        # The splits come first, so that a table in any order can move a record from one work to another.
        decisions.sort(key=lambda each: bool(each.other))
        latest = standing_decisions(store.db)[-len(decisions) :]
        if not decisions or [each[:2] for each in latest] == [each[:2] for each in decisions]:
            return None
        with store.revise() as revision:
            return record_decisions(revision, decisions, signature(who), f"From the table {path.name}")


def _member(db: sqlite3.Connection, place: str, record: str, part: str, catalogue: str) -> Member:
    documents = lookup.decoded_documents(db, rows_named(db, "bibliographic", record, catalogue)).values()
    found = {each.iri: catalogue_of(each.iri, each.identifier) for each in documents}
    if not found:
        raise InputError(f"{place}: the store has no {record_named(record, catalogue)}")
    if len(found) > 1:
        names = " or ".join(found.values())
        raise InputError(
            f"{place}: several records are named {record}; give {names} in `catalogue` or `other_catalogue`"
        )
    # A key is tried as it stands first, since making it again would drop a second article.
    members = [Member(next(iter(found)), key) for key in (part, work_key(part))]
    if not (member := next((each for each in members if not part or is_member(db, each)), None)):
        raise InputError(f"{place}: `works` has found no part {part!r} in record {record}")
    return member
