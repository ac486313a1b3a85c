"""Finds two authorities that stand for one person: the 2011 report's fusion."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from sudocad_rdf.audit.cases import Case, Context
from sudocad_rdf.audit.reasons import resemblance
from sudocad_rdf.audit.recheck import Answers
from sudocad_rdf.audit.sentences import Sentence
from sudocad_rdf.catalogue.entries import Authority
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.grouping.namesakes import Namesakes
from sudocad_rdf.text.identifiers import differing


class Duplicate(NamedTuple):
    survivor: str
    retired: str
    same_work: bool
    evidence: Sentence


def duplicates(case: Case, answers: Answers, corpus: Corpus) -> Iterator[Duplicate]:
    """Most of the smaller one's own documents chain to the larger one's. The fuller authority survives."""
    model, persons = corpus.task.model, case.persons
    ranked = sorted(case.by_link, key=lambda i: (-len(case.by_link[i]), not persons[i].birth, not persons[i].sources))
    taken: set[str] = set()
    for rank, smaller in enumerate(ranked[1:], 1):
        asked = [(each, answers[each.place]) for each in case.by_link[smaller] if each.place in answers]
        kept = [(context, answer) for context, answer in asked if answer.sure in ("", smaller)]
        # An authority that cites other works than those that it holds is somebody else, whose links are wrong.
        own = kept or ([] if persons[smaller].sources else asked)
        tied: defaultdict[str, list[tuple[Context, Namesakes]]] = defaultdict(list)
        for context, answer in own:
            for larger in ranked[:rank]:
                candidate = answer.candidate(larger)
                if answer.grouping and candidate and candidate.linkage != "impossible" and answer.chains_to(larger):
                    tied[larger].append((context, answer.grouping))
        for larger, ties in tied.items():
            # Two people who sign one document together are two people.
            together = {each.place[0] for each in case.by_link[larger]} & {each.place[0] for each, _ in asked}
            apart = together or larger in taken or _disagree(persons[larger], persons[smaller])
            if len(ties) > model["mergeShare"] * len(own) and not apart:
                (context, grouping), theirs = ties[0], [each.place[0] for each in case.by_link[larger]]
                row = context.place[0]
                same_work = any(grouping.shares_work(each.place[0], larger) for each, _ in ties)
                shown = context.credit.because(resemblance(corpus, row, grouping.clues(row), theirs))
                taken.add(smaller)
                yield Duplicate(larger, smaller, same_work, shown)
                break


def _disagree(one: Authority, other: Authority) -> bool:
    events = (one.birth, other.birth), (one.death, other.death)
    if differing(set(one.identifiers), set(other.identifiers)) or one.undifferentiated or other.undifferentiated:
        return True
    return any(ours and theirs and (ours[1] < theirs[0] or theirs[1] < ours[0]) for ours, theirs in events)
