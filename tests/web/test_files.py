"""Files dropped in, and files taken away."""

import gzip
import io
import threading
import zipfile

import openpyxl
import pytest
from lxml import etree

from sudocad_rdf.matching import run
from sudocad_rdf.web import background_jobs, files
from tests.web.tools import EXAMPLES, INCOMING, OWN_PAGE, Desk, authority, book, collection, process, queued

OF_LEITH = '<controlfield tag="003">XX-LEI</controlfield>'


def links_in(data):
    names = "datafield[@tag='700' or @tag='701']"
    return {
        record.findtext("{*}controlfield"): [field.findtext("subfield[@code='3']") for field in record.xpath(names)]
        for record in etree.fromstring(data).iter("{*}record")
    }


def test_records_come_back_with_the_policy_s_links_and_people_s(desk):
    names = "Valmorin, Jeanne", "Quillaud, Marius|P6", "Kervadou, Théodore|P3", "Bréval, Agathe|P1"
    data = collection(book("a", "Monnaie", names[0], year=2000, subject="S1"), book("b2", "Souvenirs", *names))
    assert "Records read: 2." in desk.upload(gzip.compress(data), "Été.xml.gz")
    assert links_in(desk.download("records", "Été").content) == {"a": ["P1"], "b2": [None, "P6", "P3", "P1"]}
    desk.decide(desk.mention("b2", "Valmorin"), "link", "P2").raise_for_status()
    desk.decide(desk.mention("b2", "Quillaud"), "doubtful-link", "P6").raise_for_status()
    desk.decide(desk.mention("b2", "Kervadou"), "link", "P4").raise_for_status()
    desk.decide(desk.mention("b2", "Bréval"), "reject", "P1").raise_for_status()
    reply = desk.download("records", "Été")
    assert links_in(reply.content) == {"a": ["P1"], "b2": ["P2", "P6", "P4", None]}
    assert reply.headers["content-disposition"] == "attachment; filename*=utf-8''%C3%89t%C3%A9-linked.xml"


def test_downloads_take_the_link_form_and_the_identifiers_that_serve_was_given(folder):
    with process(folder, "--link-form", "agency", "--identifiers", "orcid") as (_, address), Desk(address) as desk:
        record = authority("41", "Neuve, Léa").replace("</controlfield>", f"</controlfield>{OF_LEITH}", 1)
        desk.upload(collection(record), job="load")
        desk.upload(collection(book("leith-9", "Souvenirs", "Neuve, Léa")), "new.xml")
        view = desk.mention("leith-9")
        (page,), (person,) = view.find_class("desk"), view.xpath("//article/@data-authority")
        desk.write("/page/decide", at=page.get("data-at"), seen=page.get("data-seen"), verdict="link", authority=person)
        assert links_in(desk.download("records", "new.xml").content) == {"leith-9": ["(XX-LEI)41"]}
        assert desk.download("links.csv", "new.xml").text.splitlines()[0].endswith(",catalogue,orcid")


def test_a_bnf_authority_is_written_as_the_bnf_links_to_it(desk):
    desk.upload(collection(authority("FRBNF118624104", "Neuve, Léa")), job="load")
    desk.upload(collection(book("FRBNF300000010", "Souvenirs", "Neuve, Léa")), "bnf.xml")
    view = desk.mention("FRBNF300000010")
    (page,), (person,) = view.find_class("desk"), view.xpath("//article/@data-authority")
    desk.write("/page/decide", at=page.get("data-at"), seen=page.get("data-seen"), verdict="link", authority=person)
    assert links_in(desk.download("records", "bnf.xml").content) == {"FRBNF300000010": ["11862410"]}


def test_rdf_is_not_offered_back(desk):
    document = '<d r:about="http://data.persee.fr/doc/a#Web"><title>Été</title><aut r:resource="{}"/></d>'
    writer = '<d r:about="{}"><name>Agathe Bréval</name></d>'
    body = (document + writer).replace("{}", "http://data.persee.fr/authority/1#Person")
    desk.upload(f'<r:RDF xmlns:r="urn:r">{body}</r:RDF>'.encode(), "article.rdf")
    offered = desk.view("/files").xpath("//tr[contains(., 'article.rdf')]//a[@download]/@href")
    assert [link.partition("?")[0].rpartition("/")[2] for link in offered] == [
        "links.xlsx",
        "links.csv",
        "headings.csv",
        "decisions.csv",
    ]


def test_a_list_of_names_comes_back_with_a_column_of_authorities(desk):
    desk.upload("name;title;year\nBréval, Agathe;Les ports;2010\n".encode(), "names.csv")
    desk.decide(desk.view(q="breval"), "link", "P5").raise_for_status()
    assert desk.download("records", "names.csv").text.splitlines()[1].endswith("P5")


def test_a_dropped_file_comes_back_whole_in_its_own_encoding(desk):
    rows = "nom;titre;id\r\n" + "Kervadou, Théodore;Le crédit;7\r\n" * 2
    desk.upload(rows.encode("cp1252"), "noms.csv")
    desk.decide(desk.view(q="kervadou"), "link", "P4").raise_for_status()
    expected = "nom;titre;id;authority\r\n" + "Kervadou, Théodore;Le crédit;7;P4\r\n" * 2
    assert desk.download("records", "noms.csv").content == expected.encode("cp1252")


