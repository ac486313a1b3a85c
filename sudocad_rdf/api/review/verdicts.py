"""A person's verdict on some mentions, taken only if nobody has changed them since they were shown."""

import hashlib
import sqlite3
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sudocad_rdf.api.review import linkable_authorities
from sudocad_rdf.audit.authority_decisions import create_authority, merge_authorities, undo_act
from sudocad_rdf.audit.repairs import repair_of_act
from sudocad_rdf.audit.results import MERGE
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document, encode
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.clustering import questions
from sudocad_rdf.errors import SudocadError, UsageError
from sudocad_rdf.links import audit_table, current_links
from sudocad_rdf.links.decisions import NO_AUTHORITY, REJECT, Decision, records_decided
from sudocad_rdf.links.link_choice import NO_CANDIDATE
from sudocad_rdf.review import queue
from sudocad_rdf.review.decide import decide
from sudocad_rdf.review.queue import Filter
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import is_provisional

CREATE, UNLINK = "create", "unlink"  # link to a new authority; reject each mention's own link


class Conflict(SudocadError):
    """What the reviewer saw has changed. `who` made a decision in between, or is empty if the cause was another."""

    def __init__(self, who: str = "") -> None:
        super().__init__(f"{who} has just decided this" if who else "this has just changed")
        self.who = who


class Forbidden(SudocadError):
    def __init__(self) -> None:
        super().__init__("only an administrator may load records or merge authorities")


class Recorded(NamedTuple):
    act: int
    authority: str
    names: list[str]  # one for each mention


def digest(value: object) -> str:
    return hashlib.sha256(encode(value).encode()).hexdigest()[:12]


def version(document: Document, history: Sequence[Decision]) -> str:
    """A tag that changes with the record, and with each decision made or undone on the mention."""
    return f"{digest(document)}-{'.'.join(str(decision.act) for decision in history)}"


def record_verdict(store: Store, seen: dict[MentionKey, str], verdict: str, authority: str, who: str) -> Recorded:
    """The act that records a verdict, once it is on disk. `seen` has the `version` of each mention as shown."""
    db = store.db
    found = lookup.decoded_documents(db, (row for row, _ in seen))
    links = current_links.of_documents(db, found)
    for (row, position), shown in seen.items():
        history = links[row, position].history if (row, position) in links else ()
        if row not in found or shown != version(found[row], history):
            is_unseen = history and str(history[-1].act) not in shown.partition("-")[2].split(".")
            raise Conflict(history[-1].who if is_unseen else "")
        if all(mention.position != position for mention in found[row].all_mentions):
            raise UsageError("there is no such mention")
    mentions = {place: found[place[0]].mention(place[1]) for place in seen}
    if authority:
        is_gone = is_provisional(authority) and not lookup.authorities(db, [authority])
        if is_gone or lookup.survivors(db, [authority])[authority] != authority:
            raise Conflict
        if verdict != REJECT or not lookup.authorities(db, [authority]):
            linkable_authorities.check(db, authority, list(mentions.values()))
    chosen = dict.fromkeys(seen, authority)
    if verdict == UNLINK:
        chosen = {place: links[place].shown for place in seen}
        chosen, verdict = {place: iri for place, iri in chosen.items() if iri}, REJECT
        if not chosen:
            raise linkable_authorities.Unfit("unlinked", "")
    with store.revise() as revision:
        if verdict == CREATE:
            if any(mention.kind != "person" for mention in mentions.values()):
                raise UsageError("only a person's authority can be drafted")
            act, authority = create_authority(revision, seen, who)
        else:
            decisions = (Decision(found[at[0]].iri, at[1], mentions[at].name, verdict, chosen[at]) for at in chosen)
            act = decide(revision, decisions, who)
    return Recorded(act, authority, [mentions[place].name for place in chosen])


def without_candidate(db: sqlite3.Connection, wanted: Filter) -> list[MentionKey]:
    """The names under a filter that wait for review, and that no authority resembles."""
    return queue.places(db, wanted._replace(state="undecided", best=NO_CANDIDATE))


def dismiss(store: Store, wanted: Filter, seen: str, who: str) -> Recorded:
    """The act that gives "no authority" to every name without a candidate. `seen` is the digest of their list."""
    places = without_candidate(store.db, wanted)
    if not places or digest(places) != seen:
        raise Conflict
    found = lookup.decoded_documents(store.db, (row for row, _ in places))
    links = current_links.of_records(store.db, found)
    return record_verdict(store, {at: version(found[at[0]], links[at].history) for at in places}, NO_AUTHORITY, "", who)


def answer(store: Store, ours: str, theirs: str, is_same: bool, who: str) -> int:
    """The act that answers a question on two groups, unless it was answered or withdrawn meanwhile."""
    with store.revise() as revision:
        if not questions.is_open(revision.db, ours, theirs):
            raise Conflict
        return questions.answer(revision, ours, theirs, is_same, who)


def bibliography_versions(db: sqlite3.Connection, persons: Iterable[str]) -> dict[str, str]:
    """For each authority, a version that changes with its bibliography."""
    found = lookup.bibliographies(db, wanted := list(persons))
    return {person: digest(found.get(person, [])) for person in wanted}


def merge(store: Store, retired: str, survivor: str, seen: Sequence[str], who: str) -> int:
    """The number of the act that merges two authorities. `seen` has their `bibliography_versions` as shown."""
    db, pair = store.db, [retired, survivor]
    if retired == survivor:
        raise UsageError("a merge takes two authorities")
    if (
        list(bibliography_versions(db, pair).values()) != list(seen)
        or list(lookup.survivors(db, pair).values()) != pair
    ):
        raise Conflict
    if is_provisional(survivor) and not is_provisional(retired):
        raise linkable_authorities.Unfit("provisional", "")
    with store.revise() as revision:
        return merge_authorities(revision, retired, survivor, who)


def undo_unless_overruled(store: Store, act: int, who: str, may_merge: bool) -> None:
    """Undo an act. Raises Conflict if a later act has overruled it, since undoing it would then change nothing."""
    db = store.db
    for link in current_links.of_records(db, records_decided(db, act)).values():
        if any(decision.act == act for decision in link.history) and link.history[-1].act != act:
            raise Conflict(link.history[-1].who)
    if not may_merge and (
        audit_table.merged_by(db, act) or ((repair := repair_of_act(db, act)) and repair.kind == MERGE)
    ):
        raise Forbidden
    with store.revise() as revision:
        undo_act(store, revision, act, who)
