"""Take the punctuation off an authority's heading, and give it that of the record which it goes into.

MARC 21 records either have ISBD's marks between subfields, or leave them out as German libraries do. UNIMARC has no
such marks, but some catalogues add commas and brackets. The field that is rewritten shows which practice it follows.
"""

import re
from itertools import pairwise

from sudocad_rdf.formats import Node, Record
from sudocad_rdf.formats.read.headings import BODY, FAMILY, MEETING, PERSON
from sudocad_rdf.formats.read.marc import leader
from sudocad_rdf.formats.write.changes import Subfield
from sudocad_rdf.formats.write.headings.forms import Form, form_of

_SEPARATORS = " ,;:\u200e\u200f"
_OF_A_MEETING = "ndc"  # its number, date and place share one pair of brackets
# ISBD may put no further mark after these, so they show nothing of a record's practice.
_OPEN_ENDS = ("-", ")", "?", "!")


def _without_stop(text: str, letters: int) -> str:
    """A final stop goes after a number, a bracket, or a word too long to be an abbreviation."""
    return re.sub(rf"(?:(?<=[^\W\d]{{{letters}}})|(?<=\d\d)|(?<=\)))\.$", "", text)


def unbracketed(text: str) -> str:
    """The text without the brackets around it, or without one whose partner is in another subfield."""
    unclosed = text.count("(") - text.count(")")
    if re.fullmatch(r"\([^()]*\)", text):
        return text[1:-1].strip()
    return (text.removeprefix("(") if unclosed > 0 else text.removesuffix(")") if unclosed else text).strip()


def unpunctuated(form: Form) -> Form:
    """The heading without the marks that end its subfields. Those that belong to a name stay."""
    subfields = []
    for rank, (code, text) in enumerate(form.subfields, 1):
        # A stop at the very end of an authority's heading is seldom punctuation, as in `Acme Corp.`
        letters = 4 if form.kind == PERSON or rank < len(form.subfields) else 6
        text = _without_stop(text.strip().rstrip(_SEPARATORS), letters)
        is_grouped = form.is_marc21 and form.kind in (BODY, MEETING) and code in _OF_A_MEETING
        subfields.append((code, unbracketed(text) if is_grouped and rank <= len(form.name) else text))
    name, additions = subfields[: len(form.name)], subfields[len(form.name) :]
    return form._replace(name=[each for each in name if each[1]], additions=[each for each in additions if each[1]])


def punctuated(new: Form, old: Form, field: Node, record: Record) -> list[Subfield]:
    """The subfields of `new`, which has no punctuation, as they should stand in the place of `old` in its field."""
    last = old.subfields[-1][1].rstrip()
    following = next((part.name for part in field.children[old.ranks[-1] + 1 :] if part.name.isalpha()), "")
    if old.is_marc21:
        has_marks = _has_isbd_marks(field, record)
        subfields = _with_isbd_marks(new) if has_marks else new.subfields
        mark = _mark_before(following, old.kind) if following else "."
        is_abbreviated = mark == "." and last.endswith(".") and _without_stop(last, 3) == last
        is_marked = has_marks if last.endswith(_OPEN_ENDS) or is_abbreviated else last.endswith(mark)
        mark = "," if last.endswith(",") and following not in tuple("vxyz") else mark if is_marked else ""
    else:
        subfields = _as_in_unimarc_field(new, old)
        mark = "," if last.endswith(",") else "." if _without_stop(last, 6) != last else ""
    code, text = subfields[-1]
    return [*subfields[:-1], (code, text if not following and mark == "." and text[-1] == ")" else _ended(text, mark))]


def _mark_before(code: str, kind: str) -> str:
    """What ISBD puts at the end of the subfield that comes before one with this code, in MARC 21."""
    if code == ("j" if kind == MEETING else "e") or (kind not in (BODY, MEETING) and code in "cdj"):
        return ","
    return "." if code in "tk" or (kind != PERSON and code in "beq") else ""


def _ended(text: str, mark: str) -> str:
    return text if text.endswith("-") or (mark == "." and text.endswith((".", "?", "!"))) else text + mark


def _with_isbd_marks(form: Form) -> list[Subfield]:
    subfields, size = form.subfields, len(form.name)
    grouped = [form.kind in (BODY, MEETING) and code in _OF_A_MEETING for code, _ in form.name]
    grouped += [False] * (len(form.additions) + 1)
    marked: list[Subfield] = []
    for rank, (code, text) in enumerate(subfields):
        following, next_text = subfields[rank + 1] if rank + 1 < len(subfields) else ("", "")
        if grouped[rank]:
            text = ("" if rank and grouped[rank - 1] else "(") + text + (" :" if grouped[rank + 1] else ")")
        so_far = "".join(each for _, each in marked) + text
        if form.kind == FAMILY and following and so_far.count("(") > so_far.count(")"):
            text += " :"
        elif following and not next_text.startswith("("):
            is_in_title = rank >= size and following not in "vxyz"
            text = _ended(text, "." if is_in_title else _mark_before(following, form.kind))
        marked.append((code, text))
    return marked


def _has_isbd_marks(field: Node, record: Record) -> bool:
    """The field itself answers if it can, then the record's other headings, and then position 18 of its leader."""
    for each in (field, *record.root.children):
        if (form := form_of(each, record.format)) and (shown := _shows_marks(each, form.kind)) is not None:
            return shown
    return leader(record.root)[18] not in "cn"


def _shows_marks(field: Node, kind: str) -> bool | None:
    parts = [(part.name, part.text.rstrip()) for part in field.children if part.name.isalpha()]
    for (code, text), (following, next_text) in pairwise(parts):
        if kind in (BODY, MEETING) and following in _OF_A_MEETING and code not in _OF_A_MEETING + "t":
            return next_text.startswith("(") or text.endswith(",") or text.count("(") > text.count(")")
        mark = _mark_before(following, kind)
        if mark and not text.endswith("-") and not next_text.startswith("("):
            return text.endswith((mark, ",", ":"))
    return True if _without_stop(parts[-1][1], 4) != parts[-1][1] else None


def _as_in_unimarc_field(new: Form, old: Form) -> list[Subfield]:
    """Each subfield has brackets, and a comma before it, if the old one with its code had them."""
    had = {code: text.strip() for code, text in old.name}
    commas = {code: text.rstrip().endswith(",") for (_, text), (code, _) in pairwise(old.name)}
    name: list[Subfield] = []
    for code, text in new.name:
        if code == "f" and text.endswith("-") and "-...." in had.get("f", ""):
            text += "...."
        if code in had and code not in "ab":
            text = f"({unbracketed(text)})" if had[code].startswith("(") and ")" in had[code] else unbracketed(text)
        if name and commas.get(code, any(commas.values()) and not text.startswith("(")):
            name[-1] = name[-1][0], name[-1][1] + ","
        name.append((code, text))
    return [*name, *new.additions]
