"""The identifiers of persons and bodies, however they are written. Each is kept as `scheme:number`."""

import re
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote_plus


class Scheme(NamedTuple):
    label: str
    names: str  # as $2, a prefix or the heading of a column calls it: lower case, letters and digits alone
    address: str  # a pattern for what stands before the number in a URL
    number: str  # a pattern, without white space
    is_single: bool = True  # A person has one number in it, so two numbers mean two people.


SCHEMES = {
    "orcid": Scheme("ORCID", "orcid orcidid orci", r"orcid\.org/", r"(?:\d{4}-?){3}\d{3}[\dX]"),
    "isni": Scheme("ISNI", "isni", r"isni(?:-url\.oclc\.nl|\.org)/(?:isni/)?", r"(?:\d{4}-?){3}\d{3}[\dX]"),
    # A program makes VIAF's clusters, and often leaves one person in several.
    "viaf": Scheme("VIAF", "viaf viafid", r"viaf\.org/(?:\w\w/)?(?:viaf/)?(?=\d)", r"[1-9]\d{0,21}", is_single=False),
    "wikidata": Scheme("Wikidata", "wikidata wkp qid", r"wikidata\.org/(?:entity|wiki)/", r"Q[1-9]\d*"),
    # A number such as `hal-01234567` names a document, and not a person.
    "idhal": Scheme(
        "idHAL", "idhal hal halid", r"cv\.(?:hal\.science|archives-ouvertes\.fr)/", r"(?![a-z]+-\d{8})\w[\w-]*"
    ),
    "ror": Scheme("ROR", "ror", r"ror\.org/", r"0[a-z\d]{6}\d\d"),
    "bnf": Scheme(
        "BnF",
        "bnf frbnf frpbn arkbnf bnfark",
        r"(?:(?:catalogue|data|ark)\.bnf\.fr|n2t\.net)/(?:\w\w/)?(?:ark:/12148/)?",
        r"(?:FRBNF|(?:ark:/?12148/)?cb)?(\d{8})\w?",
    ),
    "lc": Scheme(
        "LC",
        "lc dlc loc lccn lcnaf naf",
        r"(?:id\.loc\.gov/(?:authorities/(?:names/|subjects/)?|rwo/agents/)|lccn\.loc\.gov/"
        r"|viaf\.org/(?:viaf/sourceID|processed)/LC\|)",
        r"[a-z]{1,3}\d+(?:-\d{1,6})?",
    ),
    "gnd": Scheme(
        "GND",
        "gnd gndid de588",
        r"(?:(?:d-nb\.info|lobid\.org|explore\.gnd\.network)/gnd/|viaf\.org/(?:viaf/sourceID|processed)/DNB\|)",
        r"\d{1,10}-?[\dX]",
    ),
    "idref": Scheme("IdRef", "idref", r"idref\.fr/", r"\d{8}[\dX]"),
}
_NAMED = {name: scheme for scheme, each in SCHEMES.items() for name in each.names.split()}
_ADDRESS = re.compile(
    r"(?:https?://)?(?:www\.|m\.)?(?:"
    + "|".join(f"{each.address}(?P<{scheme}>[^/?#.]+)" for scheme, each in SCHEMES.items())
    + ")",
    re.IGNORECASE,
)
# `(isni)…` in MARC 21, `ISNI…` in UNIMARC's $o, `info:lccn/…`, and `ORCID iD: …` as people type it.
_PREFIXED = re.compile(
    r"\((.+?)\)(.+)|(?:info:)?(orcid ?id|idhal|gnd|lccn|wikidata|orcid?|isni|viaf)[\s:/]*(.+)", re.IGNORECASE
)
_TELLING_FORM = {
    "orcid": r"000\d-\d{4}-\d{4}-\d{3}[\dXx]",
    "isni": r"000\d( ?)\d{4}\1\d{4}\1\d{3}[\dXx]",
    "bnf": r"(?:FRBNF|ark:/12148/cb)\d{8}\w?",
}
_URI_MARK = re.compile(r"^\(ur[il]\)\s*", re.IGNORECASE)
# ORCID takes its numbers from these blocks of ISNI's.
_ORCID_BLOCKS = ("0000000150000007", "0000000350000001"), ("0009000000000000", "0009001000000000")


