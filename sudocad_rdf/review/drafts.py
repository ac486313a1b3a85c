"""Drafts a person's authority record from the documents that name them, in the catalogue's own MARC flavour."""

import re
import sqlite3
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, Document, Mention
from sudocad_rdf.catalogue.prepare import Mappings, prepare
from sudocad_rdf.catalogue.stored_records import with_triples
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import Node, RawRecord
from sudocad_rdf.formats.write import marcxml_record
from sudocad_rdf.loading.index import Index
from sudocad_rdf.text.additions import Heading
from sudocad_rdf.text.iris import OWN_AGENCY, PROVISIONAL, agency_catalogue, record_iri
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.years import Years

_MOST = 3  # sources, languages and fields of activity
_SAMPLE = 200  # records that tell the catalogue's flavour
_TRANSLATOR = "730"
_IDENTIFIERS = ("isni", "orcid")
_NO_LANGUAGE = {"und", "mul", "zxx"}


class _Person(NamedTuple):
    """What the documents tell."""

    names: list[Heading]  # the preferred one first
    birth: Years | None
    death: Years | None
    languages: list[str]
    domains: list[str]  # Dewey divisions
    subjects: list[str]
    affiliations: list[str]
    identifiers: dict[str, str]  # by scheme
    sources: list[tuple[str, str]]  # a citation, and the name as it stands there


class Drafter:
    """Drafts records for the people named in some documents. It reads the store once, and can then go to a worker."""

    def __init__(self, db: sqlite3.Connection, documents: Collection[Document]) -> None:
        self._fields = _marc21 if _flavour(db) == "marc21" else _unimarc
        subjects = lookup.subjects(db, {heading for document in documents for heading in document.headings})
        self._domains = {iri: Authority.decode(entry).domains for iri, entry in subjects.items()}
        self._files = {each.iri: _source_file(db, each) for each in documents if not each.title}

    def record(self, named: Sequence[tuple[Document, Mention]], number: str) -> RawRecord:
        person = _described(named, self._domains, self._files)
        fields = self._fields(person, number, date.today())
        record = Node("record", "", [field for field in fields if field.text or field.children])
        return RawRecord("xml", marcxml_record(record), f"draft {number.removeprefix(PROVISIONAL)}", 1)


def draft_iri(number: str) -> str:
    """The IRI of the person whom a draft describes."""
    return f"{record_iri(agency_catalogue(OWN_AGENCY), 'authority', number)}/id"


def draft_authority(revision: Revision, places: Sequence[tuple[Document, int]], key: str) -> str:
    """Puts a provisional authority for some mentions among the decisions, and gives the person's IRI."""
    drafter = Drafter(revision.db, [document for document, _ in places])
    put_drafts(revision, [drafter.record([(each, each.mention(at)) for each, at in places], PROVISIONAL + key)])
    return draft_iri(PROVISIONAL + key)


def put_drafts(revision: Revision, drafts: Iterable[RawRecord]) -> None:
    index, mappings = Index(revision), Mappings()
    for draft in drafts:
        created, warnings = prepare(draft, mappings, False)
        if not created:
            raise InputError(warnings[-1])
        if not lookup.authorities(revision.db, [f"{created.iri}/id"]):  # else it, or an export of it, is there already
            index.put("decisions", with_triples(created))
    index.flush()


def _flavour(db: sqlite3.Connection) -> str:
    """That of the library's authorities, or failing those of its documents."""
    for kind in ("authority", "bibliographic"):
        sql = "SELECT format FROM any_record WHERE kind = ? AND graph != 'decisions' LIMIT ?"
        flavours = [format.partition("_")[0] for (format,) in db.execute(sql, (kind, _SAMPLE))]
        if found := _commonest(flavour for flavour in flavours if flavour in ("marc21", "unimarc")):
            return found[0]
    return "unimarc"


