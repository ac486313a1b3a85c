"""Files of RDF in any syntax, which is told from the content: an editor may save RDF/XML under any name.

Every RDF file that a user gives is parsed here. Oxigraph's parsers set no limit on nesting or expansion, and a stack
overflow in them ends the process, so a file is checked before they read it.
"""

import io
import mmap
import re
import shutil
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO

from pyoxigraph import DefaultGraph, NamedNode, Quad, RdfFormat, parse

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.xml_cursor import PROLOGUE, root_name
from sudocad_rdf.formats.read.xml_entities import declared_entities
from sudocad_rdf.isolation import rehearse
from sudocad_rdf.vocabulary import OWL
from sudocad_rdf.vocabulary.sparql_text import read_text

START = re.compile(rb"""(?:\xef\xbb\xbf)*\s*(?:<\?xml(?:[^>]*encoding=["']([\w.-]+))?[^>]*>)?""")
_NOT_RDF = re.compile(PROLOGUE + rb"(?:<(?:\w+:)?Ontology[\s>]|(?:Prefix|Ontology)(?:\(|: ))", re.S)
_TURTLE = re.compile(
    rb"(?i)(?:\s|#.*)*+(?:@prefix\s|@base[\s<]|prefix\s+\S*:\s*<|base\s+<|_:|<[^\s>:]*+:[^\s>]*+>\s+(?:<[^\s>]*:|a\s))"
)
_JSON_LD = re.compile(rb'"@(?:context|graph)"\s*:|"@(?:id|type)"\s*:\s*\[?\s*"(?:http|_:)')
_QUAD = re.compile(rb"""^[ \t]*+(?:<\S+>|_:\S+) +<\S+> +(?:<\S+>|_:\S+|"(?:\\.|[^"\\\n])*+"\S*) +<\S+>\s*\.""", re.M)
_READ_FIRST = 1 << 16
_SMALL = 1 << 16  # Turtle of this size cannot expand enough to need a process of its own.

# Each pattern skips strings, comments and the like, and stops at the next mark that opens or closes a level.
_STRING = rb'"(?:[^"\\]++|\\.)*+"?'
_TURTLE_LEVELS = re.compile(
    rb"""(?: [^"'<>\#\\()\[\]{}]++ | \\. | \#[^\r\n]*+ | <(?!<)[^<>\s]*+>? | >(?!>)
           | "{3}(?:[^"\\]++|\\.|"(?!""))*+(?:"{3})? | '{3}(?:[^'\\]++|\\.|'(?!''))*+(?:'{3})?
           | %s | '(?:[^'\\]++|\\.)*+'? )*+
        (?: (?P<opens><<\(?|[(\[{]) | (?P<closes>\)?>>|[)\]}]) | .? )"""
    % _STRING,
    re.S | re.X,
)
_JSON_LEVELS = re.compile(rb'(?:[^"\[\]{}]++|%s)*+(?:(?P<opens>[\[{])|(?P<closes>[\]}]))?' % _STRING, re.S)
_XML_LEVELS = re.compile(
    rb"""(?: [^<]++ | <!--.*?(?:-->|\Z) | <!\[CDATA\[.*?(?:\]\]>|\Z) | <[?!](?!ENTITY) )*+
        (?: (?P<entity><!ENTITY(?:[^<>"']++|"[^"]*+"|'[^']*+')*+) | (?P<closes></)
          | <(?:[^<>"'/]++|/(?!>)|"[^"]*+"|'[^']*+')*+(?P<opens>>)? )?""",
    re.S | re.X,
)


def syntax_of(start: bytes) -> RdfFormat | None:
    start = START.sub(b"", start, count=1)
    if root_name(start) == b"RDF":
        return RdfFormat.RDF_XML
    if start[:1] in (b"{", b"[") and _JSON_LD.search(start):
        return RdfFormat.JSON_LD
    if _TURTLE.match(start):
        return RdfFormat.N_QUADS if _QUAD.search(start) else RdfFormat.TRIG  # TriG includes Turtle and N-Triples.
    return None


def syntax_fault(name: str, syntax: RdfFormat, error: Exception) -> InputError:
    return InputError(
        f"{name}: not valid {'Turtle' if syntax == RdfFormat.TRIG else syntax.name}: {getattr(error, 'msg', error)}"
    )


