"""Asks the linker about every mention of some names, each with its own record left out.

Wrong links vouch for one another, so the mentions that it finds to be somebody else's are moved, and it is asked again.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sudocad_rdf.audit.cases import Case, Context
from sudocad_rdf.audit.results import Judgement
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.matching.comparison import Comparison
from sudocad_rdf.matching.evidence.pairs import Pairing
from sudocad_rdf.matching.evidence.task import Task
from sudocad_rdf.matching.grouping.namesakes import Namesakes
from sudocad_rdf.matching.results import Candidate, Linkage
from sudocad_rdf.matching.rules.rule_set import CLASSES, Criterion
from sudocad_rdf.resources import query_text

_ROUNDS = 3
_MOST_PAIRS = 2000  # for one name
_SETTLED = 0.999  # a link this sure is not asked about again


@dataclass
class Answer:
    """What the linker says of a mention. `chances` count its link, and leave out whom a person rejected."""

    context: Context
    linkage: Linkage
    grouping: Namesakes | None  # Only an author whose name has an authority has one.
    pairing: Pairing
    policy: str
    is_kept: bool = False  # It is its authority's only record, and stays there whatever draws it away.
    is_contradicted: bool = False  # Another link speaks against its own, which therefore counts for nothing.

    @cached_property
    def candidates(self) -> list[Candidate]:
        return [each for each in self.linkage.candidates if each.iri not in self.context.decided.rejected]

    @cached_property
    def attested(self) -> str:
        """The authority whose own record has the mention's identifier or cites its title, which rests on no link."""
        if len(bearers := [each.iri for each in self.candidates if "equalIdentifier" in each.facts]) == 1:
            return bearers[0]
        return self.grouping.cited.get(self.context.place[0], "") if self.grouping else ""

    @cached_property
    def chances(self) -> dict[str, float]:
        own, has_chances = self.candidate(self.context.link), any(each.chance is not None for each in self.candidates)
        chained = self.grouping.owners.get(self.context.place[0]) if self.grouping and not has_chances else None
        if (shown := self.candidate(self.attested or chained or "")) and shown.linkage != "impossible":
            return {each.iri: each is shown for each in self.candidates}
        if own and "chanceGivenLink" in own.facts and not (self.is_set_aside() or self.is_contradicted):
            return {each.iri: float(each.facts.get("chanceGivenLink", [0])[0]) for each in self.candidates}
        if has_chances:
            return {each.iri: each.chance for each in self.candidates if each.chance is not None}
        # A rule set that gives no chances overrules a link by choosing another authority and finding its own poor.
        chosen = self.linkage.choice(self.policy)
        if chosen and not (own and own is not chosen and CLASSES.index(own.linkage) < CLASSES.index("poor")):
            return {each.iri: each is chosen for each in self.candidates}
        return {self.context.link: 0} if self.is_set_aside() else {}

    @cached_property
    def sure(self) -> str:
        """The authority that the mention surely stands for, or "". It is never an undifferentiated one.

        The chances of headings are fitted to no catalogue, so there it is the authority that the policy would link.
        """
        if self.context.mention.is_heading:
            chosen = None if self.context.decided.settled else self.linkage.choice(self.policy)
            return chosen.iri if chosen and self.candidate(chosen.iri) else ""
        least, persons = self.pairing.task.model["sureChance"], self.pairing.persons
        sure = (iri for iri, chance in self.chances.items() if chance >= least and not persons[iri].undifferentiated)
        person = next((iri for iri in sure if (own := self.candidate(iri)) and own.linkage != "impossible"), "")
        link, grouping = self.context.link, self.grouping
        if person and person == self.attested:
            return person
        if person == link or self.is_kept:
            return "" if self.is_set_aside() or self.is_kept else link
        # One unconfirmed link must not draw others after it.
        return "" if link and grouping and not grouping.is_anchored(self.context.place[0], person) else person

    def candidate(self, person: str) -> Candidate | None:
        return next((each for each in self.candidates if each.iri == person), None)

    def is_namesake(self, person: str) -> bool:
        return bool(self.grouping and person in self.grouping.trust)

    def chains_to(self, person: str) -> bool:
        grouping, least = self.grouping, self.pairing.task.model["chainedAffinity"]
        return bool(grouping and person in grouping.trust and grouping.affinity(self.context.place[0], person) >= least)

    def is_tied(self, person: str) -> bool:
        """Whether more than a name speaks for an authority."""
        candidate = self.candidate(person)
        is_ample = candidate and (candidate.linkage == "strong" or candidate.values.get("evidence") == "ampleEvidence")
        return is_ample or person == self.attested or self.chains_to(person)

    def is_set_aside(self) -> bool:
        """Whether its link counts for nothing: the authority's person is known, and it holds other people too."""
        link, grouping = self.context.link, self.grouping
        return bool(grouping and link in grouping.overrun and self.context.place[0] not in grouping.trusted(link))

    def judgements(self, persons: Collection[str], with_values: bool) -> list[Judgement]:
        rules, found = self.pairing.task.rules, []
        for each in (each for each in self.candidates if each.iri in persons):
            values = [iri for iri, v in rules.values.items() if with_values and each.values.get(v.criterion) == v.name]
            rule = next(rule.iri for rule in rules.rules if rule.name == each.rule)
            chance = None if each.chance is None else float(self.chances[each.iri])
            found.append(Judgement(each.iri, each.linkage, rule, chance, values))
        return found


