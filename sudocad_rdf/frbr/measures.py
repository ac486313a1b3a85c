"""The paper's measures. A property is a control field or a subfield, with its name and its value."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import zip_longest

from sudocad_rdf.frbr.marc_fields import Field
from sudocad_rdf.frbr.reading import Reading

_Property = tuple[str, str, str]


@dataclass
class Mean:
    total: float = 0
    count: int = 0

    def add(self, part: int, whole: int) -> None:
        if whole:
            self.total += part / whole
            self.count += 1

    @property
    def value(self) -> float | None:
        return self.total / self.count if self.count else None


@dataclass
class Properties:
    """Means over the records that have properties of one class."""

    completeness: Mean = field(default_factory=Mean)
    redundancy_before: Mean = field(default_factory=Mean)
    redundancy: Mean = field(default_factory=Mean)
    extension: Mean = field(default_factory=Mean)

    def add(self, before: list[_Property], after: list[_Property]) -> None:
        old = set(before)
        new = old if after is before else set(after)
        kept = len(before) if after is before else (Counter(before) & Counter(after)).total()
        self.completeness.add(kept, len(before))
        self.redundancy_before.add(len(before) - len(old), len(before))
        self.redundancy.add(len(after) - len(new), len(after))
        self.extension.add(0 if after is before else len(new - old), len(old))


@dataclass
class RoundTrip:
    """`identical` records have the same fields, indicators and subfields, in the same order."""

    returned: int = 0
    identical: int = 0
    control: Properties = field(default_factory=Properties)
    data: Properties = field(default_factory=Properties)


def round_trip(originals: Iterable[list[Field]], returned: Iterable[list[Field]]) -> RoundTrip:
    """The measures of what came back from a conversion.

    Records are paired by rank, since identifiers may repeat or be missing. Leaders are ignored, since they differ
    between MARCXML and ISO 2709.
    """
    result = RoundTrip()
    for original, copy in zip_longest(originals, returned):
        before, after = ([field for field in fields or () if field[0] != "leader"] for fields in (original, copy))
        is_identical = before == after
        result.returned += copy is not None
        result.identical += is_identical
        for measure, listed in ((result.control, _control), (result.data, _data)):
            properties = listed(before)
            measure.add(properties, properties if is_identical else listed(after))
    return result


def _control(fields: list[Field]) -> list[_Property]:
    return [(tag, "", text) for tag, text, indicators, _ in fields if not indicators]


def _data(fields: list[Field]) -> list[_Property]:
    return [(tag, code, value) for tag, _, _, subfields in fields for code, value in subfields]


@dataclass
class Interpreted:
    """Qualitative completeness: the share of a record's names and titles that end up in a typed relationship."""

    agents: Mean = field(default_factory=Mean)
    works: Mean = field(default_factory=Mean)

    def add(self, reading: Reading) -> None:
        unknown = sum(not agent.roles for agent in reading.unplaced())
        self.agents.add(len(reading.agents) - unknown, len(reading.agents))
        placed = sum(bool(part.name) for part in reading.parts) + len(reading.cited)
        self.works.add(placed, len(reading.parts) + len(reading.cited) + len(reading.entries))
