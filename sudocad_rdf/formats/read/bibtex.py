"""BibTeX and BibLaTeX, read into the tree of a citation."""

import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

from sudocad_rdf.errors import InputError, RecordError
from sudocad_rdf.formats import Node, RawRecord, Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.citations import citation, person, table
from sudocad_rdf.formats.read.files import Source
from sudocad_rdf.formats.read.framing import Piece, by_lines, decoded, lines_of
from sudocad_rdf.text.placeholders import without_others

BIBTEX_START = r"[ \t]*@[ \t]*([A-Za-z]+)\s*[{(]"
_START = re.compile(BIBTEX_START)
_SAME_LINE = re.compile(r"(?<=\})(?=[ \t]*@[A-Za-z]+\{[^\s,{}]*,)")
_STRING_NAME = re.compile(r"(?i)@\s*string\s*[{(]\s*([^\s=]+)")
_BARE_WORD = re.compile(r"[=#]\s*([^\s\"{}#,()=]+)")
_TOKEN = re.compile(r'\\.|[{}"#]|[^\\{}"#]+', re.DOTALL)
_LONGEST_LATEX = 20_000  # The converter is slow, so a longer value only loses its commands and braces.
_FIELDS = table(
    title="title", subtitle="subtitle", originalTitle="origtitle", date="year date", language="language langid",
    keyword="keywords", publisher="publisher school institution", place="address location",
    host="journal journaltitle booktitle", series="series", number="isbn issn", doi="doi", url="url",
)  # fmt: skip
_ROLES = table(aut="author", edt="editor", trl="translator")
# BibLaTeX's other roles. Their names are put after those above.
_OTHER_ROLES = table(
    edt="editora editorb editorc", ann="annotator", cwt="commentator", aui="introduction foreword", aft="afterword",
    ill="illustrator", ctb="bookauthor holder",
)  # fmt: skip
_EDITOR_TYPES = table(
    com="compiler", ctb="collaborator founder continuator", orm="organizer", drt="director", ill="illustrator"
)
_NAMED_PART = re.compile(r"""(?:^|,)\s*"?(family|given|prefix|suffix)\s*=\s*((?:\{(?:[^{}]|\{[^{}]*\})*\}|[^,"])*)""")


def bibtex_pieces(source: Source) -> Iterator[Piece]:
    """The entries of a file. Each is parsed alone, so the `@string`s that it uses are copied after it."""
    lines = (part for line in lines_of(source) for part in _SAME_LINE.split(line))
    strings: dict[str, str] = {}
    written = copied = 0

    def definitions(text: str) -> str:
        nonlocal written, copied
        used = [strings.get(word, "") for word in dict.fromkeys(_BARE_WORD.findall(text.lower()))]
        written, copied = written + len(text), copied + sum(map(len, used))
        if copied > limits.MEGABYTE + written * limits.COPY_RATIO:
            raise InputError(f"{source.name}: {limits.TOO_MANY_COPIES}")
        return "".join(used)

    for gap, text in by_lines(source, lines, lambda line: bool(_START.match(line))):
        kind = found[1].lower() if (found := _START.match(text)) else ""
        if kind == "string" and (name := _STRING_NAME.search(text)):
            strings[name[1].lower()] = "\n".join(dict.fromkeys(f"{definitions(text)}\n{text}".split("\n")))
        elif kind not in ("comment", "preamble", "string"):
            yield gap, text and text + definitions(text)


@cache
def _libraries() -> tuple[Any, Any, Any]:
    from bibtexparser.middlewares import names
    from bibtexparser.splitter import Splitter
    from pylatexenc.latex2text import LatexNodes2Text

    for name in "bibtexparser", "pylatexenc":  # a fault is reported with its file and record instead
        logging.getLogger(name).setLevel(logging.CRITICAL)
    return Splitter, names, LatexNodes2Text()


def _plain(latex: str) -> str:
    if not re.search(r"[\\{}~$]|--", latex):
        return latex
    with suppress(LookupError, AttributeError, TypeError, RecursionError):  # A macro may lack its arguments.
        if len(latex) <= _LONGEST_LATEX:
            # BibTeX has no comments inside a value, and many files leave & and % bare.
            return str(_libraries()[2].latex_to_text(re.sub(r"(?<!\\)([%&])", r"\\\1", latex)))
    return re.sub(r"\\[A-Za-z]+|[\\{}]", "", latex)


