"""The authorities to which a person may link: those of the store, and identifiers that it lacks."""

import re
import sqlite3

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, Mention
from sudocad_rdf.catalogue.link_targets import RETIRED, target
from sudocad_rdf.errors import UsageError
from sudocad_rdf.formats.read.headings import may_stand_for
from sudocad_rdf.links.decisions import DOUBTFUL_LINK, LINK
from sudocad_rdf.storage import Store
from sudocad_rdf.text import identifiers
from sudocad_rdf.text.iris import BNF_AGENCY, LOCAL_BASE, agency_of, authority_iri, identifier_of, is_ppn

LINKS = (LINK, DOUBTFUL_LINK)
IDREF = "http://www.idref.fr/"
_LIKE_A_PPN = re.compile(r"(?:ppn\s*|https?://(?:www\.)?idref\.fr/)?\d{8}[\dx](?:/id)?", re.IGNORECASE)
_AUTHORITY_FILES = ("bnf", "gnd", "lc")


class Unfit(UsageError):
    """An authority cannot be linked. `reason` is a key of the table `unfit` in the wording catalogue."""

    def __init__(self, reason: str, identifier: str) -> None:
        super().__init__(f"{identifier} cannot be linked: {reason}")
        self.reason, self.identifier = reason, identifier


def is_well_formed(iri: str) -> bool:
    number = identifier_of(iri)
    if iri == f"{IDREF}{number}/id":
        return is_ppn(number)
    scheme = "bnf" if (agency := agency_of(iri)) == BNF_AGENCY else identifiers.scheme_named(agency)
    is_possible = scheme in _AUTHORITY_FILES and identifiers.identifier(number, scheme)
    return bool(is_possible) and iri == _read(f"({agency}){number}")


def _read(text: str) -> str:
    try:
        return authority_iri(text, LOCAL_BASE)
    except ValueError:  # The text starts like an address, but is not a valid one.
        return ""


def outside(db: sqlite3.Connection, text: str) -> str:
    """The IRI of an identifier that is typed in, if it is one that the store lacks. Raises if it cannot be right."""
    iri = _read(text := text.strip()) if text.strip() else ""
    if not is_well_formed(iri):
        if _LIKE_A_PPN.fullmatch(text):
            raise Unfit("check_digit", text)
        return ""
    _check_not_a_document(db, iri)
    if (found := target(db, iri)).fate in RETIRED or lookup.authorities(db, [found.last]):
        raise Unfit("other_kind" if found.authority else "deleted", identifier_of(iri))
    return iri


def _check_not_a_document(db: sqlite3.Connection, iri: str) -> None:
    """Refuse the PPN of a bibliographic record. The Sudoc and IdRef draw their numbers from one series."""
    if iri.startswith(IDREF) and lookup.versions(db, [f"http://www.sudoc.fr/{identifier_of(iri)}"]):
        raise Unfit("bibliographic", identifier_of(iri))


def check(db: sqlite3.Connection, iri: str, mentions: list[Mention]) -> None:
    """Raises unless the mentions may be linked to this authority."""
    identifier = identifier_of(iri)
    if not target(db, iri).authority:
        raise Unfit("deleted", identifier)
    if entry := lookup.authorities(db, [iri]).get(iri):
        kind = Authority.decode(entry).kind
        if not all(may_stand_for(kind, mention.kind) for mention in mentions):
            raise Unfit("other_kind", identifier)
    elif is_well_formed(iri) or all(mention.link == iri for mention in mentions) or lookup.bibliographies(db, [iri]):
        _check_not_a_document(db, iri)
    else:
        raise Unfit("unknown", identifier)


def fetched(store: Store, job: Job, iri: str) -> str:
    """The IRI of an authority, or of its successor, after fetching it from IdRef if the store lacks it."""
    if not (iri.startswith(IDREF) and is_well_formed(iri)) or lookup.authorities(store.db, [iri]):
        return iri
    from sudocad_rdf.remote.fill import fetch_authority

    if not (current := fetch_authority(job, store, identifier_of(iri))):
        raise Unfit("not_in_idref", identifier_of(iri))
    return current
