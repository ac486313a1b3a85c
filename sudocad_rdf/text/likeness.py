"""Compares two namings: whether they may be one person's, how they differ, and what sets them apart."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from rapidfuzz.distance import OSA

from sudocad_rdf.text.additions import Heading
from sudocad_rdf.text.epithets import compare_epithets, has_unread_qualifier, states_a_trade
from sudocad_rdf.text.given_names import is_given_name, nicknames, translations
from sudocad_rdf.text.names import Agreement, Name, abbreviates, compare_family, compare_given, core, could_be
from sudocad_rdf.text.namings import Naming, naming
from sudocad_rdf.text.relatives import is_relative
from sudocad_rdf.text.sounds import EAST_ASIAN, is_pinyin, lacks_vowels, onsets, outlines, sound_alike
from sudocad_rdf.text.vietnamese import have_other_marks

# How two names may differ, mildest first.
FORMS = (
    "same", "spelt out", "fuller", "several initials", "initials", "attested", "romanised", "slip", "particle",
    "compound", "translated", "nickname", "other", "swapped", "reordered",
)  # fmt: skip
# What numerals, epithets and fuller forms say, weightiest first. Any of the first four means two different persons.
DISTINCTIONS = (
    "other ordinal", "other epithet", "other fuller form", "other marks", "relative", "other characters",
    "same ordinal", "same characters", "same epithet", "same fuller form", "unconfirmed epithet", "other qualifier",
    "unread qualifier", "one ordinal",
)  # fmt: skip
_BEYOND_LETTERS = ("romanised", "translated", "nickname", "swapped")
_AGREEING = FORMS[:5]
_TWO_PERSONS = DISTINCTIONS[:4]
_INITIALS = frozenset("iu iou yu you ju ia ya ja zh kh sh ch ts tch sch".split())
_LONG = 5  # letters; shorter names that sound alike or differ by a letter are simply other names

Agreements = frozenset[tuple[Agreement, Agreement]]  # of family names and of given names, for each two readings


class Likeness(NamedTuple):
    agreements: Agreements
    resemble: bool  # enough for one to be a candidate for the other
    form: str = ""  # empty unless the two may be one person
    distinction: str = ""


_SAME = Likeness(frozenset({(Agreement.IDENTICAL, Agreement.IDENTICAL)}), True, "same")
UNLIKE = Likeness(frozenset({(Agreement.DIFFERENT, Agreement.DIFFERENT)}), resemble=False)


@lru_cache(maxsize=100_000)
def literal_likeness(ours: Naming, theirs: Naming) -> Likeness:
    """The likeness of two names taken letter for letter, as the 2012 paper compares them."""
    agreements = _agreements(ours.written, theirs.written)
    return Likeness(agreements, _resemble(agreements), "other" if _could_be(agreements) else "")


def _could_be(agreements: Agreements) -> bool:
    return any(family >= Agreement.COMPATIBLE and given for family, given in agreements)


def _resemble(agreements: Agreements) -> bool:
    """Whether two names are close enough to compare. If the given names differ, the family names must be the same."""
    return any(family >= Agreement.STRONGLY_COMPATIBLE or (family and given) for family, given in agreements)


@lru_cache(maxsize=100_000)
def likeness(ours: Naming, theirs: Naming, same_life: bool = False) -> Likeness:
    """How a record's name differs from an authority's.

    With `same_life`, their life dates agree, so a translated given name also counts.
    """
    if ours is theirs and not ours.parts:
        return _SAME
    agreements = _agreements(ours.names, theirs.names)
    form = _mildest(ours, theirs, same_life)
    distinction = _distinction(ours, theirs, form, same_life) if ours.parts or theirs.parts else ""
    if distinction in _TWO_PERSONS:
        return Likeness(frozenset({(Agreement.IDENTICAL, Agreement.DIFFERENT)}), True, "", distinction)
    if not form and any(one.ordinals or one.is_styled for one in (ours, theirs)):  # `Louis XIV` is not near every Louis
        return literal_likeness(ours, theirs)._replace(form="")
    if form == "same" and (ours.is_styled or theirs.is_styled or ours.ordinals & theirs.ordinals):
        agreements |= {(Agreement.IDENTICAL, Agreement.STRONGLY_COMPATIBLE)}
    elif form in _BEYOND_LETTERS or (form and not _could_be(agreements)):
        agreements |= {(Agreement.COMPATIBLE, Agreement.COMPATIBLE)}
    return Likeness(agreements, bool(form) or _resemble(agreements), form, distinction)


def _agreements(ours: Iterable[Name], theirs: Iterable[Name]) -> Agreements:
    return frozenset(
        (compare_family(a.family, b.family), compare_given(a.given, b.given)) for a, b in product(ours, theirs)
    )


def _mildest(ours: Naming, theirs: Naming, same_life: bool) -> str:
    pairs = list(product(ours.names, theirs.names))
    if ours.is_styled or theirs.is_styled:
        if form := _styled_form(ours, theirs, same_life):
            return form
        # `Charles V` is not `Charles, Victor`. But a peer is entered under a title, with or without given names.
        styled, other = (ours, theirs) if ours.is_styled else (theirs, ours)
        is_forename = styled.ordinals or any(map(is_given_name, styled.styles))
        if is_forename and not other.ordinals and not same_life and all(name.given for name in other.names):
            pairs = [(a, b) for a, b in pairs if a.given and b.given]
    forms = {
        "spelt out" if form == "same" and (a in ours.spelt_out or b in theirs.spelt_out) else form
        for a, b in pairs
        if (form := _form(a, b))
    }
    best = min(forms, key=FORMS.index, default="")
    if best in _AGREEING:
        return best
    if "reordered" in forms:  # `Ruiz Soto` is not `Soto Ruiz`, even if a variant has only one of the two.
        return "reordered"
    return min([*forms, *_other_forms(ours, theirs, same_life)], key=FORMS.index, default="")


@lru_cache(maxsize=100_000)
def _form(first: Name, second: Name) -> str:
    if not could_be(first, second) or (EAST_ASIAN.search(first.family) and first != second):
        return ""
    given = _given_form(first.given, second.given)
    ours, theirs = core(first.family), core(second.family)
    agreement = compare_family(first.family, second.family)
    if agreement >= Agreement.STRONGLY_COMPATIBLE:
        family = "same" if agreement == Agreement.IDENTICAL else "particle"
    elif set(ours) <= set(theirs) or set(theirs) <= set(ours):
        shared = [[word for word in one if word in other] for one, other in ((ours, theirs), (theirs, ours))]
        family = "compound" if shared[0] == shared[1] else "reordered"
    else:
        family = "other"
    if given == "other" and family == "same" and _is_slip(first, second):
        return "slip"
    return max(given, family, key=FORMS.index)


def _given_form(first: str, second: str) -> str:
    agreement = compare_given(first, second)
    pairs = list(zip(first.split(), second.split(), strict=False))
    if agreement >= Agreement.STRONGLY_COMPATIBLE:
        return "same"
    if agreement != Agreement.COMPATIBLE or not all(abbreviates(a, b) for a, b in pairs):
        return "other"
    if pairs[0][0] == pairs[0][1] and len(pairs[0][0]) > 1:
        return "fuller"
    return "several initials" if len(pairs) > 1 and first.count(" ") == second.count(" ") else "initials"


def _is_slip(first: Name, second: Name) -> bool:
    """Whether the given names are translations one letter apart (`Alfredo`, `Alfred`), and a third word agrees."""
    (ours, *our_rest), (theirs, *their_rest) = first.given.split() or [""], second.given.split() or [""]
    has_third = our_rest == their_rest and bool(our_rest or " " in first.family)
    return has_third and theirs in translations(ours) and OSA.distance(ours, theirs) == 1


def _other_forms(ours: Naming, theirs: Naming, same_life: bool) -> Iterator[str]:
    """The ways in which two names agree although their letters do not: nicknames, translations, swaps and sounds."""
    for a, b in product(ours.names, theirs.names):
        if a.family == b.family and a.given and b.given:
            (first, _, our_rest), (second, _, their_rest) = a.given.partition(" "), b.given.partition(" ")
            if not (our_rest and their_rest) or compare_given(our_rest, their_rest) >= Agreement.COMPATIBLE:
                if second in nicknames(first):
                    yield "nickname"
                if same_life and second in translations(first):
                    yield "translated"
            if could_be(a, b) and any(a.given == c.given and could_be(a, c) for c in theirs.names):
                yield "attested"
        elif _joined(a.family) == _joined(b.given) and _joined(a.given) == _joined(b.family):
            yield "swapped"
    arabic, is_marked = ours.is_arabic or theirs.is_arabic, ours.is_romanised or theirs.is_romanised
    for a, b in product(ours.spoken, theirs.spoken):
        if is_marked and _said_alike(a, _translated(b, a), arabic, is_marked):  # `Leo` for `Лев`
            yield "other"
        if _said_alike(a, b, arabic, is_marked):
            is_whole = all(len(first := each.given.partition(" ")[0]) > 1 and first not in _INITIALS for each in (a, b))
            yield "romanised" if is_marked and is_whole and not lacks_vowels(a.family + " " + b.family) else "other"
    if not (ours.parts or theirs.parts):
        return
    unsure = [one.doubtful + one.dated * same_life for one in (ours, theirs)]
    for a, b in (*product(unsure[0], theirs.names), *product(ours.names, unsure[1])):
        if _form(a, b) in ("same", "several initials") or (
            same_life and a.family == b.family and not (a.given and b.given)
        ):
            yield "other"
    if same_life and ours.parts and theirs.parts and ours.styles.keys() & theirs.styles.keys():
        yield "translated"


def _translated(name: Name, like: Name) -> Name:
    """The name with the other's first given name, if that is its own in another language."""
    (first, space, rest), other = name.given.partition(" "), like.given.partition(" ")[0]
    return Name(name.family, other + space + rest) if other in translations(first) else name


