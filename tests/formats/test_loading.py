"""From files to the store and its links."""

import gzip
import unicodedata

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.errors import InputError
from tests.formats.samples import MARC21_BOOK, MARC21_PERSON, PERSON, Reading, book, collection, iso, xml
from tests.formats.stores import RULES, contents, link_rows, quads, sudocad
from tests.formats.test_mappers import PERSEE_2011, PERSEE_PERSON

ROY, OLD, ABSENT = "000000019", "000000027", "000000035"
AUTHORITIES = [[f"001 {ROY}", f"035   $a{OLD}$9sudoc", "200  1$aLefèvre$bAnaïs$f1950-...."]]
BOOKS = [book("b1", name=f"$3{OLD}$aLefèvre$bAnaïs")]
INCOMING = [book("n1")]
LINKS = [("n1", "1", "Lefèvre, Anaïs", ROY)]


def in_iso5426(fields, leader):
    return iso(
        [field.replace("è", "\xc1e").replace("é", "\xc2e").replace("ï", "\xc8i") for field in fields], leader, "latin-1"
    )


FORMS = {
    "ISO 2709": iso,
    "ISO 5426": in_iso5426,
    "Latin-1, gzip": lambda fields, leader: gzip.compress(iso(fields, leader, "latin-1")),
    "decomposed, UTF-16": lambda fields, leader: unicodedata.normalize("NFD", xml(fields, leader)).encode("utf-16"),
    "encoded twice": lambda fields, leader: xml(fields, leader).encode().decode("latin-1"),
}


@pytest.fixture
def catalogue(tmp_path):
    with Catalogue(tmp_path / "store", create=True) as opened:
        yield opened


@pytest.fixture
def loaded(catalogue, save):
    catalogue.load([save(xml(AUTHORITIES[0], PERSON), "authorities"), save(xml(BOOKS[0]), "books")])
    return catalogue


def test_the_same_records_give_the_same_graph_and_links(tmp_path, save):
    def outcome(name, form):
        leader = "     nam0 22        450 "
        with Catalogue(tmp_path / name, create=True) as catalogue:
            catalogue.load([save(form(AUTHORITIES[0], PERSON), "a"), save(form(BOOKS[0], leader), "b")])
            catalogue.link(save(form(INCOMING[0], leader), "n"), out=tmp_path / "out", rules=RULES, policy="14G4")
        return quads(tmp_path / name), link_rows(tmp_path / "out")

    expected = outcome("xml", xml)
    assert expected[1] == LINKS
    for name, form in FORMS.items():
        assert outcome(name, form) == expected, name


def test_a_merged_identifier_is_followed_and_a_link_to_nowhere_is_reported(loaded, save, tmp_path):
    summary = loaded.load(
        save(collection(xml(book("b2", name=f"$3{ABSENT}$aWu")), xml(book("b3", name=f"$3{OLD}$aL"))))
    )
    assert summary.dangling == (ABSENT,)
    loaded.close()
    assert any(ROY in quad and '"1999"' in quad for quad in quads(tmp_path / "store", "profiles"))


@pytest.mark.parametrize(
    ("authority", "link"),
    [
        (["001 FRBNF118624104"], "11862410"),
        ([f"001 {ROY}", "003 FR-751"], ROY),
        (["001 A1", "003 FR-751", "035   $zA0"], "(FR-751)A0"),
    ],
)
def test_links_reach_the_authorities_of_other_catalogues(catalogue, save, authority, link):
    records = xml([*authority, "200  1$aRoy"], PERSON), xml(book("FRBNF370903960000006", name=f"$3{link}$aRoy"))
    assert catalogue.load(save(collection(*records))).dangling == ()


def test_link_names_the_links_that_point_nowhere(loaded, save, caplog):
    loaded.link(save(xml(book("n1", "Été", f"$3{ABSENT}$aWu", f"701  1$3{OLD}$aLefèvre"))), rules=RULES)
    assert [message.rpartition(": ")[2] for message in caplog.messages] == [ABSENT]


