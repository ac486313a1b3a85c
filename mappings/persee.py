"""Persée's article format, as annex 1 of the SudocAD final report gives it."""

from sudocad_rdf.formats.read.links import AUTHORITY, stated_position
from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, language
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")

mapper.copy("titre", "manifestation", SUDOC.title)
mapper.copy("id[@type='DOI']", "manifestation", SUDOC.doi)
mapper.copy("id[@type='URL']", "manifestation", SUDOC.url)
mapper.copy("langue", "expression", CRM.P72_has_language, language)


@mapper.identity
def identify(notice: Node) -> Identity:
    long = next((node.text for node in notice.all("id") if node.get("type") == "Persee"), "")
    return Identity(long.strip() or notice.get("id"), "persee.fr")


@mapper.template(".")
def journal(notice: Node, record: Context) -> Triples:
    yield from record.persee_journal(identify(notice).identifier, notice.value("issn"))


@mapper.template("datePub")
def publication_year(date: Node, record: Context) -> Triples:
    yield from record.published(year(date.text))


@mapper.template("auteur")
def author(author: Node, record: Context) -> Triples:
    known = author.first("autorite") or Node("autorite")
    family, given = known.value("nom"), known.value("prenom")
    if not family.strip():
        family, given = author.value("nom"), ""
    yield from record.mention(
        family,
        given,
        roles=[author.get("marcRole") or "aut"],
        link=author.get(AUTHORITY),
        position=stated_position(author),
        source_identifier=known.get("id") or author.value("localId"),
    )
