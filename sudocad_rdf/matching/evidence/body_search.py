"""Finds the candidates for the names of bodies, meetings and families, as `names.py` does for those of persons."""

import sqlite3
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

from sudocad_rdf.catalogue import body_index, lookup
from sudocad_rdf.catalogue.entries import Authority, Document, Mention
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.mentions import block_of, linked_to, links_of_block
from sudocad_rdf.formats.read.headings import AFFILIATION, BODIES, FAMILY, PLACE, SUBJECT
from sudocad_rdf.matching.evidence.body_affiliations import AffiliationSearch
from sudocad_rdf.matching.evidence.resemblance import Resemblance, resemblance, span
from sudocad_rdf.text.bodies import BodyName, Words, body_name, term
from sudocad_rdf.text.body_likeness import ONE_NAME
from sudocad_rdf.text.body_words import KINDS_OF_BODY

_SHOWN, _SHOWN_UNLIKE = 25, 5  # candidates kept for one heading, and among them those of another name
_DOCUMENTS = 60  # of one body, which are read to see what goes with it
_RELATIVES = 2  # generations of related bodies that count as a person's workplace
_DEGREE_GRANTOR = "295"
_OPPOSITE = {"earlier": "later", "later": "earlier"}


class Found(NamedTuple):
    """Why an authority is a candidate for a heading."""

    resemblance: Resemblance
    same_form: int = 0  # other records in which the catalogue links this very heading to it
    kin_of: str = ""  # the body of that name, which it continues or precedes
    replaced_by: str = ""  # what stood in its place in the document's year: a `namesake`, or `another`
    span: tuple[int | None, int | None] = None, None  # the body's first and last years


