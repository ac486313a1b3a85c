"""What the indexes keep of a record. It is read from the record's triples, so it is the same for every format."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import msgspec
from pyoxigraph import NamedNode

from sudocad_rdf.database.packing import unpack_authority, unpack_document
from sudocad_rdf.formats.read.headings import BODY, FAMILY, HEADINGS, MEETING, PERSON, PLACE, use_of
from sudocad_rdf.mapping.identifiers import PROPERTIES
from sudocad_rdf.text.additions import Heading
from sudocad_rdf.text.identifiers import identifier
from sudocad_rdf.text.iris import IDREF, identifier_in, link_of
from sudocad_rdf.text.names import Name, display
from sudocad_rdf.text.namings import Naming, naming, plain_naming
from sudocad_rdf.text.years import Years
from sudocad_rdf.vocabulary import CRM, FRBROO, RDF, RDFS, SUDOC, Triple, codes_of_roles, local_name

# The texts of a document that are compared or shown, by the local name of their property.
_TEXTS = (
    "title subtitle partTitle otherTitle uniformTitle originalTitle subjectHeading keyword deweyNumber "
    "publisherName seriesTitle hostTitle hostIssn thesisNote issuance thesisInstitution publicationPlace classNumber"
).split()
_TEXT_NAMES = {SUDOC[name]: name for name in _TEXTS}
_KINDS = {
    CRM.E21_Person: PERSON,
    SUDOC.Place: PLACE,
    SUDOC.Subject: "subject",
    SUDOC.Meeting: MEETING,
    FRBROO.F11_Corporate_Body: BODY,
    SUDOC.Family: FAMILY,
}
_RELATIONS = {"earlier": SUDOC.earlierBody, "later": SUDOC.laterBody, "parent": SUDOC.parentBody}
_HEADING = SUDOC.familyName, SUDOC.givenName, SUDOC.fullerForm, SUDOC.numeration, SUDOC.nameAddition
_SCHEMES = {predicate: scheme for scheme, predicate in PROPERTIES.items()}
_OF_STAFF = frozenset({SUDOC.discipline, SUDOC.affiliation, SUDOC.affiliationText, SUDOC.hiringYear, SUDOC.living})
_MORE_THAN_A_LINK = frozenset({*_SCHEMES, SUDOC.otherAuthority, SUDOC.localAuthorityNumber})
_BODY = FRBROO.F11_Corporate_Body.value
_OF_PLAIN_AUTHOR = frozenset(
    {RDF.type, RDFS.label, SUDOC.mentionedIn, SUDOC.position, SUDOC.familyName, SUDOC.givenName, SUDOC.authority}
)
LOCAL_NUMBER = "#"  # marks, among a mention's references, a number that may be no link at all
Description = dict[NamedNode, list[str]]


def encode(entry: object) -> str:
    return msgspec.json.encode(entry).decode()


class Mention(NamedTuple):
    iri: str
    position: int
    family: str
    given: str
    roles: list[str]  # UNIMARC relator codes
    link: str  # as catalogued, or the authority to which the store has followed its references
    source_identifier: str
    birth: list[int]  # earliest and latest, or empty
    kind: str = PERSON
    field: str = ""  # only a heading has one
    identifiers: Sequence[str] = ()  # such as `orcid:0000-0002-1825-0097`
    references: Sequence[str] = ()  # if it has more than a link: that link or "", other links, and local numbers
    via: Sequence[str] = ()  # those of its references and identifiers that lead to `link`
    death: Sequence[int] = ()
    active: Sequence[int] = ()
    approximate: bool = False  # said of the dates
    headings: Sequence[Heading] = ()  # only where they hold more than `family` and `given`
    # What a list says of the person:
    disciplines: Sequence[str] = ()
    affiliations: Sequence[str] = ()  # of a heading that is an affiliation: the whole text that it is cut from
    hired: int | None = None
    is_living: bool = False
    birthday: str = ""  # the month and the day, where the heading gives them
    is_jurisdiction: bool = False  # the heading is a town, a region or a state

    @property
    def is_heading(self) -> bool:
        return self.position > HEADINGS

    @property
    def rank(self) -> int:
        """The position that users see: among the record's persons, or among its headings."""
        return self.position % HEADINGS

    @property
    def use(self) -> str:
        return use_of(self.field)

    @property
    def name(self) -> str:
        return display(self.family, self.given)

    @property
    def whole_affiliation(self) -> str:
        """Of a heading that is an affiliation: the text that it is cut from."""
        return self.affiliations[0] if self.affiliations else self.name

    @property
    def naming(self) -> Naming:
        return naming(*self.headings) if self.headings else plain_naming(self.family, self.given)

    @property
    def readings(self) -> tuple[Name, ...]:
        return self.naming.names

    @property
    def block(self) -> str:
        return self.naming.block


