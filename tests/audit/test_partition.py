"""The partition search against the papers' examples and against enumeration."""

from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sudocad_rdf.audit.partition.comparisons import ALWAYS, NEVER, Accuracy, Comparisons, bits_of, parse_symbol, symbol
from sudocad_rdf.audit.partition.preferences import Preferences
from sudocad_rdf.audit.partition.semantics import Conflict, Evaluator, PartitionValue, Semantics
from sudocad_rdf.matching.grouping.groups import labels_by, members


def partition(grouping):
    label = {number: rank for rank, objects in enumerate(grouping) for number in objects}
    return labels_by(label[number] for number in range(len(label)))


def classes(text):
    """'12 3' puts the first two objects together and the third alone."""
    return partition([int(digit) - 1 for digit in word] for word in text.split())


def written(labels):
    return " ".join("".join(str(number + 1) for number in objects) for objects in members(labels))


def groups_by(keys):
    return {keys[objects[0]]: bits_of(objects) for objects in members(labels_by(keys))}


def compared(size, table):
    comparisons = Comparisons(size, list(table))
    for name, values in table.items():
        for (one, other), value in values.items():
            comparisons.add(name, value, 1 << one, 1 << other)
    return comparisons


@pytest.fixture
def harris():
    """Table 1 and example 9 of the 2014 paper, compared by distinct values."""
    comparisons = Comparisons(6, ["title", "domain", "date"])
    for objects in groups_by(["letter", "surat", "theism", "pathology", "pathology", "alloys"]).values():
        comparisons.add("title", ALWAYS, objects, objects)
    for objects in groups_by(["religion"] * 3 + ["building"] * 2 + ["physics"]).values():
        comparisons.add("domain", 1, objects, objects)
        comparisons.add("domain", -1, objects, 0b111111 & ~objects)
    years = groups_by([None, 2008, 1883, 2001, 1936, 2002])
    for one, other in combinations(filter(None, years), 2):
        gap = abs(one - other)
        comparisons.add("date", -2 if gap >= 100 else -1 if gap >= 60 else 0, years[one], years[other])
    return Evaluator(comparisons)


def test_harris_has_two_best_values_under_global_semantics(harris):
    assert {value: written(labels) for value, labels in harris.best(harris.everything).items()} == {
        PartitionValue(intra=(0, 0, -2), inter=(0, 0, 0)): "123 45 6",
        PartitionValue(intra=(0, 0, -1), inter=(0, 1, 0)): "1 2 3 45 6",
    }


@pytest.mark.parametrize("semantics", Semantics)
@pytest.mark.parametrize(("grouping", "best"), [("12 3 45 6", True), ("123 45 6", True), ("123 456", False)])
def test_harris_human_partition_is_best_and_initial_is_not(harris, semantics, grouping, best):
    assert harris.is_best(classes(grouping), harris.best_by_part(semantics)) is best


def test_harris_validity_and_incoherent_parts(harris):
    assert harris.value(classes("123 456")).valid
    assert not harris.value(classes("12 3 4 5 6")).valid
    assert harris.incoherent_parts == [(0, 1, 2), (3, 4)]
    assert written(harris.completed({(0, 1, 2): classes("12 3")})) == "12 3 45 6"


def test_harris_accuracy(harris):
    truth, comparisons = members(classes("12 3 45 6")), harris.comparisons
    assert comparisons.accuracy("title", truth) == Accuracy(1, 1)
    assert comparisons.accuracy("domain", truth) == Accuracy(13, 15)
    assert comparisons.accuracy("date", truth) == Accuracy(5, 6)
    assert comparisons.accuracy("domain", [[0, 1], [3, 4], [5]]) == Accuracy(10, 10)


def test_always_chained_into_never_is_reported():
    evaluator = Evaluator(compared(4, {"title": {(0, 1): ALWAYS, (1, 2): ALWAYS}, "thesis": {(0, 2): NEVER}}))
    assert evaluator.best(evaluator.everything) == {}
    assert evaluator.conflicts() == [Conflict("thesis", (0, 2))]
    assert not evaluator.is_best(classes("123 4"), evaluator.best_by_part(Semantics.LOCAL))


def every_partition(objects):
    if not objects:
        yield []
        return
    for rest in every_partition(objects[1:]):
        yield [[objects[0]], *rest]
        for n in range(len(rest)):
            yield [*rest[:n], [objects[0], *rest[n]], *rest[n + 1 :]]


def value_by_definition(table, grouping, pairs):
    together = {pair for objects in grouping for pair in combinations(sorted(objects), 2)}
    return PartitionValue(
        tuple(min([0, *(values.get(pair, 0) for pair in pairs & together)]) for values in table.values()),
        tuple(max([0, *(values.get(pair, 0) for pair in pairs - together)]) for values in table.values()),
    )


def unbettered(values):
    costs = {v: [abs(n) for n in v.intra + v.inter] for v in values if NEVER not in v.intra and ALWAYS not in v.inter}
    return {v for v in costs if not any(w != v and all(map(int.__le__, costs[w], costs[v])) for w in costs)}