class BodySearch:
    """`found` has each mention's candidates, `reasons` why each is one, and `namesakes` all that may be the body.

    `identified` has, for each mention, the authorities that have one of its identifiers. For fitting, some authorities
    may be `withheld`, and the links that other records give the same heading may be left out.
    """

    def __init__(
        self,
        db: sqlite3.Connection,
        mentions: Sequence[tuple[Document, Mention]],
        identified: Iterable[Sequence[str]],
        withheld: Collection[str] = (),
        *,
        with_usage: bool = True,
    ) -> None:
        self._db, self._withheld, self._with_usage = db, withheld, with_usage
        self._entries: dict[str, Authority] = {}
        self._vocabulary = body_index.Vocabulary(db)
        self.affiliations = AffiliationSearch(db, self._vocabulary, self._read)
        # The headings of one task are much alike, so each answer is kept.
        self._by_name = cache(self._search)
        self._kin = cache(self._read_kin)
        self._parents = cache(self._read_parents)
        self._links = cache(self._read_links)
        self._span = cache(self._read_span)
        found = (self._candidates(*mention, iris) for mention, iris in zip(mentions, identified, strict=True))
        self.reasons = list(found)
        self.found = [sorted(each) for each in self.reasons]
        self.people = {iri: self._entries[iri] for each in self.found for iri in each}
        self.entries = lookup.authorities(db, self.people)
        self.namesakes = {
            iri for each in self.reasons for iri, why in each.items() if why.same_form or why.resemblance.is_possible
        }

    def bibliographies(self, bodies: Iterable[str]) -> dict[str, list[MentionKey]]:
        """Some of the headings that are linked to each body. A large one has too many to read them all."""
        return {iri: linked_to(self._db, iri, BODIES, _DOCUMENTS) for iri in bodies}

    def today(self, links: Iterable[str]) -> set[str]:
        """Returns the bodies of the store that some links lead to."""
        return {body.iri for body in self._read(links)}

    def body(self, iri: str) -> Authority:
        """Returns a body that the search has met."""
        return self._entries[iri]

    def relatives(self, iri: str, relations: Sequence[str] = ("parent", "earlier", "later")) -> set[str]:
        """Returns a body's parents and its earlier and later bodies, and theirs. One path follows only one relation."""
        found = set()
        for relation in relations:
            generation = {iri}
            for _ in range(_RELATIVES):
                generation = {other.iri for each in generation for other in self._kin(each, relation)}
                found |= generation
        return found - {iri}

    def _read(self, iris: Iterable[str]) -> list[Authority]:
        """Those that the store holds as bodies or families, under the identifiers that they have today."""
        today = set(lookup.survivors(self._db, iris).values())
        entries = lookup.authorities(self._db, [iri for iri in today if iri not in self._entries])
        self._entries |= {iri: Authority.decode(entry) for iri, entry in entries.items()}
        held = [self._entries[iri] for iri in sorted(today) if iri in self._entries]
        return [body for body in held if body.kind in body_index.GROUPS and body.iri not in self._withheld]

    def _candidates(self, document: Document, mention: Mention, identified: Iterable[str]) -> dict[str, Found]:
        is_family = mention.kind == FAMILY
        compare: Callable[[Authority], Resemblance]
        if mention.use == AFFILIATION:
            texts = mention.name, mention.whole_affiliation
            named, compare = self.affiliations.candidates(*texts), partial(self.affiliations.compare, *texts)
        else:
            names = readings_of(mention)
            named = self._of_its_nature(mention, self._by_name(mention.name, names, is_family))
            compare = partial(self._compare, mention.name, names)
        found = {iri: Found(each) for iri, each in named.items()}
        for body in self._read(identified) if identified else ():
            found[body.iri] = Found(compare(body))
        for body, records in self._links(block_of(mention), is_family) if self._with_usage else ():
            if count := len(records) - (document.iri in records):
                found[body.iri] = Found(compare(body), count)
        # Authors name an organisation as it was when they did the work, so no later one is put in its place.
        if mention.use == AFFILIATION:
            return {iri: why._replace(span=span(self._entries[iri])) for iri, why in found.items()}
        if (year := year_of(document)) is not None and mention.use != SUBJECT:
            for iri in [iri for iri, why in found.items() if why.resemblance.is_one_name]:
                for other in self._at(iri, year):
                    why = found.get(other.iri) or Found(compare(other))
                    found[other.iri] = why._replace(kin_of=self._entries[iri].label)
                    heir = "namesake" if why.resemblance.is_one_name else found[iri].replaced_by or "another"
                    found[iri] = found[iri]._replace(replaced_by=heir)
        return {iri: why._replace(span=self._span(iri)) for iri, why in found.items()}

    def _of_its_nature(self, mention: Mention, named: dict[str, Resemblance]) -> dict[str, Resemblance]:
        """Returns the namesakes that are of the heading's nature. Only a jurisdiction is a place, and it is no band."""
        places = {iri: each for iri, each in named.items() if self._entries[iri].kind == PLACE}
        others = {iri: each for iri, each in named.items() if iri not in places}
        if not mention.is_jurisdiction:
            return others
        if any(each.is_one_name for each in places.values()):
            return places
        return places | {iri: each for iri, each in others.items() if each.theirs.nature in ("", "town", "region")}

    def _compare(self, text: str, names: tuple[BodyName, ...], body: Authority) -> Resemblance:
        """The names of its parents are looked up only where they could reconcile the two."""
        found = resemblance(text, names, body, (), self._vocabulary.rarity)
        is_open = found.likeness.standing in ("otherParent", "parentUnknown") or (body.relations and found.is_near)
        if is_open and len(found.ours.units) > 1:
            return resemblance(text, names, body, self._parents(body.iri), self._vocabulary.rarity)
        return found

    def _search(self, text: str, names: tuple[BodyName, ...], is_family: bool) -> dict[str, Resemblance]:
        bodies = self._read({iri for name in names for iri in body_index.candidates(self._db, name)})
        compared = [
            (self._compare(text, names, body), body.iri) for body in bodies if (body.kind == FAMILY) == is_family
        ]
        ranked = sorted((each for each in compared if each[0].is_near), key=lambda each: (each[0].distance, each[1]))
        alike = [each for each in ranked if each[0].likeness.difference in ONE_NAME]
        unlike = [each for each in ranked if each not in alike]
        if any(not each.likeness.is_excluded for each, _ in alike):
            # A near name gains nothing by its rare words where some body has the very name, even one that is ruled out.
            unlike = [(each._replace(overlap=None), iri) for each, iri in unlike]
        return {iri: each for each, iri in alike[:_SHOWN] + unlike[:_SHOWN_UNLIKE]}

    def _read_links(self, form: str, is_family: bool) -> list[tuple[Authority, set[str]]]:
        found: dict[str, set[str]] = {}
        for iri, records in links_of_block(self._db, BODIES, form).items() if form else ():
            for body in self._read([iri]):
                found.setdefault(body.iri, set()).update(records)
        bodies = [(self._entries[iri], records) for iri, records in found.items()]
        return [(body, records) for body, records in bodies if (body.kind == FAMILY) == is_family]

    def _referred(self, name: str, iri: str, itself: str) -> list[Authority]:
        """The authority that a reference leads to. One without a link must give the preferred name of just one."""
        if iri:
            return self._read([iri])
        read = body_name(name)
        same = [body for body in self._read(body_index.named(self._db, read)) if body_name(body.label) == read]
        same = [body for body in same if body.iri != itself]
        return same if len(same) == 1 else []

    def _read_kin(self, iri: str, relation: str) -> list[Authority]:
        """Returns its `parent` bodies, or its `earlier` or `later` ones, whichever of the two records says so."""
        body = self._entries[iri]
        own = [each for kind, name, to in body.relations if kind == relation for each in self._referred(name, to, iri)]
        referring = self._read(body_index.referring_to(self._db, iri)) if relation in _OPPOSITE else []
        back = [each for each in referring if (_OPPOSITE[relation], iri) in [(to[0], to[2]) for to in each.relations]]
        return list({each.iri: each for each in own + back if each.iri != iri}.values())

    def _read_span(self, iri: str) -> tuple[int | None, int | None]:
        """A body whose record gives no dates begins when the earlier ones end, and ends when the later ones begin."""
        start, end = span(self._entries[iri])
        if start is None:
            start = min(filter(None, (span(each)[1] for each in self._kin(iri, "earlier"))), default=None)
        if end is None:
            # A body that absorbed it may be the older of the two.
            starts = filter(None, (span(each)[0] for each in self._kin(iri, "later")))
            end = max((year for year in starts if year > (start or 0)), default=None)
        return start, end

    def _at(self, iri: str, year: int) -> list[Authority]:
        """The bodies that stood in its place in a year outside its life."""
        found, generation = [], [iri]
        start, end = self._span(iri)
        relation = "earlier" if start and year < start else "later" if end and year > end else ""
        for _ in range(body_index.GENERATIONS if relation else 0):
            kin = {each.iri: each for body in generation for each in self._kin(body, relation)}
            spans = {other: self._span(other) for other in kin}
            generation = [o for o, (first, last) in spans.items() if not (first or year) <= year <= (last or year)]
            found += [each for other, each in kin.items() if other not in generation]
        return found

    def _read_parents(self, iri: str) -> tuple[Words, ...]:
        """The names of its parents: in its own headings, in its references, and in their authorities."""
        body = self._entries[iri]
        references = [(name, to) for relation, name, to in body.relations if relation == "parent"]
        units = {unit for _, name in body_index.forms(body) for unit in name.units[:-1]}
        units |= {unit for name, _ in references for unit in body_name(name).units}
        parents = self._read(to for _, to in references if to)
        own = body_name(body.label)
        for unit in own.units[:-1]:
            same = self._read(body_index.named(self._db, BodyName((unit,))))
            same = [each for each in same if body_name(each.label).units[-1] == unit]
            parents += same if len(same) == 1 else []
        return tuple(sorted(units | {name.units[-1] for each in parents for _, name in body_index.forms(each)}))


def year_of(document: Document) -> int | None:
    """A serial has none that could choose among the bodies that have issued it."""
    return None if "issuance" in document.texts else document.year


def readings_of(mention: Mention) -> tuple[BodyName, ...]:
    """A thesis names its university by custom after its town alone: `Nancy 1`."""
    name = body_name(mention.name, mention.kind == FAMILY)
    is_bare = len(name.units) == 1 and not name.is_acronym and KINDS_OF_BODY.keys().isdisjoint(map(term, name.words))
    if _DEGREE_GRANTOR in mention.roles and is_bare:
        return (name._replace(units=(("universite", *name.words),)), name)
    return (name,)
