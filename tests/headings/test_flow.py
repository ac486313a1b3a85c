"""Headings through the whole flow: tables, the graph, explanations, decisions, write-back and lists."""

import pytest

from sudocad_rdf import UsageError
from sudocad_rdf.formats.read.headings import HEADINGS
from sudocad_rdf.links.decisions import Decision
from sudocad_rdf.reports.links_table import COLUMNS
from sudocad_rdf.review.decide import decide
from tests.formats.samples import BOOK, Reading, lines, xml
from tests.headings.made_up import authority, marc21, table, unimarc

AUTHORITIES = [
    authority("ysolde", "200  1$aMontgarrel$bYsolde$f1701-1777"),
    authority("young", "200  1$aMontgarrel$bYsolde$f1990-...."),
    authority("edwin", "200  1$aBlackthorne$bEdwin"),
    authority("tides", "210 02$aInstitut des marées$cBrennac", "410 02$aIRME"),
    authority("bells", "210 12$aCongrès de campanologie$d3$f1977"),
    authority("thorne", "220   $aBlackthorne$cfamille"),
    authority("old", "210 02$aÉcole des mines de Karvenec$c1920-1969", "510 02$3new$5b"),
    authority("new", "210 02$aKarvenec Tech$c1970-...."),
]
UNIMARC = [
    "600  1$aMontgarrel$bYsolde$3critique$xCritique et interprétation",
    "700  1$aBlackthorne$bEdwin",
    "711 02$aInstitut des marées",
    "712 12$aCongrès de campanologie$d3",
    "722   $aBlackthorne$cfamille",
]
MARC21 = [
    "100 3 $aBlackthorne family.",
    "600 10$aMontgarrel, Ysolde,$d1701-1777$xHomes and haunts.",
    "700 1 $aBlackthorne, Edwin.",
    "720   $aEdwin Blackthorne",
    "720   $aInstitut des marées",
    "800 1 $aBlackthorne, Edwin.$tWorks",
]


@pytest.fixture
def linked(library):
    def link(*records, **options):
        summary = library.catalogue.link(library.file(*records), out=library.folder / "out", **options)
        return summary, *(table(library.folder / "out" / name) for name in ("links.csv", "headings.csv"))

    library.load(*AUTHORITIES)
    return link


def cells(rows, *columns):
    return [" ".join(row[column] for column in columns) for row in rows]


@pytest.mark.parametrize("rules", ["extended", "sudocad-2012"])
def test_unimarc_headings_have_a_table_of_their_own(linked, library, rules):
    summary, persons, headings = linked(unimarc("b1", 1985, *UNIMARC), rules=rules)
    assert list(headings[0]) == [*COLUMNS[:-1], "field", "kind", "catalogue"]
    assert cells(persons, "position", "name") == ["1 Blackthorne, Edwin"]
    assert cells(headings, "position", "field", "kind", "name", "authority") == [
        "1 600 person Montgarrel, Ysolde ysolde",
        "2 711 body Institut des marées tides",
        "3 712 meeting Congrès de campanologie (3) bells",
        "4 722 family Blackthorne (famille) thorne",
    ]
    assert headings[0]["impossible"] == "young"
    assert summary.mentions == len(list(library.catalogue.results())) == 1
    assert summary.headings == summary.headings_linked == {"person": 1, "body": 1, "meeting": 1, "family": 1}
    assert [each.position for each in library.catalogue.headings("b1")] == [1, 2, 3, 4]
    assert library.ask('?h sudoc:headingField "711" ; liage:linkedTo/sudoc:variantHeading "IRME"')
    said = " ".join(library.catalogue.explain("b1").split())
    assert "Heading 2 (711, corporate body). Institut des marées Linked to Institut des marées (Brennac) (tides" in said
    assert "The name is the same as “Institut des marées (Brennac)”." in said


def test_a_marc21_family_is_no_person_and_keeps_its_place(linked):
    _, persons, headings = linked(marc21("b1", 2005, *MARC21))
    assert cells(persons, "position", "authority") == ["2 edwin"]
    assert cells(headings, "field", "kind", "authority") == [
        "100 family thorne",
        "600 person ysolde",
        "720 person edwin",
        "720 body tides",
        "800 person edwin",
    ]


def test_only_persons_leaves_headings_out(linked, library):
    linked(unimarc("b1", 1985, *UNIMARC))
    summary, persons, headings = linked(unimarc("b1", 1985, *UNIMARC), only="persons")
    assert (len(persons), headings, summary.headings) == (1, [], {})
    assert not library.ask("?h a sudoc:Heading ; liage:linkedTo ?any")
    with pytest.raises(UsageError, match="persons"):
        linked(unimarc("b1", 1985), only="bodies")


def test_a_serial_keeps_the_body_that_it_names(linked):
    serial = xml(["001 s1", "200 1 $aAnnales", "210   $d1925", "710 02$aKarvenec Tech"], BOOK.replace("nam", "nas"))
    assert cells(linked(serial, unimarc("b1", 1925, "710 02$aKarvenec Tech"))[2], "authority") == ["new", "old"]


def test_a_book_on_a_person_tells_namesakes_apart_and_feeds_no_profile(linked, library):
    about = "600  1$aMontgarrel$bYsolde"
    assert cells(linked(unimarc("b1", 2020, about))[2], "authority") == [""]
    library.load(*(unimarc(f"c{number}", 2001, "600  1$3ysolde$aMontgarrel$bYsolde") for number in range(6)))
    assert cells(linked(unimarc("b1", 2020, about))[2], "authority") == ["ysolde"]
    assert {each.profile.documents for each in library.catalogue.match("Montgarrel, Ysolde").candidates} == {0}


