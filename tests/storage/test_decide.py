"""Decisions that come in a table."""

import shutil
from pathlib import Path

import pytest

from sudocad_rdf import Catalogue
from tests.formats.stores import RULES, contents, quads
from tests.matching.records import field
from tests.web.tools import EXAMPLES, INCOMING, Desk, authority, book, serving, written


def table(*rows, header="record,position,authority"):
    Path("table.csv").write_text("\n".join([header, *rows]), "utf-8")
    return "table.csv"


def decided(store):
    with Catalogue(store) as catalogue:
        return {
            (each.record, each.position): each.authority for each in catalogue.results() if each.status == "decided"
        }


def test_a_table_is_one_act_that_can_be_undone(store, sudocad):
    links = quads(store, "links", "profiles")
    done = sudocad("decide", table("new-4,1,P2", "new-1,2,", "B1,1,P2"), "--who", "AB")
    assert (done.code, "Recorded 3 rows." in done.out, "--undo 1" in done.out) == (0, True, True)
    assert decided(store) == {("new-4", 1): "P2", ("new-1", 2): ""}
    assert sudocad("decide", "table.csv").out == "Recorded 0 rows (3 already in force).\n"
    assert sudocad("decide", "--undo", "1").code == 0
    assert (decided(store), quads(store, "links", "profiles")) == ({}, links)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("nowhere,1,P1,", "the store has no record nowhere"),
        ("new-1,7,P1,", "record new-1 has no name at position 7"),
        ("new-1,one,P1,", "the position 'one' is not a number"),
        ("new-1,1.5,P1,", "the position '1.5' is not a whole number"),
        ("new-1,1,P99,", "P99 is not in the store"),
        ("new-1,1,S1,", "S1 is an authority of another kind"),
        ("new-1,1,123456780,", "123456780 is not a valid PPN"),
        ("new-1,1,P1,Someone Else", "record new-1 has no Someone Else at position 1"),
        ("new-4,1,P2,", "record new-4, position 1 stands at table.csv, line 2 too"),
    ],
)
def test_one_bad_row_records_nothing(store, sudocad, row, fault):
    done = sudocad("decide", table("new-4,1,P1,", row, header="record,position,authority,name"))
    assert (done.code, f"table.csv, line 3: {fault}" in done.err, decided(store)) == (1, True, {}), done.err


def test_the_pages_download_gives_the_same_decisions_elsewhere(store):
    other = shutil.copytree(store, Path("other"))
    rows = "new-4,1,P1,0,P2 P3,AB", "new-1,1,,0,P1,AB", "new-2,2,,1,,AB", "new-3,1,P5,1,,AB"
    with Catalogue(store) as catalogue:
        catalogue.decide(table(*rows, header="record,position,authority,known,not,who"))
    downloads = []
    for folder in store, other:
        with serving(folder) as url, Desk(url) as desk:
            if downloads:
                Path("download.csv").write_bytes(downloads[0])
                with Catalogue(other) as catalogue:
                    assert catalogue.decide("download.csv").recorded == 4
            downloads.append(desk.get("/download/decisions.csv").raise_for_status().content)
    first, second = ([line.rsplit(b",", 2)[0] for line in each.splitlines()] for each in downloads)
    assert first == second
    assert first[1].endswith(b",,0,,P1,AB")


def test_a_blank_in_links_csv_decides_nothing(store):
    with Catalogue(store) as catalogue:
        linked = catalogue.link(INCOMING, out="out", rules=RULES)
        summary = catalogue.decide("out/links.csv")
    assert (summary.recorded, summary.blank) == (linked.linked, linked.mentions - linked.linked)
    assert summary.blank


def test_zeros_that_a_spreadsheet_dropped_are_put_back(store):
    with Catalogue(store) as catalogue:
        catalogue.load(written(Path("more.xml"), authority("000002011", "Valmorin, Jeanne")))
        catalogue.decide(table("new-4;1;2011", header="Record;Position;Authority"))
    assert decided(store) == {("new-4", 1): "000002011"}


def test_a_table_as_excel_saves_it(store):
    with Catalogue(store) as catalogue:
        catalogue.link(written(Path("more.xml"), book("n", "Marées", "Lefèvre, Anaïs")))
        Path("table.csv").write_bytes(
            "record;position;name;authority;known\r\nn;1,0;Lefèvre, Anaïs;P1;1,0".encode("cp1252")
        )
        assert catalogue.decide("table.csv").recorded == 1


def test_an_overruled_act_is_not_undone(store, sudocad):
    sudocad("decide", EXAMPLES / "labels.csv")
    sudocad("decide", table("new-4,1,P2"), "--who", "CD")
    before = contents(store)
    assert "CD has since decided" in sudocad("decide", "--undo", "1").err
    assert contents(store) == before


def test_a_heading_is_written_as_repairs_and_the_page_write_it(store):
    body = book("n", "Marées").replace("</record>", field("710", a="Institut du Ponant") + "</record>")
    with Catalogue(store) as catalogue:
        catalogue.link(written(Path("more.xml"), body))
        assert catalogue.decide(table("n,h1,")).recorded == 1
        assert [each.status for each in catalogue.headings("n")] == ["decided"]
