"""Works out what has become of each authority, from all that the records and the reviewers say.

The table `succession` holds the records' claims as they were made. `alias` and `retirement` are the conclusions, and
`link_targets.py` reads them. A conclusion is always drawn again from every claim that bears on it, so it does not
depend on the order in which the records arrived.
"""

import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from graphlib import TopologicalSorter
from itertools import islice
from typing import NamedTuple

from rapidfuzz.fuzz import token_set_ratio

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, encode
from sudocad_rdf.catalogue.link_targets import DELETED, RETIRED, SPLIT
from sudocad_rdf.text.iris import identifier_of, is_provisional
from sudocad_rdf.text.likeness import likeness
from sudocad_rdf.text.namings import plain_naming
from sudocad_rdf.text.normalise import fold

# The new record says that the old number is a spelling of its own, that of a merged record, or a cancelled one.
SPELLING, MERGE, CANCELLED = "spelling", "merge", "cancelled"
REDIRECT = "redirect"  # the old record names the new one
DECIDED = "decided"  # a reviewer merged the two
SAME_WORDS = 80  # out of 100, between two headings of one body

_BY_HEADING = "="  # opens a key that stands for a successor which is named only by its heading
_KEYS = "SELECT value FROM json_each(?1)"
_SEEDS_AT_ONCE = 5_000


class Claim(NamedTuple):
    """The claim that a record is deleted, split or obsolete has that fate as its `kind`, and no `new`."""

    old: str
    new: str
    kind: str


class Settled(NamedTuple):
    """The links whose target has changed, with the authorities that they led or now lead to, and any warnings."""

    moved: set[str]
    heirs: set[str]
    warnings: list[str]


def add_claims(db: sqlite3.Connection, authority: Authority) -> None:
    """Call `settle` afterwards."""
    if claims := _claims(authority):
        db.executemany("INSERT OR IGNORE INTO succession VALUES (?, ?, ?)", claims)


def remove_claims(db: sqlite3.Connection, authority: Authority) -> None:
    """Call `settle` afterwards."""
    db.executemany("DELETE FROM succession WHERE old = ? AND new = ? AND claim = ?", _claims(authority))


def concerned(authority: Authority) -> set[str]:
    """The links whose target may change when this record comes or goes."""
    return {authority.iri, *(link for claim in _claims(authority) for link in claim[:2] if link)}


def _claims(authority: Authority) -> list[Claim]:
    iri = authority.iri
    kinds = dict.fromkeys(authority.replaces, MERGE) | dict.fromkeys(authority.cancelled, CANCELLED)
    claims = [Claim(old, iri, kind) for old, kind in (kinds | dict.fromkeys(authority.spellings, SPELLING)).items()]
    # UNIMARC's 835 and 836 give headings and no numbers. Two records match only if each names the other's heading.
    claims += [Claim(_pair_key(iri, old, _heading(authority)), iri, SPELLING) for old in authority.replaced_headings]
    if authority.kind == DELETED:
        by_heading = [_pair_key(iri, _heading(authority), new) for new in authority.successor_headings]
        claims += [Claim(iri, new, REDIRECT) for new in authority.successors or by_heading]
        claims.append(Claim(iri, "", authority.fate or DELETED))
    return [claim for claim in claims if claim.old != claim.new]


def _heading(authority: Authority) -> str:
    born = authority.birth[0] if authority.names and len(set(authority.birth)) == 1 else ""
    return f"{authority.label} {born}"


def _pair_key(iri: str, old: str, new: str) -> str:
    """The same for two records of one file that give the same old and new headings, each with its first year."""
    headings = ([*re.findall(r"[^\W\d]+", fold(text)), *re.findall(r"\d+", text)[:1]] for text in (old, new))
    return _BY_HEADING + "|".join([iri.rsplit("/", 2)[0], *map(" ".join, headings)])


def set_decided(db: sqlite3.Connection, retired: str, survivor: str, *, merged: bool) -> None:
    """Records or takes back a reviewer's merge. It shows at once, even while a long job keeps `settle` waiting."""
    for table in ("merge", "alias"):
        add = f"INSERT OR REPLACE INTO {table} VALUES (?, ?)"
        db.execute(add if merged else f"DELETE FROM {table} WHERE old = ? AND survivor = ?", (retired, survivor))


