"""How a record should name an authority, so that a library system, and a later load, find it again."""

import re
from collections.abc import Sequence

from sudocad_rdf.formats import AGENCY, NUMBER, SYSTEM_SUBFIELDS, URI, Node
from sudocad_rdf.text.identifiers import SCHEMES, identifier
from sudocad_rdf.text.iris import (
    BNF_AGENCY,
    FILES,
    GND_AGENCIES,
    IDREF,
    LOCAL_BASE,
    OWN_AGENCY,
    agency_of,
    authority_iri,
    bnf_number,
    identifier_in,
    identifier_of,
    link_of,
)

_CODES = {BNF_AGENCY: "FrPBN"}  # the agencies that are known here by another name than their MARC code
_ADDRESSES = {
    "idref": "https://www.idref.fr/",
    "gnd": "https://d-nb.info/gnd/",
    "orcid": "https://orcid.org/",
    "isni": "https://isni.org/isni/",
    "viaf": "http://viaf.org/viaf/",
    "wikidata": "http://www.wikidata.org/entity/",
    "ror": "https://ror.org/",
}
_ARK_DIGITS = "0123456789bcdfghjkmnpqrstvwxz"


def reference(
    authority: str,
    record: str,
    format: str,
    identifiers: Sequence[str] = (),
    code: str = "",
    form: str | None = None,
    own: Sequence[str] = (),
) -> str:
    """The text of a link to `authority` in `record`. Both are IRIs, `format` is the record's, and `code` a subfield.

    `identifiers` are the authority's, and `own` the ways in which its record spells its number. An authority that
    has no URI is written with its agency, and one that has no agency as a bare number.
    """
    number, agency = identifier_of(authority), "idref" if authority.startswith(IDREF) else agency_of(authority)
    if agency == OWN_AGENCY:
        return f"({agency}){number}"
    if code in SYSTEM_SUBFIELDS:
        return number
    key, link = identifier_in(authority), authority
    # Records link to the GND by its own number, which is not the 001 of its records.
    in_gnd = [each for each in identifiers if each.startswith("gnd:")]
    if f"gnd:{number}" in in_gnd or (agency in GND_AGENCIES and agency != FILES["gnd"] and len(in_gnd) == 1):
        key = f"gnd:{number}" if f"gnd:{number}" in in_gnd else in_gnd[0]
        number, agency, link = key.removeprefix("gnd:"), FILES["gnd"], ""
    elif key.startswith("lc:") and agency == FILES["lc"]:
        number = key.removeprefix("lc:")  # without the spaces that pad it in its record
    form = form or (AGENCY if format.startswith("marc21") or agency in GND_AGENCIES else NUMBER)
    spellings = [text for text in own if authority_iri(text, LOCAL_BASE) in (link, link_of(key))]
    if form == URI and (address := _address(key) or next((text for text in spellings if text.startswith("http")), "")):
        return address
    if form != NUMBER and agency:
        # Alma compares a link with the authority's 035, letter for letter.
        usual = f"({_CODES.get(agency) or (agency if '.' in agency else agency.upper())}){number}"
        return next((text for text in spellings if text.startswith("(")), usual)
    # The BnF links to FRBNF118624104 as 11862410, which would mean nothing in another catalogue.
    return (agency_of(record) == BNF_AGENCY and bnf_number(number)) or number


def number_in(reference: str) -> str:
    """The bare number of a link or an identifier, however it is written."""
    return identifier(reference).partition(":")[2] or identifier_of(authority_iri(reference, LOCAL_BASE))


def scheme_of(reference: str) -> tuple[str, str]:
    """The name of the file that a link leads to, and the address of that file if we know it."""
    scheme = identifier(reference).partition(":")[0]
    if scheme:
        return SCHEMES[scheme].label, _ADDRESSES.get(scheme, "")
    return ("URL" if reference.startswith("http") else "local"), ""


def own_references(authority: Node) -> list[str]:
    """The numbers that a MARC authority record gives with an agency or as a URI, those of its 035 first."""
    numbers = [text.strip() for field in authority.all("035") for text in field.values("a")]
    agency, number = authority.value("003").strip(), authority.value("001").replace(" ", "")
    numbers.append(agency if agency.startswith("http") else f"({agency}){number}")
    numbers += [text.strip() for field in authority.all("024") for text in field.values("a", "0")]
    return [text for text in numbers if re.fullmatch(r"\([ -~]+?\)[ -~]+|https?://[!-~]+", text)]


def _address(key: str) -> str:
    """The URI that an authority file publishes for one of its numbers, or an empty string."""
    scheme, _, number = key.partition(":")
    if scheme == "lc":
        file = {"sh": "subjects", "sj": "childrensSubjects", "gf": "genreForms"}.get(number[:2], "names")
        return f"http://id.loc.gov/authorities/{file}/{number}"
    if scheme == "bnf":
        check = sum(rank * _ARK_DIGITS.index(digit) for rank, digit in enumerate(f"cb{number}", 1)) % len(_ARK_DIGITS)
        return f"http://catalogue.bnf.fr/ark:/12148/cb{number}{_ARK_DIGITS[check]}"
    return _ADDRESSES[scheme] + number if scheme in _ADDRESSES else ""
