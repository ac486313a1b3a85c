"""Completes a record's headings from its title page and its notes of credits."""

import re
from collections.abc import Sequence

from sudocad_rdf.frbr.agents import Agents
from sudocad_rdf.frbr.names import is_named_in, is_namesake, person_key, shares_family_name
from sudocad_rdf.frbr.reading import Agent
from sudocad_rdf.frbr.responsibility_text import claims_text, names_alone, names_stated, roles_stated

STATEMENT, NOTE = "statement of responsibility", "note of credits"
_WITH = re.compile(r", (?=(?:with|avec|mit|med) )")
# A first main entry stays the author even if called an adapter or an illustrator, but not with one of these roles.
_NOT_AUTHOR_ROLES = frozenset({"scientificEditor", "publishingDirector", "director"})
# These roles are too minor to add a person, and so a new expression, for a name that has no heading.
_MINOR_ROLES = frozenset({"commentator", "collaborator", "producer"})


def read_statements(agents: Agents, statements: Sequence[str], source: str, is_film: bool) -> None:
    """Give roles to the headings that have none, and add the persons who have a role and no heading."""
    author = next((agent.name for agent in agents.all if "author" in agent.roles), "") if source == STATEMENT else ""
    for agent in agents.all:
        if agent.is_contributor and not agent.roles:
            others = [other.name for other in agents.all if other is not agent and other.is_contributor]
            agent.roles = roles_stated(statements, agent.name, others, author, is_film)
            agent.source = source if agent.roles else ""
    for clause in (clause for statement in statements for clause in _WITH.split(statement)):
        for name, roles in names_stated(clause, is_film):
            for agent in agents.presumed:
                if is_namesake(agent.name, name) and not _is_author(agent, agents, roles, statements):
                    agent.roles, agent.source = roles, source
            # Nobody is added if a heading has the same family name, since it may spell the given names otherwise.
            entered = [agent for agent in agents.all if agent.fields]
            is_entered = any(shares_family_name(agent.name, name) for agent in entered)
            is_role_taken = any(set(roles) & set(agent.roles) for agent in entered)
            major_roles = tuple(role for role in roles if role not in _MINOR_ROLES)
            if major_roles and not is_entered and not is_role_taken and person_key(name):
                agents.add_or_merge(Agent("person", name, person_key(name), roles=major_roles, source=source))


def read_bare_names(agents: Agents, statements: Sequence[str], has_author: bool) -> None:
    """Add the persons named without a role, if the record has no heading.

    With `has_author`, the first statement names the authors. The persons of later statements get no role.
    """
    if not any(agent.fields for agent in agents.all):
        for rank, statement in enumerate(statements):
            for name in filter(person_key, names_alone(statement)):
                roles = ("author",) if has_author and not rank else ()
                agents.add_or_merge(Agent("person", name, person_key(name), roles=roles, source=STATEMENT))


def _is_author(agent: Agent, agents: Agents, roles: tuple[str, ...], statements: Sequence[str]) -> bool:
    """Whether a main entry keeps its role. It does unless the only statement that names it gives another."""
    naming = [statement for statement in statements if is_named_in(agent.name, statement)]
    if agent.roles != ("author",) or len(naming) > 1 or any(map(claims_text, naming)):
        return True
    return agent is agents.all[0] and _NOT_AUTHOR_ROLES.isdisjoint(roles)
