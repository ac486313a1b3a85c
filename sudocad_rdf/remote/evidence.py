"""Fetches all that the comparison of one name reads: candidates, their documents, and those documents' subjects."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sudocad_rdf.catalogue import extracts, lookup
from sudocad_rdf.catalogue.body_index import GENERATIONS
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.formats import Warn
from sudocad_rdf.formats.read.headings import PERSON
from sudocad_rdf.remote import abes, sparql, sru
from sudocad_rdf.remote.abes import IDREF, SUDOC, Bibliography
from sudocad_rdf.remote.answer_cache import Answers
from sudocad_rdf.remote.bodies import find_bodies
from sudocad_rdf.remote.candidates import Candidates
from sudocad_rdf.remote.client import Client, ServiceError
from sudocad_rdf.remote.records import Key, Records, idref_ppns
from sudocad_rdf.remote.replies import Element, Refusal
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import identifier_of
from sudocad_rdf.text.names import Name

SAMPLE = 100  # documents for each person, as in the 2011 system
MOST_UNLINKED = 1_000  # records to read through for the mentions that have no link
_WORTH_A_QUERY = 3  # persons; for fewer, SPARQL saves no request


@dataclass
class Wanted:
    """A name as it is written, with the PPNs that its mentions link to and that head their records' subjects."""

    name: str
    readings: tuple[Name, ...]
    links: set[str] = field(default_factory=set)
    subjects: set[str] = field(default_factory=set)
    with_unlinked: bool = False
    kind: str = PERSON


@dataclass(frozen=True)
class Wishes:
    refresh: bool = False
    complete: bool = False


def sample(bibliography: Bibliography, size: int) -> list[str]:
    """At most `size` documents, main roles first. PPNs grow with time, so an even spread covers a whole career."""
    chosen: list[str] = []
    for is_main in True, False:
        ppns = sorted(ppn for ppn, main in bibliography.items() if main == is_main)
        room = min(size - len(chosen), len(ppns))
        chosen += [ppns[round(rank * (len(ppns) - 1) / max(1, room - 1))] for rank in range(room)]
    return chosen


