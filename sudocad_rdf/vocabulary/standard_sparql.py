"""The form of a query that any SPARQL 1.1 engine runs.

Oxigraph has no statistics, so the shipped queries set the order of their joins with LATERAL, which SPARQL 1.1 lacks.
Unless it holds a subquery or MINUS, such a block means the same as its patterns written in its place.
"""

import re
from functools import lru_cache

from sudocad_rdf.vocabulary.sparql_text import keywords, masked

_PATTERN_END = re.compile(r"[.}]\s*\Z")


@lru_cache(maxsize=200)
def standard(query: str) -> str:
    """The query without LATERAL. A block whose meaning depends on that word keeps it."""
    for word in reversed(keywords(query) if "LATERAL" in query.upper() else []):
        if word[0].upper() == "LATERAL":
            query = _unwrapped(query, word.start())
    return query


def _unwrapped(query: str, start: int) -> str:
    bare, depth = masked(query), 0
    opening = bare.find("{", start)
    for brace in re.compile("[{}]").finditer(bare, start):
        depth += 1 if brace[0] == "{" else -1
        if not depth:
            inside = query[opening + 1 : brace.start()]
            if any(word[0].upper() in ("SELECT", "MINUS") for word in keywords(inside)):
                break
            # A full stop must part the block's triples from those before and after it, and may not come twice.
            before = "" if re.search(r"[.{}]\s*\Z", bare[:start]) else ". "
            is_ended = _PATTERN_END.search(bare, opening, brace.start()) or re.match(r"\s*\.", bare[brace.end() :])
            return f"{query[:start]}{before}{inside.strip(' ')}{'' if is_ended else ' .'}{query[brace.end() :]}"
    return query
