import datetime
import io

import openpyxl
import pymarc
import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, RawRecord, ReadOptions
from sudocad_rdf.formats.read import scan
from sudocad_rdf.formats.write import Changes, iso2709_record, reference, write_proved
from sudocad_rdf.text.iris import agency_catalogue, authority_iri, record_iri
from tests.formats.samples import MARC21_BOOK, book, collection, general, iso, xml
from tests.formats.test_containers import CONTAINERS
from tests.formats.test_name_lists import FRENCH, SAVED, workbook

LINKED = book("b1", "Été", "$3000000019$aRoy", "702  1$aWu", "701  1$aGall")


@pytest.fixture
def give_back(save, tmp_path):
    def give_back(content, links, replace=False, stored=False):
        out, give_back.warnings = tmp_path / "written", []
        raws = scan([save(content)], ReadOptions(), lambda _: None)
        if stored:
            raws = (RawRecord(raw.syntax, raw.data, raw.file, raw.number) for raw in raws)
        changes = (Changes(raw, links) for raw in raws)
        write_proved(changes, out, ReadOptions(), give_back.warnings.append, replace=replace)
        return out.read_bytes()

    return give_back


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize("container", [name for name in CONTAINERS if name != "zip"])
def test_only_the_link_is_added(give_back, read, container, stored):
    expected = [[*record[:3], "700  1$3A&1" + record[3][6:]] for record in read(CONTAINERS[container]).lines]
    reading = read(give_back(CONTAINERS[container], {1: "A&1"}, stored=stored))
    assert (reading.lines, reading.warnings) == (expected, [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16"])
def test_xml_keeps_its_bytes(give_back, encoding):
    template = (
        f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>\r\n<m:collection xmlns:m="urn:m">\r\n'
        "  <!-- one --><m:record id='é'><m:datafield tag='200'><m:subfield code='a'>&#233;</m:subfield></m:datafield>"
        "<m:datafield ind2='1' tag='700'>{}\r\n\t<m:subfield code='a'>Noé</m:subfield>\r\n</m:datafield>"
        "</m:record> <!-- end -->\r\n</m:collection>"
    )
    added = '\r\n\t<m:subfield code="3">A1</m:subfield>'
    assert give_back(template.format("").encode(encoding), {1: "A1"}) == template.format(added).encode(encoding)


def test_iso2709_keeps_its_encoding_and_line_ends(give_back):
    def export(link):
        return (iso([general("0103"), "200 1 $a\xc2Et\xc2e", f"700  1{link}$aNo\xc2e"], encoding="latin-1") + b"\n") * 2

    assert give_back(export(""), {1: "A1"}) == export("$3A1")


@pytest.mark.parametrize("syntax", [iso, xml])
def test_positions_follow_the_fields_and_a_link_is_never_overwritten(give_back, read, syntax):
    written = give_back(syntax(LINKED), {1: "A1", 2: "A2", 3: None})
    assert read(written).lines[0][3:] == ["700  1$3000000019$aRoy", "702  1$3A2$aWu", "701  1$aGall"]
    assert "field 700: keeps its $3 000000019" in give_back.warnings[0]


@pytest.mark.parametrize("syntax", [iso, xml])
@pytest.mark.parametrize(("link", "field"), [("A1", "700  1$3A1$aRoy"), (None, "700  1$aRoy")])
def test_a_correction_replaces_or_removes(give_back, read, syntax, link, field):
    assert read(give_back(syntax(LINKED), {1: link}, replace=True)).lines == [[*LINKED[:3], field, *LINKED[4:]]]


@pytest.mark.parametrize("syntax", [iso, xml])
def test_marc21_takes_a_last_0_and_keeps_other_schemes(give_back, read, syntax):
    fields = ["100 1 $aRoy, Zoé", "245 10$aÉté", "700 1 $aWu$0(viaf)7$0(IdRef)000000019"]
    written = give_back(syntax(fields, MARC21_BOOK), {1: "A1", 2: "A2"}, replace=True)
    assert read(written).lines == [["100 1 $aRoy, Zoé$0A1", fields[1], "700 1 $aWu$0(viaf)7$0A2"]]


def test_a_record_that_cannot_take_its_link_is_kept(give_back):
    full = iso(book(name="$a" + "x" * 9_990))
    assert give_back(full, {1: "000000019"}) == full
    assert "9,999 bytes" in give_back.warnings[0]
    broken = collection(xml(book()).replace("</subfield>", "", 1))
    assert give_back(broken, {1: "A1"}) == broken.encode()


def test_a_list_gains_a_column(give_back):
    header, *rows, _ = FRENCH.split("\r\n")
    expected = "".join(f"{line}\r\n" for line in [f"{header};authority", *(f"{row};A1" for row in rows)])
    assert give_back(FRENCH.encode("cp1252"), {1: "A1"}) == expected.encode("cp1252")
    assert give_back("nom;idref\nRoy;B7\nWu;\n", {1: "A1"}) == b"nom;idref\nRoy;B7\nWu;A1\n"
    assert give_back("nom;idref\n\nRoy;N/A\n;\nWu;\n", {1: "A1"}) == b"nom;idref\n\nRoy;A1\n\nWu;A1\n"


def test_a_workbook_gains_a_column_and_keeps_the_rest(give_back):
    original, saved = openpyxl.load_workbook(io.BytesIO(SAVED["Excel"])), io.BytesIO()
    names = original.worksheets[-1]
    names["B3"].font = openpyxl.styles.Font(bold=True)
    names["G4"], names["C6"] = "=D4+1", datetime.datetime(2004, 5, 6)
    original.save(saved)
    written = openpyxl.load_workbook(io.BytesIO(give_back(saved.getvalue(), {1: "012345678"})))
    sheet = written.worksheets[-1]
    assert [cell.value for cell in sheet["H"]] == [None, None, "authority", "012345678", None, "012345678"]
    assert [list(each.iter_rows(max_col=7, values_only=True)) for each in written] == [
        list(each.iter_rows(max_col=7, values_only=True)) for each in original
    ]
    assert sheet["B3"].font.bold


@pytest.mark.parametrize(("replace", "first"), [(False, "B7"), (True, "A1")])
def test_a_workbook_s_own_column_is_filled(give_back, replace, first):
    saved = workbook([["nom", "idref", "titre"], ["Roy", "B7", "Été"], ["Wu", None, "Hiver"]])
    sheet = openpyxl.load_workbook(io.BytesIO(give_back(saved, {1: "A1"}, replace)), read_only=True).worksheets[-1]
    assert list(sheet.values) == [("nom", "idref", "titre"), ("Roy", first, "Été"), ("Wu", "A1", "Hiver")]


PERSEE = (
    '<notices>\n<notice id="a"><titre>Été</titre><auteur rang="2"{1}><nom>Li Wu</nom></auteur>'
    "<auteur rang='1'{0}><nom>Zoé Roy</nom></auteur></notice>\n</notices>"
)
DUBLIN_CORE = (
    '<all xmlns:dc="urn:dc"><dc:dc><dc:identifier>a</dc:identifier><dc:creator/><dc:contributor{0}>Roy, Zoé'
    "</dc:contributor><dc:creator{1}>Wu, Li</dc:creator></dc:dc></all>"
)


@pytest.mark.parametrize("template", [PERSEE, DUBLIN_CORE])
def test_persee_and_dublin_core_take_an_attribute(give_back, template):
    linked = template.format(' authority="A1"', ' authority="A2"')
    assert give_back(template.format("", ""), {1: "A1", 2: "A2"}) == linked.encode()
    assert give_back(linked, {1: "A3"}) == linked.encode()
    assert "keeps its authority A1" in give_back.warnings[0]
    assert give_back(linked, {1: "A3", 2: None}, replace=True) == template.format(' authority="A3"', "").encode()


@pytest.mark.parametrize("template", [PERSEE, DUBLIN_CORE])
def test_the_attribute_is_read_as_a_link(template, save, tmp_path):
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        catalogue.link(save(template.format(' authority="000000019"', "")))
        assert [(each.position, each.current) for each in catalogue.results()] == [(1, "000000019"), (2, "")]


@pytest.mark.parametrize(
    ("agency", "identifier", "format", "expected"),
    [
        ("DLC", "n79021164", "marc21_bibliographic", "(DLC)n79021164"),
        ("OCoLC", "7", "marc21_bibliographic", "(OCOLC)7"),
        ("IdRef", "000000019", "marc21_bibliographic", "(IDREF)000000019"),
        ("IdRef", "000000019", "unimarc_bibliographic", "000000019"),
        ("FRPBN", "FRBNF118624104", "unimarc_bibliographic", "FRBNF118624104"),
        ("sudocad", "new-r1", "unimarc_bibliographic", "(sudocad)new-r1"),
    ],
)
def test_a_written_link_leads_back_to_its_authority(agency, identifier, format, expected):
    own, theirs = agency_catalogue("OCoLC"), agency_catalogue(agency)
    written = reference(
        record_iri(theirs, "authority", identifier) + "/id", record_iri(own, "bibliographic", "1"), format
    )
    assert (written, authority_iri(written, own)) == (expected, authority_iri(identifier, theirs))


def test_another_reader_accepts_our_iso2709(read):
    root = read(xml(["001 m1", "245 10$aÉté 中"], MARC21_BOOK)).records[0].root
    assert pymarc.Record(iso2709_record(root))["245"]["a"] == "Été 中"


def test_a_record_too_long_for_iso2709_is_refused():
    with pytest.raises(RecordError, match="99,999 bytes"):
        iso2709_record(Node("record", children=[Node("009", "x" * 9000)] * 12))


def test_stored_records_of_several_xml_formats_share_a_file(save, read, tmp_path):
    harvested = (
        "<OAI-PMH><ListRecords><record><header><identifier>oai:x:1</identifier></header>"
        "<metadata>{}</metadata></record></ListRecords></OAI-PMH>"
    )
    dublin_core = DUBLIN_CORE.format("", "")
    files = (
        PERSEE.format("", ""),
        dublin_core,
        harvested.format(
            dublin_core.replace('<all xmlns:dc="urn:dc"><dc:dc>', '<dc:dc xmlns:dc="urn:dc">').removesuffix("</all>")
        ),
        xml(book()),
    )
    raws = [read(content).records[0].raw for content in files]
    changes = [Changes(RawRecord(raw.syntax, raw.data, raw.file, 0), {1: "A1"}) for raw in raws]
    write_proved(changes, tmp_path / "out", ReadOptions(), pytest.fail)
    assert (tmp_path / "out").read_bytes().count(b"A1") == 4


def test_spaces_in_quotes_and_notes_beside_a_sheet_do_not_stop_a_list(give_back):
    assert give_back('nom;an\n" Roy";1990\n', {1: "A1"}) == b"nom;an;authority\n Roy;1990;A1\n"
    saved = workbook([["nom", "an"], ["Roy", "1990", None, "to check"], ["Wu", "1991"]])
    sheet = openpyxl.load_workbook(io.BytesIO(give_back(saved, {1: "A1"}))).worksheets[-1]
    assert list(sheet.values)[1] == ("Roy", "1990", None, "to check", "A1")


def test_stored_rows_of_two_sheets_come_back_under_their_own_headings(give_back):
    saved, sheets = io.BytesIO(), openpyxl.Workbook()
    for rows in [["nom", "an"], ["Roy", "1990"]], [["titre", "auteur"], ["Été", "Wu"], ["Hiver", "Orr"]]:
        list(map(sheets.create_sheet().append, rows))
    sheets.save(saved)
    written = give_back(saved.getvalue(), {1: "A1"}, stored=True).decode().split()
    assert written == ["nom,an,authority", "Roy,1990,A1", "titre,auteur,authority", "Été,Wu,A1", "Hiver,Orr,A1"]
