"""Finding a person in the authority file, and what there is to show of them."""

import sqlite3
from collections.abc import Collection, Iterable
from typing import NamedTuple

from rapidfuzz.fuzz import token_sort_ratio

from sudocad_rdf.api.review import linkable_authorities, records
from sudocad_rdf.catalogue import body_index, lookup
from sudocad_rdf.catalogue.clues import BY_INITIAL, COAUTHOR, DEWEY, DOCUMENTS, IN_FULL, WORD, WORK, clues, person_clues
from sudocad_rdf.catalogue.entries import Authority, Document, Mention
from sudocad_rdf.catalogue.mentions import linked_to
from sudocad_rdf.catalogue.profile_figures import Profile, read_profile
from sudocad_rdf.catalogue.references import links_written
from sudocad_rdf.catalogue.search import starting
from sudocad_rdf.formats.read.headings import BODIES, FAMILY, may_stand_for
from sudocad_rdf.matching.evidence.names import NameSearch, typed
from sudocad_rdf.text.bodies import body_name
from sudocad_rdf.text.iris import identifier_of
from sudocad_rdf.text.names import display
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.words import stems

LONGEST_NAME = 300
ABSENT = "absent"
_PERSONS = COAUTHOR, IN_FULL, BY_INITIAL
_TITLES_SHOWN, _FOUND = 3, 12
_EDITIONS = 4  # documents read for each title shown, since editions repeat a title
_DOCUMENTS_READ = 400  # of one bibliography, when looking for those nearest to a record
_COMMONPLACE, _FEW = 0.03, 20  # a clue is commonplace past both this share and this number of documents


class Portrait(NamedTuple):
    person: Authority
    profile: Profile
    documents: list[Document]  # a few
    shared: frozenset[str]  # the clues that the person's documents have in common with a record
    size: int = 0  # all their documents, in any role; the profile counts those that they wrote

    @property
    def variants(self) -> list[str]:
        return list(dict.fromkeys(display(*name) for name in self.person.names[1:])) or list(self.person.variants)

    @property
    def period(self) -> str:
        years = self.profile.first_year, self.profile.last_year
        return "–".join(dict.fromkeys(str(year) for year in years if year is not None))

    @property
    def domains(self) -> list[str]:
        return sorted(self.profile.domains, key=lambda code: -self.profile.domains[code])

    @property
    def languages(self) -> list[str]:
        return sorted(self.profile.languages, key=lambda code: -self.profile.languages[code])


def portraits(
    db: sqlite3.Connection,
    iris: Iterable[str],
    beside: Iterable[tuple[Document, int]] = (),
    titles: int = _TITLES_SHOWN,
) -> dict[str, Portrait]:
    """What a page shows of each authority, by IRI.

    `beside` are mentions, each a record and a position. The documents that share most with them are shown first.
    """
    wanted = list(iris)
    stored = lookup.authorities(db, wanted)
    persons = {iri: Authority.decode(stored[iri]) if iri in stored else absent(iri) for iri in wanted}
    profiles, bibliographies = lookup.profiles(db, persons), _contributions(db, persons) if titles else {}
    ours: set[str] = set()
    own_rows: set[int] = set()
    for document, position in beside:
        ours |= {clue for clue in clues(document) if clue[0] not in (DEWEY, *_PERSONS)}
        ours -= set(person_clues(named := document.mention(position)))
        ours |= {clue for each in document.mentions if each.block != named.block for clue in coauthor_clues(each)}
        own_rows |= {row for _, row in lookup.versions(db, [document.iri])}
    ours = _without_commonplace(db, ours)
    found = {}
    for iri, person in persons.items():
        held = dict(bibliographies.get(iri, []))
        rows = [row for row in held if row not in own_rows] or list(held)
        entries = lookup.documents(db, rows[-_DOCUMENTS_READ:] if ours else rows[-_EDITIONS * titles :])
        common = {row: ours.intersection(joined.split("\t")) for row, (_, joined) in entries.items()}
        common |= {row: set() for row in own_rows & common.keys()}
        nearest = sorted(common, key=lambda row: (_weight(common[row]), row), reverse=True)
        distinct: dict[str, Document] = {}
        for row in nearest[: _EDITIONS * titles]:
            edition = Document.decode(entries[row][0])
            if not edition.title and (caption := records.caption(edition, records.cells(db, [row]).get(row, []))):
                edition = edition._replace(texts={"title": [caption]})
            distinct.setdefault(fold(edition.title), edition)
        noted = {WORD + stem for note in person.notes + person.sources for stem in stems(note)}
        shared = frozenset(ours & noted).union(*common.values())
        profile = read_profile(profiles.get(iri, ""))
        found[iri] = Portrait(person, profile, list(distinct.values())[:titles], shared, len(held))
    return found


