"""What linking finds for a mention. Reports, explanations and the API all draw on these."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import msgspec
from pyoxigraph import Literal

from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.catalogue.profile_figures import Profile
from sudocad_rdf.formats.read.headings import HEADINGS, PERSON
from sudocad_rdf.matching.policies import POLICIES, Budget
from sudocad_rdf.matching.rules.rule_set import CLASSES
from sudocad_rdf.vocabulary import LIAGE, XSD, local_name
from sudocad_rdf.vocabulary.term_syntax import Value, python_value

_SAME_NAME = frozenset({"sameDenomination", "authorisedHeading", "sameBodyName"})
_CHANCES = frozenset({"chance", "noAuthorityChance"})  # These facts are doubles. Other fractions are decimals.
# By candidate, the properties and terms of the facts that a result must keep as a query wrote them.
Verbatim = dict[str, list[tuple[str, str]]]


class Candidate(NamedTuple):
    """An authority, compared with a mention.

    `values` has each known criterion's value, and `facts` what lies behind them, both by local name.
    """

    authority: str
    iri: str
    name: str
    dates: str
    linkage: str
    rule: str
    values: dict[str, str]
    facts: dict[str, list[Value]]
    profile: Profile
    undifferentiated: bool = False  # the authority stands for several persons, so no policy links to it

    @property
    def score(self) -> float:
        """The sum of the points of evidence, where the rule set counts them."""
        return float(self.facts.get("score", [0])[0])

    @property
    def chance(self) -> float | None:
        """The chance, from 0 to 1, that this is the person, where the rule set gives one."""
        return float(self.facts["chance"][0]) if "chance" in self.facts else None


@dataclass
class Linkage:
    """A mention and its candidates, best first. `authority` is the link, and `current` the one it came with.

    `status` is `linked`, `undecided`, `no-candidate`, `decided` (by a person) or `not-looked-up`.
    `kind` is `person`, `body`, `meeting` or `family`. Only a heading has a `field`, such as `710`.
    """

    record: str
    position: int
    name: str
    iri: str
    current: str = ""
    authority: str = ""
    status: str = "undecided"
    candidates: list[Candidate] = dataclasses.field(default_factory=list)
    kind: str = PERSON
    field: str = ""

    @property
    def rank(self) -> int:
        """The position in links.csv, or in headings.csv."""
        return self.position % HEADINGS

    def classes(self) -> dict[str, list[str]]:
        """The candidates' identifiers in each of the seven classes."""
        classes: dict[str, list[str]] = {name: [] for name in CLASSES}
        for candidate in self.candidates:
            classes[candidate.linkage].append(candidate.authority)
        return classes

    def choice(self, policy: str) -> Candidate | None:
        """The candidate that a policy would link."""
        if policy not in POLICIES and (budget := Budget.of(policy)):
            # Most points of headings are set by judgement, so a budget never makes them bolder than usual.
            best = self.choice("balanced" if self.field else "bold")
            return best if best and budget.allows(best.chance) else None
        classes: dict[str, list[str]] = {}
        for candidate in self.candidates:
            classes.setdefault(candidate.linkage, []).append(candidate.iri)
        same = (each.iri for each in self.candidates if not _SAME_NAME.isdisjoint(each.values.values()))
        chosen = POLICIES[policy](classes, same)
        return next((each for each in self.candidates if each.iri == chosen and not each.undifferentiated), None)


class _Entry(msgspec.Struct, array_like=True):
    record: str
    position: int
    name: str
    iri: str
    current: str
    authority: str
    status: str
    candidates: list[Candidate]


_LINKAGE, _PARTS = msgspec.json.Decoder(_Entry), msgspec.json.Decoder(list[msgspec.Raw])
_LENGTH = len(_Entry.__struct_fields__)


def encode_linkage(linkage: Linkage, unusual: Verbatim | None = None) -> str:
    """The entry under which a result is stored. The kind and the field are the document's to keep."""
    fields = list(vars(linkage).values())[:_LENGTH]
    return encode([*fields, unusual] if unusual else fields)


def decode_linkage(entry: str) -> Linkage:
    return Linkage(*msgspec.structs.astuple(_LINKAGE.decode(entry)))


def decode_verbatim(entry: str) -> Verbatim:
    return msgspec.json.decode(_PARTS.decode(entry)[_LENGTH], type=Verbatim) if entry.endswith("}]") else {}


def fact_statement(name: str, value: Value) -> tuple[str, str]:
    """The property and the term, in N-Triples, of a fact that is not kept verbatim."""
    if isinstance(value, float):
        datatype = XSD.double if name in _CHANCES else XSD.decimal
        return f"<{LIAGE.iri}{name}>", f'"{Decimal(repr(value)):f}"^^{datatype}'
    return f"<{LIAGE.iri}{name}>", str(Literal(value))


def verbatim(facts: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    """Those of a pair's facts that `fact_statement` would not give back, such as a user's own property or a date."""
    names = {local_name(predicate[1:-1]) for predicate, term in facts if not _is_usual(predicate, term)}
    return [fact for fact in facts if local_name(fact[0][1:-1]) in names] if names else []


@lru_cache(maxsize=20_000)
def _is_usual(predicate: str, term: str) -> bool:
    usual_predicate, usual_term = fact_statement(local_name(predicate[1:-1]), python_value(term))
    return (usual_predicate, usual_term.rpartition('"')[2]) == (predicate, term.rpartition('"')[2])
