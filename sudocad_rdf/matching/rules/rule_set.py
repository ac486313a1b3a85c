"""A rule set as a task carries it: its criteria, their values, and its rules in firing order."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

from sudocad_rdf.formats.read.headings import BODIES, scope, use_of
from sudocad_rdf.matching.model import Model, is_shipped

CLASSES = ("strong", "medium", "weak", "poor", "neutral", "unrelated", "impossible")
SHIPPED_RULES = "https://w3id.org/sudocad/rules/"  # how the IRIs of the shipped rules and their sets begin
Wording = dict[str, str]  # by language


def worded(wording: Wording, language: str = "en") -> str:
    return wording.get(language) or wording.get("en") or next(iter(wording.values()), "")


class Value(NamedTuple):
    iri: str
    name: str
    criterion: str
    symbol: str
    implies: list[str]  # itself, and each weaker value that it satisfies
    points: float | None
    label: Wording
    explanation: Wording  # with `{fact}` where a fact of the comparison goes
    # What to say when the criterion's points go against the symbol. It is None in the runs of earlier releases.
    contrary: Wording | None = None


class Criterion(NamedTuple):
    name: str
    label: Wording
    unknown: Wording  # what to say when it has no value; empty where that needs no saying
    needs: str  # the facts that Python must supply before its query runs; `records` for a user's query
    file: str
    query: str  # with `$name` for each threshold
    iri: str = ""
    measures: tuple[str, ...] = ()
    is_evidence: bool = False  # its points count in the balance of what is shared
    order: float = 100


class Rule(NamedTuple):
    iri: str
    name: str
    when: list[str]
    unless: list[str]
    linkage: str
    sentence: Wording
    order: float | None = None


class Named(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def field(self) -> str: ...


class RuleSet(NamedTuple):
    iri: str
    name: str
    default_policy: str
    criteria: list[Criterion]
    values: dict[str, Value]  # by IRI
    rules: list[Rule]  # the last has no condition
    model: Model = Model()
    own_points: tuple[tuple[str, float], ...] = ()  # those that a user's file states
    # By scope: for bodies, and for persons as subjects. With none, headings are not linked.
    heading_rules: Mapping[str, "RuleSet"] = {}
    to: tuple[str, ...] = ()  # the only authority files that may be linked to, the preferred one first

    @property
    def with_headings(self) -> list["RuleSet"]:
        return [self, *self.heading_rules.values()]

    def of(self, mention: "Named") -> "RuleSet":
        """The rules that judge a mention, or that gave a result."""
        return self.heading_rules.get(scope(mention.kind, use_of(mention.field)), self)

    def under(self, model: Model) -> "RuleSet":
        """The same rules, with another model's numbers.

        Points that a user's file gives to a shipped term prevail. Those of its own terms serve until a model has some.
        """
        stated = {term: points for term, points in self.own_points if is_shipped(term) or term not in model.points}
        model = model.changed(model.name, stated)
        values = {iri: value._replace(points=model.points.get(iri)) for iri, value in self.values.items()}
        others = {name: rules.under(model) for name, rules in self.heading_rules.items()}
        return self._replace(values=values, model=model, heading_rules=others)

    def for_authors_under(self, model: Model) -> "RuleSet":
        """What was learned from authors says nothing of headings. Bodies take only the points of their own terms."""
        others = dict(self.heading_rules)
        if bodies := others.get(BODIES):
            own = (bodies.terms - self.terms) & model.points.keys()
            others[BODIES] = bodies.under(bodies.model.changed(bodies.model.name, {t: model.points[t] for t in own}))
        return self._replace(heading_rules={}).under(model)._replace(heading_rules=others)

    @property
    def terms(self) -> set[str]:
        """The IRIs of its values and measures."""
        return {*self.values, *(measure for criterion in self.criteria for measure in criterion.measures)}

    @property
    def gives_chances(self) -> bool:
        return any(criterion.name == "lead" for criterion in self.criteria)

    @property
    def own_terms(self) -> list[str]:
        """The values and measures that a user has added."""
        measures = (measure for criterion in self.criteria for measure in criterion.measures)
        return [term for term in (*self.values, *measures) if not is_shipped(term)]

    def values_of(self, criterion: str) -> list[Value]:
        return [value for value in self.values.values() if value.criterion == criterion]

    @classmethod
    def decode(cls, entry: str) -> "RuleSet":
        return cls._decoded(json.loads(entry))

    @classmethod
    def _decoded(cls, fields: list[Any]) -> "RuleSet":
        iri, name, policy, criteria, values, rules, *later = fields
        values = {key: Value(*value) for key, value in values.items()}
        decoded = cls(
            iri, name, policy, [Criterion(*each) for each in criteria], values, [Rule(*each) for each in rules]
        )
        if later[2:]:
            decoded = decoded._replace(heading_rules={scope: cls._decoded(each) for scope, each in later[2].items()})
        decoded = decoded._replace(to=tuple(later[3])) if later[3:] else decoded
        return decoded._replace(model=Model(**later[0]), own_points=tuple(map(tuple, later[1]))) if later else decoded
