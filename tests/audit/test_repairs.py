"""Applying, undoing, refusing and exporting repairs."""

import pytest

from sudocad_rdf.audit.authority_decisions import merge_authorities
from sudocad_rdf.audit.repairs import apply_repair, find_repair, refuse_repair, repair_of_act, undo_repair
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.errors import InputError
from sudocad_rdf.reports.corrections import export_corrections
from sudocad_rdf.text.names import readings
from tests.audit.catalogues import DUPLICATES, MIXED, NAME, book, person, rows, write


@pytest.fixture
def mixed(library):
    found = library(MIXED)
    found.audit()
    return found


def standing(library):
    db = library.store.db
    tables = (
        "SELECT * FROM mention",
        "SELECT * FROM profile",
        "SELECT iri, digest FROM record",
        "SELECT * FROM original",
    )
    return [sorted(db.execute(sql), key=str) for sql in tables], candidates(library)


def candidates(library):
    return [iri.split("/")[-2] for iri in lookup.candidates(library.store.db, readings(NAME))]


def catalogue(library):
    return library.ask("GRAPH <https://w3id.org/sudocad/graph/catalogue> { ?s ?p ?x }")


def test_diagnoses_and_repairs_are_in_the_graph_and_the_table(mixed):
    assert len(mixed.ask('?x liage:linkStatus "doubtful"')) == 2
    judged = (
        '?m liage:linkStatus "erroneous" ; liage:proposedAuthority ?a ; liage:judgement ?j . ?j liage:judgedAuthority'
    )
    assert mixed.ask(f"{judged} ?a ; liage:judgedValue liage:tellingCoauthors ; liage:judgedClass ?x") == ["strong"]
    table = rows(mixed.out / "repairs.csv")
    assert sorted(row["kind"] for row in table) == mixed.ask("?r a liage:Repair ; liage:repairKind ?x")
    assert (table[0]["from"], table[0]["to"], table[0]["mentions"]) == ("geologist", "beekeeper", "honey/1")
    assert "Gaubusseau" in table[0]["evidence"]


def test_applied_repairs_hold_in_the_next_audit_and_can_be_undone(mixed):
    before, loaded, repairs = standing(mixed), catalogue(mixed), mixed.repairs()[:3]
    acts = [mixed.do(apply_repair, repair) for repair in repairs]
    assert repair_of_act(mixed.store.db, acts[0]) == repairs[0]
    assert mixed.ask("?d liage:decidedBy ?x") == ["tester"] * 4
    assert catalogue(mixed) == loaded

    found = mixed.audit()
    assert {row["status"] for row in found.values()} == {"validated"}
    assert found["violins"]["current"] == f"new-{repairs[2].id}"
    assert found["honey"]["reason"].startswith("tester confirmed it")

    for repair in repairs:
        mixed.do(undo_repair, repair)
    assert standing(mixed) == before
    assert mixed.ask("?r liage:appliedTo ?x") == []
    mixed.audit()
    assert mixed.repairs()[:3] == repairs


def test_a_merge_retires_an_authority_until_it_is_undone(library):
    twins = library(DUPLICATES)
    twins.audit()
    before, merge = standing(twins), twins.repairs()[0]
    twins.do(apply_repair, merge)
    assert candidates(twins) == ["first"]
    assert twins.audit()["c"]["current"] == "first"
    export_corrections(twins.store.db, twins.out, print)
    assert rows(twins.out / "merges.csv") == [{"retired": "second", "survivor": "first"}]
    twins.do(undo_repair, merge)
    assert standing(twins) == before

    twins.do(apply_repair, merge)
    twins.load(write(twins.folder / "new.xml", [person("first", NAME, "1950-2020")]))
    assert candidates(twins) == ["first"]


def test_a_merge_confirms_no_link_and_leaves_flags_and_repairs(mixed):
    before, redirect = {key: row["status"] for key, row in mixed.audit().items()}, mixed.repairs()[0]
    mixed.load(write(mixed.folder / "heir.xml", [person("heir", NAME, cites="Volcans basaltiques du Cantal, 1981")]))
    with mixed.store.revise() as revision:
        merge_authorities(revision, redirect.source, redirect.source.replace("geologist", "heir"), "tester")
    assert mixed.ask("?m liage:confirmedLink ?x") == []
    assert len(mixed.ask('?d liage:mergedAuthority ?x ; liage:decidedBy "tester"')) == 1
    export_corrections(mixed.store.db, mixed.out, print)
    assert {row["record"] for row in rows(mixed.out / "changes.csv")} == {
        "volcanoes",
        "lava",
        "honey",
        "violins",
        "bows",
    }
    mixed.do(apply_repair, redirect)
    mixed.do(undo_repair, redirect)
    assert {key: row["status"] for key, row in mixed.audit().items()} == before


