"""Finds a name in knowledge bases, and ranks the entities that bear it by the paper's rank sum."""

import io
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Protocol

from pyoxigraph import Literal, NamedNode, QuerySolutions, RdfFormat, Store

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read.rdf_files import checked_statements
from sudocad_rdf.frbr.names import births_differ, is_namesake, person_key
from sudocad_rdf.frbr.reading import Agent, Part, Reading
from sudocad_rdf.resources import query_text
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.titles import work_key
from sudocad_rdf.text.years import year
from sudocad_rdf.vocabulary import local_name

Row = dict[str, str]
_BRACKETS = re.compile(r"\s*[(\[][^()\[\]]*[)\]]")
_ENTITIES_PER_QUERY = 15  # More would make the address of a request too long.
# Words in the name or English label of a type, and the identifiers of Wikidata's commonest ones.
_TYPES = {
    "person": "person human writer translator q5",
    "corporateBody": "organization organisation company corporate publisher university q43229",
    "work": "work book novel film poem play q571 q7725634 q47461344 q3331189 q11424",
    "place": "place city town country settlement q515 q6256",
    "event": "event war battle",
}
_LITERARY_TYPES = {"writer", "author", "translator", "illustrator", "poet", "novelist", "editor", "q36180", "q333634"}


class KnowledgeBase(Protocol):
    name: str

    def literals(self, name: str) -> list[Literal]:
        """The literals in which this base may have written a name."""

    def select(self, query: str, terms: Sequence[Literal | NamedNode]) -> list[Row] | None:
        """The rows that a query of `queries/knowledge` gives for the terms, or None if the base does not answer."""


def query_with_terms(query: str, terms: Sequence[Literal | NamedNode]) -> str:
    text = re.sub(r"(?m)^#.*\n", "", query_text(f"knowledge/{query}"))
    # Some servers expand \u escapes before they parse, so a backslash could end a string. No name needs one.
    return text.replace("UNDEF", " ".join(str(term) for term in terms if "\\" not in term.value))


class LocalBase:
    """An RDF file, held in memory. Unlike an endpoint, it matches names whatever their case and accents."""

    def __init__(self, path: Path) -> None:
        self.name, self._store = path.name, Store()
        extension = path.suffix.lower().lstrip(".")
        format = RdfFormat.RDF_XML if extension == "owl" else RdfFormat.from_extension(extension)
        if not format:
            raise InputError(f"{path}: a knowledge base ends in .ttl, .nt, .nq, .rdf, .owl or .jsonld")
        try:
            data = io.BytesIO(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
            self._store.extend(checked_statements(data, format, str(path), path.resolve().as_uri()))
        except OSError as error:
            raise InputError(f"{path}: {error.strerror or error}") from error
        except (SyntaxError, ValueError) as error:
            raise InputError(f"{path}: malformed RDF: {error.args[0]}") from error
        self._literals: defaultdict[str, set[Literal]] = defaultdict(set)
        for quad in self._store:
            if isinstance(quad.object, Literal):
                self._literals[fold(_BRACKETS.sub("", quad.object.value))].add(quad.object)

    def literals(self, name: str) -> list[Literal]:
        return sorted(self._literals.get(fold(name), ()), key=str)

    def select(self, query: str, terms: Sequence[Literal | NamedNode]) -> list[Row]:
        solutions = self._store.query(query_with_terms(query, terms), use_default_graph_as_union=True)
        assert isinstance(solutions, QuerySolutions)
        names = [variable.value for variable in solutions.variables]
        return [{name: term.value for name, term in zip(names, row, strict=True) if term} for row in solutions]


@dataclass(eq=False)
class Candidate:
    """One entity, under its IRI in each base that has it. `facts` are texts, by the kinds of facts.rq."""

    sources: dict[str, str]
    facts: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))

    @property
    def iris(self) -> set[str]:
        return {*self.sources, *self.facts["same"]}

    @property
    def type_words(self) -> set[str]:
        return {word for name in self.facts["type"] for word in fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).split()}

    @property
    def kind(self) -> str:
        words = self.type_words
        return next((kind for kind, type_names in _TYPES.items() if not words.isdisjoint(type_names.split())), "")


class Question(NamedTuple):
    """A name, and what the catalogue knows around it: keys of titles for an agent, and of authors for a title."""

    name: str
    kind: str
    birth: str = ""
    neighbours: frozenset[str] = frozenset()


class Answer(NamedTuple):
    ranked: list[Candidate]
    is_sure: bool


def name_forms(name: str, kind: str) -> list[str]:
    """The forms to look up. `Wahlöö, Per (1926-1975)` gives `Per Wahlöö` and `Wahlöö, Per`."""
    name = _BRACKETS.sub("", name).strip() or name
    family, comma, given = name.partition(", ")
    return [f"{given} {family}", name] if comma and kind == "person" else [name]


def rank_sum(lists: Sequence[dict[Candidate, int]]) -> dict[Candidate, tuple[int, int]]:
    """For each entity, the sum of its ranks and the number of lists that lack it.

    Lower is better. As in the paper, a list that lacks an entity counts as the length of the longest list.
    """
    longest = max(map(len, lists), default=0)
    return {
        candidate: (
            sum(ranks.get(candidate, longest) for ranks in lists),
            sum(candidate not in ranks for ranks in lists),
        )
        for listed in lists
        for candidate in listed
    }