class Gatherer:
    def __init__(
        self, store: Store, answers: Answers, client: Client, mappings: Mappings, wishes: Wishes, warn: Warn
    ) -> None:
        self._db, self._answers, self._client, self._wishes, self._warn = store.db, answers, client, wishes, warn
        self.records = Records(store, answers, client, mappings, warn)
        self._candidates = Candidates(answers, client, wishes.complete, warn)
        self._by_sparql = True
        self.sampled: dict[str, int] = {}  # the size of each bibliography that was sampled

    def gather(self, wanted: Wanted) -> set[Key]:
        """The records to load. Raises `ServiceError` if any is missing, since a part of them could mislead."""
        self.records.used = set()
        if wanted.kind != PERSON:
            return self._bodies(wanted)
        namesakes, kin = self._candidates.find(wanted.readings, wanted.name)
        ppns = {*namesakes, *wanted.links}
        if self._wishes.refresh:
            ppns |= self._known_persons(wanted.readings)
        persons = sorted({self.records.current(IDREF, ppn) for ppn in sorted(ppns)} - {""})
        documents = self._unlinked(wanted) if wanted.with_unlinked else set()
        bibliographies = self._bibliographies(persons)
        for bibliography in bibliographies.values():
            documents.update(bibliography if self._wishes.complete else sample(bibliography, SAMPLE))
        if self._wishes.refresh:
            documents |= self._known_documents(persons)
        subjects = self.records.documents(documents) | (wanted.subjects if persons else set())
        for ppn in sorted(subjects) + kin:
            self.records.current(IDREF, ppn)
        if not self._wishes.complete:
            self.sampled |= {person: len(found) for person, found in bibliographies.items() if len(found) > SAMPLE}
        return self.records.used

    def _bodies(self, wanted: Wanted) -> set[Key]:
        """The records of the matching bodies, and of their parents, predecessors and successors, but no document."""
        found = find_bodies(self._candidates.search, wanted.name, wanted.kind, self._wishes.complete)
        waiting, seen = {*found, *wanted.links}, set[str]()
        for _ in range(GENERATIONS + 1):
            seen |= waiting
            bodies = filter(None, (self.records.authority(ppn) for ppn in sorted(waiting)))
            relations = [(relation, iri) for body in bodies for relation, _, iri in body.relations]
            for ppn in sorted(idref_ppns(iri for relation, iri in relations if relation == "parent")):
                self.records.current(IDREF, ppn)
            waiting = set(idref_ppns(iri for relation, iri in relations if relation != "parent")) - seen
        return self.records.used

    def _bibliographies(self, persons: Sequence[str]) -> dict[str, Bibliography]:
        missing = [person for person in persons if not self._answers.get("bibliography", person)]
        for start in range(0, len(missing), sparql.PERSONS_PER_QUERY):
            self._list_together(missing[start : start + sparql.PERSONS_PER_QUERY])
        found = {}
        for person in persons:
            answer = self._answers.get("bibliography", person)
            # The endpoint may lag behind IdRef, so a person of whom it knows nothing is asked about here too.
            found[person] = answer.value if answer else abes.references(self._client, person)
            if not answer:
                self._answers.put("bibliography", person, found[person])
        return found

    def _list_together(self, persons: list[str]) -> None:
        if len(persons) < _WORTH_A_QUERY or not self._by_sparql:
            return
        try:
            found = sparql.bibliographies(self._client, persons)
        except ServiceError as error:
            self._by_sparql = False
            self._warn(f"{error}; bibliographies are asked for one at a time instead")
            return
        with self._answers.together():
            for person, bibliography in found.items():
                self._answers.put("bibliography", person, bibliography)

    def _known_persons(self, names: tuple[Name, ...]) -> set[str]:
        """The stored persons of that name. A refresh must ask for them, as a search misses merged or deleted ones."""
        persons = lookup.authorities(self._db, lookup.candidates(self._db, names))
        close = [
            iri for iri, entry in persons.items() if self._candidates.is_close(names, Authority.decode(entry).readings)
        ]
        return set(idref_ppns(close))

    def _known_documents(self, persons: Sequence[str]) -> set[str]:
        """The stored documents of these persons. A refresh must ask for them, since their link may have moved."""
        merged = [old for person in persons for old in self._answers.predecessors(IDREF.kind, person)]
        held = lookup.bibliographies(self._db, [f"{Key(IDREF, person).iri}/id" for person in [*persons, *merged]])
        rows = {row for contributions in held.values() for row, _ in contributions}
        ppns = {identifier_of(iri) for _, iri, _ in extracts.placed(self._db, rows)}
        return {ppn for ppn in ppns if self._answers.holds(SUDOC.kind, ppn)}

    def _unlinked(self, wanted: Wanted) -> set[str]:
        """The documents that bear the name with no link, which no bibliography lists."""
        name = wanted.readings[0]
        words = [word for word in (*name.family.split(), *name.given.split()[:1]) if len(word) > 1] or [name.family]
        query = " and ".join(f"aut={sru.quoted(word)}" for word in words)
        key = f"{query} {name.given}"
        earlier = self._answers.get("unlinked", key)
        if earlier is None or (earlier.value["caveat"] and self._wishes.complete and not earlier.value["complete"]):
            before = self._answers.get("unlinked", key, any_age=True)
            ppns, caveat = self._search_unlinked(query, wanted.readings)
            ppns |= set(before.value["ppns"] if before else ())  # they may have gained a link since
            value = {"ppns": sorted(ppns), "caveat": caveat, "complete": self._wishes.complete}
            self._answers.put("unlinked", key, value)
        else:
            ppns, caveat = set(earlier.value["ppns"]), earlier.value["caveat"]
        if caveat:
            self._warn(f"{wanted.name}: mentions with no link may be missing: {caveat}")
        return ppns

    def _search_unlinked(self, query: str, names: tuple[Name, ...]) -> tuple[set[str], str]:
        def has_no_link(record: Element) -> bool:
            mentions = Document.decode(self.records.read(SUDOC, record)).mentions
            return any(not each.link and self._candidates.is_close(names, list(each.readings)) for each in mentions)

        ppns: set[str] = set()
        most, total = None if self._wishes.complete else MOST_UNLINKED, 0
        try:
            for page in sru.sudoc_pages(self._client, query, most):
                records = [record for record in page.records if abes.ppn_of(record) and has_no_link(record)]
                self.records.keep_documents(records)
                ppns.update(map(abes.ppn_of, records))
                total = page.total
        except ServiceError as error:
            if not (isinstance(error.fault, Refusal) and error.fault.code):
                raise
            return ppns, str(error)  # the Sudoc rejects some searches, such as one for a stop word
        cut = f"{most:,} of {total:,} records were read; --complete reads all" if most and total > most else ""
        return ppns, cut
