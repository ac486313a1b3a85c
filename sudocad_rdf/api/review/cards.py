"""A candidate's card on the review page: its portrait, and its reasons with the lesser ones folded away."""

from typing import NamedTuple

from sudocad_rdf.api.review.persons import Portrait
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.matching.reason_slots import shared_items
from sudocad_rdf.matching.reasons import Explainer, Reason
from sudocad_rdf.matching.results import Candidate

_REASONS = 5
_LEAST_SCALE = 3.0  # A full bar is at least this many points, so that a slight reason never has a long one.


class Card(NamedTuple):
    """An authority that the reviewer can choose. `candidate` is None if the linker did not compare it."""

    portrait: Portrait
    candidate: Candidate | None = None
    rule: str = ""
    lines: tuple[Reason, ...] = ()
    unknown: str = ""
    shared: tuple[str, ...] = ()  # the items that the criteria found on both sides

    @property
    def telling(self) -> tuple[Reason, ...]:
        """The largest reasons. A single further one is not worth folding away."""
        return self.lines if len(self.lines) <= _REASONS + 1 else self.lines[:_REASONS]

    @property
    def lesser(self) -> tuple[Reason, ...]:
        return self.lines[len(self.telling) :]

    @property
    def linkage(self) -> str:
        return self.candidate.linkage if self.candidate else "other"

    @property
    def chance(self) -> float | None:
        return self.candidate.chance if self.candidate else None

    @property
    def rest(self) -> float:
        """The points of the lines that are folded away."""
        return round(sum(line.points or 0 for line in self.lesser), 1)

    @property
    def scale(self) -> float:
        return max(_LEAST_SCALE, abs(self.rest), *(abs(line.points or 0) for line in self.lines))

    @property
    def counts_unlinked(self) -> bool:
        """Whether the reasons rest on documents that the card's bibliography does not have."""
        return bool(self.candidate and self.candidate.profile.documents > self.portrait.profile.documents)


def card(explainer: Explainer, document: Document, candidate: Candidate, portrait: Portrait) -> Card:
    lines, unknown, rule = explainer.account(document, candidate)
    return Card(portrait, candidate, rule, tuple(lines), unknown, tuple(shared_items(candidate, explainer.words)))
