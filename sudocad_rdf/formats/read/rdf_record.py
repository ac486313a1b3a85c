"""Puts the triples of one record in the shape that a mapper gives them. Terms are as N-Triples writes them."""

import re
from collections.abc import Callable

from sudocad_rdf.formats import Warn
from sudocad_rdf.text.iris import LOCAL_BASE, identifier_of, record_iri
from sudocad_rdf.text.names import display
from sudocad_rdf.text.normalise import clean
from sudocad_rdf.vocabulary import CRM, FRBROO, OWL, RDF, RDFS, SUDOC
from sudocad_rdf.vocabulary.ontology_terms import misspelling
from sudocad_rdf.vocabulary.roles import CREATION, EVENTS, role_events
from sudocad_rdf.vocabulary.shapes import violations
from sudocad_rdf.vocabulary.sparql_text import short
from sudocad_rdf.vocabulary.term_syntax import python_value, quoted, statements

Description = list[tuple[str, str]]  # predicates and objects
_TYPE, _LABEL, _DOCUMENTS, _AGENT = map(str, (RDF.type, RDFS.label, CRM.P70_documents, CRM.P14_carried_out_by))
_IDENTIFIER, _POSITION, _MENTIONED_IN = map(str, (SUDOC.recordIdentifier, SUDOC.position, SUDOC.mentionedIn))
_TITLE, _FAMILY, _GIVEN = map(str, (SUDOC.title, SUDOC.familyName, SUDOC.givenName))
_NAMES = str(SUDOC.preferredName), str(SUDOC.variantName)
_ROLES = {str(role): (event, str(general)) for role, (event, general) in role_events().items()}
_SOURCE_IDENTIFIER = str(SUDOC.sourceIdentifier)
_OTHER_ROLE = str(SUDOC.otherRole)
_CREATED, _CARRIED = str(CREATION.link), str(FRBROO.R4_carriers_provided_by)
_LEVELS = {str(FRBROO.R3_is_realised_in): "work", _CARRIED: "expression"} | {
    str(event.link): event.step for event in EVENTS
}
# The properties that lead from a record's nodes to others of its own, and those that lead back to them.
FORWARD = frozenset({_DOCUMENTS, _AGENT, *_NAMES, str(SUDOC.parallelName), *_ROLES})
BACKWARD = (_MENTIONED_IN, *_LEVELS)
_OURS = f"<{SUDOC.iri}"
_INTEGER = "^^<http://www.w3.org/2001/XMLSchema#integer>"


def _values(description: Description, *predicates: str) -> list[str]:
    return [value for predicate, value in description if predicate in predicates]


def _texts(description: Description, predicate: str) -> list[str]:
    return [
        str(python_value(value[: value.rindex('"') + 1]))
        for value in _values(description, predicate)
        if value[0] == '"'
    ]


def _text(description: Description, predicate: str) -> str:
    return next(iter(_texts(description, predicate)), "")


