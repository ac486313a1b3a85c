"""Format 1 took a century for a year, a death alone for a birth, and `before 1470` for 1470."""

import re
from collections import defaultdict

from sudocad_rdf.vocabulary import SUDOC
from sudocad_rdf.vocabulary.term_syntax import python_value

Statements = set[tuple[str, ...]]
_DATE = re.compile(rf"<{re.escape(SUDOC.iri)}(?:earliest|latest)(Birth|Death|Active)Year>")
_LAST_CENTURY = 21


def corrected_dates(old: Statements, new: Statements) -> Statements:
    """The statements that differ only because dates are read better. Those of a user's mapper are not among them."""
    before, after = _dates(old), _dates(new)
    explained = {
        person
        for person in after
        if all(_explains(after[person], year) for years in before[person].values() for year in years)
    }
    return {each for each in old ^ new if each[0] in explained and _DATE.fullmatch(each[1])}


def _dates(statements: Statements) -> defaultdict[str, dict[str, list[float]]]:
    found: defaultdict[str, dict[str, list[float]]] = defaultdict(dict)
    for person, predicate, value in statements:
        if (date := _DATE.fullmatch(predicate)) and not isinstance(year := python_value(value), str):
            found[person].setdefault(date[1], []).append(year)
    return found


def _explains(dates: dict[str, list[float]], year: float) -> bool:
    is_century = "Active" in dates and abs(year) <= _LAST_CENTURY
    return is_century or any(min(years) <= year <= max(years) for years in dates.values())
