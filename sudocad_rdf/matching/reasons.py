"""The one explanation of a result: the sentence that opens it, and the reasons for and against each candidate.

What a criterion says comes from the ontology, and the phrases around it from `wording/*/reasons.toml`.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.matching.reason_slots import slot_text
from sudocad_rdf.matching.results import Candidate, Linkage
from sudocad_rdf.matching.rules.reader import rule_set
from sudocad_rdf.matching.rules.rule_set import Criterion, Named, RuleSet, Value, worded
from sudocad_rdf.text.iris import identifier_of, source_of
from sudocad_rdf.vocabulary import LIAGE
from sudocad_rdf.wording import Words, phrases

_DECIDING = 3  # This many facts are cited in an opening sentence.
_RULED_OUT = ("unrelated", "impossible")
# Where the second criterion has a value, it answers the question of the first more exactly. Both together could seem
# to count one name or one year for a person and against them.
_REFINED_BY = {"denomination": "nameForm", "date": "activity"}
_NAMES = ("denomination", "nameForm", "bodyName")
_RARITY = "rarity"  # Its points go to somebody who has no authority, so it is not among a candidate's reasons.


class Reason(NamedTuple):
    """What one criterion says. `points` is what it adds to the score, and is None if the candidate has no score.

    `weight` is those points, or else the strength of the criterion's value. The `template` has a numbered field for
    each of the `slots`, so that a report can keep one copy of it.
    """

    criterion: str
    template: str
    slots: tuple[str, ...]
    points: float | None
    weight: float

    @property
    def sentence(self) -> str:
        return self.template.format(*self.slots)

    @property
    def sign(self) -> str:
        return "for" if self.weight > 0 else "against" if self.weight < 0 else "even"


class Account(NamedTuple):
    """A candidate's reasons, largest first, then what could not be compared and the rule that gave its class."""

    lines: list[Reason]
    unknown: str
    rule: str


class _Phrase(NamedTuple):
    """A sentence that is ready to be filled. Its `label` stands in for it where a fact is missing."""

    template: str
    slots: tuple[str, ...]
    label: str


class _Finding(NamedTuple):
    """What is known in advance of one value of a criterion, or of a criterion that gave points but no value."""

    criterion: Criterion
    measured: str  # the name of the fact that has the points of its measures
    points: float
    strength: float
    is_worded: bool
    phrases: dict[int, _Phrase]  # by the sign of its weight, as they are needed
    value: Value | None


Weighed = tuple[_Finding, float]


