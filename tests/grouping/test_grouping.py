"""The one grouping, on made-up scores."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sudocad_rdf.matching.grouping.groups import (
    NOBODY,
    Pairs,
    Scores,
    components,
    first_of_groups,
    group,
    labels_by,
    members,
    overlay,
)


def average_linkage(pairs, values, missing):
    """A scorer that gives two groups the mean score of all their pairs.

    Each pair is listed once, and one that is not listed scores `missing`.
    """

    def scorer(labels):
        left, right, sizes = labels[pairs.left], labels[pairs.right], np.bincount(labels)
        keys, which = np.unique(np.minimum(left, right) * len(labels) + np.maximum(left, right), return_inverse=True)
        left, right = np.divmod(keys, len(labels))
        means = missing + np.bincount(which, values - missing, len(keys)) / (sizes[left] * sizes[right])
        # Rounding hides the last digits of a sum, which depend on the order of the pairs.
        return Scores(np.concatenate([left, right]), np.concatenate([right, left]), np.tile(means.round(9), 2))

    return scorer


def grouped(size, scores, least=1, *, missing=0, together=(), apart=(), **options):
    scorer = average_linkage(Pairs.of(scores), np.array(list(scores.values()), float), missing)
    return members(group(size, scorer, least, together=Pairs.of(together), apart=Pairs.of(apart), **options))


def test_groups_are_joined_on_the_mean_of_all_their_pairs():
    scores = {(0, 1): 9, (2, 3): 9, (1, 2): 6}
    assert grouped(5, scores, 1.5) == [[0, 1, 2, 3], [4]]
    assert grouped(5, scores, 1.6) == grouped(5, scores, 1.5, missing=-1) == [[0, 1], [2, 3], [4]]
    assert grouped(5, scores, 1.5, rounds=1) == [[0, 1], [2, 3], [4]]


@pytest.mark.parametrize("limit", [{"apart": [(0, 2)]}, {"identities": [7, NOBODY, 8]}])
@pytest.mark.parametrize(
    ("lead", "margin", "expected"),
    [(0, 0, [[0], [1], [2]]), (1, 0, [[0], [1, 2]]), (1, 2, [[0], [1], [2]]), (2, 2, [[0], [1, 2]])],
)
def test_an_initial_never_bridges_two_given_names(limit, lead, margin, expected):
    jean, initial, julie = range(3)
    assert grouped(3, {(jean, initial): 5, (initial, julie): 5 + lead}, margin=margin, **limit) == expected


def test_a_chain_between_two_that_must_stay_apart_is_joined_from_its_strongest_pair():
    scores = {(0, 1): 4, (1, 2): 5, (2, 3): 6, (3, 4): 7}
    assert grouped(5, scores, apart=[(0, 4)]) == [[0, 1], [2, 3, 4]]


def test_what_must_be_together_needs_no_score_and_prevails():
    assert grouped(3, {(1, 2): 4}, together=[(0, 1)], apart=[(0, 1)], identities=[1, 2, NOBODY]) == [[0, 1, 2]]
    assert grouped(0, {}) == []


@st.composite
def cases(draw):
    size = draw(st.integers(2, 9))
    pairs = st.sampled_from(list(combinations(range(size), 2)))
    scores = draw(st.dictionaries(pairs, st.integers(-2, 9), max_size=20))
    identities = draw(st.lists(st.sampled_from([NOBODY, NOBODY, NOBODY, 0, 1]), min_size=size, max_size=size))
    return size, scores, draw(st.lists(pairs, max_size=4)), identities


@settings(max_examples=100, deadline=None, derandomize=True)
@given(cases(), st.randoms(use_true_random=False))
def test_limits_hold_and_neither_the_order_of_pairs_nor_of_items_matters(case, dice):
    size, scores, apart, identities = case
    scores = {pair: score + dice.random() + 0.013**0.5 * rank for rank, (pair, score) in enumerate(scores.items())}
    found = grouped(size, scores, apart=apart, identities=identities, margin=0.5)
    for items in found:
        assert not set(combinations(items, 2)).intersection(apart)
        assert len({identities[item] for item in items} - {NOBODY}) < 2

    new = dice.sample(range(size), size)
    again = grouped(
        size,
        {(new[other], new[one]): score for (one, other), score in reversed(scores.items())},
        apart=[(new[one], new[other]) for one, other in apart],
        identities=[identities[new.index(item)] for item in range(size)],
        margin=0.5,
    )
    assert again == sorted(sorted(new[item] for item in items) for items in found)


@pytest.mark.parametrize("count", [0, 50, 150, 600])
def test_components_are_those_that_scipy_finds(count):
    left, right = np.random.default_rng(count).integers(200, size=(2, count))
    _, expected = connected_components(coo_array((np.ones(count), (left, right)), (200, 200)), directed=False)
    assert components(200, Pairs(left, right)).tolist() == labels_by(expected).tolist()


def test_groupings_are_overlaid():
    first, second, alone = labels_by("aabcd"), labels_by("abbcc"), labels_by("abcde")
    assert members(overlay(np.array([first, second]))) == [[0, 1, 2], [3, 4]]
    assert overlay(np.array([[first, first], [second, alone]])).tolist() == [[0, 0, 0, 3, 3], first.tolist()]
    assert first_of_groups([["c", "b"], ["d"], ["a", "c"]]) == {"a": "a", "b": "a", "c": "a", "d": "d"}
