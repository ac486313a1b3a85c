"""Decisions that come in a table, such as the one that the review page gives."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from getpass import getuser
from pathlib import Path

from sudocad_rdf.api.review import linkable_authorities
from sudocad_rdf.api.review.verdicts import Conflict, undo_unless_overruled
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document, Mention
from sudocad_rdf.catalogue.record_names import authorities_named, record_named, rows_named
from sudocad_rdf.errors import InputError, UsageError
from sudocad_rdf.formats.read.headings import HEADINGS
from sudocad_rdf.links import current_links
from sudocad_rdf.links.decisions import DOUBTFUL_LINK, LINK, NO_AUTHORITY, REJECT, Decision, Standing, position_of
from sudocad_rdf.mapping.tables import table_rows
from sudocad_rdf.matching.evaluate.tables import is_report, is_sure, read_position
from sudocad_rdf.review.decide import decide
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import catalogue_of, identifier_of
from sudocad_rdf.wording import Words

_REQUIRED, _OPTIONAL = ("record", "position", "authority"), ("name", "known", "not", "who", "field", "catalogue")
_FAULTS_SHOWN = 3  # faults


@dataclass(frozen=True)
class DecideSummary:
    """How many rows were recorded, already in force, or blank.

    `act` is the number that undoes them all, or None if nothing was new.
    """

    act: int | None
    recorded: int
    unchanged: int
    blank: int


def signature(who: str | None) -> str:
    """The name under which a decision is recorded: `who`, or else the user's login."""
    try:
        return (who or "").strip() or getuser()
    except (KeyError, OSError) as error:
        raise UsageError("say who decides, with --who NAME") from error


def decide_table(store: Store, path: Path, who: str | None = None) -> DecideSummary:
    """The summary of recording a table's decisions as one act. If any row is at fault, nothing is recorded."""
    rows = list(table_rows(path, _REQUIRED, _OPTIONAL))
    if not rows:
        raise InputError(f"{path}: the table has no rows")
    from_report = is_report(path)
    signers = ", ".join(dict.fromkeys(cells[6] for _, cells in rows if cells[6]))
    with store.turn():
        decisions, faults, places = list[Decision](), list[str](), dict[tuple[str, int], str]()
        recorded = blank = 0
        for place, (record, position, authority, name, known, rejected, _, field, catalogue) in rows:
            try:
                rank = read_position(place, position)
                sure = is_sure(place, authority, known, from_report or bool(rejected))
                if not (sure or authority or rejected):
                    blank += 1
                    continue
                at = rank + HEADINGS * _is_heading(field, rank)
                document, mention = _mention(store.db, place, record, catalogue, at, name)
                if (earlier := places.setdefault((document.iri, mention.position), place)) != place:
                    raise InputError(f"{place}: record {record}, position {rank} stands at {earlier} too")
                new = list(_decisions(store.db, place, document, mention, authority, sure, rejected.split()))
            except InputError as error:
                faults.append(str(error))
            else:
                decisions += new
                recorded += bool(new)
        if faults:
            more = f"; and {len(faults) - _FAULTS_SHOWN:,} more" if len(faults) > _FAULTS_SHOWN else ""
            raise InputError(f"{'; '.join(faults[:_FAULTS_SHOWN])}{more}. No decision was recorded")
        act = None
        if decisions:
            with store.revise() as revision:
                act = decide(revision, decisions, signature(who or signers), f"From the table {path.name}")
    return DecideSummary(act, recorded, len(rows) - recorded - blank, blank)


def undo_decisions(store: Store, act: int, who: str | None = None) -> None:
    with store.turn():
        try:
            undo_unless_overruled(store, act, signature(who), may_merge=True)
        except Conflict as error:
            raise InputError(f"{error.who} has since decided on a name of decision {act}; undo that first") from error


def _is_heading(field: str, rank: int) -> bool:
    """Whether a row comes from headings.csv, which has the column `field` and counts its positions from 1."""
    return bool(field) and rank < HEADINGS


def _mention(
    db: sqlite3.Connection, place: str, record: str, catalogue: str, position: int, name: str
) -> tuple[Document, Mention]:
    versions = lookup.decoded_documents(db, rows_named(db, "bibliographic", record, catalogue))
    if not versions:
        raise InputError(f"{place}: the store has no {record_named(record, catalogue)}")
    found: dict[str, tuple[Document, Mention]] = {}
    for document in versions.values():
        today = position_of(document, position, name) if name else position
        if today is not None and any(each.position == today for each in document.all_mentions):
            found[document.iri] = document, document.mention(today)
    if len(found) > 1:
        names = " or ".join(catalogue_of(each.iri, each.identifier) for each, _ in found.values())
        raise InputError(f"{place}: several records are named {record}; add a column `catalogue`, with {names}")
    if not found:
        raise InputError(f"{place}: record {record} has no {name or 'name'} at position {position % HEADINGS}")
    return found.popitem()[1]


def _authority(db: sqlite3.Connection, place: str, written: str, mention: Mention, *, to_link: bool) -> str:
    """What a bare identifier or an IRI stands for today."""
    own = [mention.link] if mention.link and written in (mention.link, identifier_of(mention.link)) else []
    try:
        found = set(lookup.survivors(db, own or authorities_named(db, written)).values())
        if len(found) > 1:
            raise InputError(
                f"{place}: several authorities are named {written}; write one of {' '.join(sorted(found))}"
            )
        if not (iri := found.pop() if found else linkable_authorities.outside(db, written)):
            raise linkable_authorities.Unfit("unknown", written)
        if to_link:
            linkable_authorities.check(db, iri, [mention])
    except linkable_authorities.Unfit as error:
        raise InputError(f"{place}: {Words()(f'unfit.{error.reason}', identifier=written).rstrip('.')}") from error
    return iri


def _decisions(
    db: sqlite3.Connection,
    place: str,
    document: Document,
    mention: Mention,
    chosen: str,
    is_sure: bool,
    rejected_ids: list[str],
) -> Iterator[Decision]:
    """The decisions of a row that are not in force already."""
    row = dict(lookup.versions(db, [document.iri]))[document.iri]
    standing = current_links.standings(db, [row]).get((row, mention.position), Standing())
    authority = _authority(db, place, chosen, mention, to_link=True) if chosen else ""
    rejected = {_authority(db, place, each, mention, to_link=False) for each in rejected_ids}
    if authority in rejected:
        raise InputError(f"{place}: {chosen} is both chosen and rejected")
    subject = document.iri, mention.position, mention.name
    yield from (Decision(*subject, REJECT, iri) for iri in sorted(rejected - standing.rejected))
    verdict = (LINK if is_sure else DOUBTFUL_LINK) if authority else NO_AUTHORITY if is_sure else ""
    if verdict and (not standing.settled or standing.settled[3:5] != (verdict, authority)):
        yield Decision(*subject, verdict, authority)
