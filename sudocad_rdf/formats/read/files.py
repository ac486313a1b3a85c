"""Open what the user names (files, folders, gzip, bzip2, zip, tar) as a series of plain byte streams."""

import bz2
import codecs
import copy
import gzip
import io
import os
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read import limits

CHUNK = 1 << 18
_READ_ERRORS = (OSError, EOFError, zlib.error, zipfile.BadZipFile, tarfile.TarError, UnicodeError)
_BZIP2 = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")
_TAR = re.compile(rb".{257}ustar(?:\x0000|  \x00)", re.S)
_WIDE_STARTS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


@dataclass(frozen=True)
class Source:
    """One uncompressed file. `start` is a copy of its first bytes; `stream` still holds them."""

    name: str
    stream: IO[bytes]
    start: bytes
    named: bool  # True if the user named it, and false if it was found in a folder or an archive.
    bytes_read: Callable[[], int]
    transcoded_from: str | None = None
    is_workbook: bool = False


class _Stream(io.RawIOBase):
    """Turns a function that gives chunks into a file, and its failures into input errors."""

    def __init__(self, name: str, next_chunk: Callable[[], bytes]) -> None:
        self._name, self._next_chunk, self._pending = name, next_chunk, memoryview(b"")
        self.bytes_read = 0

    def readable(self) -> bool:
        return True

    def peek_start(self) -> bytes:
        self._fill()
        return bytes(self._pending)

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        self._fill()
        size = min(len(buffer), len(self._pending))
        buffer[:size], self._pending = self._pending[:size], self._pending[size:]
        return size

    def _fill(self) -> None:
        if not self._pending:
            try:
                self._pending = memoryview(self._next_chunk())
                self.bytes_read += len(self._pending)
            except _READ_ERRORS as error:
                raise InputError(f"{self._name}: damaged or cut short ({error})") from error


class _Allowance:
    """How many bytes one file on disk may expand to, all its members and layers together."""

    def __init__(self, size: int) -> None:
        self.left = limits.most_unpacked(size)

    def check(self, name: str, size: int) -> None:
        if size > self.left:
            raise InputError(f"{name}: {limits.ARCHIVE_TOO_LARGE}")

    def meter(self, name: str, read: Callable[[int], bytes]) -> Callable[[], bytes]:
        def next_chunk() -> bytes:
            chunk = read(CHUNK)
            self.check(name, len(chunk))
            self.left -= len(chunk)
            return chunk

        return next_chunk


class _MeteredFile(io.FileIO):
    def __init__(self, path: Path, on_read: Callable[[int], None]) -> None:
        super().__init__(path)
        self._on_read = on_read

    def readinto(self, buffer: Any) -> int | None:
        size = super().readinto(buffer)
        self._on_read(size or 0)
        return size


def sources(path: Path, on_read: Callable[[int], None] = lambda _: None) -> Iterator[Source]:
    """Each plain file under `path`, in name order. A source is valid until the next one is asked for.

    `on_read` is told the size of each piece that is read from the disk.
    """
    for file in files_under(path):
        yield from _open(file, file is path, on_read)


def files_under(path: Path) -> Iterator[Path]:
    """The path itself, or the files of a folder that are not hidden."""
    if not path.is_dir():
        yield path
        return
    for folder, subfolders, names in os.walk(path):
        subfolders[:] = sorted(name for name in subfolders if not _is_hidden(name))
        for name in sorted(names):
            if not _is_hidden(name) and Path(folder, name).is_file():
                yield Path(folder, name)


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX"))


def _open(path: Path, named: bool, on_read: Callable[[int], None]) -> Iterator[Source]:
    # A file name that is not UTF-8 must still be printable and storable.
    name = os.fsencode(path).decode("utf-8", "replace")
    try:
        file = io.BufferedReader(_MeteredFile(path, on_read))
    except FileNotFoundError:
        raise InputError(f"{name}: no such file") from None
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror})") from error
    with file:
        source = _source(name, lambda: file.read(CHUNK), named)
        yield from _unpack(source, _Allowance(os.fstat(file.fileno()).st_size), 0, file if file.seekable() else None)


def _source(name: str, next_chunk: Callable[[], bytes], named: bool) -> Source:
    stream = _Stream(name, next_chunk)
    return Source(name, io.BufferedReader(stream, CHUNK), stream.peek_start(), named, lambda: stream.bytes_read)


