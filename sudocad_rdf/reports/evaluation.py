"""An evaluation as three tables."""

from sudocad_rdf.matching.evaluate.measures import GRADES, Evaluation
from sudocad_rdf.reports.rules import columns


def _percent(share: float) -> str:
    return f"{100 * share:5.1f}%"


def evaluation_tables(result: Evaluation) -> str:
    policies = [
        [name, *(_percent(grades[g] / result.mentions) for g in GRADES)] for name, grades in result.policies.items()
    ]
    aid = [[kind, str(count), *map(_percent, means)] for kind, (count, *means) in result.aid.items()]
    rules = [[name, *(str(counts[key]) for key in ("best", *GRADES))] for name, counts in result.rules.items()]
    return "\n".join(
        [
            f"Automatic linking, over {result.mentions:,} labelled mentions",
            *columns([["policy", *GRADES], *policies]),
            "",
            "Decision aid, among the candidates that are not impossible",
            *columns([["label", "mentions", "recall", "precision", "relevance"], *aid]),
            "",
            "As linked, by the rule that classed the best candidate",
            *columns([["rule", "mentions", *GRADES], *rules]),
        ]
    )
