"""Finds the authorities that have a mention's identifiers, under any name, and states how the identifiers compare."""

import sqlite3
from collections.abc import Iterator, Sequence

from sudocad_rdf.catalogue import link_following, lookup, references
from sudocad_rdf.catalogue.entries import Authority, Mention
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.references import identifiers_of
from sudocad_rdf.formats.read.headings import PERSON
from sudocad_rdf.text.identifiers import differing, shown
from sudocad_rdf.text.iris import identifier_in
from sudocad_rdf.vocabulary.term_syntax import quoted


class IdentifierSearch:
    """`keys` are the identifiers that count as evidence, and `found` those who have them, for the mentions with any.

    In the catalogue, a name's identifiers were as a rule copied from the authority that it is linked to. They would
    vouch for any link, so they count only where that authority has none of them.
    """

    def __init__(self, db: sqlite3.Connection, places: Sequence[MentionKey], mentions: Sequence[Mention]) -> None:
        stated = [
            (place, mention, keys)
            for place, mention in zip(places, mentions, strict=True)
            if (mention.link or mention.references or mention.identifiers) and (keys := identifiers_of(mention))
        ]
        self.keys: dict[MentionKey, list[str]] = {}
        self.found: dict[MentionKey, list[str]] = {}
        self.entries: dict[str, str] = {}
        if stated:
            self._search(db, stated)

    def _search(self, db: sqlite3.Connection, stated: list[tuple[MentionKey, Mention, set[str]]]) -> None:
        bearers = references.bearers(db, {key for _, _, keys in stated for key in keys})
        catalogued = link_following.catalogued(db, {row for (row, _), _, _ in stated})
        linked = lookup.survivors(db, {mention.link for _, mention, _ in stated if mention.identifiers})
        entries = lookup.authorities(db, {iri for iris in bearers.values() for iri in iris})
        persons = {iri for iri, entry in entries.items() if Authority.decode(entry).kind == PERSON}
        for place, mention, keys in stated:
            if place[0] in catalogued and mention.link:
                is_copied = any(linked.get(mention.link) in bearers.get(key, ()) for key in keys)
                keys = set() if is_copied else set(mention.identifiers) - {identifier_in(mention.link)}
            if keys:
                found = {iri for key in keys for iri in bearers.get(key, ())}
                self.keys[place] = sorted(keys)
                self.found[place] = sorted(iri for iri in found if (iri in persons) == (mention.kind == PERSON))
        self.entries = {iri: entries[iri] for iris in self.found.values() for iri in iris}


def identifier_facts(pair: str, keys: Sequence[str], authority: Authority) -> Iterator[str]:
    ours, theirs = set(keys), set(authority.identifiers)
    for fact, found in ("equalIdentifier", sorted(ours & theirs)), ("unequalIdentifier", differing(ours, theirs)):
        yield from (f"<{pair}> liage:{fact} {quoted(shown(key))} ." for key in found)