Answers = dict[MentionKey, Answer]


def recheck(cases: Sequence[Case], task: Task, policy: str) -> dict[Case, Answers]:
    """The linker's last answer on each mention of some cases, which together hold those of the task."""
    if not any(context.mention.is_heading for case in cases for context in case.contexts):
        return _in_rounds(cases, task, policy)
    # A heading is in no bibliography, so moving one would change no other answer.
    found = {each.context: each for each in _ask([c for case in cases for c in case.contexts], task, policy)}
    return {case: {context.place: found[context] for context in case.contexts} for case in cases}


def _in_rounds(cases: Sequence[Case], task: Task, policy: str) -> dict[Case, Answers]:
    link = Criterion("link", {}, {}, "", "audit/link.rq", query_text("criteria/audit/link"))
    # Records speak for one another here through the rounds, and not as a batch, where they would count twice.
    criteria = [*(each for each in task.rules.criteria if each.name != "batch"), link]
    task = replace(task, rules=task.rules._replace(criteria=criteria), most_pairs=_MOST_PAIRS)
    answers: dict[Case, Answers] = {case: {} for case in cases}
    for layer in _without_common_persons(cases):
        moved = {each.place: each.link for case in layer for each in case.contexts if each.decided.settled}
        asked = [(case, each) for case in layer for each in case.contexts if each.candidates]
        for _ in range(_ROUNDS):
            if not (contexts := [context for _, context in asked]):
                break
            found = _ask(contexts, _narrowed(task, contexts, moved), policy)
            for (case, context), answer in zip(asked, found, strict=True):
                answer.is_contradicted = answers[case].get(context.place, answer).is_contradicted
                answers[case][context.place] = answer
            changed = {case for case in dict(asked) if _move(case, answers[case], moved)}
            asked = [(case, each) for case, each in asked if case in changed]
            asked = [(case, c) for case, c in asked if answers[case][c.place].chances.get(c.link, 0) < _SETTLED]
    return answers


def _without_common_persons(cases: Sequence[Case]) -> list[list[Case]]:
    """The cases in layers, within which no two have an authority in common.

    What moves under one name must not reach a neighbouring one, which may or may not be in the same task.
    """
    layers: list[tuple[list[Case], set[str]]] = []
    for case in cases:
        layer = next((each for each in layers if each[1].isdisjoint(case.persons)), None)
        if not layer:
            layers.append(layer := ([], set()))
        layer[0].append(case)
        layer[1].update(case.persons)
    return [layer for layer, _ in layers]


def _narrowed(task: Task, contexts: Sequence[Context], moved: dict[MentionKey, str]) -> Task:
    """The task for some of the mentions, with their links as facts, once others have been `moved`."""
    return replace(
        task,
        mentions=[each.place for each in contexts],
        candidates=[each.candidates for each in contexts],
        versions={each.document.iri: [each.place[0]] for each in contexts} | task.versions,
        facts=[f"<{each.mention.iri}> liage:auditedLink <{each.link}> ." for each in contexts if each.link],
        reassigned=dict(moved),
    )


def _ask(contexts: Sequence[Context], task: Task, policy: str) -> Iterator[Answer]:
    """The answer on each mention of a task, whose contexts are given in the same order."""
    comparison = Comparison(task)
    for context, (linkage, pairs) in zip(contexts, comparison.linkages(), strict=True):
        grouping = next((pair.namesakes for pair in pairs if pair.namesakes and not pair.mention.is_heading), None)
        yield Answer(context, linkage, grouping, comparison.pairing, policy)


def _move(case: Case, answers: Answers, moved: dict[MentionKey, str]) -> bool:
    """Whether any mention moved to the authority that it is surely of.

    Of two records that draw each other across, only the surer goes, or they would swap places in every round.
    """
    _keep_sole_records(case, answers)
    asked = [each for each in answers.values() if not each.context.decided.settled]
    taken: set[tuple[str, str]] = set()
    for answer in sorted(asked, key=lambda each: (-each.chances.get(each.sure, 0), each.context.mention.iri)):
        place, person = answer.context.place, answer.sure
        now = moved.get(place, answer.context.link)
        if person not in ("", now, answer.attested) and (person, now) not in taken:
            taken.add((now, person))
            moved[place] = person
    return bool(taken)


def _keep_sole_records(case: Case, answers: Answers) -> None:
    """Keep an authority's only record where it is, when all that draws it away is a record under a namesake.

    The only record says who the person is, so it is the other record whose link is in doubt.
    """
    for person, linked in case.by_link.items():
        sole = answers.get(linked[0].place) if len(linked) == 1 else None
        for other in case.by_link.get(sole.sure, ()) if sole and sole.sure != person and not sole.attested else ():
            stray = answers.get(other.place)
            if sole and stray and stray.is_tied(person) and not stray.is_tied(other.link):
                answers[linked[0].place] = replace(sole, is_kept=True)
                answers[other.place] = replace(stray, is_contradicted=True)