class Knowledge:
    name = "linked data"

    def __init__(self, bases: Sequence[KnowledgeBase]) -> None:
        self._bases = bases
        self._found: dict[tuple[str, str], tuple[list[dict[Candidate, bool]], bool]] = {}

    def ask(self, question: Question) -> Answer:
        results, all_answered = self._results(question.name, question.kind)
        lists = []
        for result in results:
            # SPARQL does not rank. Agreement with the record comes first, then a label before an alias.
            merits = {found: (_agreement(found, question), by_label) for found, by_label in result.items()}
            merits = {found: merit for found, merit in merits.items() if merit[0] >= 0}
            lists.append(
                {found: 1 + sum(other > merit for other in merits.values()) for found, merit in merits.items()}
            )
        scores = rank_sum(lists)
        ranked = sorted(scores, key=lambda found: (scores[found], min(found.sources)))
        if not ranked or not all_answered or (ranked[1:] and scores[ranked[0]] == scores[ranked[1]]):
            return Answer(ranked, False)
        best, *rivals = (_agreement(found, question) for found in ranked)
        if best:
            return Answer(ranked, all(best > rival for rival in rivals))
        return Answer(ranked, not rivals and _is_plausible(ranked[0], question))

    def roles(self, reading: Reading, part: Part, agent: Agent) -> tuple[tuple[str, ...], str] | None:
        """The roles that an entity with the part's title gives to someone of the agent's name."""
        for title in () if part.is_collective else filter(None, (part.title, part.work_title)):
            for found in dict.fromkeys(found for result in self._results(title, "")[0] for found in result):
                roles = tuple(
                    role
                    for role in ("author", "translator", "illustrator", "scientificEditor")
                    if any(is_namesake(agent.name, _BRACKETS.sub("", name)) for name in found.facts[role])
                )
                if roles:
                    iri, base = next(iter(found.sources.items()))
                    return roles, f"{base}, {iri}"
        return None

    def work_title(self, reading: Reading, part: Part) -> None:
        """Always None, because labels in several languages do not say which title is the original."""

    def _results(self, name: str, kind: str) -> tuple[list[dict[Candidate, bool]], bool]:
        """For each base and form, the entities and whether the name is their label. Also whether all bases answered."""
        if (name, kind) in self._found:
            return self._found[name, kind]
        results, candidates, all_answered = [], [], True
        for base in self._bases:
            answers = [base.select("names", terms) for form in name_forms(name, kind) if (terms := base.literals(form))]
            described = _described(base, dict.fromkeys(row["entity"] for rows in answers for row in rows or ()))
            all_answered &= None not in answers and described is not None
            candidates += described or []
            results += [rows or [] for rows in answers]
        entities = _merged(candidates)
        lists: list[dict[Candidate, bool]] = [{} for _ in results]
        for listed, rows in zip(lists, results, strict=True):
            for row in rows:
                if found := entities.get(row["entity"]):
                    listed[found] = listed.get(found, False) or row.get("by") == "label"
        self._found[name, kind] = lists, all_answered
        return lists, all_answered


def _described(base: KnowledgeBase, iris: Iterable[str]) -> list[Candidate] | None:
    found = {iri: Candidate({iri: base.name}) for iri in sorted(iris) if _is_iri(iri)}
    nodes = list(map(NamedNode, found))
    for start in range(0, len(nodes), _ENTITIES_PER_QUERY):
        rows = base.select("facts", nodes[start : start + _ENTITIES_PER_QUERY])
        if rows is None:
            return None
        for row in rows:
            fact, value = row.get("fact", ""), row.get("value", "")
            if candidate := found.get(row["entity"]):
                texts = {value} if fact in ("same", "birth") else {row.get("label", value)}
                candidate.facts[fact] |= texts | {local_name(value)} if fact == "type" else texts
    return [candidate for candidate in found.values() if not candidate.facts["redirect"]]


def _is_iri(text: str) -> bool:
    try:
        return bool(NamedNode(text))
    except ValueError:
        return False


def _merged(candidates: list[Candidate]) -> dict[str, Candidate]:
    """The candidate for each IRI, after merging those that owl:sameAs joins directly or through a third IRI."""
    distinct: list[Candidate] = []
    for candidate in candidates:
        for same in [other for other in distinct if other.iris & candidate.iris]:
            distinct.remove(same)
            candidate.sources = same.sources | candidate.sources
            for fact, values in same.facts.items():
                candidate.facts[fact] |= values
        distinct.append(candidate)
    return {iri: candidate for candidate in distinct for iri in candidate.sources}


def _name_key(label: str) -> str:
    return person_key(_BRACKETS.sub("", label))


def _agreement(candidate: Candidate, question: Question) -> int:
    """How many facts confirm the entity, or -1 if one rules it out."""
    if question.kind and candidate.kind not in ("", question.kind):
        return -1
    births = {str(found.exact) for found in map(year, candidate.facts["birth"]) if found and found.exact}
    if births and all(births_differ(question.birth, birth) for birth in births):
        return -1
    made = {work_key(_BRACKETS.sub("", title)) for title in candidate.facts["made"]}
    authors = set(map(_name_key, candidate.facts["author"]))
    return (question.birth in births) + (not question.neighbours.isdisjoint(made | authors))


def _is_plausible(candidate: Candidate, question: Question) -> bool:
    """Whether a candidate that matches by name alone may be accepted.

    A person needs a full given name and a literary career, so that a footballer does not pass. A title needs several
    words and no known author, so that someone else's novel does not.
    """
    if question.kind == "person":
        given = fold(question.name.partition(",")[2])
        is_full = any(len(word) > 1 for word in given.split())
        return is_full and bool(candidate.facts["made"] or candidate.type_words & _LITERARY_TYPES)
    return bool(candidate.kind) and len(question.name.split()) > 1 and not candidate.facts["author"]
