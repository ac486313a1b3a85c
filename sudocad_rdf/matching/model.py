"""The model: every threshold, and the points of every value and measure. `ontology/model.ttl` is the shipped one."""

import hashlib
import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from pyoxigraph import Literal, NamedNode, Quad, parse

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read.rdf_files import parse_statements
from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary import LIAGE, MODEL, PROV, RDF, RDFS, XSD, Triple, local_name
from sudocad_rdf.vocabulary.ontology_terms import misspelling
from sudocad_rdf.vocabulary.sparql_text import read_text, short

SHIPPED = ONTOLOGY / "model.ttl"
_MODELS = "https://w3id.org/sudocad/model/"
# Shares of which the odds are taken.
_UNDER_ONE = ("absentShare", "inexactShare", "unforeseen", "unforeseenAnyway", "lookalikeShare", "wrongLinkShare")
_NUMBER = r"[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?"
_VARIABLE = re.compile(r"\$(\w+)")


@dataclass(frozen=True)
class Model:
    """`thresholds` are by name, and `points` by the IRI of a value or a measure."""

    name: str = ""
    thresholds: dict[str, float] = field(default_factory=dict)
    points: dict[str, float] = field(default_factory=dict)
    origin: str = ""  # of one that is adjusted to a batch: the IRI of the model that it comes from

    def __getitem__(self, threshold: str) -> float:
        return self.thresholds[threshold]

    @property
    def iri(self) -> str:
        """Other numbers make another model."""
        numbers = json.dumps([self.thresholds, self.points], sort_keys=True)
        return _MODELS + hashlib.sha256(numbers.encode()).hexdigest()[:16]

    @property
    def is_fitted(self) -> bool:
        """Whether it was fitted to enough of a store's links, so that its chances are that catalogue's."""
        return self.thresholds.get("absentShare", 0) > 0

    def bind(self, query: str) -> str:
        """A query with the number of each threshold in place of its `$name`.

        The pattern by which it reads one from an exported file, `model:name liage:value $name .`, is taken out.
        """
        thresholds = self.thresholds
        return _VARIABLE.sub(lambda v: _written(self[v[1]]) if v[1] in thresholds else v[0], _without_lookups(query))

    def changed(self, name: str, points: Mapping[str, float], thresholds: Mapping[str, float] | None = None) -> "Model":
        return Model(name, {**self.thresholds, **(thresholds or {})}, {**self.points, **points}, self.origin)

    def adjusted(self, points: Mapping[str, float], thresholds: Mapping[str, float]) -> "Model":
        return replace(self.changed(self.name, points, thresholds), origin=self.origin or self.iri)

    def triples(self) -> Iterator[Triple]:
        """Each number has a node of this model's own, so that several models can stand in one graph."""
        model = NamedNode(self.iri)
        yield model, RDF.type, LIAGE.Model
        yield model, RDFS.label, Literal(self.name)
        if self.origin:
            yield model, PROV.wasDerivedFrom, NamedNode(self.origin)
        for kind, numbers in (
            (LIAGE.value, {MODEL.iri + n: v for n, v in self.thresholds.items()}),
            (LIAGE.points, self.points),
        ):
            for term, number in numbers.items():
                node = NamedNode(f"{model.value}/{local_name(kind.value)}/{quote(local_name(term))}")
                yield model, LIAGE.hasNumber, node
                yield node, LIAGE.numberOf, NamedNode(term)
                yield node, kind, Literal(_written(number), datatype=XSD.decimal)

    def turtle(self) -> str:
        """The shipped file, sentences and all, with this model's name and numbers."""
        text = SHIPPED.read_text(encoding="utf-8")
        numbers = {f"model:{name}": number for name, number in self.thresholds.items()}
        numbers |= {short(iri): number for iri, number in self.points.items()}
        statement = rf"^(\w+:[\w-]+)(\s(?:(?!^\S).)*?(?:liage:value|liage:points)\s+){_NUMBER}"
        text = re.sub(statement, lambda s: s[1] + s[2] + _written(numbers[s[1]]), text, flags=re.M | re.S)
        if own := [f"<{iri}> liage:points {_written(n)} .\n" for iri, n in self.points.items() if not is_shipped(iri)]:
            text += "\n# The terms of your own rules\n\n" + "".join(own)
        return re.sub(r'(a liage:Model ;\s+rdfs:label )"[^"]*"', lambda s: s[1] + str(Literal(self.name)), text)


def is_shipped(term: str) -> bool:
    """Whether a value or a measure is one of the ontology's, and not a user's."""
    return term.startswith(LIAGE.iri)


@lru_cache(maxsize=200)
def _without_lookups(query: str) -> str:
    return re.sub(rf"\bmodel:(\w+) liage:value (?:\$\1|{_NUMBER}) \.", "", query)


def _written(number: float) -> str:
    return f"{number + 0.0:.6f}".rstrip("0").removesuffix(".")


@cache
def shipped_model() -> Model:
    return _model(list(parse(path=SHIPPED)), "", str(SHIPPED), None)


class Leeway(NamedTuple):
    deviation: float
    either_sign: bool