def _commonest(values: Iterable[str]) -> list[str]:
    return [value for value, _ in Counter(filter(None, values)).most_common(_MOST)]


def _agreed(stated: Iterable[Sequence[int]]) -> Years | None:
    """The years that every statement allows. There are none if two contradict, or if MARC cannot code them."""
    ranges = [years for years in stated if years]
    found = Years(max(years[0] for years in ranges), min(years[1] for years in ranges)) if ranges else None
    return found if found and 0 < found.earliest <= found.latest and "/" not in str(found) else None


def _cased(part: str) -> str:
    return part.title() if part.isupper() else part


def _described(
    named: Sequence[tuple[Document, Mention]], domains_of: Mapping[str, list[str]], files: Mapping[str, str]
) -> _Person:
    documents, mentions = zip(*named, strict=True)
    # Beside a link, dates, qualifiers and identifiers were copied from the authority that this person is not.
    unlinked = [mention for mention in mentions if not mention.link]
    written = [
        heading._replace(family=_cased(heading.family), given=_cased(heading.given))
        for mention in sorted(
            mentions, key=lambda each: (-len(fold(each.name)), each.name.isupper(), each.name.isascii())
        )
        for heading in (not mention.link and mention.headings) or [Heading(mention.family, mention.given)]
    ]
    forms: dict[str, Heading] = {}
    for heading in written:
        name = fold(f"{heading.family} {heading.given}")
        forms[name] = max(forms.get(name, heading), heading, key=lambda each: sum(map(bool, each[2:])))
    stated = {key for mention in unlinked for key in mention.identifiers}
    numbers = {
        scheme: [key.partition(":")[2] for key in stated if key.startswith(f"{scheme}:")] for scheme in _IDENTIFIERS
    }
    domains = [code for each in documents for heading in each.headings for code in domains_of.get(heading, ())]
    for document in documents:
        domains += document.domains
        domains += [f"{dewey[:2]}0" for dewey in document.texts.get("deweyNumber", ()) if re.match(r"\d{3}", dewey)]
    languages = (
        language
        for document, mention in named
        for language in (_TRANSLATOR not in mention.roles and document.original_languages) or document.languages
        if language not in _NO_LANGUAGE
    )
    topics = [discipline for mention in mentions for discipline in mention.disciplines]
    topics += [text.partition(" -- ")[0] for document in documents for text in document.texts.get("subjectHeading", ())]
    sources = {_citation(document, mention): mention.name for document, mention in named if document.title}
    return _Person(
        list(forms.values()),
        _agreed(mention.birth for mention in unlinked),
        _agreed(mention.death for mention in unlinked),
        _commonest(languages),
        _commonest(domains),
        _commonest(topics),
        _commonest(affiliation for mention in mentions for affiliation in mention.affiliations),
        {scheme: found[0] for scheme, found in numbers.items() if len(found) == 1},
        list(sources.items())[:_MOST] or [(f"{files[documents[0].iri]}, {date.today().year}", mentions[0].name)],
    )


def _citation(document: Document, mention: Mention) -> str:
    by = f"{mention.given} {mention.family}".strip()
    return f"{document.title} / {by}" + (f", {document.year}" if document.year else "")


def _source_file(db: sqlite3.Connection, document: Document) -> str:
    """A row of a list has no title to cite."""
    return re.split(r"[/\\]", lookup.original(db, lookup.versions(db, [document.iri])[0][1]).file)[-1]


def _field(tag: str, indicators: str, *subfields: tuple[str, str]) -> Node:
    children = [Node(code, text) for code, text in subfields if text]
    return Node(tag, "", children, {"ind1": indicators[0], "ind2": indicators[1]})


def _former_number(number: str) -> Node:
    """Once the library has given the record a 001 of its own, this leads the decisions to it."""
    return _field("035", "  ", ("z", f"({OWN_AGENCY}){number}"))


