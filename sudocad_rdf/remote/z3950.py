"""Z39.50: search a catalogue through the ZOOM interface of YAZ, where that library is installed."""

import ctypes
import math
import re
from contextlib import ExitStack
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_void_p
from ctypes.util import find_library
from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl, unquote, urlsplit

from lxml import etree

from sudocad_rdf.errors import RecordError, SudocadError, UsageError
from sudocad_rdf.formats import RawRecord, ReadOptions
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.write import marcxml_record
from sudocad_rdf.remote.addresses import Service, provider, shown
from sudocad_rdf.remote.client import Client, Silence, Unreachable
from sudocad_rdf.remote.replies import Element, Fault, Refusal, brief, parse_xml
from sudocad_rdf.remote.sru import Page

_PORT = 210
_SYNTAXES = {"marc21": "usmarc", "marcxml": "xml"}  # by the names that SRU gives them
_OPTIONS = ("charset", "elementSetName", "group")  # of ZOOM, which an address may set
_CANNOT_CONNECT, _CONNECTION_LOST, _TIMEOUT = 10000, 10004, 10007
_NO_SUCH_SYNTAX = {227, 238, 239}  # Bib-1 diagnostics
_DIAGNOSTIC = [POINTER(c_char_p)] * 3
_FUNCTIONS: dict[str, tuple[type | None, list[type]]] = {
    "connection_create": (c_void_p, [c_void_p]),
    "connection_option_set": (None, [c_void_p, c_char_p, c_char_p]),
    "connection_connect": (None, [c_void_p, c_char_p, c_int]),
    "connection_error_x": (c_int, [c_void_p, *_DIAGNOSTIC]),
    "connection_search": (c_void_p, [c_void_p, c_void_p]),
    "connection_destroy": (None, [c_void_p]),
    "query_create": (c_void_p, []),
    "query_prefix": (c_int, [c_void_p, c_char_p]),
    "query_cql2rpn": (c_int, [c_void_p, c_char_p, c_void_p]),
    "query_destroy": (None, [c_void_p]),
    "resultset_size": (c_size_t, [c_void_p]),
    "resultset_records": (None, [c_void_p, POINTER(c_void_p), c_size_t, c_size_t]),
    "resultset_destroy": (None, [c_void_p]),
    "record_error": (c_int, [c_void_p, *_DIAGNOSTIC]),
    "record_get": (c_void_p, [c_void_p, c_char_p, POINTER(c_int)]),
}


class _NoSuchSyntax(Refusal):
    """The catalogue does not offer its records in the syntax that we asked for."""


def is_address(url: str) -> bool:
    return url.lower().startswith("z3950:")


def service(url: str) -> Service:
    """Checks the address, and that YAZ is there, before any work is done."""
    try:
        parts = urlsplit(url)
        is_sound = re.fullmatch(r"[\w.:-]+", parts.hostname or "") and parts.port != 0 and parts.path.strip("/")
    except ValueError:
        is_sound = None
    if not is_sound:
        given = re.sub("//.*@", "//", url)
        raise UsageError(f"{given!r} is not of the form z3950://HOST:PORT/DATABASE")
    if unknown := [name for name, _ in parse_qsl(parts.query) if name not in (*_OPTIONS, "query", "syntax")]:
        raise UsageError(f"a z3950 address takes query, syntax, {', '.join(_OPTIONS)}; not {unknown[0]!r}")
    _yaz()
    return Service("Z39.50 catalogue", url)


@cache
def _yaz() -> ctypes.CDLL:
    name = find_library("yaz") or find_library("yaz5")
    if not name:
        raise SudocadError("Z39.50 needs YAZ, which is not installed: apt install yaz, or brew install yaz")
    library = ctypes.CDLL(name)
    for function, (result, arguments) in _FUNCTIONS.items():
        found = getattr(library, f"ZOOM_{function}")
        found.restype, found.argtypes = result, arguments
    return library


def page(client: Client, service: Service, query: str, syntax: str | None, start: int, size: int) -> Page:
    """One page of results for a CQL query, or one in prefix notation (`@…`). With no syntax, both MARCs are tried."""
    syntax = (syntax or dict(parse_qsl(urlsplit(service.url).query)).get("syntax", "")).lower()

    def search(syntax: str) -> Page:
        client.throttle(provider(service.url))
        with ExitStack() as held:
            found = _search(_connection(service.url, syntax, client.timeout, held), service, query, start, size, held)
        client.dialects[service] = syntax
        return found

    def request() -> Page:
        if chosen := _SYNTAXES.get(syntax, syntax) or client.dialects.get(service):
            return search(chosen)
        try:
            return search("usmarc")
        except _NoSuchSyntax:
            return search("unimarc")

    return client.ask(service, f"{shown(service.url)}?{start} {query}", request)


