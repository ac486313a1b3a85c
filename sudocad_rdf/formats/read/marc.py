"""Tell UNIMARC from MARC 21, and bibliographic from authority records, by what a record holds."""

import re
import unicodedata

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, Warn

LEADER_LENGTH = 24
# Status, type and up to three more codes; then "22", the base address, three codes and the directory map.
_SHORT_LEADER = re.compile(r"\s*(\d{5})?\s*([a-z])([a-z])(.{0,3}?)22(\d{5})?(.*?)(45.{0,2})?\s*", re.DOTALL)
_UNIMARC_AUTHORITY_100 = re.compile(r"\s*\d{8}[acx][a-z]{3}")
_LOOKALIKES = str.maketrans("асеорхуі", "aceopxyi")
_UNIMARC_100 = re.compile(r"\s*\d{6}")
_UNIMARC_HEADINGS = {"200", "210", "215", "216", "220", "230", "235", "240", "245", "250", "260", "280"}
_UNIMARC_ONLY = {"101", "102", "105", "106", "200", "205", "214", "215", "225", "606", "701", "702", "801"}
_MARC21_ONLY = {"040", "041", "082", "110", "111", "130", "240", "245", "246", "260", "264", "490", "650", "670"}


def leader(record: Node) -> str:
    """The leader with every code at its standard position, even if spaces were trimmed or collapsed."""
    text = record.value("leader")
    if len(text) == LEADER_LENGTH:
        return text
    match = _SHORT_LEADER.fullmatch(text)
    if not match:
        start = re.match(r"\s*(\d{5})?\s*([a-z]{2}.{0,3})", text)
        return f"{start[1] or '':5}{start[2]:5}22        450 " if start else " " * LEADER_LENGTH
    length, status, kind, codes, base, rest, directory_map = match.groups("")
    if kind in "xyz" and codes.startswith(" "):
        codes = codes.rjust(3)  # an authority's positions 7 and 8 are blank
    rest = rest if base and len(rest) == 3 else rest.strip()[:3]
    return f"{length:5}{status}{kind}{codes:3}22{base:5}{rest:3}{directory_map or '450':4}"


def marc_format(record: Node, place: str, family: str | None = None) -> str:
    """The name of the record's mapper. Its XML namespace is ignored, since Koha writes UNIMARC in MARC 21's."""
    tags = {field.name for field in record.children}
    if len(tags) < 2:
        raise RecordError(f"{place}: the record has no field")
    head = leader(record)
    kind = head[6]
    if kind in "uvxy" and "852" in tags and tags.isdisjoint(_UNIMARC_HEADINGS):
        raise RecordError(f"{place}: a holdings record, neither bibliographic nor an authority")
    family = family or _family(record, tags, head)
    is_authority = kind in "xyz" if kind.isalpha() else _looks_like_authority(record, tags, family)
    return f"{family}_authority" if is_authority else f"{family}_bibliographic"


def _family(record: Node, tags: set[str], head: str) -> str:
    if head[6] in "xy" or ("200" in tags and "245" not in tags):
        return "unimarc"
    if general := record.first("100"):
        return "unimarc" if _UNIMARC_100.match(general.value("a")) else "marc21"
    lead = len(tags & _UNIMARC_ONLY) - len(tags & _MARC21_ONLY) - (len(record.value("008")) > 20)
    if lead:
        return "unimarc" if lead > 0 else "marc21"
    return "marc21" if head.endswith("4500") or head[6] == "z" else "unimarc"


def _looks_like_authority(record: Node, tags: set[str], family: str) -> bool:
    if record.get("type"):
        return record.get("type").lower() == "authority"
    if family == "marc21":
        return "245" not in tags and not tags.isdisjoint({"400", "670", "046"})
    general = record.first("100")
    if general and _UNIMARC_AUTHORITY_100.match(general.value("a")):
        return True
    return record.value("008").startswith("T") or not tags.isdisjoint({"103", "152", "400", "810"})


def check_leader(record: Node, place: str, warn: Warn) -> None:
    length = len(record.children[0].text)
    if not length:
        warn(f"{place}: no leader; the kind of record is inferred from its fields")
    elif length != LEADER_LENGTH:
        warn(f"{place}, field leader: {length} characters in place of {LEADER_LENGTH}; codes are read by their pattern")


def mend_subfield_codes(record: Node, place: str, warn: Warn) -> None:
    """Read `$á` and a Cyrillic `$а` as `$a`. A code with no such reading stays, and no mapper uses it."""
    for field in record.children:
        for subfield in field.children:
            if subfield.text and unicodedata.combining(subfield.text[0]):
                subfield.name, subfield.text = subfield.name + subfield.text[0], subfield.text[1:]
            code = subfield.name
            if code and code.isascii():
                continue
            plain = unicodedata.normalize("NFKD", code.translate(_LOOKALIKES))[:1]
            if plain.isascii() and (plain.islower() or plain.isdigit()):
                subfield.name = plain
            outcome = "not used" if subfield.name == code else f"read as ${plain}"
            warn(f"{place}, field {field.name}: the subfield code {code!r} is not an ASCII character; {outcome}")
