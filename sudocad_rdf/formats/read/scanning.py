"""Recognise each file by its first bytes, and cut it into records."""

import json
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from itertools import chain, islice
from pathlib import Path

from pyoxigraph import RdfFormat

from sudocad_rdf.errors import InputError, RecordError
from sudocad_rdf.executor import Progress, no_progress
from sudocad_rdf.formats import RawRecord, ReadOptions, Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.dspace import is_dspace, scan_dspace
from sudocad_rdf.formats.read.encodings import encoding_name
from sudocad_rdf.formats.read.files import Source, files_under, sources
from sudocad_rdf.formats.read.framing import placed
from sudocad_rdf.formats.read.iso2709 import is_iso2709, scan_iso2709
from sudocad_rdf.formats.read.json_scan import by_objects
from sudocad_rdf.formats.read.known_formats import json_format
from sudocad_rdf.formats.read.layout import DELETION, OaiRecord
from sudocad_rdf.formats.read.name_lists import scan_csv, scan_workbook
from sudocad_rdf.formats.read.ontosudocad import rdf_syntax, records_among, scan_rdf
from sudocad_rdf.formats.read.parsing import FORMATS, parse
from sudocad_rdf.formats.read.persee_rdf import PerseeDescriptions
from sudocad_rdf.formats.read.rdf_descriptions import Descriptions
from sudocad_rdf.formats.read.rdf_files import syntax_of
from sudocad_rdf.formats.read.rdf_query import constructed, read_query, sound_statements
from sudocad_rdf.formats.read.rdf_stream import pieces as rdf_pieces
from sudocad_rdf.formats.read.rdf_vocabularies import vocabularies_for
from sudocad_rdf.formats.read.syntaxes import (
    CSL_JSON,
    JSON,
    MARC_JSON,
    SYNTAXES,
    is_json,
    is_pica_xml,
    text_syntax,
    unread_format,
)
from sudocad_rdf.formats.read.xml_cursor import root_name
from sudocad_rdf.formats.read.xml_scan import XmlScanner

_XML_START = re.compile(rb"(?:\s|\xef\xbb\xbf)*+<(?:[?!]|[A-Za-z_][\w.:-]*(?:\s|/?>))")
# What an export writes on a day with no record: nothing, an empty MARCXML collection, or an empty JSON array.
_BLANK = re.compile(
    rb"(?:\xef\xbb\xbf)?(?:\s|<\?[^>]*+>|<!--[^>]*+>)*+"
    rb"(?:<((?:\w+:)?collection)\b[^>]*?(?:/>|>\s*+</\1\s*>)|\[\s*+\])?\s*+"
)
_HELD_BY_A_JOB = 5_000
_MEGABYTE = 1_000_000
_JSON_SAMPLE = 20
_CSL_KEYS = frozenset({"title", "author", "editor", "issued"})
_NO_HEADER = "no column of names; the header needs one called name, author, nom or auteur"
_UNKNOWN_RDF = "it is RDF in a vocabulary that is not read; give a CONSTRUCT query as its --mapper"
_UNKNOWN = (
    "not MARC, XML, RIS, BibTeX, CSL-JSON or a list with rows under a header that has name, author, nom or auteur"
)


class _NoRecord(InputError):
    """A file holds nothing to read. In a folder or an archive, the other files may."""


class _Empty(_NoRecord):
    """A file is sound, and has nothing in it."""


