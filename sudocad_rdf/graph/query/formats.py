"""Writes the result of a query, or any triples, in the usual formats."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import IO, Any

from pyoxigraph import (
    Literal,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    serialize,
)

from sudocad_rdf.errors import InputError, UsageError
from sudocad_rdf.graph.query.run import Result
from sudocad_rdf.vocabulary import LIAGE, PREFIXES, RDF
from sudocad_rdf.vocabulary.sparql_text import short
from sudocad_rdf.vocabulary.term_syntax import Value, python_value

SOLUTION_FORMATS = {
    "json": QueryResultsFormat.JSON,
    "xml": QueryResultsFormat.XML,
    "csv": QueryResultsFormat.CSV,
    "tsv": QueryResultsFormat.TSV,
}
GRAPH_FORMATS = {
    "turtle": RdfFormat.TURTLE,
    "ntriples": RdfFormat.N_TRIPLES,
    "xml": RdfFormat.RDF_XML,
    "json": RdfFormat.JSON_LD,
}
FORMATS = tuple(dict.fromkeys(["table", *SOLUTION_FORMATS, *GRAPH_FORMATS]))
_ROWS_MEASURED = 1000  # Only these set the widths of a table, so that the rest can be streamed.
_WIDEST = 70
_XML_NAME_AT_END = re.compile(r"[^\W\d][\w.-]*$")
_CONTROLS = dict.fromkeys([*range(32), *range(127, 160)], " ")


def write_result(result: Result, format: str | None, out: IO[bytes]) -> None:
    """With no format, a graph is written as Turtle and anything else as a table."""
    is_graph = isinstance(result, QueryTriples)
    format = format or ("turtle" if is_graph else "table")
    formats = GRAPH_FORMATS if is_graph else SOLUTION_FORMATS
    if format != "table" and format not in formats:
        kind = "CONSTRUCT and DESCRIBE" if is_graph else "SELECT and ASK"
        raise UsageError(f"{kind} cannot be written as {format}; their formats are table, {', '.join(formats)}")
    try:
        if format == "table":
            out.writelines(f"{line}\n".encode() for line in _table(result))
        elif isinstance(result, QueryTriples):
            write_statements(result, GRAPH_FORMATS[format], out)
        else:
            result.serialize(out, SOLUTION_FORMATS[format])
    except RuntimeError as error:
        raise InputError(f"the query failed: {error}") from error


def as_python(result: Result) -> list[dict[str, Value]] | bool:
    if isinstance(result, QueryBoolean):
        return bool(result)
    names = _header(result)
    try:
        return [
            {name: _python(term) for name, term in zip(names, row, strict=True) if term is not None} for row in result
        ]
    except (RuntimeError, OSError) as error:
        raise InputError(f"the query failed: {error}") from error


def _python(term: object) -> Value:
    try:
        return python_value(str(term)) if isinstance(term, Literal | NamedNode) else str(term)
    except ValueError:  # A malformed number is returned as text.
        return str(getattr(term, "value", term))


def _header(result: QuerySolutions | QueryTriples) -> list[str]:
    if isinstance(result, QuerySolutions):
        return [variable.value for variable in result.variables]
    return ["subject", "predicate", "object"]


def write_statements(statements: Iterable[Any], format: RdfFormat, out: IO[bytes]) -> None:
    """Write triples or, for N-Quads, quads, with the project's prefixes."""
    texts: list[Any] = []
    if format == RdfFormat.RDF_XML:
        statements = _fit_for_xml(statements)
    elif format == RdfFormat.TURTLE:
        statements = _set_aside_query_texts(statements, texts)
    serialize(statements, out, format, prefixes=PREFIXES)
    for query, predicate, text in texts:
        escaped = text.value.replace("\\", "\\\\").replace('"', '\\"').replace("\r", "\\r")
        out.write(f'{query} {predicate} """{escaped}""" .\n'.encode())


def _set_aside_query_texts(triples: Iterable[Any], texts: list[Any]) -> Iterator[Any]:
    """The triples, less those that hold a query, which are put in `texts`.

    The caller writes those as long strings, so that a person can edit them and the OWL API does not read `\\n` as `n`.
    """
    query_text = LIAGE.queryText
    for triple in triples:
        if triple.predicate == query_text and isinstance(triple.object, Literal):
            texts.append(triple)
        else:
            yield triple


def _fit_for_xml(triples: Iterable[Any]) -> Iterator[Any]:
    """The triples, checked for properties and classes that cannot be the name of an XML element.

    Oxigraph would write broken XML for those.
    """
    fit, is_a = set(), RDF.type
    for triple in triples:
        term = triple.object if triple.predicate == is_a else triple.predicate
        if term not in fit:
            if isinstance(term, NamedNode) and not _XML_NAME_AT_END.search(term.value):
                raise InputError(f"{term} does not end in a name, so RDF/XML cannot hold it; use Turtle")
            fit.add(term)
        yield triple


def cell(term: object) -> str:
    """A term as a person reads it."""
    if isinstance(term, Literal):
        return term.value.translate(_CONTROLS)
    return short(term.value) if isinstance(term, NamedNode) else "" if term is None else str(term)


def _table(result: Result) -> Iterator[str]:
    if isinstance(result, QueryBoolean):
        yield "true" if result else "false"
        return
    header = _header(result)
    rows = ([cell(term) for term in row] for row in result)
    first = list(islice(rows, _ROWS_MEASURED))
    widths = [min(max(map(len, column)), _WIDEST) for column in zip(header, *first, strict=True)]
    for row in chain([header, ["-" * width for width in widths]], first, rows):
        yield "  ".join(map(str.ljust, row, widths)).rstrip()