@cache
def leeways() -> dict[str, Leeway]:
    """By term, how fitting may move its points."""
    stated = {(quad.subject.value, quad.predicate): quad.object.value for quad in parse(path=SHIPPED)}
    return {
        term: Leeway(float(number), (term, LIAGE.eitherSign) in stated)
        for (term, predicate), number in stated.items()
        if predicate == LIAGE.leeway
    }


@cache
def _shares() -> set[str]:
    return {quad.subject.value for quad in parse(path=SHIPPED) if quad.predicate == LIAGE.isShare}


def read_model(path: Path) -> Model:
    return parse_model(read_text(path), str(path))


def parse_model(text: str, source: str) -> Model:
    """What the text does not state stays as shipped, so that a model outlives the release that wrote it."""
    return _model(_unmerged(parse_statements(text, source, _MODELS)), text, source, shipped_model())


def stored_model(text: str, source: str) -> Model:
    """One that a store keeps. A number that has been retired since it was fitted is no slip, and is passed over."""
    shipped = shipped_model()
    known = {MODEL.model, *map(MODEL.__getitem__, shipped.thresholds), *map(NamedNode, shipped.points)}
    stated = parse_statements(text, source, _MODELS)
    quads = [quad for quad in stated if quad.subject in known or _is_users(quad.subject)]
    return _model(quads, text, source, shipped)


def _is_users(subject: object) -> bool:
    return isinstance(subject, NamedNode) and not subject.value.startswith((LIAGE.iri, MODEL.iri))


def _unmerged(quads: Sequence[Quad]) -> Sequence[Quad]:
    """A file that was merged with the ontology has the shipped name and numbers beside its own, which prevail."""
    if not any((quad.subject, quad.predicate) == (LIAGE.Model, RDF.type) for quad in quads):
        return quads
    shipped = {(quad.subject, quad.predicate, _meaning(quad.object)) for quad in parse(path=SHIPPED)}
    own = [quad for quad in quads if (quad.subject, quad.predicate, _meaning(quad.object)) not in shipped]
    changed = {(quad.subject, quad.predicate) for quad in own}
    return own + [quad for quad in quads if (quad.subject, quad.predicate) not in changed]


def _meaning(term: object) -> object:
    """An editor may write a number in another form."""
    return float(term.value) if isinstance(term, Literal) and re.fullmatch(_NUMBER, term.value) else term


def model_among(quads: Sequence[Quad], source: str) -> Model:
    return _model(quads, "", source, shipped_model())


def _model(quads: Sequence[Quad], text: str, source: str, shipped: Model | None) -> Model:
    def fault(term: str, cause: str) -> InputError:
        places = list(re.finditer(rf"^[ \t]*\S*[:#]{re.escape(local_name(term))}\b", text, re.M))
        line = f", line {text.count(chr(10), 0, places[-1].start()) + 1}" if places else ""
        return InputError(f"{source}{line}: {short(term)} {cause}")

    name, thresholds, points = Path(source).stem, dict[str, float](), dict[str, float]()
    # A file may also hold a user's rules, which keep their own points.
    owned = (quad.subject for quad in quads if quad.predicate in (LIAGE.valueOf, LIAGE.measureOf))
    others = {each.value for each in owned if isinstance(each, NamedNode) and not each.value.startswith(LIAGE.iri)}
    stated: defaultdict[tuple[object, NamedNode], set[object]] = defaultdict(set)
    for subject, predicate, value, _ in quads:
        stated[subject, predicate].add(_meaning(value))
    for subject, predicate, value, _ in quads:
        term = subject.value if isinstance(subject, NamedNode) else ""
        is_threshold, written = term.startswith(MODEL.iri), value.value if isinstance(value, Literal) else str(value)
        if term in others:
            continue
        if term == MODEL.model.value and predicate == RDFS.label:
            name = written
        elif predicate == (LIAGE.value if is_threshold else LIAGE.points):
            numbers, key = (thresholds, local_name(term)) if is_threshold else (points, term)
            if not (re.fullmatch(_NUMBER, written) and math.isfinite(float(written))):
                raise fault(term, f"needs a number, not {written!r}")
            if len(stated[subject, predicate]) > 1:
                raise fault(term, "is given two numbers; write a fraction with a point, as in 0.8")
            numbers[key] = float(written)
            if (
                shipped
                and not _is_users(subject)
                and key not in (shipped.thresholds if is_threshold else shipped.points)
            ):
                raise fault(term, "is not a threshold, a value or a measure of the model")
            if shipped and is_threshold and (numbers[key] < 0 <= shipped[key] or numbers[key] == 0 < shipped[key]):
                raise fault(term, "must be above zero")
            if is_threshold and key in _UNDER_ONE and numbers[key] >= 1:
                raise fault(term, "must be under one")
            if shipped and term in _shares() and numbers[key] > 1:
                raise fault(term, "is a share from 0 to 1, and not a percentage")
        elif predicate in (LIAGE.value, LIAGE.points):
            raise fault(term, f"takes {'liage:value' if is_threshold else 'liage:points'}")
        elif shipped and (is_threshold or term in shipped.points) and (slip := misspelling(predicate.value)):
            raise fault(term, f"has {short(predicate.value)}, which {slip}")
    if not thresholds and not points:
        raise InputError(f"{source}: not a model: it gives no threshold and no points")
    return (shipped or Model()).changed(name, points, thresholds)
