"""A file to import is published only if it differs from its records by the listed changes alone."""

import pytest

from sudocad_rdf import Catalogue, SudocadError
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import scan
from sudocad_rdf.formats.write import Changes, Link, Rewrite, back, write_proved
from sudocad_rdf.formats.write.proof import ProofError, prove
from tests.formats.samples import MARC21_BOOK, MARC21_PERSON, book, collection, iso, xml
from tests.formats.test_text_formats import aleph, marcedit

BEFORE = "001 m1|100 1 $aOrr, Ida,$eauthor.$0(X)1$0(viaf)7$0(Y)5|245 10$aÉté|700 1 $aWu, Lin,$eeditor."
AFTER = "001 m1|100 1 $aOrr, Ida,$eauthor.$0(X)2$0(viaf)7$0(Y)5|245 10$aÉté|700 1 $aWu, Lin,$d1960-$eeditor."
LINKS, HEADINGS = {1: Link("(X)2", ["1"])}, [Rewrite("700", 0, [0], [("a", "Wu, Lin,"), ("d", "1960-")])]
WRITERS = {
    "xml": lambda fields: collection(xml(fields, MARC21_BOOK)),
    "iso2709": lambda fields: iso(fields, MARC21_BOOK),
    "marcedit": lambda fields: marcedit([fields]),
    "aleph": lambda fields: aleph([fields]),
}
DAMAGE = {
    "a lost accent": ("Été", "Ete"),
    "a lost field": ("|245 10$aÉté", ""),
    "a new field": ("$aÉté", "$aÉté|500   $aNote"),
    "an indicator": ("100 1", "100 0"),
    "a lost relator": ("$eauthor.", ""),
    "a lost relator beside a heading": ("$eeditor.", ""),
    "a lost identifier": ("$0(viaf)7", ""),
    "another link than the listed one": ("(X)2", "(X)3"),
    "a link on another name": ("$eeditor.", "$eeditor.$0(X)2"),
    "a link twice": ("$0(X)2", "$0(X)2$0(X)2"),
    "subfields out of order": ("$aOrr, Ida,$eauthor.", "$eauthor.$aOrr, Ida,"),
    "another heading than the listed one": ("1960-", "1961-"),
    "a heading that was not listed": ("Orr, Ida", "Orr, I."),
    "another record's number": ("001 m1", "001 m2"),
}


@pytest.fixture
def proved(save):
    def proved(before, after, links=LINKS, headings=(), replace=True):
        listed = [Changes(raw, links, headings) for raw in scan([save(before)], ReadOptions(), pytest.fail)]
        prove(save(after, "out"), listed, ReadOptions(), replace)

    return proved


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_damage_is_caught_and_the_record_is_named(proved, write, damage):
    before = write(BEFORE.split("|"))
    proved(before, write(AFTER.split("|")), headings=HEADINGS)
    with pytest.raises(ProofError, match=r"record m1 \(.*record 1\) would be damaged"):
        proved(before, write(AFTER.replace(*DAMAGE[damage]).split("|")), headings=HEADINGS)


def test_a_link_goes_only_where_it_may_be_replaced(proved):
    before, after = (xml(book(name=f"$3{link}$aOrr")) for link in ("A1", "A2"))
    proved(before, after, {1: "A2"})
    with pytest.raises(ProofError, match="field 700"):
        proved(before, after, {1: "A2"}, replace=False)


def test_the_link_of_a_subdivision_is_not_the_name_s(proved):
    before, after = (xml(book("b1", "Été", "$aWu", f"600  1$3A1$aOrr{link}$xVie")) for link in ("$3A2", ""))
    with pytest.raises(ProofError, match="field 600"):
        proved(before, after, {1_000_001: "A1"})


ONE, TWO = xml(book("b1")), xml(book("b2"))


@pytest.mark.parametrize(
    ("after", "fault"),
    [
        (collection(ONE), "b2 .* it is missing"),
        (collection(TWO, ONE), "b1 .* field 001"),
        (collection(ONE, TWO, TWO), "not listed follows it"),
        (collection(ONE, TWO.replace("nam", "dam")), "b2 .* field leader"),
        (collection(ONE, TWO.replace("</subfield>", "", 1)), "b2 .* no longer be read"),
        ("", "b1 .* cannot be read back"),
    ],
)
def test_the_file_as_a_whole_is_proved(proved, after, fault):
    with pytest.raises(ProofError, match=fault):
        proved(collection(ONE, TWO), after, {})


@pytest.mark.parametrize(
    "after", ["nom;an;authority\nRoy;199;A1\n", "nom;an;authority\nRoy;1990;A2\n", "nom;authority\nRoy;A1\n"]
)
def test_a_returned_list_is_proved(proved, after):
    proved("nom;an\nRoy;1990\n", "nom;an;authority\nRoy;1990;A1\n", {1: "A1"})
    with pytest.raises(ProofError):
        proved("nom;an\nRoy;1990\n", after, {1: "A1"})


def test_data_that_no_directory_lists_is_not_lost_for_a_link(save, tmp_path):
    damaged, warnings = iso(book())[:-1] + b"  \x1faA note that the directory forgot\x1e\x1d", []
    (raw,) = scan([save(damaged)], ReadOptions(), pytest.fail)
    write_proved([Changes(raw, {1: "A1"})], tmp_path / "out", ReadOptions(), warnings.append)
    assert (tmp_path / "out").read_bytes() == damaged and "without its new links" in warnings[0]


@pytest.mark.parametrize("command", ["link", "update"])
def test_nothing_is_published_or_stored_when_an_editor_goes_wrong(save, tmp_path, monkeypatch, command):
    person = xml(["001 n1", "003 DLC", "100 1 $aWu, Lin,$d1960-"], MARC21_PERSON)
    day = save(collection(xml(["001 m1", "100 1 $aWu, Lin,$d1960-", "245 10$aTides"], MARC21_BOOK)), "day.xml")
    out, edit_xml = tmp_path / "out", back.edit_xml
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        catalogue.load(save(collection(person)))

        def run():
            return (
                catalogue.link(day, out=out, write_back=True) if command == "link" else catalogue.update(day, out=out)
            )

        with monkeypatch.context() as patched, pytest.raises(SudocadError, match=r"record m1 .* field 245"):
            patched.setattr(back, "edit_xml", lambda *given: edit_xml(*given).replace(b"Tides", b"Tide"))
            run()
        assert [path for path in out.rglob("*") if path.is_file()] == [] == list(catalogue.results())
        run()
    assert sum(b"(DLC)n1" in path.read_bytes() for path in out.rglob("*.xml")) == 1
