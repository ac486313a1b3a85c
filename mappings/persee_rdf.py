"""A document of data.persee.fr: its `#Web` and `#Print` descriptions, and those of its authors if they were given."""

import re

from sudocad_rdf.formats.read.links import Links
from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, language, text
from sudocad_rdf.mapping.persee import idref_link, person_life, person_name, person_number
from sudocad_rdf.mapping.terms import publisher
from sudocad_rdf.text.names import PARTICLES
from sudocad_rdf.text.normalise import clean, fold
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")


def _versions(root: Node) -> list[Node]:
    """The printed version first: the date and publisher of the other are those of Persée's site."""
    versions = [node for node in root.children if not person_number(node.get("about"))]
    return sorted(versions, key=lambda node: not node.get("about").endswith("#Print"))


def _values(root: Node, name: str) -> list[str]:
    return [value for version in _versions(root) for value in version.values(name)]


@mapper.identity
def identify(root: Node) -> Identity:
    return Identity(root.children[0].get("about").partition("#")[0].rpartition("/")[2], "persee.fr")


@mapper.template(".")
def document(root: Node, record: Context) -> Triples:
    printed = next((node for node in root.children if node.get("about").endswith("#Print")), Node("none"))
    identifier = identify(root).identifier
    in_identifier = re.findall(r"_(\d{4})_[a-z]+_", identifier)
    dates = _values(root, "dateOfPrintPublication") + printed.values("dateOfPublication") + in_identifier
    yield from record.published(*map(year, dates))
    yield from record.persee_journal(identifier)
    yield record.manifestation, SUDOC.title, text(next(iter(_values(root, "title")), ""))
    yield record.manifestation, SUDOC.publisherName, publisher(printed.value("publisher"))
    yield from ((record.manifestation, SUDOC.doi, text(doi)) for doi in _values(root, "doi"))
    yield from ((record.manifestation, SUDOC.url, text(url)) for url in _values(root, "identifier") if "://" in url)
    yield from ((record.expression, CRM.P72_has_language, language(code)) for code in _values(root, "language"))
    yield from ((record.work, SUDOC.keyword, text(subject)) for subject in _values(root, "subject"))


@mapper.template(".")
def authors(root: Node, record: Context) -> Triples:
    """The graph names authors by IRI, in no order. The citation has their names, in order."""
    roles, people = _contributors(root)
    undescribed = [number for number in roles if number not in people]
    cited = _cited_names(root) if roles else []
    words = {number: _words(" ".join(person_name(person))) for number, person in people.items()}
    matches = [next((number for number in words if words[number] == _words(name)), "") for name in cited]
    for name, number in zip(cited, matches, strict=True):
        if number:
            yield from _described(people[number], roles[number], record)
        elif undescribed:
            only = undescribed[0] if len(undescribed) == matches.count("") == 1 else ""
            yield from record.mention(*_family_first(name), roles=roles.get(only) or ["aut"], source_identifier=only)
    for number in (number for number in people if number not in matches):
        yield from _described(people[number], roles[number], record)
    if len(undescribed) > matches.count(""):
        record.warn("some authors are only IRIs; give Persée's files of these persons in the same call")


def _contributors(root: Node) -> tuple[dict[str, list[str]], dict[str, Node]]:
    """By Persée number: each one's relator codes, and the descriptions that the record holds."""
    roles: dict[str, list[str]] = {}
    described = list(root.children)
    for link in (link for version in _versions(root) for link in version.children):
        number = person_number(link.get("resource") or (link.children[0].get("about") if link.children else ""))
        is_relator = len(link.name) == 3
        if number and (is_relator or link.name in ("creator", "contributor")):
            roles.setdefault(number, []).extend([link.name] if is_relator else [])
            described += link.children
    people = {
        person_number(node.get("about")): node for node in described if node.first("familyName") or node.first("name")
    }
    return roles, {number: people[number] for number in roles if number in people}


def _described(person: Node, roles: list[str], record: Context) -> Triples:
    number = person_number(person.get("about"))
    yield from record.mention(
        *person_name(person),
        roles=roles or ["aut"],
        link=Links(idref_link(person), identifiers=[same.get("resource") for same in person.all("sameAs")]),
        life=person_life(person),
        source_identifier=number,
    )


def _cited_names(root: Node) -> list[str]:
    """A citation reads `Family Given, Family Given. Title. In: Journal`."""
    title = clean(next(iter(_values(root, "title")), ""))
    citation = clean(next(iter(_values(root, "bibliographicCitation")), ""))
    names, found, _ = citation.partition(f". {title[:20]}")
    return names.split(", ") if found and title and not citation.startswith(title) else []


def _family_first(name: str) -> tuple[str, str]:
    words = name.split()
    length = next((rank for rank, word in enumerate(words, 1) if fold(word) not in PARTICLES), len(words))
    return " ".join(words[:length]), " ".join(words[length:])


def _words(name: str) -> list[str]:
    return sorted(fold(name).split())
