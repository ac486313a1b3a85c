"""Fits the points of ontology/model.ttl to a folder of labelled corpora: model.py CORPORA.

Each term starts from its leeway, with its sign, so the result does not depend on the points that it replaces.
"""

import math
import sys
from collections.abc import Mapping
from pathlib import Path

from corpora import Corpus, corpora

from sudocad_rdf.executor import Executor, collect_less_often
from sudocad_rdf.matching.fitting.examples import Example, examples
from sudocad_rdf.matching.fitting.labels import labels_in
from sudocad_rdf.matching.fitting.logit import Examples, fit
from sudocad_rdf.matching.model import SHIPPED, Model, leeways, shipped_model
from sudocad_rdf.matching.rules.reader import rule_set
from sudocad_rdf.vocabulary import local_name

FEWEST = 100  # examples that must show a term. With fewer, its points stay as they were set by judgement.
CORPUS_WORTH = 600  # examples: each corpus weighs the same, whatever its size
# These would tell how a corpus was cut out of its catalogue, so only a whole store can teach them.
OF_THE_SAMPLE = ("anyName", "noBibliography", "nothingToShare", "nameExpected")


def labelled_examples(corpus: Corpus) -> list[Example]:
    """The labels say who has no authority, so none is withheld."""
    rules = rule_set().under(shipped_model().changed("shipped", {}, {"withheldShare": 0}))
    with corpus.loaded() as (_, store):
        labels = labels_in(store, corpus.folder / "gold.csv")
        return [example for example in examples(store, rules, labels, Executor()) if example.is_firm]


def fitted(by_corpus: Mapping[Corpus, list[Example]]) -> Model:
    found = [e._replace(weight=1 / len(each)) for each in by_corpus.values() for e in each]
    shown = dict(zip(shipped_model().points, sum(e.choice.amounts.any(axis=0) for e in found), strict=True))
    free = {
        term: leeway
        for term, leeway in leeways().items()
        if leeway.deviation and shown[term] >= FEWEST and local_name(term) not in OF_THE_SAMPLE
    }
    shipped = shipped_model()
    start = {term: math.copysign(leeway.deviation, shipped.points[term]) for term, leeway in free.items()}
    rules = rule_set().under(shipped.changed(shipped.name, start))
    table = Examples(found, rules)
    table.weights *= CORPUS_WORTH * len(by_corpus) / len(found)
    return shipped.changed(shipped.name, fit(table, rules, free).points)


if __name__ == "__main__":
    collect_less_often()
    if not (chosen := list(corpora(Path(sys.argv[1])))):
        sys.exit(f"{sys.argv[1]}: no folder in it has a gold.csv")
    SHIPPED.write_text(fitted({corpus: labelled_examples(corpus) for corpus in chosen}).turtle(), encoding="utf-8")
    print(f"Fitted {SHIPPED.name} to {'; '.join(corpus.name for corpus in chosen)}.")
