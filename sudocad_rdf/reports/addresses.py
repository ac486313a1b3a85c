"""Where a reader can see an authority on the web."""

from urllib.parse import quote, urlencode

from sudocad_rdf.text.iris import agency_of, identifier_of
from sudocad_rdf.text.normalise import fold

_AGENCIES = {"de-588": "https://d-nb.info/gnd/", "dlc": "https://id.loc.gov/authorities/names/"}


def web_address(iri: str) -> str:
    """Empty for an IRI that was made here, since nothing answers at it."""
    if iri.startswith("http://www.idref.fr/"):
        return f"https://www.idref.fr/{quote(identifier_of(iri))}"
    if start := _AGENCIES.get(agency_of(iri)):
        return start + quote(identifier_of(iri))
    return iri if iri.startswith(("http://", "https://")) and not iri.startswith("https://w3id.org/sudocad/") else ""


def idref_search(name: str) -> str:
    """The persons of a name, as IdRef's search service lists them."""
    words = " AND ".join(fold(name).split())
    asked = {"q": f"persname_t:({words})", "fl": "ppn_z,affcourt_z", "rows": 100, "indent": "on"}
    return f"https://www.idref.fr/Sru/Solr?{urlencode(asked, quote_via=quote)}"
