"""Compares the pairs of a task in two stages.

The examination judges each pair on its own evidence. That is most of the work, and it is done once. The conclusion
weighs those findings under a model, which may meanwhile have been adjusted to the batch, and fires the rules.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import dropwhile, product, starmap
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.profile_figures import Profile, profile_triples, read_profile
from sudocad_rdf.catalogue.profiles import enrich
from sudocad_rdf.formats.read.headings import PERSON
from sudocad_rdf.matching.criteria import CARRIED, Results, Stage, has_users_query, point_facts, stages
from sudocad_rdf.matching.evidence.batch import Batch
from sudocad_rdf.matching.evidence.coincidence import coincidence
from sudocad_rdf.matching.evidence.facts import IndexFacts
from sudocad_rdf.matching.evidence.pairs import Pair, Pairing
from sudocad_rdf.matching.evidence.sigma import Sigma, sigma_fact
from sudocad_rdf.matching.evidence.task import Task
from sudocad_rdf.matching.points import NO_VALUE, Numbers, Scoresheet, known, total
from sudocad_rdf.matching.results import Candidate, Linkage, Verbatim, verbatim
from sudocad_rdf.matching.rules.rule_set import CLASSES, Criterion, RuleSet
from sudocad_rdf.text.iris import identifier_of
from sudocad_rdf.vocabulary import LIAGE, local_name
from sudocad_rdf.vocabulary.term_syntax import Value, python_value, quoted

_TIES = ("denomination", "domain", "date")  # These criteria order the candidates of one class and one score.


class Findings(NamedTuple):
    """All that a conclusion needs of an examination. It is small beside the task, and can wait on disk."""

    sheet: Scoresheet
    keys: list[MentionKey]
    mentions: list[Linkage]  # with no candidates yet
    persons: list[tuple[str, str, str, str, Profile, bool]]  # for each pair, what a result says of its candidate
    sigma: Sigma
    batch: Batch
    carried: str  # the N-Triples of the first base that the second stage reads


class Examination:
    """The first stage, which is run on construction. Unless it is `explained`, it does not name what a pair shares."""

    def __init__(self, task: Task, *, explained: bool = True) -> None:
        self.pairing = pairing = Pairing(task)
        self.sheet = _empty_sheet(pairing)
        self._profiles = {iri: read_profile(figures) for iri, figures in pairing.profiles.items()}
        self._facts, self._supplied = IndexFacts(pairing, explained=explained), set[str]()
        self._stage = stage = Stage(task.rules, task.sigma, self.sheet)
        self.base = stage.base
        self.base.add(pairing.facts())
        self.base.add_triples("".join(starmap(profile_triples, pairing.profiles.items())))
        enrich(self.base, "document-domains")
        self.base.add_triples("".join(_similarities(pairing, self._profiles)))
        for rank, criterion in enumerate(stages(task.rules)[0], 1):
            self._supply(criterion)
            stage.take(criterion, stage.ask(criterion), task.rules.criteria[rank:])

    def _supply(self, criterion: Criterion) -> None:
        needs = set(criterion.needs.split()) - self._supplied
        self._supplied |= needs
        if "clues" in needs:
            self.base.add(self._facts.turtle())
        if "records" in needs:
            self.base.add_triples("".join(self.pairing.task.records.values()))
            self._stage.state_model()

    def findings(self) -> Findings:
        pairing, sheet, task = self.pairing, self.sheet.copy(), self.pairing.task
        later = stages(task.rules)[1]
        for criterion in later:
            self._supply(criterion)
        for number, pair in enumerate(pairing.all_pairs):
            for predicate, term in pair.facts:
                sheet.facts.setdefault(predicate, []).append((number, term))
        mentions = [
            Linkage(
                pairing.document(row).identifier, each.position, each.name, each.iri,
                identifier_of(each.link) if each.link else "", kind=each.kind, field=each.field,
            )
            for row, each in pairing.mentions
        ]  # fmt: skip
        persons = {
            view: (
                person.identifier,
                person.iri,
                person.label,
                person.dates,
                self._profiles[view],
                person.undifferentiated,
            )
            for view, person in {pair.profile: pair.person for pair in pairing.all_pairs}.items()
        }
        batch = Batch.of(pairing, pairing.all_pairs if any("batch" in each.needs for each in later) else [])
        carried = self.base.triples(None if has_users_query(later) else CARRIED)
        described = [persons[pair.profile] for pair in pairing.all_pairs]
        return Findings(sheet, task.mentions, mentions, described, task.sigma, batch, carried)


def _empty_sheet(pairing: Pairing) -> Scoresheet:
    pairs = pairing.all_pairs
    return Scoresheet(
        [*(f"<{pair.iri}>" for pair in pairs), *(f"<{mention.iri}>" for _, mention in pairing.mentions)],
        [(f"<{pair.mention.iri}>", f"<{pair.person.iri}>") for pair in pairs],
        np.repeat(np.arange(len(pairing.pairs)), np.array(list(map(len, pairing.pairs)), np.intp)),
        np.flatnonzero([bool(pair.namesakes) or pair.mention.kind != PERSON for pair in pairs]),
        coincidences=np.array(
            [
                coincidence(pairing.task, mention, any(pair.namesakes for pair in own))
                for (_, mention), own in zip(pairing.mentions, pairing.pairs, strict=True)
            ]
        ),
    )


def _similarities(pairing: Pairing, profiles: Mapping[str, Profile]) -> Iterator[str]:
    """σ for each domain of a mention's document and each of its candidates'."""
    subjects, met = pairing.subjects, defaultdict[str, set[str]](set)
    for pairs in filter(None, pairing.pairs):
        document = pairs[0].document
        headed = (code for iri in document.headings if iri in subjects for code in subjects[iri].domains)
        for ours, pair in product({*document.domains, *headed}, pairs):
            met[ours].update(profiles[pair.profile].domains)
    codes = ((ours, unquote(theirs)) for ours, others in met.items() for theirs in others)
    return (sigma_fact(*two, pairing.task.sigma(*two)) for two in codes)


class Conclusion:
    """The second stage, which is run on construction. `rules` are the examination's, under any model."""

    def __init__(self, findings: Findings, rules: RuleSet) -> None:
        self.findings, self.rules = findings, rules
        criteria = stages(rules)[1]
        results = self._run(criteria, {})
        # A user's criterion may give points after the sums were made. They are then made again, with its results first.
        after_sums = dropwhile(lambda criterion: "ownPoints" not in criterion.needs, criteria)
        late = [each for each in after_sums if "batch" not in each.needs and not np.isnan(self._points(each)).all()]
        if late:
            self._run([*late, *(c for c in criteria if c not in late)], {c.name: results[c.name] for c in late})

    def _run(self, criteria: list[Criterion], given: Mapping[str, Results]) -> dict[str, Results]:
        """The results of each query. Those that are `given` are not asked for again."""
        self.sheet = sheet = self.findings.sheet.copy()
        self._weighed: dict[str, Numbers] = {}
        stage = Stage(self.rules, self.findings.sigma, sheet)
        self.base = stage.base
        self.base.add_triples(self.findings.carried)
        if criteria:
            stage.state_odds()
            ends = ((sheet.nodes[pair], *sheet.ends[pair]) for pair in sheet.scored.tolist())
            self.base.add(f"{node} liage:mention {ours} ; liage:candidate {theirs} ." for node, ours, theirs in ends)
        if has_users_query(criteria):
            stage.state_model()
        done, results, supplied = stages(self.rules)[0], dict(given), set[str]()
        for rank, criterion in enumerate(criteria, 1):
            if criterion.name not in given:
                for need in set(criterion.needs.split()) - supplied:
                    self.base.add(self._supply(need, done))
                    supplied.add(need)
                results[criterion.name] = stage.ask(criterion)
            stage.take(criterion, results[criterion.name], criteria[rank:])
            done.append(criterion)
        return results

    def _points(self, criterion: Criterion) -> Numbers:
        if criterion.name not in self._weighed:
            self._weighed[criterion.name] = self.sheet.points(criterion, self.rules)
        return self._weighed[criterion.name]

    def _supply(self, need: str, done: list[Criterion]) -> Iterator[str]:
        """The facts of one need, in Turtle, once some criteria are done."""
        sheet = self.sheet
        if need == "batch":
            sure = sheet.having(LIAGE.sureOnItsOwn.value, self.rules)
            for pair, weight, peer, shares_identifier in self.findings.batch.support(sure):
                sheet.facts.setdefault(str(LIAGE.peerRecord), []).append((pair, quoted(peer)))
                identifier = " ; liage:knownIdentifier 1" if shares_identifier else ""
                yield f"{sheet.nodes[pair]} liage:batchWeight {weight:.2f}{identifier} ."
        elif need in ("ownPoints", "allPoints"):
            sums = {"pointsAlone" if need == "ownPoints" else "pointsInAll": np.nan_to_num(self._total(done))}
            if need == "allPoints":
                sums["pointsOfEvidence"] = self._total([each for each in done if each.is_evidence])
            nodes = [sheet.nodes[pair] for pair in sheet.scored.tolist()]
            for name, column in sums.items():
                yield from (f"{nodes[rank]} liage:{name} {points:.1f} ." for rank, points in known(column))

    def _total(self, criteria: list[Criterion]) -> Numbers:
        """The points of some criteria together, for each pair that is scored."""
        return total(map(self._points, criteria), self.sheet.size)[self.sheet.scored]

    def linkages(self) -> Iterator[tuple[Linkage, list[int], Verbatim]]:
        """Each mention's result before any policy, with the pairs of its candidates and their unusual facts."""
        findings, sheet, rules = self.findings, self.sheet, self.rules
        fired, (facts, unusual) = sheet.rules_fired(rules), self._facts()
        columns = (findings.persons, [rules.rules[rank] for rank in fired.tolist()], self._named_values(), facts)
        candidates = [
            Candidate(*person[:4], rule.linkage, rule.name, values, own, *person[4:])
            for person, rule, values, own in zip(*columns, strict=True)
        ]
        weakness = np.array([*(-len(value.implies) for value in rules.values.values()), 0])
        order = np.lexsort(
            [
                np.unique([each.iri for each in candidates], return_inverse=True)[1],
                *(weakness[sheet.values[name]] for name in reversed(_TIES) if name in sheet.values),
                np.array([-each.score if "score" in each.facts else np.inf for each in candidates]),
                np.array([CLASSES.index(rule.linkage) for rule in rules.rules])[fired],
                sheet.owners,
            ]
        ).tolist()
        starts = np.searchsorted(sheet.owners, np.arange(len(findings.mentions) + 1)).tolist()
        for mention, start, end in zip(findings.mentions, starts, starts[1:], strict=False):
            pairs = order[start:end]
            status, ranked = "undecided" if pairs else "no-candidate", [candidates[pair] for pair in pairs]
            written = {candidates[pair].iri: unusual[pair] for pair in pairs if pair in unusual}
            yield replace(mention, status=status, candidates=ranked), pairs, written

    def _named_values(self) -> list[dict[str, str]]:
        """For each pair, the name of each criterion's value."""
        names = np.array([value.name for value in self.rules.values.values()], object)
        named: list[dict[str, str]] = [{} for _ in range(self.sheet.size)]
        for criterion, column in self.sheet.values.items():
            pairs = np.flatnonzero(column != NO_VALUE)
            for pair, name in zip(pairs.tolist(), names[column[pairs]].tolist(), strict=True):
                named[pair][criterion] = name
        return named

    def _facts(self) -> tuple[list[dict[str, list[Value]]], dict[int, list[tuple[str, str]]]]:
        """Each pair's facts by name, and the statements of those that their names and values would not give back."""
        columns = dict(self.sheet.facts)
        for criterion in (each for each in self.rules.criteria if each.measures):
            predicate, terms = point_facts(self.sheet, criterion, self.rules)
            columns[predicate] = columns.get(predicate, []) + terms
        facts: list[dict[str, list[Value]]] = [{} for _ in range(self.sheet.size)]
        statements: defaultdict[int, list[tuple[str, str]]] = defaultdict(list)
        may_be_unusual = has_users_query(self.rules.criteria)
        for predicate, column in sorted(columns.items()):
            name = local_name(predicate[1:-1])
            for pair, term in sorted(dict.fromkeys(column)):
                facts[pair].setdefault(name, []).append(python_value(term))
                if may_be_unusual:
                    statements[pair].append((predicate, term))
        return facts, {pair: kept for pair, all_ in statements.items() if (kept := verbatim(all_))}


class Comparison:
    """Both stages under the task's own model, for callers that go on to read its pairs."""

    def __init__(self, task: Task) -> None:
        self.examination = Examination(task)
        self.pairing = self.examination.pairing
        self.conclusion = Conclusion(self.examination.findings(), task.rules)

    def linkages(self) -> Iterator[tuple[Linkage, list[Pair]]]:
        """Each mention's result, before any policy, and its pairs in the same order as its candidates."""
        pairs = self.pairing.all_pairs
        return ((linkage, [pairs[each] for each in numbers]) for linkage, numbers, _ in self.conclusion.linkages())