def _unpack(source: Source, allowance: _Allowance, depth: int, file: IO[bytes] | None = None) -> Iterator[Source]:
    is_gzip, is_zip = source.start.startswith(b"\x1f\x8b"), source.start.startswith((b"PK\x03\x04", b"PK\x05\x06"))
    is_bzip2, is_tar = _BZIP2.match(source.start), _TAR.match(source.start)
    if not (is_gzip or is_zip or is_bzip2 or is_tar):
        yield _as_utf8(source)
    elif depth >= limits.ARCHIVE_DEPTH:
        raise InputError(f"{source.name}: archives are nested deeper than the limit of {limits.ARCHIVE_DEPTH}")
    elif is_tar:
        yield from _tar_members(source, allowance, depth)
    elif is_gzip or is_bzip2:
        if file and is_gzip:
            _refuse_early(source.name, file, allowance)
        unpacked = gzip.GzipFile(fileobj=source.stream) if is_gzip else bz2.BZ2File(source.stream)
        next_chunk = allowance.meter(source.name, unpacked.read)
        yield from _unpack(_source(source.name, next_chunk, source.named), allowance, depth + 1)
    elif file:
        yield from _members(source, file, allowance, depth)
    else:
        with tempfile.TemporaryFile() as whole:  # a zip is read from its end
            shutil.copyfileobj(source.stream, whole)
            yield from _members(source, whole, allowance, depth)


def _refuse_early(name: str, file: IO[bytes], allowance: _Allowance) -> None:
    """Refuses a gzip file before any record is read, if the size at its end is past the limit and proves true."""
    position = file.tell()
    file.seek(max(file.seek(0, os.SEEK_END) - 4, 0))
    if int.from_bytes(file.read(), "little") > allowance.left:
        file.seek(0)
        stream = _Stream(name, copy.copy(allowance).meter(name, gzip.GzipFile(fileobj=file).read))
        while stream.read(CHUNK):
            pass
    file.seek(position)


def _members(source: Source, file: IO[bytes], allowance: _Allowance, depth: int) -> Iterator[Source]:
    try:
        archive = zipfile.ZipFile(file)
    except (*_READ_ERRORS, NotImplementedError, ValueError) as error:
        raise InputError(f"{source.name}: damaged or cut short ({error})") from error
    members = sorted(archive.infolist(), key=lambda member: member.filename)
    size = sum(member.file_size for member in members)
    allowance.check(source.name, size)
    if "xl/workbook.xml" in archive.namelist():
        yield replace(source, stream=file, bytes_read=lambda: size, is_workbook=True)
        return
    if {"mimetype", "content.xml"} <= set(archive.namelist()) or "[Content_Types].xml" in archive.namelist():
        yield source  # an office document, not an archive of records
        return
    for member in members:
        if member.is_dir() or any(_is_hidden(part) for part in PurePosixPath(member.filename).parts):
            continue
        name = f"{source.name}/{member.filename}"
        if member.flag_bits & 1:
            raise InputError(f"{name}: protected by a password; unpack it first")
        try:
            stream = archive.open(member)
        except (*_READ_ERRORS, NotImplementedError, ValueError) as error:
            raise InputError(f"{name}: cannot be unpacked ({error})") from error
        with stream:
            is_bounded = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            read = stream.read if is_bounded else partial(_read_in_small_steps, stream)
            yield from _unpack(_source(name, allowance.meter(name, read), named=False), allowance, depth + 1)


def _tar_members(source: Source, allowance: _Allowance, depth: int) -> Iterator[Source]:
    """The files of a tar archive, in its own order, since it is read as a stream."""
    try:
        with tarfile.open(fileobj=source.stream, mode="r|", errors="replace") as archive:
            while member := archive.next():
                archive.members.clear()  # type: ignore[attr-defined]  # ORCID's archive has millions of files.
                name = f"{source.name}/{member.name}"
                is_hidden = any(_is_hidden(part) for part in PurePosixPath(member.name).parts)
                if member.isfile() and not is_hidden and (stream := archive.extractfile(member)):
                    # Only a sparse file is larger than the bytes that the archive holds for it.
                    read = allowance.meter(name, stream.read) if member.issparse() else partial(stream.read, CHUNK)
                    yield from _unpack(_source(name, read, named=False), allowance, depth + 1)
    except (tarfile.TarError, ValueError, RecursionError) as error:
        raise InputError(f"{source.name}: damaged or cut short ({error})") from error


def _read_in_small_steps(member: Any, size: int) -> bytes:
    """For bzip2 and LZMA, zipfile expands all that it has read at once, and 4 KB of bzip2 can hold gigabytes."""
    member.MIN_READ_SIZE = 32
    chunk = bytearray()
    while len(chunk) < size and (piece := member.read1(32)):
        chunk += piece
    return bytes(chunk)


def _as_utf8(source: Source) -> Source:
    """The source, with UTF-16 and UTF-32 turned into UTF-8, so that records can be cut out as bytes."""
    encoding = _wide_encoding(source.start)
    if not encoding:
        return source
    decoder = codecs.getincrementaldecoder(encoding)("replace")

    def next_chunk() -> bytes:
        chunk = source.stream.read(CHUNK)
        return decoder.decode(chunk, final=not chunk).encode()

    return replace(_source(source.name, next_chunk, source.named), transcoded_from=encoding)


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _WIDE_STARTS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:16:2], start[1:16:2]
    if len(odd) == 8 and all(even) and odd.count(0) >= 6:
        return "utf-16-le"
    if len(odd) == 8 and all(odd) and even.count(0) >= 6:
        return "utf-16-be"
    return None
