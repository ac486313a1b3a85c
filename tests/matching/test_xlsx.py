import zipfile

import openpyxl

from sudocad_rdf.reports import xlsx
from tests.matching.records import book, by, person

COLUMNS = {"name": 30, "empty": 9, "count": 9}


def written(path, rows):
    with xlsx.workbook(path, xlsx.Table("links", COLUMNS, 1)) as (add,):
        for row in rows:
            add(row)
    return openpyxl.load_workbook(path)


def test_a_full_sheet_opens_another_with_the_header(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "SHEET_ROWS", 3)
    book = written(tmp_path / "t.xlsx", [(f"É & <{n}>", "", n) for n in range(3)])
    assert {sheet.title: list(sheet.values) for sheet in book} == {
        "links": [tuple(COLUMNS), ("É & <0>", None, 0), ("É & <1>", None, 1)],
        "links 2": [tuple(COLUMNS), ("É & <2>", None, 2)],
    }
    assert all(sheet.freeze_panes == "B2" and sheet["A1"].font.b and sheet["A2"].quotePrefix for sheet in book)


def test_a_cell_holds_only_what_excel_reads_back(tmp_path):
    book = written(tmp_path / "t.xlsx", [("a" * 40_000, "", 1), ("_x0041_", "", 2)])
    assert len(book.active["A2"].value) == 32_767
    assert b"_x005F_x0041_" in zipfile.ZipFile(tmp_path / "t.xlsx").read("xl/worksheets/sheet1.xml")


def test_a_sheet_takes_no_more_links_than_excel_allows(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "SHEET_LINKS", 4)
    found = written(tmp_path / "t.xlsx", [(xlsx.Link("a", f'https://example.org/?{n}&"'), "", 1) for n in range(3)])
    targets = [[cell.hyperlink.target[-3:] for cell in sheet["A"][1:]] for sheet in found]
    assert targets == [['0&"', '1&"'], ['2&"']]


def test_the_first_sheet_and_the_report_speak_the_reader_s_language(library, sudocad, monkeypatch):
    library.load(person("027053431", "Quillaud, Marius"))
    library.link(book("1", by("Quillaud, Marius")), book("2", by("Neuve, Léa")))
    library.catalogue.close()
    incoming, out = max(library.folder.glob("*.xml")), library.folder / "out"
    monkeypatch.setenv("LC_ALL", "fr_FR.UTF-8")
    sudocad("link", incoming, "--store", library.folder / "store", "--out", out, "--policy", "bold")
    sheet = openpyxl.load_workbook(out / "links.xlsx").active
    header, linked, alone = sheet.values
    assert (header[:5], sheet.auto_filter.ref) == (("Titre", "Nom", "Autorité", "Probabilité", "Motif"), "A1:K3")
    assert (linked[2], sheet["C2"].hyperlink.target) == ("Quillaud, Marius", "https://www.idref.fr/027053431")
    assert (0.5 < linked[3] <= 1, sheet["D2"].number_format) == (True, "0%")
    assert alone[2:6] == (None, None, "Non lié, car aucune autorité n’a un nom semblable.", "Sans candidat")
    assert linked[4] in (out / "report.html").read_text("utf-8")
