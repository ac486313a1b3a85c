"""Rows, deletions and merges, as the page and its downloads show them."""

from tests.matching.records import field, person
from tests.review.days import NAME, deleted
from tests.review.test_rows import HEAD, HOSPITAL, STAFF
from tests.web import tools
from tests.web.tools import Desk, authority, collection, queued, serving, text


def test_each_dropped_file_keeps_its_links_and_a_doubt_shows_the_old_decision(folder):
    with serving(folder) as url, Desk(url) as desk:
        desk.upload("\n".join(STAFF).encode(), "january.csv")
        for identifier in "historian", "physician":
            desk.decide(desk.view(), "link", identifier).raise_for_status()
        desk.upload(f"{HEAD}\n{HOSPITAL}\nD7;ROYANNEZ;Michel;Cuisine".encode(), "february.csv")
        january, february = (desk.download("records", name).text.splitlines() for name in ("january", "february"))
        assert [line.split(";")[4] for line in january[1:] + february[1:]] == [
            "historian",
            "physician",
            "physician",
            "",
        ]
        assert "Decided on a row of another file" in text(desk.view())


def test_the_page_and_its_downloads_follow(folder):
    books = [
        tools.book(name, name, entry)
        for name, entry in [("b1", NAME), ("b2", f"{NAME}|historian"), ("b3", f"{NAME}|physician")]
    ]
    with serving(folder) as url, Desk(url) as desk:
        desk.upload(collection(*books))
        desk.decide(desk.mention("b1"), "link", "historian").raise_for_status()
        changes = deleted(person("historian", NAME)), authority("heir", NAME, replaces="physician")
        desk.upload(collection(*changes), "changes.xml", "load")
        assert len(queued(desk.view())) == 3  # with the catalogue's own link to the historian
        assert "has since been deleted" in text(desk.mention("b1"))
        assert desk.download("records", "new.xml").content == collection(
            books[0], tools.book("b2", "b2", NAME), tools.book("b3", "b3", f"{NAME}|heir")
        )
        for name in "links.csv", "decisions.csv":
            assert not [row for row in desk.table(name).values() if "historian" in row["authority"]]


def test_a_split_authority_is_named_and_its_successors_are_offered(day):
    heirs = [authority(name, "Aubrac, Léa") for name in ("first", "second")]
    notes = "".join(field("835", b="Aubrac, Léa", _9=name) for name in ("first", "second"))
    day.load(*heirs, deleted(authority("historian", NAME)).replace("</record>", f"{notes}</record>"))
    with serving(day.store.folder) as url, Desk(url) as desk:
        view = desk.mention("bogs")
        assert "has been split. Choose the one that replaces historian" in " ".join(view.text_content().split())
        assert view.xpath("//article/@data-authority")[:2] == [tools.person("first"), tools.person("second")]
        desk.decide(view, "link", "second").raise_for_status()
        assert "Choose the one" not in desk.mention("bogs").text_content()
