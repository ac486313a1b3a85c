"""What the other records of a batch say: those that are sure on their own evidence speak for their like."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.matching.evidence.overlap import Bibliography, sought
from sudocad_rdf.matching.evidence.pairs import Pair, Pairing
from sudocad_rdf.matching.grouping.affinity import affinity
from sudocad_rdf.matching.model import Model


class Peer(NamedTuple):
    """A pair whose candidate is also that of other mentions of its block."""

    pair: int
    row: int
    record: str
    identifiers: tuple[str, ...]  # the clue of the number that the record's provider gives the person, if any
    is_counted: bool  # whether the record is in the candidate's bibliography already


class Batch(NamedTuple):
    """Only mentions of one block are peers, so that a result does not depend on how blocks are grouped into tasks."""

    groups: list[tuple[str, list[Peer]]]  # by block and candidate
    clues: dict[int, str]  # by row, separated by tabs
    frequencies: dict[str, int]
    model: Model

    @classmethod
    def of(cls, pairing: Pairing, pairs: Sequence[Pair]) -> "Batch":
        task, contenders = pairing.task, defaultdict[tuple[str, str], list[tuple[int, Pair]]](list)
        for number, pair in enumerate(pairs):
            if pair.namesakes:
                contenders[pair.mention.block, pair.person.iri].append((number, pair))
        groups = []
        for (block, person), numbered in contenders.items():
            if len(numbered) > 1:
                own, peers = set(pairing.rows(person)), []
                for number, pair in numbered:
                    identifiers = kinds.person_clues(pair.mention)[2:] if pair.mention.source_identifier else ()
                    is_counted = not own.isdisjoint(task.versions[pair.document.iri])
                    peers.append(Peer(number, pair.row, pair.document.identifier, identifiers, is_counted))
                groups.append((block, peers))
        clues = {peer.row: task.documents[peer.row][1] for _, peers in groups for peer in peers}
        return cls(groups, clues, task.frequencies if groups else {}, task.model)

    def support(self, leading: Set[int]) -> Iterator[tuple[int, float, str, bool]]:
        """Each pair that shares something with the records of the `leading` pairs of its candidate.

        It comes with the weight of what it shares, the closest record, and whether they share the provider's number.
        """
        for block, peers in self.groups:
            sure = {peer.row: peer for peer in peers if peer.pair in leading and not peer.is_counted}
            if not sure or len(sure) == len(peers):
                continue
            bibliography, held = Bibliography(self), {row: self._clues(row) for row in sure}
            for clues in held.values():
                bibliography.add(clues, counted=False)
            for peer in (each for each in peers if each.row not in sure):
                shared = bibliography.shared(sought(self._clues(peer.row), block))
                identifiers = [clue for clue in peer.identifiers if clue in bibliography.held]
                if identifiers or shared:
                    telling = identifiers[0] if identifiers else max(weights[0] for weights in shared.values())[1]
                    closest = next(sure[row] for row, clues in held.items() if telling in clues)
                    yield peer.pair, affinity(shared, self.model), closest.record, bool(identifiers)

    def _clues(self, row: int) -> list[str]:
        return self.clues[row].split("\t") if self.clues[row] else []
