"""From records to links, for all that a heading says beyond the name."""

import pytest
from typer.testing import CliRunner

from sudocad_rdf.cli import app
from sudocad_rdf.matching.policies import POLICIES
from tests.matching.records import Library, book, by, field
from tests.reference.cases.names import CASES, CATALOGUE, INCOMING, marc21


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    library = Library(tmp_path_factory.mktemp("headings"))
    library.load(*CATALOGUE)
    yield library
    library.catalogue.close()


@pytest.fixture(scope="module")
def linked(library):
    return library.link(*INCOMING)


@pytest.mark.parametrize("number", range(len(CASES)))
def test_the_whole_heading_decides(linked, number):
    _, link, rule = CASES[number]
    assert linked[number].authority == link, linked[number].name
    assert not rule or linked[number].candidates[0].rule == rule


def test_parallel_fields_of_unimarc_are_one_name(library):
    fields = field("700", _6="a01", a="Windy", b="Archie"), field("700", _6="a01", a="Ветров", b="Аркадий")
    assert library.link(book("parallel", *fields))[0].authority == "russe"
    assert not library.link(book("apart", by("Windy, Archie"), by("Ветров, Аркадий")))[0].candidates


@pytest.mark.parametrize("rules", ["extended", "sudocad-2012"])
@pytest.mark.parametrize("name", ["Pell, Ann", "Roque, Anne"])
def test_no_policy_links_an_undifferentiated_authority(library, name, rules):
    mention = library.link(book("undifferentiated", by(name)), rules=rules, policy="AL4")[0]
    assert (mention.status, len(mention.candidates)) == ("undecided", 1)
    assert not any(map(mention.choice, [*POLICIES, "max-error 40%"]))
    assert "stands for several persons" in " ".join(library.catalogue.explain("undifferentiated").split())


def test_the_explanation_shows_both_headings(library, linked):
    assert "“Coldbrook, Ezra, Jr.” and “Coldbrook, Ezra, Sr.”" in " ".join(
        library.catalogue.explain("heading-0").split()
    )


def test_the_rules_of_2012_compare_letter_for_letter(library):
    assert not library.link(book("literal", by("Vetrov, Arkady")), rules="sudocad-2012")[0].candidates
    assert library.link(book("literal", by("Vetrov, Arkady")))[0].authority == "russe"


def test_a_list_may_have_columns_for_middle_names_and_suffixes(library, tmp_path):
    rows = "id,first name,middle name,last name,suffix\n"
    rows += "x1,Ezra,,Coldbrook,Jr.\nx2,Laura,Maud,Pennock,\nx3,Léon,,Marvaux,Jr\n"
    (tmp_path / "list.csv").write_text(rows, encoding="utf-8")
    library.catalogue.link(tmp_path / "list.csv")
    assert [next(library.catalogue.results(row)).authority for row in ("x1", "x2", "x3")] == ["", "", "son"]


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("Lucy Tarn, Tom Ruddle", ["Lucy Tarn", "Tom Ruddle"]),
        ("García Tarn, Juan Carlos", ["García Tarn, Juan Carlos"]),
        ("Martin Tarn, Ivan Petrovich", ["Martin Tarn, Ivan Petrovich"]),
        ("Lucy Tarn, Tom Ruddle, Jr., Ann Pell", ["Lucy Tarn", "Tom Ruddle, Jr.", "Ann Pell"]),
        ("Tarn JA, Ruddle T", ["Tarn JA", "Ruddle T"]),
        ("Sigebert VII, King of Thule", ["Sigebert VII, King of Thule"]),
        ("M&uuml;ntz, Ren&#233;; Tarn, Lucy", ["Müntz, René", "Tarn, Lucy"]),
    ],
)
def test_the_names_in_a_cell(library, tmp_path, cell, names):
    (tmp_path / "list.csv").write_text(f'id,name\n{tmp_path.name},"{cell}"\n', encoding="utf-8")
    library.catalogue.link(tmp_path / "list.csv")
    assert [mention.name for mention in library.catalogue.results(tmp_path.name)] == names


def test_a_name_in_an_880_alone_gets_its_link_written_back(library, tmp_path):
    fields = field("100", a="Nobody, Known"), field("880", _6="700-00/(S", a="Καλλέργης, Λυκούργος")
    given = [library.file(marc21("alone", *fields)), "--store", library.folder / "store", "--out", tmp_path]
    assert CliRunner().invoke(app, ["link", *map(str, given), "--write-back", "--jobs", "1"]).exit_code == 0
    (written,) = (tmp_path / "records").iterdir()
    assert "greek<" in written.read_text(encoding="utf-8").partition('tag="880"')[2].partition("</datafield>")[0]


def test_an_equal_identifier_outweighs_the_heading(linked):
    assert [mention.authority for mention in linked[len(CASES) :]] == ["isni1", "isni2", "isni3", "isni4"]