class Explainer:
    """Words the results of one rule set in one language."""

    def __init__(self, rules: RuleSet, language: str = "en") -> None:
        self.rules, self.words = rules, Words(language)
        self._criteria = {each.name: each for each in rules.criteria}
        self._values = {value.name: value for value in rules.values.values() if value.criterion in self._criteria}
        self._findings: dict[str, _Finding] = {}
        # Only a user's query may give points without a value.
        self._without_value = [_finding(each, None) for each in rules.criteria if "records" in each.needs]
        self._rules = {rule.name: rule for rule in rules.rules}
        self._others = {rules.iri: self}
        self._closing_lines: dict[tuple[str, ...], str] = {}
        self._may_be_unknown = [each.name for each in rules.criteria if each.unknown]
        self._gives_chances = rules.gives_chances
        # An opening sentence and an account are asked for one after the other, and weigh the same candidate.
        self._last: tuple[Candidate | None, dict[str, Weighed]] = None, {}

    def of(self, mention: Named) -> "Explainer":
        """The explainer of the rules that judge a mention, which may be a heading."""
        rules = self.rules.of(mention) if mention.field else self.rules
        if rules.iri not in self._others:
            self._others[rules.iri] = Explainer(rules, self.words.language)
        return self._others[rules.iri]

    def account(self, document: Document, candidate: Candidate) -> Account:
        return Account(self.reasons(document, candidate), self.closing_line(candidate), self.rule(candidate.rule))

    def reasons(self, document: Document, candidate: Candidate) -> list[Reason]:
        weighed = sorted(self._weights(candidate).values(), key=lambda each: -abs(each[1]))
        lines = [self._reason(document, candidate, *each) for each in weighed]
        if candidate.undifferentiated:
            lines.append(Reason("undifferentiated", self.words("reason.undifferentiated"), (), None, 0))
        return lines

    def rule(self, name: str) -> str:
        """The sentence of a rule. The one that ends every rule set has nothing to say about a candidate."""
        rule = self._rules.get(name)
        if not rule or rule.iri == LIAGE.otherwise.value:
            return self.words("reason.otherwise")
        return self.words.typeset(worded(rule.sentence, self.words.language))

    def evidence(self, document: Document, candidate: Candidate) -> list[Reason]:
        """The reasons that earned points for something that the document shares with the candidate, largest first."""
        found = (each for each in self._weights(candidate).values() if each[0].criterion.is_evidence and each[1] > 0)
        largest = sorted(found, key=lambda each: -each[1]) if "score" in candidate.facts else []
        return [self._reason(document, candidate, *each) for each in largest[:_DECIDING]]

    def opening(self, document: Document, linkage: Linkage, policy: str, lost: str = "") -> str:
        """The verdict on a mention, with the facts that decided it. `lost` is a deleted authority that it had."""
        words, candidates = self.words, linkage.candidates
        if lost:
            return words("opening.lost", authority=identifier_of(lost))
        if linkage.status == "decided":
            return words("opening.decided" if linkage.authority else "opening.unlinked", authority=linkage.authority)
        if linkage.status == "linked":
            chosen = [each for each in candidates if each.authority in linkage.authority.split()]
            linked = " ".join(self._linked(document, each, linkage) for each in chosen)
            return linked or words("opening.merged", authority=linkage.authority)
        if not candidates:
            return words("opening.not-looked-up" if linkage.status == "not-looked-up" else "opening.no-candidate")
        if rejected := linkage.choice(policy):
            if self.rules.to and source_of(rejected.iri) not in self.rules.to:
                return words("opening.other_file", best=self._named(rejected), files=", ".join(self.rules.to))
            return words("opening.rejected", best=self._named(rejected))
        if candidates[0].undifferentiated:
            return words("opening.undifferentiated", best=self._named(candidates[0]))
        return self._doubt(document, linkage, policy)

    def _linked(self, document: Document, best: Candidate, linkage: Linkage) -> str:
        others = [each for each in linkage.candidates if each.authority not in linkage.authority.split()]
        rival = self._rival(best, others)
        theirs, ours = self._weights(rival) if rival else {}, self._weights(best)
        lead = {name: weight for name, (_, weight) in ours.items()}
        for name, (_, weight) in theirs.items():
            lead[name] = lead.get(name, 0) - weight
        pro, contra = [], []
        for name in sorted((name for name in lead if lead[name] > 0), key=lambda name: -lead[name]):
            if name in ours and ours[name][1] > 0:
                pro.append(self._reason(document, best, *ours[name]))
            elif rival and name in theirs and theirs[name][1] < 0:
                contra.append(self._reason(document, rival, *theirs[name]))
            if len(pro) + len(contra) == _DECIDING:
                break
        if not pro or len(pro) + len(contra) == 1:
            # Little but the name speaks for the link.
            cited = {each.criterion for each in pro}
            pro += [self._reason(document, best, *ours[name]) for name in _NAMES if name in ours.keys() - cited]
            pro += self._rarity(document, best, is_rare=True) if not rival else []
        facts = self._clauses(sorted(pro, key=lambda each: each.criterion == "fit")) or _clause(self.rule(best.rule))
        if contra:
            facts = self.words("opening.whereas", facts=facts, others=self._clauses(contra, "opening.and"))
        if not rival and best.chance is None:
            return self.words("opening.linked_alone", best=self._named(best), facts=facts)
        against = self._named(rival) if rival else self._nobody(linkage)
        return self.words("opening.linked", best=self._named(best), rival=against, facts=facts)

    def _doubt(self, document: Document, linkage: Linkage, policy: str) -> str:
        words, (best, *others) = self.words, linkage.candidates
        rival, weights = self._rival(best, others), self._weights(best)
        ruling = self._ruling(best)
        # An objection that the rule names comes first, since it may block a link whatever the points are.
        objections = [
            each for name, each in weights.items() if each[1] < 0 or (name in ruling and each[0].strength < 0)
        ]
        objections.sort(key=lambda each: (each[0].criterion.name not in ruling, each[1]))
        contra = [self._reason(document, best, *each) for each in objections[: _DECIDING - 1]]
        if best.linkage == "impossible" or (best.linkage in _RULED_OUT and best.chance is None):
            facts = self._clauses(contra) or _clause(self.rule(best.rule))
            return words("opening.ruled_out", best=self._named(best), facts=facts)
        support = sorted((each for each in weights.values() if each[1] > 0), key=lambda each: -each[1])
        contra += self._rarity(document, best, is_rare=False) if not rival and len(contra) < _DECIDING - 1 else []
        pro = [self._reason(document, best, *each) for each in support[: min(_DECIDING - len(contra), 2)]]
        pro = pro or [self._reason(document, best, *weights[n]) for n in _NAMES if n in weights and not weights[n][1]]
        facts = self._clauses(pro or contra) or _clause(self.rule(best.rule))
        if pro and contra:
            facts = words("opening.but", facts=facts, others=self._clauses(contra))
        if best.chance is None and not rival:
            kind, against = "opening.unsure_alone", ""
        elif rival:
            kind, against = "opening.unsure", self._named(rival)
        else:
            kind = (
                "opening.absent" if self._nobody_chance(linkage.candidates) > (best.chance or 0) else "opening.unsure"
            )
            against = self._nobody(linkage)
        verdict = words(kind, best=self._named(best), rival=against, facts=facts, policy=policy)
        return f"{verdict} {self._remedy(linkage, rival, [each.criterion.name for each, _ in objections])}"

    def _remedy(self, linkage: Linkage, rival: Candidate | None, objections: Sequence[str]) -> str:
        """What would settle a doubt: the answer to its main objection, or else a fact that the record lacks."""
        best, known = linkage.candidates[0], phrases(self.words.language)
        keys = [best.values.get(name, "") for name in objections[:1]] + list(objections[:1])
        if linkage.kind != "person":
            keys.append("heading")
        elif rival and best.dates and rival.dates and best.dates != rival.dates and "birth" not in best.values:
            keys.append("life_dates")
        elif best.values.get("fit") == "noBibliography":
            keys.append("no_documents")
        return next(known[key] for each in (*keys, "otherwise") if (key := f"remedy.{each}") in known)

    def _rival(self, best: Candidate, others: Sequence[Candidate]) -> Candidate | None:
        """The nearest rival, or None where that is somebody who has no authority."""
        if best.chance is None:
            return next((each for each in others if each.linkage not in _RULED_OUT), None)
        rival = max(others, key=lambda each: each.score if "score" in each.facts else -1e9, default=None)
        if not rival or rival.chance is None:
            return None
        return rival if rival.chance >= self._nobody_chance([best, *others]) else None

    def _nobody_chance(self, candidates: Sequence[Candidate]) -> float:
        foreseen = 1 - self.rules.model.thresholds.get("unforeseen", 0)
        return max(round(foreseen - sum([each.chance or 0 for each in candidates]), 3), 0)

    def _nobody(self, linkage: Linkage) -> str:
        chance = self.words.chance(self._nobody_chance(linkage.candidates))
        return self.words("opening.nobody" if linkage.kind == "person" else "opening.no_body", chance=chance)

    def _named(self, candidate: Candidate) -> str:
        dates = f", {candidate.dates}" if candidate.dates and candidate.dates not in candidate.name else ""
        chance = "" if candidate.chance is None else f", {self.words.chance(candidate.chance)}"
        return f"{candidate.name}{dates} ({candidate.authority}{chance})".lstrip()

    def _rarity(self, document: Document, candidate: Candidate, *, is_rare: bool) -> list[Reason]:
        """The sentence on how common the name is, if it points the way that is asked for."""
        finding = self._finding(candidate.values.get(_RARITY, ""))
        return [self._reason(document, candidate, finding, 0)] if finding and (finding.strength > 0) == is_rare else []

    def _ruling(self, candidate: Candidate) -> set[str]:
        """The criteria on which the candidate's rule rests."""
        rule, values = self._rules.get(candidate.rule), self.rules.values
        return {values[iri].criterion for iri in rule.when + rule.unless if iri in values} if rule else set()

    def _finding(self, name: str) -> _Finding | None:
        if name not in self._findings and (value := self._values.get(name)):
            self._findings[name] = _finding(self._criteria[value.criterion], _up_to_date(value))
        return self._findings.get(name)

    def _weights(self, candidate: Candidate) -> dict[str, Weighed]:
        """By name, each criterion that has something to say of a candidate, with its weight."""
        if self._last[0] is candidate:
            return self._last[1]
        facts, values, known, found = candidate.facts, candidate.values, self._findings, {}
        is_scored = "score" in facts
        findings = [known.get(name) or self._finding(name) for name in values.values()]
        findings += [each for each in self._without_value if each.criterion.name not in values]
        for finding in filter(None, findings):
            weight = finding.points if is_scored else finding.strength
            if is_scored and finding.measured in facts:
                weight = sum([each for each in facts[finding.measured] if not isinstance(each, str)], weight)
            if (weight and is_scored) or finding.is_worded:
                found[finding.criterion.name] = finding, round(weight, 1) + 0.0
        found.pop(_RARITY, None)
        for broad, exact in _REFINED_BY.items():
            if exact in found and broad in found and (not found[broad][1] or (not is_scored and found[broad][1] > 0)):
                del found[broad]
        if not is_scored and self._gives_chances:
            # Its name ruled it out, so the rest of what it has in common with the document is beside the point.
            ruling = self._ruling(candidate)
            found = {name: each for name, each in found.items() if name in ruling or name in _NAMES}
        self._last = candidate, found
        return found

    def _reason(self, document: Document, candidate: Candidate, finding: _Finding, weight: float) -> Reason:
        sign, words = (weight > 0) - (weight < 0), self.words
        if sign not in finding.phrases:
            finding.phrases[sign] = _phrase(finding, sign, words)
        template, slots, label = finding.phrases[sign]
        if slots and not all(slots := tuple([slot_text(name, document, candidate, words) for name in slots])):
            template, slots = label, ()
        return Reason(finding.criterion.name, template, slots, weight if "score" in candidate.facts else None, weight)

    def closing_line(self, candidate: Candidate) -> str:
        """What could not be compared. A criterion says so in a phrase for the list, or in a sentence of its own."""
        if "score" not in candidate.facts and self._gives_chances:
            return ""
        lacking = tuple([name for name in self._may_be_unknown if name not in candidate.values])
        if lacking not in self._closing_lines:
            texts = [worded(_unknown(self._criteria[name]), self.words.language) for name in lacking]
            listed = ", ".join(text for text in texts if not text.endswith("."))
            parts = [self.words("reason.unknown", what=listed)] if listed else []
            self._closing_lines[lacking] = " ".join(parts + [text for text in texts if text.endswith(".")])
        return self._closing_lines[lacking]

    def _clauses(self, reasons: Sequence[Reason], between: str = "opening.separator") -> str:
        """Some reasons as the clauses of one sentence."""
        return self.words(between).join([_clause(each.template).format(*each.slots) for each in reasons])


