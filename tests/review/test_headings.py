"""`update`, `audit` and `repair export` report the linked headings that differ, and rewrite them when asked."""

import csv

import pytest

from sudocad_rdf import Catalogue, InputError
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.reports.corrections import export_corrections
from tests.formats.samples import MARC21_BOOK, MARC21_PERSON, Reading, collection, general, iso, xml

OLD, NEW = "$aQuill, Odile,$d1950-", "$aAshgrove, Odile,$d1950-2026"


def authority(number, *fields):
    return xml([f"001 {number}", "003 DLC", *fields], MARC21_PERSON)


def book(number, *fields):
    return xml([f"001 {number}", f"245 10$aThe book {number}", *fields], MARC21_BOOK)


class Library:
    def __init__(self, catalogue, folder):
        self.catalogue, self.folder, self.count = catalogue, folder, 0

    def path(self):
        self.count += 1
        return self.folder / str(self.count)

    def file(self, *records):
        (path := self.path()).write_bytes(
            records[0] if isinstance(records[0], bytes) else collection(*records).encode()
        )
        return path

    def read(self, table, *columns):
        """The rows of a table that the last command wrote, and the headings of its records to import."""
        with (self.out / table).open(encoding="utf-8") as file:
            rows = [tuple(row[column] for column in columns) for row in csv.DictReader(file)]
        records = [lines for path in self.out.glob("records.*") for lines in Reading(path).lines]
        return rows, {lines[0][4:]: [line for line in lines[1:] if line[:3] != "245"] for lines in records}

    def night(self, *records, **options):
        files = [self.file(*records)] if records else []
        self.out = self.path()
        self.catalogue.update(files, out=self.out, **options)
        return self.read("changes.csv", "record", "change", "cause")

    def audit(self, **options):
        self.out = self.folder / "audit"
        self.catalogue.audit(out=self.out, **options)
        return self.read("heading-changes.csv", "record", "position", "field", "outcome")


@pytest.fixture
def library(tmp_path):
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        yield Library(catalogue, tmp_path)


@pytest.mark.parametrize("is_linked", [False, True])
def test_a_new_heading_is_reported_once_and_rewritten_when_asked(library, is_linked):
    books = library.file(
        book("b1", f"100 1 {OLD}$eauthor.$0(DLC)n1", "650  0$aCookery$zPeru.$0(DLC)sh2"),
        book("b2", f"600 10{OLD}$xHomes.$0http://id.loc.gov/authorities/names/n1", "710 2 $aLeith Club.$0(DLC)n3"),
    )
    old = authority("n1", f"100 1 {OLD}"), authority("sh2", "150   $aCookery"), authority("n3", "110 2 $aLeith Club")
    library.catalogue.load([library.file(*old), books])
    if is_linked:
        library.catalogue.link(books)
    new = authority("n1", f"100 1 {NEW}"), authority("sh2", "150   $aFood"), authority("n3", "110 2 $aTide Society")
    rows, records = library.night(*new)
    assert (rows, records) == ([(number, "heading", "differs") for number in ("b1", "b1", "b2", "b2")], {})
    assert "Ashgrove, Odile, 1950-2026" in (library.out / "report.html").read_text(encoding="utf-8")
    assert library.night(*new) == ([], {})
    rows, records = library.night(update_headings=True)
    assert rows == [(number, "heading", "rewritten") for number in ("b1", "b1", "b2", "b2")]
    assert records == {
        "b1": [f"100 1 {NEW},$eauthor.$0(DLC)n1", "650  0$aFood$zPeru.$0(DLC)sh2"],
        "b2": [f"600 10{NEW}$xHomes.$0http://id.loc.gov/authorities/names/n1", "710 2 $aTide Society.$0(DLC)n3"],
    }
    imported = (library.out / "records.xml").read_bytes()
    assert library.night(update_headings=True) == ([], {})
    assert library.night(imported, update_headings=True) == ([], {})


