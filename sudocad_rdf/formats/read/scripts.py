"""MARC 21 gives a field in another script as an 880, and pairs the two by $6. Reading and writing back must agree."""

import re

from sudocad_rdf.formats import Node

_LINKAGE = re.compile(r"\s*(\d{3})-(\d+)")


def _linkage(field: Node) -> tuple[str, int]:
    """The tag of the other field, and the number of the pair."""
    found = _LINKAGE.match(field.value("6"))
    return (found[1], int(found[2])) if found else ("", 0)


def other_scripts(root: Node, field: Node) -> list[Node]:
    number = _linkage(field)[1]
    return [other for other in root.all("880") if _linkage(other) == (field.name, number)] if number else []


def unpaired_names(root: Node) -> list[Node]:
    """The persons whom only an 880 names. They rank after those of the fields 100 and 700."""
    names = [field for field in root.all("880") if _linkage(field)[0] in ("100", "700") and field.get("ind1") != "3"]
    paired = {(field.name, _linkage(field)[1]) for field in root.all("100", "700")} if names else set()
    return [field for field in names if not _linkage(field)[1] or _linkage(field) not in paired]