class Document(NamedTuple):
    iri: str  # of its record
    identifier: str
    year: int | None
    languages: list[str]
    original_languages: list[str]
    headings: list[str]  # subject authorities
    domains: list[str]  # its own, which only an article takes from its journal
    texts: dict[str, list[str]]
    mentions: list[Mention]
    other_mentions: Sequence[Mention] = ()  # its headings: bodies, families, and persons who are not its authors

    @classmethod
    def decode(cls, entry: str | bytes) -> "Document":
        """The entry may be JSON, or packed as the table `document` holds it."""
        if isinstance(entry, bytes) and not entry.startswith(b"["):
            entry = unpack_document(entry)[0]
        return _DOCUMENT.decode(entry)

    @property
    def title(self) -> str:
        return " : ".join(self.texts.get("title", []) + self.texts.get("subtitle", []))

    @property
    def all_mentions(self) -> list[Mention]:
        return [*self.mentions, *self.other_mentions]

    def mention(self, position: int) -> Mention:
        mentions = self.other_mentions if position > HEADINGS else self.mentions
        if position <= len(mentions) and mentions[position - 1].position == position:  # a paper may have thousands
            return mentions[position - 1]
        return next(mention for mention in mentions if mention.position == position)


class Authority(NamedTuple):
    iri: str  # of the person or subject
    identifier: str
    kind: str  # person, body, meeting, family, place, subject, other or deleted
    label: str
    names: list[list[str]]  # family and given, the preferred name first
    birth: list[int]
    death: list[int]
    languages: list[str]
    notes: list[str]
    sources: list[str]
    domains: list[str]
    broader: list[str]
    replaces: list[str]
    # Of a body, meeting or family, whose `birth` and `death` are its first and last years:
    variants: Sequence[str] = ()
    places: Sequence[str] = ()
    people: Sequence[str] = ()
    relations: Sequence[tuple[str, str, str]] = ()  # earlier, later or parent; the other's name, and its IRI
    affiliations: Sequence[str] = ()  # of a person
    identifiers: Sequence[str] = ()
    active: Sequence[int] = ()
    approximate: bool = False  # said of the dates
    headings: Sequence[Heading] = ()  # only where they hold more than `names`
    undifferentiated: bool = False  # it stands for several persons
    other_links: Sequence[str] = ()  # its IRIs in files that are not schemes of identifiers
    spellings: Sequence[str] = ()  # those of `replaces` that are its own current numbers
    cancelled: Sequence[str] = ()  # those of `replaces` that stand in a $z
    replaced_headings: Sequence[str] = ()
    # Of a record whose `kind` is deleted:
    fate: str = ""  # split or obsolete, if it is not simply deleted
    successors: Sequence[str] = ()
    successor_headings: Sequence[str] = ()
    birthday: str = ""  # of a person: the month and the day

    @classmethod
    def decode(cls, entry: str | bytes) -> "Authority":
        """The entry may be JSON, or packed as the table `authority` holds it."""
        return _AUTHORITY.decode(unpack_authority(entry) if isinstance(entry, bytes) else entry)

    def encode(self) -> str:
        """The last fields are left out where they are empty, as they are for most persons."""
        end = len(self)
        while not self[end - 1] and self._fields[end - 1] in self._field_defaults:
            end -= 1
        return encode(self[:end])

    @property
    def naming(self) -> Naming:
        if len(self.names) == 1 and not self.headings:
            return plain_naming(*self.names[0])
        return naming(*(self.headings or [Heading(*name) for name in self.names]))

    @property
    def readings(self) -> list[Name]:
        return list(self.naming.names)

    @property
    def dates(self) -> str:
        birth, death = (str(Years(*years)) if years else "" for years in (self.birth, self.death))
        return f"{birth}–{death}" if birth or death else f"fl. {Years(*self.active)}" if self.active else ""


_DOCUMENT, _AUTHORITY = msgspec.json.Decoder(Document), msgspec.json.Decoder(Authority)


