"""Compares what two headings add to a name: ranks, places and other qualifiers."""

from itertools import product

from rapidfuzz.distance import OSA

from sudocad_rdf.text.additions import Parts, known_words
from sudocad_rdf.text.namings import Naming
from sudocad_rdf.text.sounds import outlines

_STEM = 5  # letters


def _epithet(one: Naming, is_styled: bool) -> Parts:
    found = Parts()
    for each in one.styles.values() if is_styled else one.parts:
        found.ranks |= each.ranks
        found.places |= each.places
        found.words |= each.words
    return found


def compare_epithets(ours: Naming, theirs: Naming) -> str:
    """One of `likeness.DISTINCTIONS`, or an empty string.

    A person who is known by a forename is identified by the epithet, so there a difference means another person.
    Beside a family name, it is only a hint.
    """
    is_styled = bool(ours.styles and theirs.styles) and (ours.is_styled or theirs.is_styled)
    a, b = _epithet(ours, is_styled), _epithet(theirs, is_styled)
    meet = any(_one_word(x, y) for x, y in product(a.places | a.words, b.places | b.words))
    if not is_styled:
        return "same epithet" if meet else "other qualifier" if a.places | a.words and b.places | b.words else ""
    our_ranks, their_ranks = a.ranks - {"saint"}, b.ranks - {"saint"}
    if our_ranks and their_ranks and our_ranks.isdisjoint(their_ranks):
        # An abbot may become a bishop, but a numeral counts the holders of one rank.
        return "unconfirmed epithet" if meet and not (ours.ordinals and theirs.ordinals) else "other epithet"
    if meet or (our_ranks & their_ranks and not (a.places | a.words or b.places | b.words)):
        return "same epithet"
    if (a.places and b.places) or (a.places | a.words and b.places | b.words and our_ranks & their_ranks):
        return "other epithet"
    return "" if a.ranks & b.ranks and not (a.places | a.words or b.places | b.words) else "unconfirmed epithet"


def has_unread_qualifier(one: Naming, other: Naming) -> bool:
    """Whether the first heading of `one` adds words that we cannot interpret, and `other` has none of them."""
    theirs = {word for each in other.parts for word in each.words | each.places}
    theirs.update(word for name in other.names for word in f"{name.family} {name.given}".split())
    words = one.parts[0].words if one.parts else ()
    return bool(words) and not any(_one_word(x, y) for x, y in product(words, theirs))


def states_a_trade(one: Naming) -> bool:
    """Whether the qualifier of the first heading looks like an occupation."""
    return any(
        word.endswith(tuple(known_words().kinds["trade ending"])) for each in one.parts[:1] for word in each.words
    )


def _one_word(first: str, second: str) -> bool:
    """Whether two words are one, perhaps in two languages: `Aquin` and `Aquinas`, `théologien` and `Theologe`."""
    if first[:_STEM] == second[:_STEM]:
        return True
    is_near = min(len(first), len(second)) >= _STEM and OSA.distance(first, second) <= 2
    return is_near and first[:2] == second[:2] and not outlines(first).isdisjoint(outlines(second))
