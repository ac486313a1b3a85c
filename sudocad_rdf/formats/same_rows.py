"""Which rows of a list are rows of an earlier one. A row is taken for another only where nothing else is likely."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from sudocad_rdf.formats.read.columns import roles
from sudocad_rdf.formats.read.name_lists import is_blank
from sudocad_rdf.text.normalise import fold

_NAME_ROLES = ("family", "name", "given")
_LINK_ROLES = ("authority", "institution authority", "coauthor authority")
_KEY_ROLES = ("staff", "orcid", "id")
_ENOUGH = 3  # shared names, each counting once more for each of its first two other cells
_NEARLY_ALL = 0.75  # of the longer list's rows


@dataclass(eq=False)
class Row:
    """`cells` are all but the name and the link, by the role of their column or else by its heading."""

    name: str
    cells: dict[str, str]
    iri: str = ""
    identifier: str = ""

    @classmethod
    def read(cls, data: bytes, iri: str = "", identifier: str = "") -> "Row":
        row = json.loads(data)
        texts = ("" if is_blank(cell) else " ".join(cell.casefold().split()) for cell in row["cells"])
        columns = _columns(tuple(row["header"]))
        cells = dict.fromkeys(columns, "") | dict(zip(columns, texts, strict=False))
        written = dict(zip(columns, row["cells"], strict=False))  # Na and Null are names, and not blanks
        name = fold(" ".join(written.get(role, "") for role in _NAME_ROLES))
        name = name or fold(written.get("institution", ""))
        others = {column: text for column, text in cells.items() if column not in (*_NAME_ROLES, *_LINK_ROLES)}
        return cls(name, others, iri, identifier)

    def contradicts(self, other: "Row") -> bool:
        """Another publication, or a person with another number."""
        pairs = ((self.cells.get(role), other.cells.get(role)) for role in ("title", "staff", "orcid"))
        return any(ours and theirs and ours != theirs for ours, theirs in pairs)


@lru_cache(maxsize=100)
def _columns(header: tuple[str, ...]) -> list[str]:
    seen: Counter[str] = Counter()
    columns = []
    for heading, role in zip(header, roles(header), strict=True):
        column = role or f":{fold(heading)}"
        columns.append(column + "+" * seen[column])
        seen[column] += 1
    return columns


@dataclass
class Version:
    """The rows of one file. `left` were in an earlier file of the same name."""

    file: str
    rows: list[Row] = field(default_factory=list)
    left: list[Row] = field(default_factory=list)

    @property
    def columns(self) -> set[str]:
        return {column for row in self.rows for column in row.cells}

    @property
    def running(self) -> set[str]:
        """The columns that only number the rows, and so change when one leaves."""
        return {column for column in self.columns if _counts_rows([row.cells.get(column, "") for row in self.rows])}


def _counts_rows(cells: Sequence[str]) -> bool:
    """Whatever their order, since a numbered list may have been sorted since."""
    if not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    numbers = sorted(map(int, cells))
    return numbers[0] <= 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def same_rows(new: Version, earlier: Sequence[Version]) -> dict[Row, Row]:
    """The earlier row that each new one is. `earlier` has the oldest first.

    Of namesakes that nothing tells apart, none is recognised once their number has changed.
    """
    names = {row.name for row in new.rows}
    found: dict[Row, Row] = {}
    doubtful: set[Row] = set()
    related = [old for old in reversed(earlier) if any(row.name in names for row in (*old.rows, *old.left))]
    for old in sorted(related, key=lambda old: not _is_copy(new, old)):
        if len(found) == len(new.rows):
            break
        pairs, tied = _compare(new, old)
        taken = {row.iri for row in found.values()}
        found |= {row: was for row, was in pairs.items() if not (row in found or row in doubtful or was.iri in taken)}
        doubtful |= tied
    return found


def _file_name(file: str) -> str:
    return re.split(r"[/\\]", file)[-1]


def _is_copy(new: Version, old: Version) -> bool:
    contents = ([(row.name, row.cells) for row in version.rows] for version in (new, old))
    return _file_name(new.file) == _file_name(old.file) and next(contents) == next(contents)


def _compare(new: Version, old: Version) -> tuple[dict[Row, Row], set[Row]]:
    """The pairs, and the new rows that are tied among several."""
    if _is_copy(new, old):
        return dict(zip(new.rows, old.rows, strict=True)), set()
    columns = sorted((new.columns & old.columns) - new.running - old.running)
    same_columns = new.columns == old.columns
    by_number: dict[Row, Row] = {}
    for role in (role for role in _KEY_ROLES if role in columns):
        pairs, _ = _paired(new.rows, [*old.rows, *old.left], by_number, _named_by([role], filled=True), False)
        by_number |= {row: was for row, was in pairs.items() if not row.contradicts(was)}
    by_cells, tied = _paired(new.rows, old.rows, by_number, _named_by(columns), same_columns)
    if not (same_columns and _is_new_edition(len(by_number) + len(by_cells) + len(tied), new, old)):
        by_cells = _with_more_than_a_name(by_cells, columns)
        tied = {row for row in tied if _filled(row, columns)}
    shared, smaller = len(by_number) + len(by_cells) + len(tied), min(len(new.rows), len(old.rows))
    weight = _ENOUGH * len(by_number)
    weight += sum(1 + min(2, _filled(row, columns)) for row in [*by_cells, *tied])
    if not ((2 * shared >= smaller and weight >= _ENOUGH) or (shared >= smaller and weight >= _ENOUGH - 1)):
        return by_number if same_columns else {}, set()  # another list, or a few changes to this one
    pairs = by_number | by_cells
    back, _ = _paired([row for row in new.rows if row not in tied], old.left, pairs, _named_by(columns), False)
    return pairs | _with_more_than_a_name(back, columns), tied


def _is_new_edition(shared: int, new: Version, old: Version) -> bool:
    """Whether the lists are one list, with a few arrivals or departures. Only then is a row known without a cell."""
    return shared >= max(_ENOUGH, _NEARLY_ALL * max(len(new.rows), len(old.rows)))


def _filled(row: Row, columns: Sequence[str]) -> int:
    return sum(bool(row.cells.get(column)) for column in columns)


def _with_more_than_a_name(pairs: dict[Row, Row], columns: Sequence[str]) -> dict[Row, Row]:
    return {row: was for row, was in pairs.items() if _filled(row, columns)}


def _named_by(columns: Sequence[str], filled: bool = False) -> Callable[[Row], Hashable]:
    def key(row: Row) -> Hashable:
        cells = tuple(row.cells.get(column, "") for column in columns)
        return row if filled and not all(cells) else (row.name, cells)

    return key


def _paired(
    new: Iterable[Row], old: Iterable[Row], paired: dict[Row, Row], key: Callable[[Row], Hashable], in_order: bool
) -> tuple[dict[Row, Row], set[Row]]:
    """With `in_order`, as many twins as there were before are paired in their order."""
    groups: defaultdict[Hashable, tuple[list[Row], list[Row]]] = defaultdict(lambda: ([], []))
    done = {*paired, *paired.values()}
    for side, rows in enumerate((new, old)):
        for row in rows:
            if row not in done:
                groups[key(row)][side].append(row)
    pairs: dict[Row, Row] = {}
    tied: set[Row] = set()
    for ours, theirs in groups.values():
        if len(ours) == len(theirs) and (in_order or len(ours) == 1):
            pairs.update(zip(ours, theirs, strict=True))
        elif theirs:
            tied.update(ours)
    return pairs, tied
