"""Carry a heading from UNIMARC's subfields to MARC 21's, and back. It arrives with no punctuation between them."""

import re

from sudocad_rdf.formats.read.headings import FAMILY, MEETING, PERSON
from sudocad_rdf.formats.write.changes import Subfield
from sudocad_rdf.formats.write.headings.forms import TERMS, Form
from sudocad_rdf.formats.write.headings.punctuation import unbracketed, unpunctuated

# Each table gives the MARC 21 code of a UNIMARC one.
_ADDITIONS = {"t": "t", "j": "v", "x": "x", "y": "z", "z": "y"}
_OF_A_MEETING = {"d": "n", "f": "d", "e": "c"}
_OF_A_FAMILY = {"f": "d", "d": "c"}
_QUALIFIED = re.compile(r"(.+?)\s*\(([^()]+)\)?")


def in_flavour(form: Form, is_marc21: bool) -> Form:
    """The heading in the subfields of one flavour, without the punctuation that separates them."""
    form = unpunctuated(form)
    if form.is_marc21 == is_marc21:
        return form
    if form.kind == PERSON:
        name = _marc21_person(form) if is_marc21 else _unimarc_person(form)
    else:
        name = _marc21_group(form) if is_marc21 else _unimarc_group(form)
    codes = _ADDITIONS if is_marc21 else _reversed(_ADDITIONS)
    additions = [(codes.get(code, "t"), text) for code, text in form.additions]
    indicator = ("3" if is_marc21 else "") if form.kind == FAMILY else form.indicator
    if form.kind == PERSON and indicator not in ("0", "1"):
        indicator = "1" if form.texts("b") or "," in "".join(form.texts("a")) else ""
    return Form(form.kind, is_marc21, name, additions, indicator)


def _reversed(codes: dict[str, str]) -> dict[str, str]:
    return {theirs: ours for ours, theirs in codes.items()}


def _marc21_person(form: Form) -> list[Subfield]:
    return [
        ("a", (" " if form.indicator == "0" else ", ").join(form.texts("a") + form.texts("b"))),
        *(("b", text) for text in form.texts("d")),
        *(("q", f"({unbracketed(text)})") for text in form.texts("g")),
        *(("c", text) for text in form.texts("c")),
        # French practice puts dots for a year that is not known, where MARC 21 leaves the span open.
        *(("d", re.sub(r"^\.{3,}(?=-)|(?<=-)\.{3,}$", "", unbracketed(text))) for text in form.texts("f")),
    ]


def _unimarc_person(form: Form) -> list[Subfield]:
    name = " ".join(form.texts("a"))
    entry, _, rest = (name, "", "") if form.indicator == "0" else name.partition(",")
    others = [
        (ours, unbracketed(text))
        for theirs, ours in {"q": "g", "b": "d", "c": "c", "d": "f"}.items()
        for text in form.texts(theirs)
    ]
    return [("a", entry.strip()), *([("b", rest.strip())] if rest.strip() else []), *others]


def _marc21_group(form: Form) -> list[Subfield]:
    """A body, meeting, family or term. MARC 21 has no subfield for a qualifier, which goes in brackets."""
    codes = _OF_A_FAMILY if form.kind == FAMILY else _OF_A_MEETING
    name: list[Subfield] = []
    previous = ""
    for code, text in form.name:
        if code in codes:
            name.append((codes[code], unbracketed(text)))
        elif code in "ab" or not name:
            name.append(("a" if not name else "e" if form.kind == MEETING else "b", text))
        elif code == previous == "c":
            name[-1] = name[-1][0], f"{name[-1][1][:-1]} : {unbracketed(text)})"
        else:
            name[-1] = name[-1][0], f"{name[-1][1]} {text if code == 'h' else f'({unbracketed(text)})'}"
        previous = code
    return name


def _unimarc_group(form: Form) -> list[Subfield]:
    if form.kind in TERMS:
        return [("a", " ".join(f"({unbracketed(text)})" if code == "g" else text for code, text in form.name))]
    codes = _reversed(_OF_A_FAMILY if form.kind == FAMILY else _OF_A_MEETING) | {"g": "c"}
    name: list[Subfield] = []
    for code, text in form.name:
        if code in codes:
            name.append((codes[code], unbracketed(text)))
        else:
            qualified = _QUALIFIED.fullmatch(text)
            name.append(("b" if name else "a", qualified[1] if qualified else text))
            name += [("c", each) for each in qualified[2].split(" : ")] if qualified else []
    return name
