"""What the queue holds: the names of linked files, and the catalogue's links that the audit has flagged."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from sudocad_rdf.api.review import records
from sudocad_rdf.audit.stored import flagged
from sudocad_rdf.evidence.rule_set import CLASSES
from sudocad_rdf.linking.results import Linkage, decode_linkage
from sudocad_rdf.store import flags, lookup, queue, submitted
from sudocad_rdf.store.decisions import DOUBTFUL_LINK, Standing, standings
from sudocad_rdf.store.entries import Document
from sudocad_rdf.store.lookup import MentionKey
from sudocad_rdf.store.queue import Item

FLAGGED, NOT_LOOKED_UP, NO_CANDIDATE = "flagged", "unsought", "none"
BEST = (FLAGGED, *CLASSES, NOT_LOOKED_UP, NO_CANDIDATE)
_AT_ONCE = 200  # records; a decision may have to wait for so many
# These only order the queue. They stand for the chance of a mistake where the rules or the audit give none.
_BY_CLASS = {"strong": 0.99, "medium": 0.9, "weak": 0.6, "poor": 0.3, "neutral": 0.1}
_BY_STATUS = {"erroneous": 0.9, "doubtful": 0.6, flags.DELETED: 1.0}


def build(db: sqlite3.Connection, pause: Callable[[], None] = lambda: None) -> None:
    audited = [
        (place, flags.Flag(each.status, each.credit.current, each.proposed, each.reason.en, each.reason.fr))
        for place, each in flagged(db).items()
    ]
    refresh(db, {*queue.create(db), *flags.create(db, audited)}, pause)


def refresh(db: sqlite3.Connection, rows: Iterable[int], pause: Callable[[], None] = lambda: None) -> None:
    waiting = iter(rows)
    while some := list(islice(waiting, _AT_ONCE)):
        queue.replace(db, some, list(_items(db, some)))
        pause()


def follow(db: sqlite3.Connection, act: int) -> None:
    """After an act was made or undone."""
    refresh(db, queue.decided_in(db, act))


def offered_links(db: sqlite3.Connection, mentions: dict[MentionKey, Document]) -> dict[MentionKey, str]:
    """The link that each mention has before any person decides: the record's own, or else the policy's."""
    chosen = {(row, at): linked for row, at, linked, _ in queue.outcomes(db, {row for row, _ in mentions}, False)}
    links = {at: document.mention(at[1]).link or chosen.get(at, "") for at, document in mentions.items()}
    today = lookup.survivors(db, set(links.values()))
    return {place: today[link] for place, link in links.items()}


def _items(db: sqlite3.Connection, rows: list[int]) -> Iterator[Item]:
    found, cells, outcomes = records.documents(db, rows), records.cells(db, rows), queue.outcomes(db, rows)
    with_decisions = set(submitted.decided(db, rows))
    decided = {row: standings(db, each) for row, each in found.items() if each.iri in with_decisions}
    links = {mention.link for each in found.values() for mention in each.all_mentions}
    today = lookup.today(db, links | {linked for _, _, linked, _ in outcomes})

    def item(place: MentionKey, best: str, state: str, candidate: str, stake: float) -> Item:
        document = found[place[0]]
        mention = document.mention(place[1])
        caption = records.caption(document, cells[place[0]]) if place[0] in cells else document.identifier
        peers = f"{mention.block} {candidate}" if candidate and state == "undecided" else ""
        stake = round(stake, 3) if state in ("undecided", "linked") else 0.0
        return Item(*place, mention.name, best, state, document.identifier, caption, BEST.index(best), peers, stake)

    for row, position, linked, entry in outcomes:
        linkage, standing = decode_linkage(entry), decided.get(row, {}).get(position, Standing())
        offered = {linked, found[row].mention(position).link} - {""}
        state = _state(standing, {today[iri] for iri in offered})
        best = linkage.candidates[0].linkage if linkage.candidates else NO_CANDIDATE
        best = NOT_LOOKED_UP if linkage.status == "not-looked-up" else best
        chances = _chances(linkage, standing)
        stake = 1 - chances.get(linked, 1) if state == "linked" else min(1.0, sum(chances.values()))
        yield item((row, position), best, state, max(chances, key=chances.__getitem__, default=""), stake)
    for (row, position), flag in flags.of_records(db, rows).items():
        if row not in found or all(mention.position != position for mention in found[row].all_mentions):
            continue  # the record has been replaced since
        standing = decided.get(row, {}).get(position, Standing())
        state = _state(standing, set())
        yield item((row, position), FLAGGED, state, flag.proposed, _BY_STATUS[flag.status])


def _chances(linkage: Linkage, standing: Standing) -> dict[str, float]:
    return {
        each.iri: _BY_CLASS.get(each.linkage, 0.0) if each.chance is None else each.chance
        for each in linkage.candidates
        if each.iri not in standing.rejected
    }


def _state(standing: Standing, links: set[str]) -> str:
    """`links` are the policy's and the record's, with an empty one for a deleted authority.

    The record's link needs no review, unless the policy links someone else.
    """
    if standing.settled:
        return "doubtful" if standing.settled.verdict == DOUBTFUL_LINK else "decided"
    if "" in links or any({earlier.authority} != links for earlier in standing.lapsed):
        return "undecided"
    return "linked" if len(links - standing.rejected) == 1 else "undecided"
