"""Says in plain words what fitting learned, and draws the chances that were promised against what was observed."""

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.matching.fitting.training import Bin, Estimate, Training
from sudocad_rdf.matching.model import leeways, shipped_model
from sudocad_rdf.vocabulary import LIAGE, RDFS, local_name
from sudocad_rdf.vocabulary.ontology_terms import ontology_statements, stated

_SHOWN = 8  # the terms that moved most
_WIDTH = 40  # of a bar that stands for certainty


def training_report(training: Training) -> str:
    firm = f", and people labelled {training.firm:,}" if training.firm else ""
    examples = f"{training.examples:,} names. For {training.absent:,} of them the person had no authority{firm}."
    if not training.examples:
        return "Found no linked name to learn from, so the store keeps the shipped model."
    wrong = f"About {training.wrong_share:.1%} of the catalogue's links look wrong, or cannot be told from the records."
    few = (
        f"With under {training.model['fewestExamples']:,.0f} names the model is only partly fitted, and its errors"
        " cannot be estimated."
    )
    parts = [f"Learned from {examples}\n{wrong if training.model.is_fitted else few}", _changes(training)]
    if training.own_terms:
        parts.append(_own_terms(training))
    if training.shipped and training.fitted:
        parts += [_estimates(training, training.shipped, training.fitted), _chart(training.calibration)]
    return "\n\n".join(filter(None, parts))


def _changes(training: Training) -> str:
    shipped, points = shipped_model().points, training.model.points
    labels = {
        quad.subject.value: quad.object.value
        for quad in ontology_statements()
        if quad.predicate == RDFS.label and isinstance(quad.subject, NamedNode) and isinstance(quad.object, Literal)
        if quad.object.language == "en"
    }
    moves = {
        term: abs(points[term] - shipped[term]) / free.deviation for term, free in leeways().items() if free.deviation
    }
    lines = ["What counts differently in this catalogue, with the shipped points and then the fitted ones:"]
    for term in sorted((term for term in moves if moves[term]), key=lambda term: -moves[term])[:_SHOWN]:
        side = "for" if points[term] > 0 else "against"
        rival = (
            "somebody with no authority"
            if stated(LIAGE.measureOf).get(term) == LIAGE.rarityCriterion
            else "a candidate"
        )
        degree = (
            "now" if points[term] * shipped[term] <= 0 else "more" if abs(points[term]) > abs(shipped[term]) else "less"
        )
        lines.append(f"  {shipped[term]:+5.2f} -> {points[term]:+5.2f}  {labels[term]}: counts {degree} {side} {rival}")
    return "\n".join(lines) if lines[1:] else ""


def _own_terms(training: Training) -> str:
    lines = ["Your own terms, with the points that they started from and then the fitted ones:"]
    for term, points in training.own_terms:
        lines.append(f"  {points:+5.2f} -> {training.model.points[term]:+5.2f}  {local_name(term)}")
    return "\n".join(lines)


def _estimates(training: Training, shipped: Estimate, fitted: Estimate) -> str:
    lines = [f"On held-out names, linking at a chance of {training.model['clearLead']:.0%} or more:"]
    for name, estimate in ("shipped", shipped), ("fitted", fitted):
        lines.append(f"  the {name} model decides {estimate.good:.1%} rightly, and links {estimate.bad:.1%} wrongly")
    lines.append("These names are the catalogue's own, with some authorities withheld. New records may be harder.")
    return "\n".join(lines)


def _chart(bins: tuple[Bin, ...]) -> str:
    lines = ["The chance promised for the best candidate (|), against how often it was observed to be right (#):"]
    lines.append(f"  promised  observed   names  0%{'100%':>{_WIDTH - 1}}")
    for each in bins:
        bar = list(("#" * round(_WIDTH * each.observed)).ljust(_WIDTH + 1))
        bar[round(_WIDTH * each.promised)] = "|"
        lines.append(f"  {each.promised:8.0%}  {each.observed:8.0%}  {each.examples:6,}  {''.join(bar).rstrip()}")
    return "\n".join(lines)
