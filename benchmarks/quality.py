"""Measures the links on a folder of labelled corpora, and writes the figures to docs/figures/quality.json.

    quality.py CORPORA

Each corpus is linked with points that were fitted to the other corpora alone. Splink is measured in the same run.
"""

import json
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from corpora import Corpus, corpora
from model import fitted, labelled_examples
from splink_corpus import Match, best_matches

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.executor import Executor, collect_less_often
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.loading.ingest import mappings_for
from sudocad_rdf.matching.budget import BOLDEST, within
from sudocad_rdf.matching.fitting.training import train
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.model import Model
from sudocad_rdf.matching.policies import Budget
from sudocad_rdf.matching.results import Linkage
from sudocad_rdf.matching.stored_results import linked_records
from sudocad_rdf.storage import Store

FIGURES = Path(__file__).resolve().parents[1] / "docs" / "figures" / "quality.json"
POLICIES, BUDGETS = ("cautious", "balanced", "bold"), (0.01, 0.03)
WRONG_LINK = 5  # the missing links that one wrong link costs, when Splink's thresholds are chosen
LEADS = (0, 0.5, 1, 2, 4, 8)  # over the next authority, which Splink's best match may be asked to have
BINS = 10


class Answer(NamedTuple):
    right: str
    given: str
    confidence: float = 0
    lead: float = 0


def linked(store: Store, folder: Path, linker: Linker) -> dict[tuple[str, str], Linkage]:
    Job(mappings_for(ReadOptions()), lambda _: None).link(store, [folder / "incoming.xml"], linker, None)
    return {(each.record, str(each.position)): each for record in linked_records(store.db) for each in record.mentions}


def answers(corpus: Corpus, fold: str, start: Model) -> Iterator[tuple[str, Answer]]:
    """For each labelled mention of a fold, what each way of linking says."""
    with corpus.loaded(fold) as (folder, store):
        with store.revise(long=True) as revision:
            is_fitted = train(store, revision, Executor(), start=start, estimate=False).model.is_fitted
        ours, older = (linked(store, folder, Linker.named(name, only="persons")) for name in (None, "sudocad-2012"))
        splink = best_matches(folder)
    policies = {name: name for name in POLICIES}
    if is_fitted:
        boldest = (each.choice(BOLDEST) for each in ours.values())
        chances = Counter(choice.chance for choice in boldest if choice and choice.chance is not None)
        policies |= {str(Budget(share)): str(within(Budget(share), chances)) for share in BUDGETS}
    for mention, row in corpus.gold().items():
        if row["fold"] == fold and row["known"] == "1":
            for name, policy in policies.items():
                choice = ours[mention].choice(policy)
                yield name, Answer(row["authority"], choice.authority if choice else "")
            if (best := next(iter(ours[mention].candidates), None)) and best.chance is not None:
                yield "chance", Answer(row["authority"], best.authority, best.chance)
            yield "sudocad-2012", Answer(row["authority"], older[mention].authority)
            yield "Splink", Answer(row["authority"], *splink.get(mention, Match()))


def shares(found: list[Answer], least: float = -float("inf"), lead: float = 0) -> dict[str, float]:
    given = [(each.right, each.given if each.confidence >= least and each.lead >= lead else "") for each in found]
    good, bad = sum(right == link for right, link in given), sum(link not in ("", right) for right, link in given)
    links = sum(bool(link) for _, link in given) or 1
    return {"good": 100 * good / len(found), "bad": 100 * bad / len(found), "wrong_of_links": 100 * bad / links}


def measures(corpus: Corpus, start: Model) -> dict[str, object]:
    found: defaultdict[str, list[Answer]] = defaultdict(list)
    for fold in sorted({row["fold"] for row in corpus.gold().values()}):
        for name, answer in answers(corpus, fold, start):
            found[name].append(answer)
    chances, splink = found.pop("chance"), found.pop("Splink")
    rows = {name: shares(each) for name, each in found.items()}
    tried = (shares(splink, threshold / 2, lead) for threshold in range(-80, 80) for lead in LEADS)
    rows["Splink"] = max(tried, key=lambda each: each["good"] - WRONG_LINK * each["bad"])
    bins = ([each for each in chances if min(int(BINS * each.confidence), BINS - 1) == rank] for rank in range(BINS))
    calibration = [
        [len(part), round(sum(e.confidence for e in part) / len(part), 3), round(shares(part)["good"] / 100, 3)]
        for part in bins
        if part
    ]
    return {
        "mentions": len(splink),
        "rows": {name: {key: round(share, 1) for key, share in row.items()} for name, row in rows.items()},
        "calibration": calibration,
        "miscalibration": round(100 * sum(n * abs(said - seen) for n, said, seen in calibration) / len(chances), 1),
    }


if __name__ == "__main__":
    collect_less_often()
    examples = {corpus: labelled_examples(corpus) for corpus in corpora(Path(sys.argv[1]))}
    figures = {}
    for corpus in examples:
        others = {other: found for other, found in examples.items() if other.folder != corpus.folder}
        figures[corpus.name] = measures(corpus, fitted(others))
        print(corpus.name, figures[corpus.name], flush=True)
    FIGURES.parent.mkdir(exist_ok=True)
    FIGURES.write_text(json.dumps(figures, indent=1) + "\n", encoding="utf-8")
