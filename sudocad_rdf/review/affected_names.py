"""Which names the changes since the last update can bear on.

A result reads the other mentions of its block, and its candidates with their documents. So a block is affected if one
of its mentions was touched, or an authority that its search can find, or once could.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache

from sudocad_rdf.catalogue import body_index, pending_changes
from sudocad_rdf.catalogue.entries import Authority, Mention
from sudocad_rdf.catalogue.mentions import block_of
from sudocad_rdf.catalogue.phonetic_index import sought_keys, spoken_keys
from sudocad_rdf.catalogue.references import identifiers_of
from sudocad_rdf.formats.read.headings import AFFILIATION, PERSON
from sudocad_rdf.matching.evidence.body_search import BodySearch, readings_of
from sudocad_rdf.matching.results import decode_linkage
from sudocad_rdf.text.bodies import BodyName, body_name
from sudocad_rdf.text.likeness import likeness, literal_likeness
from sudocad_rdf.text.lookalikes import has_other_given, plain_given
from sudocad_rdf.text.names import Name, family_keys, readings, spellings
from sudocad_rdf.text.namings import Naming


def affected_blocks(db: sqlite3.Connection) -> set[str]:
    blocks, changed, current = pending_changes.blocks(db), pending_changes.versions(db), pending_changes.authorities(db)
    bodies = [each for each in changed if each.kind in body_index.GROUPS]
    kin = _with_kin(db, bodies)
    if candidates := kin | {each.iri for each in current if each.kind in body_index.GROUPS}:
        blocks.update(_having(db, candidates))
    # A deleted authority is no candidate, but it counts as a namesake under the heading that it keeps.
    blocks.update(name.block for each in changed + current if each.kind == "deleted" for name in readings(each.label))
    persons = [each for each in changed + current if each.kind == PERSON]
    if persons or bodies:
        finds_person, finds_body = _person_search(persons), _body_search(db, bodies, kin)
        borne = {key for each in changed + current for key in each.identifiers}
        for document in pending_changes.submitted_documents(db):
            for mention in document.all_mentions:
                if (block := block_of(mention)) in blocks:
                    continue
                is_found = finds_person(mention) if mention.kind == PERSON else bodies and finds_body(mention)
                if is_found or (borne and not borne.isdisjoint(identifiers_of(mention))):
                    blocks.add(block)
    return blocks


def _having(db: sqlite3.Connection, candidates: set[str]) -> Iterator[str]:
    for block, entry in pending_changes.heading_results(db):
        if not candidates.isdisjoint(candidate.iri for candidate in decode_linkage(entry).candidates):
            yield block


def _person_search(persons: Iterable[Authority]) -> Callable[[Mention], bool]:
    """Whether a mention could find one of these."""
    near: defaultdict[str, set[Naming]] = defaultdict(set)
    for naming in (person.naming for person in persons):
        for key in (*_spellings(naming.written), *(key for key, _ in spoken_keys(naming))):
            near[key].add(naming)

    @cache
    def finds(ours: Naming, is_dated: bool) -> bool:
        keys = _spellings(ours.names + ours.written) | {key for key, _ in sought_keys(ours, is_dated)}
        return any(
            literal_likeness(ours, theirs).resemble
            or (
                not has_other_given(ours, plain_given(theirs))
                and any(likeness(ours, theirs, same).resemble for same in {False, is_dated})
            )
            for key in keys & near.keys()
            for theirs in near[key]
        )

    return lambda mention: finds(mention.naming, bool(mention.birth or mention.death))


def _spellings(names: Iterable[Name]) -> set[str]:
    keys = {key for name in names for key in (name.family.replace(" ", ""), *family_keys(name.family))}
    return {spelling for key in keys for spelling in spellings(key)}


def _body_search(db: sqlite3.Connection, bodies: list[Authority], kin: set[str]) -> Callable[[Mention], bool]:
    """Whether a heading could find one of these, or names one as its parent."""
    units = {name.units[-1] for body in bodies for _, name in body_index.forms(body) if name.units}

    @cache
    def finds(name: BodyName) -> bool:
        return not (units.isdisjoint(name.units) and kin.isdisjoint(body_index.candidates(db, name)))

    def is_found(mention: Mention) -> bool:
        if mention.use == AFFILIATION:
            return not kin.isdisjoint(affiliations.candidates(mention.name, mention.whole_affiliation))
        return any(map(finds, readings_of(mention)))

    affiliations = BodySearch(db, [], []).affiliations
    return is_found


def _with_kin(db: sqlite3.Connection, bodies: list[Authority]) -> set[str]:
    """The bodies themselves, their subordinate ones, and all that came before or after them."""
    found = {body.iri for body in bodies}
    related = [*bodies, *pending_changes.related_bodies(db)] if bodies else []
    named = {body_name(body.label): body.iri for body in bodies}  # an old version is in no index
    follows: defaultdict[str, set[str]] = defaultdict(set)
    for body in related:
        for relation, name, link in body.relations:
            others = {link} if link else {named.get(read := body_name(name), ""), *body_index.named(db, read)}
            for other in others - {""}:
                follows[other].add(body.iri)
                follows[body.iri].update(() if relation == "parent" else [other])
    reached = list(found)
    while reached:
        new = follows[reached.pop()] - found
        found |= new
        reached += new
    return found
