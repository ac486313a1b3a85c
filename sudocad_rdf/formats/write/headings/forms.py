"""Which subfields of a field are its heading, in bibliographic and in authority records of both flavours."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from sudocad_rdf.formats import Node, Record
from sudocad_rdf.formats.read.headings import BODY, FAMILY, MEETING, PERSON
from sudocad_rdf.formats.write.changes import Subfield
from sudocad_rdf.text.normalise import canonical

TOPIC, PLACE, GENRE, PERIOD = TERMS = ("topic", "place", "genre", "period")

# MARC 21 gives each kind of heading the same last two digits, in both kinds of record.
_MARC21_KINDS = {"00": PERSON, "10": BODY, "11": MEETING, "48": PERIOD, "50": TOPIC, "51": PLACE, "55": GENRE}
_UNIMARC_AUTHORITY_KINDS = {"00": PERSON, "10": BODY, "15": PLACE, "20": FAMILY, "50": TOPIC, "80": GENRE}
_UNIMARC_KINDS = {
    **dict.fromkeys(("600", "700", "701", "702"), PERSON),
    **dict.fromkeys(("601", "710", "711", "712"), BODY),
    **dict.fromkeys(("602", "720", "721", "722"), FAMILY),
    "606": TOPIC,
    "607": PLACE,
    "608": GENRE,
}
_MARC21_CODES = {PERSON: "abcdq", FAMILY: "acdg", BODY: "abcdgn", MEETING: "abcdegnq", TOPIC: "abcdg"}
_UNIMARC_CODES = {PERSON: "abcdfg", FAMILY: "acdf", BODY: "abcdefgh", MEETING: "abcdefgh"}
_MARC21_ADDITIONS, _UNIMARC_ADDITIONS = "tkvxyz", "tjxyz"
_OF_A_TITLE = "dfghlmnoprs"  # after $t, in MARC 21
_APOSTROPHES = "ʼʻʹʺʾʿ"  # Unicode counts these as letters
_UNKNOWN_START = re.compile(r"\W*-\s*\d")


class Form(NamedTuple):
    """A heading as one field has it: a name or a term, and then any title and subdivisions."""

    kind: str
    is_marc21: bool
    name: Sequence[Subfield]
    additions: Sequence[Subfield] = ()
    indicator: str = ""  # the one that says how a name is entered, such as under a surname
    ranks: Sequence[int] = ()  # of `name` and `additions` among the field's subfields

    @property
    def subfields(self) -> list[Subfield]:
        return [*self.name, *self.additions]

    def cut(self, additions: int) -> "Form":
        """The heading with only its first few additions."""
        return self._replace(additions=self.additions[:additions], ranks=self.ranks[: len(self.name) + additions])

    def texts(self, codes: str) -> list[str]:
        return [text for code, text in self.name if code in codes]

    @property
    def script(self) -> str:
        """The script of most of its letters, such as `LATIN`."""
        letters = [letter for letter in "".join(self.texts("a")) if letter.isalpha() and letter not in _APOSTROPHES]
        if all(map(str.isascii, letters)):
            return "LATIN"
        return Counter(unicodedata.name(letter, "?").split()[0] for letter in letters).most_common(1)[0][0]


def wording(text: str) -> str:
    """What is left of a text without its punctuation, spacing and Unicode form. Case and accents count."""
    kept = "".join(
        sign
        for sign in canonical(text)
        if (unicodedata.category(sign)[0] in "LMN" and sign not in _APOSTROPHES) or sign in "&+#"
    )
    # A year of death alone, and an uncertain year, are told apart only by these signs.
    return "-" * bool(_UNKNOWN_START.match(text)) + kept + "?" * len(re.findall(r"\d ?\?", text))


def reads_as(ours: Sequence[Subfield], theirs: Sequence[Subfield]) -> bool:
    """Whether two headings have the same words. They may be cut into subfields differently, or in another order."""
    if ours == theirs:
        return True
    words = [[found for _, text in side if (found := wording(text))] for side in (ours, theirs)]
    return "".join(words[0]) == "".join(words[1]) or (
        words[0][:1] == words[1][:1] and sorted(words[0]) == sorted(words[1])
    )


def tag_of(field: Node) -> str:
    """A field's tag, or for an 880 that of the field which it gives in another script."""
    return field.value("6").strip()[:3] if field.name == "880" else field.name


def form_of(field: Node, format: str) -> Form | None:
    """The heading in a field of a record of this format, or None if the field holds none."""
    is_marc21, tag = format.startswith("marc21"), tag_of(field)
    if is_marc21:
        kind = _MARC21_KINDS.get(tag[1:])
        if format.endswith("bibliographic") and tag[:1] not in (("6",) if kind in TERMS else ("1", "6", "7", "8")):
            return None
        kind = FAMILY if kind == PERSON and field.get("ind1") == "3" else kind
    else:
        kind = _UNIMARC_AUTHORITY_KINDS.get(tag[1:]) if format.endswith("authority") else _UNIMARC_KINDS.get(tag)
        kind = MEETING if kind == BODY and field.get("ind1") == "1" else kind
    if not kind:
        return None
    codes = _MARC21_CODES.get(kind, "ag") if is_marc21 else _UNIMARC_CODES.get(kind, "a")
    name: dict[int, Subfield] = {}
    additions: dict[int, Subfield] = {}
    for rank, part in enumerate(field.children):
        if len(part.name) != 1:
            continue
        if part.name in (_MARC21_ADDITIONS if is_marc21 else _UNIMARC_ADDITIONS):
            if not is_marc21 and name and field.children[rank - 1].name == "3" and part.name != "t":
                break  # this subdivision has an authority of its own
            additions[rank] = part.name, part.text
        elif additions and is_marc21 and part.name in _OF_A_TITLE:
            additions[rank] = part.name, part.text
        elif not additions and part.name in codes:
            name[rank] = part.name, part.text
    if not any(text.strip() for _, text in name.values()):
        return None
    indicator = "" if kind in TERMS else field.get("ind1" if is_marc21 else "ind2")
    return Form(kind, is_marc21, list(name.values()), list(additions.values()), indicator, [*name, *additions])


class AuthorityForms(NamedTuple):
    established: Sequence[Form]  # the heading, and then the same heading in other scripts
    foreign: Sequence[Form]  # those that other files or languages have established
    variants: Sequence[Form]

    def in_script(self, script: str) -> list[Form]:
        """The headings that a field in this script may have. The first is the one to write."""
        established = [form for form in self.established if form.script == script]
        foreign = [form for form in self.foreign if form.script == script]
        # Of a Russian and a Bulgarian heading, nothing says which one a field in Cyrillic should have.
        return established or (foreign if len({wording("".join(form.texts("ab"))) for form in foreign}) == 1 else [])


def authority_forms(authority: Record) -> AuthorityForms:
    """The forms of a MARC authority's heading. There are none for a kind of heading that is not kept current."""
    own = "1" if authority.format.startswith("marc21") else "2"
    blocks: dict[str, list[Form]] = {own: [], "7": [], "4": []}
    for field in authority.root.children:
        if tag_of(field)[:1] in blocks and (form := form_of(field, authority.format)):
            blocks[tag_of(field)[:1]].append(form)
    return AuthorityForms(*blocks.values()) if blocks[own] else AuthorityForms((), (), ())
