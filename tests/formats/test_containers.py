import gzip
import html
import io
import zipfile

import pytest

from sudocad_rdf.errors import InputError, UsageError
from sudocad_rdf.formats import RawRecord, ReadOptions
from sudocad_rdf.formats.read import limits, parse
from tests.formats.samples import MARC21_BOOK, MARC21_PERSON, PERSON, Reading, book, collection, iso, lines, xml

BOOKS = [book("b1"), book("b2", "Cœur d’acier")]
ELEMENTS = [xml(fields) for fields in BOOKS]
PLAIN = collection(*ELEMENTS)
BINARY = b"".join(map(iso, BOOKS))


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def sru(*contents):
    slots = "".join(f"<z:record><z:recordData>{content}</z:recordData></z:record>" for content in contents)
    return f'<z:searchRetrieveResponse xmlns:z="urn:z"><z:records>{slots}</z:records></z:searchRetrieveResponse>'


def oai(*contents):
    header = "<header><identifier>oai:x:1</identifier></header>"
    slots = "".join(f"<record>{header}<metadata>{content}</metadata></record>" for content in contents)
    return f'<OAI-PMH xmlns="urn:oai"><ListRecords>{slots}</ListRecords></OAI-PMH>'


PREFIXED = "".join(ELEMENTS).replace("<", "<m:").replace("<m:/", "</m:")
CONTAINERS = {
    "no namespace": PLAIN,
    "MARCXML": PLAIN.replace("<collection", '<collection xmlns="http://www.loc.gov/MARC21/slim"'),
    "MarcXchange": f'<m:collection xmlns:m="info:lc/xmlns/marcxchange-v2">{PREFIXED}</m:collection>',
    "undeclared prefix": PREFIXED,
    "no root": "\n".join(ELEMENTS),
    "joined files": collection(ELEMENTS[0]) + collection(ELEMENTS[1]),
    "commented-out record": collection(f"<!-- {xml(book('b0'))} -->", *ELEMENTS),
    "end tag in a comment": PLAIN.replace("<leader>", "<!-- </record> --><leader>"),
    "CDATA": PLAIN.replace("Les marées", "<![CDATA[Les marées]]>"),
    "entity": PLAIN.replace("<collection>", '<!DOCTYPE c [<!ENTITY e "é">]><collection>').replace("rée", "r&e;e"),
    "character references": PLAIN.encode("ascii", "xmlcharrefreplace"),
    "SRU": sru(*ELEMENTS),
    "SRU, packed as strings": sru(*map(html.escape, ELEMENTS)),
    "SRU, packed as CDATA": sru(*(f"<![CDATA[{element}]]>" for element in ELEMENTS)),
    "OAI-PMH": oai(*ELEMENTS),
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.replace("UTF-8", "UTF-16").encode("utf-16"),
    "UTF-16, unmarked and declared UTF-8": PLAIN.encode("utf-16-be"),
    "UTF-32": PLAIN.encode("utf-32"),
    "UTF-8 declared UTF-16": PLAIN.replace("UTF-8", "UTF-16"),
    "UTF-8 declared Latin-1": PLAIN.replace("UTF-8", "ISO-8859-1"),
    "Windows-1252 declared Latin-1": PLAIN.replace("UTF-8", "ISO-8859-1").encode("cp1252"),
    "ISO 2709": BINARY,
    "ISO 2709, byte-order mark": b"\xef\xbb\xbf" + BINARY,
    "ISO 2709, line ends": BINARY.replace(b"\x1d", b"\x1d\r\n") + b"\x1a",
    "gzip": gzip.compress(BINARY),
    "zip": zipped(b=ELEMENTS[1], a=gzip.compress(iso(BOOKS[0])), **{"__MACOSX/._a": "junk"}),
    "zip in gzip": gzip.compress(zipped(a=PLAIN)),
}


@pytest.mark.parametrize("container", CONTAINERS)
def test_every_container_gives_the_same_records(read, container):
    reading = read(CONTAINERS[container])
    assert (reading.lines, reading.warnings) == (BOOKS, [])
    stored = [RawRecord(record.raw.syntax, record.raw.data, "store", 1) for record in reading.records]
    assert [lines(parse(raw, ReadOptions(), pytest.fail)) for raw in stored] == BOOKS


@pytest.mark.parametrize("make", [lambda books: collection(*map(xml, books)), lambda books: b"".join(map(iso, books))])
def test_records_that_straddle_the_read_buffer(read, make):
    books = [book(f"b{number}", "é" * (number % 900)) for number in range(1, 1200)]
    assert read(make(books)).lines == books


def test_a_folder_is_read_in_name_order_and_other_files_are_named(save, tmp_path):
    save(ELEMENTS[1], "folder/z/2.xml")
    save(iso(BOOKS[0]), "folder/1.mrc")
    save("About these files", "folder/README")
    save("x", "folder/.DS_Store")
    reading = Reading(tmp_path / "folder")
    assert reading.lines == BOOKS
    assert ["README" in warning for warning in reading.warnings] == [True]


