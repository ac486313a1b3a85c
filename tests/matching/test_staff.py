"""Lists of people, as a research office has them."""

import csv

import pytest

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read.columns import roles
from tests.matching.records import book, by, field, person


def noted(identifier, name, note, dates=""):
    return person(identifier, name, dates).replace("</record>", f"{field('340', a=note)}</record>")


@pytest.fixture
def link(library):
    library.load(
        person("dead", "Faure, Gaspard", "1931-2004"),
        person("ancient", "Merle, Odile", "1880-...."),
        person("young", "Sorel, Maël", "1999-...."),
        person("undated", "Tassin, Hubert"),
        book("old", by("Tassin, Hubert", "undated"), title="Traité des engrais", year=1902),
        person("cited", "Rabourdel, Jean", source="Traité des ruches / Jean Rabourdel, 1788"),
        noted("chemist", "Roy, Luc", "Chimiste, membre du LCMCP (UMR 7574)"),
        noted("lawyer", "Roy, Luc", "Avocate, née à Brest"),
        noted("brest", "Roy, Luc", "Professeur à l'Université de Brest"),
        person("writer", "Roy, Luc"),
        book("tides", by("Roy, Luc", "writer"), title="Précis de volcanologie", year=2012),
        noted("painter", "Vidal, Inès", "Peintre"),
        person("elder", "Orsay, Paul", "1931-...."),
        person("younger", "Orsay, Paul", "1972-...."),
        person("kervadou", "Kervadou, Théo").replace("</record>", f"{field('010', a='0000000123456797')}</record>"),
    )

    def link(*lines, **options):
        path = library.folder / "staff.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        library.catalogue.link(path, out=library.folder / "out", write_back=True, **options)
        with (library.folder / "out/links.csv").open(encoding="utf-8-sig") as file:
            return [(row["record"], row["authority"]) for row in csv.DictReader(file)]

    return link


def linked(rows):
    return [authority for _, authority in rows]


def test_the_living_are_not_linked_to_the_dead(link):
    rows = ["name", "Gaspard Faure", "Odile Merle", "Hubert Tassin", "Maël Sorel"]
    assert linked(link(*rows)) == ["dead", "ancient", "undated", "young"]
    assert linked(link(*rows, living=True)) == ["", "", "", "young"]


def test_an_authority_with_no_dates_shows_its_age_in_its_sources(link):
    assert linked(link("name", "Jean Rabourdel")) == ["cited"]
    assert linked(link("name;Date de début de contrat", "Jean Rabourdel;2021")) == [""]


@pytest.mark.parametrize("header", ["Nom;Prénom;Né(e) le", "Nachname;Vorname;Geburtsdatum", "Name;Vorname;Geburtsjahr"])
def test_a_date_of_birth_chooses_among_namesakes(link, header):
    assert linked(link(header, "Orsay;Paul;12/03/1972")) == ["younger"]


def test_a_year_of_hiring_says_who_is_alive_and_a_staff_number_names_the_row(link):
    assert link(
        "N° matricule;Nom;Prénom;Date d'entrée",
        "A1;FAURE;Gaspard;01/09/1998",
        "A2;FAURE;Gaspard;",
        "A3;SOREL;Maël;2005",
        "A4;SOREL;Maël;45170",
        "A5;MERLE;Odile;1911",
    ) == [("A1", ""), ("A2", ""), ("A3", ""), ("A4", "young"), ("A5", "ancient")]


def test_discipline_and_workplace_tell_namesakes_apart(link):
    cases = {
        "Luc Roy;Chemistry;": "chemist",
        "Luc Roy;Droit privé;": "lawyer",
        "Luc Roy;Volcanologie;": "writer",
        "Luc Roy;;UMR7574": "chemist",
        "Luc Roy;;Chimie de la matière condensée (LCMCP)": "chemist",
        "Luc Roy;;Univ. Brest": "brest",
        "Luc Roy;Sciences humaines;CNRS": "",
        "Inès Vidal;Mathématiques;": "",
        "Inès Vidal;Arts plastiques;": "painter",
    }
    rows = (f"{rank};{row}" for rank, row in enumerate(cases))
    assert linked(link("id;Name;Research field;Laboratoire de rattachement", *rows)) == list(cases.values())


def test_a_personnel_office_s_own_headings(link):
    assert link("Employee ID,Title,Last name,First name,Department", "7,Dr,Roy,Luc,Dept. of Chemistry") == [
        ("7", "chemist")
    ]
    assert link("Matricule;Nom d’usage;Prénom;Département", "8;ROY;Luc;Droit") == [("8", "lawyer")]


def test_staff_without_a_column_of_names_are_not_taken_for_their_laboratories(link):
    with pytest.raises(InputError, match="a header that has name"):
        link("Matricule;Qui;Laboratoire", "8;Luc Roy;LCMCP")


def test_numbers_are_read_as_a_spreadsheet_leaves_them(link, caplog):
    born = ["1 972", "1,972", "1.972E+03", "1\u202f972,00", "26400", "12/03/72"]
    rows = [f"Paul Orsay;{cell};" for cell in born] + ["T. K.;;123456797", "Luc Roy;;1.23E+08"]
    assert linked(link("name;born;ISNI", *rows)) == ["younger"] * 5 + ["", "kervadou", ""]
    assert "'12/03/72' has no year in it" in caplog.text
    assert "'1.23E+08' is not a valid ISNI" in caplog.text


def test_an_identifier_beside_several_names_is_nobody_s(link, caplog):
    assert linked(link("authors,isni", "Luc Roy; Théo Kervadou,0000000123456797")) == ["", "kervadou"]
    assert "not known whose" in caplog.text


def test_coauthors_get_their_links_and_keep_them(link, library):
    link("name;co-authors", "Maël Sorel;Luc Roy|Théo Kervadou", "Inès Vidal;")
    written = (library.folder / "out/records/staff.csv").read_text("utf-8").splitlines()
    assert written == [
        "name;co-authors;authority;coauthor authority",
        "Maël Sorel;Luc Roy|Théo Kervadou;young;|kervadou",
        "Inès Vidal;;painter;",
    ]
    (record, _), *_ = link(*written)
    assert [each.current for each in library.catalogue.results(record)] == ["young", "", "kervadou"]
    assert (library.folder / "out/records/staff.csv").read_text("utf-8").splitlines() == written


@pytest.mark.parametrize(
    ("role", "headings"),
    [
        ("staff", "Matricule|Staff no.|Employee ID|Numéro agent|Personalnummer"),
        ("hired", "Année de recrutement|Hire date|Year hired|Date d’embauche|Start date|Recruté(e) le"),
        ("orcid", "ORCID|ORCID iD|Identifiant ORCID|orcid_url"),
        ("idhal", "idHAL|IdHal auteur"),
        ("discipline", "Discipline principale|Section CNU|Field of study"),
        ("institution", "Department|Unité de recherche|Sigle laboratoire"),
        ("", "ORCID du directeur|Date de fin|Téléphone|Co-author ORCID"),
    ],
)
def test_headings(role, headings):
    assert {roles(["name", heading])[1] for heading in headings.split("|")} == {role}
