"""Fits the model to a store, keeps it there, and estimates what it is worth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from sudocad_rdf.database.revision import Revision
from sudocad_rdf.executor import Executor, Progress, no_progress
from sudocad_rdf.matching.criteria import stages
from sudocad_rdf.matching.fitting import bodies, fitted_models, known_answers
from sudocad_rdf.matching.fitting.examples import Example, draw, examples
from sudocad_rdf.matching.fitting.known_answers import Labelled
from sudocad_rdf.matching.model import Leeway, Model, is_shipped, leeways, shipped_model, stored_model
from sudocad_rdf.matching.rules.reader import rule_set, shipped_names
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.matching.rules.stored_rules import renewed
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import ntriples

FITTED, PARTLY_FITTED = "fitted", "partly fitted"
_BINS = 10
_LEADS = ("fairLead", "clearLead")
_parsed = lru_cache(maxsize=4)(stored_model)


class Estimate(NamedTuple):
    """Shares of the held-out examples: those that are decided rightly, and those that are linked wrongly."""

    good: float
    bad: float


class Bin(NamedTuple):
    """The examples whose best candidate had about one chance: their mean chance, and how often it was right."""

    examples: int
    promised: float
    observed: float


@dataclass(frozen=True)
class Training:
    """What fitting found. With few examples the model is only partly fitted, and there are no estimates.

    `examples` counts the names learned from, `absent` those with no authority, and `firm` those that people labelled.
    `wrong_share` is the estimated share of the catalogue's links that are wrong. `own_terms` has the terms of a user's
    rules with the points that they started from, and `withdrawn` counts the kept labels that were withdrawn.
    """

    model: Model
    examples: int
    absent: int
    firm: int
    wrong_share: float = 0
    shipped: Estimate | None = None
    fitted: Estimate | None = None
    calibration: tuple[Bin, ...] = ()
    own_terms: tuple[tuple[str, float], ...] = ()
    withdrawn: int = 0

    @property
    def turtle(self) -> str:
        """The model, as a file that `link --model` reads."""
        return self.model.turtle()


def model_of(store: Store) -> Model:
    """The one that was last fitted to a store, else the shipped one."""
    text = fitted_models.current(store.db)
    return _parsed(text, f"{store.folder}: its model") if text else shipped_model()


def unfitted(model: Model) -> Model:
    """A model without what fitting learned of authors. Whatever else a user has changed in it stays."""
    if not model.is_fitted and model.name != PARTLY_FITTED:
        return model
    shipped = shipped_model()
    points = {term: shipped.points[term] for term, leeway in leeways().items() if leeway.deviation}
    plain = model.changed(model.name, points, {name: shipped[name] for name in (*_LEADS, "absentShare")})
    return shipped if plain.iri == shipped.iri else plain


def put_model(revision: Revision, model: Model) -> None:
    revision.put("linkage", model.iri, ntriples(model.triples()))


def is_due(store: Store) -> bool:
    """Whether the store has enough links to learn from, and has changed enough since it last did."""
    model, now, then = shipped_model(), known_answers.counts(store.db), fitted_models.basis(store.db)
    links, persons, decisions = (abs(new - old) for new, old in zip(now, then, strict=True))
    changed = max((links + model["decisionsWorth"] * decisions) / (then.links or 1), persons / (then.persons or 1))
    return now.links + now.decisions >= model["fewestLinks"] and changed >= model["changedShare"]


def train(
    store: Store,
    revision: Revision,
    executor: Executor,
    progress: Progress = no_progress,
    labels: Sequence[Labelled] = (),
    *,
    rules: RuleSet | None = None,
    start: Model | None = None,
    estimate: bool = True,
) -> Training:
    """What fitting found. The `labels` and the `rules` are kept, and count in each later fit too."""
    fitted_models.add_labels(store.db, labels)
    if rules:
        fitted_models.keep_rules(store.db, rules)
    elif (kept := fitted_models.kept_rules(store.db)) and kept.name not in shipped_names():
        rules = renewed(kept)
    rules = _with_own_terms((rules or rule_set()).under(start or shipped_model()))
    firm = [*fitted_models.labels(store.db), *known_answers.decided(store.db)]
    found = examples(store, rules, firm, executor, progress)
    sizes = len(found), sum(not each.right for each in found), sum(each.is_firm for each in found)
    training = _fitted(found, rules, sizes, estimate) if found else Training(start or shipped_model(), *sizes)
    # What the user's file says of shipped terms belongs to that file, and must not reach other rule sets.
    usual = (start or shipped_model()).points
    restored = {term: usual[term] for term, _ in rules.own_points if is_shipped(term) and term in usual}
    model = training.model.changed(training.model.name, bodies.learned_from(store, rules) | restored)
    own = tuple((term, rules.model.points[term]) for term in _learnable(rules))
    training = replace(training, model=model, own_terms=own)
    fitted_models.keep(
        store.db, model.iri, model.turtle() if model != shipped_model() else "", known_answers.counts(store.db)
    )
    put_model(revision, model)
    return training


def _learnable(rules: RuleSet) -> list[str]:
    """The user's terms that can be fitted, which are those of the criteria that run before the scores."""
    first = stages(rules)[0]
    terms = {term for each in first for term in (*each.measures, *(value.iri for value in rules.values_of(each.name)))}
    return [term for term in rules.own_terms if term in terms]


