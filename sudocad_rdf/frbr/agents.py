"""The persons and corporate bodies of a record, each once, with the fields that name them."""

import re
from collections.abc import Mapping, Sequence
from itertools import product

from pyoxigraph import NamedNode

from sudocad_rdf.frbr.marc_fields import MAIN_ENTRIES, Field, meaning
from sudocad_rdf.frbr.names import are_told_apart, births_differ, is_named_in, person_key
from sudocad_rdf.frbr.reading import Agent
from sudocad_rdf.frbr.roles import PRINCIPAL, roles_named
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.placeholders import is_anonymous
from sudocad_rdf.text.years import life
from sudocad_rdf.vocabulary import FRBROO, RDF, RDFS, SUDOC, local_name, role_codes
from sudocad_rdf.vocabulary.roles import role_events

Description = dict[NamedNode, list[str]]

_BODY_SUBJECT_TAGS, _SUBJECT_DATES = ("610", "611"), (("600", "d"), ("604", "f"))
_DATES_IN_NAME = re.compile(r"\s*\(([^()]*\d[^()]*)\)")
_NO_NAME = re.compile(r"(?i)\d|anonym|\btrad(?:itional|itionnel)?\b")


def first_value(node: Description, predicate: NamedNode) -> str:
    return node[predicate][0] if predicate in node else ""