def test_the_subject_of_a_memoir_is_its_author(linked):
    memoir = unimarc("b1", 2020, "600  1$aMontgarrel$bYsolde", "700  1$3young$aMontgarrel$bYsolde")
    assert cells(linked(memoir)[2], "authority") == ["young"]


def test_decisions_stand_and_teach_the_catalogues_usage(linked, library):
    records = [unimarc(f"b{number}", 1985, "710 02$aStation de Brennac") for number in range(3)]
    assert cells(linked(*records)[2], "authority") == ["", "", ""]
    tides = library.catalogue.match("IRME", kind="body").candidates[0].iri
    places = [each.iri.partition("/heading/")[0] for each in library.catalogue.headings()]
    with library.catalogue._store.revise() as revision:
        decide(revision, [Decision(iri, HEADINGS + 1, "Station de Brennac", "link", tides) for iri in places[:2]], "me")
    assert cells(linked(*records)[2], "authority", "status") == ["tides decided", "tides decided", "tides linked"]
    assert library.ask("?act liage:decidedMention/sudoc:headingKind 'body'")


def test_write_back_links_the_name_and_leaves_its_subdivisions(library, sudocad, tmp_path):
    library.load(*AUTHORITIES)
    library.catalogue.close()
    files = library.file(unimarc("b1", 1985, *UNIMARC)), library.file(marc21("b2", 2005, *MARC21))
    done = sudocad("link", *files, "--store", tmp_path / "store", "--out", tmp_path / "out", "--write-back")
    assert "2 of 2 bodies, 1 of 1 meetings, 2 of 2 families, 4 of 4 persons" in done.stdout
    first, second = (lines(Reading(tmp_path / "out/records" / file.name).records[0]) for file in files)
    assert "600  1$3ysolde$aMontgarrel$bYsolde$3critique$xCritique et interprétation" in first
    assert {"711 02$3tides$aInstitut des marées", "722   $3thorne$aBlackthorne$cfamille"} <= set(first)
    assert {"100 3 $aBlackthorne family.$0thorne", "700 1 $aBlackthorne, Edwin.$0edwin", MARC21[-1]} <= set(second)
    assert "field 800: names a work" in done.stderr


LISTS = {
    "staff.csv": (
        "Nom;Laboratoire;Université\nBlackthorne, Edwin;Station de Plouzarec;IRME (Brennac)\n",
        "Nom;Laboratoire;Université;authority;institution authority\n"
        "Blackthorne, Edwin;Station de Plouzarec;IRME (Brennac);edwin;|tides\n",
    ),
    "alone.csv": ("Organisation,Ville\nIRME,Brennac\n", "Organisation,Ville,authority\nIRME,Brennac,tides\n"),
    "types.csv": (
        "Nom;Type\nBlackthorne, Edwin;Université\n",
        "Nom;Type;authority\nBlackthorne, Edwin;Université;edwin\n",
    ),
}


def test_a_lists_institutions_are_linked_and_written_back(library, sudocad, tmp_path):
    library.load(*AUTHORITIES)
    library.catalogue.close()
    for name, (text, _) in LISTS.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    options = "--store", tmp_path / "store", "--out", tmp_path / "out"
    assert sudocad("link", *(tmp_path / name for name in LISTS), *options, "--write-back").returncode == 0
    for name, (_, text) in LISTS.items():
        assert (tmp_path / "out/records" / name).read_text(encoding="utf-8") == text
    sudocad("link", tmp_path / "out/records/staff.csv", *options)
    assert cells(table(tmp_path / "out/headings.csv"), "field", "current") == ["institution ", "institution tides"]


def test_one_name_can_be_matched(library):
    library.load(*AUTHORITIES)
    match = library.catalogue.match
    assert match("École des mines de Karvenec", kind="body", year=1990).authority == "new"
    assert match("Montgarrel, Ysolde", about=True, year=1950).authority == "ysolde"
    assert match("Blackthorne family", kind="family").position == 1
    with pytest.raises(UsageError, match="kinds are"):
        match("IRME", kind="firm")


def test_an_update_has_no_news_of_a_record_whose_headings_were_left_out(library, tmp_path):
    library.load(authority("A", "200  1$aMorel$bJean$f1900-1980"), authority("B", "200  1$aRavel$bMaurice"))
    about = unimarc("old", 1960, "600  1$aRavel$bMaurice", "700  1$aMorel$bJean$f1900-1980")
    assert library.catalogue.link(library.file(about), only="persons").linked == 1
    day = library.file(unimarc("new", 1930, "700  1$aRavel$bMaurice"))
    assert library.catalogue.update(day, out=tmp_path / "out").relinked == 1
    assert {row["record"] for row in table(tmp_path / "out" / "changes.csv")} <= {"new"}


def test_an_update_reports_both_the_author_and_the_body_of_a_new_record(library, tmp_path):
    library.load(authority("A", "200  1$aMorel$bJean$f1900-1980"), authority("tides", "210 02$aInstitut des marées"))
    day = library.file(unimarc("new", 1960, "700  1$aMorel$bJean$f1900-1980", "711 02$aInstitut des marées"))
    assert library.catalogue.update(day, out=tmp_path / "out").new_links == 2
    changes = cells(table(tmp_path / "out" / "changes.csv"), "change", "authority", "cause")
    assert changes == ["new A arrived", "new tides arrived"]
