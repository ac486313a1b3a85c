"""A candidate's reasons as a cataloguer reads them: in words, one line a question, with points that add up."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sudocad_rdf.api.review.persons import Portrait
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.matching.reasons import Reason, reasons, rule_sentence
from sudocad_rdf.matching.results import Candidate
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.vocabulary.term_syntax import Value
from sudocad_rdf.wording import Words

_REASONS = 5
_LEAST_SCALE = 3.0  # A full bar is at least this many points, so that a slight reason never has a long one.
_STRONG_OBJECTION = -1.5  # These points are about what having only initials costs.
# These criteria share a line with another on the same question. On two lines, one year could seem to count both for
# the person and against them.
_SHOWN_WITH = {"activity": "date", "nameForm": "denomination"}
_DOUBTED = ("mixedBibliography", "restsOnStrayLinks")
_CLASSED, _CLASS_NUMBER = ("sharedSubject", "sharedClass"), re.compile(r"(?:DDC )?(\d{2,3}(?:\.\d+)?)")


class Line(NamedTuple):
    sign: str  # for, against, even or unknown
    sentence: str
    points: float | None
    is_telling: bool  # False for a line that is folded away.


class Card(NamedTuple):
    """An authority that the reviewer can choose. `candidate` is None if the linker did not compare it."""

    portrait: Portrait
    candidate: Candidate | None = None
    rule: str = ""
    lines: tuple[Line, ...] = ()

    @property
    def linkage(self) -> str:
        return self.candidate.linkage if self.candidate else "other"

    @property
    def chance(self) -> float | None:
        return self.candidate.chance if self.candidate else None

    @property
    def rest(self) -> float:
        """The points of the lines that are folded away."""
        return round(sum(line.points or 0 for line in self.lines if not line.is_telling), 1)

    @property
    def scale(self) -> float:
        return max(_LEAST_SCALE, abs(self.rest), *(abs(line.points or 0) for line in self.lines))

    @property
    def counts_unlinked(self) -> bool:
        """Whether the reasons rest on documents that the card's bibliography does not have."""
        return bool(self.candidate and self.candidate.profile.documents > self.portrait.profile.documents)

    @property
    def shared(self) -> list[str]:
        """The items that the criteria found on both sides."""
        facts = self.candidate.facts if self.candidate else {}
        return [str(value) for name in facts if name.startswith(("shared", "cited")) for value in facts[name]]


def card(rules: RuleSet, document: Document, candidate: Candidate, portrait: Portrait, words: Words) -> Card:
    document, candidate = _in_words(document, candidate, words)
    found = _by_question(_matched_to_points(list(reasons(rules, document, candidate, words.language)), document, words))
    telling = found if len(found) <= _REASONS + 1 else sorted(found, key=_importance, reverse=True)[:_REASONS]
    lines = [Line(_sign(each), words.typeset(each.sentence), each.points, each in telling) for each in found]
    lines.sort(key=lambda line: line.sign == "unknown")
    return Card(portrait, candidate, rule_sentence(rules, candidate, words.language), tuple(lines))


def _in_words(document: Document, candidate: Candidate, words: Words) -> tuple[Document, Candidate]:
    """The document and the candidate, with names in place of the codes of domains and languages."""

    def named(values: list[Value]) -> list[Value]:
        """The values with class numbers named. A number is dropped if a longer one begins with it."""
        numbers = {each: found[1] for each in values if (found := _CLASS_NUMBER.fullmatch(str(each)))}
        broader = {each for each in numbers for other in numbers if other != each and str(other).startswith(str(each))}
        return [words.domain(numbers[each]) if each in numbers else each for each in values if each not in broader]

    profile = candidate.profile._replace(
        domains={words.domain(code): weight for code, weight in candidate.profile.domains.items()},
        languages={words.language_name(code): weight for code, weight in candidate.profile.languages.items()},
    )
    facts = {name: named(found) if name in _CLASSED else found for name, found in candidate.facts.items()}
    languages = list(map(words.language_name, document.languages))
    return document._replace(languages=languages), candidate._replace(profile=profile, facts=facts)


def _matched_to_points(found: list[Reason], document: Document, words: Words) -> Iterator[Reason]:
    """The reasons, reworded where the usual sentence would seem to contradict the points beside it."""
    is_dated = any(each.criterion == "activity" and each.value for each in found)
    for reason in found:
        if reason.criterion == "date" and is_dated and _sign(reason) != "against":
            reason = reason._replace(sentence=words("published_in", year=str(document.year)))
        elif reason.value in _DOUBTED and _sign(reason) == "for":
            reason = reason._replace(sentence=f"{words('size_counts')} {reason.sentence}")
        yield reason


def _by_question(found: Iterable[Reason]) -> list[Reason]:
    lines: dict[str, Reason] = {}
    for reason in found:
        question = _SHOWN_WITH.get(reason.criterion, reason.criterion)
        if first := lines.get(question):
            points = [each.points for each in (first, reason) if each.points is not None]
            sentence = " ".join(each.sentence for each in (first, reason) if each.value) or first.sentence
            reason = first._replace(sentence=sentence, points=round(sum(points), 1) if points else None)
        lines[question] = reason
    return list(lines.values())


def _sign(reason: Reason) -> str:
    """Whether a reason is for or against. Its points decide if it has any, so that the sign agrees with the bar."""
    if reason.points:
        return "for" if reason.points > 0 else "against"
    return {"+": "for", "-": "against", "?": "unknown"}.get(reason.symbol[:1], "even")


def _importance(reason: Reason) -> tuple[bool, bool, float]:
    """A sort key: the name and strong objections first, then shared items, then what moves the score most."""
    is_strong_objection = _sign(reason) == "against" and (reason.points is None or reason.points <= _STRONG_OBJECTION)
    is_first = reason.criterion == "denomination" or is_strong_objection
    return is_first, "“" in reason.sentence, abs(reason.points or 0) if reason.value else -1