def test_an_earlier_file_gets_no_link_that_is_meant_for_a_later_version_of_its_record(desk, folder):
    kept = book("kept", "Souvenirs", "Neuve, Léa")
    desk.upload(collection(kept, book("changed", "Souvenirs", "Neuve, Léa")), "monday.xml")
    desk.upload(collection(book("changed", "Souvenirs", "Quillaud, Marius")), "tuesday.xml")
    desk.decide(desk.mention("changed"), "link", "P6").raise_for_status()
    assert links_in(desk.download("records", "monday").content) == {"kept": [None], "changed": [None]}
    desk.upload(collection(kept), "wednesday.xml")
    assert sorted(path.name for path in folder.glob("dropped/*/*")) == ["monday.xml", "tuesday.xml", "wednesday.xml"]


def test_each_file_of_an_archive_comes_back(desk):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("one.xml", collection(book("a", "Monnaie", "Valmorin, Jeanne", year=2000, subject="S1")))
        archive.writestr("in/two.xml", collection(book("b", "Souvenirs", "Neuve, Léa")))
    desk.upload(data.getvalue(), "both.zip")
    assert links_in(desk.download("records", "one.xml").content) == {"a": ["P1"]}
    assert links_in(desk.download("records", "two.xml").content) == {"b": [None]}


def test_a_file_linked_on_the_command_line_can_be_downloaded(reader):
    assert links_in(reader.download("records", "incoming.xml").content)["new-1"] == ["P1", "P4"]
    sheet = openpyxl.load_workbook(io.BytesIO(reader.download("links.xlsx", "incoming.xml").content))["links"]
    assert [cell.value for cell in sheet[2][:4]] == ["new-1", 1, "Valmorin, Jeanne", "P1"]


def test_a_file_dropped_again_keeps_its_decisions(desk):
    desk.decide(desk.mention("new-4"), "link", "P2").raise_for_status()
    assert "Names linked: 5 of 6." in desk.upload(INCOMING.read_bytes(), "again.xml")
    assert links_in(desk.download("records", "again.xml").content)["new-4"] == ["P2"]
    assert queued(desk.view()) == ["Tessandier, Lucile"]


def test_a_file_that_cannot_be_read_is_named_and_changes_nothing(desk):
    report = desk.upload(bytes(range(256)), "../../photo.jpg")
    assert "Nothing was stored: photo.jpg" in report
    assert "/" not in report.partition("stored:")[2].partition(":")[0]
    assert len(desk.table("links.csv")) == 6
    assert desk.post("/page/upload", content=b"", headers=OWN_PAGE).status_code == 400


@pytest.mark.parametrize("declared", [True, False])
def test_an_upload_past_the_limit_is_refused(reader, monkeypatch, declared):
    monkeypatch.setattr(files, "LARGEST_UPLOAD", 1 << 19)
    data = b" " * ((1 << 19) + 1)
    reply = reader.post("/page/upload", content=data if declared else iter([data]), headers=OWN_PAGE)
    assert (reply.status_code, reply.json()["message"]) == (413, "the request is over the limit of 0.5 MB")


def test_pages_are_served_while_a_file_is_linked_and_a_second_file_waits(desk, monkeypatch):
    released, report = threading.Event(), run.report_batch

    def slowly(*arguments):
        progress = next(each for each in arguments[::-1] if callable(each))
        while not released.wait(0.01):
            progress("Linking names", 1, 2)
        return report(*arguments)

    monkeypatch.setattr(run, "report_batch", slowly)
    data = collection(book("a", "Souvenirs", "Neuve, Léa"))
    try:
        assert desk.post("/page/upload", content=data, headers=OWN_PAGE).status_code == 202
        assert queued(desk.view()) == ["Valmorin, Jeanne", "Tessandier, Lucile"]
        assert desk.post("/page/upload", content=data, headers=OWN_PAGE).status_code == 409
    finally:
        released.set()
    assert "Records read: 1." in desk.finished()
    assert "Neuve, Léa" in queued(desk.view())


def test_a_dropped_file_goes_through_the_mapper_that_serve_was_given(folder):
    shelved = '<datafield tag="930" ind1=" " ind2=" "><subfield code="a">B 12</subfield></datafield></record>'
    with process(folder, "--mapper", EXAMPLES / "extend" / "local_fields.py") as (_, url), Desk(url) as desk:
        desk.upload(collection(book("a", "Souvenirs", "Neuve, Léa").replace("</record>", shelved)))
        assert desk.get("/sparql", params={"query": 'ASK { ?document ?shelfMark "B 12" }'}).json()["boolean"]


def test_a_file_that_would_crash_a_reader_is_refused_and_the_service_goes_on(desk, monkeypatch):
    nested = "@prefix s: <https://w3id.org/sudocad/sudoc#> . s:a s:p " + "<<( s:a s:p " * 20_000 + "1" + " )>>" * 20_000
    assert "nested.ttl: it is nested deeper than the limit" in desk.upload(f"{nested} .".encode(), "nested.ttl")
    with monkeypatch.context() as patch:
        patch.setattr(background_jobs, "_READING_MEGABYTES", 40)
        large = collection(*[book("b", "Souvenirs " * 50_000, "Neuve, Léa")] * 100)
        assert "needs more than the limit of 40 MB" in desk.upload(gzip.compress(large), "large.xml.gz")
    assert "Records read: 1." in desk.upload(collection(book("b", "Souvenirs", "Neuve, Léa")))
