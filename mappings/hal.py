"""A document in a reply of HAL's search service. It has only the fields that were asked for.

Each of the fields about authors is a list. Those of ORCIDs and IdRef numbers skip the authors who have none, so these
identifiers are read from the TEI in `label_xml`, where it is present.
"""

from collections.abc import Iterator
from typing import TypeVar

from sudocad_rdf.formats.read.agents import Affiliation, Agent, stated_links
from sudocad_rdf.formats.read.xml_parse import embedded_tree
from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, documents, language
from sudocad_rdf.mapping.terms import class_number, heading, isbn, publisher
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")

mapper.copy("subTitle_s", "manifestation", SUDOC.subtitle, heading)
mapper.copy("language_s", "expression", CRM.P72_has_language, language)
mapper.copy("publisher_s|journalPublisher_s", "manifestation", SUDOC.publisherName, publisher)
mapper.copy("journalTitle_s|bookTitle_s|conferenceTitle_s", "manifestation", SUDOC.hostTitle, heading)
mapper.copy("journalIssn_s|journalEissn_s", "manifestation", SUDOC.hostIssn)
mapper.copy("isbn_s", "manifestation", SUDOC.isbn, isbn)
mapper.copy("doiId_s", "manifestation", SUDOC.doi)
mapper.copy("uri_s", "manifestation", SUDOC.url)
mapper.copy("authorityInstitution_s", "work", SUDOC.thesisInstitution, heading)
mapper.copy("domainAllCode_s", "work", SUDOC.classNumber, lambda code: class_number("hal", code))

Value = TypeVar("Value")
_FACET, _JOIN = "_FacetSep_", "_JoinSep_"
_ROLES = {"crp": "aut", "co_first_author": "aut", "co_last_author": "aut", "sad": "edt", "dis": "aut", "dir": "edt"}


def _in_any_language(document: Node, field: str) -> list[str]:
    return document.values(field) or [each.text for each in document.children if each.name[2:] == f"_{field}"]


@mapper.identity
def identify(document: Node) -> Identity:
    return Identity(document.value("halId_s") or document.value("docid"), "hal.science")


@mapper.template(".")
def description(document: Node, record: Context) -> Triples:
    yield from documents.titles(record, _in_any_language(document, "title_s"))
    for keyword in _in_any_language(document, "keyword_s"):
        yield record.work, SUDOC.keyword, heading(keyword)
    dates = (
        node.text
        for date in ("produced", "publication")
        for node in document.children
        if node.name.startswith(f"{date}Date")
    )
    yield from record.published(*map(year, dates))
    yield from documents.agents(record, _authors(document))
    yield from documents.agents(record, (Agent(name, roles=["ths"]) for name in document.values("director_s")))
    yield from documents.agents(record, (Agent(name, roles=["edt"]) for name in document.values("scientificEditor_s")))


def _authors(document: Node) -> Iterator[Agent]:
    facets = [each.split(_FACET) for each in document.values("authFullNameFormIDPersonIDIDHal_fs")]
    facets = facets or [each.split(_FACET) for each in document.values("authFullNameIdHal_fs")]
    families, givens = document.values("authLastName_s"), document.values("authFirstName_s")
    names = document.values("authFullName_s") or [facet[0] for facet in facets]
    is_split = len(families) == len(givens) == len(names or families)
    names = names or (
        [f"{given} {family}" for family, given in zip(families, givens, strict=True)] if is_split else families
    )
    tei = embedded_tree(document.value("label_xml"))
    in_tei = tei.at("text/body/listBibl/biblFull/titleStmt/author")

    def aligned(values: list[Value], rank: int) -> list[Value]:
        """This author's value in a list, which counts only if the list has one for every author."""
        return values[rank : rank + 1] if len(values) == len(names) else []

    for rank, name in enumerate(names):
        numbers = [("idhal", facet[-1]) for facet in aligned(facets, rank)]
        numbers += [("orcid", each) for each in aligned(document.values("authORCIDIdExt_s"), rank)]
        numbers += [("idref", each) for each in aligned(document.values("authIdRefIdExt_s"), rank)]
        described = aligned(in_tei, rank)
        numbers += [(each.get("type"), each.text) for author in described for each in author.all("idno")]
        yield Agent(
            *((families[rank], givens[rank]) if is_split else (name, "")),
            roles=[_ROLES.get(code, code) for code in aligned(document.values("authQuality_s"), rank)] or ["aut"],
            links=stated_links("", [(scheme, value) for scheme, value in numbers if value]),
            affiliations=list(_structures(document, name, tei, described)),
        )


def _structures(document: Node, name: str, tei: Node, described: list[Node]) -> Iterator[Affiliation]:
    """An author's own structures where the reply tells them from their parents, and else all of them."""
    stated = [each.get("ref") for author in described for each in author.all("affiliation")]
    for structure in tei.at("text/back/listOrg/org") if stated else ():
        if f"#{structure.get('id')}" in stated:
            links = stated_links("", [(each.get("type"), each.text) for each in structure.all("idno")])
            yield Affiliation(structure.value("orgName"), [links.link, *links.identifiers])
    pairs = document.values("authIdHasPrimaryStructure_fs") or document.values("authIdHasStructure_fs")
    for author, _, facet in (pair.partition(_JOIN) for pair in ([] if stated else pairs)):
        if author.rpartition(_FACET)[2] == name:
            yield Affiliation(facet.rpartition(_FACET)[2])
