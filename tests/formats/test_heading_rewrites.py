"""An authority's heading goes into a record in that record's flavour, punctuation, script and encoding."""

import json
import shutil
import subprocess
import unicodedata

import pytest

from sudocad_rdf.formats import RawRecord, ReadOptions
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.read.encodings import decode
from sudocad_rdf.formats.write import Changes, write_proved
from sudocad_rdf.formats.write.encodings import encode
from sudocad_rdf.formats.write.headings.comparison import compare
from sudocad_rdf.formats.write.headings.forms import authority_forms
from sudocad_rdf.formats.write.proved import can_take
from tests.formats.samples import BOOK, MARC21_BOOK, MARC21_PERSON, PERSON, Reading, general, iso, xml
from tests.formats.test_text_formats import aleph, marcedit, objects

PLAIN_MARC21 = MARC21_BOOK[:18] + "c" + MARC21_BOOK[19:]


def parsed(fields, leader, format):
    return parse(RawRecord("xml", xml(fields, leader).encode(), "made up", 1), ReadOptions(format), pytest.fail)


def forms(*fields):
    if fields[0][0] == "1":
        return authority_forms(parsed(fields, MARC21_PERSON, "marc21_authority"))
    return authority_forms(parsed(fields, PERSON, "unimarc_authority"))


def compared(leader, field, authority, former=()):
    record = parsed([field], leader, "unimarc_bibliographic" if leader == BOOK else "marc21_bibliographic")
    return record, compare(record, record.root.children[1], forms(*authority.split("|")), former)


