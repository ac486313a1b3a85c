"""Whether a linked heading differs from its authority's, and whether it is safe to rewrite."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz.fuzz import token_sort_ratio

from sudocad_rdf.formats import Node, Record
from sudocad_rdf.formats.read.headings import BODY, MEETING, PERSON
from sudocad_rdf.formats.write.changes import Rewrite
from sudocad_rdf.formats.write.headings.flavours import in_flavour
from sudocad_rdf.formats.write.headings.forms import PLACE, AuthorityForms, Form, form_of, reads_as
from sudocad_rdf.formats.write.headings.punctuation import punctuated, unpunctuated
from sudocad_rdf.text.likeness import likeness
from sudocad_rdf.text.namings import plain_naming
from sudocad_rdf.text.normalise import canonical, clean, fold

# Why a heading that differs is not rewritten.
OTHER_KIND, OTHER_SUBDIVISIONS, UNRECOGNISED = "other-kind", "other-subdivisions", "unrecognised"

_SAME_WORDS = 80  # of 100, between two names of a body or a subject
_YEARS_CORRECTED = 10  # a date that moves further than this is more likely another person's than a correction
_QUALIFIER = re.compile(r"\([^()]*\)?")


class Difference(NamedTuple):
    ours: str  # the heading as the record has it, in one line
    theirs: str
    rewrite: Rewrite | None
    obstacle: str = ""


def compare(record: Record, field: Node, authority: AuthorityForms, former: Sequence[str] = ()) -> Difference | None:
    """How a field's heading differs from its authority's in the same script. None if it does not, or there is none.

    `former` are headings that the authority once had, each followed by its dates.
    """
    old = form_of(field, record.format)
    if not old:
        return None
    wanted = [in_flavour(form, old.is_marc21) for form in authority.in_script(old.script)]
    if not wanted or any(_opens_with(old, form) for form in wanted):
        return None
    new, variants = wanted[0], [in_flavour(form, old.is_marc21) for form in (*authority.variants, *authority.foreign)]
    if not _is_same_kind(old, new):
        return Difference(shown(old.cut(0)), shown(new), None, OTHER_KIND)
    # A reference from a heading with subdivisions shows how many of the field's belong to the link.
    matched = [len(variant.additions) for variant in variants if _opens_with(old, variant)]
    size = max(matched, default=0)
    if new.additions and not matched:
        if not reads_as(old.additions[: len(new.additions)], new.additions):
            return Difference(shown(old), shown(new), None, OTHER_SUBDIVISIONS)
        new = new.cut(0)
    elif new.additions and not size and reads_as(old.additions[: len(new.additions)], new.additions):
        new = new.cut(0)
    old = old.cut(size)
    is_known = matched or _is_recognised(old, [*wanted, *variants], former)
    return Difference(shown(old), shown(new), _rewrite(record, field, old, new), "" if is_known else UNRECOGNISED)


def _opens_with(ours: Form, theirs: Form) -> bool:
    """Whether a field has this heading, whatever further subdivisions or title follow it."""
    size = len(theirs.additions)
    return reads_as(ours.name, theirs.name) and reads_as(ours.additions[:size], theirs.additions)


def _is_same_kind(old: Form, new: Form) -> bool:
    """A government is entered under its place. UNIMARC has bodies and meetings in the same fields."""
    is_government = (old.kind, new.kind) == (BODY, PLACE) and len(old.name) == 1
    return old.kind == new.kind or is_government or (not old.is_marc21 and {old.kind, new.kind} == {BODY, MEETING})


def shown(form: Form) -> str:
    """A heading in one line, as a report gives it."""
    form, text = unpunctuated(form), ""
    for code, part in form.name:
        is_unit = form.kind != PERSON and code == "b"
        is_joined = part.startswith("(") or (form.kind == PERSON and code == ("b" if form.is_marc21 else "d"))
        text = f"{text.removesuffix('.')}. {part}" if is_unit else f"{text}{' ' if is_joined else ', '}{part}"
    return clean(" -- ".join([text.lstrip(" ,."), *(part for _, part in form.additions)]))


def _is_recognised(old: Form, forms: Sequence[Form], former: Sequence[str]) -> bool:
    """Whether the heading is like one that the authority has or had.

    If it is not, the link may be wrong, and rewriting the heading would erase the only trace of the right one.
    """
    known = [*(shown(form.cut(0)) for form in forms), *former]
    if old.kind == PERSON:
        ours = plain_naming(_personal_name(old))
        names = [
            *(_personal_name(form) for form in forms),
            *(re.sub(r"[\s\d?–.]*$| \(.*", "", text) for text in former),
        ]
        is_named = any(likeness(ours, plain_naming(name)).resemble for name in names if name)
        return is_named and _years_agree(shown(old), known)
    # A unit that is linked to its parent body must not lose its own name.
    fuller = [_parts(form) for form in forms if len(form.texts("b")) >= len(old.texts("b"))]
    name, qualifiers = _parts(old)
    is_named = any(
        token_sort_ratio(name, theirs) >= _SAME_WORDS and not (qualifiers and others and qualifiers.isdisjoint(others))
        for theirs, others in (*fuller, *map(_split, former))
    )
    return is_named and (old.kind != MEETING or _years_agree(shown(old), known, 0))


def _personal_name(form: Form) -> str:
    return clean(", ".join(unpunctuated(form).texts("a" if form.is_marc21 else "ab")))


def _parts(form: Form) -> tuple[str, set[str]]:
    units = "abeq" if form.is_marc21 else "abgh"
    return _split(" ".join(text if code in units else f"({text.strip('() ')})" for code, text in form.name))


def _split(heading: str) -> tuple[str, set[str]]:
    """The words of a name, and those of the qualifiers that tell it from its namesakes. Neither has the years."""
    heading = re.sub(r"\d{4}", " ", heading)
    return fold(_QUALIFIER.sub(" ", heading)), set(fold(" ".join(_QUALIFIER.findall(heading))).split())


def _years_agree(heading: str, known: Sequence[str], tolerance: int = _YEARS_CORRECTED) -> bool:
    ours, theirs = ({int(year) for year in re.findall(r"\d{4}", text)} for text in (heading, " ".join(known)))
    return not (ours and theirs) or any(abs(one - other) <= tolerance for one in ours for other in theirs)


def _rewrite(record: Record, field: Node, old: Form, new: Form) -> Rewrite:
    text = "".join(part.text for each in record.root.children for part in each.children)
    is_decomposed = unicodedata.is_normalized("NFD", text) and not unicodedata.is_normalized("NFC", text)
    subfields = [
        (code, unicodedata.normalize("NFD", part) if is_decomposed else canonical(part))
        for code, part in punctuated(new, old, field, record)
    ]
    indicators = ""
    if old.indicator != new.indicator and old.indicator.isdecimal() and new.indicator in ("0", "1", "2"):
        indicators = new.indicator + field.get("ind2") if old.is_marc21 else field.get("ind1") + new.indicator
    occurrence = next(rank for rank, each in enumerate(record.root.all(field.name)) if each is field)
    return Rewrite(field.name, occurrence, old.ranks, subfields, indicators)