def _describe(triples: Iterable[Triple]) -> defaultdict[str, Description]:
    nodes: defaultdict[str, Description] = defaultdict(dict)
    last: object = None
    node: Description = {}
    for subject, predicate, value in triples:
        if subject is not last:  # most triples have the subject of the one before
            last, node = subject, nodes[subject.value]
        node.setdefault(predicate, []).append(value.value)
    return nodes


def _one(node: Description, predicate: NamedNode) -> str:
    return node[predicate][0] if predicate in node else ""


def _years(node: Description, earliest: NamedNode, latest: NamedNode) -> list[int]:
    return [int(node[earliest][0]), int(node[latest][0])] if earliest in node and latest in node else []


def _headings(names: list[Description], are_kept: bool) -> list[Heading]:
    """Nothing, if their family and given names are all that they hold and `are_kept` elsewhere."""
    if are_kept and all(name.keys().isdisjoint(_HEADING[2:]) for name in names):
        return []
    return [Heading(*(_one(name, part) for part in _HEADING)) for name in names]


def _identifiers(node: Description) -> list[str]:
    """A user's mapper, or RDF, may give them in any form."""
    schemes = [(_SCHEMES[predicate], values) for predicate, values in node.items() if predicate in _SCHEMES]
    return [identifier(value, scheme) for scheme, values in schemes for value in values]


def _with_references(mention: Mention, node: Description) -> Mention:
    if _MORE_THAN_A_LINK.isdisjoint(node):
        return mention
    numbers = [LOCAL_NUMBER + number for number in node.get(SUDOC.localAuthorityNumber, ())]
    return mention._replace(
        identifiers=sorted(set(_identifiers(node)) - {""}),
        references=[mention.link, *node.get(SUDOC.otherAuthority, ()), *numbers],
    )


def _as_staff(mention: Mention, node: Description) -> Mention:
    if _OF_STAFF.isdisjoint(node):
        return mention
    return mention._replace(
        disciplines=node.get(SUDOC.discipline, ()),
        affiliations=node.get(SUDOC.affiliation) or node.get(SUDOC.affiliationText, ()),
        hired=int(_one(node, SUDOC.hiringYear) or 0) or None,
        is_living=_one(node, SUDOC.living) == "true",
    )


def _authority_identifiers(iri: str, entity: Description) -> list[str]:
    """Its own numbers, past and present, are among them, but for PPNs: those are only ever links."""
    own = [iri, *entity.get(SUDOC.replaces, ())]
    keys = {*_identifiers(entity), *(identifier_in(each) for each in own if not each.startswith(IDREF))} - {""}
    return sorted(key for key in keys if not key.startswith("idref:") or link_of(key) not in own)


def _mention(iri: str, nodes: defaultdict[str, Description], roles: list[str]) -> Mention:
    node = nodes[iri]
    given, link = _one(node, SUDOC.givenName), _one(node, SUDOC.authority)
    family = _one(node, SUDOC.familyName) or ("" if SUDOC.givenName in node else _one(node, RDFS.label))
    rank = node.get(SUDOC.position)
    position = int(rank[0]) if rank else HEADINGS + int(node[SUDOC.headingPosition][0])
    if _OF_PLAIN_AUTHOR.issuperset(node):  # as most are
        return Mention(iri, position, family, given, roles, link, "", [])
    parallels = [nodes[name] for name in node.get(SUDOC.parallelName, ())]
    mention = Mention(
        iri,
        position,
        family,
        given,
        roles or node.get(SUDOC.headingRole, []),
        link or _one(node, SUDOC.headingAuthority),
        _one(node, SUDOC.sourceIdentifier),
        _years(node, SUDOC.earliestBirthYear, SUDOC.latestBirthYear),
        kind=_one(node, SUDOC.headingKind) or PERSON,
        field=_one(node, SUDOC.headingField),
        death=_years(node, SUDOC.earliestDeathYear, SUDOC.latestDeathYear),
        active=_years(node, SUDOC.earliestActiveYear, SUDOC.latestActiveYear),
        approximate=SUDOC.approximateDates in node,
        birthday=_one(node, SUDOC.birthday),
        headings=_headings([node, *parallels], not parallels),
        is_jurisdiction=SUDOC.jurisdiction in node,
    )
    return _as_staff(_with_references(mention, node), node)


