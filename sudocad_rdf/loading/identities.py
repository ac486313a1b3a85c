"""Which stored record an arriving one is.

A record states a catalogue and an identifier, which give it an IRI. That is nearly always the whole answer. The store
remembers the rest: the numbers that a library's system has given, the unrelated records that stated the same IRI and
now end in `~2` or `~3`, and what the deleted records that people had decided on were about.
"""

import re
import sqlite3
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import count

import msgspec

from sudocad_rdf.catalogue import lookup, submitted_files
from sudocad_rdf.catalogue.entries import Authority, Document, encode
from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.catalogue.prepare import Mappings, is_hash
from sudocad_rdf.database.migration_steps import Old
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, RawRecord, ReadOptions
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.system_numbers import system_number
from sudocad_rdf.loading.record_versions import Traits, authority_likeness, document_likeness
from sudocad_rdf.text import iris

_ID_FIELD, _PPNS = "id field", "bare PPNs of "  # settings of the store
_COPY = re.compile(r"~\d+$")
_IS_IN_FAMILY = "(iri = ?1 OR iri BETWEEN ?1 || '~0' AND ?1 || '~:')"
_LOCAL_NUMBERS = 3  # So many local numbers of nine digits show that the catalogue has numbers that look like PPNs.


@dataclass
class Known:
    """A record that the store has or had. `rows` are its versions by graph, and a deleted one has `traits` instead."""

    iri: str
    identifier: str
    number: str = ""
    rows: dict[str, int] = field(default_factory=dict)
    traits: Traits | None = None


def _setting(db: sqlite3.Connection, key: str) -> str | None:
    return next((str(value) for (value,) in db.execute("SELECT value FROM meta WHERE key = ?", (key,))), None)


def with_id_field(db: sqlite3.Connection, mappings: Mappings) -> Mappings:
    """The mappings with the field that the store remembers. A field that is given takes its place from now on."""
    given, kept = mappings.options.id_field, _setting(db, _ID_FIELD)
    if given and given != kept:
        db.execute("INSERT OR REPLACE INTO meta VALUES (?, ?)", (_ID_FIELD, given))
        _read_numbers(db, given)
    return mappings if given or not kept else replace(mappings, options=replace(mappings.options, id_field=kept))


def migrate_numbers(revision: Revision, old: Old) -> None:
    """Earlier formats did not read Koha's numbers. Their records keep their IRIs, and are found by number."""
    _read_numbers(revision.db, None)


def _read_numbers(db: sqlite3.Connection, id_field: str | None) -> None:
    db.execute("DELETE FROM system_number")
    sql = "SELECT id, iri FROM record WHERE kind = 'bibliographic' AND format GLOB '*marc*' ORDER BY graph DESC"
    for row, iri in db.execute(sql).fetchall():
        raw = lookup.original(db, row)
        if (id_field or b"999" in raw.data) and (root := root_of(raw)):
            note_number(db, iri, system_number(root, id_field))


def note_number(db: sqlite3.Connection, iri: str, number: str) -> None:
    if number:
        db.execute("INSERT OR REPLACE INTO system_number VALUES (?, ?)", (iri, number))


def note_deletion(db: sqlite3.Connection, iri: str) -> None:
    """Call it before a document goes. If it was decided on, its IRI is kept for the day when it comes back."""
    known = _known(db, "iri = ?1", iri).get(iri)
    if known and submitted_files.is_decided(db, iri):
        traits = encode(stored_traits(db, known)[0])
        db.execute("INSERT OR REPLACE INTO deleted_record VALUES (?, ?, ?)", (iri, known.identifier, traits))
    elif known:
        db.execute("DELETE FROM system_number WHERE iri = ?", (iri,))


def root_of(raw: RawRecord) -> Node | None:
    """The tree of a stored record, or None if it is RDF or cannot be read."""
    try:
        return None if raw.syntax == "ntriples" else parse(raw, ReadOptions(), lambda _: None).root
    except RecordError:
        return None


def _known(db: sqlite3.Connection, condition: str, value: str) -> dict[str, Known]:
    found: dict[str, Known] = {}
    sql = f"SELECT iri, identifier, graph, id FROM record WHERE {condition}"
    for iri, identifier, graph, row in db.execute(sql, (value,)).fetchall():
        found.setdefault(iri, Known(iri, identifier)).rows[graph] = row
    return found


