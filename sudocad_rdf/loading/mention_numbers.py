"""Keeps each mention's IRI with its name when the record is edited.

A mapper numbers mentions by their positions. That stands for the first version of a record. In later versions a name
keeps the number that it had, and a new name gets one that the record has never used.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count
from typing import NamedTuple

import msgspec

from sudocad_rdf.catalogue.entries import Document, Mention, encode
from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.catalogue.prepare import Recipe, mapped, renumbered
from sudocad_rdf.catalogue.stored_records import StoredRecord
from sudocad_rdf.formats.read.headings import HEADINGS, PERSON, mention_number
from sudocad_rdf.text.names import Name, abbreviates, one_typo, readings
from sudocad_rdf.text.normalise import fold


class _Numbered(NamedTuple):
    number: int  # past HEADINGS for a heading, as a position is
    name: Name
    link: str
    birth: tuple[int, ...]
    field: str

    @classmethod
    def of(cls, mention: Mention) -> "_Numbered":
        read = readings(mention.family, mention.given) if mention.kind == PERSON else ()
        name = read[0] if read else Name(fold(mention.name), "")
        return cls(
            mention_number(mention.iri, mention.position), name, mention.link, tuple(mention.birth), mention.field
        )


def _may_be_one_person(old: _Numbered, new: _Numbered) -> bool:
    """False for a namesake who was born in other years, such as a son in his father's place."""
    return not (old.birth and new.birth) or (old.birth[0] <= new.birth[1] and new.birth[0] <= old.birth[1])


def _is_slip_mended(old: _Numbered, new: _Numbered) -> bool:
    return bool(old.name.given) and one_typo(old.name.family, new.name.family)


def _are_initials_spelt_out(old: _Numbered, new: _Numbered) -> bool:
    """J. may become Jeanne, but Jean does not."""
    pairs = list(zip(old.name.given.split(), new.name.given.split(), strict=False))
    return bool(pairs) and all(abbreviates(*pair) for pair in pairs)


# The ways to recognise a name in a new version, surest first: what must be equal, and what else must hold.
_WAYS: tuple[tuple[Callable[[_Numbered], object], Callable[[_Numbered, _Numbered], bool] | None], ...] = (
    (lambda each: each, None),
    (lambda each: each[1:], None),
    (lambda each: (each.name, each.field), None),
    (lambda each: each.name, None),
    (lambda each: each.link, lambda old, _: bool(old.link)),
    (lambda each: each.name.family, _are_initials_spelt_out),
    (lambda each: each.name.given, _is_slip_mended),
)


def _lasting(known: list[_Numbered], arriving: list[_Numbered]) -> dict[int, int]:
    """The lasting number of each arriving mention, by the number that its mapper gave it."""
    free, numbers = {each.number: each for each in known}, dict[int, int]()
    for key, is_same in _WAYS:
        alike = defaultdict(list)
        for old in free.values():
            alike[old.number > HEADINGS, key(old)].append(old)
        for new in (each for each in arriving if each.number not in numbers):
            for old in alike[new.number > HEADINGS, key(new)]:
                if old.number in free and (not is_same or is_same(old, new)) and _may_be_one_person(old, new):
                    numbers[new.number] = free.pop(old.number).number
                    break
    used = {each.number for each in known}
    number = 0
    for given in sorted({each.number for each in arriving} - numbers.keys()):
        numbers[given] = number = next(each for each in count(max(given, number + 1)) if each not in used)
    return numbers


def _names(entry: str | bytes) -> list[_Numbered]:
    return list(map(_Numbered.of, Document.decode(entry).all_mentions))


def _noted(db: sqlite3.Connection, iri: str) -> list[_Numbered]:
    row = db.execute("SELECT names FROM mention_number WHERE record = ?", (iri,)).fetchone()
    return msgspec.json.decode(row[0], type=list[_Numbered]) if row else []


def _known(db: sqlite3.Connection, graph: str, iri: str) -> list[_Numbered]:
    """The names that a record has or has had. Its loaded and its submitted version share their IRIs."""
    sql = "SELECT entry FROM record CROSS JOIN document ON record = id WHERE iri = ? ORDER BY graph = ?"
    stored = [each for (entry,) in db.execute(sql, (iri, graph)) for each in _names(entry)]
    return list({each.number: each for each in (*_noted(db, iri), *stored)}.values())


def _note(db: sqlite3.Connection, iri: str, names: Iterable[_Numbered]) -> None:
    db.execute("INSERT OR REPLACE INTO mention_number VALUES (?, ?)", (iri, encode(sorted(names))))


def note_removal(db: sqlite3.Connection, graph: str, iri: str) -> None:
    """Keeps the names of a record that is about to be removed, since it may come back with others."""
    if names := _known(db, graph, iri):
        _note(db, iri, names)


def having_former_names(db: sqlite3.Connection, records: Iterable[str]) -> set[str]:
    sql = "SELECT record FROM mention_number WHERE record IN (SELECT value FROM json_each(?))"
    return {iri for (iri,) in db.execute(sql, (encode(list(records)),))}


def with_lasting_numbers(db: sqlite3.Connection, graph: str, record: Mapped) -> Mapped:
    """The record with the IRIs that its names have had so far. Call it before the earlier version is replaced."""
    sql = (
        "SELECT 1 FROM record WHERE iri = ?1 AND digest != ?2 UNION ALL SELECT 1 FROM mention_number WHERE record = ?1"
    )
    if record.kind == "authority" or not db.execute(sql, (record.iri, record.digest)).fetchone():
        return record
    known, arriving = _known(db, graph, record.iri), _names(record.entry)
    numbers = _lasting(known, arriving)
    moved = tuple((given, lasting) for given, lasting in sorted(numbers.items()) if given != lasting)
    gone = [each for each in known if each.number not in numbers.values()]
    if moved or gone:
        _note(db, record.iri, [*gone, *(each._replace(number=numbers[each.number]) for each in arriving)])
    if not moved:
        return record
    stored = StoredRecord.of(record)
    recipe = record.recipe and Recipe.decode(record.recipe)._replace(mention_numbers=moved).encode()
    again = mapped(*record[:3], renumbered(record.iri, stored.triples(), moved), record.format, stored.raw, recipe)
    return record._replace(digest=again.digest, recipe=recipe, triples=again.triples, entry=again.entry)
