"""Checks a query without running it. Oxigraph's own parser is the judge, so no spelling can slip past it."""

import re
from contextlib import suppress
from functools import partial
from itertools import accumulate, product
from string import ascii_lowercase

import pyoxigraph
from pyoxigraph import Literal, Variable

from sudocad_rdf.errors import InputError
from sudocad_rdf.isolation import rehearse
from sudocad_rdf.vocabulary import PREFIXES
from sudocad_rdf.vocabulary.sparql_text import keywords, outline

_UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH"}
_PADDING = " " * 24  # longer than any keyword
_SHOWN = 100  # characters of the line at fault
_UNGROUPED = "The SELECT contains a variable that is unbound"
_LONGEST, _DEEPEST = 2_000_000, 100  # docs/formats.md states these limits.
# Oxigraph overflows its stack on a chain of some thousands of operators, and takes twice as long to parse each
# further level of some functions. A query with fewer marks and levels than these is safe from both.
_SAFE_MARKS, _SAFE_DEPTH = 2_000, 14


class ServiceRefused(InputError):
    """A query would make a network request."""


def _without_service(query: str) -> str:
    """The query with the word `service` renamed everywhere, so that it can never make a request.

    Names and strings stay valid, and the keyword no longer parses.
    """
    lowered = query.lower()
    words = ("s" + "".join(letters) for letters in product(ascii_lowercase[::-1], repeat=6))
    other = next(word for word in words if word not in lowered)

    def rename(found: re.Match[str]) -> str:
        return "".join(new.upper() if old.isupper() else new for old, new in zip(found[0], other, strict=True))

    return re.sub("service", rename, query, flags=re.IGNORECASE | re.ASCII)


def _syntax_error(query: str) -> str:
    try:
        # Binding a variable that the query lacks stops it between parsing and running.
        with suppress(RuntimeError):
            unused = {Variable("_not_in_any_query_"): Literal("")}
            pyoxigraph.Store().query(_without_service(query), prefixes=PREFIXES, substitutions=unused)  # type: ignore[arg-type]
    except SyntaxError as error:
        return str(error)
    return ""


def _service_as_graph(query: str) -> str:
    """The query with SERVICE turned into GRAPH, which has the same grammar, so that the rest can be checked."""
    stand_ins = {"SERVICE": "GRAPH", "SERVICESILENT": "GRAPH", "SILENT": ""}
    for word in reversed(keywords(query)):
        if word[0].upper() in stand_ins:
            query = query[: word.start()] + stand_ins[word[0].upper()].ljust(len(word[0])) + query[word.end() :]
    return query


def parses(query: str, allow_service: bool = False) -> bool:
    return not _syntax_error(_service_as_graph(query) if allow_service else query)


def _check_limits(query: str, name: str) -> None:
    if len(query) > _LONGEST:
        raise InputError(f"{name}: over the limit of {_LONGEST:,} characters for a query")
    marks = outline(query)
    brackets = re.findall(r"<<\(?|\)?>>|[][(){}]", marks)
    depth = max(accumulate(1 if bracket[0] in "<[({" else -1 for bracket in brackets), default=0)
    if depth > _DEEPEST:
        raise InputError(f"{name}: the query is nested too deeply; the limit is {_DEEPEST} levels")
    if depth > _SAFE_DEPTH or len(" ".join(marks.split())) > _SAFE_MARKS or len(query) > 10 * _SAFE_MARKS:
        rehearse(partial(_plan, _service_as_graph(query)), name, 400, 1.2 + len(query) / 1e6)


def _plan(query: str) -> None:
    pyoxigraph.Store().query(_without_service(query), prefixes=PREFIXES)


def check_syntax(query: str, name: str, allow_service: bool = False) -> None:
    """Raises unless this is a query, and one that stays off the network. `name` says where it came from."""
    if re.search("[\ud800-\udfff]", query):
        raise InputError(f"{name}: not UTF-8")
    _check_limits(query, name)
    if parses(query, allow_service):
        return
    words = [word[0].upper() for word in keywords(query) if word[0].upper() not in ("PREFIX", "BASE")]
    if not words:
        raise InputError(f"{name}: there is no SELECT, ASK, CONSTRUCT or DESCRIBE in it")
    if words[0] in _UPDATES:
        raise InputError(f"{name}: {words[0]} is an update, and the store is only read here")
    if not allow_service and any(word.startswith("SERVICE") for word in words):
        raise ServiceRefused(f"{name}: SERVICE is refused, because it makes network requests")
    raise InputError(f"{name}{_place_and_cause(query)}")


def _place_and_cause(query: str) -> str:
    """The line and cause of a syntax error, as the end of a message.

    The parser reports a position up to a keyword's length past the fault, often on the next line. Each word is
    therefore padded with spaces before the query is parsed.
    """
    words = list(re.finditer(r"\S+\s*", _service_as_graph(query)))
    padded = [word[0].rstrip() + _PADDING + word[0][len(word[0].rstrip()) :] for word in words]
    text = "".join(padded)
    fault = _syntax_error(text)
    place = re.match(r"error at (\d+):(\d+)", fault)
    if not place:
        return f": syntax error: {fault[:_SHOWN]}"
    offset = sum(len(line) + 1 for line in text.split("\n")[: int(place[1]) - 1]) + int(place[2]) - 1
    ended = offset >= len(text)
    for word, part in zip(words, padded, strict=True):  # noqa: B007
        offset -= len(part)
        if offset < 0:
            break
    near = query[word.start() : word.end()].strip()[:_SHOWN]
    number = query.count("\n", 0, word.start()) + 1
    line = query.split("\n")[number - 1].strip()
    if _UNGROUPED in fault:
        return f", line {number}: SELECT names a variable that is neither grouped nor aggregated"
    cause = "the query ends too early" if ended else f"syntax error at `{near}`"
    cause = f"unknown prefix in `{near}`" if "Prefix not found" in fault else cause
    return f", line {number}: {cause}: {line[:_SHOWN]}{'…' if len(line) > _SHOWN else ''}"
