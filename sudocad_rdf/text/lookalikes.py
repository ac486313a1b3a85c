"""A quick test that two plain names are two persons', from their given names alone.

In a national file most of the names that an index finds differ in this way, so they are spared the full comparison.
The test never disagrees with `likeness`. It only leaves the harder cases to it.
"""

from functools import lru_cache

from sudocad_rdf.text.given_names import nicknames, translations
from sudocad_rdf.text.names import compare_given
from sudocad_rdf.text.namings import Naming
from sudocad_rdf.text.sounds import sounds

_LONGEST_INITIAL = 3  # letters, as in `Tch.`


def plain_given(naming: Naming) -> str:
    """The folded given name of a plain `Family, Given`. It is empty for a name that has variants or qualifiers."""
    return naming.names[0].given if naming.names and not naming.parts else ""


def has_other_given(ours: Naming, given: str) -> bool:
    """Whether our name cannot be that of the person whose `plain_given` this is, whatever their family name."""
    if not given or not (own := plain_given(ours)):
        return False
    return _are_unrelated(own, given) and given.replace(" ", "") != ours.names[0].family.replace(" ", "")  # not swapped


@lru_cache(maxsize=200_000)
def _are_unrelated(ours: str, theirs: str) -> bool:
    first, second = ours.partition(" ")[0], theirs.partition(" ")[0]
    if min(len(first), len(second)) <= _LONGEST_INITIAL or second in nicknames(first) or second in translations(first):
        return False
    return _said(ours).isdisjoint(_said(theirs)) and not compare_given(ours, theirs)


@lru_cache(maxsize=20_000)
def _said(given: str) -> frozenset[str]:
    """Every way to say some given names, or the first of them."""
    spellings = given, given.partition(" ")[0]
    return frozenset(sound for each in spellings for is_arabic in (False, True) for sound in sounds(each, is_arabic))
