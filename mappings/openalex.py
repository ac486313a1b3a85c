"""A work in OpenAlex. Its authors' own numbers are left out: a program groups them, and often joins namesakes."""

from collections.abc import Iterator

from sudocad_rdf.formats.read.agents import Affiliation, Agent, stated_links
from sudocad_rdf.formats.read.citations import without_markup
from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, documents, language
from sudocad_rdf.mapping.terms import heading, publisher
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")

mapper.copy("language", "expression", CRM.P72_has_language, language)
mapper.copy("primary_location/source/display_name", "manifestation", SUDOC.hostTitle, heading)
mapper.copy("primary_location/source/issn_l|issn", "manifestation", SUDOC.hostIssn)
mapper.copy("primary_location/source/host_organization_name", "manifestation", SUDOC.publisherName, publisher)
mapper.copy("keywords|topics/keyword|display_name", "work", SUDOC.keyword, heading)
mapper.copy("mesh/descriptor_name", "work", SUDOC.subjectHeading, heading)


@mapper.identity
def identify(work: Node) -> Identity:
    """A work with a DOI is known by it, as in the other formats."""
    doi = documents.doi_in(work.value("doi"))
    return Identity(doi, "doi.org") if doi else Identity(work.value("id").rpartition("/")[2], "openalex.org")


@mapper.template(".")
def document(work: Node, record: Context) -> Triples:
    yield from documents.titles(record, [without_markup(work.text_at("title|display_name"))])
    yield from record.published(year(work.text_at("publication_year|publication_date")))
    for value in work.values("doi", "id"):
        yield from documents.identifier(record, value)
    yield from documents.agents(record, map(_author, work.all("authorships")))


def _author(authorship: Node) -> Agent:
    """The name as the work prints it comes before that of OpenAlex's profile."""
    return Agent(
        authorship.text_at("raw_author_name") or authorship.text_at("author/display_name"),
        roles=["aut"],
        links=stated_links("", [("orcid", each.text) for each in authorship.at("author/orcid")]),
        affiliations=list(_affiliations(authorship)),
    )


def _affiliations(authorship: Node) -> Iterator[Affiliation]:
    """The institutions that OpenAlex has recognised, and the printed texts in which it has recognised none."""
    printed = authorship.values("raw_affiliation_strings") or authorship.values("raw_affiliation_string")
    institutions = list(authorship.all("institutions"))
    for institution in institutions:
        name = printed[0] if len(printed) == len(institutions) == 1 else institution.value("display_name")
        yield Affiliation(name, institution.values("ror"))
    unknown = [each for each in authorship.all("affiliations") if not each.first("institution_ids")]
    yield from map(Affiliation, [each.value("raw_affiliation_string") for each in unknown] if institutions else printed)