def _finding(criterion: Criterion, value: Value | None) -> _Finding:
    """A shipped value with no sentence only sums up the others, and so is not a reason."""
    is_worded = bool(value and (value.explanation or not value.iri.startswith(LIAGE.iri)))
    points, strength = (value.points or 0.0, _strength(value)) if value else (0.0, 0)
    return _Finding(criterion, f"{criterion.name}Points", points, strength, is_worded, {}, value)


def _phrase(finding: _Finding, sign: int, words: Words) -> _Phrase:
    """The sentence of a finding whose weight has a given sign."""
    value, language, caveat = finding.value, words.language, ""
    label = worded(finding.criterion.label, language)
    label = words("reason.labelled", label=label, value=worded(value.label, language)) if value else f"{label}."
    label = label[0].upper() + label[1:]
    text = (value and worded(value.explanation, language)) or label
    if value and (sign * finding.strength < 0 or (sign and not finding.strength and value.contrary)):
        # The points belie the usual sentence, as when a few words are shared and many are new.
        if value.contrary:
            text = worded(value.contrary, language)
        else:
            caveat = " " + words("reason.yet_for" if sign > 0 else "reason.yet_against")
    return _Phrase(*_compiled(text + caveat, language), _compiled(label + caveat, language)[0])


@lru_cache(maxsize=2000)
def _compiled(text: str, language: str) -> tuple[str, tuple[str, ...]]:
    """A sentence with numbers in place of its named slots, and those names."""
    parts = re.split(r"\{(\w+)\}", Words(language).typeset(text))
    literal = [part.replace("{", "{{").replace("}", "}}") for part in parts[::2]]
    return "".join(f"{{{rank - 1}}}{part}" if rank else part for rank, part in enumerate(literal)), tuple(parts[1::2])