def test_only_current_person_records_are_candidates(loaded, save):
    others = [
        xml(["001 a2", "210 02$aLefèvre$bAnaïs"], PERSON),
        xml(["001 a3", "240   $aLefèvre, Anaïs$tÉté"], PERSON),
        xml(["001 a4", "200  1$aLefèvre$bAnaïs"], PERSON.replace("cx", "dx")),
        xml(["001 a5", "100 1 $aLefèvre, Anaïs$tÉté"], MARC21_PERSON),
        xml(["001 a6", "100 1 $aLefèvre, Anaïs"], MARC21_PERSON),
    ]
    loaded.load(save(collection(*others)))
    assert {found.authority for found in loaded.match("Lefèvre, Anaïs", rules=RULES).candidates} == {ROY, "a6"}


def test_loading_twice_changes_nothing(tmp_path, save):
    records = save(collection(xml(AUTHORITIES[0], PERSON), xml(BOOKS[0]), xml(book("b1", "Été")), xml(book()[1:])))
    states = []
    for _ in range(2):
        with Catalogue(tmp_path / "store", create=True) as catalogue:
            summary = catalogue.load(records)
        states.append(contents(tmp_path / "store"))
    assert (summary.unchanged, states[0]) == (4, states[1])
    assert any('"b1~2"' in quad for quad in quads(tmp_path / "store"))


def test_a_new_version_replaces_the_old_and_profiles_follow(loaded, tmp_path, save):
    version = save(xml([field.replace("d1999", "d2011") for field in BOOKS[0]]), "version")
    assert loaded.load(version).replaced == 1
    loaded.close()
    with Catalogue(tmp_path / "fresh", create=True) as fresh:
        fresh.load([tmp_path / "authorities", version])
    assert quads(tmp_path / "store") == quads(tmp_path / "fresh")
    assert any('"2011"' in quad for quad in quads(tmp_path / "store", "profiles"))


def test_a_persee_person_never_replaces_idrefs_record(loaded, save):
    assert loaded.load(save(PERSEE_PERSON)).unchanged == 1
    assert [found.authority for found in loaded.match("Lefèvre, Anaïs", rules=RULES).candidates] == [ROY]


def test_a_list_of_names_is_not_loaded(catalogue, save, tmp_path):
    names = save("name\nRoy", "folder/names.csv")
    with pytest.raises(InputError, match="for `link`"):
        catalogue.load(names)
    save(xml(book()), "folder/book.xml")
    assert catalogue.load(tmp_path / "folder").bibliographic == 1


def test_strict_fails_and_keeps_nothing(loaded, save, tmp_path):
    damaged = save(collection(xml(book("b8")), xml(book("b9", name="$bZoé"))))
    with pytest.raises(InputError, match=r"record 2 \(b9\), field 700"):
        loaded.load(damaged, strict=True)
    assert loaded.load(damaged).new == 2


def test_link_writes_each_file_back(loaded, save, tmp_path):
    loaded.close()
    marc21 = ["001 n2", "008 990101s1999    fr            000 0 fre d", "100 1 $aLefèvre, Anaïs", "245 10$aÉté"]
    article = "http://data.persee.fr/doc/a#Web"
    files = [
        save(in_iso5426(INCOMING[0], "     nam0 22        450 ") + b"rubbish\x1d", "new.mrc"),
        save(gzip.compress(xml(marc21, MARC21_BOOK).encode()), "new.xml.gz"),
        save("Nom;Année\nLefèvre, Anaïs;1999\n".encode("cp1252"), "new.csv"),
        save(PERSEE_2011, "articles.xml"),
        save(f'<RDF><d about="{article}"><title>Été</title></d></RDF>', "article.rdf"),
    ]
    options = "--store", tmp_path / "store", "--out", tmp_path, "--rules", RULES, "--policy", "14G4"
    done = sudocad("link", *files, *options, "--write-back")
    assert done.returncode == 0, done.stderr
    written = tmp_path / "records"
    assert sorted(path.name for path in written.iterdir()) == ["articles.xml", "new.csv", "new.mrc", "new.xml"]
    assert done.stderr.count("has no place for a link") == 1
    linked = book("n1", name=f"$3{ROY}$aLefèvre$bAnaïs")
    assert (written / "new.mrc").read_bytes() == in_iso5426(linked, "     nam0 22        450 ") + b"rubbish\x1d"
    assert Reading(written / "new.xml").lines[0][2] == f"100 1 $aLefèvre, Anaïs$0(IDREF){ROY}"
    assert (written / "new.csv").read_text("cp1252") == f"Nom;Année;authority\nLefèvre, Anaïs;1999;{ROY}\n"
