"""A rule set as a table."""

from sudocad_rdf.matching.rules.rule_set import Rule, RuleSet, worded
from sudocad_rdf.matching.rules.unreachable import unreachable


def columns(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def _condition(rules: RuleSet, rule: Rule, criterion: str) -> str:
    values = rules.values_of(criterion)
    when = [value.symbol for value in values if value.iri in rule.when]
    return " ".join(when + [f"not {value.symbol}" for value in values if value.iri in rule.unless]) or "*"


def rules_table(rules: RuleSet) -> str:
    tested = {rules.values[value].criterion for rule in rules.rules for value in rule.when + rule.unless}
    names = [criterion.name for criterion in rules.criteria if criterion.name in tested]
    rows = [[rule.name, *(_condition(rules, rule, name) for name in names), rule.linkage] for rule in rules.rules]
    lines = [
        f"Rule set {rules.name}; default policy {rules.default_policy}. The first rule that matches wins.",
        "A positive value satisfies the lower positive ones; * matches any value, and none.",
        "",
        *columns([["rule", *names, "class"], *rows]),
        "",
        *columns([[rule.name, worded(rule.sentence)] for rule in rules.rules]),
        "",
    ]
    never = [rule.name for rule in unreachable(rules)]
    lines += [f"{name} can never fire: no case is left for it." for name in never] or ["Every rule can fire."]
    return "\n".join(lines)
