"""Gathers RDF statements into records. They may come in any order, and in several files.

A record is N-Triples, under a comment that names its format and its subject.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache

from sudocad_rdf.errors import InputError
from sudocad_rdf.executor import Progress, no_progress
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.parts import Parts
from sudocad_rdf.formats.read.rdf_stream import DAMAGE
from sudocad_rdf.formats.read.rdf_vocabularies import Vocabulary

RDF = "rdf"  # the syntax of these records
_ONE_SUBJECT = re.compile(rb"^((<[^>\n]*+>|_:\S++) .*+\n(?:\2 .*+\n)*+)", re.M)
_TO_BLANK = re.compile(rb"> (_:[^\s\"]++) \.\n")
_NAMES = rb"preferredNameFor\w+|prefLabel|authoritativeLabel|label|name|title"
_NAME = re.compile(rb"^<[^>]*+> <[^>]*[#/](?:%s)> \".*\n" % _NAMES, re.M)
_TEXT = re.compile(rb"^\S++ <[^>]*+> \".*\n", re.M)
_REPORTED_EVERY = 1000  # records
_LIST_MEMBERS = "rdf-syntax-ns#first"


@cache
def _links(properties: str) -> re.Pattern[bytes]:
    """Finds the IRIs that are values of these properties."""
    return re.compile(rb"[#/](?:%s)> (<[^>\n]*+>) \.\n" % properties.encode() if properties else rb"\A(?!)")


def _line_around(text: bytes, found: re.Match[bytes]) -> bytes:
    return text[text.rfind(b"\n", 0, found.start()) + 1 : text.find(b"\n", found.end() - 1) + 1]


class Descriptions:
    """The statements read so far, by their subject."""

    def __init__(self) -> None:
        self._parts = Parts()  # A part's mark is the format in which it makes its subject a record.
        self._back = Parts()  # the statements that point to a record, by their value
        self._files: list[tuple[str, Vocabulary | None]] = []
        self._damaged: dict[tuple[int, bytes], bytes] = {}  # until a record has taken the fault
        self._names = lru_cache(maxsize=20_000)(self._names_of)

    @property
    def has_records(self) -> bool:
        return any(vocabulary for _, vocabulary in self._files)

    def add(self, name: str, pieces: Iterable[bytes], vocabularies: Sequence[Vocabulary]) -> str:
        """Takes in a file, and returns its first fault, if it has one."""
        file, best, fault = len(self._files), None, ""
        for piece in pieces:
            roots: set[bytes] = set()
            for rank, vocabulary in enumerate(vocabularies):
                if roots := _roots(piece, vocabulary):
                    best, vocabularies = vocabulary, vocabularies[: rank + 1]
                    break
            about: dict[bytes, bytes] = {}
            for statements, subject in _ONE_SUBJECT.findall(piece):
                about[subject] = about.get(subject, b"") + statements
            for found in re.finditer(DAMAGE, piece) if DAMAGE in piece else ():
                subject, predicate, rest = (line := _line_around(piece, found)).split(b" ", 2)
                if predicate == DAMAGE:
                    self._damaged[file, subject] = line
                    fault = fault or rest[1:-4].decode()
            format = best and best.format
            rows = [(subject, file, format if subject in roots else None, text) for subject, text in about.items()]
            self._parts.add(name, rows)
        self._files.append((name, best))
        return fault

    def records(self, progress: Progress = no_progress) -> Iterator[RawRecord]:
        if not self.has_records:
            return
        self._sort()
        number, previous, last = 0, -1, len(self._parts)
        for rank, (row, subject, file, format) in enumerate(self._parts.marked(), 1):
            if rank % _REPORTED_EVERY == 0:
                progress("Gathering descriptions", row, last)
            name, vocabulary = self._files[file]
            if vocabulary and vocabulary.format == format and (text := self._record(row, subject, file, vocabulary)):
                number, previous = number + 1 if file == previous else 1, file
                yield RawRecord(RDF, b"# %s %s\n%s" % (format.encode(), subject, text), name, number)
        for (file, subject), line in self._damaged.items():
            number, previous = number + 1 if file == previous else 1, file
            yield RawRecord(RDF, b"# damaged %s\n%s" % (subject, line), self._files[file][0], number)

    def close(self) -> None:
        self._parts.close()
        self._back.close()

    def _sort(self) -> None:
        used = {vocabulary for _, vocabulary in self._files if vocabulary}
        if properties := "|".join(part for each in used for part in (each.backward, each.embedded) if part):
            links = re.compile(rb"[#/](?:%s)> (<[^>\n]*+>|_:\S++) \.\n" % properties.encode())
            found = ((to, file, text) for _, file, text in self._parts for to in links.finditer(text))
            self._back.add(
                self._files[-1][0], ((to[1], file, None, _line_around(text, to)) for to, file, text in found)
            )
        self._parts.sort()
        self._back.sort()

    def _about(self, subject: bytes, file: int) -> bytes:
        """The statements about a node. A blank node belongs to its file, and for an IRI that file is preferred."""
        parts = self._parts.of(subject)
        own = [text for _, found, _, text in parts if found == file]
        return b"".join(own if own or subject[0] == ord("_") else [text for *_, text in parts])

    def _names_of(self, subject: bytes) -> bytes:
        return b"".join(sorted({name for *_, text in self._parts.of(subject) for name in _NAME.findall(text)}))

    def _record(self, row: int, subject: bytes, file: int, vocabulary: Vocabulary) -> bytes:
        """The statements of a record. It is empty if an earlier row has made it, or if it is part of another."""
        parts = self._parts.of(subject)
        if len(parts) > 1:
            if any(other < row and (found, format) == (file, vocabulary.format) for other, found, format, _ in parts):
                return b""
            # Another file that makes a record of the subject holds another version of it, and not a supplement.
            versions = {found for _, found, format, _ in parts if format or subject[0] == ord("_")} - {file}
            parts = [part for part in parts if part[1] not in versions]
        sources = self._sources(subject, file) if vocabulary.backward or vocabulary.embedded else []
        texts = {subject: b"".join([text for *_, text in parts])}
        is_embedded = any(_has_property(line, vocabulary.embedded) for _, line in sources)
        if is_embedded and not _has_property(texts[subject], vocabulary.whole):
            return b""
        waiting, size = [texts[subject]], 0
        follows = _links(f"{vocabulary.follows or _LIST_MEMBERS}|{_LIST_MEMBERS}")
        for text in waiting:
            if (size := size + len(text)) > limits.RECORD_BYTES:
                raise InputError(f"{self._files[file][0]}: {subject.decode()} is {limits.RECORD_TOO_LARGE}")
            for node in _TO_BLANK.findall(text) + follows.findall(text):
                if node not in texts:
                    texts[node] = self._about(node, file)
                    waiting.append(texts[node])
        named = dict.fromkeys(_links(vocabulary.named).findall(b"".join(waiting)))
        waiting += [self._names(node) for node in named if node not in texts]
        for found, line in sources:
            if _has_property(line, vocabulary.backward) and (node := line.partition(b" ")[0]) not in texts:
                waiting += [line, *_TEXT.findall(self._about(node, found))]
        for node in texts if self._damaged else ():
            self._damaged.pop((file, node), None)
        return _relabelled(b"".join(waiting), subject, texts)

    def _sources(self, subject: bytes, file: int) -> list[tuple[int, bytes]]:
        return [
            (found, line) for _, found, _, line in self._back.of(subject) if found == file or subject[0] != ord("_")
        ]


def _has_property(statements: bytes, properties: str) -> bool:
    return bool(properties and re.search(rb"(?m)^\S+ <[^>]*[#/](?:%s)> " % properties.encode(), statements))


def _roots(piece: bytes, vocabulary: Vocabulary) -> set[bytes]:
    subjects = set()
    for found in re.finditer(vocabulary.roots.encode(), piece):
        start = piece.rfind(b"\n", 0, found.start()) + 1
        subjects.add(piece[start : piece.find(b" ", start)])
    if subjects and vocabulary.unless:
        subjects -= _roots(piece, Vocabulary(vocabulary.format, vocabulary.unless))
    return (
        set(filter(re.compile(b"<" + vocabulary.subjects.encode()).match, subjects))
        if vocabulary.subjects
        else subjects
    )


def _relabelled(text: bytes, subject: bytes, nodes: Iterable[bytes]) -> bytes:
    """The text with its blank nodes numbered, since their labels change from one dump to the next."""
    labels = {node: b"_:b%d" % rank for rank, node in enumerate(nodes) if node[0] == ord("_") and node != subject}
    if not labels:
        return text
    lines = []
    for line in text.split(b"\n")[:-1]:
        start, rest = line.split(b" ", 1)
        middle, _, end = rest[:-2].rpartition(b" ")
        lines.append(b"%s %s %s .\n" % (labels.get(start, start), middle, labels.get(end, end)))
    return b"".join(lines)
