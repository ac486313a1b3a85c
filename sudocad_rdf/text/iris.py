"""Deterministic IRIs: a record is known by its catalogue, its kind and its identifier."""

import re
from functools import lru_cache
from operator import mul
from urllib.parse import quote, unquote

from sudocad_rdf.text import identifiers

SUDOC_CATALOGUE = "sudoc"
IDREF = "http://www.idref.fr/"
LOCAL_BASE = "https://w3id.org/sudocad/local/"
BNF_AGENCY, NAME_LIST_AGENCY = "catalogue.bnf.fr", "name-list"
OWN_AGENCY = "sudocad"  # field 003 of the authorities that repairs create
PROVISIONAL = "new-"  # opens their field 001
_AGENCY_BASE = "https://w3id.org/sudocad/catalogue/"
_ABES = {"sudoc.fr", "idref.fr", "sudoc.abes.fr", "abes", "sudoc", "idref", "ppn"}
_AGENCIES = {"id.loc.gov": "dlc", "d-nb.info": "de-588", "frpbn": BNF_AGENCY, "data.bnf.fr": BNF_AGENCY}
# The schemes of identifiers that are authority files, each with its agency. A record may link to these.
FILES = {"gnd": "de-588", "lc": "dlc", "bnf": BNF_AGENCY, "idref": "idref"}
GND_AGENCIES = ("de-588", "de-101")  # that of its numbers, and that of its records
_BNF_NUMBER = re.compile(r"(?:FRBNF|(?:ark:/12148/)?cb)(\d{8})\w*")
_PPN = re.compile(r"\d{8}[\dX]")
_PREFIXED = re.compile(r"\((.+?)\)\s*(.+)")


@lru_cache(maxsize=100_000)
def is_ppn(identifier: str) -> bool:
    if not _PPN.fullmatch(identifier):
        return False
    check = -sum(map(mul, map(int, identifier[:8]), range(9, 1, -1))) % 11
    return identifier[8] == "0123456789X"[check]


@lru_cache(maxsize=1000)
def agency_catalogue(agency: str) -> str:
    """The catalogue named by a field 003: a record's URL, or an agency's code."""
    host = re.match(r"https?://([^/:?#]+)", agency)
    name = (host[1] if host else agency).lower().removeprefix("www.")
    name = _AGENCIES.get(name, name)
    return SUDOC_CATALOGUE if name in _ABES else f"{_AGENCY_BASE}{_segment(name)}/"


def agency_of(iri: str) -> str:
    """The agency in whose catalogue a record is, in lower case. Empty for the Sudoc, and under any other base."""
    return unquote(iri.removeprefix(_AGENCY_BASE).partition("/")[0]) if iri.startswith(_AGENCY_BASE) else ""


def is_provisional(authority: str) -> bool:
    """Whether it is a draft, whose number no library system knows."""
    return authority.startswith(f"{_AGENCY_BASE}{OWN_AGENCY}/")


def _segment(text: str) -> str:
    if text.isascii() and text.isalnum():
        return text
    return quote(text, safe="") if text.strip(".") else text.replace(".", "%2E")


def record_iri(catalogue: str, kind: str, identifier: str) -> str:
    if catalogue == SUDOC_CATALOGUE:
        host = "idref" if kind == "authority" else "sudoc"
        return f"http://www.{host}.fr/{_segment(identifier)}"
    return f"{catalogue}{kind}/{_segment(identifier)}"


def catalogue_of(record: str, identifier: str) -> str:
    """The column `catalogue` of a document, from its record's IRI. With the identifier, it names one record.

    It is `sudoc`, `local`, an agency's code, or a base. Where the IRI ends with more than the identifier, the rest
    follows a tilde, so the second of two unrelated records numbered 1 is in `local~2`.
    """
    start, _, last = record.rpartition("/")
    own = _segment(identifier)
    rest = "" if last == own else "~" + last.removeprefix(f"{own}~")
    return _catalogue_name(f"{start}/") + rest


