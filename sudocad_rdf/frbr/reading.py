"""What one record says, before other records correct it and equal entities are merged."""

from dataclasses import dataclass, field
from typing import NamedTuple

from sudocad_rdf.frbr.model import Source
from sudocad_rdf.frbr.roles import PRINCIPAL, REMAKERS
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.titles import work_key

EVERY_AUTHORITY = "*"


@dataclass(slots=True, eq=False)
class Agent:
    """A person or a corporate body, as one record names it.

    `roles` are the local names of role properties. `source` says where they come from, if not from the field.
    """

    kind: str
    name: str
    key: str
    birth: str = ""
    authority: str = ""
    roles: tuple[str, ...] = ()
    source: str = ""
    is_contributor: bool = True  # false for one who is named only as the author of some other work
    fields: tuple[int, ...] = ()
    nodes: tuple[str, ...] = ()  # the IRIs of its mentions in the record
    barred: frozenset[str] = frozenset()  # the authorities that a store has ruled out
    group: str = ""  # the group of namesakes in which the store places it
    heading: tuple[str, ...] = ()  # the parts of a person's heading, if a field gives one

    def may_be(self, identity: str) -> bool:
        """Whether the store has not ruled out this identity: an authority's IRI, or a dated name, which has a `|`."""
        return identity not in self.barred and not (EVERY_AUTHORITY in self.barred and "|" not in identity)


class Credit(NamedTuple):
    agent: Agent
    role: str
    source: str = ""


@dataclass(slots=True, eq=False)
class Part:
    """A work and its expression in the volume. `title` is transcribed; `work_title` is uniform or original."""

    title: str
    work_title: str = ""
    source: str = ""  # the record that supplied `work_title`, if it is another one
    is_collective: bool = False
    credits: list[Credit] = field(default_factory=list)
    fields: tuple[int, ...] = ()
    revisers: frozenset[str] = frozenset()  # the keys of those whom this edition calls authors, and most others do not

    @property
    def name(self) -> str:
        return self.work_title or self.title

    @property
    def keys(self) -> set[str]:
        return {work_key(self.title), work_key(self.work_title)} - {""}

    @property
    def creators(self) -> list[str]:
        """The keys of those who share the first principal role: co-authors, but not a composer and a poet."""
        principal = [credit for credit in self.credits if credit.role in PRINCIPAL]
        return [credit.agent.key for credit in principal if credit.role == principal[0].role]

    def remakers(self, form: str) -> list[str]:
        """The keys that set an adaptation apart from its text: its director or composer, and the form of a film."""
        creators = self.creators
        keys = {credit.agent.key for credit in self.credits if credit.role in REMAKERS} - set(creators)
        return sorted(keys | ({form} if form == "moving image" else set()))


@dataclass(slots=True, eq=False)
class Cited:
    """A work outside the volume. The relationship goes from the record's main work to it."""

    relationship: str
    title: str
    authors: list[Agent] = field(default_factory=list)
    fields: tuple[int, ...] = ()
    is_series: bool = False
    source: str = ""


class Entry(NamedTuple):
    """An added title that nothing in the record explains."""

    title: str
    fields: tuple[int, ...]


@dataclass(slots=True)
class Reading:
    """What one record says of its volume.

    The first of `parts` is the main one. The others are its components if `is_aggregate`, and otherwise works issued
    with it.
    """

    record: Source
    title: str = ""
    subtitle: str = ""
    imprint: tuple[str, ...] = ()  # what else tells one manifestation from another
    host: str = ""  # the title of the journal or book that it appears in
    year: str = ""
    issn: str = ""
    form: str = ""
    is_serial: bool = False
    is_translation: bool = False
    languages: str = ""
    original_languages: str = ""
    publishers: tuple[str, ...] = ()
    agents: list[Agent] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    is_aggregate: bool = False
    accompanies: str = ""  # the title of the work that this one would supplement, if there is such a work
    cited: list[Cited] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    fields: dict[str, tuple[int, ...]] = field(default_factory=dict)  # the other positions, by kind of entity
    nodes: tuple[str, ...] = ()  # the record's own manifestation, expression and work
    other_works: tuple[tuple[str, str], ...] = ()  # the record's node for each, and its title

    @property
    def source(self) -> str:
        return f"record {self.record.identifier}"

    @property
    def publisher_key(self) -> str:
        return fold(self.publishers[0]) if self.publishers else ""

    @property
    def title_keys(self) -> list[str]:
        return [work_key(part.name) for part in self.parts] + [work_key(each.title) for each in self.cited]

    def unplaced(self) -> list[Agent]:
        """Contributors whose role, or whose part of the volume, is not known."""
        placed = {credit.agent for part in self.parts for credit in part.credits}
        return [agent for agent in self.agents if agent.is_contributor and agent not in placed]
