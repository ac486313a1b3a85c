"""Chooses the link that stands for one mention, from its record, its result, its decisions and the audit's flag."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import Mention
from sudocad_rdf.catalogue.link_targets import RETIRED, Target
from sudocad_rdf.catalogue.references import is_indirect
from sudocad_rdf.formats.read.headings import mention_number
from sudocad_rdf.links.audit_table import Flag
from sudocad_rdf.links.decisions import DELETED, DOUBTFUL_LINK, Decision, Standing, standing_of
from sudocad_rdf.links.result_table import Outcome

RECORD, POLICY, PERSON = "record", "policy", "person"
UNDECIDED, LINKED, DECIDED, DOUBTFUL = STATES = ("undecided", "linked", "decided", "doubtful")
FLAGGED, NOT_LOOKED_UP, NO_CANDIDATE = "flagged", "unsought", "none"
DISMISSED = ("unrelated", "impossible")  # a candidate of these classes is no cause for doubt
# The queue shows its mentions in this order: the flagged ones, and then by the class of their best candidate.
RANKS = (FLAGGED, "strong", "medium", "weak", "poor", "neutral", *DISMISSED, NOT_LOOKED_UP, NO_CANDIDATE)
# These figures decide no link. They order the queue where the rules or the audit give no chance of their own.
_CHANCE_BY_CLASS = {"strong": 0.99, "medium": 0.9, "weak": 0.6, "poor": 0.3, "neutral": 0.1}
_STAKE_BY_FLAG = {"erroneous": 0.9, "doubtful": 0.6, **dict.fromkeys(RETIRED, 1.0)}


class CurrentLink(NamedTuple):
    """What stands for one mention. Authorities are IRIs, and an empty string stands for none."""

    name: str
    link: str  # the link that the record should carry
    source: str  # who made that link, or took it away: the record, the policy or a person
    own: str  # the authority that the record itself names, which may since have been merged or retired
    is_stated: bool  # false if only an identifier, such as an ORCID, leads from the record to `own`
    proposed: str  # the policy's choice, as it was made
    chosen: str  # a person's choice or else the policy's, whatever the record says; links.csv and the graph give it
    lost: str  # a retired authority that the mention was linked to, until a person decides again
    is_doubt: bool  # whether `update` asks a person to look at it
    best: str  # the best candidate
    state: str  # in the queue; empty for a mention that is not in it
    rank: int  # its place in `RANKS`
    stake: float  # the chance that the mention is wrongly linked, or wrongly left unlinked
    peers: str  # the same for the undecided mentions that have one name and one likeliest candidate
    iri_number: int  # the number in the mention's IRI, which stays when its position changes
    history: Sequence[Decision] = ()  # the decisions that are not undone, oldest first
    flag: Flag | None = None

    @property
    def standing(self) -> Standing:
        return standing_of(self.history)

    @property
    def shown(self) -> str:
        """The authority under which the pages show the mention. They show a doubtful link and a dead one too."""
        settled, rejected, _ = self.standing
        if settled:
            return settled.authority
        return self.link or (self.own if self.own == self.lost and self.own not in rejected else "")

    def as_evidence(self, catalogued: str) -> str:
        """The link that feeds a profile, given the catalogue's own. A doubtful link or the policy's never does."""
        standing = self.standing
        by_people = standing._replace(lapsed=tuple(each for each in standing.lapsed if each.act))
        return by_people.link_over(catalogued if self.source == RECORD else "")


def prevailing(standing: Standing, own: Target, chosen: str) -> tuple[str, str]:
    """The link that a record should carry and who made it, given its own link and the one that was chosen for it.

    A person's decision comes first, then the record's own link, then the policy's. A doubt does not remove the
    record's link. When that link's authority is retired, only a person may put a namesake in its place.
    """
    settled, rejected, _ = standing
    is_overruled = (settled and settled.verdict != DOUBTFUL_LINK) or own.last in rejected
    if own.named and not is_overruled:
        return own.authority, RECORD
    return chosen, PERSON if settled or (rejected and not chosen) else POLICY if chosen else ""


def choose(
    mention: Mention,
    reached: Mapping[str, Target],
    outcome: Outcome | None = None,
    history: Sequence[Decision] = (),
    flag: Flag | None = None,
    peers: Collection[str] = (),
) -> CurrentLink:
    """The row of one mention. `reached` says where its own link and each of its candidates lead.

    `peers` are the authorities of other files that are the same person as the record's own link.
    """
    standing, own = standing_of(history), reached[mention.link]
    settled, rejected, lapsed = standing
    proposed = outcome.link if outcome else ""
    offered = reached[proposed].authority
    chosen = standing.link_over(offered)
    link, source = prevailing(standing, own, chosen)
    lost = next((each.authority for each in reversed(lapsed) if each.lapse == DELETED), "")
    lost = own.named if source == RECORD and not link else lost

    compared = outcome.candidates if outcome else []
    candidates = [(living, of, chance) for iri, of, chance in compared if (living := reached[iri].authority)]
    left = [each for each in candidates if each[0] not in rejected]
    is_stated = not is_indirect(mention)
    if settled:
        is_doubt = settled.verdict == DOUBTFUL_LINK
    elif any(each.authority != link for each in lapsed) or (own.named and is_stated and not link):
        is_doubt = True
    else:
        is_doubt = chosen not in ("", link, *peers) if link else any(linkage not in DISMISSED for _, linkage, _ in left)

    state, rank, stake, likeliest = "", NO_CANDIDATE, 0.0, ""
    if flag:
        state, rank, stake, likeliest = _state(standing, set()), FLAGGED, _STAKE_BY_FLAG[flag.status], flag.proposed
    elif outcome:
        state = _state(standing, {reached[iri].authority for iri in (proposed, mention.link) if iri} - {*peers})
        rank = candidates[0][1] if candidates else NO_CANDIDATE if outcome.is_looked_up else NOT_LOOKED_UP
        chances = {iri: _CHANCE_BY_CLASS.get(of, 0.0) if chance is None else chance for iri, of, chance in left}
        stake = 1 - chances.get(offered, 1) if state == LINKED else min(1.0, sum(chances.values()))
        likeliest = max(chances, key=chances.__getitem__, default="")
    return CurrentLink(
        name=mention.name,
        link=link,
        source=source,
        own=own.named,
        is_stated=is_stated,
        proposed=proposed,
        chosen=chosen,
        lost=lost,
        is_doubt=is_doubt,
        best=candidates[0][0] if candidates else "",
        state=state,
        rank=RANKS.index(rank),
        stake=round(stake, 3) if state in (UNDECIDED, LINKED) else 0.0,
        peers=f"{mention.block} {likeliest}" if likeliest and state == UNDECIDED else "",
        iri_number=mention_number(mention.iri, mention.position),
        history=history,
        flag=flag,
    )


def _state(standing: Standing, links: set[str]) -> str:
    """A mention's state in the queue. `links` are the policy's and the record's, with an empty one if it is retired.

    The record's link needs no review, unless the policy links someone else.
    """
    if standing.settled:
        return DOUBTFUL if standing.settled.verdict == DOUBTFUL_LINK else DECIDED
    if "" in links or any({earlier.authority} != links for earlier in standing.lapsed):
        return UNDECIDED
    return LINKED if len(links - standing.rejected) == 1 else UNDECIDED