@lru_cache(maxsize=2000)
def _clause(sentence: str) -> str:
    """A sentence without its capital and its full stop. An acronym keeps its capitals."""
    return (sentence if sentence[1:2].isupper() else sentence[:1].lower() + sentence[1:]).removesuffix(".")


def _strength(value: Value) -> float:
    """The plus signs of a value's symbol, less its minus signs."""
    symbol = value.symbol if value.symbol != value.name else ""
    return symbol.count("+") - symbol.count("-")


@cache
def _shipped() -> tuple[dict[str, Value], dict[str, Criterion]]:
    sets = rule_set().with_headings
    values = {iri: value for each in sets for iri, value in each.values.items()}
    return values, {criterion.name: criterion for each in sets for criterion in each.criteria}


def _up_to_date(value: Value) -> Value:
    """A value with today's sentences, if it is a shipped one that an earlier release stored with its own."""
    if value.contrary is not None or not (today := _shipped()[0].get(value.iri)):
        return value
    return value._replace(explanation=today.explanation, contrary=today.contrary)


def _unknown(criterion: Criterion) -> dict[str, str]:
    """What a criterion says when it has no value. Earlier releases stored a whole sentence for each shipped one."""
    today = _shipped()[1].get(criterion.name) if "cannot be compared:" in worded(criterion.unknown) else None
    return (today and today.unknown) or criterion.unknown
