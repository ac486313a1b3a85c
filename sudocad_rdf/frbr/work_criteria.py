"""Compares descriptions of works. Python states the facts, `queries/works/` judges them, and the model weighs that."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode, Quad, QueryTriples, Store
from rapidfuzz.distance import OSA

from sudocad_rdf.frbr.work_descriptions import WorkDescription
from sudocad_rdf.matching.model import Model
from sudocad_rdf.resources import QUERIES
from sudocad_rdf.vocabulary import LIAGE

Facts = tuple[tuple[NamedNode, bool | float], ...]


class Judgement(NamedTuple):
    """The IRIs of the values that the criteria gave a pair, and the chance that it is one work."""

    values: tuple[str, ...]
    chance: float


def facts_of(left: WorkDescription, right: WorkDescription, bare_share: float) -> Facts:
    """The facts about two descriptions. `bare_share` is the share of their title's editions with no subtitle."""
    facts: Facts = (LIAGE.titlesEqual, left.title == right.title), (LIAGE.isSigned, left.is_signed or right.is_signed)
    if left.subtitle and right.subtitle and (left.language == right.language or not (left.language and right.language)):
        shorter, longer = sorted((left.subtitle, right.subtitle), key=len)
        shared = sum(any(_is_same_word(word, other) for other in longer) for word in shorter)
        facts += (LIAGE.subtitleOverlap, shared / len(shorter)), (LIAGE.bareTitleShare, bare_share)
    return facts


def _is_same_word(word: str, other: str) -> bool:
    """Whether two words are equal, or long and one letter apart. Numbers, even Roman ones, must be equal."""
    return word == other or (len(word) > len("xviii") and word.isalpha() and OSA.distance(word, other) == 1)


def judge(pairs: Iterable[Facts], model: Model) -> dict[Facts, Judgement]:
    """The judgement of each set of facts. Most pairs have the same few, which are judged once."""
    nodes = {facts: NamedNode(f"urn:pair:{number}") for number, facts in enumerate(dict.fromkeys(pairs))}
    base, values = Store(), {node.value: list[str]() for node in nodes.values()}
    base.extend(Quad(node, fact, Literal(value)) for facts, node in nodes.items() for fact, value in facts)
    for path in sorted((QUERIES / "works").glob("*.rq")):
        found = base.query(model.bind(path.read_text(encoding="utf-8")))
        assert isinstance(found, QueryTriples)
        for pair, _, value in found:
            values[pair.value].append(value.value)
    return {facts: _weighed(values[node.value], model) for facts, node in nodes.items()}


def _weighed(values: list[str], model: Model) -> Judgement:
    points = sum(model.points[value] for value in values)
    return Judgement(tuple(values), (1 + math.tanh(points / 2)) / 2)
