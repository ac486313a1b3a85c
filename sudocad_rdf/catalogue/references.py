"""Reads what stands in a name's field as a link to one authority, which `link_targets.py` can then follow.

A name may come with several links, with a local number in $9, with a link to a file that is not loaded, or with an
ORCID. A reference is any one of these.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from rapidfuzz.fuzz import token_set_ratio

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import LOCAL_NUMBER, Authority, Mention
from sudocad_rdf.catalogue.identifier_index import holders, keys_of
from sudocad_rdf.catalogue.link_targets import CURRENT, MERGED, UNKNOWN, Target, target, targets
from sudocad_rdf.catalogue.pools import pools_of
from sudocad_rdf.catalogue.search import with_identifier
from sudocad_rdf.catalogue.succession import SAME_WORDS, cancelled_numbers, unverified
from sudocad_rdf.formats.read.headings import PERSON
from sudocad_rdf.text.identifiers import differing, identifier
from sudocad_rdf.text.iris import FILES, LOCAL_BASE, authority_iri, identifier_in, identifier_of, link_of
from sudocad_rdf.text.likeness import likeness
from sudocad_rdf.text.normalise import fold


def lacking(db: sqlite3.Connection, links: Iterable[str]) -> list[str]:
    """Those links of which the store knows nothing."""
    return [link for link, found in targets(db, links).items() if found.fate == UNKNOWN]


def links_written(db: sqlite3.Connection, text: str) -> list[str]:
    """The known links that a number, a URI or an identifier stands for, as a person typed it."""
    if exact := with_identifier(db, text):
        return exact
    try:
        links = [text, authority_iri(text, LOCAL_BASE)] if text.strip() else []
    except ValueError:  # it starts as an address does, and is none
        return []
    # Of bare numbers, only the Library of Congress's have a form that tells their file.
    key = identifier(text) or identifier(text, "lc")
    known = [link for link, found in targets(db, [*links, link_of(key)]).items() if found.fate != UNKNOWN]
    return known or bearers(db, [key]).get(key, [])


def bearers(db: sqlite3.Connection, keys: Iterable[str]) -> dict[str, list[str]]:
    """The authorities, of any kind, that have each identifier today."""
    rows = holders(db, keys)
    reached = targets(db, {link for key, iri in rows for link in (iri, link_of(key))}) if rows else {}
    cancelled = cancelled_numbers(db, {iri for _, iri in rows}) if rows else set()
    found = defaultdict(set)
    for key, iri in rows:
        # A record may list as cancelled a number that was split, or that is somebody else's.
        is_disowned = (link_of(key), iri) in cancelled and reached[link_of(key)].last != reached[iri].last
        if reached[iri].authority and not is_disowned:
            found[key].add(reached[iri].authority)
    return {key: sorted(iris) for key, iris in found.items()}


def identifiers_of(mention: Mention) -> set[str]:
    """Its identifiers. A link to a file such as the GND is one too, unless it was found to be somebody else's."""
    links = (mention.references or [mention.link])[0 if mention.link else 1 :]
    return {*mention.identifiers, *(identifier_in(link) for link in links if link.endswith("/id"))} - {""}


def is_indirect(mention: Mention) -> bool:
    """Whether its link is known only by an authority's identifiers, so that the record does not name that authority."""
    return bool(mention.via) and mention.via[0] != mention.link and not mention.via[0].startswith(LOCAL_NUMBER)


def own_targets(db: sqlite3.Connection, mention: Mention) -> dict[str, Target]:
    """Where each link of a name's field leads, by the bare number that stands for it in the record.

    A local number or an identifier is included only if it leads to an authority that has the name.
    """
    finder, found = Finder(db), {}
    for reference in filter(None, mention.references or [mention.link]):
        references = ["", reference] if reference.startswith(LOCAL_NUMBER) else [reference]
        alone = mention._replace(link=references[0], references=references, identifiers=(), via=())
        if link := finder.followed(alone, set()).link:
            found.update(dict.fromkeys(_numbers(alone), link))
    for key in mention.identifiers:
        if link := finder.followed(mention._replace(link="", references=[""], identifiers=[key]), set()).link:
            found.setdefault(key.partition(":")[2], link)
    reached = targets(db, found.values())
    return {number: reached[link] for number, link in found.items()}


def _numbers(mention: Mention) -> dict[str, str]:
    """Each number that may be an authority's 001, with the reference that has it. Local numbers come first."""
    references = sorted(filter(None, mention.references), key=lambda reference: reference[0] != LOCAL_NUMBER)
    return {
        identifier_of(authority_iri(each[1:], LOCAL_BASE) if each[0] == LOCAL_NUMBER else each): each
        for each in references
    }


def _as_identifiers(number: str) -> list[str]:
    return [key for scheme in FILES if (key := identifier(number, scheme))]


def _has_name(authority: Authority, mention: Mention) -> bool:
    if authority.kind == "deleted":  # it keeps its heading alone, and the link must lapse as a plain one does
        is_alike = token_set_ratio(fold(mention.name), fold(authority.label)) >= SAME_WORDS
        return is_alike or authority.iri == mention.link
    if mention.kind == PERSON:
        return authority.kind == PERSON and likeness(mention.naming, authority.naming).resemble
    names = map(fold, (authority.label, *authority.variants))
    return authority.kind != PERSON and any(token_set_ratio(fold(mention.name), name) >= SAME_WORDS for name in names)


