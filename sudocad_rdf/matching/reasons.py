"""The one explanation of a result: the sentence that opens it, and the reasons for and against each candidate.

What a criterion says comes from the ontology, and the phrases around it from `wording/*/reasons.toml`.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.matching.points import points_of
from sudocad_rdf.matching.reason_slots import slot_text
from sudocad_rdf.matching.results import Candidate, Linkage
from sudocad_rdf.matching.rules.reader import rule_set
from sudocad_rdf.matching.rules.rule_set import Criterion, Named, RuleSet, Value, worded
from sudocad_rdf.text.iris import identifier_of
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


class Explainer:
    """Words the results of one rule set in one language."""

    def __init__(self, rules: RuleSet, language: str = "en") -> None:
        self.rules, self.words = rules, Words(language)
        self._values = {value.name: _up_to_date(value) for value in rules.values.values()}
        self._criteria = [(each, f"{each.name}Points") for each in rules.criteria if each.name != _RARITY]
        self._rules = {rule.name: rule for rule in rules.rules}
        self._others = {rules.iri: self}
        self._closing_lines: dict[tuple[str, ...], str] = {}
        self._may_be_unknown = [each for each in rules.criteria if each.unknown]

    def of(self, mention: Named) -> "Explainer":
        """The explainer of the rules that judge a mention, which may be a heading."""
        rules = self.rules.of(mention) if mention.field else self.rules
        if rules.iri not in self._others:
            self._others[rules.iri] = Explainer(rules, self.words.language)
        return self._others[rules.iri]

    def account(self, document: Document, candidate: Candidate) -> Account:
        weights = self._weights(candidate)
        order = sorted(weights, key=lambda name: -abs(weights[name][1]))
        lines = [self._reason(document, candidate, *weights[name]) for name in order]
        if candidate.undifferentiated:
            lines.append(Reason("undifferentiated", self.words("reason.undifferentiated"), (), None, 0))
        return Account(lines, self._closing_line(candidate), self.rule(candidate.rule))

    def rule(self, name: str) -> str:
        """The sentence of a rule. The one that ends every rule set has nothing to say about a candidate."""
        rule = self._rules.get(name)
        if not rule or rule.iri == LIAGE.otherwise.value:
            return self.words("reason.otherwise")
        return self.words.typeset(worded(rule.sentence, self.words.language))

    def evidence(self, document: Document, candidate: Candidate) -> list[Reason]:
        """The reasons that earned points for something that the document shares with the candidate, largest first."""
        found = (each for each in self._weights(candidate).values() if each[0].is_evidence and each[1] > 0)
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
            return words("opening.rejected", best=self._named(rejected))
        if candidates[0].undifferentiated:
            return words("opening.undifferentiated", best=self._named(candidates[0]))
        return self._doubt(document, linkage, policy)

    def _linked(self, document: Document, best: Candidate, linkage: Linkage) -> str:
        others = [each for each in linkage.candidates if each.authority not in linkage.authority.split()]
        rival, ours = self._rival(best, others), self._weights(best)
        theirs = self._weights(rival) if rival else {}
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
            facts = self.words("opening.whereas", facts=facts, others=self._clauses(contra))
        if not rival and best.chance is None:
            return self.words("opening.linked_alone", best=self._named(best), facts=facts)
        against = self._named(rival) if rival else self._nobody(linkage)
        return self.words("opening.linked", best=self._named(best), rival=against, facts=facts)

    def _doubt(self, document: Document, linkage: Linkage, policy: str) -> str:
        words, (best, *others) = self.words, linkage.candidates
        rival, weights = self._rival(best, others), self._weights(best)
        ruling = self._ruling(best)
        # An objection that the rule names comes first, since it may block a link whatever the points are.
        objections = [each for name, each in weights.items() if each[1] < 0 or self._blocks(best, name, ruling)]
        objections.sort(key=lambda each: (each[0].name not in ruling, each[1]))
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
        return f"{verdict} {self._remedy(linkage, rival, [each.name for each, _ in objections])}"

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
        value = self._values.get(candidate.values.get(_RARITY, ""))
        if not value or (_strength(value) > 0) != is_rare:
            return []
        return [self._reason(document, candidate, next(c for c in self.rules.criteria if c.name == _RARITY), 0)]

    def _ruling(self, candidate: Candidate) -> set[str]:
        """The criteria on which the candidate's rule rests."""
        rule, values = self._rules.get(candidate.rule), self.rules.values
        return {values[iri].criterion for iri in rule.when + rule.unless if iri in values} if rule else set()

    def _blocks(self, candidate: Candidate, criterion: str, ruling: set[str]) -> bool:
        value = self._values.get(candidate.values.get(criterion, ""))
        return bool(criterion in ruling and value and _strength(value) < 0)

    def _weights(self, candidate: Candidate) -> dict[str, tuple[Criterion, float]]:
        """By name, each criterion that has something to say of a candidate, with its weight."""
        facts, values, found = candidate.facts, candidate.values, {}
        is_scored = "score" in facts
        for criterion, measured in self._criteria:
            name = criterion.name
            if name in values:
                value = self._values.get(values[name])
            elif measured in facts:
                value = None
            else:
                continue
            points = points_of(criterion, value, facts) or 0.0 if is_scored else 0.0
            if points or (value and (value.explanation or not value.iri.startswith(LIAGE.iri))):
                found[name] = criterion, points if is_scored or not value else _strength(value)
        for broad, exact in _REFINED_BY.items():
            if exact in found and broad in found and (not found[broad][1] or (not is_scored and found[broad][1] > 0)):
                del found[broad]
        if not is_scored and self.rules.gives_chances:
            # Its name ruled it out, so the rest of what it has in common with the document is beside the point.
            ruling = self._ruling(candidate)
            return {name: each for name, each in found.items() if name in ruling or name in _NAMES}
        return found

    def _reason(self, document: Document, candidate: Candidate, criterion: Criterion, weight: float) -> Reason:
        words, value = self.words, self._values.get(candidate.values.get(criterion.name, ""))
        language = words.language
        text = caveat = ""
        if value:
            text = worded(value.explanation, language)
            if weight * _strength(value) < 0 or (weight and not _strength(value) and value.contrary):
                # The points belie the usual sentence, as when a few words are shared and many are new.
                if value.contrary:
                    text = worded(value.contrary, language)
                else:
                    caveat = "reason.yet_for" if weight > 0 else "reason.yet_against"
        template, names = _compiled(text, caveat, language)
        slots = tuple([slot_text(name, document, candidate, words) for name in names])
        if not text or not all(slots):
            label = worded(criterion.label, language)
            stated = (
                words("reason.labelled", label=label, value=worded(value.label, language)) if value else f"{label}."
            )
            template, slots = _compiled(stated[0].upper() + stated[1:], caveat, language)[0], ()
        return Reason(criterion.name, template, slots, weight if "score" in candidate.facts else None, weight)

    def _closing_line(self, candidate: Candidate) -> str:
        """What could not be compared. A criterion says so in a phrase for the list, or in a sentence of its own."""
        if "score" not in candidate.facts and self.rules.gives_chances:
            return ""
        lacking = [each for each in self._may_be_unknown if each.name not in candidate.values]
        if (key := tuple([each.name for each in lacking])) not in self._closing_lines:
            texts = [worded(_unknown(each), self.words.language) for each in lacking]
            listed = ", ".join(text for text in texts if not text.endswith("."))
            parts = [self.words("reason.unknown", what=listed)] if listed else []
            self._closing_lines[key] = " ".join(parts + [text for text in texts if text.endswith(".")])
        return self._closing_lines[key]

    def _clauses(self, reasons: Sequence[Reason]) -> str:
        """Some reasons as the clauses of one sentence."""
        return self.words("opening.separator").join([_clause(each.template).format(*each.slots) for each in reasons])


@lru_cache(maxsize=2000)
def _compiled(text: str, caveat: str, language: str) -> tuple[str, tuple[str, ...]]:
    """A sentence with numbers in place of its named slots, and those names."""
    words = Words(language)
    parts = re.split(r"\{(\w+)\}", words.typeset(f"{text} {words(caveat)}" if caveat else text))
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
