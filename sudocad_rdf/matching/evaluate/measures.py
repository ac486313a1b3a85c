"""Section 5 of the 2012 paper: grades for automatic linking, and recall, precision and relevance for decision aid."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import fmean

from sudocad_rdf.matching.evaluate.tables import Answer, Label
from sudocad_rdf.matching.policies import POLICIES
from sudocad_rdf.matching.rules.rule_set import CLASSES

GRADES = ("good", "acceptable", "bad", "prudent")
AS_LINKED = "as linked"


def grade(label: Label, chosen: str) -> str:
    if not chosen:
        return "prudent" if label.authority else "good"
    if chosen == label.authority:
        return "good" if label.certain else "acceptable"
    return "acceptable" if chosen in label.maybe and not (label.certain and label.authority) else "bad"


def _choices(answer: Answer) -> dict[str, str]:
    choices = {name: policy(answer.classes, ()) for name, policy in POLICIES.items()}
    return {AS_LINKED: answer.authority} | choices | {"14G2H": answer.homonym_policy}


def decision_aid(label: Label, answer: Answer) -> tuple[float, float, float] | None:
    """Recall, precision and relevance of the candidates that are not impossible. None where nobody is selected."""
    selected = {label.authority, *(() if label.certain and label.authority else label.maybe)} - {""}
    if not selected:
        return None
    ranked = [candidate for name in CLASSES for candidate in answer.classes[name]]
    offered = set(ranked) - set(answer.classes["impossible"])
    found = len(selected & offered)
    places = [ranked.index(candidate) + 1 for candidate in selected if candidate in ranked]
    return found / len(selected), found / len(offered) if offered else 0, len(places) / max(places, default=1)


@dataclass
class Evaluation:
    """The scores of a table of links.

    `aid` gives, for each kind of label, its count and the mean recall, precision and relevance. `rules` gives, for each
    rule, how often it classed the best candidate (`best`) and the grades of the links that followed.
    """

    mentions: int
    policies: dict[str, Counter[str]]
    aid: dict[str, tuple[int, float, float, float]]
    rules: dict[str, Counter[str]]


def evaluate(cases: list[tuple[Label, Answer]]) -> Evaluation:
    policies: defaultdict[str, Counter[str]] = defaultdict(Counter)
    rules: defaultdict[str, Counter[str]] = defaultdict(Counter)
    aid: defaultdict[str, list[tuple[float, float, float]]] = defaultdict(list)
    for label, answer in cases:
        for policy, chosen in _choices(answer).items():
            policies[policy][grade(label, chosen)] += 1
        if answer.rule:
            rules[answer.rule].update(["best", grade(label, answer.authority)])
        if measures := decision_aid(label, answer):
            kind = "no link, with doubt" if not label.authority else "link" if label.certain else "link, with doubt"
            aid[kind].append(measures)
    means = {
        kind: (len(rows), fmean(r[0] for r in rows), fmean(r[1] for r in rows), fmean(r[2] for r in rows))
        for kind, rows in sorted(aid.items())
    }
    return Evaluation(len(cases), dict(policies), means, dict(sorted(rules.items())))
