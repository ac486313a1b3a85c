"""Reads RDF of any syntax and size as a series of short pieces of N-Triples.

A file is cut between its entries before it is parsed, so that a damaged entry spoils no other. The fault then becomes
a statement about that entry's subject, with the property `DAMAGE`.
"""

import codecs
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import IO, Any

from pyoxigraph import BlankNode, Literal, Quad, RdfFormat, parse, serialize

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.encodings import decode
from sudocad_rdf.formats.read.files import CHUNK, Source
from sudocad_rdf.formats.read.json_scan import by_objects
from sudocad_rdf.formats.read.rdf_files import START, check_nesting, checked_statements, syntax_fault
from sudocad_rdf.formats.read.xml_parse import split_declaration, xml_encoding
from sudocad_rdf.formats.read.xml_scan import XmlScanner
from sudocad_rdf.text.iris import LOCAL_BASE

DAMAGE = b"<urn:sudocad:damage>"
_PIECE = 1 << 16
_TRIPLES_IN_A_PIECE = 1000
_SHORT_PREFIX = 500  # With no longer prefix than this, a piece cannot expand enough to do harm.

# One statement of Turtle, up to its full stop. A quotation mark or a bracket that is never closed is passed over.
_TOKENS = rb"""(?: [^"'<\#.\\{]++ | <[^<>\n]*+> | "{3}(?:[^"\\]++|\\.|"(?!""))*+(?:"{3}|\Z) | "(?:[^"\\\n]++|\\.)*+"
                 | '{3}(?:[^'\\]++|\\.|'(?!''))*+(?:'{3}|\Z) | '(?:[^'\\\n]++|\\.)*+' | \#[^\r\n]*+ | \\.
                 | \.(?![\s\#<]) | ["'<] %s )*+"""
_STATEMENT = re.compile(_TOKENS % rb"| \{" + rb"\.", re.S | re.X)
_STATEMENTS = re.compile(rb"(?:%s)*+" % _STATEMENT.pattern, re.S | re.X)
_NAMED_GRAPH = re.compile(rb"(?:%s\.)*+%s\{" % (_TOKENS % b"", _TOKENS % b""), re.S | re.X)
_LINES = re.compile(rb"(?:\s|#.*)*+(?:(?:<\S+>|_:\S+) <\S+> [<\"_].*\.\s*\n(?:\s|#.*)*+){3}")
_TERM = re.compile(rb'"(?:[^"\\]++|\\.)*+"|<([^>]*+)>')
_FIRST_TERM = re.compile(rb"(?:\s|#.*)*+(\S*)")
_ABOUT = re.compile(rb"""(?:[\s:]about\s*=\s*["']|"@id"\s*:\s*")(https?://[^\s"'<>]+)""")
_XML_BASE = re.compile(rb"""RDF\s[^>]*?xml:base\s*=\s*["']([^"']+)""")
_NODE_ID = re.compile(rb"""(:nodeID\s*=\s*["'])""")
_WHOLE_LINE = re.compile(rb"\s*(?:\[|\{[^\n]*\}\s*\n\s*\{)")
_CONTEXT = re.compile(r'"@context"\s*:\s*')

# Nothing is fetched. These stand in for the contexts that agencies cite, as far as the mappers need them.
_KEYWORDS = {"id": "@id", "type": "@type"}
_CONTEXTS: dict[str, dict[str, str]] = {
    r"https?://schema\.org\b": {"@vocab": "http://schema.org/", "schema": "http://schema.org/"} | _KEYWORDS,
    r"https?://(?:id\.loc\.gov|v3)/": {
        "madsrdf": "http://www.loc.gov/mads/rdf/v1#",
        "skos": "http://www.w3.org/2004/02/skos/core#",
        "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
        "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
        "owl": "http://www.w3.org/2002/07/owl#",
        "foaf": "http://xmlns.com/foaf/0.1/",
        "bf": "http://id.loc.gov/ontologies/bibframe/",
        "bflc": "http://id.loc.gov/ontologies/bflc/",
        "identifiers": "http://id.loc.gov/vocabulary/identifiers/",
    },
}


def pieces(source: Source, syntax: RdfFormat, encoding: str | None, warn: Warn) -> Iterator[bytes]:
    """The statements of a file, in its order."""
    if syntax == RdfFormat.RDF_XML:
        return _rdf_xml(source, encoding, warn)
    if syntax == RdfFormat.JSON_LD:
        return _json_ld(source)
    if syntax == RdfFormat.TRIG and _NAMED_GRAPH.match(source.start):
        return in_pieces(strict_statements(source, syntax, encoding))
    return _Turtle(source, syntax).pieces(_in_utf8(source, encoding))


def in_pieces(quads: Iterable[Any]) -> Iterator[bytes]:
    """Quads or triples, as pieces of N-Triples."""
    triples = (quad.triple if isinstance(quad, Quad) else quad for quad in quads)
    while piece := serialize(islice(triples, _TRIPLES_IN_A_PIECE), format=RdfFormat.N_TRIPLES):
        yield piece


