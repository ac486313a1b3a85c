"""What a set of records says of titles, roles and names. An answer on which they differ is no answer."""

from functools import cached_property
from typing import Generic, TypeVar

from sudocad_rdf.frbr.identities import Identities
from sudocad_rdf.frbr.reading import Agent, Part, Reading
from sudocad_rdf.frbr.roles import ANTECEDENT, OF_WORK
from sudocad_rdf.matching.grouping.groups import first_of_groups
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.titles import work_key

Value = TypeVar("Value")


class Agreed(Generic[Value]):
    """The first value offered for each key, for as long as all who offer one agree."""

    def __init__(self) -> None:
        self._values: dict[str, tuple[str, Value] | None] = {}

    def offer(self, key: str, answer: str, value: Value) -> None:
        known = self._values.setdefault(key, (answer, value))
        if known and known[0] != answer:
            self._values[key] = None

    def get(self, key: str) -> Value | None:
        known = self._values.get(key)
        return known[1] if known else None


class Concordance:
    """Learns from every record first, and answers afterwards."""

    def __init__(self) -> None:
        self._work_titles: Agreed[tuple[str, str]] = Agreed()
        self._roles: dict[str, tuple[tuple[str, ...], str]] = {}
        self.identities = Identities()
        self._unsigned: Agreed[tuple[str, str]] = Agreed()
        self._works: dict[str, dict[str, tuple[str, str]]] = {}
        self._teams: list[list[str]] = []  # the co-authors of each title, each written after its key
        self._adaptations: dict[str, list[tuple[set[str], str]]] = {}

    def learn(self, reading: Reading, source: str) -> None:
        for part in reading.parts:
            key, creators = work_key(part.name), part.creators
            if not part.is_collective and key:
                self._learn_work(reading, part, key, creators, source)
            for agent in dict.fromkeys(credit.agent for credit in part.credits):
                self._learn_agent(reading, part, agent, source)
        for agent in reading.agents:
            if ANTECEDENT in agent.roles and not reading.parts[0].is_collective:
                self._adaptations.setdefault(_adaptation_key(reading, agent), []).append((_makers(reading), source))

    def _learn_work(self, reading: Reading, part: Part, key: str, creators: list[str], source: str) -> None:
        if reading.is_serial or not creators:
            mark = distinction(reading, part)
            self._unsigned.offer(key, mark, (mark, source))
            return
        if part.remakers(reading.form):
            return
        if len(creators) > 1 and not reading.form:  # on a recording, the main entry may be a performer
            self._teams.append([f"{key}|{creator}" for creator in creators])
        for creator in creators:
            self._works.setdefault(creator, {}).setdefault(key, (part.name, source))
            if part.work_title and part.title:
                self._work_titles.offer(f"{work_key(part.title)}|{creator}", key, (part.work_title, source))

    def _learn_agent(self, reading: Reading, part: Part, agent: Agent, source: str) -> None:
        roles = tuple(credit.role for credit in part.credits if credit.agent is agent)
        for key in _role_keys(reading, part, agent, not OF_WORK.isdisjoint(roles)):
            known, first = self._roles.setdefault(key, (roles, source))
            if known != roles:
                self._roles[key] = tuple(role for role in known if role in roles), first
        self.identities.learn(agent, work_key(part.name), part.is_collective)

    def work_title(self, title: str, creators: list[str]) -> tuple[str, str] | None:
        """The uniform or original title that other records give to an author's title, and one such record."""
        return next(filter(None, (self._work_titles.get(f"{work_key(title)}|{key}") for key in creators)), None)

    def works_of(self, creator: str) -> dict[str, tuple[str, str]]:
        return self._works.get(creator, {})

    def unsigned_work(self, title: str) -> tuple[str, str] | None:
        """What distinguishes the one serial or anonymous work of this title, and a record of it."""
        return self._unsigned.get(work_key(title))

    def other_adaptation(self, reading: Reading, antecedent: Agent) -> str:
        """A record of an adaptation with this title and no maker in common. Both took the title from the source."""
        own = _makers(reading)
        others = self._adaptations.get(_adaptation_key(reading, antecedent), ())
        return next((source for makers, source in others if own and makers and own.isdisjoint(makers)), "")

    def roles(self, reading: Reading, part: Part, agent: Agent) -> tuple[tuple[str, ...], str] | None:
        found = (self._roles.get(key) for key in _role_keys(reading, part, agent, True))
        return next((answer for answer in found if answer and answer[0]), None)

    def first_author(self, key: str, creators: list[str]) -> str:
        """One name for all the co-authors of a title, whichever of them a record puts first."""
        own = f"{key}|{creators[0]}"
        return self._first_authors.get(own, own).removeprefix(f"{key}|")

    @cached_property
    def _first_authors(self) -> dict[str, str]:
        return first_of_groups(self._teams)


def _adaptation_key(reading: Reading, antecedent: Agent) -> str:
    return f"{work_key(reading.parts[0].title)}|{antecedent.key}"


def _makers(reading: Reading) -> set[str]:
    return {agent.key for agent in reading.agents if agent.is_contributor and ANTECEDENT not in agent.roles}


def _role_keys(reading: Reading, part: Part, agent: Agent, of_work: bool) -> list[str]:
    """An author is the author in every language, and a translator only in one."""
    if part.is_collective:
        return []
    name = work_key(part.name)
    titles = [f"{work_key(part.title)}|"] if part.title else []
    titles += [f"{name}|{reading.languages}"] if part.work_title and reading.languages else []
    titles += [f"{name}|*"] if part.work_title and of_work else []
    return [f"{agent.key}|{title}" for title in titles]


def distinction(reading: Reading, part: Part) -> str:
    """What sets a work with no author apart from others of its title. `Bulletin` alone names hundreds."""
    if reading.is_serial and reading.issn:
        return fold(reading.issn)
    if part.work_title and not reading.is_serial:
        return ""
    names = [agent.key for agent in reading.agents if agent.is_contributor] or list(map(fold, reading.publishers))
    mark = f"{work_key(reading.subtitle)}|{names[0] if names else reading.record.iri}"
    return f"{mark}|{reading.host}" if reading.host else mark
