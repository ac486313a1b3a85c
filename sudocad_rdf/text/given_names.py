"""Given names that stand for one another: translations, old abbreviations and nicknames."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache
from itertools import product

from sudocad_rdf.resources import table_lines
from sudocad_rdf.text.normalise import fold

_PATRONYMICS = ("vich", "vitch", "vic", "vna")


def _lines() -> Iterator[list[str]]:
    return (line.split() for line in table_lines("given-names.txt"))


@cache
def _translations() -> dict[str, tuple[str, ...]]:
    groups = [tuple(fold(form) for form in line if form[0] != "+" and not form.endswith(".")) for line in _lines()]
    return {form: group for group in groups for form in group}


@cache
def abbreviations() -> dict[str, str]:
    """The full name for each old abbreviation, such as `william` for `wm`."""
    return {fold(form): fold(line[0]) for line in _lines() for form in line if form.endswith(".")}


def translations(name: str) -> tuple[str, ...]:
    """A folded name in each language. All its forms give the same list."""
    return _translations().get(name, (name,))


@cache
def _nicknames() -> dict[str, set[str]]:
    """Each name with its nicknames, and the reverse.

    The package `nicknames` also lists Peter for Patrick, and nicknames of nicknames. We leave those out.
    """
    from nicknames import NickNamer

    table = NickNamer().nickname_lookup
    shortened = {nickname for found in table.values() for nickname in found}
    pairs = [
        (name, nickname)
        for name in table
        for nickname in table[name]
        if name in _translations() or name not in shortened
    ]
    for line in _lines():
        pairs += product(translations(fold(line[0])), (fold(form) for form in line if form[0] == "+"))
    related: defaultdict[str, set[str]] = defaultdict(set)
    for name, nickname in pairs:
        if len(nickname) > 1 and nickname not in _translations():
            related[name].add(nickname)
            related[nickname].add(name)
    return dict(related)


def nicknames(name: str) -> Collection[str]:
    """A name's nicknames, and the names of which it is one."""
    return _nicknames().get(name, ())


def is_given_name(word: str) -> bool:
    return word in _translations() or bool(nicknames(word))


@cache
def _womens_names() -> dict[str, bool]:
    return {fold(name): name[0] != "-" for line in table_lines("womens-names.txt") for name in line.split()}


def is_womans_name(word: str) -> bool:
    """Whether a folded given name is surely a woman's."""
    return _womens_names().get(
        word, len(word) > 2 and word.endswith(("a", "ette", "ine", "elle", "enne", "lyn", "hilde"))
    )


def is_whole_name(text: str) -> bool:
    """Whether words read as given names and then a family name, as `Tom Ruddle` does and `Juan Carlos` does not."""
    words = fold(text).split()
    if len(words) < 2 or len(words[-1]) < 3 or is_given_name(words[-1]) or words[-1].endswith(_PATRONYMICS):
        return False
    return len(words[0]) == 1 or is_given_name(words[0])
