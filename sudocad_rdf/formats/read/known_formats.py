"""How the records of each XML and JSON format are recognised. A new format is a row here, and a mapper of its name."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from sudocad_rdf.formats.read import wikidata


class XmlFormat(NamedTuple):
    name: str
    element: str  # the local name of a record's element, wherever it stands in the file
    namespace: str  # a pattern found in that element's namespace; `^$` accepts an element that has none


class JsonFormat(NamedTuple):
    name: str
    keys: str  # A record has all of these keys, which spaces separate. Of `a|b`, it has either.
    is_wanted: Callable[[bytes], bool] | None = None  # passes over a dump's other records before they are parsed
    trimmed: Callable[[dict[str, Any]], dict[str, Any]] | None = None  # the part of a record that its mapper reads


def _attributes(record: dict[str, Any]) -> dict[str, Any]:
    """The metadata of a record. A service that follows JSON:API, as DataCite's does, puts it under `attributes`."""
    attributes = record.get("attributes")
    return attributes if isinstance(attributes, dict) else record


def _without_abstract(work: dict[str, Any]) -> dict[str, Any]:
    """OpenAlex's work without its largest parts, which say nothing of its authors."""
    return {key: value for key, value in work.items() if not key.startswith(("abstract", "referenced", "locations"))}


XML_FORMATS: tuple[XmlFormat, ...] = (
    XmlFormat("mods", "mods", r"loc\.gov/mods|^$"),
    XmlFormat("datacite", "resource", r"datacite\.org/schema"),
    XmlFormat("orcid", "record", r"orcid\.org/ns/record"),
)
# The first row that fits a record names its format.
JSON_FORMATS: tuple[JsonFormat, ...] = (
    JsonFormat("ror", "id names admin|locations|relationships"),
    JsonFormat("wikidata", "id claims labels|sitelinks", wikidata.is_agent, wikidata.simplified),
    JsonFormat("orcid", "orcid-identifier"),
    JsonFormat("datacite", "creators titles|publicationYear", trimmed=_attributes),
    JsonFormat("openalex", "authorships", trimmed=_without_abstract),
    JsonFormat("hal", "halId_s|authFullName_s|authLastName_s|authFullNameFormIDPersonIDIDHal_fs"),
)

XML_ELEMENTS = frozenset(each.element.encode() for each in XML_FORMATS)
_NEEDED = [(each, [frozenset(key.split("|")) for key in each.keys.split()]) for each in JSON_FORMATS]
# An object with one of these keys is a record, and not a service's reply around records.
RECORD_KEYS = frozenset({"leader", "fields", "DOI", "author", "issued", "attributes"}).union(
    *(keys for _, needed in _NEEDED for keys in needed)
) - {"id", "type", "name", "status"}


def xml_format(element: str, namespace: str) -> str:
    """The format of a record with this element, or an empty string."""
    fitting = (each.name for each in XML_FORMATS if each.element == element and re.search(each.namespace, namespace))
    return next(fitting, "")


def json_format(record: dict[str, Any]) -> JsonFormat | None:
    """The format that a record's keys show."""
    keys = _attributes(record).keys() | record.keys()
    return next((each for each, needed in _NEEDED if not any(either.isdisjoint(keys) for either in needed)), None)
