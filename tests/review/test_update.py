"""The nightly job: what it reports, and that it equals linking everything again."""

import random
import re

import pytest
from openpyxl import load_workbook

from sudocad_rdf import Catalogue, SudocadError
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.stored_results import linked_records
from sudocad_rdf.review.decide import undo
from tests.audit.catalogues import rows
from tests.matching.records import book, by, field, person, subject
from tests.review.days import NAME, Day, deleted, oai
from tests.review.test_deletions import AGAIN, BOGS
from tests.web.tools import authority


def update(day, *records):
    """Gives each change."""
    day.summary = day.catalogue.update([day.file(*records)] if records else [], out=day.folder / "out")
    return [
        (row["record"], row["change"], row["authority"], row["cause"])
        for row in rows(day.folder / "out" / "changes.csv")
    ]


def test_a_new_record_is_loaded_linked_and_given_back_once(day):
    assert update(day, AGAIN, book("other", by(NAME))) == [
        ("again", "new", "historian", "arrived"),
        ("other", "doubt", "historian", "arrived"),
    ]
    assert (day.summary.new, day.summary.new_links, day.summary.new_doubts) == (2, 1, 1)
    out = day.folder / "out"
    assert (out / "records.xml").read_text().count('code="3">historian<') == 1
    assert [row["record"] for row in rows(out / "links.csv")] == ["again", "other"]
    assert update(day, AGAIN) == [] and day.summary.relinked == 0
    assert not (out / "records.xml").exists() and len(list(out.glob("earlier/*/records.xml"))) == 1


@pytest.mark.parametrize("loaded_first", [False, True])
@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (deleted(BOGS), [("withdrawn", "historian", "evidence"), ("doubt", "historian", "evidence")]),
        (
            BOGS.replace("historian", "physician"),
            [("withdrawn", "historian", "evidence"), ("new", "physician", "evidence")],
        ),
        (
            authority("heir", NAME, replaces="historian"),
            [("withdrawn", "historian", "merged"), ("new", "heir", "merged")],
        ),
        (
            oai(("x:historian", None), ("x:physician", None)),
            [("withdrawn", "historian", "deleted"), ("doubt", "", "deleted")],
        ),
        (person("stranger", "Aubrac, Léa"), []),
    ],
)
def test_what_a_change_does_to_an_earlier_link(day, change, expected, loaded_first):
    day.link(AGAIN)
    if loaded_first:
        day.load(change)
    assert [found[1:] for found in update(day, *[change] * (not loaded_first)) if found[0] == "again"] == expected
    assert bool(day.summary.relinked) == bool(expected)


def test_a_decision_is_reported_and_settles_its_like(day):
    day.link(*(book(name, by(NAME), title="Traité des fièvres quartes", year=1990) for name in "ab"))
    day.decide(day.document("a"), "physician")
    assert update(day) == [("a", "new", "physician", "decided"), ("b", "new", "physician", "evidence")]
    assert update(day) == []


def test_a_name_keeps_the_rules_of_its_run_and_a_new_one_takes_the_latest(day):
    day.catalogue.link(day.file(book("old", by(NAME))), rules="sudocad-2012")
    day.link(book("recent", by(NAME)))
    update(day, book("old", by(NAME), title="Retitled"), book("new", by(NAME)))
    assert ["sudocad-2012" in day.catalogue.explain(name) for name in ("old", "recent", "new")] == [True, False, False]


@pytest.mark.parametrize(
    "step",
    ["review.update.save_again", "reports.update_files.write_corrected", "api.update.write_day", "api.update.publish"],
)
def test_a_run_that_is_cut_off_loses_nothing(day, monkeypatch, step):
    module, _, name = f"sudocad_rdf.{step}".rpartition(".")
    real = getattr(__import__(module, fromlist=[name]), name)

    def cut_off(*arguments, **options):
        real(*arguments, **options)
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(f"{module}.{name}", cut_off)
        update(day, AGAIN)
    assert not list(day.catalogue.results())
    assert update(day, AGAIN) == [("again", "new", "historian", "arrived")]