def own_base(record: str) -> str:
    """The base that a user gave to a document's catalogue. Empty if the catalogue is one that we name."""
    start = record.rpartition("/")[0] + "/"
    base = start.removesuffix("bibliographic/")
    return base if _catalogue_name(start) == base else ""


@lru_cache(maxsize=1000)
def _catalogue_name(start: str) -> str:
    if start == record_iri(SUDOC_CATALOGUE, "bibliographic", ""):
        return SUDOC_CATALOGUE
    base = start.removesuffix("bibliographic/")
    return "local" if base == LOCAL_BASE else agency_of(base) or base


@lru_cache(maxsize=100_000)
def authority_iri(reference: str, catalogue: str, forced: bool = False) -> str:
    """The entity that a `$3` or `$0` points to. One that names another file stays in that file."""
    reference = identifiers.bare(reference)
    if (":" in reference or reference.startswith("(")) and (known := link_of(identifiers.identifier(reference))):
        return known
    if re.match("https?://", reference):
        path = re.sub(r"^https?://[^/]*|[?#].*|\.(?:rdf|xml|html|json)$", "", reference)
        steps = [step for step in path.split("/") if step not in ("", "id")]
        catalogue, reference = agency_catalogue(reference), unquote(steps[-1]) if steps else reference
    elif prefixed := _PREFIXED.fullmatch(reference):
        catalogue, reference = agency_catalogue(prefixed[1]), prefixed[2]
    elif not forced:
        if is_ppn(ppn := reference.upper().removeprefix("PPN").strip()):
            catalogue, reference = SUDOC_CATALOGUE, ppn
        elif bnf_number(reference):
            catalogue = agency_catalogue(BNF_AGENCY)
        elif catalogue in (SUDOC_CATALOGUE, agency_catalogue(NAME_LIST_AGENCY)):
            catalogue = LOCAL_BASE  # it is not IdRef's, and must not be given an IRI there
    if catalogue == SUDOC_CATALOGUE and is_ppn(reference.upper()):
        reference = reference.upper()
    elif catalogue == agency_catalogue("dlc"):
        reference = reference.replace(" ", "")
    elif catalogue == agency_catalogue(BNF_AGENCY):
        reference = bnf_number(reference) or reference
    return record_iri(catalogue, "authority", reference) + "/id"


def link_of(key: str) -> str:
    """The entity that an identifier such as `gnd:118540238` names. Empty if its scheme is not an authority file."""
    scheme, _, number = key.partition(":")
    return record_iri(agency_catalogue(FILES[scheme]), "authority", number) + "/id" if scheme in FILES else ""


@lru_cache(maxsize=1000)
def _scheme_of(start: str) -> str:
    agency = "idref" if f"{start}/" == IDREF else agency_of(start)
    return "bnf" if agency == BNF_AGENCY else identifiers.scheme_named(agency.removesuffix(".org"))


def identifier_in(entity: str) -> str:
    """The identifier that an entity is named after. Empty if its catalogue is not one of the schemes."""
    start, _, number = entity.removesuffix("/id").rpartition("/")
    scheme = _scheme_of(start)
    return identifiers.identifier(unquote(number), scheme) if scheme else ""


def source_of(authority: str) -> str:
    """The file that an authority is in: a scheme such as `gnd` or `orcid`, `local`, an agency's code, or a base."""
    start = authority.removesuffix("/id").rpartition("/")[0]
    agency, base = agency_of(authority), start.removesuffix("authority")
    return "gnd" if agency in GND_AGENCIES else _scheme_of(start) or agency or ("local" if base == LOCAL_BASE else base)


def bnf_number(identifier: str) -> str:
    """The eight digits by which the BnF links to a record, from its 001 or its ARK."""
    found = _BNF_NUMBER.fullmatch(identifier)
    return found[1] if found else ""


def identifier_of(entity: str) -> str:
    """The bare identifier in an entity's IRI."""
    return unquote(entity.removesuffix("/id").rpartition("/")[2])