def document_entry(iri: str, triples: Iterable[Triple]) -> Document:
    nodes = _describe(triples)
    whole: Description = defaultdict(list)  # the work, expression and manifestation together
    people: list[str] = []
    bodies: list[str] = []
    for subject, node in nodes.items():
        if SUDOC.position in node or SUDOC.headingPosition in node:
            people.append(subject)
        elif _BODY in node.get(RDF.type, ()):
            bodies += node.get(RDFS.label, ())
        else:
            for predicate, values in node.items():
                whole[predicate] += values
    codes = codes_of_roles()
    roles = [(codes[role], set(agents)) for role, agents in whole.items() if role in codes]
    mentions = [_mention(each, nodes, sorted([code for code, agents in roles if each in agents])) for each in people]
    mentions.sort(key=lambda mention: mention.position)
    texts = {_TEXT_NAMES[predicate]: values for predicate, values in whole.items() if predicate in _TEXT_NAMES}
    year = _one(whole, SUDOC.publicationYear)
    return Document(
        iri,
        _one(nodes[iri], SUDOC.recordIdentifier),
        int(year) if year else None,
        [local_name(language) for language in whole[CRM.P72_has_language]],
        [local_name(language) for language in whole[SUDOC.originalLanguage]],
        whole[CRM.P129_is_about],
        whole[SUDOC.domain],
        texts | {"corporateBody": bodies} if bodies else texts,
        [mention for mention in mentions if not mention.is_heading],
        other_mentions=[mention for mention in mentions if mention.is_heading],
    )


def authority_entry(iri: str, triples: Iterable[Triple]) -> Authority:
    nodes = _describe(triples)
    record = nodes[iri]
    entity = nodes[_one(record, CRM.P70_documents)]
    types = entity.get(RDF.type, ())
    kind = next((kind for term, kind in _KINDS.items() if term.value in types), "other")
    names = [nodes[name] for name in entity.get(SUDOC.preferredName, []) + entity.get(SUDOC.variantName, [])]
    return Authority(
        _one(record, CRM.P70_documents),
        _one(record, SUDOC.recordIdentifier),
        "deleted" if _one(record, SUDOC.deleted) == "true" else kind,
        _one(entity, RDFS.label),
        [[_one(name, SUDOC.familyName), _one(name, SUDOC.givenName)] for name in names],
        _years(entity, SUDOC.earliestBirthYear, SUDOC.latestBirthYear)
        or _years(entity, SUDOC.startYear, SUDOC.startYear),
        _years(entity, SUDOC.earliestDeathYear, SUDOC.latestDeathYear) or _years(entity, SUDOC.endYear, SUDOC.endYear),
        [local_name(language) for language in entity.get(SUDOC.languageOfExpression, ())],
        entity.get(SUDOC.biographicalNote, []),
        entity.get(SUDOC.sourceNote, []),
        entity.get(SUDOC.domain, []),
        entity.get(CRM.P127_has_broader_term, []),
        entity.get(SUDOC.replaces, []),
        active=_years(entity, SUDOC.earliestActiveYear, SUDOC.latestActiveYear),
        approximate=SUDOC.approximateDates in entity,
        birthday=_one(entity, SUDOC.birthday),
        headings=_headings(names, are_kept=True),
        undifferentiated=_one(entity, SUDOC.undifferentiated) == "true",
        spellings=entity.get(SUDOC.otherSpelling, []),
        cancelled=entity.get(SUDOC.cancelledNumber, []),
        replaced_headings=entity.get(SUDOC.replacedHeading, []),
        fate=next((fate for fate in record.get(SUDOC.retiredAs, ()) if fate in ("split", "obsolete")), ""),
        successors=entity.get(SUDOC.replacedBy, []),
        successor_headings=entity.get(SUDOC.replacementHeading, []),
        other_links=entity.get(SUDOC.otherAuthority, []),
        identifiers=_authority_identifiers(_one(record, CRM.P70_documents), entity),
        affiliations=entity.get(SUDOC.affiliation, []),
        variants=entity.get(SUDOC.variantHeading, []),
        places=entity.get(SUDOC.associatedPlace, []),
        people=entity.get(SUDOC.associatedPerson, []),
        relations=[
            (relation, _one(nodes[other], RDFS.label), _one(nodes[other], SUDOC.headingAuthority))
            for relation, predicate in _RELATIONS.items()
            for other in entity.get(predicate, ())
        ],
    )
