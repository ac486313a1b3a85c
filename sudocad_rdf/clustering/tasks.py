"""Gathers the store's personal mentions, name by name, with all that is already known of who they are."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from sudocad_rdf.catalogue import clues, lookup
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.clustering.census import Census
from sudocad_rdf.clustering.questions import answers
from sudocad_rdf.links import current_links
from sudocad_rdf.links.decisions import LINK, NO_AUTHORITY, Standing, standing_of
from sudocad_rdf.matching.evidence.task import by_name
from sudocad_rdf.matching.grouping.bearers import Bearer
from sudocad_rdf.matching.model import Model
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import is_provisional

MENTIONS_PER_TASK = 3000
# Of a record that is both loaded and submitted, the loaded version counts.
_MENTIONS = """
    SELECT block, author.record, position FROM author JOIN record AS own ON own.id = author.record
    WHERE catalogued OR NOT EXISTS (SELECT 1 FROM record WHERE iri = own.iri AND graph = 'catalogue')
    ORDER BY own.iri, position
"""


class Known(NamedTuple):
    """What the store says of a mention. `link` is the record's or a reviewer's, and `current` may also be a draft's."""

    link: str = ""
    current: str = ""
    is_decided: bool = False  # by a reviewer, so that no clustering may change its link

    @property
    def is_open(self) -> bool:
        return not (self.link or self.is_decided)


class Names(NamedTuple):
    """A task: whole names, with all that grouping them reads. `places` and `known` follow `bearers`."""

    bearers: list[Bearer]
    places: list[MentionKey]
    known: list[Known]
    confirmed: list[tuple[int, int]]  # the pairs that a reviewer has said are one person
    frequencies: dict[str, int]
    model: Model


class Roll:
    """The store's personal mentions by name. A name is a block, with those blocks that hold other forms of it."""

    def __init__(self, store: Store, model: Model) -> None:
        self._db = db = store.db
        self.model, self.census = model, Census(db, model)
        rows = db.execute(_MENTIONS).fetchall()
        self._own_acts = {act for (act,) in db.execute("SELECT act FROM clustering_act")}
        self._answers = defaultdict[str, list[tuple[int, bool]]](list)
        for each in answers(db):
            for iri in each.ours, each.theirs:
                self._answers[iri].append((each.act, each.is_same))
        shared = defaultdict[str, set[str]](set)
        # The blocks that one identifier or one earlier draft spans are compared together.
        sql = "SELECT key, record FROM reference WHERE key LIKE 'orcid:%' OR key LIKE 'isni:%'"
        identified = {row for _, row in db.execute(sql)}
        for document in lookup.decoded_documents(db, identified).values():
            for mention in document.mentions:
                for key in mention.identifiers:
                    shared[key].add(mention.block)
        for draft, block in db.execute("SELECT DISTINCT draft, block FROM draft_member WHERE draft != ''"):
            shared[draft].add(block)
        # A reviewer who has merged two drafts has said that their records are one person's.
        sql = "SELECT survivor FROM merging JOIN act ON id = act WHERE undone_at IS NULL"
        self._merged = set(lookup.today(db, [iri for (iri,) in db.execute(sql)]).values())
        names = self.census.names_of({row[0] for row in rows}, [each for each in shared.values() if len(each) > 1])
        rows.sort(key=lambda row: names.get(row[0], row[0]))
        self.mentions = [(names.get(block, block), row, position) for block, row, position in rows]
        self._names = {(row, position): name for name, row, position in self.mentions}

    def batches(self) -> Iterator[list[MentionKey]]:
        return by_name(self.mentions, MENTIONS_PER_TASK)

    def by_name(self) -> Iterator[tuple[str, list[MentionKey]]]:
        return ((name, [each[1:] for each in found]) for name, found in groupby(self.mentions, lambda each: each[0]))

    def task(self, places: Sequence[MentionKey]) -> Names:
        """The task for some mentions, among which those of one name follow each other."""
        db = self._db
        entries = lookup.documents(db, {row for row, _ in places})
        documents = {row: Document.decode(entry) for row, (entry, _) in entries.items()}
        held = {row: joined.split("\t") if joined else [] for row, (_, joined) in entries.items()}
        named = [documents[row].mention(position) for row, position in places]
        rows, today = current_links.of_records(db, documents), lookup.today(db, {each.link for each in named})
        known, standings = [], []
        for place, mention in zip(places, named, strict=True):
            row, own = rows.get(place), today[mention.link]
            # The links that a clustering applied are no evidence for the next, which may join or split their drafts.
            standing = standing_of(e for e in row.history if e.act not in self._own_acts) if row else Standing()
            applied = row.standing.link_over(own) if row else own
            link = standing.link_over(own) or (
                applied if applied in self._merged or not is_provisional(applied) else ""
            )
            known.append(Known(link, applied, bool(standing.settled or standing.lapsed)))
            standings.append(standing)
        people = {i: Authority.decode(e) for i, e in lookup.authorities(db, {each.link for each in known}).items()}
        numbers: dict[str, int] = {}
        bearers, confirmed = list[Bearer](), defaultdict[int, list[int]](list)
        for place, mention, (link, _, _), standing in zip(places, named, known, standings, strict=True):
            if person := people.get(link):
                mention = mention._replace(birth=person.birth or mention.birth, death=person.death or mention.death)
            said = self._answers.get(mention.iri, ())
            for act in (act for act, is_same in said if is_same):
                confirmed[act].append(len(bearers))
            name = numbers.setdefault(self._names[place] if mention.readings else mention.iri, len(numbers))
            apart = frozenset(act for act, is_same in said if not is_same)
            namesakes = self.census.namesakes(mention)
            bearers.append(
                Bearer(name, mention, documents[place[0]], held[place[0]], namesakes, link, _barred(standing), apart)
            )
        pairs = [(items[0], items[1]) for items in confirmed.values() if len(items) == 2]
        return Names(bearers, list(places), known, pairs, self._frequencies(held.values()), self.model)

    def _frequencies(self, held: Iterable[list[str]]) -> dict[str, int]:
        keys = {clues.DOCUMENTS}.union(*held)
        return lookup.frequencies(self._db, [key for key in keys if key[0] != clues.WORK])


NO_REAL_AUTHORITY = "*"  # among a mention's barred authorities, this stands for all but drafts


def _barred(standing: Standing) -> frozenset[str]:
    settled = standing.settled
    if not settled or settled.verdict == LINK:
        return standing.rejected
    return standing.rejected | {NO_REAL_AUTHORITY if settled.verdict == NO_AUTHORITY else settled.authority}
