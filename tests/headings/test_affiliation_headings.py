"""An author's affiliation gives one heading for each organisation that it names."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sudocad_rdf.matching.evidence.body_search import BodySearch
from sudocad_rdf.storage import Store
from sudocad_rdf.text.affiliations import organisations_in
from tests.formats.samples import quick
from tests.headings.made_up import authority, marc21, unimarc
from tests.matching.records import Library


@pytest.mark.parametrize(
    "parts",
    [
        ["Dept. of Electr. Eng., Tarn Univ., Albi, France"],
        ["University of Tarn, Department of Physics, Albi"],
        ["Dept. of Physics, Tarn Univ., Albi", "Dept. of Optics, Institute of Lenses, Rodez, USA"],
        ["LOPA", "Université du Tarn", "CNRS, 81000 Albi"],
        ["Ministry of Education, Culture, Sports and Technology"],
        ["Tarn Science and Technology Institute"],
    ],
)
def test_an_affiliation_is_cut_before_each_organisation_and_its_departments(parts):
    assert list(organisations_in(", ".join(parts))) == parts


def test_and_separates_two_organisations():
    assert organisations_in("Tarn University and Institute of Lenses") == ("Tarn University", "Institute of Lenses")


AUTHORITIES = {
    "tarn": ["110 2 $aUniversity of Tarnwick", "410 2 $aUTW", "370   $eTarnwick, Ohio, United States"],
    "medical": ["110 2 $aTarnwick Medical University", "370   $eTarnwick, Ohio, United States"],
    "near": ["110 2 $aTarmwick Orchard College"],
    "system": ["110 2 $aUniversity of Calder", "370   $eOakham, California, United States"],
    "campus": ["110 2 $aUniversity of Calder, Dunmere", "370   $eDunmere, California, United States"],
    "lenses": ["110 2 $aHalvard Institute of Lenses", "370   $eLyon, France", "024 7 $a05abcde12$2ror"],
    "physics": ["110 2 $aInstitute of Physics", "370   $eLondon, United Kingdom"],
    "academy": ["110 2 $aMorvanian Academy of Sciences", "370   $ePrague, Czechia"],
    "law": ["110 2 $aUniversité de Brennac.$bFaculté de droit"],
    "early": ["110 2 $aOrsenne Polytechnic (1896-1970)"],
    "late": ["110 2 $aOrsenne Polytechnic (2000-)"],
}
TEXTS = {
    "Dept. of Electr. Eng., Tarnwick Univ., Tarnwick, OH, USA": ["tarn"],
    "Department of Physics University of Tarnwick Tarnwick Ohio 44101 E-mail: a@b.edu": ["tarn"],
    "Università di Tarnwick": ["tarn"],
    "Dept. of Optics, UTW, Tarnwick, OH": [""],
    "UTW, Hamburg, Germany": [""],
    "Tarnwick Med. Univ.": ["medical"],
    "Tarnvick Medical University": ["medical"],
    "Tarmwick Medical University": [""],
    "Tarnwick Normal University": [""],
    "University of Tarnwick, Ghana": [""],
    "University of Calder, Dunmere, CA": ["campus"],
    "Inst. of Physics, Morvanian Acad. of Sci., Praha": ["", "academy"],
    "University of Tarnwick, USA and Halvard Institute of Lenses, Lyon, France": ["tarn", "lenses"],
    "Faculté de droit, Université de Brennac": ["law"],
    "Faculté de droit, Université de Valmoire": [""],
    "Orsenne Polytechnic": ["late"],
    "12 Tarnwick Road, Ohio": [""],
}


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    library = Library(tmp_path_factory.mktemp("affiliations"))
    library.load(*(authority(identifier, *fields) for identifier, fields in AUTHORITIES.items()))
    records = [marc21(number, 2020, f"100 1 $aVane, Ida$u{text}") for number, text in enumerate(TEXTS)]
    shared = "$pUniversity of Tarnwick"
    records.append(unimarc("two", 2020, f"700  1$aVane$bIda{shared}", f"701  1$aOrr$bJo{shared}", "712 02$aUTW"))
    library.catalogue.link(library.file(*records))
    with library.catalogue:
        yield library


@pytest.mark.parametrize(("number", "text"), list(enumerate(TEXTS)))
def test_each_organisation_of_an_affiliation_is_linked(library, number, text):
    found = [each for each in library.catalogue.headings() if each.record == str(number)]
    assert [each.authority for each in found] == TEXTS[text], [(c.chance, c.values) for c in found[0].candidates]


def test_an_acronym_is_left_for_review_and_is_likely_only_in_its_own_town(library):
    by_text = {list(TEXTS)[int(each.record)]: each for each in library.catalogue.headings() if each.record.isdecimal()}
    home, abroad = (
        by_text[text].candidates for text in ("Dept. of Optics, UTW, Tarnwick, OH", "UTW, Hamburg, Germany")
    )
    assert home[0].authority == "tarn" and home[0].chance > 0.5
    assert all((each.chance or 0) < 0.2 for each in abroad)


def test_authors_share_the_heading_of_their_affiliation_which_comes_after_the_others(library):
    found = [(each.position, each.field) for each in library.catalogue.headings() if each.record == "two"]
    assert found == [(1, "712"), (2, "affiliation")]


PIECES = [*",;()[]/-.@", " and ", "Univ.", "of", "Tarnwick", "UTW", "Institute", "Lyon", "OH", "12", "sssss", "日本"]


@quick
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=12).map(" ".join))
def test_any_text_can_be_searched(library, text):
    with Store(library.folder / "store") as store:
        search = BodySearch(store.db, [], []).affiliations
        for part in organisations_in(text):
            assert len(search.candidates(part, text)) <= 3
