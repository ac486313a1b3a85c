"""Each kind of damage sits in the middle record of three. The other two must come through untouched."""

import pytest

from sudocad_rdf.formats import Node
from sudocad_rdf.formats.read.marc import leader
from tests.formats.samples import BOOK, PERSON, book, collection, iso, xml

BOOKS = [book("b1"), book("b2"), book("b3")]
SOUND_ISO, SOUND_XML = iso(BOOKS[1]), xml(BOOKS[1])


def among_others(damaged):
    if isinstance(damaged, bytes):
        return iso(BOOKS[0]) + damaged + iso(BOOKS[2])
    return collection(xml(BOOKS[0]), damaged, xml(BOOKS[2]))


def twice(text, codec="latin-1"):
    return text.encode().decode(codec)


MENDED = [
    (b"00050" + SOUND_ISO[5:], "wrong length"),
    (b"09999" + SOUND_ISO[5:], "wrong length"),
    (b"     " + SOUND_ISO[5:], "wrong length"),
    (b"%05d" % (2 * len(SOUND_ISO)) + SOUND_ISO[5:], "wrong length"),
    (iso(BOOKS[1], encoding="latin-1").decode("latin-1").encode(), "field 200: the directory gives a wrong length"),
    (SOUND_ISO[:17] + SOUND_ISO[19:], "field leader: 22 characters"),
    (SOUND_ISO[:-1], "terminator is missing"),
    (SOUND_ISO[:80] + b"\r\n" + SOUND_ISO[80:], "line ends inside"),
    (SOUND_ISO.replace(b"ba\x1e", b"ba "), "separator is missing"),
    (iso(book("b2", name="$áLefèvre$bAnaïs")), "field 700: the subfield code 'á'"),
    (iso(book("b2", name="$\N{CYRILLIC SMALL LETTER A}Lefèvre$bAnaïs")), "field 700: the subfield code"),
    (iso([field.replace("$aLes", "Les") for field in BOOKS[1]]), "field 200: text outside any subfield"),
    (iso([field.replace("1 $a", "1$a") for field in BOOKS[1]]), "field 200: 1 indicators"),
    (iso(BOOKS[1], encoding="latin-1"), "declared utf-8, read as cp1252"),
    (SOUND_ISO.replace("rées".encode(), b"r\xe9es"), "field 200: bytes that are not UTF-8"),
    (iso([twice(field) for field in BOOKS[1]]), "field 200, 700: text was encoded twice"),
    (iso(book("b2", "Les marÂees")), "field 200: text was encoded twice"),
    (twice(twice(SOUND_XML, "cp1252"), "cp1252"), "field 200, 700: text was encoded twice"),
    (xml(BOOKS[1], " nam0 22 450 "), "field leader: 13 characters"),
    (xml(BOOKS[1], ""), "no leader"),
    (xml(book("b2", name="$áLefèvre$bAnaïs")), "field 700: the subfield code 'á'"),
    (SOUND_XML.replace("Les", "L\x1bes\x00"), "field 200: a control character"),
    (SOUND_XML.replace("Ana", "A&#x1F;na&#1;"), "field 700: a control character"),
    (SOUND_XML.replace("rées", "r&eacute;es"), "field 200: &eacute; is not XML"),
    (SOUND_XML.replace("</record>", "<note>x</note></record>"), "<note> is not a field"),
]


@pytest.mark.parametrize(("damaged", "warning"), MENDED, ids=[warning for _, warning in MENDED])
def test_damage_is_mended_and_named(read, tmp_path, damaged, warning):
    reading = read(among_others(damaged))
    assert reading.lines == BOOKS
    assert any(warning in line for line in reading.warnings), reading.warnings
    assert all(line.startswith(f"{tmp_path / 'in'}, record 2") for line in reading.warnings)


LOST = [
    (b"rubbish\x1d", "not an ISO 2709 record"),
    (SOUND_ISO[:90], "cut short"),
    (SOUND_XML.replace("</datafield>", "", 1), "malformed XML"),
    (SOUND_XML[:150], "cut short"),
    (f"<record><leader>{BOOK}</leader></record>", "no field"),
    ("<record></record>", "no field"),
    (xml(["001 h1", "852   $aStack"], "     nx  a22     1n 4500"), "holdings"),
    (xml(book(title="<i>" * 300 + "</i>" * 300)), "nested deeper"),
]


@pytest.mark.parametrize(("damaged", "cause"), LOST, ids=[cause for _, cause in LOST])
def test_a_record_past_saving_is_skipped_alone(read, damaged, cause):
    reading = read(among_others(damaged))
    assert reading.lines == [BOOKS[0], BOOKS[2]]
    assert [", record 2" in line and cause in line for line in reading.skipped] == [True], reading.skipped


@pytest.mark.parametrize("sound", [SOUND_ISO, SOUND_XML], ids=["iso2709", "xml"])
def test_a_file_cut_short_keeps_its_whole_records(read, sound):
    reading = read(among_others(sound)[:-60])
    assert reading.lines == BOOKS[:2]
    assert "record 3: " in reading.skipped[0]
    assert "cut short" in reading.skipped[0]


def test_fields_stored_out_of_directory_order(read):
    swapped = SOUND_ISO[:48] + SOUND_ISO[60:72] + SOUND_ISO[48:60] + SOUND_ISO[72:]
    reading = read(swapped)
    assert (reading.lines, reading.warnings) == ([[BOOKS[1][rank] for rank in (0, 1, 3, 2)]], [])


@pytest.mark.parametrize("title", ["Sel & poivre", "1 < 2", "<<Les >>marées"])
def test_unescaped_markup_in_xml_stays_text(read, title):
    assert read(xml(book(title=title))).lines == [book(title=title)]


@pytest.mark.parametrize("title", ["«\xa0CAFÉ\xa0»", "voilà\xa0»", "SÃO PAULO", "L’Âge d’or", "CHÂTEAU", "Âu Cơ"])
def test_sound_text_is_not_taken_for_double_encoding(read, title):
    reading = read(xml(book(title=title)))
    assert (reading.lines, reading.warnings) == ([book(title=title)], [])


@pytest.mark.parametrize(
    ("short", "whole"),
    [
        (" nam0 22 450 ", BOOK),
        ("nam0 22        450", BOOK),
        (" nam 22 450 ", "     nam  22        450 "),
        (" cx a22 3 45 ", PERSON),
        ("01234cam a2200289 a 450", "01234cam a2200289 a 450 "),
    ],
)
def test_a_short_leader_gets_its_positions_back(short, whole):
    assert leader(Node("record", children=[Node("leader", short)])) == whole
