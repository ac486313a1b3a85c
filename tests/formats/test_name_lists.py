import datetime
import io

import openpyxl
import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.errors import InputError
from sudocad_rdf.mapping.tables import table_rows

EXPECTED = [
    [("name", "Lefèvre, Anaïs"), ("title", "Les marées"), ("year", "1999"), ("coauthor", "Roy, Zoé")],
    [("name", "Noël Bélanger"), ("year", "2004")],
]
FRENCH = "Auteur;Titre;Année;Co-auteurs\r\nLefèvre, Anaïs;Les marées;1999;Roy, Zoé\r\nNoël Bélanger;;2004;\r\n"


def workbook(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def cells(reading):
    return [[(cell.name, cell.text) for cell in record.root.children] for record in reading.records]


SAVED = {
    "commas": 'name,title,year,coauthors\n"Lefèvre, Anaïs",Les marées,1999,"Roy, Zoé"\nNoël Bélanger,,2004',
    "semicolons": FRENCH,
    "Windows": FRENCH.encode("cp1252"),
    "byte-order mark": FRENCH.encode("utf-8-sig"),
    "Unicode text": FRENCH.replace(";", "\t").encode("utf-16"),
    "old Macintosh": FRENCH.replace("\r\n", "\r").encode("mac-roman"),
    "DOS": FRENCH.encode("cp850"),
    "a title and empty rows": "Auteurs;;;\r\n;;;\r\n" + FRENCH.replace("\r\n", "\r\n;;;\r\n\r\n"),
    "delimiter hint": "sep=;\r\n" + FRENCH,
    "other headings": FRENCH.replace("Auteur;Titre;Année", " NOM DE L'AUTEUR ;TITLE;annee_de_publication"),
    "placeholders": FRENCH.replace(";;2004;", ";N/A;2004;-"),
    "Excel": workbook(
        [["Notes"], ["nothing here"]],
        [
            ["À lier"],
            [],
            [None, "NOM", "Titre", "Année", "Coauteurs"],
            [None, "Lefèvre, Anaïs", "Les marées", 1999.0, "Roy, Zoé"],
            [],
            [None, "Noël Bélanger", None, 2004],
        ],
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_list_reads_the_same_however_it_was_saved(read, form):
    reading = read(SAVED[form])
    assert (cells(reading), reading.formats) == (EXPECTED, ["name_list"] * 2)


def test_nom_beside_prenom_is_the_family_name(read):
    assert cells(read("Prénom;Nom\nAnaïs;Na")) == [[("given", "Anaïs"), ("family", "Na")]]


def test_a_single_column_keeps_its_commas(read):
    assert cells(read("Auteurs\n\nNom\nRoy, Zoé\n")) == [[("name", "Roy, Zoé")]]


def test_a_date_cell(read):
    reading = read(workbook([["name", "date"], ["Roy", datetime.date(1999, 5, 2)]]))
    assert cells(reading) == [[("name", "Roy"), ("year", "1999-05-02")]]


@pytest.mark.parametrize(
    ("name", "cell", "people"),
    [
        ("Roy, Zoé", "Le Gall, Jean Marc", ["Le Gall, Jean Marc"]),
        ("Roy, Zoé", "Gall, J.; Blanc, É. | Wu, Li", ["Gall, J.", "Blanc, É.", "Wu, Li"]),
        ("Roy, Zoé", "Gall, J., Blanc, É.", ["Gall, J.", "Blanc, É."]),
        ("Zoé Roy", "Jean Gall, Ève Blanc et Li Wu", ["Jean Gall", "Ève Blanc", "Li Wu"]),
    ],
)
def test_coauthors_are_split(read, name, cell, people):
    assert read(f"name\tco-authors\n{name}\t{cell}").records[0].root.values("coauthor") == people


def test_bad_rows_are_named_by_their_row(read):
    reading = read("name,year\n\nRoy, Zoé,1999\n,2001\nWu,2002\n")
    assert cells(reading) == [[("name", "Wu"), ("year", "2002")]]
    assert "row 3: 3 cells under 2 headings" in reading.skipped[0]
    assert "row 4: the row has no name" in reading.skipped[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Roy;1999\nWu;2002", "a header that has name"),
        ('name,year\n"Roy,1999\nWu,2002\n', "line 2: a quotation mark is never closed"),
        (workbook([["Roy", 1999]]), "no column of names"),
    ],
    ids=["no header", "open quote", "no header in Excel"],
)
def test_a_list_that_would_be_misread_is_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_ppn_that_was_saved_as_a_number_gets_its_zeros_back(read):
    assert cells(read(workbook([["nom", "PPN"], ["Roy", 19]]))) == [[("name", "Roy"), ("authority", "000000019")]]


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("Roy, Zoé; Wu, Li", ["Roy, Zoé", "Wu, Li"]),
        ("Zoé Roy et Li Wu", ["Zoé Roy", "Li Wu"]),
        ("Roy Z., Wu L.", ["Roy Z.", "Wu L."]),
        ("Zoé Roy, Li Wu, Noël Bélanger", ["Zoé Roy", "Li Wu", "Noël Bélanger"]),
        ("Zoé Roy et al.", ["Zoé Roy"]),
        ("Le Roy (Zoé)", ["Le Roy, Zoé"]),
        ("Zoé Roy (Lyon)", ["Zoé Roy (Lyon)"]),
        ("Le Roy, Marie Zoé", ["Le Roy, Marie Zoé"]),
        ("Le Roy, Marie Z.", ["Le Roy, Marie Z."]),
        ("Le Roy, Marie Zoé, 1901 - 1980", ["Le Roy, Marie Zoé"]),
    ],
)
def test_the_names_in_one_cell(save, tmp_path, cell, names):
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        catalogue.link(save(workbook([["Authors"], [cell]])))
        assert [mention.name for mention in catalogue.results()] == names


def test_a_vague_heading_gives_way_and_a_year_may_have_a_separator(save, tmp_path):
    table = "Key;Date;Author;Publication Title;Title;Publication Year\nk;2024;Roy, Zoé;Revue;Les marées;1 999\n"
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        catalogue.link(save(table), strict=True)
        assert catalogue.explain("k").startswith("Record k: Les marées (1999)")


def test_a_table_of_labels_may_be_a_workbook(save):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in ["Checked"], ["Record", "name", "position", "authority"], ["007", "Roy, Zoé", 1.0, "A1"]:
        book.active.append(row)
    book.save(buffer)
    rows = table_rows(save(buffer.getvalue()), ("record", "position", "authority"))
    assert [values for _, values in rows] == [["007", "1", "A1"]]
