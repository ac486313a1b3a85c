"""Finds the rules that can never fire, without listing every combination of values."""

from sudocad_rdf.matching.rules.rule_set import Rule, RuleSet

# For each criterion, the values that are allowed. An empty string stands for unknown.
Cases = dict[str, frozenset[str]]


def _cases(rules: RuleSet, rule: Rule) -> Cases:
    cases = {}
    for criterion in rules.criteria:
        held = {value.iri: set(value.implies) for value in rules.values_of(criterion.name)}
        when = {value for value in rule.when if value in held}
        if criterion.name != "denomination":  # every candidate has a name
            held[""] = set()
        cases[criterion.name] = frozenset(v for v, has in held.items() if when <= has and has.isdisjoint(rule.unless))
    return cases


def _escapes(cases: Cases, earlier: list[Cases]) -> bool:
    """Whether some of the cases match none of the earlier rules."""
    overlapping = [other for other in earlier if all(cases[name] & other[name] for name in cases)]
    if not overlapping:
        return all(cases.values())
    first, *rest = sorted(overlapping, key=lambda other: sum(not cases[name] <= other[name] for name in cases))
    inside = dict(cases)
    for name in cases:
        if (outside := inside[name] - first[name]) and _escapes(inside | {name: outside}, rest):
            return True
        inside[name] &= first[name]
    return False


def unreachable(rules: RuleSet) -> list[Rule]:
    cases = [_cases(rules, rule) for rule in rules.rules]
    return [rule for index, rule in enumerate(rules.rules) if not _escapes(cases[index], cases[:index])]
