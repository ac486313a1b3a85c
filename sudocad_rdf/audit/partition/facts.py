"""Runs the partition criteria. They read one node for each distinct value of a name, never one for each pair."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations, pairwise
from math import ceil
from typing import TypeVar

from sudocad_rdf.audit.partition.comparisons import Bits, Comparisons
from sudocad_rdf.audit.partition.scheme import Scheme
from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.catalogue.entries import Document, Mention
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.working_base import WorkingBase
from sudocad_rdf.matching.evidence.career import defends_thesis
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.names import are_namesakes, likeness_facts
from sudocad_rdf.matching.evidence.overlap import sought
from sudocad_rdf.matching.evidence.sigma import sigma_fact
from sudocad_rdf.text.likeness import likeness
from sudocad_rdf.text.namings import Naming, naming
from sudocad_rdf.text.words import stems
from sudocad_rdf.vocabulary import ADVISOR, AUTHOR, LANGUAGE
from sudocad_rdf.vocabulary.term_syntax import quoted, statements

_SHARES = dict.fromkeys((kinds.COAUTHOR, kinds.IN_FULL, kinds.BY_INITIAL), "contributorShare")
_SHARES |= dict.fromkeys((kinds.PUBLISHER, kinds.SERIES, kinds.BODY), "imprintShare") | {kinds.DEWEY: "deweyShare"}
Key = TypeVar("Key", bound=Hashable)
Links = Sequence[tuple[MentionKey, str]]  # the mentions of one name, each with its authority


def compare(names: Sequence[Links], corpus: Corpus, scheme: Scheme) -> list[Comparisons]:
    """The comparisons of each name's links, in which a mention's number is its rank in its name."""
    compared = [Comparisons(len(links), scheme.criteria) for links in names]
    described = {rank: _Facts(links, corpus, rank) for rank, links in enumerate(names) if links[1:]}
    base = WorkingBase()
    base.add(line for facts in described.values() for line in facts.turtle)
    nodes = {node: (compared[rank], *sides) for rank, facts in described.items() for node, sides in facts.sides.items()}
    values = {f"<{iri}>": value for iri, value in scheme.values.items()}
    for file, query in scheme.queries.items():
        found = base.construct(corpus.task.model.bind(query), file, keep=file in scheme.preliminary)
        for one, predicate, other in statements(found):
            if value := values.get(predicate):
                comparisons, left, _ = nodes[one]
                comparisons.add(*value, left, nodes[other][2])
    return compared


class _Facts:
    """`sides` has the objects behind each node. A value from one node to another holds from the left side of the
    first to the right side of the second. The two sides differ where a node stands for something shared one way.
    """

    def __init__(self, links: Links, corpus: Corpus, number: int) -> None:
        self._corpus, self._model, self._base = corpus, corpus.task.model, f"urn:name:{number}:"
        self.sides: dict[str, tuple[Bits, Bits]] = {}
        self.turtle: list[str] = []
        documents = [corpus.document(row) for (row, _), _ in links]
        mentions = [corpus.document(row).mention(position) for (row, position), _ in links]
        self._holders = _index(corpus.clues(row) for (row, _), _ in links)
        self._catalogue = corpus.task.frequencies.get(kinds.DOCUMENTS, 0) + self._model["cataloguePadding"]
        self._clues = [self._sought(row, mention) for ((row, _), _), mention in zip(links, mentions, strict=True)]
        self._names(self._appellation(mention, link) for mention, (_, link) in zip(mentions, links, strict=True))
        self._distinct("year", "year", ([str(each.year)] * (each.year is not None) for each in documents))
        domains = list(map(self._domains, documents))
        self._distinct("domain", "domainCode", (map(quoted, codes) for codes in domains))
        pairs = combinations(sorted(set().union(*domains)), 2)
        self.turtle += [sigma_fact(*two, corpus.task.sigma(*two)) for two in pairs]
        languages = (sorted(f"<{LANGUAGE.iri}{code}>" for code in each.languages) for each in documents)
        self._distinct("language", "language", ([", ".join(codes)] if codes else [] for codes in languages))
        self._distinct("role", "role", (map(quoted, set(each.roles) - {AUTHOR}) for each in mentions))
        self._theses(documents, mentions)
        self._shared_clues()
        self._shared_words()

    def _node(self, left: Bits, right: Bits, facts: str = "") -> str:
        node = f"<{self._base}{len(self.sides)}>"
        self.sides[node] = left, right
        if facts:
            self.turtle.append(f"{node} {facts} .")
        return node

    def _distinct(self, scope: str, predicate: str, values: Iterable[Iterable[str]]) -> None:
        for value, objects in _index(values).items():
            self._node(objects, objects, f"liage:among <{self._base}{scope}> ; liage:{predicate} {value}")

    def _names(self, names: Iterable[Naming]) -> None:
        """As pairs, which is what the linker's own criterion compares."""
        nodes = {name: self._node(objects, objects) for name, objects in _index(zip(names)).items() if name.names}
        for rank, (one, other) in enumerate(combinations(nodes, 2)):
            ends = f"liage:mention {nodes[one]} ; liage:candidate {nodes[other]}"
            self.turtle.append(f"<{self._base}pair{rank}> {ends} ; {likeness_facts(likeness(one, other))} .")

    def _appellation(self, mention: Mention, link: str) -> Naming:
        """Someone named by a variant, such as a pseudonym, is known by the authority's other names too."""
        person = self._corpus.persons[link]
        if person.readings[1:] and are_namesakes(mention, person):
            return naming(*dict.fromkeys([*mention.naming.headings, *person.naming.headings]))
        return mention.naming

    def _domains(self, document: Document) -> set[str]:
        subjects = self._corpus.subjects
        codes = {code for heading in document.headings if heading in subjects for code in subjects[heading].domains}
        return {*codes, *document.domains, *(number[:2] + "0" for number in document.texts.get("deweyNumber", ()))}

    def _theses(self, documents: list[Document], mentions: list[Mention]) -> None:
        defended = list(map(defends_thesis, documents, mentions))
        for predicate, acts in ("defenceYear", defended), ("advisingYear", [ADVISOR in m.roles for m in mentions]):
            years = (each.year if act else None for each, act in zip(documents, acts, strict=True))
            self._distinct("thesis", predicate, ([str(year)] if year else [] for year in years))
        works = (_of_kind(clues, kinds.WORK) if act else [] for clues, act in zip(self._clues, defended, strict=True))
        self._distinct("work", "thesisTitle", (map(quoted, titles) for titles in works))

    def _sought(self, row: int, mention: Mention) -> frozenset[str]:
        """A document's clues, less the person's own name: in a title, it is a namesake's too."""
        own, clues = stems(mention.name).keys(), sought(self._corpus.clues(row), mention.block or " ")
        return frozenset(clue for clue in clues if clue[0] not in (kinds.WORD, kinds.WORK) or not own >= _words(clue))

    def _share(self, clue: str) -> float:
        """How much of the rest of the catalogue has a clue."""
        counted = kinds.COAUTHOR + clue[1:] if clue[0] == kinds.BY_INITIAL else clue
        elsewhere = self._corpus.task.frequencies.get(counted, 0) - self._holders.get(counted, 0).bit_count()
        return max(elsewhere, 0) / self._catalogue

    def _points(self, word: str) -> int:
        share = self._share(word)
        return (share <= self._model["rareWord"]) + (share <= self._model["uncommonWord"])

    def _shared_clues(self) -> None:
        for clue, seekers in sorted(_index(self._clues).items()):
            holders = self._holders.get(clue, 0)
            if not holders or (seekers | holders).bit_count() < 2:
                continue
            if clue[0] == kinds.WORK:
                points = sum(self._points(kinds.WORD + stem) for stem in stems(clue[1:]))
                self._node(seekers, seekers, f"liage:titlePoints {points}")
            elif clue[0] in _SHARES and not (clue[0] == kinds.DEWEY and clue.endswith("0")):
                self._node(seekers, holders, f"liage:{_SHARES[clue[0]]} {self._share(clue):.7f}")

    def _shared_words(self) -> None:
        """Counts shared words for all pairs at once: `reached[n]` is the objects with more than n points."""
        words = [_of_kind(clues, kinds.WORD) for clues in self._clues]
        holders = {word: objects for word, objects in _index(words).items() if objects & (objects - 1)}
        worth = {word: self._points(word) for word in holders}
        levels = [ceil(self._model[name]) for name in ("someWordPoints", "manyWordPoints")]
        sharing: defaultdict[tuple[int, Bits], Bits] = defaultdict(int)
        for number, own in enumerate(words):
            reached = [0] * max(levels)
            for word in own:
                for _ in range(worth.get(word, 0)):
                    objects = holders[word]
                    reached = [objects | reached[0], *(high | low & objects for low, high in pairwise(reached))]
            for points in levels:
                if reached[points - 1] >> (number + 1):
                    sharing[points, reached[points - 1]] |= 1 << number
        for (points, right), left in sharing.items():
            self._node(left, right, f"liage:wordPoints {points}")


def _words(clue: str) -> set[str]:
    return set(stems(clue[1:])) or {clue[1:]} if clue[0] == kinds.WORK else {clue[1:]}


def _of_kind(clues: Iterable[str], kind: str) -> list[str]:
    return [clue for clue in clues if clue[0] == kind]


def _index(values: Iterable[Iterable[Key]]) -> dict[Key, Bits]:
    """For each value, the objects that have it, given each object's values."""
    found: dict[Key, Bits] = {}
    for number, own in enumerate(values):
        bit = 1 << number
        for value in own:
            found[value] = found.get(value, 0) | bit
    return found
