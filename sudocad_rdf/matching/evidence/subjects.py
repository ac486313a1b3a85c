"""The facts that only the criteria for a person as a subject read."""

import sqlite3
from collections.abc import Iterable, Iterator
from functools import cache

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.catalogue.mentions import links_of_block
from sudocad_rdf.formats.read.headings import SUBJECTS
from sudocad_rdf.loading.index import comparison_iri
from sudocad_rdf.matching.evidence.names import are_namesakes


def written_about(
    db: sqlite3.Connection, mentions: Iterable[tuple[Document, int]], candidates: Iterable[list[str]]
) -> Iterator[str]:
    """How many other records are about each candidate, and whether they are an author of this one, in Turtle."""

    @cache
    def about(block: str) -> dict[str, set[str]]:
        links = links_of_block(db, SUBJECTS, block)
        found: dict[str, set[str]] = {}
        for old, person in lookup.survivors(db, links).items():
            found.setdefault(person, set()).update(links[old])
        return found

    for (document, position), persons in zip(mentions, candidates, strict=True):
        subject = document.mention(position)
        links = [each.link for each in document.mentions if each.link and are_namesakes(subject, each)]
        authors = set(lookup.survivors(db, links).values())
        for number, person in enumerate(persons, 1):
            count = len(about(subject.block).get(person, set()) - {document.iri})
            own = " ; liage:linkedAsAuthor 1" if person in authors else ""
            yield f"<{comparison_iri(subject.iri, number)}> liage:recordsAbout {count}{own} ."
