"""A profile as it is stored: only its figures, from which its triples are written again.

The figures are separated by spaces, as in `n3 f1990 l2004 D330=1.5 Lfre=3`. Numbers stay as SPARQL wrote them.
"""

import re
import sqlite3
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple
from urllib.parse import unquote

from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.vocabulary import LANGUAGE, LIAGE, XSD
from sudocad_rdf.vocabulary.term_syntax import quoted

_COUNTS = {"n": "documentCount", "f": "firstYear", "l": "lastYear"}
_LETTERS = {name: letter for letter, name in _COUNTS.items()} | {"domain": "D", "language": "L"}
_FIGURE = re.compile(
    rf'(?:/(domain|language)/([^/>]*)> {LIAGE.weight}|<{LIAGE.iri}({"|".join(_COUNTS.values())})>) "([^"]+)"'
)


class Profile(NamedTuple):
    """A person's period of activity, and their documents by domain and by language."""

    documents: int
    first_year: int | None
    last_year: int | None
    domains: dict[str, float]
    languages: dict[str, float]


def read_profile(figures: str) -> Profile:
    counts: dict[str, int] = {}
    weights: dict[str, dict[str, float]] = {"D": {}, "L": {}}
    for figure in figures.split():
        name, _, number = figure.rpartition("=")
        if name:
            weights[name[0]][name[1:]] = round(float(number), 4)
        else:
            counts[figure[0]] = int(figure[1:])
    return Profile(counts.get("n", 0), counts.get("f"), counts.get("l"), weights["D"], weights["L"])


def figures_of(triples: str) -> str:
    """Returns the figures in a profile's N-Triples."""
    return " ".join(
        _LETTERS[count] + number if count else f"{_LETTERS[kind]}{code}={number}"
        for kind, code, count, number in _FIGURE.findall(triples)
    )


@cache
def _template(name: str) -> str:
    """Returns the triples of one figure, with `{0}` for the person and `{1}` for the number."""
    letter, code = name[0], name[1:]
    if letter in _COUNTS:
        return f'<{{0}}> {LIAGE[_COUNTS[letter]]} "{{1}}"^^{XSD.integer} .\n'
    if letter == "D":
        node, link, number = f"<{{0}}/domain/{code}>", LIAGE.weightedDomain, XSD.decimal
        named = f"{LIAGE.domainCode} {quoted(unquote(code))}".replace("{", "{{").replace("}", "}}")
    else:
        node, link, number = f"<{{0}}/language/{code}>", LIAGE.weightedLanguage, XSD.integer
        named = f"{LIAGE.language} <{LANGUAGE.iri}{code}>"
    return f'<{{0}}> {link} {node} .\n{node} {named} .\n{node} {LIAGE.weight} "{{1}}"^^{number} .\n'


def profile_triples(person: str, figures: str) -> str:
    parts = []
    for figure in figures.split():
        name, _, number = figure.rpartition("=")
        parts.append(_template(name or figure[0]).format(person, number if name else figure[1:]))
    return "".join(parts)


def view(db: sqlite3.Connection, persons: list[str] | None) -> Iterator[str]:
    if persons is None:
        rows = db.execute("SELECT * FROM profile")
    else:
        rows = db.execute("SELECT * FROM profile WHERE person IN (SELECT value FROM json_each(?))", (encode(persons),))
    return (profile_triples(person, figures) for person, figures in rows)
