"""Titles that name a volume, an issue or a companion of some other work."""

import re

from sudocad_rdf.text.normalise import fold

_NUMBERED = r"vol(?:ume)?|tome|t|part(?:ie)?|book|livre|band|bind|teil"
VOLUME = re.compile(rf"(?i)\b(?:{_NUMBERED})\.? (?:\d+|[ivx]+)\b")
_MONTHS = (
    "january|february|march|april|may|june|july|august|september|october|november|december"
    "|janvier|fevrier|mars|avril|mai|juin|juillet|aout|septembre|octobre|novembre|decembre"
)
_DESIGNATION = re.compile(rf"(?:\d+ )*(?:(?:{_NUMBERED}|no?|nr|numero|issue|heft|{_MONTHS})(?: \d+| [ivx]+)+ ?)+")
_COMPANION = re.compile(
    r"(?:corriges?|answer (?:key|book)|solutions? manual|workbook|study guide|losungen|lehrerband|fasit"
    r"|(?:teacher|instructor)s? (?:s )?(?:book|guide|manual)|(?:livre|guide) du (?:maitre|professeur)"
    r"|guide pedagogique|cahier d (?:exercices|activites)|laererveiledning)\b"
)


def is_designation(title: str) -> bool:
    """Whether a title only numbers or dates a part of a set, as `Tome 2` and `May 2013` do and `1984` does not."""
    return bool(_DESIGNATION.fullmatch(fold(title)))


def companion_named(subtitle: str) -> str:
    """The part of a subtitle that marks a companion volume, such as `answer key`, or an empty string.

    A companion has the title and authors of its textbook, so only the subtitle tells the two apart.
    """
    return next((step.strip() for step in re.split("[:;]", subtitle) if _COMPANION.match(fold(step))), "")
