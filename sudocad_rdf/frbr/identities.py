"""Who is who among the agents of a collection: by authority, by year of birth, or by a work in common."""

from functools import cached_property

import numpy as np

from sudocad_rdf.frbr.names import births_differ, distinction
from sudocad_rdf.frbr.reading import EVERY_AUTHORITY, Agent
from sudocad_rdf.matching.grouping.groups import NOBODY, Pairs, Scores, first_of_groups, group, labels_by


class Identities:
    """Learns from every record first, and answers afterwards.

    An identity is an authority, or a name with a year of birth. A description is a name, alone or with a title or a
    year. It stands for an identity if all the agents that it describes agree on who they are.
    """

    def __init__(self) -> None:
        self._claims: set[tuple[str, str, str]] = set()  # a description, what must agree, and an identity
        self._bearers: dict[str, set[tuple[str, str, frozenset[str]]]] = {}  # by name and title
        self._groups: dict[str, set[str]] = {}  # the store's groups of namesakes, by name and title

    def learn(self, agent: Agent, title: str, is_collective: bool) -> None:
        """Note that the agent has a part in the work whose title has this key."""
        credit = f"{agent.key}|{title}"
        if agent.authority or agent.birth or agent.barred:
            self._bearers.setdefault(credit, set()).add((agent.authority, agent.birth, agent.barred))
        if own := _identity(agent):
            self._claims |= {(credit, agent.birth or own, own), (agent.key, own, "" if agent.authority else own)}
            if agent.authority and agent.birth:
                self._claims.add((f"{agent.key}|*{agent.birth}", own, own))
        elif agent.group and not is_collective:
            self._groups.setdefault(credit, set()).add(agent.group)

    @cached_property
    def _described(self) -> dict[str, str]:
        """The identity of each description that has one.

        A dated name is preferred to an authority that agrees, since it leads to that authority wherever it may.
        """
        claims = sorted(self._claims, key=lambda claim: ("|" not in claim[2], claim))
        numbers = {key: number for number, key in enumerate(sorted({claim[0] for claim in claims}), len(claims))}
        pairs = Pairs.of((numbers[claim[0]], number) for number, claim in enumerate(claims))
        scores = Scores(*pairs, np.ones(len(claims)))
        identities = [*labels_by(claim[1] for claim in claims), *[NOBODY] * len(numbers)]
        labels = group(len(identities), lambda _: scores, 1, identities=identities, rounds=1).tolist()
        return {key: claims[labels[number]][2] for key, number in numbers.items() if labels[number] != number}

    @cached_property
    def _joined(self) -> dict[str, str]:
        """For each of the store's groups that shares a work with others, the first of them all."""
        return first_of_groups(self._groups.values())

    def of(self, agent: Agent, titles: list[str]) -> str:
        """The key under which an agent is merged with others.

        A bare name takes on an authority only through a work that they share, and never one that is barred to it.
        Otherwise it is its group's, where a store has grouped it, or else it joins its one dated bearer.
        """
        if agent.authority:
            return agent.authority
        shared = (self._described.get(f"{agent.key}|{title}") for title in titles)
        bare = f"{agent.key}|{self._joined.get(agent.group, agent.group)}" if agent.group else agent.key
        own = _identity(agent) or next((each for each in shared if each and agent.may_be(each)), bare)
        known = self._described.get(own)
        return known if known and agent.may_be(known) else own

    def are_several(self, name: str, title: str) -> bool:
        """Whether two people who are known to differ bear this name, and each has a work of this title."""
        bearers = self._bearers.get(f"{name}|{title}", ())
        if len(bearers) < 2:
            return False
        authorities = {authority for authority, _, _ in bearers if authority}
        # One person has an authority in each file.
        files = {authority.removesuffix("/id").rpartition("/")[0] for authority in authorities}
        is_barred = bool(authorities) and any(barred & {*authorities, EVERY_AUTHORITY} for _, _, barred in bearers)
        return (
            len(files) < len(authorities)
            or is_barred
            or (len(authorities) != 1 and births_differ(*(each[1] for each in bearers)))
        )


def _identity(agent: Agent) -> str:
    mark = agent.birth or distinction(agent.heading)
    return agent.authority or (f"{agent.key}|*{mark}" if mark else "")
