"""MODS 3, alone, in a collection, or inside a reply of OAI-PMH or SRU."""

from sudocad_rdf.formats.read.agents import mods_agents
from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, documents, language
from sudocad_rdf.mapping.terms import class_number, dewey, heading, isbn, place, publisher
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")

mapper.copy("titleInfo/subTitle", "manifestation", SUDOC.subtitle, heading)
mapper.copy("language/languageTerm", "expression", CRM.P72_has_language, language)
mapper.copy("originInfo/publisher", "manifestation", SUDOC.publisherName, publisher)
mapper.copy("originInfo/place/placeTerm[@type='text']", "manifestation", SUDOC.publicationPlace, place)
mapper.copy("identifier[@type='isbn']", "manifestation", SUDOC.isbn, isbn)
mapper.copy("location/url", "manifestation", SUDOC.url)
mapper.copy("note[@type='thesis']", "work", SUDOC.thesisNote)
mapper.copy("classification[@authority='ddc']", "work", SUDOC.deweyNumber, dewey)
mapper.copy("relatedItem[@type='host']/titleInfo/title", "manifestation", SUDOC.hostTitle, heading)
mapper.copy("relatedItem[@type='host']/identifier[@type='issn']", "manifestation", SUDOC.hostIssn)
mapper.copy("relatedItem[@type='series']/titleInfo/title", "manifestation", SUDOC.seriesTitle, heading)


def _identifiers(mods: Node) -> list[str]:
    return [each.text for each in mods.all("identifier") if each.get("invalid") != "yes"]


@mapper.identity
def identify(mods: Node) -> Identity:
    for number in mods.at("recordInfo/recordIdentifier"):
        if number.text.strip():
            return Identity(number.text, number.get("source"))
    found = documents.identity_among(_identifiers(mods))
    local = next((each.text for each in mods.all("identifier") if each.get("type") == "local"), "")
    return found if found.identifier else Identity(local or mods.get("ID"))


@mapper.template(".")
def document(mods: Node, record: Context) -> Triples:
    titles = sorted(mods.all("titleInfo"), key=lambda info: bool(info.get("type")))  # The title proper has no type.
    yield from documents.titles(record, map(_title, titles))
    written = mods.at("originInfo/dateIssued") + mods.at("originInfo/copyrightDate|dateCreated")
    written += mods.at("part/date") + mods.at("relatedItem/part/date")
    yield from record.published(*(year(date.text) for date in written if date.get("point") != "end"))
    for value in _identifiers(mods):
        yield from documents.identifier(record, value)
    yield from documents.agents(record, mods_agents(mods))


def _title(info: Node) -> str:
    article = info.text_at("nonSort")
    return article + ("" if article.endswith(("'", "’")) else " ") + info.text_at("title")


@mapper.template("subject")
def subject(field: Node, record: Context) -> Triples:
    """The terms of a vocabulary make one heading, and other terms are keywords."""
    terms = list(field.all("topic", "geographic", "temporal"))
    if field.get("authority"):
        yield record.work, SUDOC.subjectHeading, heading(" -- ".join(term.text.strip() for term in terms))
    else:
        yield from ((record.work, SUDOC.keyword, heading(term.text)) for term in terms)
    for each in (field, *terms):
        yield record.work, CRM.P129_is_about, record.authority(each.get("valueURI"))


@mapper.template("classification")
def classification(field: Node, record: Context) -> Triples:
    if field.get("authority") not in ("", "ddc"):
        yield record.work, SUDOC.classNumber, class_number(field.get("authority"), field.text)
