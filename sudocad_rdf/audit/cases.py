"""Cuts the mentions of a task into cases: sets of close names, each of which is audited as a whole."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from sudocad_rdf.audit.results import Credit
from sudocad_rdf.audit.task import AuditTask
from sudocad_rdf.catalogue.entries import Authority, Document, Mention
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.links.decisions import Standing
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.names import are_namesakes
from sudocad_rdf.matching.grouping.groups import Pairs, components, members
from sudocad_rdf.text.likeness import likeness
from sudocad_rdf.text.namings import Naming


@dataclass(eq=False)
class Context:
    """A contextual authority: a document, seen from one of its contributors.

    One that is not `audited` belongs to a neighbouring block, and is here only to be compared with.
    """

    place: MentionKey
    document: Document
    mention: Mention
    link: str
    decided: Standing
    audited: bool
    candidates: list[str]

    @cached_property
    def credit(self) -> Credit:
        document, mention = self.document, self.mention
        record = mention.iri, document.iri, document.identifier, mention.position
        return Credit(*record, mention.name, document.title, document.year, self.link, mention.field, mention.kind)


@dataclass(eq=False)
class Case:
    """The mentions of some close names, and the authorities that they may stand for."""

    block: str
    contexts: list[Context]
    persons: dict[str, Authority]

    @cached_property
    def audited(self) -> list[Context]:
        return [context for context in self.contexts if context.audited]

    @cached_property
    def by_link(self) -> dict[str, list[Context]]:
        """The catalogue's own grouping."""
        found: dict[str, list[Context]] = {}
        for context in self.linked:
            found.setdefault(context.link, []).append(context)
        return found

    @cached_property
    def linked(self) -> list[Context]:
        """The mentions that make up the authorities' bibliographies. A heading is in none."""
        return [context for context in self.contexts if context.link and not context.mention.is_heading]


def heading(person: Authority) -> str:
    return f"{person.label} ({person.dates})" if person.dates and person.dates not in person.label else person.label


class Cases:
    """Splits the blocks of a task into names: `Martin, Jean` and `Martin, Julie` share a block and nothing else."""

    def __init__(self, task: AuditTask, corpus: Corpus) -> None:
        self._task, self._corpus = task, corpus
        self._candidates = dict(zip(task.linking.mentions, task.linking.candidates, strict=True))

    def __iter__(self) -> Iterator[Case]:
        for block, links in self._task.blocks.items():
            contexts = [self._context(place, link, True) for place, link in links.items()]
            if contexts[0].mention.is_heading:  # These have one form already, and bring no bibliography with them.
                yield Case(block, contexts, {iri: self._corpus.persons[iri] for iri in sorted(links.values()) if iri})
            else:
                yield from self._split(block, contexts)

    def _context(self, place: MentionKey, link: str, audited: bool) -> Context:
        document = self._corpus.document(place[0])
        decided = self._task.decided.get(place, Standing())
        candidates = self._candidates[place] if audited else []
        return Context(place, document, document.mention(place[1]), link, decided, audited, candidates)

    def _split(self, block: str, contexts: list[Context]) -> Iterator[Case]:
        by_name: defaultdict[Naming, list[Context]] = defaultdict(list)
        for context in contexts:
            by_name[context.mention.naming].append(context)
        names = list(by_name)
        persons = [
            {iri for iri in named[0].candidates if are_namesakes(named[0].mention, self._corpus.persons[iri])}
            | {context.link for context in named if context.link}
            for named in by_name.values()
        ]
        close = Pairs.of(
            (one, other)
            for one, other in combinations(range(len(names)), 2)
            if persons[one] & persons[other] or likeness(names[one], names[other]).form
        )
        for part in members(components(len(names), close)):
            audited = [context for number in part for context in by_name[names[number]]]
            yield self._case(block, audited, sorted({iri for number in part for iri in persons[number]}))

    def _case(self, block: str, audited: list[Context], persons: list[str]) -> Case:
        known = {context.place for context in audited}
        contexts = audited + [
            self._context(place, iri, False)
            for iri in persons
            for place in self._task.linking.bibliographies.get(iri, ())
            if place not in known
        ]
        # A neighbour's mention that is written like one of ours may be our person's, so it is compared too.
        candidates = {each.mention.naming: each.candidates for each in audited}
        for context in contexts[len(audited) :]:
            if ours := candidates.get(context.mention.naming):
                context.candidates = list(dict.fromkeys([*ours, context.link]))
        contexts.sort(key=lambda context: (not context.link, context.document.iri, context.mention.position))
        return Case(block, contexts, {iri: self._corpus.persons[iri] for iri in persons})