# The record's field, the authority's fields, and the field afterwards.
IN_MARC21 = [
    (
        "100 1 $aOrr, Ida,$d1950-$eauthor.$0(X)1",
        "100 1 $aOrr, Ida,$d1950-2026",
        "100 1 $aOrr, Ida,$d1950-2026,$eauthor.$0(X)1",
    ),
    ("100 1 $aOrr, Ida,$d1950-$0(X)1", "100 1 $aOrr, Ida,$d1950-2026", "100 1 $aOrr, Ida,$d1950-2026.$0(X)1"),
    (
        "700 1 $6880-01$iSequel to:$aOrr, Ida.$4aut",
        "100 1 $aOrr, Ida,$d1950-",
        "700 1 $6880-01$iSequel to:$aOrr, Ida,$d1950-$4aut",
    ),
    ("700 1 $aOrr, I.,$eeditor.", "100 1 $aOrr, I. M.$q(Ida May)", "700 1 $aOrr, I. M.$q(Ida May),$eeditor."),
    (
        "700 12$aOrr, Ida,$d1950-$tTides.$lFrench.",
        "100 1 $aOrr, Ida,$d1950-2026",
        "700 12$aOrr, Ida,$d1950-2026.$tTides.$lFrench.",
    ),
    (
        "600 10$aOrr, Ida,$d1950-$xHomes$vFiction.",
        "100 1 $aOrr, Ida,$d1950-2026",
        "600 10$aOrr, Ida,$d1950-2026$xHomes$vFiction.",
    ),
    ("100 1 $aOrr, Ida$eVerfasser", "100 1 $aOrr, Ida,$cDame,$d1950-", "100 1 $aOrr, Ida$cDame$d1950-$eVerfasser"),
    ("100 1 $aOrr, Ida,$eauthor.", "100 1 $aOrr, Ida$d1950-2026", "100 1 $aOrr, Ida,$d1950-2026,$eauthor."),
    ("100 1 $aOrr, Ida,$d1950-2020.", "100 1 $aOrr, Ida$c(Poet)", "100 1 $aOrr, Ida$c(Poet)"),
    ("100 1 $aOrr, Ida.", "100 0 $aIda,$cof Leith|400 1 $aOrr, Ida", "100 0 $aIda,$cof Leith."),
    (
        "100 1 $aOrr, Ida,$eauthor.",
        "200  1$7ba$aOrr$bI. M.$gIda May$f1950-....$cpoète",
        "100 1 $aOrr, I. M.$q(Ida May),$cpoète,$d1950-$eauthor.",
    ),
    ("600 00$aOdo.", "200  0$aOdo$dII$croi$f1050-1100", "600 00$aOdo$bII,$croi,$d1050-1100."),
    (
        "710 2 $aLeith College.$bLibrary,$eissuing body.",
        "110 2 $aLeith University.$bLibrary|410 2 $aLeith College.$bLibrary",
        "710 2 $aLeith University.$bLibrary,$eissuing body.",
    ),
    ("710 2 $aAcme Corp.", "110 2 $aAcme Corp. (Leith)", "710 2 $aAcme Corp. (Leith)"),
    (
        "710 2 $aLycée Orr.$bBibliothèque.",
        "210 02$aLycée Orr$cNice$cFrance$bBibliothèque",
        "710 2 $aLycée Orr (Nice : France).$bBibliothèque.",
    ),
    (
        "711 2 $aTide Forum$d(1990),$jauthor.",
        "111 2 $aTide Forum$n(3rd :$d1990 :$cLeith)",
        "711 2 $aTide Forum$n(3rd :$d1990 :$cLeith),$jauthor.",
    ),
    ("711 2 $aTide Forum$d1990", "111 2 $aTide Forum$n(3rd :$d1990 :$cLeith)", "711 2 $aTide Forum$n3rd$d1990$cLeith"),
    ("711 2 $aTide Forum.", "210 12$aTide Forum$d3$f1990$eLeith", "711 2 $aTide Forum$n(3 :$d1990 :$cLeith)"),
    (
        "700 3 $aOrr (Family)",
        "100 3 $aOrr (Family :$d1800-1900 :$cLeith)",
        "700 3 $aOrr (Family :$d1800-1900 :$cLeith)",
    ),
    ("650  0$aCookery$zPeru.$0(X)1", "150   $aCooking|450   $aCookery", "650  0$aCooking$zPeru.$0(X)1"),
    ("650  0$aMoths$xEggs$zPeru.", "150   $aMoth eggs|450   $aMoths$xEggs", "650  0$aMoth eggs$zPeru."),
    ("650  0$aMoth$xEggs$zPeru.", "150   $aMoths$xEggs", "650  0$aMoths$xEggs$zPeru."),
    ("650  0$aPeru moths.", "250   $aMoths$yPeru|450   $aPeru moths", "650  0$aMoths$zPeru."),
    (
        "880 1 $6100-01/(N$aОрр, Ида.",
        "100 1 $aOrr, Ida|880 1 $6100-01$aОрр, Ида,$d1950-",
        "880 1 $6100-01/(N$aОрр, Ида,$d1950-",
    ),
]
IN_UNIMARC = [
    ("700  1$3A1$aOrr$bIda$f1950-....$4070", "200  1$90$aOrr$bIda$f1950-2026", "700  1$3A1$aOrr$bIda$f1950-2026$4070"),
    (
        "702  |$aOrr$bIda$pLeith$4730",
        "100 1 $aOrr, I. M.$q(Ida May),$cDame,$d1950-",
        "702  |$aOrr$bI. M.$gIda May$cDame$f1950-$pLeith$4730",
    ),
    ("700  1$aOrr,$bIda$f(1950-....)", "100 1 $aOrr, Ida May,$d1950-", "700  1$aOrr,$bIda May$f(1950-....)"),
    ("600  1$3A1$aOdo$3A2$xRègne$2rameau", "100 0 $aOdo$bII,$cKing", "600  0$3A1$aOdo$dII$cKing$3A2$xRègne$2rameau"),
    ("712 02$aLycée Orr$c(Nice)$4295", "210 02$aLycée Orr$cNice, France", "712 02$aLycée Orr$c(Nice, France)$4295"),
    (
        "711 02$aLeith College$bLibrary",
        "110 2 $aLeith College (Leith : 1900).$bLibrary",
        "711 02$aLeith College$cLeith$c1900$bLibrary",
    ),
    ("710 12$aTide Forum", "111 2 $aTide Forum$n(3rd :$d1990 :$cLeith)", "710 12$aTide Forum$d3rd$f1990$eLeith"),
    (
        "606   $3A1$aMarée$xEffets$3A2$yPérou$2rameau",
        "250   $aMarées$xEffets",
        "606   $3A1$aMarées$xEffets$3A2$yPérou$2rameau",
    ),
    ("700  1$6a01$7ca$aОрр$bИда", "200  1$aOrr$bIda|200  1$aОрр$bИда$f1950-", "700  1$6a01$7ca$aОрр$bИда$f1950-"),
]


