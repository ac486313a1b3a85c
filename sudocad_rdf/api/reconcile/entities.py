"""Authorities as a reconciliation client knows them: by identifier, with a description and properties to fetch."""

import sqlite3
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from sudocad_rdf.api.reconcile.queries import TYPES, TooLarge
from sudocad_rdf.api.review.persons import Portrait, identified, portraits
from sudocad_rdf.catalogue import search
from sudocad_rdf.errors import UsageError
from sudocad_rdf.text.identifiers import SCHEMES
from sudocad_rdf.text.iris import LOCAL_BASE
from sudocad_rdf.text.years import Years

MOST_IDENTIFIERS = 1_000
_TITLES = 10


def _year(span: list[int]) -> list[str | int]:
    return [] if not span else [span[0]] if span[0] == span[1] else [str(Years(*span))]


def _numbers(scheme: str, portrait: Portrait) -> list[str]:
    return [key.partition(":")[2] for key in portrait.person.identifiers if key.startswith(f"{scheme}:")]


EXTENSIONS: dict[str, tuple[str, Callable[[Portrait], Iterable[str | int | None]]]] = {
    "name": ("Preferred name", lambda each: [each.person.label]),
    "variant": ("Variant names", lambda each: each.variants),
    "birth": ("Year of birth", lambda each: _year(each.person.birth)),
    "death": ("Year of death", lambda each: _year(each.person.death)),
    "note": ("Biographical note", lambda each: each.person.notes),
    "iri": ("IRI", lambda each: [each.person.iri]),
    "documents": ("Number of documents", lambda each: [each.profile.documents]),
    "firstYear": ("First year of publication", lambda each: [each.profile.first_year]),
    "lastYear": ("Last year of publication", lambda each: [each.profile.last_year]),
    "domain": ("Domains", lambda each: each.domains),
    "language": ("Languages of publication", lambda each: each.languages),
    "title": ("Titles", lambda each: [document.title for document in each.documents]),
    **{scheme: (f"{SCHEMES[scheme].label} identifier", partial(_numbers, scheme)) for scheme in SCHEMES},
}


class Entities:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def space(self) -> str:
        """The identifier space of the service, taken from the IRI of the first person in the store."""
        first = search.first_person(self._db)
        return f"{first.removesuffix('/id').rpartition('/')[0]}/" if first else f"{LOCAL_BASE}authority/"

    def portrait(self, identifier: str, titles: int = 3) -> Portrait | None:
        found = [each for kind in TYPES for each in identified(self._db, identifier, kind)]
        return portraits(self._db, [found[0].iri], titles=titles)[found[0].iri] if len(found) == 1 else None

    def summary(self, iri: str) -> dict[str, Any]:
        """An authority as the protocol shows it. Its `id` is its identifier, or its IRI if that is ambiguous."""
        portrait = portraits(self._db, [iri], titles=1)[iri]
        person = portrait.person
        is_unique = [each.iri for each in identified(self._db, person.identifier, person.kind)] == [iri]
        works = [f"“{document.title[:100]}”" for document in portrait.documents if document.title]
        description = ". ".join(filter(None, [*(note[:200] for note in person.notes[:1]), *works]))
        # Dates are added so that namesakes can be told apart. A body's label already ends with its qualifiers.
        is_dated = person.dates and not person.label.endswith(")")
        heading = f"{person.label} ({person.dates})" if is_dated else person.label
        identifier = person.identifier if is_unique else iri
        return {"id": identifier, "name": heading, "description": description, "type": [TYPES[person.kind]]}

    def row(self, identifier: str, properties: list[str]) -> dict[str, list[dict[str, str | int]]]:
        """The values of some properties of an authority. They are empty if the identifier names nobody."""
        portrait = self.portrait(identifier, _TITLES if "title" in properties else 0)
        return {
            name: [
                {"int" if isinstance(value, int) else "str": value}
                for value in (EXTENSIONS[name][1](portrait) if portrait else ())
                if value is not None
            ]
            for name in properties
        }


def read_extension(given: dict[str, Any]) -> tuple[list[str], list[str]]:
    """The identifiers and the properties that a request for data extension asks for."""
    identifiers, properties = given.get("ids"), given.get("properties")
    if not isinstance(identifiers, list) or not all(isinstance(each, str) for each in identifiers):
        raise UsageError("`extend` needs `ids`, a list of strings")
    if not isinstance(properties, list) or not all(isinstance(each, dict) for each in properties):
        raise UsageError("`extend` needs `properties`, a list of objects with an `id`")
    if len(identifiers) > MOST_IDENTIFIERS:
        raise TooLarge(f"`ids` is over the limit of {MOST_IDENTIFIERS} identifiers")
    names = [str(each.get("id")) for each in properties]
    for name in names:
        if name not in EXTENSIONS:
            raise UsageError(f"unknown property {name[:40]!r}; the properties are {', '.join(EXTENSIONS)}")
    return identifiers, names