def scan(
    paths: Iterable[Path],
    options: ReadOptions,
    warn: Warn,
    deletions: bool = False,
    on_empty: Warn | None = None,
    progress: Progress = no_progress,
) -> Iterator[RawRecord]:
    """The records of files, folders and archives, not yet parsed. Raises InputError for a path that gives none.

    The OAI-PMH headers of deleted records come too, for a caller that can apply `deletions`. With `on_empty`, an
    empty file or folder is no fault, and that function is told of it.
    """
    encoding = encoding_name(options.encoding) if options.encoding else None
    read = made = 0  # These count the bytes of the finished files, and of the records that were cut from them.

    def counted(raw: RawRecord, reading: int = 0) -> RawRecord:
        nonlocal made
        made += len(raw.data)
        if made > limits.most_copied(read + reading):
            raise InputError(f"{raw.file}: {limits.TOO_MANY_COPIES}")
        return raw

    paths = list(map(Path, paths))
    on_read = _meter(paths, progress)
    with closing(PerseeDescriptions()) as persee, closing(Descriptions()) as rdf:
        for path in paths:
            has_records = False
            ignored: list[str] = []  # These warnings wait, so that a path with no record gives only one error.
            for source in sources(path, on_read):
                try:
                    for raw in _records(source, options, encoding, persee, rdf, warn):
                        if isinstance(raw, OaiRecord) and raw.syntax == DELETION and not deletions:
                            warn(f"{raw.file}: {raw.oai_identifier} is deleted at the source; ignored")
                        else:
                            yield counted(raw, source.bytes_read())
                    read += source.bytes_read()
                    has_records = True
                except _NoRecord as error:
                    if on_empty and isinstance(error, _Empty):
                        on_empty(f"{error}; passed over")
                        continue
                    if source.named:
                        raise InputError(str(error)) from None
                    ignored.append(str(error))
            if not has_records and (ignored or not on_empty):
                raise InputError(f"{path}: no record found" + (f" ({ignored[0]})" if ignored else ""))
            for reason in ignored:
                warn(f"{reason}; ignored")
        yield from map(counted, chain(persee.records(), rdf.records(progress)))


