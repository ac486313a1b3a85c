"""Identifies ambiguous entries in knowledge bases, and scores the result against labels."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from sudocad_rdf.errors import InputError
from sudocad_rdf.executor import Progress
from sudocad_rdf.frbr.knowledge_bases import Answer, Knowledge, Question
from sudocad_rdf.frbr.marc_fields import meaning
from sudocad_rdf.frbr.model import KINDS, Collection, Entity
from sudocad_rdf.frbr.names import person_key
from sudocad_rdf.mapping.tables import table_rows
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.titles import work_key

RANKS = (1, 2, 3)
_ADDED_ENTRY_TAGS = {"marc21_bibliographic": ("700", "710", "711"), "unimarc_bibliographic": ("702", "712")}


@dataclass
class Score:
    right: int = 0
    proposed: int = 0
    found: int = 0
    expected: int = 0

    def add(self, proposals: list[set[str]], truth: set[str]) -> None:
        right = sum(bool(iris & truth) for iris in proposals)
        self.right += right
        self.proposed += len(proposals)
        self.found += bool(right)
        self.expected += bool(truth)


@dataclass
class Enrichment:
    """The counts of an enrichment. `scores[n]` judges the first n candidates, and `scores[0]` the links added."""

    entries: int = 0
    identified: int = 0
    unsure: int = 0
    labelled: int = 0
    scores: dict[int, Score] = field(default_factory=dict)


def read_labels(path: Path) -> dict[str, set[str]]:
    """The right IRIs for each entry. An empty cell says that the bases have none."""
    labels: dict[str, set[str]] = {}
    for place, (entry, entity) in table_rows(path, ("entry", "entity")):
        if not fold(entry):
            raise InputError(f"{place}: the entry is empty")
        labels.setdefault(fold(entry), set()).update(entity.split())
    return labels


def enrich(collection: Collection, knowledge: Knowledge, labels: dict[str, set[str]], progress: Progress) -> Enrichment:
    entries = [entity for entity in collection.entities.values() if _is_ambiguous(entity, collection)]
    result = Enrichment(len(entries))
    for done, entity in enumerate(entries, 1):
        answer = knowledge.ask(_question(entity))
        result.identified += answer.is_sure
        result.unsure += bool(answer.ranked) and not answer.is_sure
        if answer.is_sure:
            _identify(entity, answer)
        if (truth := labels.get(fold(entity.label))) is not None:
            result.labelled += 1
            proposals = [candidate.iris for candidate in answer.ranked]
            for rank in (*RANKS, 0):
                result.scores.setdefault(rank, Score()).add(proposals[: rank or answer.is_sure], truth)
        progress("Enriching", done, len(entries))
    return result


def _is_ambiguous(entity: Entity, collection: Collection) -> bool:
    """Whether an entity is an unexplained added title, or an agent with no authority and an entry without a role."""
    if entity.same_as or entity.kind not in ("addedEntry", "person", "corporateBody"):
        return False
    return entity.kind == "addedEntry" or any(_entries_lack_role(entity, collection))


def _entries_lack_role(entity: Entity, collection: Collection) -> Iterator[bool]:
    for number, positions in entity.fields:
        format, fields = collection.records[number].format, collection.records[number].fields
        for tag, _, _, subfields in (fields[position] for position in positions):
            names = {meaning(format, tag).subfields.get(code) for code, _ in subfields}
            yield tag in _ADDED_ENTRY_TAGS.get(format, ()) and "role" not in names


def _question(entity: Entity) -> Question:
    near = [target for _, target, _ in entity.links]
    near += [expression for volume in near for expression in volume.targets("isEmbodimentOf")]
    near += [work for expression in near for work in expression.targets("isRealizationOf", "isSupplementTo")]
    if entity.kind == "addedEntry":
        authors = (person_key(agent.label) for work in near for agent in work.targets("isCreatedBy"))
        return Question(entity.label, "", neighbours=frozenset(authors))
    titles = frozenset(work_key(other.label) for other in near)
    return Question(entity.label, entity.kind, entity.attributes.get("birth", ""), titles)


def _identify(entity: Entity, answer: Answer) -> None:
    best = answer.ranked[0]
    entity.same_as = tuple(best.sources.items())
    if entity.kind == "addedEntry" and best.kind in KINDS:
        entity.kind = best.kind
    elif entity.kind == "addedEntry" and best.kind:
        entity.attributes["type"] = best.kind
