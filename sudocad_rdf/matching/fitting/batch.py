"""Adjusts a fitted model to a batch: how often its persons have no authority, and its names are not in their form.

Both shares are estimated without labels, by expectation and maximisation (Saerens, Latinne and Decaestecker, 2002).
That needs candidates with documents, and a model that was fitted to them. Otherwise only the names can tell how many of
the batch's persons the authority file lacks.
"""

from collections.abc import Sequence

from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.matching.fitting.choices import Choice, Table, log_odds, name_differences
from sudocad_rdf.matching.fitting.examples import draw
from sudocad_rdf.matching.model import Model
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.vocabulary import LIAGE

_ROUNDS = 60


def batch_sample(rules: RuleSet, mentions: Sequence[tuple[str, int, int]]) -> set[MentionKey]:
    """The mentions from which the shares are estimated. It is empty where the model is not to be adjusted.

    `mentions` has the block, row and position of each of the batch's, in the order of their blocks. They are drawn by
    block and rank, so that the sample does not depend on the order in which records were loaded.
    """
    model = rules.model
    if not rules.gives_chances or len(mentions) < model["batchInertia"]:
        return set()
    ranks = sorted(range(len(mentions)), key=lambda rank: draw(mentions[rank][0], rank))[: int(model["batchSample"])]
    return {mentions[rank][1:] for rank in ranks}


def adjusted(rules: RuleSet, sample: Sequence[Choice]) -> RuleSet:
    """The rules under their model as it is adjusted to the choices of a batch's sample."""
    if not rules.model.is_fitted:
        odds = _absent_odds(rules, sample)
        return rules.for_authors_under(rules.model.adjusted({}, {"absentOdds": odds})) if odds else rules
    found = [choice for choice in sample if choice.persons]
    return rules.for_authors_under(_shifted(rules, found, _absent_odds(rules, sample))) if found else rules


def _absent_odds(rules: RuleSet, sample: Sequence[Choice]) -> float:
    """The batch's persons who have no authority, for each one who has.

    A name that no authority bears is an absent person's. Each such name could have been borne by chance, and so they
    also tell how many of the other names are coincidences. The result is zero where the counts of names prove nothing.
    """
    if not any(choice.coincidence for choice in sample):
        return 0
    table = Table(sample, rules)
    has_only_initial = table.amounts[table.first, table.terms.index(LIAGE.initialOnly.value)] > 0
    is_borne = table.has_exact_name | (has_only_initial & (table.sizes > 1))
    unborne = [choice for choice, borne in zip(sample, is_borne, strict=True) if not borne]
    absent = min(sum(1 + min(choice.coincidence, 1) for choice in unborne), len(sample))
    return round(absent / (len(sample) - absent + 1), 2)


def _shifted(rules: RuleSet, found: list[Choice], absent_odds: float) -> Model:
    model, table = rules.model, Table(found, rules)
    scores, names = table.amounts @ table.points, int(table.has_exact_name.sum())
    absent, inexact, inertia = model["absentShare"], model["inexactShare"], model["batchInertia"]
    to_nobody = to_inexact = 0.0
    # The model has learned from linked persons, so it would take each authority with no document for a sign of absence.
    undocumented = table.by_choice(table.amounts[:, table.terms.index(LIAGE.bibliographySize.value)]) == 0
    goes_by_names = any(choice.coincidence for choice in found) and undocumented.mean() > model["undocumentedShare"]
    for _ in range(_ROUNDS):
        chances = table.chances(scores + to_nobody * table.is_nobody + to_inexact * table.is_inexact)
        missing = float(chances[table.first] @ table.has_exact_name)
        absent = max((missing + n * model["absentShare"]) / (names + n) for n in (inertia, model["absenceInertia"]))
        absent = model["absentShare"] if goes_by_names else absent
        present = float(chances @ (1 - table.is_nobody))
        inexact = (float(chances @ table.is_inexact) + inertia * model["inexactShare"]) / (present + inertia)
        to_nobody = log_odds(absent) - log_odds(model["absentShare"])
        to_inexact = min(log_odds(inexact) - log_odds(model["inexactShare"]), 0)
    shifts = {LIAGE.anyName.value: to_nobody} | dict.fromkeys(name_differences(rules), to_inexact)
    points = {term: round(model.points[term] + shift, 1) for term, shift in shifts.items()}
    shares = {"absentShare": round(absent, 4), "inexactShare": round(min(inexact, model["inexactShare"]), 4)}
    shares["unforeseen"] = round(model["unforeseenAnyway"] + model["lookalikeShare"] * absent, 4)
    return model.adjusted(points, shares | {"absentOdds": absent_odds if goes_by_names else 0})