def _contributions(db: sqlite3.Connection, iris: Collection[str]) -> dict[str, list[lookup.MentionKey]]:
    """What persons wrote, and the records that name a body or a family."""
    written = lookup.bibliographies(db, iris)
    return {iri: written.get(iri) or linked_to(db, iri, BODIES) for iri in iris}


def absent(iri: str) -> Authority:
    """A placeholder for an authority that the store lacks."""
    return Authority(iri, identifier_of(iri), ABSENT, "", [], [], [], [], [], [], [], [], [])


def bibliography(db: sqlite3.Connection, iri: str) -> list[tuple[Document, str]]:
    """Every document of an authority, oldest first, with its caption."""
    found = lookup.decoded_documents(db, (row for row, _ in _contributions(db, [iri]).get(iri, [])))
    cells = records.cells(db, found)
    listed = [(document, records.caption(document, cells.get(row, []))) for row, document in found.items()]
    return sorted(listed, key=lambda each: (each[0].year or 9999, each[1]))


def coauthor_clues(mention: Mention) -> set[str]:
    """The clues of those who may be this person: `Martin, J.` may be `Martin, Jean`, but `Martin, Jacques` is not."""
    full = {clue for clue in person_clues(mention) if clue[0] == IN_FULL}
    return full | {BY_INITIAL + mention.block} if full else {COAUTHOR + mention.block}


def _without_commonplace(db: sqlite3.Connection, keys: set[str]) -> set[str]:
    """The clues that are rare enough to highlight.

    Marking a heading such as `Thèses`, which half the catalogue shares, would overstate the evidence.
    """
    counts = lookup.frequencies(db, [DOCUMENTS, *keys])
    common = max(_FEW, _COMMONPLACE * counts.get(DOCUMENTS, 0))
    return {key for key in keys if key[0] in _PERSONS or counts.get(key, 0) <= common}


def _weight(shared: set[str]) -> int:
    return sum(3 if clue[0] in (*_PERSONS, WORK) else 1 for clue in shared)


def identified(db: sqlite3.Connection, text: str, kind: str = "person") -> list[Authority]:
    """The authorities that a number, an IRI or an ORCID names, with a survivor in place of a merged one.

    There may be several, since two catalogues may use one identifier.
    """
    entries = lookup.authorities(db, set(lookup.survivors(db, links_written(db, text)).values()))
    return [found for found in map(Authority.decode, entries.values()) if found.kind == kind]


class Found(NamedTuple):
    iris: list[str]
    has_more: bool = False
    unfit: linkable_authorities.Unfit | None = None


def found(db: sqlite3.Connection, text: str, kind: str) -> Found:
    """What a search box offers: the first authorities of a kind, or else an identifier that the store lacks."""
    listed = search(db, text) if kind == "person" else search_bodies(db, text.strip()[:LONGEST_NAME], kind)
    try:
        iris = [each.iri for each in listed] or [iri for iri in [linkable_authorities.outside(db, text)] if iri]
    except linkable_authorities.Unfit as unfit:
        return Found([], unfit=unfit)
    return Found(iris[:_FOUND], len(iris) > _FOUND)


def search_bodies(db: sqlite3.Connection, text: str, kind: str) -> list[Authority]:
    kinds = [each for each in body_index.GROUPS if may_stand_for(each, kind)]
    if known := [body for each in kinds for body in identified(db, text, each)]:
        return known
    near = lookup.authorities(db, body_index.candidates(db, body_name(text, kind == FAMILY))).values()
    bodies = [body for body in map(Authority.decode, near) if body.kind in kinds]
    return sorted(bodies, key=lambda body: (-token_sort_ratio(fold(text), fold(body.label)), body.iri))


def search(db: sqlite3.Connection, text: str) -> list[Authority]:
    """The persons found by identifier, or by the beginnings of a name's words in any order.

    Names that differ by one typing error come last.
    """
    text = text.strip()[:LONGEST_NAME]
    if found := identified(db, text):
        return found
    words = fold(text).split()[:8]
    letters = [word for word in words if not word.isdigit()]
    close = set(NameSearch(db, [typed(text)]).found[0])
    iris = close.union(*(starting(db, word, letters) for word in {*letters, "".join(letters)} - {""}))
    ranked = []
    for person in map(Authority.decode, lookup.authorities(db, iris).values()):
        names = [fold(f"{family} {given}") for family, given in person.names]
        years = fold(person.dates).split()
        fits = any(_all_begin_a_word(words, [*name.split(), name.replace(" ", ""), *years]) for name in names)
        if fits or person.iri in close:
            likeness = max(token_sort_ratio(" ".join(letters), name) for name in names)
            family = fold(person.names[0][0]).split()
            ranked.append((not fits, not set(family) & set(letters), -likeness, person.label, person.iri, person))
    return [entry[-1] for entry in sorted(ranked)]


def _all_begin_a_word(starts: list[str], words: list[str]) -> bool:
    return all(any(word.startswith(start) for word in words) for start in starts)
