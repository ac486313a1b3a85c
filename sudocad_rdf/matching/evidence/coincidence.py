"""How likely it is that somebody else in the authority file has a mention's name."""

from sudocad_rdf.catalogue import clues
from sudocad_rdf.catalogue.entries import Mention
from sudocad_rdf.formats.read.headings import PERSON
from sudocad_rdf.matching.evidence.task import Task


def coincidence(task: Task, mention: Mention, has_candidate: bool) -> float:
    """The bearers of a name that the file would have by chance, from the counts of the name's two parts.

    A candidate's own name is left out of the counts. A part that nobody else has is rare but not unique, and the
    smaller the file is, the less its absence proves. The result is zero where the counts prove nothing at all.
    """
    persons, model = task.frequencies.get(clues.PERSONS, 0), task.model
    if mention.kind != PERSON or not mention.readings or task.partial or "unseenName" not in model.thresholds:
        return 0.0
    if persons < model["countablePersons"]:
        return 0.0
    name = mention.readings[0]
    counts = (max(task.frequencies.get(key, 0) - has_candidate, 0) for key in clues.name_keys(name))
    family, given = (count + model["unseenName"] for count in counts)
    return family * (given / persons if len(name.given.partition(" ")[0]) > 1 else model["initialShare"])
