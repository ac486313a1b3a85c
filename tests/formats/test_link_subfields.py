"""Links are written where a library system reads them, in a form that leads back to their authority."""

import io

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.errors import UsageError
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.write import Changes, Link, write_back
from tests.formats.samples import MARC21_BOOK, MARC21_PERSON, PERSON, Reading, book, collection, iso, xml

ISNI = "0000 0001 2345 6797"
CITING = ["100 1 $aRoy, Luc", "670   $aLes dunes du grand large"]
TITLE = "Les dunes du grand large"


def marc21(subfields=""):
    return xml(["001 b1", "003 DLC", f"100 1 $aRoy, Luc{subfields}", f"245 10$a{TITLE}"], MARC21_BOOK)


def unimarc(subfields=""):
    return xml(book("b1", TITLE, f"{subfields}$aRoy$bLuc"))


KOHA = xml(["001 41", "003 OSt", f"024 7 $a{ISNI}$2isni", "035   $a(DE-588)7654321", *CITING], MARC21_PERSON)
GND = xml(["001 100000002", "003 DE-101", "035   $a(DE-588)100000002", *CITING], MARC21_PERSON)


@pytest.fixture
def written(save, tmp_path):
    def written(authorities, record, code=None):
        with Catalogue(tmp_path / "store", create=True) as catalogue:
            catalogue.load(save(collection(*authorities), "authorities.xml"))
            catalogue.link(save(record, "new.xml"), out=tmp_path / "out", write_back=True, link_subfield=code)
            (linked,) = catalogue.results()
            catalogue.link(path := tmp_path / "out/records/new.xml")
            (again,) = catalogue.results()
        return next(line[6:] for line in Reading(path).lines[0] if "Roy" in line), linked.authority, again.current

    return written


@pytest.mark.parametrize(
    ("record", "code", "expected"),
    [
        (marc21(), "9", "$aRoy, Luc$941"),
        (marc21("$90"), "9", "$aRoy, Luc$941"),
        (marc21("$941"), "9", "$aRoy, Luc$941"),
        (marc21("$941"), None, "$aRoy, Luc$941"),
        (marc21("$0(OSt)41"), "9", "$aRoy, Luc$0(OSt)41$941"),
        (marc21("$0(OSt)41"), "0", "$aRoy, Luc$0(OSt)41"),
        (unimarc("$3000000019"), "9", "$3000000019$aRoy$bLuc$941"),
        (marc21(f"$0(isni){ISNI}"), None, f"$aRoy, Luc$0(isni){ISNI}$0(OSt)41"),
        (marc21("$0http://viaf.org/viaf/5"), None, "$aRoy, Luc$0http://viaf.org/viaf/5$0(OSt)41"),
    ],
)
def test_a_link_goes_in_the_chosen_subfield_and_beside_identifiers(record, code, expected, written):
    assert written([KOHA], record, code) == (expected, "41", "41")


def test_a_subfield_that_holds_something_else_is_kept(written, caplog):
    assert written([KOHA], marc21("$9LOCAL"), "9")[0] == "$aRoy, Luc$9LOCAL"
    assert "keeps its $9 LOCAL" in caplog.text


@pytest.mark.parametrize(
    ("record", "expected"),
    [(marc21(), "$aRoy, Luc$0(DE-588)100000002"), (unimarc(), "$3(DE-588)100000002$aRoy$bLuc")],
)
def test_a_gnd_number_that_passes_for_a_ppn_is_neither_written_nor_read_as_idref_s(record, expected, written):
    in_idref = xml(["001 100000002", "003 http://www.idref.fr/100000002", "200  1$aValmorin$bJeanne"], PERSON)
    assert written([GND, in_idref], record)[0] == expected


def test_the_name_s_own_subfields_cannot_take_a_link():
    with pytest.raises(UsageError, match="cannot hold a link"):
        ReadOptions(link_subfield="a")


@pytest.mark.parametrize(
    ("subfields", "link", "expected"),
    [
        ("$941", Link("(OST)42", displaced=["41"]), "$942"),
        ("$941$4aut", Link("", displaced=["41"]), "$4aut"),
        ("$0(DE-627)5$0(DE-588)41$9LOCAL", Link("(DE-588)42", displaced=["41"]), "$0(DE-627)5$0(DE-588)42$9LOCAL"),
        (f"$0(isni){ISNI}$4aut", Link("42", displaced=[ISNI.replace(" ", "")]), "$042$4aut"),
        ("$1http://id.loc.gov/rwo/agents/n85001234", Link("42", displaced=["n85001234"]), "$042"),
        ("$0(DE-588)41", Link("000000019", agreeing=["41"]), "$0(DE-588)41$0000000019"),
    ],
)
@pytest.mark.parametrize("saved", [xml, iso])
def test_a_correction_takes_out_whatever_led_to_the_wrong_authority(subfields, link, expected, saved, read):
    (record,) = read(saved(["001 b1", f"100 1 $aRoy, Luc{subfields}", "245 10$aDunes"], MARC21_BOOK)).records
    write_back([Changes(record.raw, {1: link})], out := io.BytesIO(), ReadOptions(), pytest.fail, replace=True)
    assert read(out.getvalue()).lines[0][1] == f"100 1 $aRoy, Luc{expected}"