def stored_traits(db: sqlite3.Connection, known: Known) -> list[Traits]:
    """The traits of each version of a record."""
    found = [known.traits] if known.traits else []
    for row, (entry, _) in lookup.documents(db, known.rows.values()).items():
        root = root_of(lookup.original(db, row))
        found.append(Traits.of_document(Document.decode(entry), root, submitted_files.format_of(db, row)))
    if not found:
        entries = lookup.authorities(db, [f"{known.iri}/id"]).values()
        found = [Traits.of_authority(Authority.decode(entry)) for entry in entries]
    return found or [Traits([], [])]


def _with_numbers(db: sqlite3.Connection, found: dict[str, Known]) -> list[Known]:
    for known in found.values():
        rows = db.execute("SELECT number FROM system_number WHERE iri = ?", (known.iri,))
        known.number = next((number for (number,) in rows), "")
    return list(found.values())


def _numbered(db: sqlite3.Connection, number: str, beside: str) -> list[str]:
    """The IRIs that have a system's number. Each base that a user has given is a system of its own."""
    rows = db.execute("SELECT iri FROM system_number WHERE number = ?", (number,)).fetchall() if number else []
    return [iri for (iri,) in rows if iris.own_base(iri) == iris.own_base(beside)]


def _possible_iris(record: Mapped) -> list[str]:
    """A record that names no catalogue, and whose number may be a PPN, may be known in either of two."""
    if record.has_catalogue or not iris.is_ppn(record.identifier):
        return [record.iri]
    other = iris.SUDOC_CATALOGUE if record.iri.startswith(iris.LOCAL_BASE) else iris.LOCAL_BASE
    return [record.iri, iris.record_iri(other, record.kind, record.identifier)]


