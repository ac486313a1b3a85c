"""The names of a conversion, read and compared by the linker's own code."""

from itertools import product

from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.text.additions import Heading
from sudocad_rdf.text.likeness import likeness
from sudocad_rdf.text.names import Agreement, Name, compare_family, could_be
from sudocad_rdf.text.namings import naming, plain_naming


def _parsed_names(name: str) -> tuple[Name, ...]:
    return plain_naming(name).names


def person_key(family: str, given: str = "") -> str:
    """The key `family, given` under which equal names meet. A sovereign's numeral stands for a given name."""
    read = plain_naming(family, given)
    return "".join(f"{name.family}, {name.given or min(read.ordinals, default='')}" for name in read.names[:1])


def is_namesake(first: str, second: str) -> bool:
    """Whether two names can be one person's. Each may be a heading, or a name as a title page gives it."""
    return bool(likeness(plain_naming(first), plain_naming(second)).form)


def is_named_in(name: str, text: str) -> bool:
    """Whether a run of words in a text could be the name.

    A single word counts only if it is the whole text, or if the name has no given name.
    """
    words, longest = text.replace(",", " ").split(), int(shipped_model()["longestName"])
    runs = (" ".join(words[start : start + size]) for size in range(2, longest + 1) for start in range(len(words) - 1))
    is_whole = len(words) == 1 or not any(each.given for each in _parsed_names(name))
    return any(is_namesake(name, word) for word in words if is_whole) or any(
        could_be(ours, theirs)
        for run in runs
        for ours, theirs in product(_parsed_names(name), _parsed_names(run))
        if theirs.given
    )


def shares_family_name(heading: str, name: str) -> bool:
    return any(
        compare_family(ours.family, theirs.family) >= Agreement.DISTANT
        for ours, theirs in product(_parsed_names(heading)[:1], _parsed_names(name))
    )


def births_differ(*years: str) -> bool:
    """Whether the years are too far apart to be one person's birth. Empty years are ignored."""
    known = [int(year) for year in years if year]
    return bool(known) and max(known) - min(known) > shipped_model()["birthYearSlack"]


def are_told_apart(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    """Whether two whole headings show two persons, as `Jr.` and `Sr.` do."""
    return bool(first and second) and not likeness(naming(Heading(*first)), naming(Heading(*second))).form


def distinction(heading: tuple[str, ...]) -> str:
    """What sets a heading apart from its namesakes where it has no dates: a generation, or a sovereign's epithet."""
    read = naming(Heading(*heading)) if heading else None
    if not read or not (read.ordinals or read.is_styled):
        return ""
    words = {word for style in read.styles.values() for word in style.ranks | style.places}
    return " ".join([*map(str, read.ordinals), *sorted(words)])
