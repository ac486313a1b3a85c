"""An author's organisation tells namesakes apart, and headings count in the errors to expect."""

import json

import pytest

from sudocad_rdf.text.iris import LOCAL_BASE
from tests.headings.made_up import authority, marc21, unimarc
from tests.matching.records import Library

AUTHORITIES = {
    "tarn": ["110 2 $aUniversity of Tarnwick", "410 2 $aTarnwick Polytechnic", "024 7 $a05abcde12$2ror"],
    "lenses": ["110 2 $aHalvard Institute of Lenses", "510 2 $wt$aUniversity of Tarnwick$0tarn"],
    "bells": ["110 2 $aWexcombe Bell Laboratory", "510 2 $wt$aUniversity of Tarnwick$0tarn"],
    "old": ["110 2 $aOrsenne College of Mines", "510 2 $wb$aOrsenne Technical University$0new"],
    "new": ["110 2 $aOrsenne Technical University"],
    "ida-1": ["100 1 $aVane, Ida"],
    "ida-2": ["100 1 $aVane, Ida", "373   $aOrsenne College of Mines"],
    "ida-3": ["100 1 $aVane, Ida"],
    "jo-1": ["100 1 $aOrr, Jo"],
    "jo-2": ["100 1 $aOrr, Jo"],
}
CATALOGUE = {
    "ida-1": "Vane, Ida$uDept. of Optics, Tarnwick Univ., USA",
    "ida-3": "Vane, Ida$uInstitute of Physics, Quenby University, USA",
    "jo-1": "Orr, Jo$uHalvard Institute of Lenses",
    "jo-2": "Orr, Jo",
}
CASES = {
    "Vane, Ida$uSchool of Law, Tarnwick Polytechnic": {"ida-1": "sameAffiliation"},
    "Vane, Ida$uHalvard Inst. of Lenses": {"ida-1": "relatedWorkplace"},
    "Vane, Ida$uOrsenne Coll. of Mines, USA": {"ida-2": "workplaceInAuthority"},
    "Vane, Ida$uOrsenne Technical University": {"ida-2": "relatedWorkplace"},
    "Vane, Ida$uDept. of History, Quenby Univ.": {"ida-3": "sameAffiliation"},  # It has no authority.
    "Vane, Ida$uInstitute of Physics, Dunmere University, USA": {},
    "Orr, Jo$uWexcombe Bell Laboratory": {},  # The two are only parts of one university.
}


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    library = Library(tmp_path_factory.mktemp("workplaces"))
    library.load(*(authority(identifier, *fields) for identifier, fields in AUTHORITIES.items()))
    library.load(*(marc21(f"c-{iri}", 2018, f"100 1 $a{name}$0{iri}", title=iri) for iri, name in CATALOGUE.items()))
    records = [marc21(number, 2020, f"100 1 $a{name}") for number, name in enumerate(CASES)]
    library.catalogue.link(library.file(*records))
    with library.catalogue:
        yield library, {each.record: each for each in library.catalogue.results()}


@pytest.mark.parametrize(("number", "case"), enumerate(CASES))
def test_the_organisation_is_evidence_for_the_person(library, number, case):
    candidates = library[1][str(number)].candidates
    assert {each.authority: each.values["workplace"] for each in candidates if "workplace" in each.values} == CASES[
        case
    ]


def test_it_decides_among_namesakes(library):
    assert library[1]["0"].authority == "ida-1"
    assert library[1]["5"].authority == ""


def test_headings_count_in_the_errors_to_expect_and_in_the_budget(library):
    names = ["University of Tarnwick"] * 60 + ["Tarnwick Polytechnic"]
    file = library[0].file(*(unimarc(f"b{number}", None, f"710 02$a{name}") for number, name in enumerate(names)))
    loose, strict = (library[0].catalogue.link(file, max_error=share) for share in ("3%", "1%"))
    # The variant is less sure than the budget, and the sure links leave room for it.
    assert (loose.headings_linked, strict.headings_linked) == ({"body": 61}, {})
    assert loose.outlook.wrong > 1


def test_a_store_learns_how_its_own_affiliations_are_written(tmp_path):
    """Its authors give a campus outside the authority's town, which the shipped points hold against a body."""
    library, names = (
        Library(tmp_path),
        [f"{a}{b}wick" for a in ("Tarn", "Oss", "Brel", "Quen") for b in ("ab", "el", "ig", "om", "ud", "yx")],
    )
    place = "370   $eOakham, Ohio, United States"
    library.load(*(authority(name, f"110 2 $a{name} University", place) for name in names))
    works = [
        {"DOI": f"10.5555/{name}{town}", "title": ["Bells"], "type": "journal-article", "author": [author]}
        for name in names
        for town in ("Dunmere", "Calder", "Harlowe")
        for author in [{"family": "Orr", "affiliation": [{"name": f"{name} Univ., {town}", "id": [{"id": name}]}]}]
    ]
    (tmp_path / "works.json").write_text(json.dumps({"items": works}))
    incoming = library.file(marc21("new", 2020, "100 1 $aVane, Ida$uTarnabwick University, Wexcombe"))
    with library.catalogue as catalogue:
        assert catalogue.link(incoming).headings_linked == {}
        catalogue.load(tmp_path / "works.json", base=LOCAL_BASE)
        catalogue.train()
        assert catalogue.link(incoming).headings_linked == {"body": 1}
        assert catalogue.link(incoming, model="shipped").headings_linked == {}
