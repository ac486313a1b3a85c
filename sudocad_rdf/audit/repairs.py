"""Listing, applying and undoing repairs. Applying one is a recorded decision; loaded records are never edited."""

import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from pyoxigraph import NamedNode

from sudocad_rdf.audit.results import MERGE, Repair, decode_repair
from sudocad_rdf.audit.stored_audit import repair_iri
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.link_targets import MERGED, targets
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import InputError
from sudocad_rdf.links import audit_table
from sudocad_rdf.links.decisions import LINK, Decision
from sudocad_rdf.loading.index import Index
from sudocad_rdf.review.decide import decide, put_signed, set_merged, undo
from sudocad_rdf.review.drafts import draft_authority
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import identifier_of
from sudocad_rdf.vocabulary import LIAGE


class Proposal(NamedTuple):
    """`act` is the standing decision that applies the repair, and `refusal` the one that refuses it."""

    repair: Repair
    act: int | None
    refusal: int | None

    @property
    def state(self) -> str:
        return "applied" if self.act else "refused" if self.refusal else "proposed"


def _select(db: sqlite3.Connection, identifier: str | None = None, act: int | None = None) -> Iterator[Proposal]:
    return (Proposal(decode_repair(entry), *acts) for entry, *acts in audit_table.repairs(db, identifier, act))


def list_repairs(db: sqlite3.Connection) -> Iterator[Proposal]:
    """Surest first. There are none until an audit has run."""
    return _select(db)


def find_repair(db: sqlite3.Connection, identifier: str) -> Proposal:
    for proposal in _select(db, identifier):
        return proposal
    raise InputError(f"there is no repair {identifier}; `sudocad repair list` shows those of the latest audit")


def repair_of_act(db: sqlite3.Connection, act: int) -> Repair | None:
    """The repair that a decision applied. Such a decision is undone with `undo_repair`."""
    return next((proposal.repair for proposal in _select(db, act=act)), None)


def apply_repair(store: Store, revision: Revision, identifier: str, who: str) -> int:
    """Gives the number of the decision."""
    db = store.db
    repair = _pending(db, identifier)
    _check_current(db, repair)
    target, note = lookup.today(db, [repair.target])[repair.target], f"Repair {repair.id}: {repair.sentence}"
    if repair.kind == MERGE:
        act = record_merge(revision, repair.source, repair.target, who, note)
    else:
        found = ((audit_table.catalogued(db, each.record_iri, each.position), each.position) for each in repair.credits)
        target = target or draft_authority(
            revision, [(each[0], position) for each, position in found if each], repair.id
        )
        decisions = [Decision(each.record_iri, each.position, each.name, LINK, target) for each in repair.credits]
        act = decide(revision, decisions, who, note)
    audit_table.set_applied(db, repair.id, act)
    node = repair_iri(repair.id)
    revision.put("decisions", node, f"<{node}> {LIAGE.appliedTo} <{target}> .\n", [node])
    return act


def refuse_repair(store: Store, revision: Revision, identifier: str, who: str) -> int:
    """A refusal decides nothing about the links. Gives the number of the decision."""
    _pending(store.db, identifier)
    act = decide(revision, [], who)
    audit_table.set_refused(store.db, identifier, act)
    _put_refusal(revision, identifier, act)
    return act


def _pending(db: sqlite3.Connection, identifier: str) -> Repair:
    if (proposal := find_repair(db, identifier)).state != "proposed":
        raise InputError(f"repair {identifier} is already {proposal.state}")
    return proposal.repair


def _put_refusal(revision: Revision, identifier: str, act: int) -> None:
    put_signed(revision, act, f"refusal/{act}", [(LIAGE.refusedRepair, NamedNode(repair_iri(identifier)))])


def undo_repair(store: Store, revision: Revision, identifier: str, who: str) -> None:
    """Undo the decision that applied a repair, or that refused it."""
    db = store.db
    repair, act, refusal = find_repair(db, identifier)
    if refusal:
        undo(revision, refusal, who)
        _put_refusal(revision, identifier, refusal)
        return
    if not act:
        raise InputError(f"repair {identifier} is neither applied nor refused")
    revision.put("decisions", repair_iri(repair.id), "", [repair_iri(repair.id)])
    take_back(revision, act, who, (repair.source, repair.target) if repair.kind == MERGE else None)


def record_merge(revision: Revision, retired: str, survivor: str, who: str, note: str) -> int:
    """Returns the number of the act. A merge moves the links, and says nothing of whether they are right."""
    set_merged(revision, [(retired, survivor)], merged=True)
    act = decide(revision, [], who, note)
    audit_table.set_merging_act(revision.db, act, retired, survivor)
    _sign_merge(revision, act, retired, survivor)
    return act


def take_back(revision: Revision, act: int, who: str, merge: tuple[str, str] | None) -> None:
    """Undo an act, with the merge that it made and any authority that it created."""
    db, index = revision.db, Index(revision)
    for person in audit_table.created_by(db, act):
        if later := audit_table.other_act_using(db, person, act):
            raise InputError(f"decision {act} created an authority that decision {later} uses; undo that first")
        index.remove("decisions", person.removesuffix("/id"))
    index.flush()
    if merge:
        set_merged(revision, [merge], merged=False)
    undo(revision, act, who)
    if merge:
        _sign_merge(revision, act, *merge)


def _sign_merge(revision: Revision, act: int, retired: str, survivor: str) -> None:
    """Puts a merge in the graph, with who made it and who undid it."""
    merged = [(LIAGE.mergedAuthority, NamedNode(retired)), (LIAGE.survivingAuthority, NamedNode(survivor))]
    put_signed(revision, act, f"merge/{act}", list(merged))


def _check_current(db: sqlite3.Connection, repair: Repair) -> None:
    stale = f"repair {repair.id} is out of date: {{}}; run `sudocad audit` again"
    reached = targets(db, [repair.source, repair.target, *(credit.current for credit in repair.credits)])
    source, target = reached[repair.source], reached[repair.target]
    if repair.target and not target.authority:
        raise InputError(stale.format(f"authority {identifier_of(repair.target)} has been deleted"))
    # Any other repair follows a merge, unless the merge has already made its two authorities one.
    if repair.kind == MERGE or source.last == target.last:
        for person in (each.named for each in (source, target) if each.fate == MERGED):
            raise InputError(stale.format(f"authority {identifier_of(person)} has been merged"))
    if repair.target and not (lookup.authorities(db, [target.last]) or lookup.bibliographies(db, [target.last])):
        raise InputError(stale.format(f"authority {identifier_of(repair.target)} is gone"))
    for credit in repair.credits:
        found = audit_table.catalogued(db, credit.record_iri, credit.position)
        if (
            not found
            or found[0].mention(credit.position).name != credit.name
            or lookup.survivors(db, [found[1]])[found[1]] != reached[credit.current].last
        ):
            raise InputError(stale.format(f"record {credit.record} or its link has changed"))