def _meter(paths: Iterable[Path], progress: Progress) -> Callable[[int], None]:
    """Returns a function that adds up the bytes read, and reports them out of the size of the files on disk."""
    done, total = 0, sum(file.stat().st_size for path in paths for file in files_under(path) if file.is_file())

    def on_read(size: int) -> None:
        nonlocal done
        done += size
        if total >= _MEGABYTE:
            progress("Reading files, in MB", min(done, total) // _MEGABYTE, total // _MEGABYTE)

    return on_read


def read_through(path: Path, options: ReadOptions) -> None:
    """Reads a file and discards it, to see what that costs. It holds as many records at once as a job does."""
    held: deque[RawRecord] = deque(maxlen=_HELD_BY_A_JOB)
    for raw in scan([path], options, lambda _: None, deletions=True):
        held.append(raw)
        if raw.syntax not in ("ntriples", DELETION):
            with suppress(RecordError):
                parse(raw, options, lambda _: None)


def _records(
    source: Source,
    options: ReadOptions,
    encoding: str | None,
    persee: PerseeDescriptions,
    rdf: Descriptions,
    warn: Warn,
) -> Iterator[RawRecord]:
    start, format = source.start, options.format
    if len(start) < 4096 and _BLANK.fullmatch(start):
        raise _Empty(f"{source.name}: the file is empty")
    is_own_format = format is not None and format not in FORMATS
    if source.is_workbook:
        yield from _at_least_one(scan_workbook(source), f"{source.name}: no row under a header, or {_NO_HEADER}")
    elif start.startswith((b"\xd0\xcf\x11\xe0", b"PK\x03\x04")):
        raise _NoRecord(f"{source.name}: this kind of office file is not read; save it as .xlsx or CSV")
    elif format in (None, "ontosudocad") and not options.query and (syntax := rdf_syntax(source, forced=bool(format))):
        yield from _at_least_one(scan_rdf(source, syntax, encoding, warn), f"{source.name}: it has no sudoc:Record")
    elif (
        vocabularies_for(options)
        and (syntax := syntax_of(start))
        and (format or options.query or not _is_persee(start))
    ):
        yield from _take_rdf(source, syntax, options, encoding, rdf, warn)
    elif _XML_START.match(start):
        # The `record` elements of these two would be taken for MARC.
        if (_is_endnote(start) or is_pica_xml(start)) and not is_own_format:
            raise _NoRecord(f"{source.name}: {unread_format(start)}")
        is_persee = root_name(start) == b"RDF" and (format == "persee_rdf" or (not format and _is_persee(start)))
        scanner = XmlScanner(source, warn, encoding, children_of_root=is_own_format or is_persee)
        found = False
        for raw in scanner.records():
            if is_persee:
                found |= persee.add(raw, encoding)
            else:
                found = True
                yield raw
        if not found:
            said = f" (the service says: {'; '.join(scanner.messages)})" if scanner.messages else ""
            root = root_name(start).decode("utf-8", "replace")
            known = f"; {known}" if (known := unread_format(start)) else ""
            raise _NoRecord(f"{source.name}: no record found in <{root}>{said}{known}")
    elif is_json(start):
        yield from _json_records(source, is_own_format)
    elif is_dspace(start) and not is_own_format:
        yield from _at_least_one(scan_dspace(source), f"{source.name}: no row under DSpace's header")
    elif name := text_syntax(start):
        yield from _at_least_one(_text_records(source, name), f"{source.name}: no record found")
    elif is_iso2709(start) and ((start[20:22] == b"45" and b"\x1e" in start) or not unread_format(start)):
        yield from scan_iso2709(source)
    else:
        complaint = f"{source.name}: no record found; {unread_format(start) or _UNKNOWN}"
        yield from _at_least_one(_rows_or_text(source, encoding, warn), complaint)


def _take_rdf(
    source: Source, syntax: RdfFormat, options: ReadOptions, encoding: str | None, rdf: Descriptions, warn: Warn
) -> Iterator[RawRecord]:
    """Adds a file to `rdf`, whose records come once every file is read. Those in OntoSudocAD come at once."""
    pieces = rdf_pieces(source, syntax, encoding, warn)
    if options.query:
        pieces = constructed(pieces, Path(options.query))
        if "recordIdentifier" in read_query(Path(options.query)):
            records = (raw for _, raw in records_among(sound_statements(pieces, source.name, warn), source.name, warn))
            yield from _at_least_one(records, f"{source.name}: {options.query} makes no sudoc:Record of it")
            return
    fault = rdf.add(source.name, pieces, vocabularies_for(options))
    if not rdf.has_records:
        raise _NoRecord(f"{source.name}: no record found; {fault or _UNKNOWN_RDF}")


def _json_records(source: Source, is_own_format: bool) -> Iterator[RawRecord]:
    """The records of a JSON file. Its first ones say what format it is in."""
    pieces = by_objects(source)
    first = list(islice(pieces, _JSON_SAMPLE))
    samples = [_object(text) for _, text in first if text]
    if not samples:
        raise _Empty(f"{source.name}: the reply has no record")
    known = next(filter(None, map(json_format, samples)), None)
    syntax = "" if known else text_syntax(source.start)
    if syntax != MARC_JSON and not known:
        # Crossref's records are CSL-JSON with more keys, and a damaged record has no keys to go by.
        is_csl = any("DOI" in keys or (syntax and (not keys or not _CSL_KEYS.isdisjoint(keys))) for keys in samples)
        syntax = CSL_JSON if is_csl else ""
    if not (syntax or known or is_own_format):
        raise _NoRecord(f"{source.name}: no record found; {unread_format(source.start)}")
    records = placed(source, syntax or JSON, chain(first, pieces))
    is_wanted = known.is_wanted if known and not is_own_format else None
    yield from (raw for raw in records if not is_wanted or is_wanted(raw.data))


def _object(text: str) -> dict[str, object]:
    with suppress(ValueError, RecursionError):
        return found if isinstance(found := json.loads(text, strict=False), dict) else {}
    return {}


def _text_records(source: Source, syntax: str) -> Iterator[RawRecord]:
    return placed(source, syntax, SYNTAXES[syntax].pieces(source))


def _rows_or_text(source: Source, encoding: str | None, warn: Warn) -> Iterator[RawRecord]:
    """The rows of a list, or else references under a title. A list is tried first, since a cell may hold BibTeX."""
    is_list = False
    for row in scan_csv(source, encoding, warn):
        is_list = True
        yield row
    if not is_list and not source.stream.closed and (syntax := text_syntax(source.start, under_a_title=True)):
        yield from _text_records(source, syntax)


def _at_least_one(records: Iterator[RawRecord], complaint: str) -> Iterator[RawRecord]:
    first = next(records, None)
    if first is None:
        raise _NoRecord(complaint)
    yield first
    yield from records


def _is_endnote(start: bytes) -> bool:
    return root_name(start) == b"xml" and b"<ref-type" in start


def _is_persee(start: bytes) -> bool:
    """Persée and IdRef cite each other, so the first of the two that a file describes is its source."""
    described = re.search(rb"""about\s*=\s*["']https?://(data\.persee|www\.idref)\.fr/""", start)
    return bool(described and described[1] == b"data.persee") and b"w3id.org/sudocad" not in start
