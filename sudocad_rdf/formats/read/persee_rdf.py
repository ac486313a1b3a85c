"""Gather Persée's RDF/XML into records.

A document is spread over several descriptions (`#Web`, `#Print` and the record itself), in any order, and names
its authors by IRI alone. Their descriptions may be in another file of the same call, and are copied in.
"""

import re
from collections.abc import Iterator

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.encodings import decode
from sudocad_rdf.formats.read.parts import Parts
from sudocad_rdf.formats.read.xml_parse import split_declaration, xml_encoding

_SUBJECT = re.compile(rb"""<[^>]*?[\s:]about\s*=\s*["']https?://data\.persee\.fr/([^"'#]+)""")
_PERSON = re.compile(rb"""[\s:]resource\s*=\s*["']https?://data\.persee\.fr/(authority/[^"'#]+)""")
# A description makes a record only if it has a title or a name. The documents listed in a person's file have neither.
_TITLE_OR_NAME = re.compile(rb"<(?:[\w.-]+:)?(?:title|name|familyName|prefLabel)[\s>]")


class PerseeDescriptions:
    """The descriptions read so far. They stay XML, since users' mappers of Persée read its elements."""

    def __init__(self) -> None:
        self._descriptions = Parts()
        self._files: dict[str, int] = {}

    def add(self, description: RawRecord, forced_encoding: str | None) -> bool:
        """True if the description makes a record."""
        encoding = xml_encoding(description.data, forced_encoding)
        data = decode(split_declaration(description.data)[0], encoding).encode()
        subject = _SUBJECT.match(data)
        if not subject:
            return False
        is_record = bool(_TITLE_OR_NAME.search(data))
        file = self._files.setdefault(description.file, len(self._files))
        self._descriptions.add(description.file, [(subject[1], file, "record" if is_record else None, data)])
        return is_record

    def records(self) -> Iterator[RawRecord]:
        self._descriptions.sort()
        names, previous_file, number = list(self._files), None, 0
        repeated: set[bytes] = set()  # the subjects that several descriptions make a record
        for _, subject, source, _ in self._descriptions.marked():
            if subject in repeated:
                continue
            if sum(bool(mark) for _, _, mark, _ in self._descriptions.of(subject)) > 1:
                repeated.add(subject)
            file = names[source]
            previous_file, number = file, number + 1 if file == previous_file else 1
            own = self._parts(subject, file)
            people = [person for person in dict.fromkeys(_PERSON.findall(own)) if person != subject]
            data = b"".join([b"<RDF>", own, *(self._parts(person, file) for person in people), b"</RDF>"])
            yield RawRecord("xml", data, file, number)

    def close(self) -> None:
        self._descriptions.close()

    def _parts(self, subject: bytes, file: str) -> bytes:
        parts, size = {}, 0
        for *_, data in self._descriptions.of(subject):
            parts[data] = True
            size += len(data)
            if size > limits.RECORD_BYTES:
                raise InputError(f"{file}: {subject.decode()} is {limits.RECORD_TOO_LARGE}")
        return b"".join(parts)