def incoherent_by_definition(size, table):
    parts = [{n} for n in range(size)]
    for pair in (set(pair) for values in table.values() for pair, value in values.items() if value > 0):
        parts = [part for part in parts if not part & pair] + [set().union(*(part for part in parts if part & pair))]
    far = [set(pair) for values in table.values() for pair, value in values.items() if value < 0]
    return sorted(sorted(part) for part in parts if any(pair <= part for pair in far))


@st.composite
def cases(draw):
    size = draw(st.integers(2, 6))
    values = st.sampled_from([1, 1, 1, 2, 2, 3, -1, -1, -1, -2, -2, ALWAYS, NEVER])
    said = st.dictionaries(st.sampled_from(list(combinations(range(size), 2))), values, min_size=1, max_size=7)
    return size, {name: draw(said) for name in "abc"[: draw(st.integers(1, 3))]}


@settings(max_examples=150, deadline=None)
@given(cases())
@pytest.mark.parametrize("semantics", Semantics)
def test_search_agrees_with_enumeration(semantics, case):
    size, table = case
    evaluator = Evaluator(compared(size, table))
    parts = incoherent_by_definition(size, table) if semantics is Semantics.LOCAL else [list(range(size))]
    scopes = [set(combinations(part, 2)) for part in parts]
    scopes.append(set(combinations(range(size), 2)).difference(*scopes))
    groupings = list(every_partition(list(range(size))))
    values = [[value_by_definition(table, grouping, scope) for scope in scopes] for grouping in groupings]
    expected = [unbettered(set(column)) for column in zip(*values, strict=True)]

    found = evaluator.best_by_part(semantics)
    assert {part: set(best) for part, best in found.items()} == dict(zip(map(tuple, parts), expected, strict=False))
    assert bool(evaluator.conflicts()) == (not all(expected))
    for part, best in found.items():
        assert all(evaluator.value(evaluator.completed({part: found}), part) == value for value, found in best.items())
    for grouping, row in zip(groupings, values, strict=True):
        is_best = all(value in best for value, best in zip(row, expected, strict=True))
        assert evaluator.is_best(partition(grouping), found) == is_best


# Example 9 of the 2011 report.
P1 = PartitionValue(intra=(0, -1), inter=(1, 2))
P2 = PartitionValue(intra=(0, 0), inter=(2, 1))


@pytest.mark.parametrize(
    ("declared", "better"),
    [({}, P2), ({"priority": [("a", "b")]}, P2), ({"ceteris_paribus": [("a", "b")]}, P1)],
)
def test_preferences_of_the_2011_report(declared, better):
    assert Preferences.declare("ab", **declared).preferred([P1, P2]) == [better]


def test_priority_decides_where_independence_does_not():
    clean = PartitionValue(intra=(0, 0), inter=(1, 2))
    assert Preferences.declare("ab").preferred([clean, P2]) == [clean, P2]
    assert Preferences.declare("ab", priority=[("a", "b")]).preferred([clean, P2]) == [clean]
    assert Preferences.declare("ab", priority=[("b", "a")]).preferred([clean, P2]) == [P2]


def test_ceteris_paribus_hears_the_second_criterion_on_a_tie():
    tied = PartitionValue(intra=(0, 0), inter=(1, 2))
    assert Preferences.declare("ab", ceteris_paribus=[("a", "b")]).preferred([P1, tied]) == [tied]


def test_a_complementary_criterion_lifts_farness_but_not_never():
    comparisons = compared(3, {"a": {(0, 1): 1, (0, 2): 1}, "b": {(0, 1): -1, (0, 2): NEVER, (1, 2): -1}})
    view = comparisons.complemented(Preferences.declare("ab", complementary=[("b", "a")]).complementary)
    assert [view.value("b", *pair) for pair in ((0, 1), (0, 2), (1, 2))] == [0, NEVER, -1]
    assert Evaluator(comparisons).value(classes("12 3")).intra == (0, -1)
    assert Evaluator(view).value(classes("12 3")).intra == (0, 0)


def test_preferences_are_closed_under_definition_12():
    declared = Preferences.declare("abcd", [("b", "c")], priority=[("a", "b")], ceteris_paribus=[("c", "d")])
    assert declared.priority == {("a", "b"), ("a", "c")}
    assert declared.ceteris_paribus == {("a", "d"), ("b", "d"), ("c", "d")}


@pytest.mark.parametrize(
    "declared",
    [
        {"priority": [("a", "b")], "ceteris_paribus": [("b", "a")]},
        {"priority": [("a", "b")], "complementary": [("a", "b")]},
        {"priority": [("a", "b")], "independent": [("b", "a")]},
    ],
)
def test_contradictory_preferences_are_refused(declared):
    with pytest.raises(ValueError, match="preference"):
        Preferences.declare("ab", **declared)


def test_symbols():
    symbols = ["never", "--", "-", "neutral", "+", "++", "always"]
    assert [symbol(value) for value in sorted(map(parse_symbol, reversed(symbols)))] == symbols
    with pytest.raises(ValueError, match="not a comparison value"):
        parse_symbol("+-")
