"""The words of titles, headings and notes that can tell one author from another."""

from functools import lru_cache

from sudocad_rdf.text.normalise import fold_word

# Function words of the languages commonest in French catalogues. Rarity deals with the rest.
_STOP_WORDS = frozenset(
    """
    les des une aux dans par pour sur sous avec sans chez vers entre que qui quoi dont ses son leur leurs ces cet cette
    est sont pas plus comme mais nos notre votre tout tous etc
    the and for from with into its are was not that this their via using towards toward over under through between
    der die das den dem und von vom zur zum fur mit ein eine einer auf aus bei uber
    del los las con por para una della delle dei degli nel nella per
    """.split()
)
STEM = 7  # inflections and French or English endings mostly differ past this length


@lru_cache(maxsize=200_000)
def _stems(word: str) -> tuple[str, ...]:
    parts = [part for part in fold_word(word).split() if len(part) > 2 and part not in _STOP_WORDS]
    return tuple([_singular(part)[:STEM] for part in parts if not part.isdigit()])


def _singular(word: str) -> str:
    return word.rstrip("sx").removesuffix("e") if len(word) > 4 else word


def stems(text: str) -> dict[str, str]:
    """Each significant word's stem, with the word as it is written."""
    return {stem: word for word in text.replace("’", " ").replace("'", " ").split() for stem in _stems(word)}
