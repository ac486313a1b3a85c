"""Says in plain sentences what the linker found of a candidate, and what two documents share."""

from collections.abc import Iterable

from sudocad_rdf.audit.sentences import Sentence, cited, joined, say
from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.reasons import Explainer, Reason
from sudocad_rdf.matching.results import Candidate
from sudocad_rdf.matching.rules.rule_set import RuleSet

_SHOWN = 4  # clues
_WEIGHTIEST = 2  # criteria


class Explainers:
    """The linker's explanation in both languages, as the audit stores it."""

    def __init__(self, rules: RuleSet) -> None:
        self._each = [Explainer(rules, language) for language in Sentence._fields]

    def ruling(self, candidate: Candidate) -> Sentence:
        """The class of a candidate, and the sentence of the rule that gave it."""
        linkage = Sentence._make(each.words(f"class.{candidate.linkage}").lower() for each in self._each)
        found = say("classed", authority=candidate.authority, linkage=linkage)
        return joined(found, Sentence._make(each.rule(candidate.rule) for each in self._each))

    def account(self, document: Document, candidate: Candidate) -> Sentence:
        """The ruling on a candidate, and then its reasons, largest first."""
        return joined(self.ruling(candidate), _said(each.account(document, candidate).lines for each in self._each))

    def evidence(self, document: Document, candidate: Candidate) -> Sentence:
        """What the criteria that gave most points found the two to share."""
        return _said(each.evidence(document, candidate)[:_WEIGHTIEST] for each in self._each)


def _said(by_language: Iterable[list[Reason]]) -> Sentence:
    return Sentence._make(" ".join(reason.sentence for reason in reasons) for reasons in by_language)


def resemblance(corpus: Corpus, row: int, clues: frozenset[str], others: Iterable[int]) -> Sentence:
    """The rarest of the clues that a document shares with the one of some others that is most like it."""
    document, counts = corpus.document(row), corpus.task.frequencies
    found = ((clues.intersection(corpus.clues(other)), other) for other in others if other != row)
    shared, row = max(found, key=lambda each: len(each[0]), default=(frozenset[str](), row))
    other = cited(corpus.document(row).title, corpus.document(row).year)
    if any(clue[0] == kinds.WORK for clue in shared):
        return say("sameWork", other=other)

    def rank(clue: str) -> tuple[bool, bool, int, str]:
        return clue[0] != kinds.IN_FULL, clue[0] in (kinds.CLASS, kinds.FIELD), counts.get(clue, 0), clue

    labels = kinds.clues(document)
    words = (labels.get(clue, "").strip(".,:;()") for clue in sorted(shared, key=rank))
    shown = [cited(word) for word in dict.fromkeys(words) if word][:_SHOWN]
    return say("shares", shared=joined(*shown, by=", "), other=other) if shown else Sentence()
