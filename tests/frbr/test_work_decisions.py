"""A cataloguer's merges and splits, from a table and on the page."""

import csv

import pytest

from tests.graph.test_query import rows
from tests.graph.tools import sudocad
from tests.web.tools import HOSTILE, Desk, book, serving, written

TITLES = ("Tourbières", "Tourbières", "Tourbières", "Marais", "Marais", f"={HOSTILE}")


@pytest.fixture
def store(tmp_path):
    books = (book(f"B{n}", title, "Vinge, Ola", year=2000 + n) for n, title in enumerate(TITLES))
    sudocad("load", written(tmp_path / "books.xml", *books), "--store", tmp_path / "store", "--jobs", 1)
    return tmp_path / "store"


def works(store, *options):
    """For each record the number of the first record of its work, and the rows of works.csv."""
    sudocad("works", "--store", store, "--out", store.parent, "--jobs", 1, *options)
    with (store.parent / "works.csv").open(encoding="utf-8") as file:
        table = sorted(csv.DictReader(file), key=lambda row: row["record"])
    ids = [row["work"] for row in table]
    return "".join(str(ids.index(id)) for id in ids), table


def test_a_table_merges_and_splits_until_it_is_undone(store, save):
    groups, table = works(store)
    assert (groups, table[0]["reason"]) == ("000335", "The author is the same. The title is the same.")
    assert float(table[0]["chance"]) > 0.9
    assert table[5]["title"].startswith("'=")
    for fault, cause in ("B9,split,", "has no record B9"), ("B0,merge,", "write `merge`"), ("B0,merge,B0", "itself"):
        path = save(f"record,verdict,other\nB1,split,\n{fault}\n", "faulty.csv")
        said = " ".join(sudocad("works", "--store", store, "--decide", path, status=1).err.split())
        assert "line 3" in said
        assert cause in said
    path = save("record,verdict,other\nB3,merge,B0\nB2,split,\nB5,,\n", "verdicts.csv")
    assert works(store, "--decide", path, "--who", "AB")[0] == "002005"
    groups, table = works(store, "--decide", path)
    assert (groups, table[2]["reason"]) == ("002005", "Split off by AB.")
    shared = rows(store, "SELECT ?work { ?work a sudoc:SharedWork }")
    assert {work.rpartition("/")[2] for (work,) in shared} == {row["work"] for row in table}
    sudocad("decide", "--undo", 1, "--store", store, "--who", "CD")
    assert works(store)[0] == "000335"
    assert rows(store, "SELECT ?who { [] liage:splitWorkOf [] ; liage:undoneBy ?who }") == [["CD"]]


def test_the_page_shows_a_decision_at_once(store):
    works(store)
    with serving(store) as url, Desk(url) as desk:

        def shown():
            return sorted(len(work.xpath(".//input")) for work in desk.view("/works", q="vinge").find_class("work"))

        view = desk.view("/works", q="vinge")
        boxes = sorted(view.xpath("//td//input/@value"))
        assert (shown(), view.xpath("//main//img")) == ([1, 2, 3], [])
        desk.write("/page/works", verdict="merge", members=[boxes[0], boxes[3]]).raise_for_status()
        assert shown() == [1, 5]
        act = desk.write("/page/works", verdict="split", members=boxes[:2]).json()["act"]
        assert shown() == [1, 2, 3]
        desk.write("/page/undo", act=act).raise_for_status()
        assert shown() == [1, 5]
        for members in boxes[:1], [boxes[0], "urn:none "]:
            assert desk.write("/page/works", verdict="merge", members=members).status_code == 400
    assert works(store)[0] == "000005"