def record_triples(record: str, nodes: dict[str, Description], warn: Warn) -> str:
    """Sorted N-Triples. Only the record and its entity keep foreign IRIs, so that no two records share a node."""
    nodes = {node: [(predicate, _tidy(predicate, value)) for predicate, value in rows] for node, rows in nodes.items()}
    identifier = _text(nodes[record], _IDENTIFIER) or (identifier_of(record[1:-1]) if record[0] == "<" else "")
    entity = next(iter(_values(nodes[record], _DOCUMENTS)), "")
    if entity not in nodes or not identifier:
        warn("a record needs sudoc:recordIdentifier, and crm:P70_documents to what it describes")
        return ""
    nodes[record] += [(_TYPE, str(SUDOC.Record)), (_IDENTIFIER, quoted(identifier))]
    mentions = [node for node, rows in nodes.items() if _is_mention(rows)] or _persons_as_mentions(nodes)
    is_document = bool(mentions or _values(nodes[entity], _TITLE))
    if is_document:
        nodes[entity].append((_TYPE, str(FRBROO.F3_Manifestation_Product_Type)))
    elif _values(nodes[entity], *_NAMES):
        nodes[entity].append((_TYPE, str(CRM.E21_Person)))
    elif (_TYPE, str(CRM.E21_Person)) in nodes[entity]:
        warn("the person has no sudoc:preferredName, so no name can be linked to them")
    kind = "bibliographic" if is_document else "authority"
    iri = record[1:-1] if record[0] == "<" else record_iri(LOCAL_BASE, kind, identifier)
    if entity[0] == "<" and (_TYPE, str(FRBROO.F3_Manifestation_Product_Type)) not in nodes[entity]:
        # A person has one authority record, so the record is named after them and replaces any other.
        iri = entity[1:-4] if entity.endswith("/id>") else f"{entity[1:-1]}/record"
    names = {record: f"<{iri}>", entity: entity if entity[0] == "<" else f"<{iri}/id>"}
    # In an export of ours, a mention has a lasting number, which need not be its position.
    are_numbered = all(re.fullmatch(rf"<{re.escape(iri)}/mention/[1-9]\d{{0,4}}>", node) for node in mentions)
    for node, position in _positions(mentions, nodes, warn).items():
        names[node] = node if are_numbered else f"<{iri}/mention/{position}>"
        nodes[node] = [row for row in nodes[node] if row[0] != _POSITION]
        # The node's own IRI is kept, since it ties the records of one agent together.
        if node[0] == "<" and not node.startswith(f"<{iri}/") and not _values(nodes[node], _SOURCE_IDENTIFIER):
            nodes[node].append((_SOURCE_IDENTIFIER, quoted(node[1:-1])))
        nodes[node] += [(_TYPE, str(SUDOC.Mention)), (_MENTIONED_IN, record), (_POSITION, f'"{position}"{_INTEGER}')]
    for node, rows in nodes.items():
        slips = [(term, misspelling(term[1:-1])) for row in rows for term in row if term.startswith(_OURS)]
        for fault in dict.fromkeys([f"{short(term[1:-1])} {slip}" for term, slip in slips if slip] + violations(rows)):
            warn(fault if node == record or node[0] == "_" else f"on {node}, {fault}")
    _place_roles(iri, entity, nodes)
    _complete(record, entity, identifier, nodes)
    foreign = [node for node in nodes if node not in names and not node.startswith(f"<{iri}/") and nodes[node]]
    names |= {node: f"<{iri}/node/{number}>" for number, node in enumerate(foreign, 1)}
    lines = {
        f"{names.get(node, node)} {predicate} {names.get(value, value)} .\n"
        for node, rows in nodes.items()
        if node == entity or any(predicate != _LABEL for predicate, _ in rows)  # else it was a derived node
        for predicate, value in rows
        if value[0] != "_" or value in names
    }
    return "".join(sorted(lines))


def _is_mention(description: Description) -> bool:
    return (_TYPE, str(SUDOC.Mention)) in description or bool(_values(description, _MENTIONED_IN, _POSITION))


def _persons_as_mentions(nodes: dict[str, Description]) -> list[str]:
    """The persons who have a role, turned into mentions. `convert` and plain FRBRoo give roles straight to persons."""
    agents = dict.fromkeys(agent for rows in nodes.values() for agent in _values(rows, _AGENT, *_ROLES))
    persons = [agent for agent in agents if (_TYPE, str(CRM.E21_Person)) in nodes.get(agent, ())]
    for rank, person in enumerate(persons, 1):
        links = [link for link in _values(nodes[person], str(OWL.sameAs)) if link.endswith("/id>")][:1]
        kept = [row for row in nodes[person] if row[0] not in (_TYPE, str(OWL.sameAs))]
        nodes[person] = [*kept, (_POSITION, quoted(str(rank))), *((str(SUDOC.authority), link) for link in links)]
    return persons


