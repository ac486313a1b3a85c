"""Makes one candidate of the authorities of a pool, so that they do not tie as rivals."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, partial

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, Mention
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.pools import links_into, pooled, pools_of, starts_of
from sudocad_rdf.matching.evidence.body_search import BodySearch
from sudocad_rdf.matching.evidence.names import NameSearch, compare
from sudocad_rdf.text.iris import source_of


class Pooling:
    """The pools among a search's candidates. `leaders` has the candidate that stands for each member.

    A pool's leader is its member in the first of the files `to`, or else in the file that the catalogue links to most.
    With `keeps_linked`, as for an audit, each member that the catalogue links to stands for itself.
    """

    def __init__(
        self, db: sqlite3.Connection, search: BodySearch | NameSearch, to: Sequence[str], keeps_linked: bool
    ) -> None:
        self._search, self._pools = search, pools_of(db, {iri for iris in search.found for iri in iris})
        self._linked = set(lookup.bibliographies(db, self._pools)) if self._pools else set()
        links = cache(partial(links_into, db))

        def rank(member: Authority) -> tuple[int, int]:
            source = source_of(member.iri)
            return -to.index(source) if source in to else -len(to), links(starts_of(member))

        self.leaders: dict[str, str] = {}
        for iri, pool in self._pools.items():
            kept = [member for member in pool if member.iri in self._linked] if keeps_linked else []
            self.leaders[iri] = iri if kept and iri in self._linked else max(kept or pool, key=rank).iri
        # These leaders have other documents than their stored profile knows.
        self.widened = {self.leaders[iri] for iri in self._linked if self.leaders[iri] != iri}

    def lead(self, iris: Iterable[str]) -> set[str]:
        """The candidates that stand for some authorities."""
        return {self.leaders.get(iri, iri) for iri in iris}

    def apply(self, mentions: Sequence[Mention], literally: bool) -> None:
        """Puts the leaders, with all the evidence of their pools, in the place of the members."""
        search, leaders = self._search, self.leaders
        if not leaders:
            return
        for iri in set(leaders.values()):
            pool = self._pools[iri]
            search.people[iri] = pooled(next(member for member in pool if member.iri == iri), pool)
            search.entries[iri] = search.people[iri].encode()
        search.found = [sorted(self.lead(iris)) for iris in search.found]
        search.namesakes = self.lead(search.namesakes)
        if isinstance(search, BodySearch):
            # The leader's own reason is put last, and so prevails.
            ordered = (
                sorted(each.items(), key=lambda item: leaders.get(item[0]) == item[0]) for each in search.reasons
            )
            search.reasons = [{leaders.get(iri, iri): reason for iri, reason in each} for each in ordered]
        else:
            search.likenesses = [
                {
                    iri: compare(mention, search.people[iri], literally=literally) if iri in leaders else alike[iri]
                    for iri in sorted(self.lead(alike))
                }
                for mention, alike in zip(mentions, search.likenesses, strict=True)
            ]

    def bibliographies(self, persons: set[str]) -> dict[str, list[MentionKey]]:
        """The documents of some candidates, with those of the members that they stand for."""
        members = {iri for iri in self._linked if self.leaders[iri] in persons}
        found = self._search.bibliographies(persons | members)
        if not self.widened:
            return found
        joined = defaultdict[str, list[MentionKey]](list)
        for iri, places in sorted(found.items()):
            joined[self.leaders.get(iri, iri)] += places
        return dict(joined)