def strict_statements(source: Source, syntax: RdfFormat, encoding: str | None) -> Iterator[Quad]:
    """The statements of a file that is parsed as a whole. Raises InputError at its first fault."""
    try:
        yield from checked_statements(_in_utf8(source, encoding), syntax, source.name, LOCAL_BASE)
    except (SyntaxError, LookupError, UnicodeError) as error:
        raise syntax_fault(source.name, syntax, error) from error
    except OSError as error:
        raise InputError(f"{source.name}: cannot be copied to the temporary folder ({error})") from error


def _in_utf8(source: Source, encoding: str | None) -> Any:
    head = START.match(source.start)
    assert head
    source.stream.read(len(head[0].rstrip()))
    encoding = None if source.transcoded_from else encoding or (head[1] or b"").decode()
    if encoding and codecs.lookup(encoding).name != "utf-8":
        return codecs.EncodedFile(source.stream, "utf-8", encoding, "replace")
    return source.stream


def _damage(subject: bytes, place: str, error: Exception) -> bytes:
    # The parser's own line numbers count from the start of the piece, and would mislead.
    cause = re.sub(r"^Parser error [^:]*: ", "", str(getattr(error, "msg", error)))[:200]
    return b"%s %s %s .\n" % (subject or str(BlankNode()).encode(), DAMAGE, str(Literal(f"{place}: {cause}")).encode())


def _cited(entry: bytes) -> bytes:
    """The first IRI that an entry of RDF/XML or JSON-LD is about."""
    return b"<%s>" % found[1] if (found := _ABOUT.search(entry)) else b""


def _by_halves(
    entries: list[bytes], read: Callable[[bytes, bool], bytes], fault: Callable[[int, Exception], bytes], at: int = 0
) -> bytes:
    """The statements of some entries, with those of each damaged one replaced by its fault.

    An entry that fails alone is read again leniently, since dumps hold many web addresses that are not valid IRIs.
    """
    try:
        return _TERM.sub(_valid_term, read(entries[0], True)) if len(entries) == 1 else read(b"".join(entries), False)
    except SyntaxError as error:
        if len(entries) == 1:
            return fault(at, error)
    half = len(entries) // 2
    return _by_halves(entries[:half], read, fault, at) + _by_halves(entries[half:], read, fault, at + half)


def _valid_term(term: re.Match[bytes]) -> bytes:
    """An IRI with its spaces and the like escaped, so that its line can be cut into terms. A text stays as it is."""
    if term[1] is None:
        return term[0]
    if b"\n" in term[1]:
        raise SyntaxError("an IRI is not closed")
    return b"<%s>" % re.sub(rb'[\x00- "<\\^`{|}]', lambda found: b"%%%02X" % found[0][0], term[1])


def _as_ntriples(quads: Iterable[Quad]) -> bytes:
    return serialize((quad.triple for quad in quads), format=RdfFormat.N_TRIPLES) or b""


class _Turtle:
    """Reads Turtle, N-Triples or N-Quads, and carries the prefixes from one piece to the next."""

    def __init__(self, source: Source, syntax: RdfFormat) -> None:
        self._name, self._line = source.name, 1
        self._syntax = RdfFormat.TURTLE if syntax == RdfFormat.TRIG else syntax
        has_prefixes = re.search(rb"(?im)^\s*@?(?:prefix|base)\s", source.start)
        self._by_lines = syntax == RdfFormat.N_QUADS or bool(_LINES.match(source.start) and not has_prefixes)
        self._header, self._base = b"", LOCAL_BASE

    def pieces(self, stream: IO[bytes]) -> Iterator[bytes]:
        text = b""
        while more := stream.read(max(_PIECE, len(text))):
            text += more
            # A line that is not whole may stop within a string, so it waits, unless it is too long to be held.
            lines, is_long = text.rfind(b"\n") + 1, len(text) > limits.RECORD_BYTES
            whole = None if self._by_lines else _STATEMENTS.match(text, 0, lines or len(text) * is_long)
            end = whole.end() if whole else lines
            if is_long and not end:
                raise InputError(f"{self._name}, line {self._line}: a statement is {limits.RECORD_TOO_LARGE}")
            yield self._piece(text[:end])
            text = text[end:]
        yield self._piece(text + b"\n")

    def _piece(self, text: bytes) -> bytes:
        try:
            triples = self._read(text, False)
        except SyntaxError:
            entries = text.splitlines(keepends=True) if self._by_lines else self._statements(text)
            triples = _by_halves(entries, self._read, lambda at, error: self._fault(entries, at, error))
        self._line += text.count(b"\n")
        return triples

    @staticmethod
    def _statements(text: bytes) -> list[bytes]:
        entries, at = [], 0
        while found := _STATEMENT.match(text, at):
            entries.append(found[0])
            at = found.end()
        return [*entries, text[at:]]

    def _read(self, text: bytes, lenient: bool) -> bytes:
        data = self._header + text
        if b"<<" in text:  # Only nested triples can overflow the parser's stack.
            check_nesting(text, self._syntax, self._name)
        if self._syntax == RdfFormat.N_QUADS:
            return _as_ntriples(parse(data, self._syntax, lenient=lenient))
        declares = b"prefix" in (lower := text.lower()) or b"base" in lower
        if declares and re.search(rb"(?:prefix\s+\S*:|base)\s*<[^>]{%d}" % _SHORT_PREFIX, lower):
            raise InputError(f"{self._name}: a prefix is over the limit of {_SHORT_PREFIX} characters")
        parser = parse(data, self._syntax, base_iri=self._base, lenient=lenient)
        triples = serialize(parser, format=RdfFormat.N_TRIPLES) or b""
        if declares:
            self._base = parser.base_iri or LOCAL_BASE
            self._header = "".join(f"@prefix {name}: <{iri}> . " for name, iri in parser.prefixes.items()).encode()
            if max(map(len, [self._base, *parser.prefixes.values()])) > _SHORT_PREFIX:
                raise InputError(f"{self._name}: a prefix is over the limit of {_SHORT_PREFIX} characters")
        return triples

    def _fault(self, entries: list[bytes], at: int, error: Exception) -> bytes:
        first = _FIRST_TERM.match(entries[at])
        assert first
        line = self._line + b"".join([*entries[:at], first[0]]).count(b"\n")
        try:
            subject = self._read(first[1] + b" <a:b> <a:b> .", False).partition(b" ")[0]
        except SyntaxError:
            subject = b""
        return _damage(subject, f"not valid RDF at line {line}", error)


