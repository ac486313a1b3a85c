"""Records through the whole flow, with the four criteria of the paper."""

import pytest

from tests.matching.records import book, by, person, subject

PAPER = {"rules": "sudocad-2012"}
SUBJECTS = [subject(f"S{code}", code) for code in ("330", "320", "300", "900", "610")]


@pytest.mark.parametrize(
    ("mention", "authority", "value"),
    [
        ("BERGER, Pierre", "Berger, Pierre", "same"),
        ("Saint Paul, Gilles", "Saint-Paul, Gilles", "same"),
        ("De Boissieu, Christian", "Boissieu, Christian de", "same"),
        ("Benassy, Agnes", "Bénassy, Agnès", "same"),
        ("Legoff, Yann", "Le Goff, Yann", "same"),
        ("Christian de Boissieu", "Boissieu, Christian de", "same"),
        ("Jean Pierre Le Goff", "Le Goff, Jean-Pierre", "same"),
        ("BERGER Pierre", "Berger, Pierre", "same"),
        ("Lu, Xun", "Lu Xun", "same"),
        ("Caizergues, M.", "Caizergues, Marcel", "close"),
        ("J.-P. Daloz", "Daloz, Jean-Pierre", "close"),
        ("Aydalot, Ph.", "Aydalot, Philippe", "close"),
        ("Dupond, Jean", "Dupont, Jean", "close"),
        ("Dupnot, Jean", "Dupont, Jean", "close"),
        ("Tupont, Jean", "Dupont, Jean", "close"),
        ("Bénassy, Agnès", "Bénassy-Quéré, Agnès", "close"),
        ("Quéré, Agnès", "Bénassy-Quéré, Agnès", "close"),
        ("Berger", "Berger, Pierre", "close"),
        ("Winter, Gérard", "Winter, Georges", "distant"),
        ("Martin, Jean-Paul", "Martin, Jean-Pierre", "distant"),
        ("Dupond, Jacques", "Dupont, Jean", None),
        ("Berger, Pierre", "Cassagnes, Pierre", None),
    ],
)
def test_denomination(library, mention, authority, value):
    library.load(person("A", authority))
    found = library.candidates(book("new", by(mention)), **PAPER)
    assert [each.values["denomination"] for each in found.values()] == ([f"{value}Denomination"] if value else [])


def test_a_variant_name_counts_like_the_preferred_one(library):
    library.load(person("A", "Sand, George", variant="Dupin, Aurore"))
    assert (
        library.candidates(book("new", by("Dupin, Aurore")), **PAPER)["A"].values["denomination"] == "sameDenomination"
    )


def test_there_is_no_cap_on_candidates_or_bibliography(library):
    people = [person(f"A{n}", "Louis, Jacques") for n in range(130)]
    library.load(*people, *(book(f"B{n}", by("Louis, Jacques", "A0"), year=1850 + n) for n in range(150)))
    found = library.candidates(book("new", by("Louis, J.")), **PAPER)
    assert (len(found), found["A0"].profile.documents, found["A0"].profile.last_year) == (130, 150, 1999)


@pytest.mark.parametrize(
    ("dates", "published", "year", "value"),
    [
        ("1930-2000", (1960, 1980), 1970, "Strong"),
        ("1930-2000", (1960, 1980), 1990, "Intermediate"),
        ("", (1960, 1980), 1980, "Intermediate"),
        ("1930-2000", (), 1950, "Intermediate"),
        ("1930-2000", (1949,), 1949, "Without"),
        ("1930-2000", (1960,), 2001, "Weak"),
        ("1850-....", (), 1951, "Weak"),
        ("....-2000", (), 1919, "Without"),
        ("19..-....", (), 2050, "Intermediate"),
        ("19..-....", (), 1910, "Without"),
        ("", (1960,), 1900, "Weak"),
        ("", (), 1970, None),
        ("1930-2000", (1960,), "", None),
    ],
)
def test_date(library, dates, published, year, value):
    library.load(person("A", "Roux, Anne", dates), *(book(f"B{y}", by("Roux, Anne", "A"), year=y) for y in published))
    found = library.candidates(book("new", by("Roux, Anne"), year=year), **PAPER)["A"]
    assert found.values.get("date") == (value and f"date{value}Correspondence")


@pytest.mark.parametrize(
    ("documents", "value"),
    [
        (["330"], "Strong"),
        (["320"], "Strong"),
        (["300"], "Intermediate"),
        (["330", "300"], "Intermediate"),  # exactly 0.8
        (["330", "330", "330", "900"], "Intermediate"),  # exactly 0.8
        (["330 300 900", "330", "330"], "Strong"),
        (["320 300 900", "330", "900", "900"], "Weak"),
        (["300", "300", "300", "900"], "Weak"),  # exactly 0.5
        (["900", "900 610", "610"], "Without"),  # exactly 0.2
        ([""], None),
    ],
)
def test_domain(library, documents, value):
    books = [
        book(f"B{n}", by("Roux, Anne", "A"), about=[f"S{c}" for c in codes.split()])
        for n, codes in enumerate(documents)
    ]
    library.load(*SUBJECTS, person("A", "Roux, Anne"), *books)
    found = library.candidates(book("new", by("Roux, Anne"), about=["S330"]), **PAPER)["A"]
    assert found.values.get("domain") == (value and f"domain{value}Correspondence")


