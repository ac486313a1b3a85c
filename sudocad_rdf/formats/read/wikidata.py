"""Chooses the humans and organisations among Wikidata's entities, and reduces each to its plain values."""

import re
from typing import Any

import msgspec

_HUMAN, _INSTANCE_OF = "Q5", "P31"
# A dump does not give the classes above an item's own. So an organisation is an instance of one of these (organisation,
# university, public university, private university, higher education institution, educational institution, research
# institute, laboratory, business, company, enterprise, public company, non-profit, government agency, learned society,
# publisher, hospital, library, museum, political party), or it has a ROR, GRID or Ringgold identifier, or a legal form.
_ORGANISATIONS = frozenset(
    "Q43229 Q3918 Q875538 Q902104 Q38723 Q2385804 Q31855 Q483242 Q4830453 Q783794 Q6881511 Q891723 Q163740 Q327333"
    " Q955824 Q2085381 Q16917 Q7075 Q33506 Q7278".split()
)
_OF_ORGANISATIONS = frozenset({"P6782", "P2427", "P3500", "P1454"})
_MAY_BE_WANTED = re.compile(f'"(?:{"|".join(sorted({_HUMAN, *_ORGANISATIONS, *_OF_ORGANISATIONS}))})"'.encode())
_LANGUAGES = ("mul", "en", "fr", "de")  # `mul` is the name in every language that has no label of its own.
_ENTITY = "http://www.wikidata.org/entity/"
_YEAR, _DECADE, _CENTURY = 9, 8, 7  # the precisions of a date
_MISSHAPEN = (ValueError, TypeError, KeyError, AttributeError, RecursionError)


class _Claims(msgspec.Struct):
    claims: dict[str, msgspec.Raw] = {}


def is_agent(data: bytes) -> bool:
    """Whether an entity is a human or an organisation. A damaged one that may be is kept, so that it is reported."""
    if not _MAY_BE_WANTED.search(data):
        return False
    try:
        claims = msgspec.json.decode(data, type=_Claims).claims
        classes = _classes(msgspec.json.decode(claims[_INSTANCE_OF]) if _INSTANCE_OF in claims else [])
    except _MISSHAPEN:
        return True
    return _HUMAN in classes or bool(classes & _ORGANISATIONS or claims.keys() & _OF_ORGANISATIONS)


def simplified(entity: dict[str, Any]) -> dict[str, Any]:
    """An entity with its labels, aliases and descriptions as texts, and the plain values of each property."""
    try:
        labels, descriptions, claims = (entity.get(key) or {} for key in ("labels", "descriptions", "claims"))
        languages = [*(language for language in _LANGUAGES if language in labels), *sorted(labels)]
        aliases = [alias["value"] for each in (entity.get("aliases") or {}).values() for alias in each]
        return {
            "id": entity["id"],
            "is_human": _HUMAN in _classes(claims.get(_INSTANCE_OF, [])),
            "label": list(dict.fromkeys(labels[language]["value"] for language in languages)),
            "alias": sorted(set(aliases)),
            "description": [descriptions[language]["value"] for language in _LANGUAGES if language in descriptions],
            "redirect": _ENTITY + entity["redirects"]["from"] if "redirects" in entity else None,
        } | {property: _values(statements) for property, statements in claims.items()}
    except _MISSHAPEN as error:
        raise ValueError(f"not shaped like an entity of Wikidata ({type(error).__name__}: {error})") from error


def _classes(statements: list[Any]) -> set[str]:
    return {value["id"].removeprefix(_ENTITY) for value in _values(statements, best=False) if isinstance(value, dict)}


def _values(statements: list[Any], best: bool = True) -> list[Any]:
    """The values of the statements that are not deprecated. With `best`, preferred ones hide the others."""
    preferred = [statement for statement in statements if best and statement.get("rank") == "preferred"]
    kept = preferred or [statement for statement in statements if statement.get("rank") != "deprecated"]
    return [_plain(each["mainsnak"]["datavalue"]["value"]) for each in kept if "datavalue" in each["mainsnak"]]


def _plain(value: Any) -> object:
    if not isinstance(value, dict):
        return value
    if "time" in value:
        return _date(int(value["time"][: value["time"].index("-", 1)]), value.get("precision", _YEAR))
    if "id" in value or "numeric-id" in value:
        return {"id": _ENTITY + (value.get("id") or f"Q{value['numeric-id']}")}
    return value.get("text")


def _date(year: int, precision: int) -> str | None:
    """A year, or the first and last that it may be. Wikidata's century of 1900 runs from 1801 to 1900."""
    if precision >= _YEAR:
        return f"{'-' * (year < 0)}{abs(year):04}"
    if year <= 0 or precision < _CENTURY:
        return None
    first, length = (year // 10 * 10, 10) if precision == _DECADE else ((year - 1) // 100 * 100 + 1, 100)
    return f"[{first:04}..{first + length - 1:04}]"
