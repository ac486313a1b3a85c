"""What each criterion says of a candidate, in plain sentences. The wording comes from the ontology and the rules."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.matching.points import points_of
from sudocad_rdf.matching.results import Candidate
from sudocad_rdf.matching.rules.rule_set import RuleSet, worded
from sudocad_rdf.vocabulary.term_syntax import Value

_SHOWN = 6  # items of one fact in a sentence
# It holds under every rule set, so it is no criterion's.
_UNDIFFERENTIATED = {
    "en": "This authority is undifferentiated: it stands for several persons, so only a cataloguer may link to it.",
    "fr": "Cette autorité non différenciée désigne plusieurs personnes : seul un catalogueur peut y lier.",
}


class Reason(NamedTuple):
    criterion: str
    value: str  # empty when it is unknown
    symbol: str
    sentence: str
    points: float | None = None  # what it adds to the score, where the rule set keeps one


def _shown(values: list[Value]) -> str:
    texts = [
        f"“{value}”" if isinstance(value, str) else f"{round(value, 3 if 0.99 < value < 1 else 2):g}"
        for value in values[:_SHOWN]
    ]
    return ", ".join(texts) + ("…" if len(values) > _SHOWN else "")


def _slots(document: Document, candidate: Candidate, language: str) -> dict[str, str]:
    profile, none = candidate.profile, "?"
    period = "–".join(dict.fromkeys(str(year) for year in (profile.first_year, profile.last_year) if year is not None))
    life = {"en": "life dates", "fr": "dates de vie"}[language], candidate.dates
    activity = "documents", period
    return {name: _shown(values) for name, values in candidate.facts.items()} | {
        "year": str(document.year),
        "language": ", ".join(document.languages) or none,
        "candidateName": candidate.name,
        "candidateDates": "; ".join(f"{label} {text}" for label, text in (life, activity) if text),
        "candidateDomains": ", ".join(sorted(profile.domains, key=lambda code: -profile.domains[code])[:4]) or none,
        "candidateLanguages": ", ".join(profile.languages) or none,
    }


def reasons(rules: RuleSet, document: Document, candidate: Candidate, language: str = "en") -> Iterator[Reason]:
    """One sentence for each criterion that has something to say. `language` is `en` or `fr`."""
    slots = _slots(document, candidate, language)
    if candidate.undifferentiated:
        yield Reason("undifferentiated", "undifferentiated", "--", _UNDIFFERENTIATED[language])
    for criterion in rules.criteria:
        name = candidate.values.get(criterion.name, "")
        value = next((value for value in rules.values_of(criterion.name) if value.name == name), None)
        sentence = worded(criterion.unknown, language)
        if value:
            label = f"{worded(criterion.label, language).capitalize()}: {worded(value.label, language)}."
            sentence = worded(value.explanation, language) or label
        points = points_of(criterion, value, candidate.facts) if "score" in candidate.facts else None
        if points and not sentence:
            sentence = f"{worded(criterion.label, language).capitalize()}."
        if sentence:
            filled = re.sub(r"\{(\w+)\}", lambda slot: slots.get(slot[1], "?"), sentence)
            yield Reason(criterion.name, name, value.symbol if value else "?", filled, points)


def rule_sentence(rules: RuleSet, candidate: Candidate, language: str = "en") -> str:
    return next((worded(rule.sentence, language) for rule in rules.rules if rule.name == candidate.rule), "")