def _with_own_terms(rules: RuleSet) -> RuleSet:
    """The rules with 0 points for each of a user's values that has none yet."""
    model = rules.model
    return rules.under(model.changed(model.name, {term: 0 for term in _learnable(rules) if term not in model.points}))


def _leeways(rules: RuleSet) -> dict[str, Leeway]:
    """How each term may move. A shipped one stays as it is if the user's file gives it points."""
    model, stated = rules.model, dict(rules.own_points)
    own = {term: Leeway(model["ownLeeway"], not model.points[term]) for term in _learnable(rules)}
    return {term: leeway for term, leeway in leeways().items() if term not in stated} | own


def _fitted(found: list[Example], rules: RuleSet, sizes: tuple[int, int, int], estimate: bool) -> Training:
    from sudocad_rdf.matching.fitting.logit import Examples, Fit, fit  # SciPy is slow to load

    start = rules.model
    # A few examples come from a few names, which may be unlike the rest, so each of them counts for less.
    degree = min(len(found) / start["fewestExamples"], 1) ** 0.5
    table = Examples(found, rules, degree)
    free = _leeways(rules)
    whole = fit(table, rules, free)
    thresholds = {name: round(start[name] + degree * (start["fittedLead"] - start[name]), 2) for name in _LEADS}
    if degree == 1:
        thresholds["absentShare"] = round(table.absent_share(), 4)
    model = start.changed(FITTED if degree == 1 else PARTLY_FITTED, whole.points, thresholds)
    if not estimate or degree < 1:
        return Training(model, *sizes, whole.wrong_share)

    def answers(part: list[Example], fitted: Fit) -> list[_Answer]:
        held = Examples(part, rules)
        chances = held.chances_under(fitted)
        persons = [chances[first + 1 : first + size] for first, size in zip(held.first, held.sizes, strict=True)]
        return [
            _Answer(float(each.max()), int(each.argmax()) + 1, example)
            for each, example in zip(persons, part, strict=True)
        ]

    folds, held_out = int(start["fittingFolds"]), list[_Answer]()
    for fold in range(folds):  # by block, so that no name is both learned from and tested
        rest = [each for each in found if int(draw(each.block, "held") * folds) != fold]
        part = [each for each in found if int(draw(each.block, "held") * folds) == fold]
        if rest and part:
            held_out += answers(part, fit(Examples(rest, rules), rules, free))
    if not held_out:
        return Training(model, *sizes, whole.wrong_share)
    before = _estimate(answers([each.example for each in held_out], Fit(start.points, 0, 0)), model["clearLead"])
    after = _estimate(held_out, model["clearLead"])
    return Training(model, *sizes, whole.wrong_share, before, after, _calibration(held_out))


class _Answer(NamedTuple):
    chance: float
    best: int
    example: Example


def _estimate(answers: list[_Answer], least: float) -> Estimate:
    total = sum(example.weight for _, _, example in answers)
    linked = [(best if chance >= least else 0, example) for chance, best, example in answers]
    good = sum(example.weight for best, example in linked if best == example.right)
    bad = sum(example.weight for best, example in linked if best and best != example.right)
    return Estimate(good / total, bad / total)


def _calibration(answers: list[_Answer]) -> tuple[Bin, ...]:
    bins = []
    for rank in range(_BINS):
        if part := [each for each in answers if min(int(_BINS * each.chance), _BINS - 1) == rank]:
            total = sum(example.weight for _, _, example in part)
            promised = sum(example.weight * chance for chance, _, example in part)
            observed = sum(example.weight for _, best, example in part if best == example.right)
            bins.append(Bin(len(part), promised / total, observed / total))
    return tuple(bins)
