"""The night's changes: how the current links differ from what the user was last told."""

import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.link_targets import MERGED, RETIRED, target, targets
from sudocad_rdf.links import current_links, last_reported
from sudocad_rdf.links.decisions import position_of
from sudocad_rdf.links.last_reported import Reported
from sudocad_rdf.links.link_choice import CurrentLink

NEW, WITHDRAWN, DOUBT = "new", "withdrawn", "doubt"


class Change(NamedTuple):
    """One line of changes.csv. A link that moves is withdrawn from one authority and new for another.

    The `cause` is `arrived`, `decided`, `evidence` or the fate of the authority. It is `contradicted` for a doubt about
    the record's own link.
    """

    kind: str
    position: int
    authority: str  # an IRI; for a doubt, the best candidate, if there is one
    cause: str


def since_last_report(db: sqlite3.Connection) -> dict[int, list[Change]]:
    """The changes of each record that has any, by its row. They are reported again until `last_reported.clear`."""
    found = {}
    for row, is_submitted, reported in last_reported.changed_records(db):
        document = lookup.document_at(db, row)
        # An authority that has arrived since may have given a link another spelling.
        reached = targets(db, {iri for was in reported for iri in (was.own, was.link)})
        earlier = {
            position_of(document, was.position, was.name): was._replace(
                own=reached[was.own].named, link=reached[was.link].named
            )
            for was in reported
        }
        compare = _of_submitted if is_submitted else _of_loaded
        links = sorted(current_links.of_documents(db, {row: document}).items())
        if changes := [each for (_, at), link in links for each in compare(db, at, earlier.get(at), link)]:
            found[row] = changes
    return found


def _of_loaded(db: sqlite3.Connection, position: int, before: Reported | None, after: CurrentLink) -> Iterator[Change]:
    """A record that was never linked has no candidate to offer, so only the fate of its link's authority is reported.

    People's corrections to such a record go out with `repair export`.
    """
    reported = before.link if before and before.own == after.own else after.own
    if after.lost not in ("", before and before.lost):
        # After a merge, the library has the survivor's number, though the stored copy may still have the old one.
        lost = reported if reported and after.lost == after.own else after.lost
        cause = target(db, after.lost).fate
        yield from (Change(WITHDRAWN, position, lost, cause), Change(DOUBT, position, "", cause))
    elif after.is_stated and after.link not in ("", reported) and after.link == target(db, after.own).authority:
        yield from _moved(position, reported, after.link, _cause(db, reported, after) or "evidence")


def _moved(position: int, old: str, new: str, cause: str) -> list[Change]:
    return [Change(kind, position, iri, cause) for kind, iri in ((WITHDRAWN, old), (NEW, new)) if iri]


def _of_submitted(
    db: sqlite3.Connection, position: int, before: Reported | None, after: CurrentLink
) -> Iterator[Change]:
    own = after.own if after.is_stated else ""
    # A record that comes back with the link that it was given is no news, nor is a link that its cataloguer changed.
    is_new = before is None or own not in (before.own, before.link)
    link, was_doubt = (before.link, before.is_doubt) if before and not is_new else (own, False)
    if after.lost not in ("", before and before.lost):
        # A link that came and went since the last update may have been downloaded meanwhile.
        link, was_doubt = link or after.lost, False
    is_new_doubt = after.is_doubt and not was_doubt
    if link == after.link and not is_new_doubt:
        return
    cause = _cause(db, link, after) or ("arrived" if is_new else "evidence")
    if link != after.link:
        yield from _moved(position, link, after.link, cause)
    if is_new_doubt:
        yield Change(DOUBT, position, after.best, "contradicted" if own and after.link == own else cause)


def _cause(db: sqlite3.Connection, link: str, after: CurrentLink) -> str:
    """What became of the authority that was last reported, or else `decided` if a person made the change."""
    old = target(db, link)
    if old.fate in RETIRED or (old.fate == MERGED and old.authority == after.link):
        return old.fate
    return "decided" if after.standing.settled or link in after.standing.rejected else ""
