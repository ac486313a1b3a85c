"""Fits the points of two groups to a catalogue, with or without labels.

Names whose persons are known, by links, identifiers or decisions, are grouped with that knowledge hidden. Besides, a
rare full name is nearly always one person, so a few rare names that are mixed together pass for namesakes whose
answer is known. Each pair of groups that the grouping weighs on the way is an example.
"""

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

import numpy as np

from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.clustering.tasks import Names, Roll
from sudocad_rdf.matching.grouping.bearers import Bearer, Bearers, Floats, first_given
from sudocad_rdf.matching.grouping.groups import NOBODY, Numbers, labels_by
from sudocad_rdf.matching.grouping.persons import Persons, Round, chance_of, terms
from sudocad_rdf.matching.model import Model, leeways

# Mixed names say nothing of how many people bear a real one, nor of its forms.
_OF_THE_NAME = ("fullerName", "abbreviatedName", "variantName", "expectedBearers", "recordsOfName", "thesesOfName")
_PAIRS_OF_A_GROUP = 2


class Examples(NamedTuple):
    amounts: Floats  # a row for each pair of groups, and a column for each term
    are_same: Floats
    weights: Floats
    offset: float = 0  # points that all of them get, and that are no part of the model


def examples(names: Names, truth: Numbers, unnamed: Set[int] = frozenset()) -> Examples:
    """The pairs that the grouping of some names weighs. `truth` numbers each mention's person, or is NOBODY.

    The `unnamed` persons are known to be none of the others, but two of them may be one.
    """
    size, found = len(truth), dict[tuple[int, ...], tuple[Floats, bool, float]]()

    def watch(scored: Round) -> None:
        known, sizes, owners = truth != NOBODY, np.bincount(scored.labels), np.full(size, NOBODY)
        keys, counts = np.unique(scored.labels[known] * size + truth[known], return_counts=True)
        for key in keys[np.argsort(counts, kind="stable")].tolist():
            owners[key // size] = key % size
        for row in scored.best(_PAIRS_OF_A_GROUP).tolist():
            ours, theirs = scored.scores.seekers[row], scored.scores.targets[row]
            if NOBODY not in (both := {owners[ours], owners[theirs]}) and not both <= unnamed:
                # A pair is a new example only once one of its groups has changed much.
                key = ours, theirs, sizes[ours], int(sizes[theirs]).bit_length()
                found[key] = scored.amounts[row].copy(), owners[ours] == owners[theirs], sizes[ours] ** 0.5

    if size:
        Persons(Bearers(names, names.bearers), names.model["onePerson"], watch=watch)
    amounts, are_same, weights = (np.array([each[part] for each in found.values()], float) for part in range(3))
    return Examples(amounts.reshape(-1, len(terms())), are_same, weights)


def fitted(model: Model, sets: Sequence[Examples], looseness: float = 1) -> Model:
    """The model with the likeliest points, each of which keeps its sign and is drawn back to where it was."""
    from scipy.optimize import minimize

    iris = list(terms().values())
    start = np.array([model.points[iri] for iri in iris])
    deviations = looseness * np.array([leeways()[iri].deviation for iri in iris])
    amounts, are_same, weights = (np.concatenate([each[part] for each in sets]) for part in range(3))
    before = amounts @ start + np.concatenate([np.full(len(each.weights), each.offset) for each in sets])

    def cost(steps: Floats) -> tuple[float, Floats]:
        scores = before + amounts @ (deviations * steps)
        slope = deviations * ((weights * (chance_of(scores) - are_same)) @ amounts)
        return float(weights @ (np.logaddexp(0, scores) - are_same * scores) + steps @ steps / 2), steps + slope

    edges = (np.sign(start) / 100 - start) / np.where(deviations > 0, deviations, 1)
    bounds = [
        (None, None) if leeways()[iri].either_sign else (edge, None) if points > 0 else (None, edge)
        for iri, points, edge in zip(iris, start, edges, strict=True)
    ]
    steps = minimize(cost, np.zeros(len(iris)), jac=True, method="L-BFGS-B", bounds=bounds).x
    return model.changed(model.name, dict(zip(iris, (start + deviations * steps).round(2).tolist(), strict=True)))


def fitted_to(names: Names) -> tuple[Model, int]:
    """The model of a catalogue's `sample`, and the number of its examples. With too few, no points move."""
    sets = [from_known_persons(names), from_rare_names(names)]
    count = sum(len(each.weights) for each in sets)
    return (fitted(names.model, sets), count) if count >= names.model["fewestExamples"] else (names.model, 0)


def sample(roll: Roll) -> Iterator[MentionKey]:
    """Whole names that have several records, drawn by their spelling alone, so that loading order does not matter."""
    left = 2 * roll.model["fittingSample"]
    for _, places in sorted(roll.by_name(), key=lambda each: (zlib.crc32(each[0].encode()), each[0])):
        if left > 0 and len(places) > 1:
            yield from places[: int(roll.model["fittingBlock"])]
            left -= min(len(places), roll.model["fittingBlock"])


def from_known_persons(names: Names) -> Examples:
    keys = [each.authority or next(iter(each.mention.identifiers), "") for each in names.bearers]
    # An authority and an identifier may be one person, so a name is labelled by the one or by the other.
    linked = {each.name for each in names.bearers if each.authority}
    keys = [key if e.authority or e.name not in linked else "" for key, e in zip(keys, names.bearers, strict=True)]
    counts = Counter(each.name for each, key in zip(names.bearers, keys, strict=True) if key)
    kept = [item for item, each in enumerate(names.bearers) if counts[each.name] > 1]
    truth = np.where([bool(keys[item]) for item in kept], labels_by(keys[item] for item in kept), NOBODY)
    found = examples(names._replace(bearers=[names.bearers[item].bare() for item in kept]), truth)
    # Nor can links teach what the form of a name is worth, since a linked heading often copies its authority's.
    return _without(found, _OF_THE_NAME[:3])


def _without(found: Examples, forms: Sequence[str]) -> Examples:
    kept = ~found.amounts[:, [list(terms()).index(term) for term in forms]].any(axis=1)
    return Examples(found.amounts[kept], found.are_same[kept], found.weights[kept])


def from_rare_names(names: Names) -> Examples:
    model, rare = names.model, defaultdict[tuple[int, str], list[Bearer]](list)
    for each in names.bearers:
        if each.namesakes < model["rareNameBearers"] and (given := first_given(each.mention))[1:]:
            rare[each.name, given].append(each.bare())
    persons = [found for found in rare.values() if len(found) <= model["rareNameRecords"]]
    bearers, truth, count = list[Bearer](), list[int](), int(model["pooledNames"])
    for start in range(0, len(persons) - count + 1, count):
        heading, seen = persons[start][0].mention, set[str]()
        for number, found in enumerate(persons[start : start + count], start):
            # The mixed name takes the place of each person's own among the document's clues.
            block = found[0].mention.block
            for each in (each for each in found if each.document.iri not in seen):
                seen.add(each.document.iri)
                mention = each.mention._replace(family=heading.family, given=heading.given, headings=heading.headings)
                kept = [clue for clue in each.clues if not clue.startswith(block, 1)]
                bearers.append(each._replace(name=start, mention=mention, clues=kept))
                truth.append(number)
    mixed = examples(names._replace(bearers=bearers), labels_by(truth))
    mixed.amounts[:, [list(terms()).index(term) for term in _OF_THE_NAME]] = 0
    return mixed._replace(offset=_offset(mixed, model))


def _offset(found: Examples, model: Model) -> float:
    """The points by which mixed names differ from real ones, whatever their evidence. Fitting must not learn these."""
    scores = found.amounts @ [model.points[iri] for iri in terms().values()]
    offsets = np.linspace(-10, 10, 401)
    gaps = [abs(found.weights @ (chance_of(scores + offset) - found.are_same)) for offset in offsets]
    return float(offsets[np.argmin(gaps)])
