import unicodedata

import pytest

from tests.formats.samples import MARC21_BOOK, collection, general, iso, xml


def title(reading):
    field = reading.records[0].root.children[-1]
    return unicodedata.normalize("NFC", field.value("a"))


@pytest.mark.parametrize("declared", ["0103", "50  ", "    "])
@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"G\xc2erard et H\xc2el\xc1ene", "Gérard et Hélène"),
        (b"\xc2Emile", "Émile"),
        (b"\x88Le \x89c\xfaur de Fran\xd0cois", "\x98Le \x9ccœur de François"),
        (b"Dvo\xcfr\xc2ak, \xe8\xc2od\xc2z, Erd\xcdos, M\xc9uller", "Dvořák, Łódź, Erdős, Müller"),
        (b"Nguy\xc3\xc4en", "Nguyễn"),
        (b"Bj\xf9rnson", "Bjørnson"),
        ("Gérard".encode("latin-1"), "Gérard"),
        ("Émile".encode("latin-1"), "Émile"),
        ("un écrit".encode("latin-1"), "un écrit"),
        ("Müller".encode("latin-1"), "Müller"),
        ("L’œuvre à Noël".encode("cp1252"), "L’œuvre à Noël"),
        ("Gérard".encode(), "Gérard"),
        ("Ge\u0301rard".encode(), "Gérard"),
    ],
)
def test_unimarc_is_read_by_its_bytes_whatever_it_declares(read, declared, data, text):
    assert title(read(iso([general(declared), "200 1 $a" + data.decode("latin-1")], encoding="latin-1"))) == text


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"G\xe2erard", "Gérard"),
        (b"Milo\xe9s", "Miloš"),
        (b"Andre\xe6i, zhizn\xa7", "Andreĭ, zhiznʹ"),
        (b"\x1b(NtOLSTOJ\x1b(B, L.", "Толстой, L."),
        (b"H\x1bb2\x1bsO", "H₂O"),
        (b"\x1b$1!04\x1b(B", "中"),
        (b"Ha&#x02BF;am", "Haʿam"),
        ("Gérard".encode("latin-1"), "Gérard"),
        ("Muñoz".encode("latin-1"), "Muñoz"),
        ("Gérard".encode(), "Gérard"),
    ],
)
def test_marc21_that_declares_marc8(read, data, text):
    record = iso(["245 10~a" + data.decode("latin-1").replace("$", "¤")], MARC21_BOOK, "latin-1")
    assert title(read(record.replace(b"~", b"\x1f").replace(b"\x1b\xa4", b"\x1b$"))) == text


def test_each_record_has_its_own_encoding(read):
    fields = [general("0103"), "200 1 $aÉté"]
    mixed = iso(fields) + iso(fields, encoding="latin-1") + iso([fields[0], "200 1 $a\xc2Et\xc2e"], encoding="latin-1")
    assert {unicodedata.normalize("NFC", record[1]) for record in read(mixed).lines} == {"200 1 $aÉté"}


def test_xml_in_another_code_page_is_declared_or_forced(read):
    content = collection(xml(["200 1 $aDvořák"]))
    assert title(read(content.replace("UTF-8", "ISO-8859-2").encode("iso8859-2"))) == "Dvořák"
    assert title(read(content.encode("iso8859-2"), encoding="latin2")) == "Dvořák"