@pytest.mark.parametrize(
    ("leader", "field", "authority", "expected"),
    [(MARC21_BOOK, *case) for case in IN_MARC21] + [(BOOK, *case) for case in IN_UNIMARC],
)
def test_a_heading_is_rewritten_once_and_the_rest_of_its_field_stays(tmp_path, leader, field, authority, expected):
    record, difference = compared(leader, field, authority)
    options = ReadOptions(record.format)
    write_proved([Changes(record.raw, {}, [difference.rewrite])], tmp_path / "out", options, pytest.fail)
    assert (Reading(tmp_path / "out", format=record.format).lines, difference.obstacle) == ([[expected]], "")
    assert compared(leader, expected, authority)[1] is None


def test_a_leader_that_says_so_gets_no_punctuation():
    difference = compared(PLAIN_MARC21, "100 1 $aOrr, Ida", "100 1 $aOrr, Ida,$d1950-2026")[1]
    assert difference.rewrite.subfields == [("a", "Orr, Ida"), ("d", "1950-2026")]


@pytest.mark.parametrize(
    ("leader", "field", "authority"),
    [
        (MARC21_BOOK, "100 1 $aOrr, I.M.,$d1950-$eauthor.", "100 1 $aOrr, I. M.$d1950-"),
        (MARC21_BOOK, "100 1 $aD’Orre\u0301, Ida,$d(1950-....).", "200  1$aD'Orré$bIda$f1950-"),
        (MARC21_BOOK, "110 1 $aPeru.", "151   $aPeru"),
        (MARC21_BOOK, "700 1 $aOrr, Ida.$tTides.", "100 1 $aOrr, Ida.$tTides"),
        (MARC21_BOOK, "880 1 $6100-01/(N$aОрр, Ида.", "100 1 $aOrr, Ida,$d1950-|400 1 $aОрр, Ида,$d1950-"),
        (BOOK, "700  1$aОр$bИда", "200  1$aOrr$bIda|700  1$aОрр$bИда|700  1$aОрр$bІда"),
        (MARC21_BOOK, "100 1 $aOrr, Ida.", "200  1$aОрр$bИда$f1950-"),
        (BOOK, "700  1$aOrr, Ida$cpoète$f1950-", "200  1$aOrr$bIda$cpoète$f1950-...."),
        (BOOK, "700  1$aOrr$bIda$cpoète$f1950-", "200  1$aOrr$bIda$f1950-....$cpoète"),
        (BOOK, "607   $a \x98La \x9cPaz  ( Bolivie )$xPlans", "215   $aLa Paz (Bolivie)"),
    ],
)
def test_punctuation_unicode_form_and_another_script_are_no_difference(leader, field, authority):
    assert compared(leader, field, authority)[1] is None


@pytest.mark.parametrize(
    "name", ["$aORR, Ida,$d1950-", "$aÖrr, Ida,$d1950-", "$aOrr, Ida,$d-1950", "$aOrr, Ida,$d1950?-"]
)
def test_case_accents_and_the_signs_of_a_date_are_differences(name):
    assert compared(MARC21_BOOK, f"100 1 {name}", "100 1 $aOrr, Ida,$d1950-")[1].rewrite


@pytest.mark.parametrize(
    ("field", "authority", "obstacle"),
    [
        ("100 1 $aWu, Lin.", "100 1 $aOrr, Ida", "unrecognised"),
        ("100 1 $aOrr, Ida,$d1801-1870.", "100 1 $aOrr, Ida,$d1950-", "unrecognised"),
        ("710 2 $aLeith University of the Arts.$bLab.", "110 2 $aLeith University of the Arts", "unrecognised"),
        ("711 2 $aTide Forum$d(1991)", "111 2 $aTide Forum$d(1990)", "unrecognised"),
        ("710 2 $aLycée Orr (Nice)", "110 2 $aLycée Orr (Lyon)", "unrecognised"),
        ("650  0$aTides.", "150   $aMoths", "unrecognised"),
        ("100 1 $aOrr, Ida.", "110 2 $aIda Orr Trust", "other-kind"),
        ("650  0$aMoths$xEggs.", "150   $aMoths$xLarvae", "other-subdivisions"),
    ],
)
def test_a_heading_that_may_have_the_wrong_link_is_not_rewritten(field, authority, obstacle):
    assert compared(MARC21_BOOK, field, authority)[1].obstacle == obstacle


def test_an_earlier_heading_of_the_authority_is_recognised():
    assert compared(MARC21_BOOK, "100 1 $aWu, Lin,$d1950-", "100 1 $aOrr, Ida", ["Wu, Lin 1950–"])[1].obstacle == ""


