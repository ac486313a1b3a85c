"""The links of records in RDF, given back as one statement for each agent, from the agent's own IRI."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from pyoxigraph import NamedNode

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority
from sudocad_rdf.catalogue.link_targets import UNKNOWN, target
from sudocad_rdf.errors import first_few
from sudocad_rdf.formats import URI, Warn
from sudocad_rdf.formats.read.rdf_descriptions import RDF
from sudocad_rdf.formats.read.rdf_tree import parse_rdf
from sudocad_rdf.formats.write.references import reference
from sudocad_rdf.links.decisions import Standing
from sudocad_rdf.links.link_choice import prevailing
from sudocad_rdf.matching.stored_results import linked_record
from sudocad_rdf.text.iris import LOCAL_BASE, authority_iri, is_provisional
from sudocad_rdf.vocabulary import OWL


def write_statements(db: sqlite3.Connection, rows: Iterable[int], path: Path, warn: Warn, provisional: bool) -> None:
    """Writes `owl:sameAs` for each agent of these records, unless its records lead to different authorities."""
    found: defaultdict[str, set[str]] = defaultdict(set)
    without_iri = 0
    for row in rows:
        record = linked_record(db, row)
        for mention in record.document.all_mentions:
            own, chosen = target(db, mention.link), record.links.get(mention.position, "")
            standing = current.standing if (current := record.current.get(mention.position)) else Standing()
            # A link to a file that is not loaded says nothing against a link to another file.
            link = chosen if own.fate == UNKNOWN else prevailing(standing, own, chosen)[0]
            if link and (provisional or not is_provisional(link)):
                if agent := _as_iri(mention.source_identifier):
                    found[agent].add(link)
                elif not mention.link and not (mention.is_heading and mention.affiliations):
                    without_iri += 1
    with path.open("w", encoding="utf-8", newline="\n") as out:
        for agent, (link, *others) in found.items():
            if not others and authority_iri(agent, LOCAL_BASE) != link and (address := _address(db, link)) != agent:
                out.write(f"<{agent}> {OWL.sameAs} <{address}> .\n")
    if disputed := [agent for agent, links in found.items() if len(links) > 1]:
        warn(f"the records of {first_few(disputed, 3)} lead to different authorities, so none is stated")
    if without_iri:
        warn(f"linked names that have no IRI in the RDF get no statement ({without_iri:,}); see links.csv")


def _as_iri(text: str) -> str:
    try:
        return NamedNode(text).value
    except ValueError:
        return ""


def _address(db: sqlite3.Connection, authority: str) -> str:
    """The IRI that an authority's own file gives it, where that is known, and else the one that it has in the store."""
    entries = lookup.authorities(db, [authority]).values()
    identifiers = [each for entry in entries for each in Authority.decode(entry).identifiers]
    address = reference(authority, authority, "", identifiers, form=URI)
    if address.startswith("http") and "idref.fr/" not in address:  # The store already has IdRef's IRI for a person.
        return address
    return own_address(db, authority) or authority


def own_address(db: sqlite3.Connection, authority: str) -> str:
    """The IRI of an authority that was loaded from RDF, or an empty string."""
    originals = (lookup.original(db, row) for row in lookup.authority_rows(db, [authority]))
    subjects = (parse_rdf(raw).root.text for raw in originals if raw.syntax == RDF)
    return next((iri for iri in subjects if iri and not iri.startswith(LOCAL_BASE)), "")
