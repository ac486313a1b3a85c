"""Finds headings that name one person by way of another: a follower, a spirit, a wife or a son."""

import re

from sudocad_rdf.text.additions import Heading
from sudocad_rdf.text.names import PARTICLES
from sudocad_rdf.text.namings import naming
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.sounds import sound_alike

_CHILD_OF = re.compile(r"(?<![\w-])(?:[Ii]bn|bin|[Bb]int[ie]?)(?=[ -])")


def is_relative(first: Heading, second: Heading) -> bool:
    """Returns whether one heading uses the other's name to speak of somebody else, as `Follower of` does."""
    ours, theirs = ("".join(part.relation for part in naming(each).parts) for each in (first, second))
    return ours != theirs or _is_child(first, second) or _is_child(second, first)


def _words(text: str) -> list[str]:
    return [word for word in fold(text).split() if len(word) == 1 or word not in PARTICLES]


def _is_child(child: Heading, father: Heading) -> bool:
    """Whether the name after `ibn` is the other heading's own name, and the name before it is not."""
    written = f"{child.family}, {child.given}"
    if not (found := _CHILD_OF.search(written)):
        return False
    own, after = _words(written[: found.start()].rpartition(",")[2]), _words(written[found.end() :])
    theirs = _words(_CHILD_OF.split(f"{father.family}, {father.given}")[0])
    is_shared = any(a == b or sound_alike(a, b, True) or a == b[0] or b == a[0] for a in own for b in theirs)
    return bool(own and after) and after[0] in theirs and not is_shared
