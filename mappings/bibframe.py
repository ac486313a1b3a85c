"""BIBFRAME 2. A record is an instance with its work, or a work that has no instance."""

from sudocad_rdf.formats.read.agents import Agent
from sudocad_rdf.mapping import SUDOC, Context, Identity, Mapper, Node, Triples, documents, rdf_documents, text
from sudocad_rdf.mapping.rdf_agents import classes
from sudocad_rdf.mapping.rdf_documents import agent, kind_of, label
from sudocad_rdf.mapping.terms import class_number, dewey, heading, isbn, place, publisher
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")


def _at(root: Node, path: str) -> list[Node]:
    """The nodes at a path from the instance, and then from the work."""
    levels = [root, *root.all("instanceOf")] if root.first("instanceOf") else [*root.at("hasInstance")[:1], root]
    return [node for level in levels for node in level.at(path)]


def _numbers(nodes: list[Node], kind: str) -> list[str]:
    return [each.text_at("value") for each in nodes if kind in classes(each) and not each.first("status")]


@mapper.identity
def identify(root: Node) -> Identity:
    return rdf_documents.identity(root, _numbers(_at(root, "identifiedBy"), "Doi"))


@mapper.template(".")
def document(root: Node, record: Context) -> Triples:
    titles = sorted(_at(root, "title"), key=lambda title: classes(title) not in ([], ["Title"]))
    yield from documents.titles(record, dict.fromkeys(title.text_at("mainTitle") or label(title) for title in titles))
    yield record.manifestation, SUDOC.subtitle, heading(titles[0].text_at("subtitle")) if titles else None
    dates = ("provisionActivity/date", "provisionActivity/simpleDate", "copyrightDate", "originDate")
    yield from record.published(*(year(date.text) for path in dates for date in _at(root, path)))
    for name in _at(root, "provisionActivity/simpleAgent|agent"):
        yield record.manifestation, SUDOC.publisherName, publisher(label(name))
    for name in _at(root, "provisionActivity/simplePlace"):
        yield record.manifestation, SUDOC.publicationPlace, place(name.text)
    for kind, to, transform in ("Isbn", SUDOC.isbn, isbn), ("Doi", SUDOC.doi, text):
        yield from ((record.manifestation, to, transform(each)) for each in _numbers(_at(root, "identifiedBy"), kind))
    for language in _at(root, "language"):
        yield from rdf_documents.language_of(record, language)
    for thesis in _at(root, "dissertation"):
        yield record.work, SUDOC.thesisNote, text(label(thesis) or thesis.text_at("degree"))
        yield record.work, SUDOC.thesisInstitution, heading(thesis.text_at("grantingInstitution/label"))


@mapper.template(".")
def venue(root: Node, record: Context) -> Triples:
    """Since version 2.3, a relation is a node that says what kind it is of."""
    related = [(each.name.lower(), each) for each in _at(root, "partOf|hasSeries")]
    for relation in _at(root, "relation"):
        related += [(relation.text_at("relationship").lower(), each) for each in relation.all("associatedResource")]
    for kind, other in related:
        title = heading(other.text_at("title/mainTitle") or label(other))
        if kind.endswith("series"):
            yield record.manifestation, SUDOC.seriesTitle, title
        elif kind.endswith("partof"):
            yield record.manifestation, SUDOC.hostTitle, title
            yield from documents.host_issns(record, *_numbers(other.at("identifiedBy"), "Issn"))
    yield from ((record.manifestation, SUDOC.seriesTitle, heading(each.text)) for each in _at(root, "seriesStatement"))


@mapper.template(".")
def subjects(root: Node, record: Context) -> Triples:
    for subject in _at(root, "subject"):
        yield from rdf_documents.subject(record, subject)
    for number in _at(root, "classification"):
        portion = number.text_at("classificationPortion")
        if "ClassificationDdc" in classes(number):
            yield record.work, SUDOC.deweyNumber, dewey(portion)
        elif "ClassificationLcc" in classes(number):
            yield record.work, SUDOC.classNumber, class_number("lcc", portion)


@mapper.template(".")
def agents(root: Node, record: Context) -> Triples:
    contributions = sorted(_at(root, "contribution"), key=lambda each: "PrimaryContribution" not in classes(each))
    found: list[Agent] = []
    for contribution in contributions:
        roles = [role.text.rpartition("/")[2] or role.text_at("code|label") for role in contribution.all("role")]
        found += [agent(each, roles or ["aut"]) for each in contribution.all("agent")]
    found += [agent(each, is_subject=True) for each in _at(root, "subject") if kind_of(each)]
    return rdf_documents.with_agents(record, found)
