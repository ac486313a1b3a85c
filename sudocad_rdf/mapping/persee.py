"""How data.persee.fr describes a person, for the mappers of its documents and of its persons."""

import re

from sudocad_rdf.formats import Node
from sudocad_rdf.text.years import Life, coded_life


def person_number(iri: str) -> str:
    """As the 2011 format writes it, such as `persee_24348`. Empty for any other IRI."""
    found = re.search(r"data\.persee\.fr/authority/(\w+)", iri)
    return f"persee_{found[1]}" if found else ""


def person_name(person: Node) -> tuple[str, str]:
    if person.first("familyName"):
        return person.value("familyName"), person.value("givenName")
    return person.value("name") or person.value("prefLabel"), ""


def person_life(person: Node) -> Life:
    return coded_life(person.value("birthDate"), person.value("deathDate"))


def idref_link(person: Node) -> str:
    """The PPN with which Persée has aligned the person, if any."""
    links = (re.search(r"idref\.fr/(\d{8}[\dX])", same.get("resource")) for same in person.all("sameAs"))
    return next((found[1] for found in links if found), "")
