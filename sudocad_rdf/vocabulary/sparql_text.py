"""Finds the terms and keywords in the text of a query, leaving strings and comments alone."""

import re
from collections.abc import Iterator
from pathlib import Path

from sudocad_rdf.errors import InputError
from sudocad_rdf.vocabulary import PREFIXES

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\r\n]*)
    | (?P<string>\"\"\"(?:\\.|[^\\])*?(?:\"\"\"|\Z) | '''(?:\\.|[^\\])*?(?:'''|\Z)
               | "(?:\\.|[^"\\\n])*+"? | '(?:\\.|[^'\\\n])*+'?)
    | (?P<iri><[^<>"{}|^`\s]*>)
    | (?P<variable>[?$]\w+)
    | (?P<name>(?:[^\W\d][\w-]{0,100}+)?:(?:\.*(?:[\w:%-]|\\.))*)
    | (?P<keyword>[^\W\d]+)""",
    re.VERBOSE | re.DOTALL,
)
_NAMESPACES = {iri: prefix for prefix, iri in PREFIXES.items()}


def read_text(path: Path) -> str:
    """The text of a user's query or Turtle file, in UTF-8, or in UTF-16 with a byte order mark."""
    try:
        data = path.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8; save the file as UTF-8") from error
    return re.sub(r"\r\n?", "\n", text)


def keywords(query: str) -> list[re.Match[str]]:
    return [token for token in _TOKEN.finditer(query) if token.lastgroup == "keyword"]


def outline(query: str) -> str:
    """The brackets and operators of a query, and a space for each of its names. Comments are left out."""
    return _TOKEN.sub(lambda token: "" if token.lastgroup == "comment" else " ", query)


def masked(query: str) -> str:
    """The query with every character in its place, but with its comments blank and its strings and IRIs as `x`."""
    fillers = {"comment": " ", "string": "x", "iri": "x"}
    return _TOKEN.sub(lambda token: fillers.get(token.lastgroup or "", "") * len(token[0]) or token[0], query)


def terms(query: str) -> Iterator[tuple[str, tuple[int, int]]]:
    """Each IRI that a query names, in full, with its place in the text."""
    prefixes = dict(PREFIXES)
    tokens = (token for token in _TOKEN.finditer(query) if token.lastgroup != "comment")
    for token in tokens:
        if token[0].upper() == "PREFIX":
            name, iri = next(tokens, token), next(tokens, token)
            prefixes[name[0][:-1]] = iri[0][1:-1]
        elif token.lastgroup == "iri":
            yield token[0][1:-1], token.span()
        elif token.lastgroup == "name":
            prefix, _, local = token[0].partition(":")
            if prefix in prefixes:
                yield prefixes[prefix] + local.replace("\\", ""), token.span()


def short(iri: str) -> str:
    """An IRI as a query would write it."""
    cut = max(iri.rfind("#"), iri.rfind("/")) + 1
    known = iri[:cut] in _NAMESPACES and re.fullmatch(r"\w[\w-]*", iri[cut:], re.ASCII)
    return f"{_NAMESPACES[iri[:cut]]}:{iri[cut:]}" if known else f"<{iri}>"
