"""What a person does to authorities without a repair: create one, merge two, and take any act back."""

import hashlib
from collections.abc import Iterable

from sudocad_rdf.audit.repairs import repair_of_act, set_merged, take_back, undo_repair
from sudocad_rdf.errors import InputError
from sudocad_rdf.store import Store, audits, lookup
from sudocad_rdf.store.decide import decide
from sudocad_rdf.store.decisions import LINK, Decision
from sudocad_rdf.store.drafts import draft_authority
from sudocad_rdf.store.entries import Authority, Document
from sudocad_rdf.store.lookup import MentionKey
from sudocad_rdf.store.revision import Revision
from sudocad_rdf.text.iris import identifier_of


def create_authority(revision: Revision, places: Iterable[MentionKey], who: str) -> tuple[int, str]:
    """Drafts an authority and links some mentions to it. Gives the act's number and the person's IRI."""
    named = _named(revision, places)
    if not named:
        raise InputError("a new authority needs at least one record")
    key = repr([audits.last_act(revision.db), sorted((document.iri, position) for document, position in named)])
    person = draft_authority(revision, named, hashlib.sha256(key.encode()).hexdigest()[:10])
    return decide(revision, _links(named, person), who, f"Created {identifier_of(person)}"), person


def merge_authorities(revision: Revision, retired: str, survivor: str, who: str) -> int:
    """The retired authority's records pass to the survivor. Gives the act's number."""
    db, pair = revision.db, (retired, survivor)
    kinds = {iri: Authority.decode(entry).kind for iri, entry in lookup.authorities(db, pair).items()}
    for iri, today in lookup.survivors(db, pair).items():
        if today != iri or kinds.get(iri, "deleted") == "deleted":
            raise InputError(f"authority {identifier_of(iri)} is merged, deleted or not in the store")
    if retired == survivor or kinds[retired] != kinds[survivor]:
        raise InputError("a merge takes two authorities of one kind")
    named = _named(revision, lookup.bibliographies(db, [retired]).get(retired, []))
    set_merged(revision, retired, survivor, True)
    note = f"Merged {identifier_of(retired)} into {identifier_of(survivor)}"
    act = decide(revision, _links(named, survivor), who, note)
    audits.set_merging_act(db, act, retired, survivor)
    return act


def undo_act(store: Store, revision: Revision, act: int, who: str) -> None:
    """Whatever the act was: links, a new authority, a merge, a repair or the refusal of one."""
    db = revision.db
    if repair := repair_of_act(db, act):
        undo_repair(store, revision, repair.id, who)
    elif refused := audits.refused_by(db, act):
        undo_repair(store, revision, refused, who)
    else:
        take_back(revision, act, who, audits.merged_by(db, act))


def _named(revision: Revision, places: Iterable[MentionKey]) -> list[tuple[Document, int]]:
    chosen = list(dict.fromkeys(places))
    entries = lookup.documents(revision.db, {row for row, _ in chosen})
    return [(Document.decode(entries[row][0]), position) for row, position in chosen]


def _links(named: Iterable[tuple[Document, int]], person: str) -> list[Decision]:
    return [Decision(each.iri, position, each.mention(position).name, LINK, person) for each, position in named]
