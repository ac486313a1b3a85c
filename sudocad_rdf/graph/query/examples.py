"""The shipped example queries, and finding the query that a user means."""

import os
from pathlib import Path

from sudocad_rdf.errors import InputError
from sudocad_rdf.resources import QUERIES
from sudocad_rdf.vocabulary.sparql_text import read_text


def shipped(folder: str) -> dict[str, str]:
    """The text of each query in a folder of `queries/`, by name."""
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted((QUERIES / folder).glob("*.rq"))}


def headline(query: str) -> str:
    """The first line of a shipped query, which says what it asks."""
    return query.partition("\n")[0].removeprefix("# ")


def find_query(given: str) -> tuple[str, str]:
    """The text of a query and its name in messages, from a file, an example's name or the text itself."""
    examples = shipped("examples")
    if os.path.isfile(given):  # noqa: PTH113 (Path.is_file raises on a text that is too long for a name)
        return read_text(Path(given)), given
    if given in examples:
        return examples[given], given
    if given.endswith((".rq", ".sparql")) or not any(mark in given for mark in " \t\n{<"):
        raise InputError(f"{given}: no such file, and no such example; the examples are {', '.join(examples)}")
    return given, "query"
