"""Whether two records that bear one number are versions of one record, or have nothing to do with each other."""

import re
from typing import NamedTuple

from rapidfuzz.fuzz import ratio

from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.formats import Node
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.titles import title_key
from sudocad_rdf.text.words import stems

_TITLES = ("title", "partTitle", "otherTitle", "uniformTitle", "originalTitle")
_RETYPED = 85  # of 100: the likeness of a title or a name to itself with a slip or two corrected
_MOST_COMPARED = 10  # titles or names of one record
# The fields whose $a is a number of the document itself, such as its ISBN, its DOI or its number in a union catalogue.
_NUMBER_FIELDS = {"marc21": ("010", "020", "022", "024", "035"), "unimarc": ("010", "011", "013", "017", "035", "073")}
_SHORTEST_NUMBER = 8  # characters; two suppliers may well use the same short ones


class Traits(NamedTuple):
    """What an ordinary edit leaves at least partly as it was. An authority has only `names`."""

    titles: list[str]
    names: list[str]
    year: int | None = None
    numbers: tuple[str, ...] = ()

    @classmethod
    def of_document(cls, document: Document, root: Node | None, format: str) -> "Traits":
        titles = [title for name in _TITLES for title in document.texts.get(name, ()) if title_key(title)]
        names = [fold(each.name) for each in document.all_mentions if each.name and not each.field.startswith("6")]
        fields = root.all(*_NUMBER_FIELDS.get(format.partition("_")[0], ())) if root else ()
        written = (re.sub(r"\s+\(.*|\W", "", field.value("a")).lower() for field in fields)
        numbers = tuple(each for each in written if len(re.findall(r"[\dx]", each)) >= _SHORTEST_NUMBER)
        return cls(titles[:_MOST_COMPARED], names[:_MOST_COMPARED], document.year, numbers)

    @classmethod
    def of_authority(cls, authority: Authority) -> "Traits":
        names = [authority.label, *authority.variants, *(family for family, *_ in authority.names)]
        return cls([], [name for name in names if fold(name)])

    @property
    def label(self) -> str:
        return next(iter(self.titles or self.names), "")


def document_likeness(new: Traits, old: Traits, is_own_number: bool) -> int:
    """0 for unrelated documents, and otherwise more for the closer version.

    A shared name is enough only if the number `is_own_number`, that is, if we know which catalogue gave it. Two
    suppliers who both count from 1 may well list different books under one name.
    """
    has_name = any(ratio(one, other) >= _RETYPED for one in new.names for other in old.names)
    has_number = not set(new.numbers).isdisjoint(old.numbers)
    has_year = new.year == old.year or None in (new.year, old.year)
    pairs = [(one, other) for one in new.titles for other in old.titles]
    is_retyped = any(_is_retyped(title_key(one), title_key(other)) for one, other in pairs)
    is_reworded = is_retyped or any(_share_most_words(one, other) for one, other in pairs)
    has_other_names = bool(new.names and old.names) and not has_name
    is_version = (
        has_number
        or (not pairs and (is_own_number or not has_other_names))  # a deletion or a stub may have no title
        or (is_own_number and (has_name or is_reworded))
        or (is_retyped and (has_year or not has_other_names))
        or (is_reworded and has_year and not has_other_names)
    )
    agreements = has_number, has_name, has_year, is_retyped, new.titles == old.titles, new.names == old.names
    return 1 + sum(agreements) if is_version else 0


def authority_likeness(new: Traits, old: Traits) -> int:
    """0 if no form of either name is like a form of the other, and otherwise more for the same heading."""
    pairs = [(fold(one), fold(other)) for one in new.names for other in old.names]
    is_version = not pairs or any(_is_retyped(one, other) or _share_most_words(one, other) for one, other in pairs)
    return 1 + (new.label == old.label) if is_version else 0


def _is_retyped(one: str, other: str) -> bool:
    """The same words but for a slip, or with more at the end."""
    shorter, longer = sorted((one, other), key=len)
    return f"{longer} ".startswith(f"{shorter} ") or (
        ratio(one, other) >= _RETYPED and not _are_two_volumes(one, other)
    )


def _share_most_words(one: str, other: str) -> bool:
    ours, theirs = stems(one).keys(), stems(other).keys()
    return 3 * len(ours & theirs) >= 2 * max(len(ours), len(theirs)) > 0 and not _are_two_volumes(one, other)


def _are_two_volumes(one: str, other: str) -> bool:
    """Whether both titles have figures and these differ, as in `Report 2019` and `Report 2020`."""
    ours, theirs = (re.findall(r"\d+", title) for title in (one, other))
    return bool(ours and theirs) and ours != theirs
