"""A record keeps its identity from one file to the next, and never takes over another's."""

import csv

import pytest

from sudocad_rdf import Catalogue, SudocadError
from sudocad_rdf.database.migration_steps import Old
from sudocad_rdf.formats import Node, ReadOptions
from sudocad_rdf.formats.system_numbers import system_number
from sudocad_rdf.loading.identities import migrate_numbers
from sudocad_rdf.loading.record_versions import Traits, document_likeness
from sudocad_rdf.matching.evaluate.tables import read_cases
from sudocad_rdf.reports.corrections import export_corrections
from tests.matching.records import book, by, field, person
from tests.review.days import NAME, deleted
from tests.web.tools import Desk, collection, serving

BOGS, HEART = "Tourbières et marais du Forez", "Le souffle au cœur"
PPN, OTHER_PPN = "120123916", "170521273"


def numbered(identifier, title, *fields, name=NAME):
    return book(identifier, by(name), *fields, title=title, year=2003)


def koha(number, title, *fields, identifier="", name=NAME):
    return numbered(identifier, title, field("999", c=number, d=number), *fields, name=name)


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def decided(day, record):
    return [each.authority if each.status == "decided" else "" for each in day.catalogue.results(record)]


def update(day, *records):
    day.catalogue.update([day.file(*records)] if records else [], out=day.folder / "out")
    path = day.folder / "out" / "records.xml"
    return path.read_text(encoding="utf-8") if path.exists() else ""


@pytest.mark.parametrize(
    ("new", "is_own_number", "is_version"),
    [
        (Traits(["Salt marshes of Kent"], ["yardley peter"], 1995), False, True),
        (Traits(["Salt marhses of Kent"], ["yarrow ida"], 1996), False, True),
        (Traits(["The salt marshes"], ["yarrow ida"], None), False, True),
        (Traits(["Kent's salt marshes"], ["yarrow ida"], 1995), False, True),
        (Traits(["Tidal flats"], [], 2001, ("9780000000002",)), False, True),
        (Traits([], [], None), False, True),
        (Traits([], ["yardley peter"], 1995), False, False),
        (Traits(["Tidal flats"], ["yarrow ida"], 1995), True, True),
        (Traits(["Tidal flats"], ["yarrow ida"], 1995), False, False),
        (Traits(["Salt mines of Kent and Essex"], ["yarrow ida"], 1995), False, False),
        (Traits(["Salt marshes of Kent"], ["yardley peter"], 1931), False, False),
        (Traits(["Tidal flats"], ["yardley peter"], 1995), True, False),
    ],
)
def test_an_edit_is_told_from_another_document(new, is_own_number, is_version):
    old = Traits(["Salt marshes of Kent"], ["yarrow ida"], 1995, ("9780000000002",))
    assert bool(document_likeness(new, old, is_own_number)) == is_version


def test_two_volumes_are_two_documents():
    first, second = (Traits([f"Salt marshes, part {part}"], ["yarrow ida"], 1995) for part in (1, 2))
    assert not document_likeness(first, second, is_own_number=False)


@pytest.mark.parametrize(
    ("fields", "id_field", "number"),
    [
        ([("999", {"c": "7", "d": "7"})], None, "7"),
        ([("999", {"a": "QH541 .Y3", "c": "1", "i": "3600"})], None, ""),  # an item, whose $c counts copies
        ([("999", {"c": "1"}), ("999", {"c": "2"})], None, ""),
        ([("999", {"c": "7"})], "001", ""),
        ([("907", {"b": "x"}), ("907", {"a": " .b12 "})], "907a", ".b12"),
    ],
)
def test_the_systems_number(fields, id_field, number):
    nodes = [Node(tag, children=[Node(*part) for part in parts.items()]) for tag, parts in fields]
    assert system_number(Node("record", children=[Node("leader"), *nodes]), id_field) == number


def test_a_field_is_a_tag_and_a_subfield():
    assert ReadOptions(id_field="999 $c").id_field == "999c"
    for written in "999", "001a", "c", "":
        with pytest.raises(SudocadError, match="names no field"):
            ReadOptions(id_field=written)


