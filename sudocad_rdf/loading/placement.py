"""Where an arriving record goes: in place of its earlier version, or beside an unrelated record that has its number."""

import hashlib
import re
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from sudocad_rdf.catalogue import submitted_files
from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.catalogue.prepare import Mappings, prepare
from sudocad_rdf.database.schema import insert
from sudocad_rdf.formats import RawRecord, Warn
from sudocad_rdf.formats.read.syntaxes import CITATION
from sudocad_rdf.loading.identities import Identities, Known, stored_traits
from sudocad_rdf.text.iris import catalogue_of

_SEEN = "(iri TEXT PRIMARY KEY, round INTEGER, digest BLOB, record INTEGER) WITHOUT ROWID"


class Arriving(NamedTuple):
    """A record under the IRI that it states, with what is needed to map it under another."""

    raw: RawRecord
    record: Mapped
    has_ppn: bool

    @property
    def digest(self) -> bytes:
        return _digest(self.raw)


def _digest(raw: RawRecord) -> bytes:
    return hashlib.blake2b(raw.data, digest_size=12).digest()


class _Seen(NamedTuple):
    """When this job last stored a record. `round` is 0 if it has not."""

    round: int = 0
    digest: bytes = b""
    row: int = 0


class Placement:
    """Places the records of one job in one graph.

    Within a round, no record replaces another. Each file of a load is a round, since a later file brings new versions.
    A submission is one round, since each of its records must get its rows in the reports.
    """

    def __init__(
        self, db: sqlite3.Connection, graph: str, mappings: Mappings, warn: Warn, evict: Callable[[Known, str], bool]
    ) -> None:
        """`evict` makes way for a record that replaces an unrelated one, and says whether its IRI may be used again."""
        self._db, self._is_load, self._mappings = db, graph == "catalogue", mappings
        self._warn, self._evict = warn, evict
        self.identities = Identities(db)
        self._round = 1
        self._keys: defaultdict[str, list[str]] = defaultdict(list)  # the IRIs of this file's references, by key
        db.execute(f"CREATE TEMP TABLE IF NOT EXISTS seen {_SEEN}")
        db.execute("DELETE FROM seen")

    def next_file(self) -> None:
        self._round += self._is_load
        self._keys.clear()

    def note_key(self, record: Mapped) -> None:
        if record.format == CITATION:
            self._keys[re.sub(r"~\d+$", "", record.identifier)].append(record.iri)

    def shares_its_key(self, record: Mapped) -> bool:
        """Whether an earlier reference of the file has the same key and another title, and so another IRI."""
        return record.format == CITATION and self._keys.get(record.identifier, [record.iri])[0] != record.iri

    def placed(self, arriving: Arriving) -> Mapped | None:
        """The record under the IRI that the store knows it by, or under a new one.

        None for the deletion of a record that the store lacks, where another record has its number.
        """
        raw, record, _ = arriving
        if not (claimants := self._claimants(arriving)):
            if not self.shares_its_key(record):
                return record
            identifier = f"{record.identifier}~{len(self._keys[record.identifier]) + 1}"
            self._warn(f"{raw.place}: another entry has its key, so it is kept as {identifier}")
            return self._named(arriving, identifier, record.iri)
        seen = {each.iri: self._seen(each.iri) for each in claimants}
        here = [each for each in claimants if seen[each.iri].round == self._round]
        repeated = next((each for each in here if seen[each.iri].digest == arriving.digest), None)
        others = claimants if record.is_deleted else [each for each in claimants if each not in here]
        if known := repeated or self.identities.earlier_version(others, raw, record):
            if self._is_load and known.number:
                self.identities.retire_hashed_copies(claimants, known)
            return self._as_known(arriving, known)
        held = [each for each in others if self._is_load and "catalogue" in each.rows and each.number == record.number]
        if record.is_deleted:  # what is left of a deleted record may be too little to recognise it by
            if len(held) == 1:
                return self._as_known(arriving, held[0])
            if any(each.rows for each in claimants):
                self._warn(
                    f"{raw.place}: deletes {record.identifier}, but the store's record of that number is another"
                )
            return None
        is_in_call = any(each.round for each in seen.values())
        # Files that name no catalogue, and are loaded together, are more likely two suppliers' than two days'.
        is_supplier = is_in_call and not (record.has_catalogue or record.number)
        if len(held) == 1 and not is_supplier:
            return self._in_place_of(held[0], arriving)
        return self._beside(claimants, is_in_call, arriving)

    def as_loaded(self, arriving: Arriving) -> Mapped | None:
        """A record that has just been loaded, under the IRI that it got. None if it was replaced or deleted since."""
        if arriving.raw.syntax == "ntriples":
            return arriving.record if submitted_files.is_catalogued(self._db, arriving.record.iri) else None
        known = self.identities.copy_among(self._claimants(arriving), arriving.raw, "catalogue")
        return self._as_known(arriving, known) if known else None

    def repeated(self, iri: str, arriving: Arriving) -> int | None:
        """The row of the record, if the same bytes came earlier in this round."""
        seen = self._seen(iri)
        return seen.row if seen.round == self._round and seen.digest == arriving.digest else None

    def note_stored(self, stored: Iterable[tuple[str, RawRecord, int]]) -> None:
        """Each record comes with the IRI and the row that it got."""
        insert(self._db, "seen", [(iri, self._round, _digest(raw), row) for iri, raw, row in stored], "REPLACE")

    def note_removed(self, iri: str) -> bool:
        """Whether this job had stored it."""
        return bool(self._db.execute("DELETE FROM seen WHERE iri = ?", (iri,)).rowcount)

    def _claimants(self, arriving: Arriving) -> list[Known]:
        """A row of a list and a record in RDF carry their own IRIs, which nothing here may change."""
        return [] if arriving.raw.syntax in ("row", "ntriples") else self.identities.claimants(arriving.record)

    def _seen(self, iri: str) -> _Seen:
        return _Seen(*self._db.execute("SELECT round, digest, record FROM seen WHERE iri = ?", (iri,)).fetchone() or ())

    def _as_known(self, arriving: Arriving, known: Known) -> Mapped:
        stated = arriving.record.identifier
        return self._named(
            arriving, known.identifier if known.identifier.startswith(f"{stated}~") else stated, known.iri
        )

    def _named(self, arriving: Arriving, identifier: str, iri: str) -> Mapped:
        raw, record, has_ppn = arriving
        if (identifier, iri) == (record.identifier, record.iri):
            return record
        return prepare(raw, self._mappings, has_ppn, (identifier, iri)).mapped or record

    def _in_place_of(self, old: Known, arriving: Arriving) -> Mapped:
        """The catalogue has given the number to something else."""
        raw, record, _ = arriving
        self._warn(
            f"{raw.place}: replaces an unrelated record with the number {record.identifier}"
            f" ({stored_traits(self._db, old)[0].label}). If the two come from different catalogues, load each with a"
            " --base of its own"
        )
        if self._evict(old, raw.file):
            return self._as_known(arriving, old)
        return self._named(arriving, record.identifier, record.iri + self.identities.free_suffix(record.iri))

    def _beside(self, claimants: list[Known], is_in_call: bool, arriving: Arriving) -> Mapped:
        """Both records are kept. Within one call their identifiers differ too, and otherwise only their catalogues."""
        raw, record, _ = arriving
        suffix = self.identities.free_suffix(record.iri)
        identifier, iri = record.identifier + (suffix if is_in_call else ""), record.iri + suffix
        if is_in_call and suffix:
            where = ", field 001" if "marc" in record.format and record.number != record.identifier else ""
            self._warn(f"{raw.place}{where}: another record has its identifier, so it is kept as {identifier}")
        elif any(each.rows for each in claimants):
            self._warn(
                f"{raw.place}: the store has another record numbered {identifier if suffix else record.number}, so this"
                f" one is kept apart, in the catalogue {catalogue_of(iri, identifier)}"
            )
        return self._named(arriving, identifier, iri)
