"""The short cuts for a large authority file: the quick test on given names, and the bound on a name's candidates."""

from itertools import product

import pytest

from sudocad_rdf.catalogue.entries import Mention
from sudocad_rdf.matching.evidence.names import NameSearch
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.text.likeness import likeness, literal_likeness
from sudocad_rdf.text.lookalikes import has_other_given, plain_given
from sudocad_rdf.text.namings import plain_naming
from tests.matching.records import book, by, person

GIVEN = (
    "Marc, Mark, Marius, Marie, Marie-Anne, Marianne, Margaret, Peggy, Mohamed, Muhammad, Peter, Pierre, Paul, Jean,"
    " Jean-Paul, John, Jack, Youri, Iouri, Yuri, Iu, J., Y., Christophe, Kristof, Abdel Aziz, Abdelaziz, Martin, Thomas"
).split(", ")
FAMILIES = "Martin", "Thomas", "Abdoun", "Abdun"
OTHERS = "Albin Amaury Ancel Aristide Armel Astride Aubert Audric Avril Axelle Aymon Azélie Adhémar Agathe".split()


def test_the_quick_test_never_disagrees_with_the_full_comparison():
    namings = [plain_naming(*name) for name in product(FAMILIES, GIVEN)]
    others = [(a, b) for a, b in product(namings, namings) if has_other_given(a, plain_given(b))]
    assert len(others) > len(namings) ** 2 / 2
    for ours, theirs in others:
        assert likeness(ours, theirs, True) == literal_likeness(ours, theirs), (ours.whole, theirs.whole)
        assert not likeness(ours, theirs, True).form


def test_the_search_finds_the_same_candidates_without_the_quick_test(library, monkeypatch):
    names = [f"{family}, {given}" for family, given in product(FAMILIES, GIVEN)]
    library.load(*(person(f"p{rank}", name) for rank, name in enumerate(names)))
    mentions = [Mention("urn:name", 1, *name.split(", "), [], "", "", []) for name in names]
    quick = NameSearch(library.catalogue._store.db, mentions).likenesses
    monkeypatch.setattr("sudocad_rdf.text.lookalikes._are_unrelated", lambda *_: False)
    assert quick == NameSearch(library.catalogue._store.db, mentions).likenesses


@pytest.fixture
def crowd(library):
    """Two namesakes, and fourteen lookalikes of whom the last has a document."""
    library.load(
        person("same", "Verdeil, Antonin", "1950-"),
        person("initial", "Verdeil, A."),
        *(person(f"other{rank:02}", f"Verdeil, {given}") for rank, given in enumerate(OTHERS)),
        book("old", by("Verdeil, Agathe", "other13"), year="1990"),
    )
    return library


@pytest.fixture
def large(tmp_path):
    """A model under which the crowd is a large file."""
    path = tmp_path / "large.ttl"
    path.write_text(shipped_model().changed("large", {}, {"largeFile": 16}).turtle(), encoding="utf-8")
    return path


def test_in_a_large_file_a_name_lists_only_some_of_its_lookalikes_and_keeps_its_chances(crowd, large):
    record = book("new", by("Verdeil, Antonin"), year="1990")
    some, everyone = crowd.candidates(record, model=large), crowd.candidates(record)
    assert len(everyone) == 16
    assert set(some) == {"same", "initial", "other13", *(f"other{rank:02}" for rank in range(7))}
    assert some == {name: everyone[name] for name in some}
    assert {everyone[name].linkage for name in everyone.keys() - some.keys()} == {"unrelated"}


def test_the_lookalike_that_a_record_links_to_stays_a_candidate(crowd, large):
    found = crowd.candidates(book("new", by("Verdeil, Antonin", "other12")), model=large)
    assert "other12" in found and "other11" not in found


def test_rules_that_could_link_a_lookalike_get_them_all(crowd, large, tmp_path):
    rules = tmp_path / "own.ttl"
    rules.write_text(
        """@prefix liage: <https://w3id.org/sudocad/liage#> . @prefix : <https://example.org/rules#> .
        :rules a liage:RuleSet ; liage:extends <https://w3id.org/sudocad/rules/extended#rules> .
        :bold a liage:Rule ; liage:ruleOf :rules ; liage:order 1 ; liage:when liage:distantDenomination ;
            liage:then liage:weakLinkage .""",
        encoding="utf-8",
    )
    for chosen in rules, "sudocad-2012":
        assert len(crowd.candidates(book("new", by("Verdeil, Antonin")), rules=chosen, model=large)) == 16