def test_a_repair_is_applied_once_and_not_after_its_record_changed(mixed):
    redirect, _, split = mixed.repairs()[:3]
    with pytest.raises(InputError, match="neither applied nor refused"):
        mixed.do(undo_repair, redirect)
    mixed.do(apply_repair, redirect)
    with pytest.raises(InputError, match="already applied"):
        mixed.do(apply_repair, redirect)
    mixed.load(write(mixed.folder / "new.xml", [book("bows", NAME, "beekeeper", "Archets anciens")]))
    with pytest.raises(InputError, match="out of date: record bows"):
        mixed.do(apply_repair, split)


def test_a_refused_repair_stays_refused(mixed):
    redirect = mixed.repairs()[0]
    mixed.do(refuse_repair, redirect)
    assert mixed.audit()["honey"]["current"] == "geologist"
    assert redirect not in mixed.repairs()
    assert find_repair(mixed.store.db, redirect.id).state == "refused"
    mixed.do(undo_repair, redirect)
    assert redirect in mixed.repairs()


def test_exported_records_make_a_catalogue_with_nothing_to_flag(mixed, library):
    for repair in mixed.repairs()[:3]:
        mixed.do(apply_repair, repair)
    assert export_corrections(mixed.store.db, mixed.out, pytest.fail, provisional=True) == (4, 1, 0)
    assert [row["record"] for row in rows(mixed.out / "changes.csv")] == ["bows", "honey", "queens", "violins"]
    assert MIXED[5].replace("geologist", "beekeeper") in (mixed.out / "records.xml").read_text(encoding="utf-8")
    fresh = library(MIXED)
    fresh.load(mixed.out / "authorities.xml", mixed.out / "records.xml")
    found = fresh.audit()
    assert {row["status"] for row in found.values()} == {"validated"}
    assert "own record cites" in found["violins"]["reason"]


def test_a_new_export_leaves_nothing_of_an_undone_repair(mixed):
    split, out = mixed.repairs()[2], mixed.folder / "corrected"
    for action in apply_repair, undo_repair:
        mixed.do(action, split)
        export_corrections(mixed.store.db, out, pytest.fail)
    assert [path.name for path in out.iterdir()] == ["changes.csv"]


def test_an_export_does_not_replace_the_catalogue_s_own_files(mixed):
    mixed.do(apply_repair, mixed.repairs()[0])
    with pytest.raises(InputError, match=r"records\.xml is not from an earlier export"):
        export_corrections(mixed.store.db, mixed.folder, pytest.fail)
    assert "volcanoes" in (mixed.folder / "records.xml").read_text(encoding="utf-8")


def test_a_created_authority_gives_way_to_the_library_s_own_record_of_it(mixed):
    split = mixed.repairs()[2]
    mixed.do(apply_repair, split)
    export_corrections(mixed.store.db, mixed.out, pytest.fail)
    created = (mixed.out / "authorities.xml").read_text(encoding="utf-8")
    adopted = created.replace(f">new-{split.id}<", ">luthier<").replace(">sudocad<", "><")
    (mixed.folder / "adopted.xml").write_text(adopted, encoding="utf-8")
    mixed.load(mixed.folder / "adopted.xml")
    assert sorted(candidates(mixed)) == ["beekeeper", "geologist", "luthier"]
    assert mixed.audit()["violins"]["current"] == "luthier"
    export_corrections(mixed.store.db, mixed.out, pytest.fail)
    assert {row["to"] for row in rows(mixed.out / "changes.csv")} == {"luthier"}
    assert not (mixed.out / "authorities.xml").exists()


def test_a_repair_creates_no_authority_that_is_loaded_already(mixed):
    split = mixed.repairs()[2]
    mixed.do(apply_repair, split)
    export_corrections(mixed.store.db, mixed.out, pytest.fail)
    mixed.do(undo_repair, split)
    mixed.load(mixed.out / "authorities.xml")
    mixed.do(apply_repair, split)
    assert mixed.audit()["violins"]["current"] == f"new-{split.id}"


def test_an_export_can_be_loaded_into_its_own_store(mixed):
    mixed.do(apply_repair, mixed.repairs()[2])
    export_corrections(mixed.store.db, mixed.out, pytest.fail, provisional=True)
    mixed.load(mixed.out / "authorities.xml", mixed.out / "records.xml")
    assert export_corrections(mixed.store.db, mixed.out, pytest.fail) == (0, 0, 0)
