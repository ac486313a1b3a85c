"""Finds the persons who bear a mention's name, and states the facts of their names and dates."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import lru_cache, partial

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, Mention
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.phonetic_index import spoken_candidates
from sudocad_rdf.text.likeness import UNLIKE, Likeness, likeness, literal_likeness
from sudocad_rdf.text.lookalikes import has_other_given, plain_given
from sudocad_rdf.vocabulary.term_syntax import quoted

_NEAR_SPELLINGS = frozenset(("spelt out", "romanised", "slip", "nickname", "other"))


def has_same_life(ours: Mention | Authority, theirs: Mention | Authority) -> bool:
    """Whether both give the same exact year of birth or of death, and no other."""
    both = [(list(a), list(b)) for a, b in ((ours.birth, theirs.birth), (ours.death, theirs.death)) if a and b]
    exact = [a == b for a, b in both if a[0] == a[1] and b[0] == b[1]]
    return bool(exact) and all(exact)


def compare(ours: Mention | Authority, theirs: Mention | Authority, *, literally: bool = False) -> Likeness:
    first, second = ours.naming, theirs.naming
    if literally or has_other_given(first, plain_given(second)):
        return literal_likeness(first, second)
    return likeness(first, second, bool(ours.birth or ours.death) and has_same_life(ours, theirs))


def among_rivals(found: list[Likeness]) -> list[Likeness]:
    """`Mueller` is the same name as `Müller`, unless another candidate has the very spelling.

    If one has, every near spelling is marked, so that it does not win merely because that candidate is ruled out.
    """
    forms = {alike.form for alike in found}
    if "same" in forms:
        is_near = (alike.form in _NEAR_SPELLINGS and not alike.distinction for alike in found)
        return [
            alike._replace(distinction="rival spelling") if near else alike
            for alike, near in zip(found, is_near, strict=True)
        ]
    if "spelt out" not in forms:
        return found
    return [alike._replace(form="same") if alike.form == "spelt out" else alike for alike in found]


def are_namesakes(ours: Mention | Authority, theirs: Mention | Authority) -> bool:
    """Whether the names allow that the two are one person."""
    return bool(compare(ours, theirs).form)


def typed(name: str) -> Mention:
    """A name that somebody looks for, outside any record."""
    return Mention("urn:name", 1, name, "", [], "", "", [])


def name_key(mention: Mention) -> tuple[object, ...]:
    """Mentions with the same key have the same candidates, and compare alike with them."""
    return mention.naming, *mention.birth, None, *mention.death


class NameSearch:
    """`found` has each mention's candidates, and `namesakes` all those who may be the person mentioned.

    `likenesses` says how each mention's name compares with those candidates that it has by that name.
    Done `literally`, it knows only what the 2012 paper's comparison knows.
    """

    def __init__(self, db: sqlite3.Connection, mentions: Sequence[Mention], *, literally: bool = False) -> None:
        self._db, keys = db, list(map(name_key, mentions))
        distinct = dict(zip(keys, mentions, strict=True))
        sought = {key: (each.naming, bool(each.birth or each.death)) for key, each in distinct.items()}
        near = spoken_candidates(db, () if literally else set(sought.values()))
        for naming, is_dated in set(sought.values()):
            names = naming.written if literally else naming.names + naming.dated * is_dated
            near[naming, is_dated].update(lookup.candidates(db, names, partial(has_other_given, naming)))
        self.entries = lookup.authorities(db, {iri for iris in near.values() for iri in iris})
        self.people = {iri: Authority.decode(entry) for iri, entry in self.entries.items()}
        self.namesakes: set[str] = set()
        found: dict[tuple[object, ...], dict[str, Likeness]] = {key: {} for key in distinct}
        for key, mention in distinct.items():
            for iri in sorted(near[sought[key]]):
                alike = compare(mention, self.people[iri], literally=literally)
                if alike.resemble:
                    found[key][iri] = alike
                if alike.form:
                    self.namesakes.add(iri)
        self.likenesses = [found[key] for key in keys]
        self.found = list(map(list, self.likenesses))

    def set_aside(self, most: int, claimed: Sequence[Set[str]], with_documents: Set[str]) -> None:
        """Cuts the candidates of each mention down towards `most`, by leaving out mere lookalikes.

        A lookalike's name rules them out, so they get no score and change nobody's chance. Those whom the mention has
        `claimed` by a link or an identifier stay, and so do those whom a numeral or an epithet tells apart. So do
        those who have documents, as their profile shows or as `with_documents` says.
        """
        crowded = [rank for rank, iris in enumerate(self.found) if len(iris) > most]
        documented = {*with_documents, *lookup.profiles(self._db, {iri for n in crowded for iri in self.found[n]})}
        for rank in crowded:
            found, alike = self.found[rank], self.likenesses[rank]
            lookalikes = [
                iri
                for iri, each in alike.items()
                if not (each.form or each.distinction or iri in documented or iri in claimed[rank])
            ]
            dropped = set(lookalikes[max(most - len(found) + len(lookalikes), 0) :])
            self.found[rank] = [iri for iri in found if iri not in dropped]
            self.likenesses[rank] = {iri: each for iri, each in alike.items() if iri not in dropped}

    def bibliographies(self, persons: Iterable[str]) -> dict[str, list[MentionKey]]:
        return lookup.bibliographies(self._db, persons)

    def include(self, others: Sequence[Sequence[str]], entries: dict[str, str]) -> None:
        """Add, for each mention, those who may be the person whatever their name."""
        self.entries |= entries
        self.people |= {iri: Authority.decode(entry) for iri, entry in entries.items()}
        self.namesakes.update(entries)
        self.found = [sorted({*iris, *more}) if more else iris for iris, more in zip(self.found, others, strict=True)]


@lru_cache(maxsize=5000)
def likeness_facts(alike: Likeness) -> str:
    """What follows a pair's node, in Turtle."""
    agreements = ", ".join(f'"{family:d} {given:d}"' for family, given in sorted(alike.agreements or UNLIKE.agreements))
    distinction = f' ; liage:headingDistinction "{alike.distinction}"' if alike.distinction else ""
    return f"liage:nameAgreement {agreements}{distinction}"


def heading_facts(pair: str, mention: Mention, person: Authority, alike: Likeness) -> Iterator[str]:
    if alike.distinction:
        ours, theirs = quoted(mention.naming.whole), quoted(person.naming.whole)
        yield f"<{pair}> liage:recordHeading {ours} ; liage:authorityHeading {theirs} ."
    if alike.form and all(each.birth or each.death or each.active for each in (mention, person)):
        yield f"<{pair}> liage:datedSide <{mention.iri}>, <{person.iri}> ."


def life_facts(node: str, person: Mention | Authority) -> Iterator[str]:
    for event, years in ("Birth", person.birth), ("Death", person.death), ("Active", person.active):
        if years:
            yield f"<{node}> sudoc:earliest{event}Year {years[0]} ; sudoc:latest{event}Year {years[1]} ."
    if person.approximate:
        yield f"<{node}> sudoc:approximateDates true ."
    if person.birthday:
        yield f"<{node}> sudoc:birthday {quoted(person.birthday)} ."
