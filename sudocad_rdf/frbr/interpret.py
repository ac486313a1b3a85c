"""Turns a record's fields, and the FRBRoo triples that its mapper made, into a `Reading`. No store is opened."""

import re
from collections import defaultdict
from collections.abc import Sequence

from pyoxigraph import NamedNode

from sudocad_rdf.catalogue.prepare import Mappings, map_record
from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, RawRecord, Warn
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.read.marc import leader
from sudocad_rdf.formats.read.parsing import MARC_SYNTAXES
from sudocad_rdf.frbr.agents import Agents, Description, first_value
from sudocad_rdf.frbr.dependent_titles import VOLUME, companion_named, is_designation
from sudocad_rdf.frbr.marc_fields import Field, fields_of, meaning
from sudocad_rdf.frbr.model import Source, pack
from sudocad_rdf.frbr.parts import NamedWork, gather_parts
from sudocad_rdf.frbr.reading import Agent, Cited, Entry, Part, Reading
from sudocad_rdf.frbr.responsibility import NOTE, STATEMENT, read_bare_names, read_statements
from sudocad_rdf.frbr.roles import ANTECEDENT, PRINCIPAL, roles_named
from sudocad_rdf.mapping.works import several
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.titles import is_collective, work_key
from sudocad_rdf.vocabulary import CRM, FRBROO, RDFS, SUDOC, Triple, local_name

# For each property between works: the relationship from the record's work, as subject and as object.
_RELATIONSHIPS = {
    CRM.P148_has_component: ("", "isPartOf"),
    SUDOC.issuedWith: ("", ""),
    FRBROO.R2_is_derivative_of: ("isDerivativeOf", "hasDerivative"),
    FRBROO.R1_is_logical_successor_of: ("isSuccessorOf", "hasSuccessor"),
    SUDOC.supplements: ("isSupplementTo", "hasSupplement"),
    SUDOC.aboutWork: ("hasSubject", "isSubjectOf"),
    SUDOC.relatedWork: ("isRelatedTo", "isRelatedFrom"),
}
# The form of an expression, by position 6 of the leader. Text has no form, whether it is printed or online.
_FORMS = {"c": "notated music", "d": "notated music", "g": "moving image", "i": "sound", "j": "sound"}
# Some catalogues code everything as text, and name the medium in words.
_MEDIA = {
    "moving image": re.compile(r"\b(?:video\w*|dvd|film|motion picture|images? animees?)\b"),
    "sound": re.compile(r"\b(?:sound|audio\w*|sonore|lyd\w*|tontrager)\b"),
    "notated music": re.compile(r"\b(?:music|musique|musikk\w*)\b"),
}
_AND_OTHERS = re.compile(r"\b(?:and other|et autres|und andere|og andre|och andra|y otros|e altri) ")
# The subfields that complete a uniform title: the number and name of a part, and music's medium, number and key.
_UNIFORM_TITLE_PARTS = {"130": "dmnpr", "240": "dmnpr", "500": "hirsu"}
_SUBTITLE = re.compile(r" : (?![^(]*\)).*")  # A colon between brackets is part of a qualifier.
_COMIC = re.compile(r"\b(?:bandes? dessinees?|graphic novel|comic (?:book|strip)|tegneserie\w*)\b")
_EDITION_SUBFIELDS = {
    "isbn",
    "editionStatement",
    "extent",
    "medium",
    "date",
    "partNumber",
    "partName",
    "responsibility",
}


def interpret_all(task: tuple[Mappings, list[tuple[RawRecord, bool]]]) -> list[tuple[Reading | None, list[str]]]:
    """Each record's reading, or None if it is skipped, and its warnings."""
    mappings, records = task
    outcomes: list[tuple[Reading | None, list[str]]] = []
    for raw, ppn_file in records:
        warnings: list[str] = []
        try:
            outcomes.append((interpret(raw, mappings, ppn_file, warnings.append), warnings))
        except RecordError as error:
            outcomes.append((None, [*warnings, f"{error}; the record is skipped"]))
    return outcomes


def interpret(raw: RawRecord, mappings: Mappings, ppn_file: bool, warn: Warn) -> Reading:
    record = parse(raw, mappings.options, warn) if raw.syntax in MARC_SYNTAXES else None
    if not record or not record.root.first("leader"):
        raise RecordError(f"{raw.place}: not a MARC record")
    iri, kind, identifier, triples = map_record(record, mappings, ppn_file, warn)
    return reading_of(record.format, record.root, iri, identifier, triples if kind == "bibliographic" else None)


