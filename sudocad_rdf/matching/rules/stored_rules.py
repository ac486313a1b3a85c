"""Brings a rule set that an earlier release stored up to this one, where its user's file is not at hand."""

from sudocad_rdf.matching.model import is_shipped, shipped_model
from sudocad_rdf.matching.rules.reader import rule_set, shipped_names
from sudocad_rdf.matching.rules.rule_set import Criterion, Rule, RuleSet


def renewed(stored: RuleSet) -> RuleSet | None:
    """The stored rules, criteria and points of a user, with today's shipped queries and the shipped model.

    It is None if the set names a shipped term that no longer exists. It is also None for a set that gave chances in the
    first release, which did not record which of the points were the user's.
    """
    if stored.gives_chances and not stored.model.thresholds:
        return None
    shipped = [*map(rule_set, shipped_names()), *rule_set().heading_rules.values()]
    sets = {scope: _renewed(rules, shipped) for scope, rules in {"": stored, **stored.heading_rules}.items()}
    kept = {scope: rules for scope, rules in sets.items() if rules}
    if len(kept) < len(sets):
        return None
    authors = kept.pop("")
    return authors._replace(heading_rules={**rule_set().heading_rules, **kept} if kept else {}).under(shipped_model())


def _renewed(stored: RuleSet, shipped: list[RuleSet]) -> RuleSet | None:
    today = {criterion.name: criterion for rules in shipped for criterion in rules.criteria}
    names = {criterion.name for criterion in stored.criteria}
    values = {iri: value for rules in shipped for iri, value in rules.values.items() if value.criterion in names}
    values |= {iri: value for iri, value in stored.values.items() if not is_shipped(iri)}
    criteria = [_criterion(each, today.get(each.name), stored) for each in stored.criteria]
    named = {value for rule in stored.rules for value in rule.when + rule.unless}
    if not named <= values.keys() or any(each.name not in today and "records" not in each.needs for each in criteria):
        return None
    return stored._replace(criteria=criteria, values=values, rules=_with_later_rules(stored, shipped, set(values)))


def _criterion(stored: Criterion, today: Criterion | None, rules: RuleSet) -> Criterion:
    if not today:
        # The first release kept no IRI of a criterion, so it gets one beside its values.
        beside = next((each.iri.removesuffix(each.name) for each in rules.values_of(stored.name)), f"{rules.iri}-")
        return stored._replace(iri=stored.iri or f"{beside}{stored.name}Criterion")
    measures = (*today.measures, *(each for each in stored.measures if not is_shipped(each)))
    if "records" in stored.needs:  # The user's query stands in for the shipped one.
        today = today._replace(needs=f"{today.needs} records", file=stored.file, query=stored.query)
    return today._replace(measures=measures)


def _with_later_rules(stored: RuleSet, shipped: list[RuleSet], values: set[str]) -> list[Rule]:
    """The stored rules, and those that have since been added to the shipped set which they extend."""
    if any(rule.order is None for rule in stored.rules[:-1]):
        return stored.rules
    names = {rule.name for rule in stored.rules}
    extended = (
        each for each in shipped if any(rule.iri.startswith(each.iri.removesuffix("rules")) for rule in stored.rules)
    )
    later = [
        rule
        for rules in extended
        for rule in rules.rules
        if rule.name not in names and rule.order is not None and values.issuperset(rule.when + rule.unless)
    ]
    return [*sorted([*stored.rules[:-1], *later], key=lambda rule: rule.order or 0), stored.rules[-1]]
