"""Supplies the roles and relations that a record lacks: from its collection, other catalogues, then linked data."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from sudocad_rdf.frbr.concordance import Concordance
from sudocad_rdf.frbr.reading import Agent, Cited, Credit, Part, Reading
from sudocad_rdf.frbr.roles import ANTECEDENT, PRINCIPAL
from sudocad_rdf.text.titles import work_key


class OutsideSource(Protocol):
    """Another catalogue or a knowledge base. Each answer comes with a note of where it was found."""

    name: str

    def roles(self, reading: Reading, part: Part, agent: Agent) -> tuple[tuple[str, ...], str] | None: ...

    def work_title(self, reading: Reading, part: Part) -> tuple[str, str] | None: ...


COLLECTION = "the collection"
_FORMS_OF_ADDRESS = frozenset("dr doctor docteur doktor mr mister m monsieur mrs mme madame".split())


class Corrector:
    """Completes readings in place. `added` counts the additions by the kind of their source."""

    def __init__(self, concordance: Concordance, outside_sources: Sequence[OutsideSource] = ()) -> None:
        self._concordance, self._outside_sources = concordance, outside_sources
        self.added: Counter[str] = Counter()

    def correct(self, reading: Reading) -> None:
        for agent in reading.agents:
            if agent.source:
                self.added[f"the {agent.source}"] += 1
        for part in reading.parts:
            if not part.work_title and not part.is_collective and part.creators:
                self._find_work_title(reading, part)
        for agent in reading.unplaced():
            self._find_roles(reading, agent)
        if reading.entries:
            self._explain_entries(reading)
        for cited in reading.cited:
            self._find_author(reading, cited)
        if reading.accompanies:
            self._find_accompanied(reading)
        for agent in reading.agents:
            if ANTECEDENT in agent.roles and not any(agent in cited.authors for cited in reading.cited):
                self._find_source_work(reading, agent)

    def _find_work_title(self, reading: Reading, part: Part) -> None:
        for name, found in self._work_titles(reading, part):
            if found:
                if work_key(found[0]) != work_key(part.title):
                    part.work_title, part.source = found
                    self.added[name] += 1
                return

    def _work_titles(self, reading: Reading, part: Part) -> Iterator[tuple[str, tuple[str, str] | None]]:
        yield COLLECTION, self._concordance.work_title(part.title, part.creators)
        for outside in self._outside_sources if reading.is_translation else ():
            yield outside.name, outside.work_title(reading, part)

    def _find_roles(self, reading: Reading, agent: Agent) -> None:
        sources: list[tuple[str, Callable[[Reading, Part, Agent], tuple[tuple[str, ...], str] | None]]]
        sources = [
            (COLLECTION, self._concordance.roles),
            *((outside.name, outside.roles) for outside in self._outside_sources),
        ]
        for name, ask in sources:
            credits = [
                (part, Credit(agent, role, found[1]))
                for part in reading.parts
                if (found := ask(reading, part, agent))
                for role in found[0]
                if not agent.roles or role in agent.roles
            ]
            for part, credit in credits:
                part.credits.append(credit)
                reading.is_translation |= credit.role == "translator"
            if credits:
                self.added[name] += len(credits)
                return

    def _explain_entries(self, reading: Reading) -> None:
        """Attach each added title to the work that the collection knows under that title and by the same author."""
        main, unexplained = reading.parts[0], []
        for entry in reading.entries:
            works = ((credit.agent, self._work_by(credit.agent, entry.title)) for credit in main.credits)
            author, known = next(((agent, work) for agent, work in works if work), (None, None))
            if not author or not known:
                unexplained.append(entry)
            elif part := next((part for part in reading.parts if work_key(known[0]) in part.keys), None):
                part.fields += entry.fields
                part.title = part.title or entry.title
            else:
                relationship = "hasPart" if main.is_collective else "isRelatedTo"
                reading.cited.append(Cited(relationship, known[0], [author], entry.fields, source=known[1]))
        if explained := len(reading.entries) - len(unexplained):
            self.added[COLLECTION] += explained
        reading.entries = unexplained

    def _work_by(self, agent: Agent, title: str) -> tuple[str, str] | None:
        return self._concordance.work_title(title, [agent.key]) or self._concordance.works_of(agent.key).get(
            work_key(title)
        )

    def _find_author(self, reading: Reading, cited: Cited) -> None:
        """Credit a cited work that has no author to one of the record's agents, if the collection has it as theirs."""
        if not cited.authors and not cited.is_series:
            key = work_key(cited.title)
            for credit in reading.parts[0].credits:
                if known := self._concordance.works_of(credit.agent.key).get(key):
                    cited.authors, cited.source = [credit.agent], known[1]
                    self.added[COLLECTION] += 1
                    return

    def _find_accompanied(self, reading: Reading) -> None:
        """Make a workbook the supplement of its textbook, if the collection has a book of that title by its authors."""
        for agent, role, _ in reading.parts[0].credits:
            if role in PRINCIPAL and (
                known := self._concordance.works_of(agent.key).get(work_key(reading.accompanies))
            ):
                reading.cited.append(Cited("isSupplementTo", known[0], [agent], source=known[1]))
                self.added[COLLECTION] += 1
                return

    def _find_source_work(self, reading: Reading, antecedent: Agent) -> None:
        """Cite the work that the record adapts.

        The record names only the author of that work. The title is filled in when exactly one of that author's titles
        fits the record's own.
        """
        main = reading.parts[0]
        own = _title_words(work_key(main.name))
        words = own + _title_words(work_key(reading.subtitle))
        works = {_title_words(key): work for key, work in self._concordance.works_of(antecedent.key).items()}
        known = [work for key, work in works.items() if key.strip() and key in words]
        if not known and len(own.split()) > 1:  # An adaptation often shortens the title.
            known = [work for key, work in works.items() if own in key]
        if not known and (other_record := self._concordance.other_adaptation(reading, antecedent)):
            known = [(main.title, other_record)]
        title, source = known[0] if len(known) == 1 else ("", "")
        if title:
            self.added[COLLECTION] += 1
        reading.cited.append(Cited("isDerivativeOf", title, [antecedent], source=source or antecedent.source))


def _title_words(key: str) -> str:
    """A title's words between spaces, less the forms of address, which each edition abbreviates in its own way."""
    return f" {' '.join(word for word in key.split() if word not in _FORMS_OF_ADDRESS)} "
