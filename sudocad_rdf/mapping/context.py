"""What a template knows of the record being mapped: its entities, and the shapes that all formats share."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.formats import Node
from sudocad_rdf.formats.read.headings import AFFILIATION, BODY, KINDS, PERSON
from sudocad_rdf.formats.read.limits import NAME_CHARACTERS
from sudocad_rdf.formats.read.links import Links, field_links, links_among
from sudocad_rdf.mapping.headings import is_latin, role, split_heading
from sudocad_rdf.mapping.identifiers import identifier_triples
from sudocad_rdf.mapping.terms import text
from sudocad_rdf.text.additions import Heading
from sudocad_rdf.text.affiliations import organisations_in
from sudocad_rdf.text.identifiers import claimed
from sudocad_rdf.text.iris import SUDOC_CATALOGUE, authority_iri
from sudocad_rdf.text.names import display
from sudocad_rdf.text.normalise import clean, unescaped
from sudocad_rdf.text.placeholders import without_others
from sudocad_rdf.text.years import NO_DATES, Life, Years, dates
from sudocad_rdf.vocabulary import CRM, FRBROO, RDF, RDFS, SUDOC, Term, codes_of_roles
from sudocad_rdf.vocabulary.roles import role_triples

# A triple whose value is None is dropped, so a template need not test for empty subfields.
Triples = Iterator[tuple[NamedNode, NamedNode, Term | None]]
Dates = Life | tuple[Years | None, Years | None]  # birth and death will do
_number = lru_cache(maxsize=5_000, typed=True)(Literal)  # positions and years come again and again


@lru_cache(maxsize=100_000)
def _authority(reference: str, catalogue: str, forced: bool) -> NamedNode | None:
    reference = clean(reference)
    return NamedNode(authority_iri(reference, catalogue, forced)) if reference else None


@lru_cache(maxsize=50_000)
def _name_values(family: str, given: str) -> list[tuple[NamedNode, Literal]]:
    parts = (RDFS.label, display(family, given)), (SUDOC.familyName, family), (SUDOC.givenName, given)
    return [(predicate, Literal(value)) for predicate, value in parts if value]


class Context:
    """`entity` is what the record describes: an authority's person or subject, or else the `manifestation`."""

    def __init__(
        self,
        iri: str,
        catalogue: str,
        forced: bool,
        journals: Mapping[str, Sequence[str]],
        warn: Callable[[str, str], None],
    ) -> None:
        self.record, self._iri = NamedNode(iri), iri
        self.entity = self.manifestation = self.node("id")
        self.expression = self.node("expression")
        self.work = self.node("work")
        self.creation = self.node("creation")
        self.journals = journals
        self._warn = warn
        self._positions: set[int] = set()
        self._catalogue, self._is_forced = catalogue, forced
        self._counts: dict[str, int] = {}
        self._last_person: NamedNode | None = None
        self._affiliations: dict[str, list[str]] = {}

    def node(self, path: str) -> NamedNode:
        """A node of this record. Templates may describe no others, so that a record can be replaced whole."""
        return NamedNode(f"{self._iri}/{path}")

    def next(self, kind: str) -> int:
        """Count one more node of a kind, from 1."""
        self._counts[kind] = self._counts.get(kind, 0) + 1
        return self._counts[kind]

    @property
    def last_heading(self) -> NamedNode:
        """The node of the heading that was stated last."""
        return self.node(f"heading/{self._counts['heading']}")

    def authority(self, reference: str) -> NamedNode | None:
        return _authority(reference, self._catalogue, self._is_forced)

    def warn(self, fault: str, field: Node | None = None) -> None:
        """Report damage. The file and the record are named for you."""
        self._warn(field.name if field else "", fault)

    def link(self, field: Node, code: str) -> str:
        """A name field's link. In a Sudoc record, one that is not to IdRef is kept apart and reported."""
        return self.links(field, code).link

    def links(self, field: Node, code: str) -> Links:
        """A name field's link, with its other links and its identifiers."""
        links = field_links(field, code)
        link = links.link
        if self._catalogue == SUDOC_CATALOGUE and (target := self.authority(link)) and "idref.fr/" not in target.value:
            self.warn(f"${code} {clean(link)} is not a PPN, so it is not taken for a link to IdRef", field)
        return links

    def identifier(self, value: str, source: str = "", field: Node | None = None) -> Triples:
        """An ORCID, an ISNI or the like of an authority. `source` names its scheme, where its form does not."""
        yield from identifier_triples(self.entity, value, source, lambda fault: self.warn(fault, field))
        # Its number in any other file is no evidence, but links to that file lead here.
        if value.lstrip().startswith(("(", "http")) and not claimed(value, source)[0]:
            yield self.entity, SUDOC.otherAuthority, self.authority(value)

    def _linked(self, node: NamedNode, predicate: NamedNode, link: str | Links) -> Triples:
        links = links_among([link]) if isinstance(link, str) else link
        yield node, predicate, self.authority(links.link)
        for other in links.others:
            yield node, SUDOC.otherAuthority, self.authority(other)
        for number in links.numbers:
            yield node, SUDOC.localAuthorityNumber, text(number)
        for value in links.identifiers:
            yield from identifier_triples(node, value, "", self.warn)

    def replaces(self, reference: str) -> Triples:
        """Another identifier of the entity, such as that of a record merged into this one."""
        if (other := self.authority(reference)) != self.entity:
            yield self.entity, SUDOC.replaces, other

    def persee_journal(self, article: str, issn: str = "") -> Triples:
        """An article has no subjects, so it takes the domains of the journal that its identifier names."""
        issn = clean(issn) or "".join(re.findall(r"^[^_]+_(\d{4}-\d{3}[\dxX])_", article)).upper()
        yield self.manifestation, SUDOC.hostIssn, text(issn)
        for domain in self.journals.get(issn) or self.journals.get(article.partition("_")[0], ()):
            yield self.work, SUDOC.domain, Literal(domain)

    def skeleton(self, kind: str, identifier: str) -> Triples:
        yield self.record, RDF.type, SUDOC.Record
        yield self.record, SUDOC.recordIdentifier, Literal(identifier)
        yield self.record, CRM.P70_documents, self.entity
        if kind == "bibliographic":
            yield self.work, RDF.type, FRBROO.F1_Work
            yield self.work, FRBROO.R3_is_realised_in, self.expression
            yield self.expression, RDF.type, FRBROO["F22_Self-Contained_Expression"]
            yield self.expression, FRBROO.R4_carriers_provided_by, self.manifestation
            yield self.manifestation, RDF.type, FRBROO.F3_Manifestation_Product_Type
            yield self.creation, RDF.type, FRBROO.F28_Expression_Creation
            yield self.creation, FRBROO.R17_created, self.expression

    def published(self, *readings: Years | None) -> Triples:
        """The first exact year among those found in a record, else the first range."""
        found = [years for years in readings if years]
        years = next((years for years in found if years.exact is not None), found[0] if found else None)
        if years and years.exact is not None:
            yield self.manifestation, SUDOC.publicationYear, _number(years.exact)
        elif years:
            yield self.manifestation, SUDOC.earliestPublicationYear, _number(years.earliest)
            yield self.manifestation, SUDOC.latestPublicationYear, _number(years.latest)

    def mention(
        self,
        family: str,
        given: str = "",
        *rest: str,
        parallels: Iterable[Heading] = (),
        roles: Iterable[str] = ("070",),
        link: str | Links = "",
        life: Dates = NO_DATES,
        position: int | None = None,
        source_identifier: str = "",
        heading_field: str = "",
    ) -> Triples:
        """A person as this record names them. `roles` are UNIMARC or MARC 21 relator codes.

        The `rest` of the heading is its fuller form, numeral and additions. `parallels` are the name in other scripts.
        With a `heading_field`, such as 600, the person is one of the record's headings, and not one of its authors.
        """
        if not (given or heading_field) and family.strip() and not without_others(family[:NAME_CHARACTERS]):
            self._position(position)  # `et al.` is nobody, but the names after it keep their positions.
            self._last_person = None
            return
        if heading_field:
            mention = self.node(f"heading/{self.next('heading')}")
            yield from self._heading(mention, PERSON, heading_field, roles, link)
        else:
            position = self._position(position)
            mention = self.node(f"mention/{position}")
            yield mention, RDF.type, SUDOC.Mention
            yield mention, SUDOC.mentionedIn, self.record
            yield mention, SUDOC.position, _number(position)
            yield from self._linked(mention, SUDOC.authority, link)
            yield mention, SUDOC.sourceIdentifier, text(source_identifier)
            yield from self._contribution(mention, roles)
        self._last_person = mention
        family, given, written = self._split(family, given)
        yield from self._name(mention, family, given, rest)
        for name in parallels:
            yield from self._nomen(mention, SUDOC.parallelName, *name)
        if written or any(life):
            yield from self.life(mention, life if any(life) else dates(written))

    def affiliation(self, name: str, *identifiers: str) -> Triples:
        """An affiliation of the person last given to `mention`, as it is printed.

        `identifiers` are its organisation's, such as a ROR address. The first stands in for a `name` that is empty.
        """
        identifiers = tuple(filter(None, map(clean, identifiers)))
        name = clean(unescaped(name))[:NAME_CHARACTERS] or "".join(identifiers[:1])
        if name:
            known = self._affiliations.setdefault(name, [])
            known += [each for each in identifiers if each not in known]
            if self._last_person:
                yield self._last_person, SUDOC.affiliation, text(name)

    def affiliation_headings(self) -> Triples:
        """The organisations of the affiliations, which the engine puts after all the record's other headings.

        Authors who share a text share its headings. A text that comes with an identifier is one organisation.
        """
        for name, identifiers in self._affiliations.items():
            for part in [name] if identifiers else organisations_in(name):
                yield from self.heading(part, AFFILIATION, link=links_among(identifiers))
                yield self.last_heading, SUDOC.affiliationText, text(name)

    def _position(self, position: int | None) -> int:
        rank = self.next("mention")
        position = position or rank
        if position in self._positions:
            self.warn(f"two names have the position {position}; the second is moved to the end")
            position = max(self._positions) + 1
        self._positions.add(position)
        return position

    def heading(
        self, name: str, field: str, kind: str = BODY, *, roles: Iterable[str] = (), link: str | Links = ""
    ) -> Triples:
        """A `body`, `meeting` or `family` to be linked. A `field` that starts with 6 is a subject, and 8 a series."""
        heading = self.node(f"heading/{self.next('heading')}")
        yield from self._heading(heading, kind, field, roles, link)
        yield heading, RDFS.label, text(name[:NAME_CHARACTERS])

    def _heading(self, heading: NamedNode, kind: str, field: str, roles: Iterable[str], link: str | Links) -> Triples:
        if kind not in KINDS:
            raise ValueError(f"the kind {kind!r} is not one of {', '.join(KINDS)}")
        yield heading, RDF.type, SUDOC.Heading
        yield heading, SUDOC.headingIn, self.record
        yield heading, SUDOC.headingPosition, Literal(self._counts["heading"])
        yield heading, SUDOC.headingKind, Literal(kind)
        yield heading, SUDOC.headingField, text(field)
        yield from self._linked(heading, SUDOC.headingAuthority, link)
        for known in filter(None, map(role, roles)):
            yield heading, SUDOC.headingRole, text(codes_of_roles().get(known, ""))

    def corporate_body(self, name: str, roles: Iterable[str] = (), link: str = "") -> Triples:
        if label := text(name):
            body = self.node(f"body/{self.next('body')}")
            yield body, RDF.type, FRBROO.F11_Corporate_Body
            yield body, RDFS.label, label
            yield body, SUDOC.bodyAuthority, self.authority(link)
            yield from self._contribution(body, roles)

    def person(self, headings: Sequence[tuple[str, ...]], variants: Iterable[tuple[str, ...]], life: Dates) -> Triples:
        """An authority's person. Of headings in several scripts, all are matched and the Latin one is shown."""
        shown = next((name for name in headings if len(headings) > 1 and is_latin("".join(name[:2]))), headings[0])
        family, given, written = split_heading(*(part[:NAME_CHARACTERS] for part in shown[:2]))
        yield self.entity, RDF.type, CRM.E21_Person
        yield self.entity, RDFS.label, text(display(family, given))
        for name in dict.fromkeys([*headings, *variants]):
            yield from self.person_name(*name, preferred=name == shown)
        yield from self.life(self.entity, dates(written) if written and not any(life) else life)

    def person_name(self, family: str, given: str = "", *rest: str, preferred: bool = False) -> Triples:
        """One of the names of an authority's person."""
        return self._nomen(self.entity, SUDOC.preferredName if preferred else SUDOC.variantName, family, given, *rest)

    def _nomen(self, person: NamedNode, kind: NamedNode, family: str, given: str, *rest: str) -> Triples:
        family, given, _ = self._split(family, given)
        if family or given:
            name = self.node(f"name/{self.next('name')}")
            yield person, kind, name
            yield name, RDF.type, FRBROO.F12_Nomen
            yield from self._name(name, family, given, rest)

    def life(self, person: NamedNode, life: Dates) -> Triples:
        for event, years in zip(("Birth", "Death", "Active"), life[:3], strict=False):
            if years:
                yield person, SUDOC[f"earliest{event}Year"], _number(years.earliest)
                yield person, SUDOC[f"latest{event}Year"], _number(years.latest)
        if isinstance(life, Life) and life.approximate:
            yield person, SUDOC.approximateDates, Literal(True)
        if isinstance(life, Life) and life.birthday:
            yield person, SUDOC.birthday, Literal(life.birthday)

    def _split(self, family: str, given: str) -> tuple[str, str, str]:
        if max(len(family), len(given)) > NAME_CHARACTERS:
            self.warn(f"a name is cut to the limit of {NAME_CHARACTERS} characters")
        return split_heading(family[:NAME_CHARACTERS], given[:NAME_CHARACTERS])

    def _name(self, node: NamedNode, family: str, given: str, rest: Sequence[str]) -> Triples:
        for predicate, value in _name_values(family, given):
            yield node, predicate, value
        if any(rest):
            for predicate, part in zip((SUDOC.fullerForm, SUDOC.numeration, SUDOC.nameAddition), rest, strict=False):
                yield node, predicate, text(part[:NAME_CHARACTERS].strip(" ,;:"))

    def _contribution(self, agent: NamedNode, roles: Iterable[str]) -> Triples:
        """An agent whose role is not given, or not known, is taken to have had a part in the creation."""
        for code in list(roles) or [""]:
            if known := role(code):
                yield from role_triples(self._iri, self.expression, self.manifestation, known, agent)
            else:
                yield self.creation, CRM.P14_carried_out_by, agent
                yield agent, SUDOC.otherRole, text(code)