def reading_of(format: str, root: Node, iri: str, identifier: str, triples: list[Triple] | None) -> Reading:
    """The reading of a record. `triples` is None for an authority, and `root` is empty if the record is not MARC."""
    fields = fields_of(root)
    reading = Reading(Source(format, iri, identifier, root.get("type"), len(fields), pack(fields)))
    if triples is None:
        reading.fields = {"authorityRecord": tuple(range(len(fields)))}
    else:
        _Interpreter(leader(root) if fields else "", fields, triples, reading).run()
    return reading


class _Interpreter:
    def __init__(self, leader: str, fields: Sequence[Field], triples: list[Triple], reading: Reading) -> None:
        self._leader, self._fields, self._reading, record = leader, fields, reading, reading.record
        self._meanings = [meaning(record.format, field[0]) for field in fields]
        self._nodes: defaultdict[str, Description] = defaultdict(dict)
        for subject, predicate, value in triples:
            self._nodes[subject.value].setdefault(predicate, []).append(value.value)
        iri = reading.record.iri
        manifestation = first_value(self._nodes[iri], CRM.P70_documents)
        expression = self._find_node(f"{iri}/expression", FRBROO.R4_carriers_provided_by, manifestation)
        self._work_iri = self._find_node(f"{iri}/work", FRBROO.R3_is_realised_in, expression)
        own = (manifestation, expression, self._work_iri)
        reading.nodes = tuple(node if node in self._nodes else "" for node in own)
        self._manifestation, self._expression, self._work = (self._nodes.get(node, {}) for node in own)
        self._agents = Agents(record.format, fields, self._nodes)
        self._is_adaptation = False

    def _find_node(self, usual: str, predicate: NamedNode, target: str) -> str:
        """The usual IRI of a node or, if a record in RDF named it otherwise, the node that points to `target`."""
        found = (iri for iri, node in self._nodes.items() if target in node.get(predicate, ()))
        return usual if usual in self._nodes else next(found, usual)

    def run(self) -> None:
        reading = self._reading
        self._describe_manifestation()
        main, named = self._main_part()
        self._other_works(named, main)
        reading.agents = self._agents.all
        reading.is_translation = bool(
            reading.original_languages not in ("", reading.languages)
            or any("translator" in agent.roles for agent in reading.agents)
            or any(SUDOC.originalTitle in node for node in self._nodes.values())
        )
        gather_parts(reading, main, named)
        self._place_fields()

    def _describe_manifestation(self) -> None:
        reading, manifestation = self._reading, self._manifestation
        values = [
            (known.subfields[code], value)
            for known, field in zip(self._meanings, self._fields, strict=True)
            if known.entity == "manifestation" and known.subfields and known.element != "contents"
            for code, value in field[3]
            if known.subfields.get(code) in _EDITION_SUBFIELDS
        ]
        kind, level = self._leader[6:7], self._leader[7:8]
        reading.title = " ; ".join(manifestation.get(SUDOC.title, ()))
        reading.subtitle = " : ".join(manifestation.get(SUDOC.subtitle, ()))
        isbns = sorted(re.sub(r"\W", "", isbn) for isbn in manifestation.get(SUDOC.isbn, ()))
        hosts = manifestation.get(SUDOC.hostTitle, [])
        reading.imprint = (*isbns, *hosts, *[fold(value) for name, value in values if name != "isbn"])
        reading.host = work_key(" ".join(hosts))
        reading.year, reading.issn = (
            first_value(manifestation, SUDOC.publicationYear),
            first_value(manifestation, SUDOC.issn),
        )
        medium = fold(" ".join(value for name, value in values if name == "medium"))
        reading.form = _FORMS.get(kind) or next((form for form, words in _MEDIA.items() if words.search(medium)), "")
        reading.is_serial = level == "s"
        reading.publishers = tuple(manifestation.get(SUDOC.publisherName, ()))
        reading.languages = " ".join(sorted(map(local_name, self._expression.get(CRM.P72_has_language, ()))))
        reading.original_languages = " ".join(sorted(map(local_name, self._work.get(SUDOC.originalLanguage, ()))))
        self._read_responsibility(is_text=kind != "j" and reading.form in ("", "sound"))

    def _read_responsibility(self, is_text: bool) -> None:
        """Complete the agents from the statements of responsibility and the notes of credits.

        The first name is taken for the author's only on a text. On a film or a disc it is as often a performer's, and
        on a serial a body's.
        """
        reading, is_film = self._reading, self._reading.form == "moving image"
        statements = self._statements("responsibility")
        has_title_entry = any(field[0] == "130" for field in self._fields) and "marc21" in reading.record.format
        if reading.form == "sound":
            self._agents.find_readers()
        if not reading.is_serial:
            read_bare_names(self._agents, statements, is_text and not has_title_entry)
        read_statements(self._agents, statements, STATEMENT, is_film)
        if notes := self._statements("credits"):
            read_statements(self._agents, notes, NOTE, is_film)
        self._is_adaptation = any("adapter" in roles_named(statement) for statement in statements)
        if _COMIC.search(fold(" ".join([reading.subtitle, *statements]))):
            self._credit_adapters()

    def _credit_adapters(self) -> None:
        """Make the adapters the authors, and the authors those of the source: a comic is a new work, not a version."""
        if any("adapter" in agent.roles for agent in self._agents.all):
            for agent in self._agents.all:
                changes = {"adapter": "author"} if "adapter" in agent.roles else {"author": ANTECEDENT}
                agent.roles = tuple(dict.fromkeys(changes.get(role, role) for role in agent.roles))

    def _statements(self, name: str) -> list[str]:
        return [
            statement.strip()
            for known, field in zip(self._meanings, self._fields, strict=True)
            if known.element in ("titleInfo", "note") and known.subfields
            for code, value in field[3]
            if known.subfields.get(code) == name
            for statement in value.split(";")
        ]

    def _main_part(self) -> tuple[Part, list[NamedWork]]:
        """The record's own work, and any further ones among its uniform or original titles."""
        reading, work = self._reading, self._work
        title = first_value(work, SUDOC.partTitle) or first_value(work, SUDOC.volumeTitle) or reading.title
        is_alone = SUDOC.issuedWith not in work
        # A note and a link that give one book's original title often differ in wording.
        given = work.get(SUDOC.uniformTitle) or work.get(SUDOC.originalTitle, [])[: 1 if is_alone else None]
        controlled = [_SUBTITLE.sub("", name).strip() for titles in given for name in several(titles)]
        collective = any(map(is_collective, [reading.title, *controlled[:1]]))
        collective |= bool(_AND_OTHERS.match(fold(reading.subtitle))) and is_alone
        whole_titles = [self._whole_uniform_title(name) for name in controlled]
        names_part, controlled = whole_titles[:1] != controlled[:1], whole_titles
        further = [NamedWork(name, True, False, True, (), ()) for name in controlled[1:]]
        if further and is_alone and work_key(title) not in map(work_key, controlled):
            further.insert(0, further[0]._replace(title=controlled.pop(0)))
            controlled = []  # The title is then that of the volume, and of none of its works.
        if collective and not is_alone:
            controlled, collective = [], False
        first, _, rest = title.partition(" : ")
        if controlled and _AND_OTHERS.match(fold(rest)) and work_key(first) == work_key(controlled[0]):
            title = first  # The uniform title names one story, whose text is the same beside other stories.
        main = Part(title, controlled[0] if controlled else "", is_collective=collective)
        volume = VOLUME.search(reading.subtitle) if is_alone else None
        if names_part and main.work_title:
            return main, further
        if volume and not collective:
            reading.cited.append(Cited("isPartOf", main.name, self._creators()))
            main.title = f"{title}. {volume[0]}"
            main.work_title = main.work_title and f"{main.work_title}. {volume[0]}"
        elif is_alone and not main.work_title and is_designation(title) and (whole := self._set_title()):
            main.title = f"{whole}. {title}"
        elif is_alone and not collective and (companion := companion_named(reading.subtitle)):
            reading.accompanies = main.name
            main.title = f"{title}. {companion}"
            main.work_title = main.work_title and f"{main.work_title}. {companion}"
        elif main.work_title and SUDOC.volumeTitle in work and not collective:
            main.work_title += title.removeprefix(reading.title) if self._is_title_of_set(main.work_title) else ""
        return main, further

    def _whole_uniform_title(self, title: str) -> str:
        """The title, followed by the rest of the field that gives it as a uniform title, if there is one."""
        for known, (tag, _, _, subfields) in zip(self._meanings, self._fields, strict=True):
            if known.element == "uniformTitle" and work_key(dict(subfields).get("a", "")) == work_key(title):
                rest = [value.strip(" ,.;") for code, value in subfields if code in _UNIFORM_TITLE_PARTS.get(tag, "")]
                return ", ".join(filter(None, [title, *rest]))
        return title

    def _set_title(self) -> str:
        return first_value(self._manifestation, SUDOC.hostTitle) or first_value(self._manifestation, SUDOC.seriesTitle)

    def _is_title_of_set(self, uniform_title: str) -> bool:
        """Whether the uniform title names the whole set, rather than the part that this volume holds."""
        part = work_key(first_value(self._work, SUDOC.volumeTitle).removeprefix(self._reading.title))
        return work_key(uniform_title) not in part

    def _creators(self) -> list[Agent]:
        return [agent for agent in self._agents.all if agent.is_contributor and not PRINCIPAL.isdisjoint(agent.roles)]

    def _other_works(self, named: list[NamedWork], main: Part) -> None:
        reading = self._reading
        for iri, node in self._nodes.items():
            if SUDOC.sourceField not in node:
                continue
            title, position = first_value(node, RDFS.label), self._position(first_value(node, SUDOC.sourceField))
            element = "" if position is None else self._meanings[position].element
            reading.other_works += ((iri, title),)
            # A field that lists several works stays with the manifestation, and a name and title with the person.
            fields = (position,) if position is not None and element in ("addedTitle", "linkingEntry") else ()
            if iri in self._manifestation.get(SUDOC.addedEntry, ()):
                reading.entries.append(Entry(title, fields))
            elif relationship := self._relationship(iri, node):
                authors = self._creators() if element == "titleInfo" else self._agents.authors(node, position)
                # A retelling is entered under its adapter, with an added entry for the work retold.
                has_other_author = element == "personalName" and set(authors).isdisjoint(self._creators())
                if relationship == "isRelatedTo" and self._is_adaptation and has_other_author:
                    reading.cited.append(Cited("isDerivativeOf", title, authors, fields, source=STATEMENT))
                else:
                    reading.cited.append(Cited(relationship, title, authors, fields))
            else:
                is_controlled = SUDOC.partTitle not in node
                on_title_page = element == "titleInfo" and iri in self._work.get(SUDOC.issuedWith, ())
                in_order = SUDOC.originalTitle in node
                authors = self._agents.authors(node, position)
                named.append(NamedWork(title, is_controlled, on_title_page, in_order, authors, fields))
        wholes = {work_key(cited.title) for cited in reading.cited if cited.relationship == "isPartOf"} | main.keys
        if any(self._fields[position][0] == "463" for work in named for position in work.fields):
            # Here field 463 lists the pieces of the volume, so its titles must not be taken for the volume's hosts.
            wholes |= {
                work_key(value.partition(" / ")[0])
                for tag, _, _, subfields in self._fields
                if tag == "463"
                for _, value in subfields
            }
        for kind in (SUDOC.hostTitle, SUDOC.seriesTitle):
            for title in self._manifestation.get(kind, ()):
                if wholes.isdisjoint(map(work_key, (title, title.partition(" / ")[0]))):
                    wholes.add(work_key(title))
                    reading.cited.append(Cited("isPartOf", title, is_series=kind == SUDOC.seriesTitle))

    def _relationship(self, iri: str, node: Description) -> str:
        """The relationship from the record's work to another, or an empty string if the volume contains the other."""
        for predicate, (outward, inward) in _RELATIONSHIPS.items():
            if iri in self._work.get(predicate, ()):
                return outward
            if self._work_iri in node.get(predicate, ()):
                return inward
        return "isRelatedTo"

    def _position(self, source_field: str) -> int | None:
        tag, _, rank = source_field.partition("/")
        positions = [position for position, field in enumerate(self._fields) if field[0] == tag]
        return positions[int(rank) - 1] if rank.isdecimal() and 0 < int(rank) <= len(positions) else None

    def _place_fields(self) -> None:
        """Assign each field that no agent or other work holds to the entity that the dictionary names."""
        reading = self._reading
        holders: list[Agent | Part | Cited | Entry] = [
            *reading.agents,
            *reading.parts,
            *reading.cited,
            *reading.entries,
        ]
        taken = {position for holder in holders for position in holder.fields}
        # In a volume of several works, a subject could belong to any of them, so it stays with the manifestation.
        is_shared = len(reading.parts) > 1 and not reading.is_aggregate
        placed: dict[str, list[int]] = {"manifestation": [], "expression": [], "work": []}
        for position, known in enumerate(self._meanings):
            if position not in taken:
                is_own = known.entity in placed and (not is_shared or known.element == "uniformTitle")
                placed[known.entity if is_own else "manifestation"].append(position)
        reading.fields = {kind: tuple(positions) for kind, positions in placed.items()}
