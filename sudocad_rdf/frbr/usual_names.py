"""Brings a misspelt or undated name to the person whom the collection usually means by it."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from rapidfuzz.distance import OSA

from sudocad_rdf.frbr.reading import Agent, Reading
from sudocad_rdf.matching.model import Model
from sudocad_rdf.text.titles import is_recurring, work_key


def mend_spellings(readings: Sequence[Reading], model: Model) -> None:
    """Give `Austin, Jane` the name `Austen, Jane`, on a title that far more editions credit to the latter.

    The family names must be one letter apart and the given names equal. A name with a date or a link is left alone.
    """
    credits = [
        (work_key(part.name), credit.agent)
        for reading in readings
        for part in reading.parts
        for credit in part.credits
        if credit.agent.kind == "person" and not part.is_collective
    ]
    spellings: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    names = {agent.key: agent.name for _, agent in credits}
    for title, agent in credits:
        spellings[title, agent.key.partition(", ")[2]][agent.key] += 1
    for title, agent in credits:
        given = agent.key.partition(", ")[2]
        counts = spellings[title, given]
        if len(counts) > 1 and given and not (agent.birth or agent.authority or is_recurring(title)):
            ((usual, count),) = counts.most_common(1)
            if count >= model["usualSpellingLead"] * counts[agent.key] and OSA.distance(usual, agent.key) == 1:
                agent.key, agent.name, agent.group = usual, names[usual], ""


def release_strays(readings: Sequence[Reading], model: Model) -> None:
    """Take undated names out of a store's groups, if the name's one dated bearer is in the group or far commoner.

    They are then bare names, which join that bearer. This is not done to a name that has a link or a decision
    anywhere, since linking judges those, nor to a book that is older than the bearer.
    """
    bearers: defaultdict[str, list[tuple[Agent, str]]] = defaultdict(list)
    for reading in readings:
        for agent in reading.agents:
            bearers[agent.key].append((agent, reading.year))
    for named in bearers.values():
        births = Counter(agent.birth for agent, _ in named if agent.birth)
        if len(births) != 1 or any(agent.authority or agent.barred for agent, _ in named):
            continue
        ((birth, count),) = births.items()
        sizes = Counter(agent.group for agent, _ in named)
        dated = {agent.group for agent, _ in named if agent.birth}
        for agent, year in named:
            is_too_early = year.isdecimal() and int(year) <= int(birth)
            is_stray = agent.group in dated or count >= model["usualBearerLead"] * sizes[agent.group]
            if is_stray and not agent.birth and not is_too_early:
                agent.group = ""
