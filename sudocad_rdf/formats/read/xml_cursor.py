"""Walk the markup of an XML file as bytes.

Records are cut out before any parser sees them. So their bytes can be kept and written back unchanged,
a fault in one record spoils no other, and the costly parsing is left to worker processes.
"""

import re
from typing import IO

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.files import CHUNK

MARKUP = re.compile(
    rb"""<(?: (?P<end>/)? (?P<name>[^\s<>/!?"'=]++) (?P<attributes>(?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+) >
            | !--.*?--> | !\[CDATA\[.*?\]\]> | \?.*?\?>
            | (?P<doctype>!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>) )""",
    re.DOTALL | re.VERBOSE,
)
_LONG_MARKUP = (b"<!--", b"<![CDATA[", b"<?", b"<!DOCTYPE")
_NEXT_ELEMENT = re.compile(rb"(?:\s++|<!--.*?-->)*+<(?:[\w.-]++:)?([\w.-]++)", re.DOTALL)
_LOOKAHEAD = 4096
PROLOGUE = rb"(?>\s+|\xef\xbb\xbf|<!--.*?-->|<\?.*?\?>|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+"
_ROOT = re.compile(PROLOGUE + rb"<(?:[\w.-]++:)?([\w.-]++)(?=[\s/>])", re.DOTALL)


def local_name(name: bytes) -> bytes:
    return name.rpartition(b":")[2]


def root_name(start: bytes) -> bytes:
    """The local name of the root element, given the first bytes of a file. It is empty if there is none."""
    root = _ROOT.match(start)
    return root[1] if root else b""


class Cursor:
    """A window on a stream. Offsets into `buffer` hold until the next call of `forget`."""

    def __init__(self, name: str, stream: IO[bytes]) -> None:
        self._name, self._stream = name, stream
        self.buffer = b""
        self.position = 0
        self._kept_from = 0

    def forget(self) -> None:
        """Let go of everything before the position."""
        self._check_size(self.position)
        if self.position > CHUNK:
            self.buffer, self.position = self.buffer[self.position :], 0
        self._kept_from = self.position

    def passed(self, end: int) -> bytes:
        """The bytes from the last call of `forget` to `end`."""
        return self.buffer[self._kept_from : end]

    def next_markup(self) -> re.Match[bytes] | None:
        """Move past the next tag, comment or declaration. None at the end of the file."""
        while True:
            start = self.buffer.find(b"<", self.position)
            if start >= 0:
                if markup := MARKUP.match(self.buffer, start):
                    self.position = markup.end()
                    return markup
                if not self.buffer.startswith(_LONG_MARKUP, start) and self.buffer.find(b"<", start + 1) >= 0:
                    self.position = start + 1  # a stray "<": the parser of its record will report it
                    continue
            if not self._read_more():
                return None

    def next_element_name(self) -> bytes:
        """The local name of the element that starts here, if one does."""
        if len(self.buffer) - self.position < _LOOKAHEAD:
            self._read_more()
        element = _NEXT_ELEMENT.match(self.buffer, self.position)
        return element[1] if element else b""

    def close_element(self, name: bytes, nests: bool) -> bool:
        """Move past the end of the element just opened. False if the file ends first.

        An element that never nests also ends where the next of its name starts.
        """
        buffer, start = self.buffer, self.position
        end = buffer.find(b"</" + name + b">", start)
        if end >= 0 and buffer.find(b"<" + name, start, end) < 0 and buffer.find(b"<!", start, end) < 0:
            self.position = end + len(name) + 3
            return True
        depth, marks = 1, 0
        while markup := self.next_markup():
            if (marks := marks + 1) > limits.RECORD_MARKS:
                raise InputError(f"{self._name}: an element is {limits.TOO_MANY_MARKS}")
            if markup["name"] != name or markup["attributes"].endswith(b"/"):
                continue
            if not markup["end"] and not nests:
                self.position = markup.start()
                return True
            depth += -1 if markup["end"] else 1
            if depth > limits.DEPTH:
                raise InputError(f"{self._name}: {limits.TOO_DEEP}")
            if not depth:
                return True
        self.position = len(self.buffer)
        return False

    def _check_size(self, end: int) -> int:
        if end - self._kept_from > limits.RECORD_BYTES:
            raise InputError(f"{self._name}: an element is {limits.RECORD_TOO_LARGE}")
        return end - self._kept_from

    def _read_more(self) -> bool:
        held = self._check_size(len(self.buffer))
        # Doubling keeps the rescans of one long element linear.
        chunk = self._stream.read(max(CHUNK, min(held, limits.RECORD_BYTES + 1 - held)))
        self.buffer += chunk
        return bool(chunk)