def _tidy(predicate: str, value: str) -> str:
    """The value as a mapper would write it. Our properties take plain strings, or integers for years and positions."""
    if value[0] != '"':
        return value
    end = value.rindex('"') + 1
    text, tail = clean(str(python_value(value[:end]))), value[end:]
    if predicate.startswith(_OURS) and predicate.endswith(("Year>", "#position>")) and re.fullmatch(r"-?\d{1,9}", text):
        return f'"{int(text)}"{_INTEGER}'
    return quoted(text) + ("" if predicate.startswith(_OURS) and tail[:1] == "@" else tail)


def _positions(mentions: list[str], nodes: dict[str, Description], warn: Warn) -> dict[str, int]:
    stated = {node: _text(nodes[node], _POSITION) for node in mentions}
    positions = {node: int(text) for node, text in stated.items() if text.isdecimal() and int(text)}
    if len(set(positions.values())) == len(mentions):
        return positions
    if len(mentions) > 1:
        warn("its mentions lack distinct values of sudoc:position, so they are numbered again")
    ordered = sorted(mentions, key=lambda node: (positions.get(node, len(mentions)), _text(nodes[node], _FAMILY)))
    return {node: number for number, node in enumerate(ordered, 1)}


def _place_roles(iri: str, entity: str, nodes: dict[str, Description]) -> None:
    """A file may hang every role on the creation. A printer's or an owner's is moved to its own event."""
    for rows in [rows for rows in nodes.values() if _values(rows, _CREATED)]:
        rows[:] = dict.fromkeys(rows)
        roles = [(role, agent, *_ROLES[role]) for role, agent in rows if role in _ROLES]
        makers = {agent for _, agent, event, general in roles if (event, general) == (CREATION, _AGENT)}
        makers |= {agent for _, agent, _, _ in roles if _values(nodes.get(agent, []), _OTHER_ROLE)}
        for role, agent, event, general in roles:
            if agent not in makers and (_AGENT, agent) in rows:
                rows.remove((_AGENT, agent))
            if event is not CREATION:
                rows.remove((role, agent))
                target = entity if event.of_manifestation else _values(rows, _CREATED)[0]
                moved = [(_TYPE, str(event.kind)), (str(event.link), target), (general, agent), (role, agent)]
                nodes.setdefault(f"<{iri}/{event.step}>", []).extend(moved)
            elif (general, agent) not in rows:
                rows.append((general, agent))


def with_roles_placed(iri: str, triples: str, role_of: Callable[[str], object]) -> str:
    """A record's N-Triples as the first release stored them, with each role on its event. It knew fewer codes."""
    nodes: dict[str, Description] = {}
    for node, predicate, value in statements(triples):
        role = predicate == _OTHER_ROLE and role_of(str(python_value(value)))
        subject, row = (f"<{iri}/creation>", (str(role), node)) if role else (node, (predicate, value))
        nodes.setdefault(subject, []).append(row)
    _place_roles(iri, next(iter(_values(nodes.get(f"<{iri}>", []), _DOCUMENTS)), ""), nodes)
    return "".join(
        f"{node} {predicate} {value} .\n" for node, rows in nodes.items() for predicate, value in dict.fromkeys(rows)
    )


def _complete(record: str, entity: str, identifier: str, nodes: dict[str, Description]) -> None:
    """Add what a mapper would have added, and take away the labels that an export did."""
    titles = _texts(nodes[entity], _TITLE) or [identifier]
    for node, rows in nodes.items():
        levels = [f" ({_LEVELS[predicate]})" for predicate, _ in rows if predicate in _LEVELS]
        levels += [""] if (_TYPE, str(FRBROO.F3_Manifestation_Product_Type)) in rows else []
        made = [f"record {identifier}"] if node == record else [title + level for title in titles for level in levels]
        rows[:] = [row for row in rows if row[0] != _LABEL or row[1] not in map(quoted, made)]
        rows += [(_ROLES[predicate][1], value) for predicate, value in rows if predicate in _ROLES]
    for rows in nodes.values():
        named = next((nodes[name] for name in _values(rows, _NAMES[0]) if name in nodes), rows)
        if not _values(rows, _LABEL) and (label := display(_text(named, _FAMILY), _text(named, _GIVEN))):
            rows.append((_LABEL, quoted(label)))