def _unimarc(person: _Person, number: str, today: date) -> list[Node]:
    def name(tag: str, heading: Heading, dates: str = "") -> Node:
        family, given, fuller, numeral, addition = heading
        given = "" if given == numeral else given
        parts = ("a", family), ("b", given), ("g", fuller), ("d", numeral), ("c", addition), ("f", dates)
        return _field(tag, " 1" if given or "," in family else " 0", *parts)

    birth, death = (str(years or "") for years in (person.birth, person.death))
    coded = [text.replace(".", "X") for text in (birth, death)]
    return [
        Node("leader", "00000nx  a22000003  45  "),
        Node("001", number),
        Node("003", OWN_AGENCY),
        _field("010", "  ", ("a", person.identifiers.get("isni", ""))),
        _former_number(number),
        *(
            _field("035", "  ", ("a", orcid), ("2", "ORCID"))
            for orcid in filter(None, [person.identifiers.get("orcid")])
        ),
        _field("100", "  ", ("a", f"{today:%Y%m%d}cundy50      ba0")),  # c: a provisional heading; 50: Unicode
        _field("101", "  ", *(("a", language) for language in person.languages)),
        _field("103", "  ", ("a", coded[0]), ("b", coded[1])),
        _field("120", "  ", ("a", "ua")),  # gender unknown; a differentiated name
        name("200", person.names[0], f"{birth or '....'}-{death or '....'}" if birth or death else ""),
        _field("340", "  ", ("a", " ; ".join(person.subjects + person.affiliations))),
        *(name("400", variant) for variant in person.names[1:]),
        *(_field("686", "  ", ("a", code), ("2", "Note de regroupement par domaine")) for code in person.domains),
        _field("801", " 0", ("b", "SudocAD"), ("c", f"{today:%Y%m%d}")),
        *(_field("810", "  ", ("a", citation), ("b", found)) for citation, found in person.sources),
    ]


def _marc21(person: _Person, number: str, today: date) -> list[Node]:
    def name(tag: str, heading: Heading, dates: str = "") -> Node:
        family, given, fuller, numeral, addition = heading
        whole = ", ".join(filter(None, (family.strip(" ,"), "" if given == numeral else given)))
        parts = (
            ("a", whole),
            ("b", numeral),
            ("c", addition),
            ("q", fuller and f"({fuller.strip('(), ')})"),
            ("d", dates),
        )
        field = _field(tag, "1 " if "," in whole else "0 ", *parts)
        for part, following in pairwise(field.children):
            part.text = part.text.rstrip(",") + "," * (following.name in "cd")
        return field

    birth, death = (str(years.exact or "") if years else "" for years in (person.birth, person.death))
    coded = [str(years or "").replace(".", "X") for years in (person.birth, person.death)]
    traced = "a" if person.names[1:] else "n"
    return [
        Node("leader", "00000nz  a2200000o  4500"),
        Node("001", number),
        Node("003", OWN_AGENCY),
        Node("008", f"{today:%y%m%d}n| a||nnaabn{' ' * 11}{traced} aac     d"),  # 33, c: a provisional heading
        *(_field("024", "7 ", ("a", value), ("2", scheme)) for scheme, value in person.identifiers.items()),
        _former_number(number),
        _field("040", "  ", ("a", "SudocAD"), ("c", "SudocAD")),
        _field("046", "  ", ("f", coded[0]), ("g", coded[1]), ("2", "edtf" if any(coded) else "")),
        name("100", person.names[0], f"{birth}-{death}" if birth or death else ""),
        _field("372", "  ", *(("a", subject) for subject in person.subjects)),
        _field("373", "  ", *(("a", affiliation) for affiliation in person.affiliations)),
        _field("377", "  ", *(("a", language) for language in person.languages)),
        *(name("400", variant) for variant in person.names[1:]),
        *(_field("670", "  ", ("a", citation), ("b", f"({found})")) for citation, found in person.sources),
    ]