def _connection(url: str, syntax: str, timeout: float, held: ExitStack) -> int:
    yaz, parts = _yaz(), urlsplit(url)
    connection: int = yaz.ZOOM_connection_create(None)
    held.callback(yaz.ZOOM_connection_destroy, connection)
    options = {
        "implementationName": "SudocAD",
        "databaseName": unquote(parts.path.strip("/")),
        "user": unquote(parts.username or ""),
        "password": unquote(parts.password or ""),
        "preferredRecordSyntax": syntax,
        "elementSetName": "marcxml" if syntax == "xml" else "F",
        "timeout": str(math.ceil(timeout)),
        "cqlfile": str(Path(__file__).with_name("bib1.properties")),
    } | {name: value for name, value in parse_qsl(parts.query) if name in _OPTIONS}
    for name, value in options.items():
        if value:
            yaz.ZOOM_connection_option_set(connection, name.encode(), value.encode())
    return connection


def _search(connection: int, service: Service, text: str, start: int, size: int, held: ExitStack) -> Page:
    yaz, parts = _yaz(), urlsplit(service.url)
    query = yaz.ZOOM_query_create()
    held.callback(yaz.ZOOM_query_destroy, query)
    if text.lstrip().startswith("@"):
        if yaz.ZOOM_query_prefix(query, text.encode()):
            raise Refusal("the query is not in good prefix notation")
    elif yaz.ZOOM_query_cql2rpn(query, text.encode(), connection):
        _check(connection)
    host = f"[{parts.hostname}]" if ":" in (parts.hostname or "") else parts.hostname
    yaz.ZOOM_connection_connect(connection, f"tcp:{host}:{parts.port or _PORT}".encode(), 0)
    _check(connection)
    results = yaz.ZOOM_connection_search(connection, query)
    held.callback(yaz.ZOOM_resultset_destroy, results)
    _check(connection)
    total: int = yaz.ZOOM_resultset_size(results)
    slots = (c_void_p * max(0, min(size, total - start + 1)))()
    if len(slots):
        yaz.ZOOM_resultset_records(results, slots, start - 1, len(slots))
        _check(connection)
    records, faults = [], []
    for rank, slot in enumerate(slots, start):
        try:
            records.append(_record(slot, rank, shown(service.url)))
        except RecordError as error:
            faults.append(str(error))
    following = start + len(slots)
    return Page(records, faults, total, following if following <= total else None)


def _diagnostic(function: str, handle: int) -> tuple[int, str]:
    message, details, kind = c_char_p(), c_char_p(), c_char_p()
    code: int = getattr(_yaz(), function)(handle, byref(message), byref(details), byref(kind))
    words = brief(": ".join(part.value.decode("utf-8", "replace") for part in (message, details) if part.value))
    if code in _NO_SUCH_SYNTAX:
        raise _NoSuchSyntax(f"diagnostic {code}, {words}")
    return code, f"diagnostic {code}, {words}"


def _check(connection: int) -> None:
    code, words = _diagnostic("ZOOM_connection_error_x", connection)
    if code == _CANNOT_CONNECT:
        raise Unreachable("cannot connect")
    if code == _TIMEOUT:
        raise Silence("timed out")
    if code:
        raise Fault("the connection was lost") if code == _CONNECTION_LOST else Refusal(words)


def _record(record: int | None, rank: int, source: str) -> Element:
    """A record as XML. ISO 2709 goes through our own reader, which knows the character sets of UNIMARC."""
    if not record:
        raise Fault(f"record {rank} did not come")
    code, words = _diagnostic("ZOOM_record_error", record)
    if code:
        raise RecordError(f"record {rank} is a {words}")
    length = c_int()
    start = _yaz().ZOOM_record_get(record, b"raw", byref(length))
    data = ctypes.string_at(start, length.value) if start and length.value > 0 else b""
    if data[:5].isdigit():
        parsed = parse(RawRecord("iso2709", data, source, rank), ReadOptions(), lambda _: None)
        leader = parsed.root.children[0]
        if parsed.format.startswith("marc21"):  # it is in Unicode now
            leader.text = f"{leader.text[:9]}a{leader.text[10:]}"
        data = marcxml_record(parsed.root)
    try:
        return parse_xml(data)
    except etree.XMLSyntaxError:
        raise _NoSuchSyntax(f"record {rank} is neither MARC nor XML") from None