def _joined(words: str) -> str:
    return words.replace(" ", "")


def _said_alike(first: Name, second: Name, arabic: bool, is_marked: bool) -> bool:
    if _starts(first.given).isdisjoint(_starts(second.given)):
        return False
    ours, theirs = "".join(core(first.family)), "".join(core(second.family))
    if EAST_ASIAN.search(ours + theirs) or outlines(ours).isdisjoint(outlines(theirs)):
        return False
    if not sound_alike(ours, theirs, arabic):
        return False
    if not (is_marked or arabic) and (max(len(ours), len(theirs)) < _LONG or is_pinyin(ours) or is_pinyin(theirs)):
        return False
    if not first.given or not second.given:
        return first.given == second.given
    pairs = zip(first.given.split(), second.given.split(), strict=False)
    return sound_alike(first.given, second.given, arabic) or all(_word_alike(a, b, arabic) for a, b in pairs)


@lru_cache(maxsize=20_000)
def _starts(given: str) -> frozenset[str]:
    return frozenset(onset[:1] for onset in onsets(given.partition(" ")[0]))


def _word_alike(first: str, second: str, arabic: bool) -> bool:
    short, long = sorted((first, second), key=len)
    if len(long) == 1:  # `Y.` for `Ю.`
        return not _starts(short).isdisjoint(_starts(long))
    # An initial may be of two letters: `Iu.`, `Zh.`
    starts = {long[:length] for length in (1, 2, 3, 4)} if len(short) == 1 or short in _INITIALS else {long}
    return any(sound_alike(short, start, arabic) for start in starts)


