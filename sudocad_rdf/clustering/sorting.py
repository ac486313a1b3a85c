"""Sorts the mentions of one task into persons, and drafts those who have no authority. This runs in any process."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sudocad_rdf.catalogue.prepare import Mappings, map_record
from sudocad_rdf.clustering.lasting_drafts import DraftChange, Earlier
from sudocad_rdf.clustering.questions import Question, Side
from sudocad_rdf.clustering.tasks import NO_REAL_AUTHORITY, Known, Names
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.formats.read.parsing import parse
from sudocad_rdf.matching.grouping.bearers import Bearer, Bearers
from sudocad_rdf.matching.grouping.groups import Pairs, members
from sudocad_rdf.matching.grouping.persons import Persons, Reason, Round, chance_of
from sudocad_rdf.matching.linker import Work, link_task
from sudocad_rdf.review.drafts import Drafter
from sudocad_rdf.text.iris import identifier_of, is_provisional
from sudocad_rdf.vocabulary import ntriples

# What gives a mention to its person.
LINK, LINKER, CERTAIN, EVIDENCE, NAME, ALONE = "link", "linker", "certain", "evidence", "name", "alone"
NAMELESS = "nameless"
_TITLES_SHOWN, _QUESTIONS_OF_A_GROUP = 6, 2


class Member(NamedTuple):
    """A mention. `closest` is the person's record that is most like its own, and `reasons` are what they share."""

    record: str  # its IRI
    identifier: str
    position: int
    name: str
    iri: str
    block: str
    year: int | None
    title: str
    known: Known
    chance: float
    ground: str
    closest: str
    reasons: Sequence[Reason]


class Person(NamedTuple):
    """`name` numbers the names of one task. `draft` is None for a person who has an authority.

    `iri` is empty for a mention that names nobody, such as `Anonymous`.
    """

    iri: str
    name: int
    members: list[Member]
    draft: RawRecord | None


class Sorted(NamedTuple):
    persons: list[Person]
    changes: list[DraftChange]
    questions: list[Question]
    triples: str  # of the drafts


class Sorting(NamedTuple):
    """`linking` compares the unlinked mentions with the authorities, if there are any."""

    names: Names
    linking: Work | None
    least: float
    earlier: Earlier
    drafter: Drafter


def _grouped(work: Sorting, *, explained: bool) -> tuple[list[Bearer], dict[int, float], Persons]:
    """The mentions with the links that the linker makes, the chance of each such link, and the groups that follow."""
    names, chances = work.names, {}
    bearers, items = list(names.bearers), {place: item for item, place in enumerate(names.places)}
    for result in link_task(work.linking) if work.linking else ():
        item = items[result.row, result.position]
        if result.linked and bearers[item].barred.isdisjoint((result.linked, NO_REAL_AUTHORITY)):
            bearers[item], chances[item] = bearers[item]._replace(authority=result.linked), result.chance or 1.0
    real = defaultdict[int, set[str]](set)
    for each in bearers:
        if each.authority and not is_provisional(each.authority):
            real[each.name].add(each.authority)
    bearers = [e._replace(barred=e.barred | real[e.name]) if NO_REAL_AUTHORITY in e.barred else e for e in bearers]
    persons = Persons(Bearers(names, bearers), work.least, confirmed=Pairs.of(names.confirmed), explained=explained)
    return bearers, chances, persons


def join_chances(work: Sorting) -> Counter[float]:
    """How many records would be given to a person with each chance."""
    _, linked, persons = _grouped(work, explained=False)
    found = Counter(round(chance, 3) for chance in linked.values())
    for join in persons.joins:
        found[round(join.chance, 3)] += join.size
    return found


def sort_names(work: Sorting) -> Sorted:
    bearers, linked, persons = _grouped(work, explained=True)
    groups, left = members(persons.labels), persons.scored()
    authorities = [max(bearers[item].authority for item in items) for items in groups]
    iris, changes = work.earlier.persons([[bearers[item].mention for item in items] for items in groups], authorities)
    rivals = np.zeros(len(bearers))  # by label, the chance that a group is the same person as another
    for side in left.scores[:2]:
        np.maximum.at(rivals, side, chance_of(left.scores.values))

    def member(item: int, group_chance: float, is_alone: bool) -> Member:
        (_, mention, document, *_), known, first = bearers[item], work.names.known[item], persons.first_join[item]
        chance, ground, closest, reasons = persons.chances[item] * group_chance, CERTAIN, "", list[Reason]()
        if bearers[item].authority:
            chance, ground = linked.get(item, 1.0), LINKER if item in linked else LINK
        elif is_alone:
            chance, ground = 1 - rivals[item], ALONE
        elif first >= 0 and item in (join := persons.joins[first])[:2] and join.size == 1:
            chance, reasons = min(chance, join.chance), list(join.reasons)
            ground, other = EVIDENCE if reasons else NAME, join.target if item == join.seeker else join.seeker
            closest = bearers[other].document.identifier
        return Member(
            document.iri, document.identifier, mention.position, mention.name, mention.iri, mention.block,
            document.year, document.title, known, round(float(chance), 3), ground, closest, reasons,
        )  # fmt: skip

    found = []
    for items, iri, authority in zip(groups, iris, authorities, strict=True):
        if not (authority or bearers[items[0]].mention.readings):
            nameless = member(items[0], 1, True)._replace(ground=NAMELESS)
            found.append(Person("", bearers[items[0]].name, [nameless], None))
            continue
        anchors = (persons.chances[item] * linked.get(item, 1) for item in items if bearers[item].authority)
        chance, named = max(anchors, default=1), [(bearers[item].document, bearers[item].mention) for item in items]
        draft = work.drafter.record(named, identifier_of(iri)) if not authority or is_provisional(iri) else None
        found.append(
            Person(iri, bearers[items[0]].name, [member(each, chance, not items[1:]) for each in items], draft)
        )
    mappings = Mappings()
    triples = "".join(_triples(each.draft, mappings) for each in found if each.draft)
    return Sorted(found, changes, list(questions_of(bearers, persons, left, work.names.model["worthAsking"])), triples)


def _triples(draft: RawRecord, mappings: Mappings) -> str:
    def ignore(warning: str) -> None:
        """A draft is our own record, so its faults are not the user's to mend."""

    return ntriples(map_record(parse(draft, mappings.options, ignore), mappings, False, ignore, None, "")[3])


def questions_of(bearers: Sequence[Bearer], persons: Persons, left: Round, least: float) -> Iterator[Question]:
    """A question for each two groups that were `left` apart, and that have at least some chance of being one person."""
    groups = {items[0]: items for items in members(persons.labels)}

    def side(label: int) -> Side:
        items = sorted(groups[label], key=lambda item: -persons.chances[item])
        titles = [(bearers[item].document.year, bearers[item].document.title) for item in items[:_TITLES_SHOWN]]
        return Side(bearers[items[0]].mention.iri, bearers[items[0]].mention.name, len(items), titles)

    chances = chance_of(left.scores.values)
    for row in left.best(_QUESTIONS_OF_A_GROUP).tolist():
        if (chance := round(float(chances[row]), 3)) >= least:
            ours, theirs = side(seeker := int(left.scores.seekers[row])), side(int(left.scores.targets[row]))
            reasons = persons.reasons(left, row)[0]
            yield Question(bearers[seeker].mention.block, ours, theirs, chance, round(chance * ours.size, 3), reasons)