def checked_statements(stream: IO[bytes], syntax: RdfFormat, name: str, base: str) -> Iterator[Quad]:
    """The statements of a stream in UTF-8. Raises InputError before the first if it is past a limit."""
    start = stream.read(_SMALL)
    if len(start) < _SMALL and syntax not in (RdfFormat.JSON_LD, RdfFormat.RDF_XML):
        check_nesting(start, syntax, name)
        _check_expansion(start, syntax.media_type, name, base)
        yield from parse(start, syntax, base_iri=base)
        return
    with tempfile.TemporaryDirectory(prefix="sudocad-") as folder, Path(folder, "rdf").open("w+b") as copy:
        copy.write(start or b" ")  # An empty file cannot be mapped.
        shutil.copyfileobj(stream, copy)
        copy.flush()
        with mmap.mmap(copy.fileno(), 0, access=mmap.ACCESS_READ) as data:
            check_nesting(data, syntax, name)
        # The parser of JSON-LD holds a whole document in memory, and the others only one statement.
        size = copy.tell() / limits.MEGABYTE
        megabytes = 300 + int(size * (60 if syntax == RdfFormat.JSON_LD else 4))
        reading = partial(_check_expansion, Path(copy.name), syntax.media_type, name, base)
        rehearse(reading, name, megabytes, 1.5 + 3 * size)
        copy.seek(0)
        yield from parse(copy, syntax, base_iri=base)


def check_nesting(data: bytes | mmap.mmap, syntax: RdfFormat, name: str) -> None:
    """Raises InputError if the data is nested past the limit, or declares entities that expand past theirs."""
    levels = {RdfFormat.JSON_LD: _JSON_LEVELS, RdfFormat.RDF_XML: _XML_LEVELS}.get(syntax, _TURTLE_LEVELS)
    depth, declarations = 0, []
    for found in levels.finditer(data):
        mark = found.lastgroup
        depth = depth + 1 if mark == "opens" else max(depth - (mark == "closes"), 0)
        if mark == "entity":
            declarations.append(found["entity"])
        if depth > limits.DEPTH:
            break
    found = None  # type: ignore[assignment]  # A mapped file cannot be closed while a match points into it.
    if depth > limits.DEPTH:
        raise InputError(f"{name}: {limits.TOO_DEEP}")
    declared_entities(b">".join(declarations), name)


def _check_expansion(content: bytes | Path, media_type: str, name: str, base: str) -> None:
    """Parses a file only to measure its statements, in which each prefix and entity is written out."""
    left = limits.most_copied(len(content) if isinstance(content, bytes) else content.stat().st_size)
    with io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as file:
        for quad in parse(file, RdfFormat.from_media_type(media_type), base_iri=base):
            left -= (size := len(str(quad)))
            if left < 0:
                raise InputError(f"{name}: its statements expand past the limit of {limits.COPY_RATIO} times its size")
            if size > limits.RECORD_BYTES:
                raise InputError(f"{name}: a statement is {limits.RECORD_TOO_LARGE}")
            if size > limits.IRI_CHARACTERS and any(
                isinstance(term, NamedNode) and len(term.value) > limits.IRI_CHARACTERS for term in quad
            ):
                raise InputError(f"{name}: an IRI is over the limit of {limits.IRI_CHARACTERS:,} characters")


def read_statements(path: Path, base: str) -> list[Quad]:
    return parse_statements(read_text(path), str(path), base)


def parse_statements(text: str, name: str, base: str) -> list[Quad]:
    """Each statement once, in one graph, without the owl:NamedIndividual that the OWL API declares."""
    data = START.sub(b"", text.encode(), count=1) if "<?xml" in text[:100] else text.encode()
    syntax = syntax_of(data[:_READ_FIRST]) or RdfFormat.TRIG
    if _NOT_RDF.match(data):
        raise InputError(f"{name}: this is OWL in a syntax that is not RDF; save it as Turtle, RDF/XML or JSON-LD")
    individual, default = OWL.NamedIndividual, DefaultGraph()
    try:
        quads = dict.fromkeys(
            quad if quad.graph_name == default else Quad(quad.subject, quad.predicate, quad.object)
            for quad in checked_statements(io.BytesIO(data), syntax, name, base)
            if quad.object != individual
        )
    except SyntaxError as error:
        raise syntax_fault(name, syntax, error) from error
    if not quads:
        raise InputError(f"{name}: it holds no statement")
    return list(quads)
