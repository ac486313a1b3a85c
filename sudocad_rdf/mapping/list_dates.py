"""The dates in a list's cells, which a spreadsheet may have turned into numbers."""

import re
from collections.abc import Callable
from datetime import date, timedelta

from sudocad_rdf.formats import Node
from sudocad_rdf.text.years import life_of, year

# A year in a column that is formatted for amounts: `1 972`, `1,972.00` or `1.972E+03`.
_AMOUNT = re.compile(r"^\s*([12])[\s.,'’](\d{3})(?:[.,]0+|0*E\+?0*3)?\s*$", re.IGNORECASE)
_DAY_ZERO = date(1899, 12, 30)  # a spreadsheet counts days from it


def date_in(row: Node, role: str, warn: Callable[[str, Node | None], None] = lambda *_: None) -> str:
    """A cell as a person would write it. It is empty, with a warning, if it has no year."""
    written = row.value(role).strip()
    found = _AMOUNT.sub(r"\1\2", written)
    if re.fullmatch(r"[1-6]\d{4}", found, re.ASCII) and role != "year":  # a date that has lost its format
        found = str(_DAY_ZERO + timedelta(int(found)))
    if found and not (year(found) if role in ("year", "hired") else life_of(found, "").birth):
        warn(f"{written!r} has no year in it; ignored", row.first(role))
        return ""
    return found
