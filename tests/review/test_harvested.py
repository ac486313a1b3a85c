"""A record that came by OAI-PMH may be only the public view, so it is never offered for import in silence."""

import io
import zipfile

import pytest

from sudocad_rdf.database.migration_steps import Old
from sudocad_rdf.loading.importable import note_earlier_harvests
from tests.matching.records import book, by, field
from tests.review.days import NAME, deleted, oai
from tests.web.tools import Desk, serving

KOHA = field("999", c="7", d="7")


def marshes(*fields):
    return book("7", by(NAME), *fields, title="Tourbières et marais du Forez", year=2003)


def night(day, path, **options):
    """The file to import, once a person has linked the record that came in `path`."""
    day.catalogue.link(path)
    day.decide(day.document("7"), "physician")
    day.catalogue.update([], out=day.folder / "out", **options)
    assert "physician" in (day.folder / "out" / "changes.csv").read_text(encoding="utf-8")
    records = day.folder / "out" / "records.xml"
    return records.read_text(encoding="utf-8") if records.exists() else ""


@pytest.mark.parametrize(("fields", "options"), [([KOHA], {}), ([], {"link_subfield": "9"})])
def test_koha_s_public_view_is_left_out_and_named(day, caplog, fields, options):
    assert night(day, day.save("harvest.xml", oai(("KOHA:7", marshes(*fields)))), **options) == ""
    assert "harvested from Koha by OAI-PMH" in caplog.text


def test_another_system_s_is_written_with_a_warning(day, caplog):
    assert "physician" in night(day, day.save("harvest.xml", oai(("oai:alma:7", marshes()))))
    assert "has harvested records (1): 7" in caplog.text


def test_an_export_of_the_same_record_is_safe_again(day, caplog):
    day.catalogue.link(day.save("harvest.xml", oai(("KOHA:7", marshes(KOHA)))))
    assert "Do not lend" in night(day, day.file(marshes(KOHA, field("830", a="Do not lend"))))
    assert "harvested" not in caplog.text


def test_a_store_of_an_earlier_format_knows_its_harvested_copies(day, caplog):
    day.catalogue.link(day.save("harvest.xml", oai(("KOHA:7", marshes(KOHA)))))
    with day.store.revise() as revision:
        revision.db.execute("DELETE FROM harvested_copy")
        note_earlier_harvests(revision, Old(2, frozenset({"harvested"})))
    day.decide(day.document("7"), "physician")
    day.catalogue.update([], out=day.folder / "out")
    assert "harvested from Koha by OAI-PMH" in caplog.text


def test_writing_a_harvest_back_gives_a_warning(day, caplog):
    day.catalogue.link(day.save("harvest.xml", oai(("KOHA:7", marshes()))), out=day.folder / "out", write_back=True)
    assert "harvest.xml: its records were harvested" in caplog.text


def test_the_page_says_so_in_what_is_downloaded(day, folder):
    day.catalogue.load(day.save("harvest.xml", oai(("KOHA:7", marshes(KOHA)))))
    day.catalogue.link(day.folder / "harvest.xml")
    day.decide(day.document("7"), "physician")
    with serving(folder) as url, Desk(url) as desk:
        assert "harvest-linked-public-view.xml" in desk.download("records", "harvest").headers["content-disposition"]
        with zipfile.ZipFile(io.BytesIO(desk.get("/download/corrections.zip").content)) as archive:
            assert "harvested from Koha" in archive.read("warnings.txt").decode()
            assert "records.xml" not in archive.namelist()


def test_koha_s_deleted_records_may_come_as_one_document_after_another(day):
    records = marshes(KOHA), book("8", by(NAME), title="Le souffle au cœur")
    day.load(*records)
    dump = "".join(f'<?xml version="1.0" encoding="UTF-8"?>\n{deleted(record)}\n\n' for record in records)
    assert day.catalogue.load(day.save("deleted.xml", dump)).deleted == 2