def scheme_named(name: str) -> str:
    """The scheme that a $2, a prefix or a heading names, or an empty string."""
    return _NAMED.get(re.sub(r"[\W_]", "", name.lower()), "")


def bare(reference: str) -> str:
    """The reference without the mark `(uri)`, or the punctuation that ends a MARC 21 field."""
    reference = _URI_MARK.sub("", reference.strip())
    return reference.rstrip(" .,;") or reference


def claimed(text: str, source: str = "") -> tuple[str, str]:
    """The scheme that a text claims to be of, and its number as written. `source` is the $2 or column, if any."""
    text = bare(text)
    if address := _ADDRESS.match(unquote_plus(text)):
        return str(address.lastgroup), address[str(address.lastgroup)]
    scheme = scheme_named(source) if source else ""
    prefixed = _PREFIXED.fullmatch(text) if scheme != "idhal" or not text[:4].isalpha() or ":" in text else None
    if prefixed and (named := scheme_named(prefixed[1] or prefixed[3])):
        number = prefixed[2] or prefixed[4]
        return claimed(number, named) if "/" in number else (named, number)
    if not scheme:
        scheme = next((scheme for scheme, form in _TELLING_FORM.items() if re.fullmatch(form, text)), "")
    return scheme, text


@lru_cache(maxsize=100_000)
def identifier(text: str, source: str = "") -> str:
    """A key such as `orcid:0000-0002-1825-0097`. It is empty if the scheme is unknown or the number is invalid."""
    scheme, number = claimed(text, source)
    number = re.sub("[‐-―−]", "-", "".join(number.split()))
    found = re.fullmatch(SCHEMES[scheme].number, number, re.IGNORECASE | re.ASCII) if scheme else None
    if not found:
        return ""
    if scheme in ("orcid", "isni"):
        return _name_identifier(number.upper().replace("-", ""), scheme)
    if scheme == "lc":
        year, _, serial = number.lower().partition("-")
        return f"lc:{year}{serial and serial.zfill(6)}"
    number = found[1] if scheme == "bnf" else number
    return f"{scheme}:{number.lower() if scheme in ('idhal', 'ror') else number.upper()}"


def _name_identifier(digits: str, scheme: str) -> str:
    """The key of an ORCID or ISNI, or an empty string if its check character (ISO 7064 MOD 11-2) is wrong."""
    total = 0
    for digit in digits[:-1]:
        total = (total + int(digit)) * 2
    if digits[-1] != "0123456789X"[(12 - total) % 11]:
        return ""
    if scheme == "orcid" or any(first <= digits <= last for first, last in _ORCID_BLOCKS):
        return "orcid:" + "-".join(re.findall("....", digits))
    return f"isni:{digits}"


def in_cell(cell: str, scheme: str) -> list[str]:
    """The identifiers of a spreadsheet's cell, with the leading zeros that it drops from what looks like a number."""
    width = {"orcid": 16, "isni": 16, "idref": 9}.get(scheme, 0)
    parts = (part.strip().lstrip("'") for part in re.split(r"[;\n]|,\s|(?<!LC)(?<!DNB)\|", cell))
    return [part.zfill(width) if part.isdecimal() and len(part) > 6 else part for part in parts if part]


def shown(key: str) -> str:
    """A key as people read it, such as `ORCID 0000-0002-1825-0097`."""
    scheme, _, number = key.partition(":")
    return f"{SCHEMES[scheme].label} {number}"


def differing(ours: set[str], theirs: set[str]) -> list[str]:
    """The keys in `theirs` that contradict `ours`: both have numbers in a one-per-person scheme, and none agrees."""
    shared = set(map(_series, ours & theirs))
    disputed = set(map(_series, ours)) - shared
    return sorted(key for key in theirs if _series(key) in disputed and SCHEMES[_series(key)[0]].is_single)


def _series(key: str) -> tuple[str, bool]:
    """The series within which two numbers can contradict each other.

    A person has both a textual and a numeric idHAL, and the Library of Congress numbers subjects apart from names.
    """
    scheme, _, number = key.partition(":")
    return scheme, number.isdecimal() if scheme == "idhal" else scheme == "lc" and number.startswith("s")
