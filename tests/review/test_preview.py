"""Nights that are shown and not applied: a dry run, and one that withdraws too much."""

import pytest
from lxml import html

from sudocad_rdf import SudocadError
from tests.audit.catalogues import rows
from tests.matching.records import book, by, person
from tests.review.days import NAME, deleted
from tests.review.test_deletions import AGAIN


def page(folder):
    return " ".join(html.parse(str(folder / "report.html")).find("body").text_content().split())


def test_a_dry_run_shows_what_the_real_run_then_does(day):
    out, file, before = day.folder / "out", day.file(AGAIN), list(day.store.db.iterdump())
    shown = day.catalogue.update(file, out=out, dry_run=True)
    changes = rows(out / "changes.csv")
    assert list(day.store.db.iterdump()) == before
    assert shown.new_links == 1 and "This is a dry run" in page(out) and not list(out.glob("records*"))
    assert day.catalogue.update(file, out=out) == shown and rows(out / "changes.csv") == changes
    assert "Import records.xml" in page(out)
    assert not (out / "earlier").exists() and not (out / "NOT-APPLIED.txt").exists()


def test_a_dry_run_leaves_the_files_that_wait_to_be_imported(day):
    out = day.folder / "out"
    day.catalogue.update(day.file(AGAIN), out=out)
    waiting = {path: path.read_bytes() for path in out.iterdir()}
    shown = day.catalogue.update(day.file(deleted(person("historian", NAME))), out=out, dry_run=True)
    assert shown.folder == out / "preview" and "The authority was deleted" in page(shown.folder)
    assert {path: path.read_bytes() for path in out.iterdir() if path.is_file()} == waiting
    day.catalogue.update(out=out)
    assert "No link has changed" in page(out) and not shown.folder.exists()


@pytest.mark.parametrize(("most", "others", "is_stopped"), [(2, 26, True), (3, 0, False), (2, 27, False)])
def test_a_night_stops_only_past_both_limits(day, monkeypatch, most, others, is_stopped):
    monkeypatch.setattr("sudocad_rdf.api.update._MOST_LOST", most)
    day.load(*(book(f"h{n}", by(NAME, "historian")) for n in range(2)))
    day.load(*(book(f"p{n}", by(NAME, "physician")) for n in range(others)), person("physician", NAME))
    out, file = day.folder / "out", day.file(deleted(person("historian", NAME)))
    if is_stopped:
        with pytest.raises(SudocadError, match=r"withdraw 3 of the store's 29 links.*--force"):
            day.catalogue.update(file, out=out)
        assert "The update was stopped" in page(out) and not list(out.glob("records*"))
    assert day.catalogue.update(file, out=out, force=is_stopped).withdrawn_links == 3


def test_the_report_keeps_a_title_as_text_and_names_skipped_records(day):
    file = day.file(book("new", by(NAME), title="<script>x</script>"), "<record><leader>bad</leader></record>")
    day.catalogue.update(file, out=day.folder / "out")
    said = page(day.folder / "out")
    assert "<script>x</script>" in said and "1 skipped" in said and f"{file}" in said


def test_a_night_that_deletes_much_of_the_catalogue_stops(day, monkeypatch):
    monkeypatch.setattr("sudocad_rdf.api.update._MOST_LOST", 2)
    books = [book(f"h{n}", by(NAME, "historian")) for n in range(3)]
    day.load(*books)
    out, file = day.folder / "out", day.file(*map(deleted, books))
    with pytest.raises(SudocadError, match=r"remove 3 of the store's 4 documents.*--force"):
        day.catalogue.update(file, out=out)
    assert "3 of the store's 4 documents" in page(out)
    assert day.catalogue.update(file, out=out, force=True).deleted == 3