def test_an_authority_that_gains_an_identifier_is_found_under_any_name(day):
    orcid = "0000-0002-1825-0097"
    day.link(book("paper", field("700", a="Aubrac", b="Léa", o=f"https://orcid.org/{orcid}")))
    married = person("lea", "Brissot, Léa").replace("</record>", field("035", a=orcid, _2="ORCID") + "</record>")
    assert [found[1:3] for found in update(day, married)] == [("new", "lea")]


def test_a_run_keeps_its_own_similarities_between_domains(day):
    own = Linker.named("sudocad-2012", sigma=day.save("sigma.csv", "first,second,similarity\n330,550,0.9\n"))
    day.catalogue._job(None, False).link(day.store, [day.file(AGAIN)], own, None)
    before = next(linked_records(day.store.db, "again")).run
    update(day, deleted(BOGS))
    assert day.summary.relinked and next(linked_records(day.store.db, "again")).run == before


def test_a_link_that_came_and_went_between_two_updates_is_withdrawn_once(day):
    day.link(book("other", by(NAME)))
    day.decide(day.document("other"), "physician")
    assert [found[1:3] for found in update(day, deleted(person("physician", NAME)))] == [
        ("withdrawn", "physician"),
        ("doubt", "historian"),
    ]
    assert "physician, which has been deleted" in " ".join(day.catalogue.explain("other").split())
    assert update(day, BOGS.replace("Forez", "Velay"))[:1] == []


def test_the_policy_does_not_replace_the_dead_link_that_a_record_comes_with(day):
    found = update(
        day,
        deleted(person("physician", NAME)),
        AGAIN.replace('"a">Royannez', '"3">physician</subfield><subfield code="a">Royannez'),
    )
    assert [change[1:3] for change in found] == [("withdrawn", "physician"), ("doubt", "historian")]
    assert 'code="3"' not in (day.folder / "out" / "records.xml").read_text()


def test_a_dead_link_is_reported_in_a_record_that_was_never_linked(day):
    day.load(deleted(person("historian", NAME)))
    assert update(day) == [("bogs", "withdrawn", "historian", "deleted"), ("bogs", "doubt", "", "deleted")]
    assert "historian" not in (day.folder / "out" / "records.xml").read_text()
    assert update(day) == []


def links_to_import(day):
    return re.findall(r'code="[39]">([^<]*)', (day.folder / "out" / "records.xml").read_text("utf-8"))


def test_a_merged_number_is_replaced_in_a_record_that_was_never_linked(day):
    def moved(record, old, new):
        return [(record, "withdrawn", old, "merged"), (record, "new", new, "merged")]

    assert update(day, authority("heir", NAME, replaces="historian")) == moved("bogs", "historian", "heir")
    assert links_to_import(day) == ["heir"] and update(day) == []
    assert update(day, authority("last", NAME, replaces="heir")) == moved("bogs", "heir", "last")
    day.catalogue.load(day.folder / "out" / "records.xml")
    day.load(book("late", by(NAME, "historian")))
    assert update(day) == moved("late", "historian", "last")


def test_a_merged_local_number_is_replaced_where_it_stood(day):
    day.load(person("47", "Quellec, Maëlle"), book("mosses", field("700", a="Quellec", b="Maëlle", _9="47")))
    assert len(update(day, authority("48", "Quellec, Maëlle", replaces="47"))) == 2
    assert links_to_import(day) == ["48"] and 'code="3"' not in (day.folder / "out" / "records.xml").read_text("utf-8")


def test_a_record_that_was_never_linked_gets_its_link_back_with_its_authority(day):
    update(day, deleted(person("historian", NAME)))
    assert update(day, person("historian", NAME)) == [("bogs", "new", "historian", "evidence")]
    assert links_to_import(day) == ["historian"] and update(day) == []