class _Abbreviations:
    """The `@string`s of one entry. Each can be made of others, so eight short lines could spell out a gigabyte."""

    def __init__(self, place: str) -> None:
        self._place, self._spelt = place, 0
        self._texts: dict[str, str] = {}

    def define(self, name: str, written: str) -> None:
        text = self._texts[name.lower()] = _value(written, self)
        if len(text) > limits.ENTITY_BYTES:
            raise InputError(
                f"{self._place}: the abbreviation {name[:40]} expands past the limit of"
                f" {limits.ENTITY_BYTES:,} characters"
            )

    def spell(self, word: str) -> str:
        text = self._texts.get(word.lower(), word)
        self._spelt += len(text)
        if self._spelt > limits.ABBREVIATED_CHARACTERS:
            raise InputError(
                f"{self._place}: its abbreviations expand past the limit of"
                f" {limits.ABBREVIATED_CHARACTERS:,} characters"
            )
        return text


def _value(written: str, strings: _Abbreviations) -> str:
    """A value without its braces or quotes, with abbreviations spelt out and the parts around `#` joined."""
    parts, depth, is_quoted = [], 0, False
    for token in _TOKEN.findall(written):
        depth -= token == "}"
        if token == '"' and not depth:
            is_quoted = not is_quoted
        elif depth or is_quoted:
            parts.append(token)
        elif "=" in token:
            raise ValueError(f"a comma is missing before {token.strip()[:40]!r}")
        elif token not in "{}#":
            parts.append(strings.spell(token.strip()))
        depth += token == "{"
    return " ".join("".join(parts).split())


def parse_bibtex(raw: RawRecord, encoding: str | None, warn: Warn) -> Node:
    splitter, names, _ = _libraries()
    library = splitter(decoded(raw, encoding, warn)).split()
    # An entry that gives a field twice is a failed block too, and holds the entry.
    mended = [getattr(block, "ignore_error_block", None) for block in library.failed_blocks]
    entry = next((block for block in [*library.entries, *mended] if hasattr(block, "fields")), None)
    if entry is None:
        raise RecordError(f"{raw.place}: not a well-formed BibTeX entry; is a brace or a comma missing?")
    strings = _Abbreviations(raw.place)
    try:
        for string in library.strings:
            strings.define(string.key, string.value)
        fields = [(field.key, _value(field.value, strings)) for field in entry.fields]
    except ValueError as error:
        raise RecordError(f"{raw.place} ({entry.key}): {error}") from error
    children, later = [Node("key", entry.key)], list[Node]()
    types = {name.strip().lower(): value.lower() for name, value in fields}
    for written, value in fields:
        name = written.rpartition("\n")[2].strip().lower()  # past any comment
        if not re.fullmatch(r"[\w:.+-]+", name):
            warn(f"{raw.place}: {name[:40]!r} is not the name of a field; is a comma or a brace missing? It is ignored")
        elif role := _ROLES.get(name) or _OTHER_ROLES.get(name):
            role = _EDITOR_TYPES.get(types.get(f"{name}type", ""), role)
            if value.lower().count(" and ") >= limits.RECORD_FIELDS:
                raise RecordError(f"{raw.place}: {limits.TOO_MANY_FIELDS}")
            people = [each for each in names.split_multiple_persons_names(value) if each.lower() != "others"]
            (children if name in _ROLES else later).extend(_person(role, each) for each in people)
        elif name in _FIELDS:
            children.append(Node(_FIELDS[name], value if name in ("doi", "url") else _plain(value)))
    return citation(children + later, entry.entry_type.lower().endswith("thesis"))


def _person(role: str, name: str) -> Node:
    written = name.replace("et~al", "et al")
    if not (name := without_others(written)):
        return person(role, name=written)
    if named := {part: _plain(value).strip() for part, value in _NAMED_PART.findall(name)}:
        family = " ".join(filter(None, map(named.get, ("prefix", "family"))))
        return person(role, family=family, given=named.get("given", ""), suffix=named.get("suffix", ""))
    parts = _libraries()[1].parse_single_name_into_parts(name, strict=False)
    if parts.last == [name] and re.fullmatch(r"\{[^\\].*\}", name):  # A brace before a backslash only holds an accent.
        return person(role, is_marked=True, name=_plain(name))
    if not parts.first or (len(parts.first) > 1 and "," not in name and not parts.von and "{" not in parts.last[0][:1]):
        # BibTeX takes the last word alone for the family name, where the linker tries each cut.
        return person(role, name=_plain(name))
    family, given, suffix = (_plain(" ".join(words)) for words in (parts.von + parts.last, parts.first, parts.jr))
    return person(role, family=family, given=given, suffix=suffix)