def _styled_form(ours: Naming, theirs: Naming, same_life: bool) -> str:
    """How two forenames with epithets agree. A translated forename counts only if dates, epithet or numeral agree."""
    if not any(a == b or sound_alike(a, b) for a, b in product(ours.styles, theirs.styles)):
        return ""
    is_confirmed = same_life or compare_epithets(ours, theirs) == "same epithet"
    if not is_confirmed and any(
        not one.is_styled and all(name.given for name in one.names[:1]) and not one.ordinals for one in (ours, theirs)
    ):
        return ""  # `Christian de Boissieu` has a family name
    starts = [{name.family.partition(" ")[0] for name in one.names} for one in (ours, theirs)]
    if starts[0] & starts[1] or any(word in starts[1] for word in _words(ours)):
        return "same"
    return "translated" if is_confirmed or ours.ordinals & theirs.ordinals else ""


def _words(one: Naming) -> set[str]:
    return {word for name in one.names for word in f"{name.family} {name.given}".split()}


def _distinction(ours: Naming, theirs: Naming, form: str, same_life: bool) -> str:
    if not form:
        return ""
    found = [compare_epithets(ours, theirs)]
    if same_life and found[0] != "same epithet":  # A person's titles change, so equal dates outweigh them.
        found = []
    # An authority's qualifier sets it apart from its namesakes. Equal dates do so too, and records often omit a trade.
    is_ours, is_theirs = has_unread_qualifier(ours, theirs), has_unread_qualifier(theirs, ours)
    if (is_ours and not (same_life and is_theirs)) or (is_theirs and not (same_life or states_a_trade(theirs))):
        found.append("unread qualifier")
    for distinction, differ in ("relative", is_relative), ("other marks", have_other_marks):
        if _all_differ(ours, theirs, differ, same_life):
            found.append(distinction)
    if ours.ordinals and theirs.ordinals:
        found.append("same ordinal" if ours.ordinals & theirs.ordinals else "other ordinal")
    elif any(one.parts and one.parts[0].ordinal and not one.parts[0].initials for one in (ours, theirs)):
        found.append("unconfirmed epithet" if ours.is_styled or theirs.is_styled else "one ordinal")
    if ours.characters & theirs.characters:
        found.append("same characters")
    elif (
        ours.characters
        and theirs.characters
        and not {*map(_letters, ours.characters)} & {*map(_letters, theirs.characters)}
    ):
        found.append("other characters")
    if ours.fuller or theirs.fuller:
        full = (ours.fuller, theirs.fuller) if ours.fuller and theirs.fuller else (ours.in_full, theirs.in_full)
        if form in _AGREEING and not any(_may_be(a, b) for a, b in product(*full)):
            found.append("other fuller form")
        elif set(ours.fuller) & set(theirs.fuller):
            found.append("same fuller form")
    return min(filter(None, found), key=DISTINCTIONS.index, default="")


def _all_differ(ours: Naming, theirs: Naming, differ: Callable[[Heading, Heading], bool], same_life: bool) -> bool:
    """Whether each two alike headings differ so. A wife's own name matches, though a variant is her husband's."""
    pairs = {pair: differ(*pair) for pair in product(ours.headings, theirs.headings)}
    if not any(pairs.values()):
        return False
    alike = [differs for (a, b), differs in pairs.items() if _mildest(naming(a), naming(b), same_life)]
    return bool(alike) and all(alike)


def _letters(word: str) -> str:
    """The characters in sorted order, since the parts of a name may be swapped."""
    return "".join(sorted(word))


def _may_be(first: Name, second: Name) -> bool:
    """Whether two fuller forms may be one person's. They are written to tell people apart, so no typo is allowed."""
    ours, theirs = first.given.partition(" ")[0], second.given.partition(" ")[0]
    if compare_family(first.family, second.family) < Agreement.COMPATIBLE:
        return _said_alike(first, second, False, True)
    is_kin = ours != theirs and (ours in translations(theirs) or ours in nicknames(theirs))
    return is_kin or _given_form(first.given, second.given) != "other" or _said_alike(first, second, False, True)
