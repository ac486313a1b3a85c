"""DataCite, in XML or JSON. An item is an element inside its list in XML, and the list's own value in JSON."""

from sudocad_rdf.formats.read.agents import datacite_agents, stated
from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, documents, language
from sudocad_rdf.mapping.terms import dewey, heading, publisher
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")

mapper.copy("language", "expression", CRM.P72_has_language, language)
mapper.copy("publisher", "manifestation", SUDOC.publisherName, publisher)
mapper.copy("publisher/name", "manifestation", SUDOC.publisherName, publisher)
mapper.copy("container/title", "manifestation", SUDOC.hostTitle, heading)
mapper.copy("url", "manifestation", SUDOC.url)


def _items(resource: Node, group: str, name: str) -> list[tuple[str, Node]]:
    """The text of each item of a list, with the node that says what type it is of."""
    return [
        (item.text, item if item.attributes else holder) for holder in resource.all(group) for item in holder.all(name)
    ]


@mapper.identity
def identify(resource: Node) -> Identity:
    found = documents.identity_among([*resource.values("doi", "identifier", "id"), resource.value("url")])
    return found if found.identifier else Identity(resource.text_at("identifier|id"))


@mapper.template(".")
def document(resource: Node, record: Context) -> Triples:
    titles = [(stated(node, "titleType"), title) for title, node in _items(resource, "titles", "title")]
    titles.sort(key=lambda each: bool(each[0]))  # The title proper has no type.
    yield from documents.titles(record, (title for type, title in titles if type != "Subtitle"))
    yield from ((record.manifestation, SUDOC.subtitle, heading(title)) for type, title in titles if type == "Subtitle")
    issued = [date for date, node in _items(resource, "dates", "date") if stated(node, "dateType") == "Issued"]
    yield from record.published(*map(year, [resource.value("publicationYear"), *issued]))
    yield from documents.identifier(record, identify(resource).identifier)
    yield from documents.agents(record, datacite_agents(resource))


@mapper.template(".")
def subjects(resource: Node, record: Context) -> Triples:
    for subject, node in _items(resource, "subjects", "subject"):
        if stated(node, "subjectScheme").lower().startswith(("ddc", "dewey")):
            yield record.work, SUDOC.deweyNumber, dewey(stated(node, "classificationCode") or subject)
        else:
            yield record.work, SUDOC.keyword, heading(subject)
            yield record.work, CRM.P129_is_about, record.authority(stated(node, "valueURI") or stated(node, "valueUri"))


@mapper.template(".")
def venue(resource: Node, record: Context) -> Triples:
    for item in resource.at("relatedItems") + resource.at("relatedItems/relatedItem"):
        if stated(item, "relationType") == "IsPublishedIn":
            yield record.manifestation, SUDOC.hostTitle, heading(item.text_at("titles/title"))
            number = item.text_at("relatedItemIdentifier") or item.text_at(
                "relatedItemIdentifier/relatedItemIdentifier"
            )
            yield from documents.host_issns(record, number)
    for number, node in _items(resource, "relatedIdentifiers", "relatedIdentifier"):
        is_host = stated(node, "relationType") in ("IsPartOf", "IsPublishedIn")
        if is_host and stated(node, "relatedIdentifierType").endswith("ISSN"):
            yield from documents.host_issns(record, number)
