"""Several authority files at once."""

import pytest

from sudocad_rdf.errors import UsageError
from tests.matching.records import Library, book, by, field

PPN, GND, OTHER_GND = "900000015", "999000000", "999000001"
ORCID, OTHER_ORCID = "0000-0002-1825-0097", "0000-0001-5109-3700"
PREFIXES = """@prefix gndo: <https://d-nb.info/standards/elementset/gnd#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .\n"""
WORK = "Les glaciers rocheux du Vercors"


def idref(more=""):
    same = f"owl:sameAs <https://orcid.org/{ORCID}>"
    return f'<http://www.idref.fr/{PPN}/id> a foaf:Person ; skos:prefLabel "Vauclair, Odile" ; {same} ; {more} .'


def gnd(more=f"owl:sameAs <https://orcid.org/{ORCID}>", name="Vauclair, Odile", number=GND):
    return f'<https://d-nb.info/gnd/{number}> gndo:preferredNameForThePerson "{name}" ; {more} .'


@pytest.fixture
def holding(tmp_path):
    library = Library(tmp_path)

    def holding(*files):
        for number, statements in enumerate(files):
            (tmp_path / f"{number}.ttl").write_text(PREFIXES + statements, encoding="utf-8")
            library.catalogue.load(tmp_path / f"{number}.ttl")
        return library

    yield holding
    library.catalogue.close()


def odile(identifier="new", link="", name="Vauclair, Odile"):
    return book(identifier, by(name, link), title=WORK, year="2015")


def test_authorities_that_share_an_identifier_are_one_candidate_with_the_evidence_of_both(holding):
    more = (
        f'owl:sameAs <https://orcid.org/{ORCID}> ; gndo:publication "{WORK}" ; gndo:variantNameForThePerson "Roy, O."'
    )
    library = holding(gnd(more), idref())
    for linkage in library.link(odile(), odile("married", name="Roy, O.")):
        assert [each.authority for each in linkage.candidates] == [PPN] == [linkage.authority]
        assert linkage.candidates[0].facts["citedSource"] == [WORK]


@pytest.mark.parametrize(
    "other",
    [
        gnd(f"owl:sameAs <http://www.idref.fr/{PPN}/id>, <https://orcid.org/{OTHER_ORCID}>"),
        gnd(f'owl:sameAs <https://orcid.org/{ORCID}> ; gndo:dateOfBirth "1820"'),
        gnd() + gnd(number=OTHER_GND),
    ],
    ids=["another orcid", "another life", "two of one file"],
)
def test_conflicting_identifiers_join_nothing(holding, other):
    library = holding(
        idref('skos:note "Glaciologue" ; <http://purl.org/vocab/bio/0.1/birth> [ <a:/date> "1950" ]'), other
    )
    assert {PPN, GND} <= library.candidates(odile()).keys()


def test_the_file_that_the_catalogue_uses_is_preferred_and_to_chooses_another(holding):
    library = holding(idref(), gnd())
    library.load(odile("old", f"(DE-588){GND}"))
    assert library.link(odile())[0].authority == GND
    (linkage,) = library.link(odile(), to="idref")
    assert (linkage.authority, linkage.candidates[0].facts["sharedWork"]) == (PPN, [WORK])
    with pytest.raises(UsageError, match="no authority from orcid; it has those of gnd, idref"):
        library.link(odile(), to="orcid")


def test_an_authority_of_another_file_is_a_rival_and_is_not_linked(holding):
    library = holding(idref(), gnd(f'gndo:publication "{WORK}"'))
    (linkage,) = library.link(odile(), to="idref")
    assert (linkage.authority, linkage.candidates[0].authority) == ("", GND)
    assert "is not in the files that were asked for (idref)" in " ".join(library.catalogue.explain("new").split())


def test_a_right_link_into_either_file_is_never_rewritten_or_doubted(holding, tmp_path):
    library = holding(idref(), gnd())
    library.load(*(odile(f"fr{n}", PPN) for n in range(4)), odile("de", f"(DE-588){GND}"))
    library.catalogue.audit(out=tmp_path / "audit")
    rows = (tmp_path / "audit" / "audit.csv").read_text("utf-8-sig").splitlines()
    (german,) = [row for row in rows if row.startswith("de,")]
    assert "validated" in german
    assert PPN not in german
    path = library.file(odile("new", f"(DE-588){GND}"))
    library.catalogue.link(path, out=tmp_path / "out", write_back=True)
    assert (tmp_path / "out" / "records" / path.name).read_bytes() == path.read_bytes()
    assert next(library.catalogue.results("new")).authority == PPN
    db = library.catalogue._store.db
    assert db.execute("SELECT is_doubt, state FROM current_link WHERE proposed != ''").fetchall() == [(0, "linked")]


def test_bodies_are_pooled_whatever_the_language_of_their_names(holding):
    isni = "owl:sameAs <http://isni.org/isni/0000000121032683>"
    french = f'<http://www.idref.fr/{PPN}/id> a foaf:Organization ; skos:prefLabel "Institut des glaces" ; {isni} .'
    german = f'<https://d-nb.info/gnd/{GND}> gndo:preferredNameForTheCorporateBody "Eisforschungsanstalt" ; {isni} .'
    library = holding(french, german)
    library.catalogue.link(library.file(book("b", field("710", a="Eisforschungsanstalt"))))
    (heading,) = library.catalogue.headings()
    assert [each.authority for each in heading.candidates] == [PPN] == [heading.authority]


def test_an_update_keeps_to_the_file_that_the_run_chose(holding, tmp_path):
    library = holding(idref(), gnd())
    assert library.link(odile(), to="gnd")[0].authority == GND
    (tmp_path / "0.ttl").write_text(PREFIXES + idref(f'skos:note "{WORK}"'), encoding="utf-8")
    library.catalogue.update(tmp_path / "0.ttl", out=tmp_path / "night")
    (linkage,) = library.catalogue.results()
    assert (linkage.authority, linkage.candidates[0].facts["citedSource"]) == (GND, [WORK])