def test_a_record_that_goes_out_again_keeps_the_heading_that_it_was_given(library):
    library.night(authority("n1", f"100 1 {OLD}"), book("b1", f"100 1 {OLD}$0(DLC)n1", "700 1 $aWu, Lin,$d1960-"))
    library.night(authority("n1", f"100 1 {NEW}"), update_headings=True)
    rows, records = library.night(authority("n2", "100 1 $aWu, Lin,$d1960-"))
    assert rows == [("b1", "new", "evidence")]
    assert records == {"b1": [f"100 1 {NEW}.$0(DLC)n1", "700 1 $aWu, Lin,$d1960-$0(DLC)n2"]}


def test_a_dry_run_leaves_the_difference_to_be_reported(library):
    library.night(authority("n1", f"100 1 {OLD}"), book("b1", f"100 1 {OLD}$0(DLC)n1"))
    changed = authority("n1", f"100 1 {NEW}")
    assert library.night(changed, update_headings=True, dry_run=True) == ([("b1", "heading", "rewritten")], {})
    assert list(library.night(changed, update_headings=True)[1]) == ["b1"]


def test_a_name_with_a_title_and_its_other_scripts(library):
    fields = [
        f"700 12$6880-01{OLD}$tTides.$0(DLC)n1",
        "880 12$6700-01/(N$aКвилл, Одиль.$tВолны.",
        "880 12$6700-01/(S$aΚουίλ",
    ]
    library.night(authority("n1", f"100 1 {OLD}"), book("b1", *fields))
    records = library.night(authority("n1", f"100 1 {NEW}", "880 1 $6100-01$aЭшгров, Одиль"), update_headings=True)[1]
    assert records["b1"] == [
        f"700 12$6880-01{NEW}.$tTides.$0(DLC)n1",
        "880 12$6700-01/(N$aЭшгров, Одиль.$tВолны.",
        fields[2],
    ]


def test_a_merge_brings_the_survivor_s_heading_with_its_link(library):
    library.night(authority("n1", f"100 1 {OLD}"), book("b1", f"100 1 {OLD}$0(DLC)n1"))
    replaced = xml(["001 n1", "003 DLC", f"100 1 {OLD}", "682   $0(DLC)n2"], MARC21_PERSON.replace("nz", "xz"))
    records = library.night(replaced, authority("n2", f"100 1 {NEW}"), update_headings=True)[1]
    assert records == {"b1": [f"100 1 {NEW}.$0(DLC)n2"]}


def test_a_record_with_no_accent_takes_the_encoding_of_its_file_over_the_declared_one(library):
    def record(number, title):
        return iso([f"001 {number}", general("0103"), f"200 1 $a{title}", "700  1$3(DLC)n1$aQuill$bZoe"])

    library.night(authority("n1", "100 1 $aQuill, Zoé"))
    library.night(record("b1", "Tides") + record("b2", "Marées"), update_headings=True)
    assert (library.out / "records.mrc").read_bytes().count("\x1fbZoé".encode()) == 2


def test_a_heading_that_the_encoding_cannot_hold_does_not_stop_the_others(library):
    names = "700  1$3(DLC)n1$aQuill$bZoe", "701  1$3(DLC)n2$aMemmed$bAli"
    library.night(authority("n1", "100 1 $aQuill, Zoé"), authority("n2", "100 1 $aMəmməd, Ali", "400 1 $aMemmed, Ali"))
    rows, _ = library.night(iso(["001 b1", general("0103"), "200 1 $aTides", *names]), update_headings=True)
    assert rows == [("b1", "heading", "rewritten"), ("b1", "heading", "unwritable")]
    written = (library.out / "records.mrc").read_bytes()
    assert b"Zo\xc2e" in written and b"Memmed" in written


