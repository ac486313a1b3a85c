"""Gather Persée's RDF/XML into records.

A document is spread over several descriptions (`#Web`, `#Print` and the record itself), in any order, and names
its authors by IRI alone. Their descriptions may be in another file of the same call, and are copied in.
"""

import re
import sqlite3
from collections.abc import Iterator

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.encodings import decode
from sudocad_rdf.formats.read.xml_parse import split_declaration, xml_encoding

_SUBJECT = re.compile(rb"""<[^>]*?[\s:]about\s*=\s*["']https?://data\.persee\.fr/([^"'#]+)""")
_PERSON = re.compile(rb"""[\s:]resource\s*=\s*["']https?://data\.persee\.fr/(authority/[^"'#]+)""")
# A description makes a record only if it has a title or a name. The documents listed in a person's file have neither.
_TITLE_OR_NAME = re.compile(rb"<(?:[\w.-]+:)?(?:title|name|familyName|prefLabel)[\s>]")


class PerseeDescriptions:
    """The descriptions read so far. They wait in a temporary database, since a dump can be larger than memory."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("", check_same_thread=False)
        self._database.execute("CREATE TABLE part (subject, file, is_record, data)")
        self._database.execute("CREATE INDEX by_subject ON part (subject)")

    def add(self, description: RawRecord, forced_encoding: str | None) -> bool:
        """True if the description makes a record."""
        encoding = xml_encoding(description.data, forced_encoding)
        data = decode(split_declaration(description.data)[0], encoding).encode()
        subject = _SUBJECT.match(data)
        if not subject:
            return False
        is_record = bool(_TITLE_OR_NAME.search(data))
        try:
            self._database.execute(
                "INSERT INTO part VALUES (?, ?, ?, ?)", (subject[1], description.file, is_record, data)
            )
        except sqlite3.OperationalError as error:
            raise InputError(f"{description.file}: cannot be sorted in the temporary folder ({error})") from error
        return is_record

    def records(self) -> Iterator[RawRecord]:
        subjects = "SELECT subject, file, min(rowid) AS first FROM part WHERE is_record GROUP BY subject ORDER BY first"
        previous_file, number = None, 0
        for subject, file, _ in self._database.execute(subjects):
            previous_file, number = file, number + 1 if file == previous_file else 1
            own = self._parts(subject, file)
            people = [person for person in dict.fromkeys(_PERSON.findall(own)) if person != subject]
            data = b"".join([b"<RDF>", own, *(self._parts(person, file) for person in people), b"</RDF>"])
            yield RawRecord("xml", data, file, number)

    def close(self) -> None:
        self._database.close()

    def _parts(self, subject: bytes, file: str) -> bytes:
        parts, size = {}, 0
        for (data,) in self._database.execute("SELECT data FROM part WHERE subject = ? ORDER BY rowid", (subject,)):
            parts[data] = True
            size += len(data)
            if size > limits.RECORD_BYTES:
                raise InputError(f"{file}: {subject.decode()} is {limits.RECORD_TOO_LARGE}")
        return b"".join(parts)