class Agents:
    """The agents of one record, main entries first. `by_node` gives the agent for a mention's IRI."""

    def __init__(self, format: str, fields: Sequence[Field], nodes: Mapping[str, Description]) -> None:
        self.all: list[Agent] = []
        self.by_node: dict[str, Agent] = {}
        self._format, self._fields = format, fields
        self.presumed: list[Agent] = []  # main entries with no role, which are taken for authors
        self._roles: dict[str, list[str]] = {}
        for predicate, agents in (statement for node in nodes.values() for statement in node.items()):
            if predicate in role_events():
                for agent in agents:
                    self._roles.setdefault(agent, []).append(local_name(predicate.value))
        kinds = [meaning(format, field[0]).entity for field in fields]
        persons = [position for position, kind in enumerate(kinds) if kind == "person"]
        bodies = [position for position, kind in enumerate(kinds) if kind == "corporateBody"]
        is_marc21 = format == "marc21_bibliographic"
        families = [position for position in persons if is_marc21 and fields[position][2][:1] == ("3",)]
        headings = [node for node in nodes.values() if SUDOC.headingField in node]
        for iri, node in nodes.items():
            if families and first_value(node, SUDOC.headingField) in ("100", "700"):
                # FRBR has no entity for a family, which acts as a group.
                name, own = first_value(node, RDFS.label), [families.pop(0)]
                self._roles[iri] = [local_name(role_codes()[code].value) for code in node.get(SUDOC.headingRole, ())]
                family = Agent("corporateBody", name, fold(name), authority=first_value(node, SUDOC.headingAuthority))
                self._add(iri, node, family, own)
            elif SUDOC.position in node:
                rank = int(node[SUDOC.position][0])
                own = persons[rank - 1 : rank]
                self._add(iri, node, self._with_right_name(_person(node), own), own)
            elif FRBROO.F11_Corporate_Body.value in node.get(RDF.type, ()):
                name = first_value(node, RDFS.label)
                body = Agent("corporateBody", name, fold(name), authority=first_value(node, SUDOC.bodyAuthority))
                own = [position for position in bodies if body.key.startswith(self._entry_element(position))][:1]
                bodies = [position for position in bodies if position not in own]
                self._add(iri, node, self._with_whole_name(body, own, headings), own)
        self.all.sort(key=lambda agent: agent.fields[:1] or (len(fields),))
        self.all.sort(key=lambda agent: not any(map(self._is_main_entry, agent.fields)))

    def _with_right_name(self, person: Agent, positions: list[int]) -> Agent:
        """The person, renamed if their heading has several $a and the title page shows that a later one is the name."""
        names = [value for position in positions for code, value in self._fields[position][3] if code == "a"]
        if len(names) > 1:
            words = {
                word
                for tag, _, _, subfields in self._fields
                for code, value in subfields
                if meaning(self._format, tag).subfields.get(code) == "responsibility"
                for word in fold(value).split()
            }
            shown = [name for name in names if words.issuperset(fold(name).split())]
            if len(shown) == 1 and shown[0] != names[0]:
                person.name, person.key = _unpunctuated(shown[0]), person_key(shown[0])
        return person

    def _with_whole_name(self, body: Agent, positions: list[int], headings: list[Description]) -> Agent:
        """The body, named as it is linked: with a meeting's number, year and place. Its heading leaves `headings`."""
        for position, heading in product(positions, headings):
            name, tag = first_value(heading, RDFS.label), first_value(heading, SUDOC.headingField)
            if tag == self._fields[position][0] and set(body.key.split()) <= set(fold(name).split()):
                headings.remove(heading)
                body.name, body.key = name, fold(name)
                break
        return body

    def _entry_element(self, position: int) -> str:
        return fold(dict(reversed(self._fields[position][3])).get("a", "")) or "\0"

    def _is_main_entry(self, position: int) -> bool:
        return self._fields[position][0] in MAIN_ENTRIES.get(self._format, ())

    def _add(self, iri: str, node: Description, agent: Agent, positions: list[int]) -> None:
        if not agent.key or (is_anonymous(agent.name) and not (agent.birth or agent.authority)):
            return
        roles = self._roles.get(iri, []) + [
            role for term in node.get(SUDOC.otherRole, ()) for role in roles_named(term)
        ]
        is_presumed = False
        for position in positions:
            tag, _, _, subfields = self._fields[position]
            subfield_names = {meaning(self._format, tag).subfields.get(code) for code, _ in subfields}
            if "title" in subfield_names:
                agent.is_contributor, roles = False, []
            elif self._is_main_entry(position):
                roles, is_presumed = roles or ["author"], "role" not in subfield_names
            elif "role" not in subfield_names:
                # The linker takes an added entry with no role for an author, but it is as often a translator.
                roles = []
        agent.roles, agent.fields, agent.nodes = tuple(roles), tuple(positions), (iri,)
        self.by_node[iri] = self.add_or_merge(agent)
        if is_presumed and self.by_node[iri] is agent:
            self.presumed.append(agent)

    def add_or_merge(self, agent: Agent) -> Agent:
        """The record's agent who is the same as this one, with the two merged, or else this one, newly added."""
        for known in self.all:
            if (
                (known.key, known.kind) == (agent.key, agent.kind)
                and not births_differ(known.birth, agent.birth)
                and not are_told_apart(known.heading, agent.heading)
                and len({known.authority, agent.authority} - {""}) < 2
            ):
                known.roles = tuple(dict.fromkeys(known.roles + agent.roles))
                known.fields, known.nodes = known.fields + agent.fields, known.nodes + agent.nodes
                known.birth, known.authority = known.birth or agent.birth, known.authority or agent.authority
                known.is_contributor |= agent.is_contributor
                return known
        self.all.append(agent)
        return agent

    def find_readers(self) -> None:
        """Turn the role `innl.` of a recording into narrator.

        NORMARC abbreviates both the reader (`innleser`) and the writer of an introduction in that way.
        """
        for agent in self.all:
            terms = (value for position in agent.fields for code, value in self._fields[position][3] if code == "e")
            if "innl" in map(fold, terms):
                agent.roles = tuple("narrator" if role == "prefaceWriter" else role for role in agent.roles)

    def authors(self, work: Description, position: int | None) -> list[Agent]:
        """The authors that a work's field names. A name given as text is matched to the record's agents if possible."""
        linked = [self.by_node[iri] for iri in work.get(SUDOC.workAuthor, ()) if iri in self.by_node]
        name = first_value(work, SUDOC.workAuthorName)
        if linked or not name:
            return linked
        words = set(fold(name).split())
        if known := [agent for agent in self.all if is_named_in(agent.name, name)]:
            return [agent for agent in known if not agent.roles or not PRINCIPAL.isdisjoint(agent.roles)]
        if (
            _NO_NAME.search(name)
            or roles_named(name)
            or len(words) > shipped_model()["longestName"]
            or words & {"and", "et"}
            or not person_key(name)
        ):
            return []
        tag, _, _, subfields = self._fields[position] if position is not None else ("", "", (), ())
        if tag in _BODY_SUBJECT_TAGS:
            return [self.add_or_merge(Agent("corporateBody", _unpunctuated(name), fold(name), is_contributor=False))]
        born = life(next((value for code, value in subfields if (tag, code) in _SUBJECT_DATES), ""))[0]
        birth = str((born and born.exact) or "")
        return [self.add_or_merge(Agent("person", _unpunctuated(name), person_key(name), birth, is_contributor=False))]


def _person(mention: Description) -> Agent:
    label = first_value(mention, RDFS.label).partition(" :")[0]  # Some catalogues add the role after a colon.
    earliest, latest = first_value(mention, SUDOC.earliestBirthYear), first_value(mention, SUDOC.latestBirthYear)
    birth = earliest if earliest == latest else ""
    if dates := _DATES_IN_NAME.search(label):
        born = life(dates[1])[0]
        birth, label = birth or str((born and born.exact) or ""), _DATES_IN_NAME.sub("", label)
    family, _, given = label.partition(",")
    rest = (first_value(mention, part) for part in (SUDOC.fullerForm, SUDOC.numeration, SUDOC.nameAddition))
    key, authority = person_key(family, given), first_value(mention, SUDOC.authority)
    return Agent("person", _unpunctuated(label), key, birth, authority, heading=(family, given, *rest))


def _unpunctuated(name: str) -> str:
    """The name without the field's closing punctuation. The full stop of an initial is kept."""
    return re.sub(r"(?<=\w\w\w)\.$", "", name.rstrip(" ,"))
