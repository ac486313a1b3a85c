"""Which authority a link reaches. Everything that compares two links asks `targets`.

A link is the IRI that was read from a subfield, and one authority can have several: the GND's records answer to
their DE-101 and their DE-588 number, and a local copy of an LC record to its 001 and its 010. For a name whose link is
a bare local number or an identifier, `references.py` has already put the authority's IRI in `Mention.link`.
"""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import encode

CURRENT, MERGED, UNKNOWN = "current", "merged", "unknown"
DELETED, SPLIT, OBSOLETE = RETIRED = ("deleted", "split", "obsolete")

_STEP = """
    SELECT value, survivor, authority.iri NOT NULL,
        EXISTS (SELECT 1 FROM succession WHERE old = value AND new = survivor AND claim = 'spelling'), fate, successors
    FROM json_each(?) LEFT JOIN alias ON old = value LEFT JOIN authority ON authority.iri = value
        LEFT JOIN retirement ON retirement.iri = value
"""


class Target(NamedTuple):
    """Where a link leads. Two links that have the same `named` are two spellings of one link."""

    named: str  # the authority that the link names, or the link itself if the store knows nothing of it
    last: str  # the authority at the end of any merges, living or not
    fate: str  # current, merged or unknown; or else deleted, split or obsolete, if `last` can no longer be linked to
    successors: Sequence[str] = ()  # the authorities among which a person must choose, after a split

    @property
    def authority(self) -> str:
        """The authority that the link reaches today, or an empty string if it is retired."""
        return "" if self.fate in RETIRED else self.last


class _Step(NamedTuple):
    next: str | None
    is_held: bool
    is_spelling: bool
    fate: str | None
    successors: str


def targets(db: sqlite3.Connection, links: Iterable[str]) -> dict[str, Target]:
    """Where each link leads, through every spelling, merge and redirect."""
    wanted = list(dict.fromkeys(links))
    steps: dict[str, _Step] = {}
    unread = set(wanted)
    while unread:
        found = {iri: _Step(*step) for iri, *step in db.execute(_STEP, (encode(list(unread)),))}
        steps |= found
        unread = {step.next for step in found.values() if step.next and step.next not in steps}
    return {link: _followed(link, steps) for link in wanted}


def _followed(link: str, steps: dict[str, _Step]) -> Target:
    named, path = link, [link]
    while (step := steps[path[-1]]).next and step.next not in path:
        if step.is_spelling and named == path[-1]:
            named = step.next
        path.append(step.next)
    last = path[-1]
    if step.fate:
        return Target(named, last, step.fate, json.loads(step.successors))
    return Target(named, last, MERGED if last != named else CURRENT if step.is_held else UNKNOWN)


def target(db: sqlite3.Connection, link: str) -> Target:
    """Where one link leads."""
    return targets(db, [link])[link]
