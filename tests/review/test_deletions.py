"""Deletions and merges take effect at once, and erase nothing that a person decided."""

import pytest

from sudocad_rdf.audit.authority_decisions import create_authority, merge_authorities, undo_act
from sudocad_rdf.catalogue.lookup import versions
from tests.audit import catalogues
from tests.matching.records import book, by, person
from tests.review.days import NAME, deleted, oai
from tests.web import tools
from tests.web.tools import authority

AGAIN = book("again", by(NAME), title="Les tourbières du Forez", year=2005)
BOGS = book("bogs", by(NAME, "historian"), title="Les tourbières du Forez", year=2001)
STUB = '<record><leader>00000d{} 2200000   450 </leader><controlfield tag="001">{}</controlfield></record>'


@pytest.mark.parametrize("way", [deleted(BOGS), STUB.format("am0", "bogs"), oai(("oai:ils:bogs", None))])
def test_a_deleted_document_vouches_for_nobody(day, way):
    day.link(AGAIN)
    assert day.result("again").authority == "historian"
    assert day.load(way).deleted == 1
    day.link(AGAIN)
    assert not day.result("again").authority
    assert day.ask("?x a sudoc:Record") == ["again", "historian", "physician"]


def test_a_deleted_record_is_not_linked_and_its_decision_waits_for_its_return(day):
    day.link(AGAIN)
    day.decide(day.document("again"), "physician")
    assert day.link(AGAIN, deleted(AGAIN)).mentions == 0
    assert not list(day.catalogue.results()) and not day.ask("?m liage:linkedTo ?x")
    day.link(AGAIN)
    assert (day.result("again").authority, day.result("again").status) == ("physician", "decided")


@pytest.mark.parametrize("by_a_person", [False, True])
@pytest.mark.parametrize(
    "way", [deleted(person("historian", NAME)), STUB.format("x  ", "historian"), oai(("oai:ils:historian", None))]
)
def test_a_link_to_a_deleted_authority_lapses_until_it_is_brought_back(day, way, by_a_person):
    day.link(AGAIN)
    if by_a_person:
        day.decide(day.document("again"), "historian")
    before = day.result("again")
    day.load(way)
    found = day.result("again")
    assert (found.authority, found.status) == ("", "undecided")
    assert [candidate.authority for candidate in found.candidates] == ["physician"]
    assert set(day.lapsed(day.document("again"))) == {"historian"}
    assert not day.ask("?m liage:linkedTo|liage:confirmedLink ?x")
    assert day.ask("?c liage:candidate ?x") == day.ask("?m liage:sameDenomination ?x") == ["physician"]
    assert day.ask("?d liage:decidedAuthority ?x") == ["historian"] * by_a_person
    day.load(person("historian", NAME))
    assert (day.result("again"), day.ask("?m liage:linkedTo ?x")) == (before, ["historian"])
    day.link(AGAIN)
    assert day.ask("?c liage:candidate ?x") == ["historian", "physician"]


@pytest.mark.parametrize("chosen", ["", "physician"])
def test_the_namesake_that_was_passed_over_does_not_inherit(day, chosen):
    day.link(AGAIN)
    if chosen:
        day.decide(day.document("again"), chosen)
    day.load(deleted(person(chosen or "historian", NAME)))
    day.link(AGAIN)
    assert not day.ask("?m liage:linkedTo ?x")
    assert (day.result("again").authority, day.result("again").status) == ("", "undecided")


@pytest.mark.parametrize("way", [deleted(person("historian", NAME)), oai(("oai:ils:historian", None))])
def test_a_new_record_does_not_go_to_a_deleted_authoritys_namesake_on_the_name_alone(day, way):
    day.load(way)
    day.link(book("new", by(NAME), title="Souvenirs"))
    assert (day.result("new").authority, day.result("new").candidates[0].rule) == ("", "XP6")


def test_a_link_passes_to_the_survivor_and_lapses_with_it(day):
    day.link(AGAIN)
    day.load(oai(("oai:ils:historian", None), ("oai:ils:heir", authority("heir", NAME, replaces="historian"))))
    assert (day.result("again").authority, day.ask("?m liage:linkedTo ?x")) == ("heir", ["heir"])
    assert not day.lapsed(day.document("again"))
    day.load(oai(("oai:ils:heir", None)))
    assert (day.result("again").authority, day.ask("?m liage:linkedTo ?x")) == ("", [])


def test_a_merge_by_a_person_moves_links_until_it_is_undone(day):
    day.link(AGAIN)
    with day.store.revise() as revision:
        act = merge_authorities(revision, tools.person("historian"), tools.person("physician"), "AB")
    assert day.result("again").authority == "physician"
    with day.store.revise() as revision:
        undo_act(day.store, revision, act, "AB")
    assert (day.result("again").authority, day.ask("?m liage:linkedTo ?x")) == ("historian", ["historian"])


def test_a_draft_goes_with_the_act_that_made_it(day):
    day.link(AGAIN)
    ((_, row),) = versions(day.store.db, [day.document("again").iri])
    with day.store.revise() as revision:
        act, _ = create_authority(revision, [(row, 1)], "AB")
    assert day.result("again").authority.startswith("new-")
    with day.store.revise() as revision:
        undo_act(day.store, revision, act, "AB")
    assert day.ask("?x a sudoc:Record") == ["again", "bogs", "historian", "physician"]


def test_a_header_deletes_the_record_that_came_under_it_whatever_its_001(day):
    day.load(oai(("KOHA:7", book("tides", by(NAME)))), book("7", by(NAME)), book("8", by(NAME)))
    summary = day.load(oai(("KOHA:7", None), ("KOHA:8", None)))
    assert (summary.deleted, summary.deleted_unknown) == (1, 1)
    assert day.ask("?x a sudoc:Record") == ["7", "8", "bogs", "historian", "physician"]


def test_a_header_that_could_mean_two_records_deletes_neither(day, caplog):
    day.load(book("historian", by(NAME)))
    assert day.load(oai(("oai:ils:historian", None))).deleted == 0
    assert "2 records are named historian" in caplog.text


def test_idref_names_its_records_by_ppn(day):
    day.load(person("900000139", NAME))
    assert day.load(oai(("oai:IdRefOAIServer.fr:900000139", None))).deleted == 1
    assert "900000139" not in [candidate.authority for candidate in day.catalogue.match(NAME).candidates]


def test_the_stored_audit_forgets_what_is_deleted_and_keeps_the_rest(tmp_path):
    library = catalogues.Library(tmp_path, catalogues.MIXED)
    with library.store:
        library.audit()
        before = {credit.record for repair in library.repairs() for credit in repair.credits}
        library.load(catalogues.write(tmp_path / "gone.xml", [oai(("ils:violins", None), ("ils:beekeeper", None))]))
        after = {credit.record for repair in library.repairs() for credit in repair.credits}
        assert "violins" in before - after
        diagnosed = " ".join(library.ask("?x liage:linkStatus ?status"))
        assert "/honey/" in diagnosed and "/violins/" not in diagnosed
        assert "beekeeper" not in " ".join(library.ask("?m liage:proposedAuthority|liage:suggestedAuthority ?x"))