def test_a_profile_counts_authors_advisors_and_editors_and_shares_a_document_among_its_domains(library):
    library.load(
        *SUBJECTS,
        person("A", "Roux, Anne"),
        book("B1", by("Roux, Anne", "A"), by("Roux, Anne", "A", "340"), year=1970, about=["S330", "S900"]),
        book("B2", by("Roux, Anne", "A", "727"), year=1980, about=["S330"], language="eng"),
        book("B3", by("Roux, Anne", "A", ""), year=1975),
        book("B4", by("Roux, Anne", "A", "730"), year=2000, about=["S610"], language="ger"),
    )
    profile = library.candidates(book("new", by("Roux, Anne")), **PAPER)["A"].profile
    assert profile == (3, 1970, 1980, {"330": 1.5, "900": 0.5}, {"eng": 1, "fre": 2})
    assert library.ask(
        '?person liage:firstYear 1970 ; liage:weightedDomain [ liage:domainCode "330" ; liage:weight 1.5 ]'
    )


@pytest.mark.parametrize(
    ("name", "year", "about", "language", "linkage", "rule"),
    [
        ("Roux, Anne", 1970, "S330", "fre", "strong", "LS1"),
        ("Roux, A.", 1970, "S330", "fre", "medium", "LM3"),
        ("Roux, A.", 2015, "S330", "fre", "weak", "LW2"),
        ("Roux, Anne", 1970, "S330", "ger", "poor", "LP4"),
        ("Roux, Albert", 2015, "S300", "fre", "neutral", "otherwise"),
        ("Roux, Anne", 1940, "S330", "fre", "unrelated", "LU3"),
        ("Roux, Anne", 1940, "S610", "fre", "impossible", "LI1"),
    ],
)
def test_each_class_is_reached_and_asserted(library, name, year, about, language, linkage, rule):
    books = [book(f"B{y}", by("Roux, Anne", "A"), year=y, about=["S330"]) for y in (1960, 1980)]
    library.load(*SUBJECTS, person("A", "Roux, Anne", "1930-2000"), *books)
    [result] = library.link(book("new", by(name), year=year, about=[about], language=language), **PAPER)
    assert [(each.linkage, each.rule) for each in result.candidates] == [(linkage, rule)]
    assert library.ask(
        f'?m liage:{linkage}Linkage ?c . [] liage:mention ?m ; liage:rule/rdfs:label ?r FILTER (STR(?r) = "{rule}")'
    )
    assert library.ask("?m liage:linkedTo ?c") == (result.authority == "A") == (linkage in ("strong", "medium"))


def test_a_record_does_not_vouch_for_itself_and_a_proposed_link_feeds_no_profile(library):
    own = book("B1", by("Roux, Anne", "A"), year=1999, about=["S610"])
    library.load(
        *SUBJECTS, person("A", "Roux, Anne"), own, book("B2", by("Roux, Anne", "A"), year=1970, about=["S330"])
    )
    [again] = library.link(own, **PAPER)
    assert (again.current, again.candidates[0].profile.domains) == ("A", {"330": 1})
    assert library.link(book("new", by("Roux, Anne"), year=1980, about=["S330"]), **PAPER)[0].authority == "A"
    assert library.candidates(book("next", by("Roux, Anne")), **PAPER)["A"].profile.documents == 2


def test_profiles_follow_subjects_that_are_loaded_later(library):
    library.load(person("A", "Roux, Anne"), book("B", by("Roux, Anne", "A"), about=["S330"]))
    library.load(*SUBJECTS)
    assert library.candidates(book("new", by("Roux, Anne")), **PAPER)["A"].profile.domains == {"330": 1}


def test_linking_again_replaces_the_earlier_results(library):
    library.load(person("A", "Roux, Anne"))
    library.link(book("new", by("Roux, Anne"), year=1970), **PAPER, policy="14G2H")
    assert library.ask("?m liage:poorLinkage ?c ; liage:linkedTo ?c")
    library.load(person("A", "Roux, Anne", "1980-...."))
    library.link(book("new", by("Roux, Anne"), year=1970), **PAPER, policy="14G2H")
    assert library.ask("?m liage:unrelatedLinkage ?c")
    assert not library.ask("?m liage:poorLinkage|liage:linkedTo ?c")
