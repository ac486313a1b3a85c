"""Says in plain sentences what the linker found of a candidate, and what two documents share."""

from collections.abc import Iterable

from sudocad_rdf.audit.sentences import Sentence, cited, joined, say
from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.reasons import reasons, rule_sentence
from sudocad_rdf.matching.results import Candidate
from sudocad_rdf.matching.rules.rule_set import RuleSet

_SHOWN = 4  # clues
_WEIGHTIEST = 2  # criteria


def ruling(rules: RuleSet, candidate: Candidate) -> Sentence:
    found = say("ruleFinds", rule=candidate.rule, authority=candidate.authority, linkage=say(candidate.linkage))
    return joined(found, Sentence._make(rule_sentence(rules, candidate, code) for code in Sentence._fields))


def account(rules: RuleSet, document: Document, candidate: Candidate) -> Sentence:
    """The rule that classed a candidate, and then all that earned it points."""
    said = (reasons(rules, document, candidate, code) for code in Sentence._fields)
    points = Sentence._make(" ".join(each.sentence for each in found if each.points is not None) for found in said)
    return joined(ruling(rules, candidate), points)


def evidence(rules: RuleSet, document: Document, candidate: Candidate) -> Sentence:
    """What the criteria that gave most points found the two to share."""
    points = {each.name: candidate.facts.get(f"{each.name}Points", [0])[0] for each in rules.criteria}
    shared = [each for each in rules.criteria if each.is_evidence and float(points[each.name]) > 0]
    best = rules._replace(criteria=sorted(shared, key=lambda each: -float(points[each.name]))[:_WEIGHTIEST])
    return Sentence._make(
        " ".join(reason.sentence for reason in reasons(best, document, candidate, code)) for code in Sentence._fields
    )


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
