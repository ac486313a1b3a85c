import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sudocad_rdf.mapping.headings import split_heading
from sudocad_rdf.text.names import Agreement, compare_family, compare_given, family_keys, readings
from sudocad_rdf.text.normalise import clean, fold
from sudocad_rdf.text.years import coded_year, life, year
from tests.formats.samples import quick


@pytest.mark.parametrize(
    ("text", "birth", "death"),
    [
        ("19..-....", (1900, 1999), None),
        ("19XX-", (1900, 1999), None),
        ("19---", (1900, 1999), None),
        ("ca. 1850-192.", (1850, 1850), (1920, 1929)),
        ("[1857?]-1931", (1857, 1857), (1931, 1931)),
        ("0427?-0347 av. J.-C.", (-427, -427), (-347, -347)),
        ("0427-0347", (-427, -427), (-347, -347)),
        ("63 B.C.-14 A.D.", (-63, -63), (14, 14)),
        ("18..-av. 1950", (1800, 1899), (1900, 1950)),
        ("d.1817-", None, (1817, 1817)),
        ("1980-1905", None, None),
        ("fl. 1850", None, None),
    ],
)
def test_life_dates(text, birth, death):
    assert life(text) == (birth, death)


def test_years_of_other_eras():
    assert (year("44 av. J.-C."), year("5750 [1990]"), coded_year("-0427     ")) == (
        (-44, -44),
        (1990, 1990),
        (-427, -427),
    )


years = st.integers(1000, 2030)
words = st.text("bcdfglmnrt", min_size=1, max_size=1).flatmap(
    lambda first: st.text("aeéèiïoöuç", min_size=3, max_size=6).map(lambda rest: first.upper() + rest)
)
names = st.lists(words, min_size=1, max_size=2).map("-".join)


@quick
@given(years, st.sampled_from(["{}", "[{}?]", "ca. {}", "cop. {}.", "c{}", "DL {}, 2e tirage"]))
def test_a_year_is_found_in_any_wording(number, wording):
    assert year(wording.format(number)) == (number, number)


@quick
@given(years, st.integers(1, 2), st.sampled_from(".Xxu-"))
def test_a_partial_year_is_the_range_that_holds_it(number, hidden, blank):
    first = number - number % 10**hidden
    assert year(str(number)[:-hidden] + blank * hidden) == (first, first + 10**hidden - 1)


@quick
@given(st.text("0123456789.-–?X ()avJC.Bd", max_size=20))
def test_any_dates_give_ordered_ranges(text):
    birth, death = life(text)
    assert all(found.earliest <= found.latest for found in (birth, death, year(text), coded_year(text)) if found)
    assert not (birth and death) or birth.earliest <= death.latest


@quick
@given(names, names, years, st.integers(0, 99), st.sampled_from(["{}, {} ({})", "{}, {}, {}.", "{},{} {}"]))
def test_a_heading_splits_into_name_and_dates(family, given_name, born, age, form):
    *name, dates = split_heading(form.format(family, given_name, f"{born}-{born + age}"))
    assert (name, life(dates)) == ([family, given_name], ((born, born), (born + age, born + age)))


@quick
@given(names, names)
def test_case_accents_and_hyphens_do_not_change_a_name(family, given_name):
    other = unicodedata.normalize("NFD", family.upper().replace("-", " "))
    assert readings(other, given_name) == readings(f"{family}, {given_name}")


@quick
@given(names.map(fold), names.map(fold))
def test_names_compare_alike_in_both_directions(first, second):
    for compare in (compare_family, compare_given):
        assert compare(first, second) == compare(second, first)
        assert compare(first, first) == Agreement.IDENTICAL


@quick
@given(st.text(max_size=20), st.text(max_size=10))
def test_any_text_is_a_name_or_nothing(family, given_name):
    assert clean(clean(family)) == clean(family)
    assert all(family_keys(name.family) for name in readings(*split_heading(family, given_name)[:2]))