def test_a_koha_record_is_one_record_whatever_becomes_of_its_001(day):
    update(day, koha(7, BOGS))
    day.decide(day.document("7"), "physician")
    written = update(day, koha(7, f"{BOGS} (corrigé)", identifier="ocm55"))
    assert written.count("<record") == 1 and "(corrigé)" in written and "physician" in written
    assert [(each.record, each.status) for each in day.catalogue.results()] == [("ocm55", "decided")]
    assert day.catalogue.rebuild().kept == 0
    assert decided(day, "ocm55") == ["physician"]


def test_the_hashed_copies_of_an_earlier_release_are_found_by_their_number(day):
    for title in BOGS, f"{BOGS} (corrigé)":  # as those releases read them
        day.catalogue.update(day.file(koha(7, title)), out=day.folder / "out", id_field="001")
    first, _ = (day.document(each.record) for each in day.catalogue.results())
    day.decide(first, "physician")
    with day.store.revise() as revision:
        revision.db.execute("DELETE FROM meta WHERE key = 'id field'")
        migrate_numbers(revision, Old(2, frozenset()))
    written = update(day, koha(7, f"{BOGS} (revu)"))
    assert (day.document("7").iri, decided(day, "7")) == (first.iri, ["physician"])
    assert written.count("<record") == 1 and "(revu)" in written


def test_two_koha_records_with_one_001_are_two(day):
    day.load(koha(7, BOGS, identifier="x"))
    assert day.load(koha(8, BOGS, identifier="x")).new == 1
    assert day.load(koha(8, f"{BOGS}.", identifier="x"), koha(7, BOGS, identifier="x")).new == 0


def test_the_store_remembers_the_field_and_finds_the_records_that_it_had(day):
    day.link(numbered("x", BOGS, field("907", a="b1")))
    day.decide(day.document("x"), "physician")
    day.catalogue.link(day.file(numbered("y", BOGS, field("907", a="b1"))), id_field="907a")
    day.link(numbered("z", BOGS, field("907", a="b1")), numbered("z", HEART, field("907", a="b2")))
    assert (decided(day, "b1"), decided(day, "b2"), decided(day, "x")) == (["physician"], [""], [])


def test_a_field_that_no_record_has_is_reported(day, caplog):
    day.catalogue.load(day.file(koha(7, BOGS, identifier="x")), id_field="999c")
    assert "no record has" not in caplog.text
    day.catalogue.load(day.file(koha(7, BOGS, identifier="x")), id_field="990c")
    assert "no record has the field 990c" in caplog.text


def test_a_record_with_no_lasting_identifier_is_not_written(day, caplog):
    update(day, numbered("", BOGS), numbered("twice", BOGS), numbered("twice", HEART), numbered("once", HEART))
    for linkage in list(day.catalogue.results()):
        day.decide(day.document(linkage.record), "physician")
    written, warnings = update(day), []
    assert written.count("<record") == 1 and ">once<" in written
    assert "no lasting identifier" in caplog.text and "twice~2" in caplog.text
    assert export_corrections(day.store.db, day.folder / "export", warnings.append).records == 1
    assert len(rows(day.folder / "export" / "changes.csv")) == 4 and "(3)" in warnings[0]


def test_a_suppliers_record_is_not_written_over_the_librarys(day):
    day.link(numbered("bogs", HEART))
    day.decide(day.document("bogs"), "physician")
    assert update(day) == ""


def test_links_go_into_the_copy_that_was_loaded_last(day):
    day.link(numbered("1", BOGS))
    day.load(book("1", by("Aubrac, Léa"), by(NAME), title=f"{BOGS} (corrigé)"))
    day.decide(day.document("1"), "physician")
    written = update(day)
    assert written.index("(corrigé)") < written.index("Aubrac") < written.index("physician")