def test_the_audit_rewrites_no_heading_whose_link_may_be_wrong(library):
    library.catalogue.load(
        library.file(
            authority("n1", f"100 1 {NEW}", f"400 1 {OLD}"),
            authority("n2", "100 1 $aWu, Lin,$d1960-"),
            authority("sh3", "150   $aMoths"),
            book("b1", f"100 1 {OLD}$0(DLC)n1", "650  0$aTides.$0(DLC)sh3"),
            book("b2", "100 1 $aOrr, Ida.$0(DLC)n2"),
        )
    )
    held = [("b1", "", "650", "unrecognised"), ("b2", "1", "100", "doubted")]
    assert library.audit(update_headings=True) == (
        [("b1", "1", "100", "rewritten"), *held],
        {"b1": [f"100 1 {NEW}.$0(DLC)n1", "650  0$aTides.$0(DLC)sh3"]},
    )
    assert library.audit() == ([("b1", "1", "100", "differs"), *held], {})
    assert library.audit(name="Wu, Lin")[0] == held[1:]

    (decisions := library.path()).write_text("record,position,authority\nb2,1,n1\n")
    library.catalogue.decide(decisions)
    assert library.audit(update_headings=True)[0][-1] == ("b2", "1", "100", "corrected")
    library.out = library.path()
    export_corrections(library.catalogue._store.db, library.out, pytest.fail, options=ReadOptions(update_headings=True))
    assert library.read("heading-changes.csv", "outcome") == ([("rewritten",)], {"b2": [f"100 1 {NEW}.$0(DLC)n1"]})
    with pytest.raises(InputError, match="not from an earlier audit"):
        library.catalogue.audit(out=library.out, update_headings=True)


def _iso_book(number, title, *fields, declared=" ", encoding="utf-8"):
    return iso([f"001 {number}", f"245 10$a{title}", *fields], MARC21_BOOK[:9] + declared + MARC21_BOOK[10:], encoding)


@pytest.mark.parametrize(
    ("declared", "title", "in_catalogue", "in_file", "written"),
    [
        (" ", "Tides", [_iso_book("c1", "Marées")], [], "Zoé".encode()),
        (" ", "Tides", [], [_iso_book("c1", "Marées", declared="a")], b"Zo\xe2e"),
        ("a", "Tides", [], [_iso_book("c1", "Mar\xe2ees", encoding="latin-1")], "Zoé".encode()),
        (" ", "\x1b(NWOLNY\x1b(B", [], [_iso_book("c1", "Marées")], b"Zo\xe2e"),
    ],
    ids=["alone in its file", "beside UTF-8", "beside MARC-8", "with escapes"],
)
def test_a_record_with_no_accent_follows_only_those_that_declare_the_same(
    library, declared, title, in_catalogue, in_file, written
):
    library.night(authority("n1", "100 1 $aQuill, Zoé"))
    library.night(*in_catalogue)
    record = _iso_book("b1", title, "100 1 $aQuill, Zoe$0(DLC)n1", declared=declared)
    library.night(b"".join([record, *in_file]), update_headings=True)
    assert written in (library.out / "records.mrc").read_bytes()


@pytest.mark.parametrize(("saved", "written"), [("20260102090000.0", []), ("20251231090000.0", ["b1"])])
def test_a_copy_is_not_written_when_the_store_has_a_later_one(library, saved, written):
    def version(saved):
        return xml(["001 b1", f"005 {saved}", "245 10$aTides", f"100 1 {OLD}$0(DLC)n1"], MARC21_BOOK)

    library.catalogue.load(library.file(authority("n1", f"100 1 {OLD}"), version("20260101090000.0")))
    library.catalogue.link(library.file(version(saved)))
    (decisions := library.path()).write_text("record,position,authority\nb1,1,n2\n")
    library.catalogue.load(library.file(authority("n2", f"100 1 {NEW}")))
    library.catalogue.decide(decisions)
    library.out, warnings = library.path(), list[str]()
    export_corrections(library.catalogue._store.db, library.out, warnings.append)
    rows, records = library.read("changes.csv", "record", "to")
    assert (rows, list(records)) == ([("b1", "n2")], written)
    assert any("a later version" in each for each in warnings) == (not written)
