"""The groups of a name, for its page, and the flagged links, for a queue."""

from sudocad_rdf.audit.groups import name_groups
from sudocad_rdf.audit.repairs import apply_repair
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.review import queue
from sudocad_rdf.review.queue import Filter
from sudocad_rdf.text.iris import identifier_of
from tests.audit.catalogues import MIXED, NAME, book

PUPPETS = [book(key, NAME, "", f"Marionnettes lyonnaises {key}", others=["Quillaud, Marius"]) for key in ("p1", "p2")]


def groups(library):
    found = name_groups(library.store, Linker.named(), NAME)
    record = {row: document.identifier for row, document in found.documents.items()}
    unlinked = [([record[row] for row, _ in each.mentions], identifier_of(each.authority)) for each in found.unlinked]
    return unlinked, {record[row]: identifier_of(other) for (row, _), other in found.doubts.items()}


def test_a_name_has_its_groups_without_an_audit_and_follows_decisions(library):
    mixed = library([*MIXED, *PUPPETS, book("other", "Tessandier, Pénélope", "", "Sonnets")])
    assert groups(mixed) == (
        [(["queens"], "beekeeper"), (["p1", "p2"], "")],
        {"honey": "beekeeper", "violins": "", "bows": ""},
    )
    mixed.audit()
    mixed.do(apply_repair, mixed.repairs()[0])
    assert "honey" not in groups(mixed)[1]
    assert not name_groups(mixed.store, Linker.named(), " ").authorities


def test_every_flagged_link_can_be_listed(library):
    mixed = library(MIXED)
    mixed.audit()
    db = mixed.store.db
    found = queue.places(db, Filter(best="flagged"))
    assert sorted(lookup.document_at(db, row).identifier for row, _ in found) == ["bows", "honey", "violins"]
