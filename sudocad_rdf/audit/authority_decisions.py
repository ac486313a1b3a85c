"""What a person does to authorities without a repair: create one, merge two, and take any act back."""

import hashlib
from collections.abc import Iterable
from itertools import starmap

from sudocad_rdf.audit.repairs import record_merge, repair_of_act, take_back, undo_repair
from sudocad_rdf.audit.results import MERGE, decode_repair
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.clustering.lasting_drafts import merges_of
from sudocad_rdf.database.migration_steps import Old
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read.headings import mention_iri
from sudocad_rdf.links import audit_table
from sudocad_rdf.links.decisions import LINK, Decision
from sudocad_rdf.review.decide import decide, set_merged
from sudocad_rdf.review.drafts import draft_authority
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import identifier_of


def create_authority(revision: Revision, places: Iterable[MentionKey], who: str) -> tuple[int, str]:
    """Drafts an authority and links some mentions to it. Gives the act's number and the person's IRI."""
    named = _named(revision, places)
    if not named:
        raise InputError("a new authority needs at least one record")
    key = repr([audit_table.last_act(revision.db), sorted((document.iri, position) for document, position in named)])
    person = draft_authority(revision, named, hashlib.sha256(key.encode()).hexdigest()[:10])
    return decide(revision, _links(named, person), who, f"Created {identifier_of(person)}"), person


def merge_authorities(revision: Revision, retired: str, survivor: str, who: str) -> int:
    """The retired authority's records pass to the survivor, and none of their links is confirmed.

    Returns the act's number.
    """
    db, pair = revision.db, (retired, survivor)
    kinds = {iri: Authority.decode(entry).kind for iri, entry in lookup.authorities(db, pair).items()}
    for iri, today in lookup.today(db, pair).items():
        if today != iri or kinds.get(iri, "deleted") == "deleted":
            raise InputError(f"authority {identifier_of(iri)} is merged, deleted or not in the store")
    if retired == survivor or kinds[retired] != kinds[survivor]:
        raise InputError("a merge takes two authorities of one kind")
    note = f"Merged {identifier_of(retired)} into {identifier_of(survivor)}"
    return record_merge(revision, retired, survivor, who, note)


def undo_act(store: Store, revision: Revision, act: int, who: str) -> None:
    """Whatever the act was: links, a new authority, a merge, a clustering, a repair or the refusal of one."""
    db = revision.db
    if repair := repair_of_act(db, act):
        undo_repair(store, revision, repair.id, who)
    elif refused := audit_table.refused_by(db, act):
        undo_repair(store, revision, refused, who)
    else:
        if drafts := merges_of(db, act):
            set_merged(revision, drafts, merged=False)
        take_back(revision, act, who, audit_table.merged_by(db, act))


def _named(revision: Revision, places: Iterable[MentionKey]) -> list[tuple[Document, int]]:
    chosen = list(dict.fromkeys(places))
    entries = lookup.documents(revision.db, {row for row, _ in chosen})
    return [(Document.decode(entries[row][0]), position) for row, position in chosen]


def _links(named: Iterable[tuple[Document, int]], person: str) -> list[Decision]:
    return [Decision(each.iri, position, each.mention(position).name, LINK, person) for each, position in named]


def unconfirm_merges(revision: Revision, old: Old) -> None:
    """A step of the migration. Earlier formats recorded each link that a merge moved as confirmed by its author.

    Those decisions stay on record, but no decision counts if its act is listed as a merge.
    """
    db = revision.db
    for entry, act in db.execute("SELECT entry, act FROM repair WHERE act NOT NULL").fetchall():
        if (repair := decode_repair(entry)).kind == MERGE:
            audit_table.set_merging_act(db, act, repair.source, repair.target)
    sql = "SELECT DISTINCT record, position FROM decision WHERE act IN (SELECT act FROM merging)"
    for mention in starmap(mention_iri, db.execute(sql).fetchall()):
        for graph in ("decisions", "links"):
            revision.put(graph, mention, "")
