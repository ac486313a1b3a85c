"""Gives each row of a list its record: the one that it had in an earlier file, or else one of its own."""

import json
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from sudocad_rdf.catalogue import submitted_files
from sudocad_rdf.catalogue.prepare import KNOWN_AS, Mappings, identity, map_record
from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import RawRecord, Warn
from sudocad_rdf.formats.read import FORMATS, parse
from sudocad_rdf.formats.same_rows import Row, Version, same_rows

_MOST_LOOKALIKES = 5


class RowNames:
    """A row carries its identifier and IRI in its data, so it keeps them wherever it is mapped again."""

    def __init__(self, db: sqlite3.Connection, mappings: Mappings, warn: Warn) -> None:
        self._db, self._mappings, self._warn = db, mappings, warn
        self._versions: list[Version] | None = None
        self._given: set[str] = set()
        self._copies: Counter[str] = Counter()

    def named(self, records: Iterable[RawRecord]) -> Iterator[RawRecord]:
        is_list = self._mappings.options.format in (None, *FORMATS)
        for (file, is_row), group in groupby(records, lambda raw: (raw.file, raw.syntax == "row")):
            run = iter(group)
            yield from self._list(file, list(run)) if is_row and is_list else run

    def _earlier(self) -> list[Version]:
        if self._versions is None:
            versions: dict[str, Version] = {}
            for file, is_there, iri, identifier, data in submitted_files.list_rows(self._db):
                version = versions[file] = versions.pop(file) if file in versions else Version(file)
                (version.rows if is_there else version.left).append(Row.read(data, iri, identifier))
            self._versions = list(versions.values())
        return self._versions

    def _list(self, file: str, records: list[RawRecord]) -> Iterator[RawRecord]:
        rows: dict[int, Row] = {}
        stated: Counter[str] = Counter()
        own_names: set[Row] = set()
        repeats: dict[bytes, Row] = {}  # a row with an identifier may stand twice, whereas twins without one are two
        for raw in records:
            if raw.data in repeats:
                rows[raw.number] = repeats[raw.data]
                continue
            try:
                record = parse(raw, self._mappings.options, lambda _: None)
                iri, _, identifier, _ = map_record(record, self._mappings, False, lambda _: None)
            except RecordError:
                continue  # it is reported when it is mapped
            row = rows[raw.number] = Row.read(raw.data, iri, identifier)
            if identity(record, self._mappings)[0]:
                own_names.add(repeats.setdefault(raw.data, row))
                stated[identifier] += 1
                if stated[identifier] > 1:
                    row.identifier += f"~{stated[identifier]}"
                    self._warn(f"{raw.place}: another record has its identifier, so it is kept as {row.identifier}")
        if rows:
            self._settle(Version(file, list(dict.fromkeys(rows.values()))), own_names)
        for raw in records:
            if row_of := rows.get(raw.number):
                data = json.loads(raw.data) | {KNOWN_AS: [row_of.identifier, row_of.iri]}
                yield replace(raw, data=json.dumps(data, ensure_ascii=False).encode())
            else:
                yield raw

    def _settle(self, new: Version, own_names: set[Row]) -> None:
        catalogue = new.rows[0].iri.rpartition("/")[0] + "/"
        earlier = [old for old in self._earlier() if old.rows and old.rows[0].iri.startswith(catalogue)]
        found = same_rows(new, earlier)
        taken = {was.iri for was in found.values()}
        namesakes: defaultdict[str, dict[str, Row]] = defaultdict(dict)
        homes: defaultdict[str, set[str]] = defaultdict(set)
        for old in reversed(earlier):
            for was in (was for was in (*old.rows, *old.left) if was.iri not in taken):
                namesakes[was.name].setdefault(was.iri, was)
                homes[was.iri].add(old.file)
        for row in new.rows:
            if same := found.get(row):
                row.iri, row.identifier = same.iri, row.identifier if row in own_names else same.identifier
            elif row in own_names and homes.pop(row.iri, None) == {new.file} and self._is_free(row.iri):
                pass  # the file was corrected in place, and nobody had decided on the row that bore this number
            else:
                self._name_anew(row, row in own_names)
                alike = [was.iri for was in namesakes[row.name].values() if not row.contradicts(was)]
                submitted_files.note_lookalikes(
                    self._db, row.iri, [iri for iri in alike if iri != row.iri][:_MOST_LOOKALIKES]
                )
            self._given.add(row.iri)
        self._earlier().append(new)

    def _is_free(self, iri: str) -> bool:
        return iri not in self._given and not submitted_files.is_decided(self._db, iri)

    def _name_anew(self, row: Row, has_own_name: bool) -> None:
        """The user's own identifier stays as it is, even where another list has it too."""
        first, suffix = row.iri, ""
        while row.iri in self._given or submitted_files.is_taken(self._db, row.iri):
            self._copies[first] += 1
            suffix = f"~{self._copies[first] + 1}"
            row.iri = first + suffix
        row.identifier += "" if has_own_name else suffix
