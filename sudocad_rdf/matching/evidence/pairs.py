"""A task, decoded: its mentions, their candidates, and the pairs that they make."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from sudocad_rdf.catalogue.entries import Authority, Document, Mention
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.profiles import build_profiles, document_facts, subject_facts
from sudocad_rdf.formats.read.headings import PERSON
from sudocad_rdf.loading.index import comparison_iri
from sudocad_rdf.matching.evidence.body_facts import BodyFacts
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.identifiers import identifier_facts
from sudocad_rdf.matching.evidence.names import (
    among_rivals,
    compare,
    heading_facts,
    life_facts,
    likeness_facts,
    name_key,
)
from sudocad_rdf.matching.evidence.staff import alive_facts, noted_years, staff_facts
from sudocad_rdf.matching.evidence.task import Task, is_literal
from sudocad_rdf.matching.grouping.chains import Name
from sudocad_rdf.matching.grouping.namesakes import Namesakes, namesakes_of
from sudocad_rdf.text.likeness import UNLIKE, Likeness
from sudocad_rdf.vocabulary.term_syntax import quoted

_LARGE = 20  # documents


@dataclass(slots=True, eq=False)
class Pair:
    """A mention and one candidate. `facts` names what they share, as properties and terms of N-Triples."""

    iri: str
    row: int
    document: Document
    mention: Mention
    person: Authority
    profile: str  # the person, or a view of them without the documents that this pair must not see
    namesakes: Namesakes | None = None  # its group, if the names allow that the two are one person
    likeness: Likeness = UNLIKE
    facts: list[tuple[str, str]] = field(default_factory=list)


class Pairing(Corpus):
    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self.mentions = [(row, self.document(row).mention(position)) for row, position in task.mentions]
        self._is_literal = is_literal(task.rules)
        likenesses = list(self._likenesses())
        self._is_personal = all(mention.kind == PERSON for _, mention in self.mentions)
        is_grouped = self._is_personal and (task.most_pairs or not self._is_literal)
        groups = list(self._groups(likenesses)) if is_grouped else [None] * len(likenesses)
        shortlists = self._shortlists(groups) if task.most_pairs else likenesses
        self.pairs: list[list[Pair]] = [
            [
                Pair(
                    comparison_iri(mention.iri, number), row, self.document(row), mention, self.persons[iri], iri,
                    group if group and iri in group.trust else None, alike[iri],
                )
                for number, iri in enumerate(candidates, 1)
                if iri in kept
            ]
            for (row, mention), candidates, alike, group, kept in zip(
                self.mentions, task.candidates, likenesses, groups, shortlists, strict=True
            )
        ]  # fmt: skip
        self.profiles = task.profiles | (self._missing_profiles() if self._is_personal else {})

    def _likenesses(self) -> Iterator[dict[str, Likeness]]:
        """For each mention, how its name compares with each candidate's."""
        known: dict[tuple[object, ...], dict[str, Likeness]] = {}
        for (row, mention), iris in zip(self.mentions, self.task.candidates, strict=True):
            if mention.kind != PERSON:
                yield dict.fromkeys(iris, UNLIKE)
                continue
            if (key := (name_key(mention), *iris)) not in known:
                given = self.task.likenesses.get((row, mention.position), {})
                found = [
                    given.get(iri) or compare(mention, self.persons[iri], literally=self._is_literal) for iri in iris
                ]
                known[key] = dict(zip(iris, among_rivals(found), strict=True))
            yield known[key]

    def _groups(self, likenesses: list[dict[str, Likeness]]) -> Iterator[Namesakes | None]:
        """For each mention, the group of its namesakes, if it has any."""
        known: dict[tuple[object, ...], Name] = {}
        names = []
        for (row, mention), alike in zip(self.mentions, likenesses, strict=True):
            keys = frozenset(self.task.identifiers.get((row, mention.position), ()))
            if (ours := (*name_key(mention), keys)) not in known:
                persons = (
                    iri
                    for iri, likeness in alike.items()
                    if likeness.form or (keys and not keys.isdisjoint(self.persons[iri].identifiers))
                )
                known[ours] = Name(mention.block, tuple(persons))
            names.append(known[ours])
        groups = namesakes_of(self, known.values())
        for name, alike in zip(names, likenesses, strict=True):
            yield None if alike.keys().isdisjoint(name.persons) else groups[name]

    def _shortlists(self, groups: Sequence[Namesakes | None]) -> Iterator[set[str]]:
        """Each mention keeps its own link and its namesakes, or the closest few where they make too many pairs."""
        links: defaultdict[MentionKey, set[str]] = defaultdict(set)
        for person, places in self.task.bibliographies.items():
            for place in places:
                links[place].add(person)
        rows: defaultdict[Namesakes | None, list[int]] = defaultdict(list)
        for (row, _), group in zip(self.mentions, groups, strict=True):
            rows[group].append(row)
        closest: dict[Namesakes, dict[int, list[str]]] = {}
        for (row, mention), candidates, group in zip(self.mentions, self.task.candidates, groups, strict=True):
            kept = group.trust.keys() & candidates if group else set()
            if group and len(kept) > (count := max(self.task.most_pairs // len(rows[group]), 2)):
                if group not in closest:
                    closest[group] = group.closest(rows[group], count + 1)
                kept = {*closest[group][row], group.owners.get(row, "")}
            yield kept | links[row, mention.position]

    def contributions(self, pair: Pair) -> list[tuple[Document, Mention]]:
        """The candidate's documents that can be trusted. A record must not vouch for itself, so its own is not one."""
        person, group = pair.person.iri, pair.namesakes
        found = group.contributions(person) if group else self.bibliography(person)
        return [each for each in found if each[0].iri != pair.document.iri]

    def _missing_profiles(self) -> dict[str, str]:
        """Where a pair must not see all of the stored bibliography, it gets a view of the person."""
        wanted = {iri: self.bibliography(iri) for iri in self.persons if iri not in self.task.profiles}
        linked = {iri: dict(contributions) for iri, contributions in self.task.bibliographies.items()}
        views: dict[tuple[object, ...], str] = {}
        for pair in self.all_pairs:
            person, group = pair.person.iri, pair.namesakes
            sorted_by = group if group and person in group.rearranged else None
            rows = sorted_by.trusted(person) if sorted_by else linked.get(person, {})
            own = [(self.document(row), rows[row]) for row in self.task.versions[pair.document.iri] if row in rows]
            if own and self.task.most_pairs and self._is_typical(own[0][0], rows):
                own = []
            if own or sorted_by:
                # Two records that say the same of a person leave the same view when they are left out.
                said = [(d.year, d.languages, d.headings, d.domains, d.mention(rank).roles) for d, rank in own]
                pair.profile = views.setdefault((person, sorted_by, str(said)), f"{pair.iri}/profile")
                if pair.profile not in wanted:
                    wanted[pair.profile] = self.contributions(pair) if own or not group else group.contributions(person)
        return build_profiles(wanted, self.subjects) if wanted else {}

    def _is_typical(self, document: Document, rows: Collection[int]) -> bool:
        """Whether a large profile stays much the same without a document. A view for each would cost their square."""
        if len(rows) <= _LARGE:
            return False
        others = (other for other in map(self.document, rows) if other.iri != document.iri)
        before = after = document.year is None
        unmet = set(document.languages)
        for other in others:
            if document.year is not None and other.year is not None:
                before, after = before or other.year <= document.year, after or other.year >= document.year
            unmet.difference_update(other.languages)
            if before and after and not unmet:
                return True
        return False

    @cached_property
    def all_pairs(self) -> list[Pair]:
        return [pair for pairs in self.pairs for pair in pairs]

    def facts(self) -> Iterator[str]:
        """What every criterion may read, in Turtle."""
        yield from self.task.facts
        for pair in self.all_pairs:
            yield f"<{pair.iri}> liage:mention <{pair.mention.iri}> ; liage:candidate <{pair.person.iri}> ."
            if keys := self.task.identifiers.get((pair.row, pair.mention.position)):
                yield from identifier_facts(pair.iri, keys, pair.person)
        yield from self._person_facts() if self._is_personal else BodyFacts(self).of_pairs(self.pairs)

    def _person_facts(self) -> Iterator[str]:
        headings: list[str] = []
        # No shipped query reads the names themselves.
        with_names = any("records" in each.needs for each in self.task.rules.criteria)
        for row, mention in self.mentions:
            document = self.document(row)
            headings += document.headings
            yield document_facts(mention.iri, document)
            yield from life_facts(mention.iri, mention)
            yield from alive_facts(mention)
            yield from self._readings(mention) if with_names else ()
        yield from subject_facts(self.subjects, headings)
        for iri, person in self.persons.items():
            yield from life_facts(iri, person)
            yield from self._readings(person) if with_names else ()
        for pair in self.all_pairs:
            yield f"<{pair.iri}> liage:profile <{pair.profile}> ; {likeness_facts(pair.likeness)} ."
            yield from heading_facts(pair.iri, pair.mention, pair.person, pair.likeness)
            if pair.mention.is_living or pair.mention.hired:
                yield from noted_years(pair.iri, pair.person)
            if pair.namesakes and (pair.mention.disciplines or pair.mention.affiliations):
                theirs = self.contributions(pair)
                yield from staff_facts(pair.iri, pair.document, pair.mention, pair.person, theirs, self.task)

    def _readings(self, person: Mention | Authority) -> Iterator[str]:
        names = person.naming.written if self._is_literal else person.readings
        return (f"<{person.iri}> liage:reading {quoted(f'{name.family},{name.given}')} ." for name in names)