def _rdf_xml(source: Source, encoding: str | None, warn: Warn) -> Iterator[bytes]:
    base = found[1].decode("utf-8", "replace") if (found := _XML_BASE.search(source.start)) else LOCAL_BASE
    entries: list[bytes] = []

    def read(text: bytes, lenient: bool) -> bytes:
        document = b'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">%s</r:RDF>' % text
        return _as_ntriples(parse(document, RdfFormat.RDF_XML, base_iri=base[:_SHORT_PREFIX], lenient=lenient))

    def fault(at: int, error: Exception) -> bytes:
        return _damage(_cited(entries[at]), "not valid RDF/XML", error)

    size, layout, document = 0, None, 0
    for raw in XmlScanner(source, warn, encoding, children_of_root=True).records():
        data = decode(split_declaration(raw.data)[0], xml_encoding(raw.data, encoding)).encode()
        if data.count(b"<") > 2 * limits.DEPTH or b"<!ENTITY" in data:
            check_nesting(data, RdfFormat.RDF_XML, source.name)
        # A file may hold one document after another, and each has its own labels for blank nodes.
        layout, document = raw.layout, document + (raw.layout is not layout)
        entries.append(_NODE_ID.sub(rb"\1d%d." % document, data) if document > 1 else data)
        if (size := size + len(data)) > CHUNK:
            yield _by_halves(entries, read, fault)
            entries, size = [], 0
    if entries:
        yield _by_halves(entries, read, fault)


def _json_ld(source: Source) -> Iterator[bytes]:
    """The members of an array share their blank nodes. Objects that follow each other are separate documents."""
    start = START.sub(b"", source.start, count=1)
    if _WHOLE_LINE.match(start):
        entries: Iterable[bytes] = (text.encode("latin-1") for _, text in by_objects(source) if text)
    else:
        entries = [source.stream.read()]
    for number, entry in enumerate(entries, 1):
        try:
            yield from _json_document(entry, source.name, is_apart=not start.startswith(b"["))
        except (SyntaxError, ValueError) as error:
            yield _damage(_cited(entry), f"not valid JSON-LD in entry {number}", error)


def _json_document(entry: bytes, name: str, is_apart: bool) -> list[bytes]:
    if entry.count(b"{") + entry.count(b"[") > limits.DEPTH:
        check_nesting(entry, RdfFormat.JSON_LD, name)
    text, parts, at, declared = decode(entry, "utf-8").lstrip("\ufeff"), [], 0, 0
    while key := _CONTEXT.search(text, at):
        context, end = json.JSONDecoder().raw_decode(text, key.end())
        parts += [text[at : key.end()], json.dumps(_local_context(context, name))]
        at, declared = end, declared + end - key.end()
    data = "".join([*parts, text[at:]]).encode()
    if declared * data.count(b'"') > limits.FREE_EXPANSION * 8:  # Its terms could expand far enough to do harm.
        return list(in_pieces(checked_statements(io.BytesIO(data), RdfFormat.JSON_LD, name, LOCAL_BASE)))
    return list(in_pieces(parse(data, RdfFormat.JSON_LD, base_iri=LOCAL_BASE, rename_blank_nodes=is_apart)))


def _local_context(context: object, name: str) -> object:
    if isinstance(context, list):
        return [_local_context(each, name) for each in context]
    if not isinstance(context, str):
        return context
    for address, terms in _CONTEXTS.items():
        if re.match(address, context):
            return terms
    raise InputError(f"{name}: its context {context[:200]} is remote, and is never fetched; copy it into the file")
