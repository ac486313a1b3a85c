"""Finds in IdRef the bodies, meetings and families that a heading may stand for."""

from collections.abc import Callable

from sudocad_rdf.catalogue.entries import Authority
from sudocad_rdf.formats.read.headings import AFFILIATION, BODY, FAMILY, MEETING
from sudocad_rdf.matching.evidence.resemblance import resemblance
from sudocad_rdf.remote import solr
from sudocad_rdf.remote.candidates import MOST_CANDIDATES, TooCommon
from sudocad_rdf.remote.solr import Found, Hit
from sudocad_rdf.text.affiliations import organisation_names
from sudocad_rdf.text.bodies import body_name, written_words

_INDEXES = {BODY: "corpname_t", MEETING: "conference_t", FAMILY: "famname_t"}
_TYPES = "bse"  # the letters of IdRef's record types for bodies, meetings and families
_MOST_HITS = 2_000


def find_bodies(search: Callable[[str, int | None, str], Found], text: str, kind: str, complete: bool) -> list[str]:
    """The PPNs of the authorities that have all the words of the heading's last unit, and whose name matches.

    Where there are too many, its parent and its place narrow the search. Of an affiliation, only the name of the
    organisation is searched for.
    """
    if kind == AFFILIATION:
        text, kind = next(iter(organisation_names(text)), text.partition(",")[0]), BODY
    name = body_name(text, kind == FAMILY)
    last, around = written_words(text, kind == FAMILY)
    # Catalogues do not agree on what is a meeting.
    kinds = [FAMILY] if kind == FAMILY else [BODY, MEETING] if kind == MEETING or name.is_meeting else [BODY]
    for words in dict.fromkeys([last, last + around]) if last else ():
        terms = " AND ".join(map(solr.escaped, dict.fromkeys(words)))
        query = " OR ".join(f"{_INDEXES[each]}:({terms})" for each in kinds)
        found = search(query, None if complete else _MOST_HITS, _TYPES)
        ppns = [hit.ppn for hit in found.hits if _may_be(text, kind, hit, complete)]
        if found.whole and (complete or len(ppns) <= MOST_CANDIDATES):
            return sorted(ppns)
    if last:
        raise TooCommon
    return []


def _may_be(text: str, kind: str, hit: Hit, complete: bool) -> bool:
    """Whether a hit is worth fetching, judged by the headings that the search has already returned."""
    if not hit.headings:
        return True
    body = Authority("", "", kind, hit.headings[0], [], [], [], [], [], [], [], [], [], variants=hit.headings[1:])
    found = resemblance(text, [body_name(text, kind == FAMILY)], body, ())
    return found.is_near if complete else found.is_one_name