def test_a_record_that_was_never_linked_does_not_bring_back_an_earlier_night_s_link(day):
    names = {"one": "Quellec, Maëlle", "two": "Aubrac, Léa"}
    day.load(*map(person, names, names.values()), book("pair", *map(by, names.values(), names)))
    update(day, deleted(person("one", names["one"])))
    update(day, deleted(person("two", names["two"])))
    assert links_to_import(day) == []


def test_the_input_is_never_moved_aside(day):
    with pytest.raises(SudocadError, match="holds the input"):
        day.catalogue.update(day.file(AGAIN), out=day.folder)


def test_the_tables_open_safely_in_a_spreadsheet(day):
    update(day, book("=1+1", by(NAME), title="Fine;=HYPERLINK(1)"))
    (row,) = rows(day.folder / "out" / "changes.csv")
    assert (row["record"], row["title"]) == ("'=1+1", "Fine;'=HYPERLINK(1)")
    cell = load_workbook(day.folder / "out" / "changes.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


FAMILIES = "Tessandier Tesandier Kervadou Valmorin Valmorin-Kervadou Müller Mueller Tchekhov Chekhov Rouvenac".split()
GIVEN = ["Paul", "P.", "Pierre", "Odile", "O.", "Jeanne"]
WORDS = "volcans ruches violons marées crédit fièvres tourbières archets cadastre lichens vitraux salines".split()
BODIES = ["Institut du sel", "Institut des salines", "Société des lichens", "Institut du sel. Laboratoire des marées"]


class World:
    """A small catalogue, dense in namesakes, that changes at random."""

    def __init__(self, seed):
        self.random, self.books = random.Random(seed), {}

    def name(self):
        return f"{self.random.choice(FAMILIES)}, {self.random.choice(GIVEN)}"

    def person(self, number):
        pick = self.random
        cites = " ".join(pick.sample(WORDS, 2)) if pick.random() < 0.3 else ""
        record = person(
            f"p{number}", self.name(), pick.choice(["", "1950-", "1820-1890"]), cites, pick.choice(["", self.name()])
        )
        return self.merging(record, f"p{pick.randrange(number)}") if number > 5 and pick.random() < 0.1 else record

    def merging(self, record, old):
        return record.replace("</record>", field("035", a=old, _9="sudoc") + "</record>")

    def body(self, number):
        pick = self.random
        head, _, unit = pick.choice(BODIES).partition(". ")
        later = field("510", _5="b", _3=f"c{pick.randrange(4)}", a="Suite") if pick.random() < 0.4 else ""
        start = '<record><leader>00000cx  b2200000   45  </leader><controlfield tag="001">'
        heading = field("210", a=head, b=unit, c=pick.choice(["", "1900-1995"]))
        return f"{start}c{number}</controlfield>{heading}{later}</record>"

    def book(self, number):
        pick = self.random
        names = [by(self.name(), f"p{pick.randrange(30)}" * (pick.random() < 0.3)) for _ in range(pick.randint(1, 2))]
        head, _, unit = pick.choice(BODIES).partition(". ")
        names += [field("712", _3=pick.choice(["", f"c{pick.randrange(4)}"]), a=head, b=unit)] * (pick.random() < 0.3)
        family, given = self.name().split(", ")
        names += [field("600", _3=pick.choice(["", f"p{pick.randrange(30)}"]), a=family, b=given)] * (
            pick.random() < 0.2
        )
        about = [f"s{pick.randrange(4)}"] * (pick.random() < 0.5)
        self.books[number] = book(
            f"b{number}", *names, title=" ".join(pick.sample(WORDS, 2)), year=pick.randrange(1980, 2010), about=about
        )
        return self.books[number]

    def subject(self, number):
        return subject(f"s{number}", self.random.choice(["330", "550", "780"]))

    def change(self):
        pick = self.random
        make, most = pick.choice(
            [(self.person, 34), (self.person, 34), (self.book, 70), (self.subject, 4), (self.body, 4)]
        )
        record = make(number := pick.randrange(most))
        if pick.random() < 0.25:
            self.books.pop(number if make == self.book else None, None)
            return deleted(record)
        return record


@pytest.mark.parametrize("seed", range(2))
def test_update_equals_linking_everything_again(tmp_path, monkeypatch, seed):
    world = World(seed)
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        day = Day(catalogue, tmp_path)
        parts = (world.person, 30), (world.subject, 4), (world.body, 3), (world.book, 60)
        day.load(*(make(number) for make, count in parts for number in range(count)))
        counts = dict(day.store.db.execute("SELECT key, count FROM frequency"))
        monkeypatch.setattr(lookup, "frequencies", lambda db, keys: {key: counts[key] for key in keys if key in counts})
        day.link(*world.books.values())
        spared, acts = 0, []
        for _ in range(6):
            if world.random.random() < 0.5:
                target = world.random.choice([("p1", "link"), ("", "no-authority"), ("p2", "reject")])
                acts.append(day.decide(day.document(f"b{world.random.choice(list(world.books))}"), *target))
            elif acts:
                with day.store.revise() as revision:
                    undo(revision, acts.pop(), "AB")
            update(
                day,
                *{
                    record.split("</controlfield>")[0][-4:]: record
                    for record in (world.change() for _ in range(world.random.randint(1, 2)))
                }.values(),
            )
            updated = _results(catalogue)
            spared += len(updated) - day.summary.relinked
            again = _relinked(day, world)
            assert updated.keys() == again.keys()
            for iri, linkage in updated.items():
                assert linkage == again[iri]
        assert spared > len(updated)


def _results(catalogue):
    return {linkage.iri: linkage for record in linked_records(catalogue._store.db) for linkage in record.linkages}


def _relinked(day, world):
    """In a transaction that is taken back, so that a fault of one day is still there on the next."""
    found = {}

    class TakenBack(Exception):
        pass

    def report(*_):
        found.update(_results(day.catalogue))
        raise TakenBack

    with pytest.MonkeyPatch.context() as patched, pytest.raises(TakenBack):
        patched.setattr("sudocad_rdf.api.jobs.remember_harvests", lambda *_, **__: report())
        day.link(*world.books.values())
    return found


def test_a_link_by_a_local_number_is_withdrawn_when_its_authority_is_deleted(day):
    day.load(person("47", "Quellec, Maëlle"), book("mosses", field("700", a="Quellec", b="Maëlle", _9="47")))
    assert update(day, oai(("oai:ils:47", None))) == [
        ("mosses", "withdrawn", "47", "deleted"),
        ("mosses", "doubt", "", "deleted"),
    ]
    assert 'code="9"' not in (day.folder / "out" / "records.xml").read_text("utf-8")


def test_a_correction_in_the_catalogue_is_withdrawn_when_its_authority_is_deleted(day):
    day.catalogue.decide(day.save("table.csv", "record,position,authority\nbogs,1,physician"), who="AB")
    assert update(day, deleted(person("physician", NAME))) == [
        ("bogs", "withdrawn", "physician", "deleted"),
        ("bogs", "doubt", "", "deleted"),
    ]
    assert update(day, deleted(person("physician", NAME))) == []


@pytest.mark.parametrize(
    "text", ["", "\n", '<?xml version="1.0"?>\n<m:collection xmlns:m="x:y">\n</m:collection>\n', "<collection/>", "[]"]
)
def test_an_empty_file_is_a_quiet_day(day, text):
    files = [day.save("quiet.xml", text), day.file(AGAIN)]
    assert day.catalogue.update(files, out=day.folder / "out", strict=True).new_links == 1
    with pytest.raises(SudocadError, match=r"quiet\.xml: the file is empty"):
        day.catalogue.load(files)


@pytest.mark.parametrize("text", ["<collection>", "<collection><book/></collection>", "<html></html>"])
def test_a_file_that_is_cut_short_or_of_another_kind_is_not_a_quiet_day(day, text):
    with pytest.raises(SudocadError, match=r"faulty\.xml"):
        day.catalogue.update(day.save("faulty.xml", text), out=day.folder / "out")