class Finder:
    """Follows the references of mentions. It keeps what it has read, so make a new one once the store changes."""

    def __init__(self, db: sqlite3.Connection, likely: Iterable[str] = ()) -> None:
        """The `likely` links are looked up at once, which is quicker than one by one."""
        self._db, links = db, set(likely)
        self._sound = links.difference(lacking(db, links), unverified(db, links)) if links else set()
        self._is_held = cache(lambda iri: iri in self._sound or not lacking(db, [iri]))
        self._is_unverified = cache(lambda iri: iri not in self._sound and bool(unverified(db, [iri])))
        self.bearing, self.numbered = cache(self._bearing), cache(self._numbered)

    def _entries(self, iris: Iterable[str]) -> list[Authority]:
        return list(map(Authority.decode, lookup.authorities(self._db, iris).values()))

    def _bearing(self, key: str) -> list[Authority]:
        found = bearers(self._db, [key]).get(key) if key else None
        return self._entries(found) if found else []

    def _numbered(self, number: str) -> dict[str, list[Authority]]:
        """The authorities that a bare number may name, each with its own record and that of its survivor.

        They may be of any catalogue, since a library's records often keep the 003 of the agency that they came from.
        """
        db, keys = self._db, _as_identifiers(number)
        own = {*with_identifier(db, number), *(iri for found in bearers(db, keys).values() for iri in found)}
        reached = targets(db, [*own, *map(link_of, keys), authority_iri(number, LOCAL_BASE, forced=True)])
        named: dict[str, str] = {}
        # A number that names a merged record must stay that record's, so that an update replaces it.
        for link, found in sorted(reached.items(), key=lambda item: (item[1].fate == MERGED, item[0])):
            if link in own or found.fate not in (UNKNOWN, CURRENT):
                is_reissued = found.last in named and identifier_of(found.last) == number
                named[found.last] = named[found.last] if is_reissued else found.named
        return {link: self._entries({link, last}) for last, link in named.items()}

    def _holds(self, link: str, mention: Mention) -> bool:
        """Whether a link leads to an authority. A number known only from a $z may be wrong, so the name must fit."""
        if not (self._is_held(link) and self._is_unverified(link)):
            return self._is_held(link)
        heirs = self._entries([target(self._db, link).last])
        return all(_has_name(heir, mention) for heir in heirs)

    def followed(self, mention: Mention, awaited: set[str]) -> Mention:
        """`awaited` gains the keys of the authorities whose arrival or change could lead the mention elsewhere."""
        stated = mention.references[0] if mention.references else mention.link
        if not (stated or mention.references):
            return mention
        if stated and self._holds(stated, mention):
            awaited.update([stated] if self._is_unverified(stated) else [])
            return mention._replace(link=stated, via=[]) if mention.via or mention.link != stated else mention
        mention = mention._replace(references=list(mention.references or [stated]))
        keys, numbers = sorted(identifiers_of(mention)), _numbers(mention)
        awaited.update(filter(None, mention.references), keys, (LOCAL_NUMBER + number for number in numbers))
        awaited.update(key for number in numbers for key in _as_identifiers(number))
        link, via = self._held(mention) or self._by_number(mention, numbers, LOCAL_NUMBER) or ("", [])
        if not link:
            link, via = self._by_identifier(mention, keys) or self._by_number(mention, numbers, "") or ("", [])
        if not (link or self._is_held(stated)):
            link = stated
        return mention._replace(link=link, via=via)

    def _held(self, mention: Mention) -> tuple[str, list[str]] | None:
        held = (each for each in mention.references if each.endswith("/id") and self._holds(each, mention))
        return next(((link, [link]) for link in held), None)

    def _by_number(self, mention: Mention, numbers: dict[str, str], mark: str) -> tuple[str, list[str]] | None:
        """A bare number may mean anything, so the authority that has it must have the name too."""
        for number, reference in numbers.items():
            if reference.startswith(mark):
                named = self.numbered(number).items()
                fitting = {link: own for link, own in named if any(_has_name(each, mention) for each in own)}
                living = [link for link, own in fitting.items() if any(each.kind != "deleted" for each in own)]
                if len(found := living or list(fitting)) == 1:
                    return found[0], [reference]
        return None

    def _by_identifier(self, mention: Mention, keys: list[str]) -> tuple[str, list[str]] | None:
        """Identifiers that lead to two persons, or that disagree, are left for a person to look at."""
        is_person = mention.kind == PERSON
        sought = [*keys, *(each for each in mention.references if each.endswith("/id"))]
        found = {each.iri: each for key in sought for each in self.bearing(key) if (each.kind == PERSON) == is_person}
        pool = pools_of(self._db, found).get(min(found), ()) if len(found) > 1 else list(found.values())
        if not found or found.keys() - {member.iri for member in pool}:
            return None
        authority = next(member for member in pool if member.iri in found)
        if any(self._is_unverified(link_of(key) or key) for key in sought) and not _has_name(authority, mention):
            return None
        via = [key for key in sought if key in keys_of(authority)]
        return None if differing(set(keys), set(authority.identifiers)) or not via else (authority.iri, via)