class Identities:
    """Finds which stored record each record of one job is."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._has_ppns: dict[str, bool] = {}

    def is_ppn(self, record: Mapped, by_its_file: bool) -> bool:
        """Whether a number that passes the check of a PPN is one, in a record that names no catalogue.

        One local number in eleven passes by chance. A record that the store knows stays where it is. For the others,
        the first such file settles the matter for its kind of record, and no later file reopens it.
        """
        db, kind = self._db, record.kind
        if kind not in self._has_ppns:
            settled = _setting(db, _PPNS + kind) or str(int(by_its_file and not self._has_local_numbers(kind)))
            db.execute("INSERT OR IGNORE INTO meta VALUES (?, ?)", (_PPNS + kind, settled))
            self._has_ppns[kind] = settled == "1"
        usual = self._has_ppns[kind]
        for answer in usual, not usual:
            catalogue = iris.SUDOC_CATALOGUE if answer else iris.LOCAL_BASE
            if submitted_files.is_taken(db, iris.record_iri(catalogue, kind, record.identifier)):
                return answer
        return usual

    def is_settled_as(self, record: Mapped, by_its_file: bool) -> bool:
        """Whether `is_ppn` would leave a newcomer in the catalogue that its file suggests."""
        is_open = not record.has_catalogue and iris.is_ppn(record.identifier)
        return not is_open or self._has_ppns.get(record.kind) == by_its_file

    def newcomers(self, records: list[Mapped]) -> set[str]:
        """Returns the IRIs of those records that have no claimants, either in the store or among each other."""
        identifiers, numbers = Counter(each.identifier for each in records), Counter(each.number for each in records)
        sql = "SELECT value FROM json_each(?) WHERE value IN (SELECT number FROM system_number)"
        numbers.update(number for (number,) in self._db.execute(sql, (encode(list(numbers)),)))
        places = [
            (each.iri, iri)
            for each in records
            if identifiers[each.identifier] == 1
            and "~" not in each.iri
            and (not each.number or numbers[each.number] == 1)
            for iri in _possible_iris(each)
        ]
        is_in = "EXISTS (SELECT 1 FROM {} WHERE iri = value OR iri BETWEEN value || '~0' AND value || '~:')"
        sql = (
            f"SELECT key FROM json_each(?) WHERE {is_in.format('record')} OR {is_in.format('deleted_record')}"
            " OR value IN (SELECT record FROM decision) OR value || '/id' IN (SELECT iri FROM authority)"
        )
        taken = self._db.execute(sql, (encode([iri for _, iri in places]),))
        return {own for own, _ in places} - {places[rank][0] for (rank,) in taken}

    def _has_local_numbers(self, kind: str) -> bool:
        start = iris.record_iri(iris.LOCAL_BASE, kind, "0")[:-1]
        sql = "SELECT DISTINCT identifier FROM record WHERE iri GLOB ? LIMIT ?"
        found = self._db.execute(sql, (start + "[0-9]" * 8 + "[0-9X]", _LOCAL_NUMBERS)).fetchall()
        return len(found) == _LOCAL_NUMBERS or any(iris.is_ppn(identifier) for (identifier,) in found)

    def claimants(self, record: Mapped) -> list[Known]:
        """The records that stated the IRI which this one states, or that have its number in the library's system."""
        db = self._db
        found: dict[str, Known] = {}
        numbered = [("iri = ?1", iri) for iri in _numbered(db, record.number, record.iri)]
        for condition, iri in (_IS_IN_FAMILY, record.iri), *numbered:
            sql = f"SELECT iri, identifier, traits FROM deleted_record WHERE {condition}"
            for gone, identifier, traits in db.execute(sql, (iri,)).fetchall():
                found[gone] = Known(gone, identifier, traits=msgspec.json.decode(traits, type=Traits))
            found |= _known(db, condition, iri)
        return _with_numbers(db, found)

    def copy_among(self, claimants: list[Known], raw: RawRecord, graph: str = "") -> Known | None:
        """The claimant that has a version with the very same bytes, in `graph` if that is given."""
        for known in claimants:
            rows = [row for name, row in known.rows.items() if graph in ("", name)]
            if any(lookup.original(self._db, row).data == raw.data for row in rows):
                return known
        return None

    def earlier_version(self, claimants: list[Known], raw: RawRecord, record: Mapped) -> Known | None:
        """The claimant that the record is a version of. Two numbers of a library's system are always two records."""
        possible = [each for each in claimants if not (each.number and record.number and each.number != record.number)]
        if not possible:
            return None
        if copy := self.copy_among(possible, raw):
            return copy
        is_stated = not record.iri.startswith(iris.LOCAL_BASE)
        if record.kind == "authority":
            if is_stated:  # an agency may give its authority any new heading
                return next((each for each in possible if each.iri == record.iri), None)
            new = Traits.of_authority(Authority.decode(record.entry))
        else:
            new = Traits.of_document(Document.decode(record.entry), root_of(raw), record.format)

        def rank(known: Known) -> tuple[bool, bool, int, bool, int]:
            has_number = bool(record.number) and known.number == record.number
            likeness = max(
                authority_likeness(new, old)
                if record.kind == "authority"
                else document_likeness(new, old, is_stated or has_number)
                for old in stored_traits(self._db, known)
            )
            is_decided = submitted_files.is_decided(self._db, known.iri)
            return bool(likeness), has_number, likeness, is_decided, max(known.rows.values(), default=0)

        (is_version, *_), best = max(((rank(each), each) for each in possible), key=lambda pair: pair[0])
        return best if is_version else None

    def free_suffix(self, iri: str) -> str:
        """What must be added to an IRI to get one that no record has, and that nobody has decided on."""
        suffixes = (f"~{copy}" if copy > 1 else "" for copy in count(1))
        return next(suffix for suffix in suffixes if not submitted_files.is_taken(self._db, iri + suffix))

    def retire_hashed_copies(self, claimants: list[Known], kept: Known) -> None:
        """Earlier releases stored each version of a Koha record that has no 001. Only one goes on as that record."""
        for known in claimants:
            if known is not kept and known.number == kept.number and is_hash(known.identifier):
                self._db.execute("DELETE FROM system_number WHERE iri = ?", (known.iri,))


def has_lasting_identifier(db: sqlite3.Connection, iri: str) -> bool:
    """Whether a stored record has an identifier by which the library's system would find it, and it alone.

    It has none if it is named after a hash of its fields, or if an unrelated record has the same number. A record of
    the catalogue does not lose its number to one that was only given to `link`.
    """
    family = _known(db, _IS_IN_FAMILY, _COPY.sub("", iri))
    (own,) = _with_numbers(db, {iri: family.pop(iri)})
    if own.number:
        others = [other for other in _numbered(db, own.number, iri) if other != iri]
        rivals = [known for other in others for known in _known(db, "iri = ?1", other).values()]
    elif is_hash(own.identifier):
        return False
    else:
        rivals = list(family.values())
    return not any("catalogue" in rival.rows or "catalogue" not in own.rows for rival in rivals)
