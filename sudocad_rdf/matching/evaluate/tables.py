"""The two tables of an evaluation, matched mention by mention."""

from collections import defaultdict
from collections.abc import Container, Mapping
from pathlib import Path
from typing import NamedTuple

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read.headings import HEADINGS
from sudocad_rdf.mapping.tables import table_columns, table_rows
from sudocad_rdf.matching.rules.rule_set import CLASSES

_KEY = ("record", "position", "authority")
_DECISION_COLUMNS = ("known", "not", "field", "catalogue")
_REPORT_COLUMNS = {"14g2h", "proposed"}  # columns that only the program's own tables have
_CERTAIN = {
    "": True,
    "1": True,
    "yes": True,
    "true": True,
    "oui": True,
    "0": False,
    "no": False,
    "false": False,
    "non": False,
}


class Key(NamedTuple):
    """The key of a row. `catalogue` is empty in a table that does not have that column."""

    record: str
    position: int
    catalogue: str


class Answer(NamedTuple):
    """A row of links.csv."""

    authority: str
    homonym_policy: str  # the choice of 14G2H, which the classes alone do not give
    rule: str
    classes: dict[str, list[str]]


class Label(NamedTuple):
    """The right authority or none, whether the labeller is certain, and the other authorities that would do."""

    authority: str
    certain: bool
    maybe: list[str]


def read_position(place: str, position: str) -> int:
    """The position that a cell gives. `h2` stands for a record's second heading."""
    if position[:1] in ("h", "H") and position[1:].isdecimal():
        return HEADINGS + int(position[1:])
    try:
        number = float(position.replace(",", "."))
    except ValueError as error:
        raise InputError(f"{place}: the position {position!r} is not a number") from error
    if not number.is_integer():
        raise InputError(f"{place}: the position {position!r} is not a whole number")
    return int(number)


def is_certain(place: str, known: str) -> bool:
    word = known.lower().replace(",", ".").removesuffix(".0")
    if word not in _CERTAIN:
        raise InputError(f"{place}: `known` must be 1 or 0, not {known!r}")
    return _CERTAIN[word]


def is_report(table: Path) -> bool:
    """Whether SudocAD wrote the table. A blank authority there means only that it was not sure."""
    return not _REPORT_COLUMNS.isdisjoint(table_columns(table, _KEY))


def is_sure(place: str, authority: str, known: str, blank_is_unsure: bool) -> bool:
    """Whether a row is a firm answer.

    A blank authority normally means that the person has none. With `blank_is_unsure`, it means that only if the column
    `known` says so.
    """
    return is_certain(place, known) and bool(authority or known or not blank_is_unsure)


def _key(place: str, record: str, position: str, catalogue: str, taken: Container[Key]) -> Key:
    key = Key(record, read_position(place, position), catalogue.casefold())
    if key in taken:
        raise InputError(f"{place}: record {record}, position {key.position} stands twice")
    return key


def firm_labels(table: Path) -> dict[Key, tuple[str, str]]:
    """The place and the authority of each row that is certain, and is about an author."""
    labels: dict[Key, tuple[str, str]] = {}
    from_report = is_report(table)
    for place, cells in table_rows(table, _KEY, _DECISION_COLUMNS):
        record, position, authority, known, rejected, field, catalogue = cells
        is_heading = field or read_position(place, position) > HEADINGS
        if is_sure(place, authority, known, from_report or bool(rejected)) and not is_heading:
            labels[_key(place, record, position, catalogue, labels)] = place, authority
    return labels


def mentions_named(table: Path) -> dict[Key, str]:
    """The place of each row that is about an author. The table needs no answers."""
    places: dict[Key, str] = {}
    for place, (record, position, field, catalogue) in table_rows(
        table, ("record", "position"), ("field", "catalogue")
    ):
        if not field and read_position(place, position) <= HEADINGS:
            places[_key(place, record, position, catalogue, places)] = place
    return places


def _with_leading_zeros(identifiers: set[str]) -> dict[str, str]:
    """Each identifier, by itself and by the form without leading zeros that a spreadsheet leaves."""
    return {identifier.lstrip("0"): identifier for identifier in identifiers} | {each: each for each in identifiers}


def read_labels(gold: Path, records: Mapping[str, str]) -> dict[Key, Label]:
    """The labels of the rows that give an answer. `records` restores the leading zeros of record identifiers."""
    labels: dict[Key, Label] = {}
    for place, cells in table_rows(gold, _KEY, ("known", "maybe", "catalogue")):
        record, position, authority, known, maybe, catalogue = cells
        label = Label(authority, is_certain(place, known), maybe.split())
        if label.certain or label.authority or label.maybe:  # Any other row is unlabelled.
            labels[_key(place, records.get(record, record), position, catalogue, labels)] = label
    return labels


def read_cases(links: Path, gold: Path) -> tuple[list[tuple[Label, Answer]], int]:
    """The labelled mentions with their answers, and the number of labels that have no row in `links`."""
    answers: dict[Key, Answer] = {}
    # The first sheet of links.xlsx is for a reader, and does not have these columns.
    rows = table_rows(links, _KEY + CLASSES, ("14G2H", "rule", "catalogue"), any_sheet=True)
    for place, (record, position, authority, *rest, catalogue) in rows:
        classes = {name: cell.split() for name, cell in zip(CLASSES, rest, strict=False)}
        answers[_key(place, record, position, catalogue, answers)] = Answer(authority, rest[-2], rest[-1], classes)
    catalogues: defaultdict[tuple[str, int], list[Key]] = defaultdict(list)
    for key in answers:
        catalogues[key.record, key.position].append(key)
    labels, cases = read_labels(gold, _with_leading_zeros({key.record for key in answers})), []
    for (record, rank, catalogue), label in labels.items():
        keys = [key for key in catalogues[record, rank] if not catalogue or key.catalogue in ("", catalogue)]
        if len(keys) > 1:
            names = " or ".join(key.catalogue for key in keys)
            raise InputError(f"{gold}: several records are named {record}; add a column `catalogue`, with {names}")
        cases += [(_respelled(label, answers[key]), answers[key]) for key in keys]
    if not cases:
        raise InputError(f"{gold}: none of its labelled mentions is in {links}")
    return cases, len(labels) - len(cases)


def _respelled(label: Label, answer: Answer) -> Label:
    known = _with_leading_zeros({candidate for candidates in answer.classes.values() for candidate in candidates})
    authority = known.get(label.authority, label.authority) if label.authority else ""
    return Label(authority, label.certain, [known.get(each, each) for each in label.maybe])
