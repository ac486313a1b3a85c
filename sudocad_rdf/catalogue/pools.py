"""Finds the authorities of different files that are one person or body, because they share an identifier.

A pool is not a merge. Nothing is stored, each member keeps its record, and a link to any of them is a right link.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from sudocad_rdf.catalogue import identifier_index, lookup
from sudocad_rdf.catalogue.entries import Authority
from sudocad_rdf.catalogue.succession import may_be_one
from sudocad_rdf.formats.read.headings import KINDS, PERSON
from sudocad_rdf.text.additions import Heading
from sudocad_rdf.text.identifiers import differing
from sudocad_rdf.text.iris import identifier_in, link_of, source_of

Pool = Sequence[Authority]
# Where the catalogue shows no preference, the library's own authorities come first, and then these files in order.
_PREFERRED = ("idref", "gnd", "lc", "bnf", "ror", "orcid", "wikidata")
_LINKS_COUNTED = 10_000  # enough to tell which file a catalogue uses
_LISTS = ("languages", "notes", "sources", "domains", "variants", "places", "people", "affiliations", "identifiers")


def sources(db: sqlite3.Connection) -> set[str]:
    """The files from which the store has authorities. It reads one row for each."""
    found, after = set(), ""
    while row := db.execute("SELECT iri FROM authority WHERE iri > ? ORDER BY iri LIMIT 1", (after,)).fetchone():
        found.add(source_of(row[0]))
        after = max(_start(row[0]) + "\x7f", row[0])
    return found


def _start(iri: str) -> str:
    """What the IRIs of one file's authorities start with."""
    return iri.removesuffix("/id").rpartition("/")[0] + "/"


def pools_of(db: sqlite3.Connection, iris: Iterable[str]) -> dict[str, Pool]:
    """The pool of each of these authorities that has one, and of each of its other members."""
    if not (iris := set(iris)) or len(sources(db)) < 2:
        return {}
    known, neighbours = _connected(db, iris)
    pools: dict[str, Pool] = {}
    while neighbours:
        members = [next(iter(neighbours))]
        for member in members:
            members += neighbours.pop(member).difference(members)
        pool = sorted((known[member] for member in members), key=_rank)
        if len({source_of(member) for member in members}) == len(members) and not _conflict(pool):
            pools |= dict.fromkeys(members, pool)
    return pools


def _rank(authority: Authority) -> tuple[int, str]:
    source = source_of(authority.iri)
    return _PREFERRED.index(source) if source in _PREFERRED else -1, authority.iri


def _identifiers(authority: Authority) -> set[str]:
    return {*authority.identifiers, *map(identifier_in, (authority.iri, *authority.replaces))} - {""}


def _connected(db: sqlite3.Connection, unread: set[str]) -> tuple[dict[str, Authority], dict[str, set[str]]]:
    """The authorities that identifiers lead to from some, and the neighbours of those that have any."""
    known: dict[str, Authority] = {}
    pairs: set[tuple[str, str]] = set()
    while found := {iri: Authority.decode(entry) for iri, entry in lookup.authorities(db, unread).items()}:
        known |= found
        holders = defaultdict(list)
        for iri, authority in found.items():
            for key in iri, *_identifiers(authority):
                holders[key].append(iri)
        links = {(iri, other) for key, other in identifier_index.holders(db, holders) for iri in holders[key]}
        links |= {(iri, link_of(key)) for key, iris in holders.items() for iri in iris if key.startswith("idref:")}
        links |= {(iri, other) for iri, authority in found.items() for other in authority.other_links}
        today = lookup.today(db, {other for iri, other in links if other != iri})
        pairs |= {(iri, today[other]) for iri, other in links if other != iri and today[other] != iri}
        unread = set(today.values()) - known.keys()
    neighbours = defaultdict(set)
    for one, other in pairs:
        if other in known and _may_join(known[one], known[other]):
            neighbours[one].add(other)
            neighbours[other].add(one)
    return known, dict(neighbours)


def _may_join(one: Authority, other: Authority) -> bool:
    """An identifier may be mistyped, so persons must have like names and dates. Bodies' names are often translated."""
    if one.kind not in KINDS or other.kind not in KINDS or one.undifferentiated or other.undifferentiated:
        return False
    return one.kind == other.kind and may_be_one(one, other) if PERSON in (one.kind, other.kind) else True


def _conflict(pool: Pool) -> bool:
    return any(differing(one, other) for one, other in combinations(map(_identifiers, pool), 2))


def links_into(db: sqlite3.Connection, starts: Iterable[str]) -> int:
    """How many of the catalogue's names link to IRIs with these starts, up to a limit."""
    rows = "SELECT 1 FROM mention_row WHERE authority > ?1 AND authority < ?1 || char(127) AND catalogued LIMIT ?2"
    return sum(db.execute(f"SELECT count(*) FROM ({rows})", (start, _LINKS_COUNTED)).fetchone()[0] for start in starts)


def starts_of(authority: Authority) -> frozenset[str]:
    """What the links into an authority's file start with."""
    source = source_of(authority.iri)
    return frozenset(_start(iri) for iri in (authority.iri, *authority.spellings) if source_of(iri) == source)


def pooled(first: Authority, pool: Pool) -> Authority:
    """One member, with all that the others add. Its own heading and exact dates stand."""
    members = [first, *(member for member in pool if member is not first)]

    def together(field: str) -> Iterator[object]:
        return (value for member in members for value in getattr(member, field))

    fields: dict[str, object] = {field: list(dict.fromkeys(together(field))) for field in (*_LISTS, "relations")}
    fields["identifiers"] = sorted(set().union(first.identifiers, *map(_identifiers, members[1:])))
    for event in "birth", "death", "active":
        dated = [years for member in members if (years := getattr(member, event))]
        fields[event] = min(dated, key=lambda years: years[1] - years[0], default=[])
    fields["birthday"] = next(filter(None, (member.birthday for member in members)), "")
    fields["approximate"] = any(member.approximate for member in members)
    if first.kind == PERSON:
        fields["names"] = [list(name) for name in dict.fromkeys(tuple(name) for each in members for name in each.names)]
        if any(member.headings for member in members):
            fields["headings"] = list(dict.fromkeys(name for member in members for name in _headings(member)))
    else:
        names = (name for member in members for name in (member.label, *member.variants))
        fields["variants"] = [name for name in dict.fromkeys(names) if name != first.label]
    return first._replace(**fields)  # type: ignore[arg-type]


def _headings(person: Authority) -> Sequence[Heading]:
    return person.headings or [Heading(*name) for name in person.names]
