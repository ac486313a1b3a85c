"""What a service sends back. Services send errors under status 200 too, so the body is always checked."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from lxml import etree

from sudocad_rdf.text.normalise import clean

Element = etree._Element
_OTHER_ENCODING = re.compile(rb"""(?i)<\?xml[^>]*encoding\s*=\s*["'](?!utf-?8)""")
# The Sudoc's words for a missing record. Any other error may be a failure, which must not pass for a deletion.
_NO_SUCH_RECORD = re.compile(rb"(?is)<error\b[^>]*>(?:[^<]*\bsont\s+ind.{1,8}finie|[^<]*<ppn>)")
_PPN = re.compile(r"[0-9]{8}[0-9X]")
_FORBIDDEN_IN_XML = re.compile(
    rb"[\x01-\x08\x0b\x0c\x0e-\x1f]|&#(?:0*(?:[1-8]|1[124-9]|2\d|3[01])|x0*(?:[1-8bcefBCEF]|1[0-9a-fA-F]));"
)


class Fault(Exception):
    """One request failed, and may succeed if it is made again."""


class Refusal(Fault):
    """The service understood, and said no. `code` is the protocol's name for the reason."""

    def __init__(self, reason: str, code: str = "") -> None:
        super().__init__(reason)
        self.code = code


class Unreadable(Fault):
    """The reply is cut short, or is not of the kind that was asked for."""


class HarvestPage(NamedTuple):
    records: dict[str, Element | None]  # by identifier, with None for a record that is deleted at the source
    faults: list[str]
    total: int | None
    following: str  # where the next page starts; it is empty on the last


class Reply(NamedTuple):
    status: int
    body: bytes
    headers: Mapping[str, str]

    @property
    def says_nothing_found(self) -> bool:
        """Whether it means "no such record". Abes's services send that as an error, under status 200, 404 or 500."""
        if self.status == 200 and _NO_SUCH_RECORD.search(self.body[:500]):
            return True
        return self.status in (404, 410) or bool(
            re.search(rb"(?i)<error>\s*found a null xml|\"error\"\s*:\s*\"found a null", self.body)
        )

    def check_status(self) -> None:
        if self.status >= 500 or self.status == 408:
            raise Fault(f"HTTP {self.status}")
        if self.status != 200:
            raise Refusal(f"HTTP {self.status}")

    def xml(self, error_mark: bytes = b"") -> Element:
        """The root element. Some servers send their protocol's errors under a 4xx status; `error_mark` shows those."""
        if not (400 <= self.status < 500 and error_mark and error_mark in self.body):
            self.check_status()
        try:
            return parse_xml(_mended(self.body))
        except etree.XMLSyntaxError:
            raise self.unreadable("XML") from None

    def json(self) -> Any:
        self.check_status()
        try:
            return json.loads(self.body)
        except (ValueError, RecursionError):
            raise self.unreadable("JSON") from None

    def unreadable(self, expected: str) -> Unreadable:
        start = brief(re.sub(r"<[^>]*>", " ", self.body[:2000].decode("utf-8", "replace")))
        return Unreadable(
            f"HTTP {self.status}, but the reply is " + (f"not whole {expected}: {start}" if start else "empty")
        )


def _mended(body: bytes) -> bytes:
    """The body without control characters or stray bytes. They are common in abstracts, and would stop a harvest."""
    if b"\0" in body[:4]:  # UTF-16 or UTF-32
        return body
    body = _FORBIDDEN_IN_XML.sub(b" ", body).lstrip()
    if _OTHER_ENCODING.match(body):
        return body
    text = body.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - stray
    return text.encode() if 0 < stray <= max(1, sound) else body  # More would mean another encoding.


def parse_xml(data: bytes) -> Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    root = etree.fromstring(data, parser)
    etree.strip_elements(root, etree.Entity, with_tail=False)
    return root


def serialised(element: Element) -> bytes:
    return etree.tostring(element, encoding="utf-8", with_tail=False)


def name_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def text_of(element: Element, path: str) -> str:
    """The text at a path of local names, such as `header/identifier`."""
    return (element.findtext("/".join(f"{{*}}{step}" for step in path.split("/"))) or "").strip()


def brief(text: str) -> str:
    """A service's own words, made fit for one line of a terminal."""
    text = clean(text)
    return text if len(text) <= 120 else text[:119] + "…"


def as_ppn(value: object) -> str:
    """A PPN, or an empty string. JSON may carry one as a number, without its leading zeros."""
    text = str(value).zfill(9) if type(value) is int else str(value).strip().upper()
    return text if _PPN.fullmatch(text) else ""


def each(value: Any) -> Iterator[Any]:
    """The items of a JSON list. Abes's services give a lone item in place of a list of one."""
    return iter(value if isinstance(value, list) else [] if value in (None, "") else [value])
