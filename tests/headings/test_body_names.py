"""Reading the names of bodies."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sudocad_rdf.text.bodies import BodyName, body_name, written_words
from sudocad_rdf.text.body_likeness import ONE_NAME, compare_bodies
from sudocad_rdf.text.body_words import looks_corporate
from tests.formats.samples import quick


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("St. Olave's Library", BodyName((("st", "olave", "library"),))),
        ("Institut J. F. Morel. Archives", BodyName((("institut", "j", "f", "morel"), ("archives",)))),
        ("Université Lyon 2. Presses", BodyName((("universite", "lyon", "2"), ("presses",)))),
        ("Musée Roy (Wien, Österreich ; 19..-....)", BodyName((("musee", "roy"),), (("vienna", "austria"),), 1900)),
        ("Société Roy (....-1950)", BodyName((("societe", "roy"),), end=1950)),
        (
            "Bell Forum (3rd : 1977 : Albany, N.Y.)",
            BodyName((("bell", "forum"),), (("albany", "newyork"),), None, None, 1977, 3),
        ),
        ("Second Bell Congress 1977", BodyName((("bell", "congress"),), year=1977, number=2)),
        ("Tambours (Musical group)", BodyName((("tambours",),), nature="musical")),
        ("C.N.R.M.", BodyName((("cnrm",),), is_acronym=True)),
    ],
)
def test_a_name_is_read(text, read):
    assert body_name(text) == read


@pytest.mark.parametrize("name", ["Harlowe University", "Bramblewick, Inc.", "IRME", "Société des bains"])
def test_an_uncontrolled_name_may_be_a_bodys(name):
    assert looks_corporate(name)


@pytest.mark.parametrize("name", ["Church, Alonzo", "Margaret Court", "Edwin Blackthorne", "Press, William H."])
def test_or_a_persons(name):
    assert not looks_corporate(name)


PIECES = [
    *"()[]<>.,;:-/ ",
    ". ",
    "France",
    "Congrès",
    "IV",
    "3e",
    "1977",
    "de",
    "UMR 12",
    "ABC",
    "Université",
    "日本",
    "²",
]
names = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=9).map(" ".join)


@quick
@given(names, names, st.booleans())
def test_any_two_names_can_be_compared(first, second, is_family):
    ours, theirs = body_name(first, is_family), body_name(second, is_family)
    compare_bodies(ours, theirs)
    written_words(first, is_family)
    assert compare_bodies(ours, ours).difference in ONE_NAME or not ours.words
