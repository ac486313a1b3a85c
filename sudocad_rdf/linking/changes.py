"""How the links of some records differ from what the user was last told."""

import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from sudocad_rdf.linking.results import Linkage
from sudocad_rdf.linking.stored import LinkedRecord
from sudocad_rdf.linking.write_back import links_to_write
from sudocad_rdf.store import told
from sudocad_rdf.store.decisions import DELETED, DOUBTFUL_LINK, Standing, position_of, standings
from sudocad_rdf.store.link_targets import MERGED, RETIRED, target, targets
from sudocad_rdf.store.told import DISMISSED, Told, own_link

NEW, WITHDRAWN, DOUBT = "new", "withdrawn", "doubt"


class Change(NamedTuple):
    """A link that moves is withdrawn from one authority and new for another. `authority` is an IRI."""

    kind: str
    position: int
    authority: str  # for a doubt, the best candidate, if there is one
    cause: str  # arrived, decided, evidence, an authority's fate, or contradicted for a doubt about the own link


def changes_in(db: sqlite3.Connection, record: LinkedRecord) -> list[Change]:
    """They count as told from now on."""
    document = record.document
    earlier = {position_of(document, at, was.name): was for at, was in told.of_record(db, document.iri).items()}
    corrections = links_to_write(db, record, document, replace=True, provisional=True)
    decided = standings(db, document)
    spelt = [link for was in earlier.values() for link in (was.own, was.link)]
    reached = targets(db, ["", *spelt, *(mention.link for mention in document.all_mentions)])
    earlier = {
        at: was._replace(own=reached[was.own].named, link=reached[was.link].named) for at, was in earlier.items()
    }
    found: list[Change] = []
    now: dict[int, Told] = {}
    for linkage in record.linkages:
        mention, standing = document.mention(linkage.position), decided.get(linkage.position, Standing())
        link = corrections.get(mention.position, reached[mention.link].named)
        own, lost = reached[own_link(mention)].named, record.lost_link(mention.position)
        proposed = record.links.get(mention.position, "")
        after = now[mention.position] = Told(
            mention.name, own, link, _is_doubt(linkage, standing, link, proposed, own), lost
        )
        before = earlier.get(mention.position)
        is_new = before is None or before.own != own
        if before is None or is_new:  # what the catalogue itself has changed is no news to it
            before = Told(mention.name, own, own, False, before.lost if before else "")
        if lost not in ("", before.lost):  # a link that came and went since the last update may have been downloaded
            before = before._replace(link=before.link or lost, is_doubt=False)
        if (before.link, before.is_doubt) != (link, after.is_doubt):
            found += _between(before, after, linkage, _cause(db, before, after, standing, is_new))
    told.replace(db, document.iri, now)
    return found


def changes_of_orphan(links: dict[int, str]) -> list[Change]:
    """For a record that was never linked, so that it has no candidate to offer."""
    pairs = (((WITHDRAWN, position, iri), (DOUBT, position, "")) for position, iri in sorted(links.items()))
    return [Change(*change, DELETED) for pair in pairs for change in pair]


def _is_doubt(linkage: Linkage, standing: Standing, link: str, proposed: str, own: str) -> bool:
    if standing.settled:
        return standing.settled.verdict == DOUBTFUL_LINK
    if any(earlier.authority != link for earlier in standing.lapsed) or (own and not link):
        return True
    if link:
        return proposed not in ("", link)
    return any(each.linkage not in DISMISSED and each.iri not in standing.rejected for each in linkage.candidates)


def _cause(db: sqlite3.Connection, before: Told, after: Told, standing: Standing, is_new: bool) -> str:
    old = target(db, before.link)
    if old.fate in RETIRED or (old.fate == MERGED and old.authority == after.link):
        return old.fate
    if standing.settled or before.link in standing.rejected:
        return "decided"
    return "arrived" if is_new else "evidence"


def _between(before: Told, after: Told, linkage: Linkage, cause: str) -> Iterator[Change]:
    if before.link != after.link:
        yield from (
            Change(kind, linkage.position, iri, cause)
            for kind, iri in ((WITHDRAWN, before.link), (NEW, after.link))
            if iri
        )
    if after.is_doubt and not before.is_doubt:
        best = linkage.candidates[0].iri if linkage.candidates else ""
        yield Change(DOUBT, linkage.position, best, "contradicted" if after.link and after.link == after.own else cause)
