"""Terms and statements as N-Triples writes them."""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from typing import Any

from pyoxigraph import Literal, NamedNode, Quad

from sudocad_rdf.vocabulary import XSD

Value = str | int | float | bool
_NUMBERS = ("#decimal>", "#double>", "#float>")


@lru_cache(maxsize=100_000)
def quoted(text: str) -> str:
    """A string as Turtle and N-Triples write it."""
    return str(Literal(text))


@lru_cache(maxsize=20_000)
def python_value(term: str) -> Value:
    """The value of a term that is written in N-Triples. An IRI comes without its brackets."""
    if term[0] == "<":
        return term[1:-1]
    lexical = term[1 : term.rindex('"')]
    if term[-1] == ">":
        if term.endswith("#integer>"):
            return int(lexical)
        if term.endswith(_NUMBERS) and math.isfinite(float(lexical)):  # JSON has no NaN or INF
            return float(lexical) + 0.0  # rounding can leave a negative zero
        if term.endswith("#boolean>"):
            return lexical == "true"
    return json.loads(f'"{lexical}"', strict=False) if "\\" in lexical else lexical


def number_literal(number: float) -> Literal:
    """A whole number, or else a decimal, as Turtle would read it."""
    if number == int(number):
        return Literal(int(number))
    return Literal(format(Decimal(repr(number)), "f"), datatype=XSD.decimal)


def statements(triples: str) -> list[list[str]]:
    """The subject, predicate and object of each line of N-Triples, as they are written."""
    return [line.split(" ", 2) for line in triples.split(" .\n") if line]


def renamed(quads: Iterable[Quad], rename: Callable[[str], str]) -> Iterator[Quad]:
    """The statements, with another IRI for each subject and object that `rename` changes."""

    def node(term: Any) -> Any:
        return NamedNode(rename(term.value)) if isinstance(term, NamedNode) else term

    return (Quad(node(quad.subject), quad.predicate, node(quad.object), quad.graph_name) for quad in quads)
