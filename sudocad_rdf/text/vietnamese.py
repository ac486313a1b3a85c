"""Compares the marks of Vietnamese names, which tell apart names that have the same letters."""

import re
import unicodedata
from collections.abc import Iterator

from sudocad_rdf.text.additions import Heading
from sudocad_rdf.text.normalise import fold

# A horn, a hook, a dot under a vowel, or a barred d. Few languages but Vietnamese have them.
_VIETNAMESE = re.compile("[\u031b\u0309đ]|[aeiouy]\u0323")


def have_other_marks(first: Heading, second: Heading) -> bool:
    """Returns whether two Vietnamese names differ in their marks, as Hùng and Hưng do.

    Catalogues often drop some marks or all, so a word whose marks are among the other's is the same word.
    """
    texts = [unicodedata.normalize("NFD", f"{each.family} {each.given}".lower()) for each in (first, second)]
    if not any(map(_VIETNAMESE.search, texts)):
        return False
    ours, theirs = (list(_marked_words(text)) for text in texts)
    alike = ([other for word, other in theirs if word == letters] for letters, _ in ours)
    return any(
        others and not any(marks <= other or other <= marks for other in others)
        for (_, marks), others in zip(ours, alike, strict=True)
    )


def _marked_words(text: str) -> Iterator[tuple[str, set[str]]]:
    """Each word's letters, and its marks in any order, since `Thúy` is also written `Thuý`."""
    for word in re.split(r"[\s,.-]+", text):
        yield fold(word), {mark for mark in word if unicodedata.combining(mark) or mark == "đ"}