@pytest.mark.parametrize(
    ("fields", "leader", "format"),
    [
        (book(), MARC21_BOOK, "unimarc_bibliographic"),
        (book(), "", "unimarc_bibliographic"),
        (["200  1$aLefèvre$bAnaïs"], PERSON, "unimarc_authority"),
        (["200  1$aLefèvre$bAnaïs"], " cx a22 3 45 ", "unimarc_authority"),
        (["100   $a20000101afrey50      ba0", "200  1$aLefèvre"], "", "unimarc_authority"),
        (["100 1 $aLefèvre, Anaïs", "245 10$aLes marées"], "     nam0 22        450 ", "marc21_bibliographic"),
        (["245 10$aLes marées"], "", "marc21_bibliographic"),
        (["100 1 $aLefèvre, Anaïs"], MARC21_PERSON, "marc21_authority"),
        (["150   $aTides"], MARC21_PERSON, "marc21_authority"),
    ],
)
def test_the_format_is_told_from_the_fields(read, fields, leader, format):
    assert read(xml(fields, leader)).formats == [format]


def test_a_format_can_be_forced(read):
    assert read(PLAIN, format="marc21_authority").formats == ["marc21_authority"] * 2
    assert read(PLAIN, format="marc21").formats == ["marc21_bibliographic"] * 2
    assert "cannot be read as persee" in read(PLAIN, format="persee").skipped[0]


def test_a_users_own_format_takes_each_child_of_the_root(read):
    reading = read("<shelf><item n='1'><item>in</item></item><item n='2'/></shelf>", format="shelf")
    assert [(record.format, record.root.get("n")) for record in reading.records] == [("shelf", "1"), ("shelf", "2")]


def test_an_unknown_encoding_is_a_wrong_call(read):
    with pytest.raises(UsageError, match="unknown encoding 'base64'"):
        read(PLAIN, encoding="base64")


def laughs():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    return f'<!DOCTYPE c [<!ENTITY e0 "ha">{entities}]><c>{xml(book(title="&e9;"))}</c>'


REFUSED = {
    "the file is empty": lambda: b" \n",
    "no record found in <html>": lambda: "<html><body>Not found</body></html>",
    "not MARC, XML, RIS": lambda: bytes(range(256)),
    "the service says: Bad index": lambda: "<r><diagnostic><message>Bad index</message></diagnostic></r>",
    "ends inside its first record": lambda: PLAIN[:150],
    "damaged or cut short": lambda: gzip.compress(BINARY)[:-20],
    "cut short .File is not a zip": lambda: zipped(a=PLAIN)[:-30],
    "save it as .xlsx or CSV": lambda: b"\xd0\xcf\x11\xe0" + bytes(600),
    "never read": lambda: '<!DOCTYPE c [<!ENTITY x SYSTEM "other.txt">]>' + xml(book(title="&x;")),
    "expands past the limit": laughs,
    "entities expand over the limit": lambda: (
        f'<!DOCTYPE c [<!ENTITY e "{"a" * 9000}">]>' + xml(book(title="&e;" * 9000))
    ),
    "nested deeper than the limit of 100": lambda: "<a>" * 5000,
    "archives are nested deeper": lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(BINARY)))),
    "an element is over the limit of 16 MB": lambda: xml(book(title="a" * (limits.RECORD_BYTES + 1))),
    "record 1: over the limit of 16 MB": lambda: iso(book())[:-2] + b"a" * (limits.RECORD_BYTES + 1),
    "limit of 300 times": lambda: gzip.compress(b"name\n" + b"\n" * 64 * limits.MEGABYTE, 6),
    "expands more than the limit": lambda: zipped(a=bytes(64 * limits.MEGABYTE)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_is_one_line_with_the_file_and_the_cause(read, tmp_path, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(REFUSED[cause]())
    assert str(refusal.value).startswith(str(tmp_path / "in"))
    assert "\n" not in str(refusal.value)


def test_a_missing_file_and_an_empty_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        Reading(tmp_path / "absent.xml")
    with pytest.raises(InputError, match="no record found"):
        Reading(tmp_path)


def test_a_diagnostic_and_a_deletion_among_records_are_named(read):
    reading = read(sru(ELEMENTS[0], "<diagnostic><message>Gone</message></diagnostic>"))
    assert (len(reading.records), "Gone" in reading.warnings[0]) == (1, True)
    deleted = '<record><header status="deleted"><identifier>oai:x:9</identifier></header></record>'
    reading = read(oai(ELEMENTS[0]).replace("</ListRecords>", deleted + "</ListRecords>"))
    assert (len(reading.records), "oai:x:9 is deleted" in reading.warnings[0]) == (1, True)