def test_a_number_that_passes_for_a_ppn_stays_in_its_catalogue(day):
    day.load(person("1011394847", "Goodwald, Jo"), person(PPN, "Klosenau, Jo"))
    summary = day.load(person(PPN, "Klosenau, Joachim"), person(OTHER_PPN, "Tolmarsh, Ivy"))
    assert (summary.replaced, summary.new) == (1, 1)
    assert not day.catalogue.query('ASK { ?r a sudoc:Record FILTER CONTAINS(STR(?r), "idref") }')


def test_a_ppn_stays_one_among_local_numbers(day):
    day.load(numbered(PPN, BOGS))
    assert day.load(numbered("a", HEART), numbered("b", HEART), numbered(PPN, BOGS)).unchanged == 1


def test_unrelated_records_that_are_loaded_together_are_both_kept(day, caplog):
    first, second = day.file(numbered("1", BOGS)), day.file(numbered("1", HEART))
    assert day.catalogue.load([first, second]).new == 2
    assert "kept as 1~2" in caplog.text
    assert day.catalogue.load([second, first]).unchanged == 2


@pytest.mark.parametrize("between", [[], [deleted(numbered("1", BOGS))]], ids=["replaced", "deleted first"])
def test_a_number_that_is_used_again_brings_no_decision_with_it(day, caplog, between):
    update(day, numbered("1", BOGS))
    day.decide(day.document("1"), "physician")
    update(day, *between)
    update(day, numbered("1", HEART))
    assert ("replaces an unrelated record" in caplog.text) == (not between)
    assert decided(day, "1") == [""]
    day.load(deleted(numbered("1", HEART)))
    update(day, numbered("1", BOGS))
    assert decided(day, "1") == ["physician"]


def test_an_unrelated_authority_replaces_another_with_a_warning(day, caplog):
    day.load(person("historian", "Royanez, Michel Jean"))
    assert "unrelated" not in caplog.text
    assert day.load(person("historian", "Aubrac, Léa")).replaced == 1
    assert "replaces an unrelated record" in caplog.text


def test_two_versions_in_one_night_are_one_record(day):
    files = [day.file(numbered("1", title)) for title in (BOGS, f"{BOGS} (corrigé)")]
    day.catalogue.update(files, out=day.folder / "out")
    assert [each.record for each in day.catalogue.results()] == ["1"]
    assert day.document("1").title.endswith("(corrigé)")


def test_the_column_catalogue_names_one_of_two_records(day):
    day.link(numbered("1", BOGS))
    day.catalogue.link(day.file(numbered("1", HEART)), out=day.folder / "second")
    (row,) = rows(day.folder / "second" / "links.csv")
    assert (row["record"], row["catalogue"]) == ("1", "local~2")
    with pytest.raises(SudocadError, match="`catalogue`, with local or local~2"):
        day.catalogue.decide(day.save("bare.csv", "record,position,authority\n1,1,physician"), who="AB")
    table = day.save("table.csv", "record,position,authority,catalogue\n1,1,physician,local~2\n1,1,historian,local")
    day.catalogue.decide(table, who="AB")
    assert decided(day, "1") == ["historian", "physician"]
    explained = day.catalogue.explain("1", catalogue="local~2")
    assert HEART in explained and BOGS not in explained
    cases, absent = read_cases(day.folder / "second" / "links.csv", table)
    assert ([label.authority for label, _ in cases], absent) == (["physician"], 1)
    day.catalogue.train(table)


def test_each_suppliers_download_has_its_own_links(folder):
    with serving(folder) as url, Desk(url) as desk:
        for title in BOGS, HEART:
            desk.upload(collection(numbered("1", title)))
        with Catalogue(folder) as catalogue:
            (table := folder.parent / "table.csv").write_text(
                "record,position,authority,catalogue\n1,1,historian,local\n1,1,physician,local~2"
            )
            catalogue.decide(table, who="AB")
        links = dict.fromkeys(desk.view("/files").xpath("//a[contains(@href, 'download/records')]/@href"))
        downloads = [desk.get(link).raise_for_status().text for link in links]
    found = {(BOGS in text, "historian" in text, "physician" in text) for text in downloads}
    assert found == {(True, True, False), (False, False, True)}