def marc21(name):
    return ["001 m1", f"100 {name}$eauthor.$0(X)1", "245 10$aTides"]


UNICODE_BOOK = MARC21_BOOK[:9] + "a" + MARC21_BOOK[10:]
NEW_NAME = "0 $aŁucja {Ørré} &amp; Đỗ"
# Each syntax, with the bytes that must then stand in the file.
SYNTAXES = {
    "xml": (lambda fields: xml(fields, MARC21_BOOK), "Łucja {Ørré} &amp; Đỗ,".encode()),
    "latin-1": (lambda fields: '<?xml version="1.0" encoding="ISO-8859-1"?>' + xml(fields, MARC21_BOOK), b"&#321;ucja"),
    "utf-8": (lambda fields: iso(fields, UNICODE_BOOK), "Łucja {Ørré} & Đỗ,".encode()),
    "marc-8": (lambda fields: iso(fields, MARC21_BOOK), b"\xa1ucja {\xa2rr\xe2e} & \xa3\xe3\xe4o,"),
    "marcedit": (lambda fields: marcedit([fields]), b"{Lstrok}ucja {lcub}{Ostrok}rr{acute}e{rcub} &"),
    "aleph": (lambda fields: aleph([fields]), "1000  L $$aŁucja {Ørré} & Đỗ,$$e".encode()),
    "json": (lambda fields: json.dumps(objects([fields])), b"\\u0141ucja"),
}


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_every_syntax_takes_a_heading_with_a_link(save, tmp_path, syntax):
    write, expected = SYNTAXES[syntax]
    (record,), out = Reading(save(write(marc21("1 $aOrr, Ida,")))).records, tmp_path / "out"
    rewrite = compare(record, record.root.first("100"), forms(f"100 {NEW_NAME}")).rewrite
    write_proved([Changes(record.raw, {1: "(X)2"}, [rewrite])], out, ReadOptions(), pytest.fail, replace=True)
    written = [unicodedata.normalize("NFC", line) for line in Reading(out).lines[0]]
    assert written == ["001 m1", "100 0 $aŁucja {Ørré} & Đỗ,$eauthor.$0(X)2", "245 10$aTides"]
    assert expected in out.read_bytes()


def test_iso5426_takes_its_own_bytes_and_refuses_what_it_lacks(save, tmp_path):
    def export(name):
        return iso([general("0103"), "200 1 $aTides", f"700  1$a{name}$4070"], encoding="latin-1")

    (record,), out = Reading(save(export("Orre"))).records, tmp_path / "out"
    fits, lacks = (compare(record, record.root.first("700"), forms(f"200  1$a{name}")) for name in ("Orré", "Orrə"))
    write_proved([Changes(record.raw, {}, [fits.rewrite])], out, ReadOptions(), pytest.fail)
    assert out.read_bytes() == export("Orr\xc2e")
    assert not can_take(Changes(record.raw, {}, [lacks.rewrite]), ReadOptions())


def test_a_decomposed_record_gets_a_decomposed_heading():
    difference = compared(BOOK, "700  1$aOrre\u0301", "200  1$aOrré$bZoé")[1]
    assert difference.rewrite.subfields == [("a", "Orre\u0301"), ("b", "Zoe\u0301")]


LATIN = "Æsa Øvrebø-Łęska, Đorđe, Çelik, Dvořák, Nguyễn Thị Hương, It͡svetaeva"


@pytest.mark.parametrize(("encoding", "text"), [("iso5426", LATIN), ("marc8", LATIN + " Чайка Ѓ Ελένη 北京 שלום ə")])
def test_encoded_text_is_read_back_by_us_and_by_yaz(encoding, text):
    data, expected = encode(text, encoding), unicodedata.normalize("NFD", text)
    assert unicodedata.normalize("NFD", decode(data, encoding)) == expected
    if not shutil.which("yaz-iconv"):
        pytest.skip("yaz is not installed")
    plain = text.replace(", It͡svetaeva", "").removesuffix(" ə")  # yaz keeps half marks and references as they are
    done = subprocess.run(
        ["yaz-iconv", "-f", encoding, "-t", "utf-8"], input=encode(plain, encoding), capture_output=True
    )
    assert unicodedata.normalize("NFD", done.stdout.decode()) == unicodedata.normalize("NFD", plain)