def unverified(db: sqlite3.Connection, links: Iterable[str]) -> list[str]:
    """Those links that the store knows only as cancelled numbers, so that it has no heading to check them against."""
    sql = (
        f"SELECT old FROM succession WHERE old IN ({_KEYS}) AND old NOT IN (SELECT iri FROM authority)"
        f" GROUP BY old HAVING min(claim = '{CANCELLED}')"
    )
    return [link for (link,) in db.execute(sql, (encode(list(links)),)) if not is_provisional(link)]


def cancelled_numbers(db: sqlite3.Connection, authorities: Iterable[str]) -> set[tuple[str, str]]:
    """Each link that one of these authorities lists as cancelled, with that authority."""
    sql = f"SELECT old, new FROM succession WHERE new IN ({_KEYS}) AND claim = '{CANCELLED}'"
    return set(db.execute(sql, (encode(list(authorities)),)))


def settle(db: sqlite3.Connection, links: Iterable[str]) -> Settled:
    """Brings `alias` and `retirement` up to date for some links, and for all that claims connect with them."""
    settled, done = Settled(set(), set(), []), set[str]()
    seeds = (link for link in sorted(links) if link not in done)
    while some := set(islice(seeds, _SEEDS_AT_ONCE)):
        nodes, claims = _connected(db, some)
        done |= nodes
        found, keys = _Conclusions(db, claims), (encode(list(nodes)),)
        aliases = {pair for pair in found.aliases.items() if not pair[0].startswith(_BY_HEADING)}
        for table, key, now in (("alias", "old", aliases), ("retirement", "iri", found.retirements)):
            before: set[tuple[str, ...]] = set(db.execute(f"SELECT * FROM {table} WHERE {key} IN ({_KEYS})", keys))
            db.executemany(f"DELETE FROM {table} WHERE {key} = ?", [row[:1] for row in before - now])
            marks = "?, ?" if table == "alias" else "?, ?, ?"
            db.executemany(f"INSERT INTO {table} VALUES ({marks})", sorted(now - before))
            settled.moved.update(row[0] for row in before ^ now)
            settled.heirs.update(row[1] for row in before ^ now if table == "alias" and row[1])
        settled.warnings.extend(found.warnings)
    return settled


def _connected(db: sqlite3.Connection, links: set[str]) -> tuple[set[str], list[Claim]]:
    sql = (
        f"SELECT old, new, claim FROM succession WHERE old IN ({_KEYS}) OR new IN ({_KEYS})"
        f" UNION ALL SELECT old, survivor, '{DECIDED}' FROM merge WHERE old IN ({_KEYS}) OR survivor IN ({_KEYS})"
    )
    nodes, claims = set(links), set[Claim]()
    while links:
        found = set(map(Claim._make, db.execute(sql, (encode(list(links)),))))
        claims |= found
        links = {link for claim in found for link in claim[:2] if link} - nodes
        nodes |= links
    return nodes, sorted(claims)


