"""Reads a batch of reconciliation queries. A malformed query raises an error, and is never silently skipped."""

import re
from typing import Any, NamedTuple

from sudocad_rdf.api.review.persons import LONGEST_NAME
from sudocad_rdf.errors import UsageError
from sudocad_rdf.formats.read.headings import BODY, FAMILY, MEETING, PERSON
from sudocad_rdf.text.identifiers import SCHEMES, identifier, in_cell
from sudocad_rdf.text.normalise import clean, fold
from sudocad_rdf.vocabulary import CRM, FRBROO, SUDOC

TYPES = {
    kind: {"id": kind, "name": name}
    for kind, name in ((PERSON, "Person"), (BODY, "Corporate body"), (MEETING, "Meeting"), (FAMILY, "Family"))
}
# What is known of the document in which the name appears, and of the person.
PROPERTIES = {
    "title": "Title of the document",
    "year": "Year of publication",
    "language": "Language of the document",
    "coauthor": "Co-author",
    "subject": "Subject of the document",
    "birth": "Year of birth",
    "place": "Place of the body or family",
    "discipline": "Discipline of the person",
    "affiliation": "Laboratory or institution of the person",
    **{scheme: f"{each.label} identifier" for scheme, each in SCHEMES.items()},
    "identifier": "Any identifier, as a URL or with its prefix",
}
DEFAULT_LIMIT = 10
LONGEST_VALUE, MOST_VALUES = 2_000, 100
_KINDS = {kind: kind for kind in TYPES} | {
    "": PERSON,
    CRM.E21_Person.value.lower(): PERSON,
    FRBROO.F11_Corporate_Body.value.lower(): BODY,
    SUDOC.Meeting.value.lower(): MEETING,
    SUDOC.Family.value.lower(): FAMILY,
}


class TooLarge(UsageError):
    """A request is past one of the stated limits."""


class Query(NamedTuple):
    name: str
    values: dict[str, list[str]]  # by property
    limit: int
    kinds: list[str]
    identifiers: list[str]


def read_query(key: str, given: Any) -> Query:
    try:
        return _query(given)
    except UsageError as error:
        raise type(error)(f"query {key[:40]!r}: {error}") from error


def _query(given: Any) -> Query:
    if not isinstance(given, dict) or not ("query" in given or given.get("properties")):
        raise UsageError("it must be an object with `query` or `properties`")
    name, limit, types = given.get("query", ""), given.get("limit", DEFAULT_LIMIT), given.get("type") or []
    types = [types] if isinstance(types, str) else types
    if not isinstance(name, str):
        raise UsageError("`query` must be a string")
    if type(limit) not in (int, float) or limit < 0:
        raise UsageError("`limit` must be a number, and not negative")
    if not isinstance(types, list) or not all(isinstance(each, str) for each in types):
        raise UsageError("`type` must be a string or a list of strings")
    if len(name) > LONGEST_NAME:
        raise TooLarge(f"the name is over the limit of {LONGEST_NAME} characters")
    asked = dict.fromkeys([_KINDS.get(each.lower()) for each in types] or [PERSON])
    kinds = [] if given.get("type_strict") == "all" and len(asked) > 1 else list(filter(None, asked))
    values = _values(given.get("properties", []))
    return Query(clean(name), values, int(limit), kinds, _identifiers(values))


def _identifiers(values: dict[str, list[str]]) -> list[str]:
    """The identifiers among the values. A mistyped one is an error, since without it a namesake might match."""
    keys = set()
    for name in (*SCHEMES, "identifier"):
        for text in (each for cell in values[name] for each in in_cell(cell, name)):
            if not (key := identifier(text, name)):
                raise UsageError(f"{text[:60]!r} is not a valid value of {name}")
            keys.add(key)
    return sorted(keys)


def _values(properties: Any) -> dict[str, list[str]]:
    if not isinstance(properties, list):
        raise UsageError("`properties` must be a list")
    found: dict[str, list[str]] = {name: [] for name in PROPERTIES}
    for each in properties:
        if not isinstance(each, dict) or not isinstance(each.get("pid"), str) or "v" not in each:
            raise UsageError("each property must be an object with `pid` and `v`")
        name = fold(each["pid"]).replace(" ", "").removesuffix("s")
        if name not in found:
            raise UsageError(f"unknown property {each['pid'][:40]!r}; the properties are {', '.join(PROPERTIES)}")
        for value in each["v"] if isinstance(each["v"], list) else [each["v"]]:
            text = _text(value, by_id=name in SCHEMES)
            found[name] += [text] if name == "title" else re.split("[;|]", text)  # A cell may hold several.
        found[name] = [text.strip() for text in found[name] if text.strip()]
        longest = LONGEST_NAME if name == "coauthor" else LONGEST_VALUE
        if len(found[name]) > MOST_VALUES or any(len(text) > longest for text in found[name]):
            raise TooLarge(f"{name} is over the limit of {MOST_VALUES} values of {longest} characters")
    return found


def _text(value: Any, by_id: bool) -> str:
    """The text of a property's value. A cell that is itself reconciled comes as an object with an id and a name."""
    if isinstance(value, dict) and isinstance(value.get("id"), str):
        value = value["id"] if by_id else value.get("name") or value["id"]
    if not isinstance(value, str | int | float):
        raise UsageError("a property's value must be a string, a number, or an object with an `id`")
    return clean(str(value).removesuffix(".0") if isinstance(value, float) else str(value))