class _Conclusions:
    """`aliases` gives the next step of each link that leads on, or an empty string for a number that was split."""

    def __init__(self, db: sqlite3.Connection, claims: list[Claim]) -> None:
        self.aliases: dict[str, str] = {}
        self.retirements: set[tuple[str, str, str]] = set()
        self.warnings: list[str] = []
        self._db = db
        self._fates = {old: kind for old, _, kind in claims if kind in RETIRED}
        self._held = lookup.authorities(db, {claim.old for claim in claims})
        # Nearly every claim is on a number that has no record and no other claim, and needs no weighing.
        uses = Counter(link for claim in claims for link in claim[:2])
        plain = {old: new for old, new, kind in claims if uses[old] == 1 and old not in self._held and kind != DECIDED}
        self.aliases |= plain
        claims = [claim for claim in claims if claim.old not in plain]
        spellings = [claim for claim in claims if claim.kind == SPELLING and self._is_credible(claim)]
        shared = self._settle_spellings(_without_cycles(spellings, {}))
        moves = {Claim(self._end(old), self._end(new), kind) for old, new, kind in claims if new and kind != SPELLING}
        moves = {claim for claim in moves if claim.old != claim.new}
        self._held |= lookup.authorities(db, {claim.old for claim in moves} - self._held.keys())
        self._settle_moves(_without_cycles(list(filter(self._is_credible, sorted(moves))), self._fates))
        for old, bearers in shared.items():
            if len(ends := set(map(self._end, bearers))) == 1 and old not in self.aliases:
                self.aliases[old] = min(ends & bearers or bearers)

    def _end(self, link: str) -> str:
        seen = set()
        while self.aliases.get(link) and link not in seen:
            seen.add(link)
            link = self.aliases[link]
        return link

    def _is_credible(self, claim: Claim) -> bool:
        """A number that a record merely lists must not take the links of somebody else who bears it."""
        if claim.kind not in (SPELLING, CANCELLED) or claim.old not in self._held or is_provisional(claim.old):
            return True
        if claim.kind == SPELLING and claim.new in self._fates and claim.old not in self._fates:
            return False  # a copy was deleted, and the record that it copied lives on
        old = Authority.decode(self._held[claim.old])
        for new in map(Authority.decode, lookup.authorities(self._db, [claim.new]).values()):
            if not may_be_one(old, new):
                self.warnings.append(
                    f"authority {new.identifier} ({new.label}) gives {identifier_of(claim.old)} as"
                    f" {'a cancelled' if claim.kind == CANCELLED else 'its own'} number, but that is the number of"
                    f" {old.label}; no link is moved"
                )
                return False
        return True

    def _settle_spellings(self, claims: list[Claim]) -> dict[str, set[str]]:
        """Returns the spellings that several records claim. They lead nowhere until those records are merged."""
        bearers = defaultdict(set)
        for old, new, _ in claims:
            bearers[old].add(new)
        living = {old: news - self._fates.keys() or news for old, news in bearers.items()}
        self.aliases |= {old: min(news) for old, news in living.items() if len(news) == 1}
        return {old: news for old, news in living.items() if len(news) > 1}

    def _settle_moves(self, claims: list[Claim]) -> None:
        heirs: defaultdict[str, set[str]] = defaultdict(set)
        for old, new, _ in claims:
            heirs[old].add(new)
        decided = {old: {new} for old, new, kind in claims if kind == DECIDED}
        graph = {old: set[str]() for old in self._fates if old not in self.aliases} | heirs | decided
        # Two heirs are one if the first was merged into the second, so heirs are settled before what they inherit.
        for old in TopologicalSorter(graph).static_order():
            if old not in graph:
                continue
            ends, fate = set(map(self._end, graph[old])), self._fates.get(old, "")
            known = {end for end in ends if not end.startswith(_BY_HEADING)}
            if old in decided or (len(ends) == len(known) == 1 and fate != SPLIT):
                self.aliases[old] = min(ends & graph[old] or graph[old])
                continue
            self.retirements.add((old, SPLIT if len(ends) > 1 else fate, encode(sorted(known - self._fates.keys()))))
            if not fate:
                self.aliases[old] = ""


def _without_cycles(claims: list[Claim], fates: dict[str, str]) -> list[Claim]:
    """Records that each claim to replace the other cancel out. Claims on a living authority are the first to go."""

    def strength(claim: Claim) -> int:
        return 2 if claim.old in fates else claim.kind == DECIDED

    for weakest in range(3):
        heirs = defaultdict(list)
        for old, new, _ in claims:
            heirs[old].append(new)
        claims = [each for each in claims if strength(each) != weakest or each.old not in _reached(heirs, each.new)]
    return claims


def _reached(heirs: dict[str, list[str]], start: str) -> Iterator[str]:
    seen, unread = {start}, [start]
    while unread:
        yield (link := unread.pop())
        unread += [heir for heir in heirs.get(link, ()) if heir not in seen]
        seen.update(heirs.get(link, ()))


def may_be_one(old: Authority, new: Authority) -> bool:
    """Whether two records may describe one person or thing. A deleted record may have kept its heading alone."""
    if not (old.label and new.label):
        return True
    if old.names or new.names:
        if old.birth and new.birth and (old.birth[1] < new.birth[0] or new.birth[1] < old.birth[0]):
            return False
        first, second = (each.naming if each.names else plain_naming(each.label, "") for each in (old, new))
        return likeness(first, second).resemble
    if old.kind == DELETED and new.kind in ("subject", "place", "other"):
        return True  # a subject is replaced by one of other words, and its variants are not kept
    ours, theirs = ([fold(name) for name in (each.label, *each.variants)] for each in (old, new))
    return any(token_set_ratio(one, other) >= SAME_WORDS for one in ours for other in theirs)
