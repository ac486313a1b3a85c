"""Fits the shipped points of two groups to labelled corpora, and measures each corpus when it is left out of the fit.

    python benchmarks/persons.py STORE=GOLD.csv ... [--left-out] [--answers]

Each store holds a corpus's records with no link. GOLD.csv has the columns `group`, `record`, `position`, `authority`
and `known`. The points are printed, for ontology/model.ttl.
"""

import argparse
import csv
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from sudocad_rdf.clustering import learning
from sudocad_rdf.clustering.sorting import questions_of
from sudocad_rdf.clustering.tasks import Roll
from sudocad_rdf.matching.grouping.bearers import Bearers
from sudocad_rdf.matching.grouping.groups import NOBODY, Pairs, labels_by
from sudocad_rdf.matching.grouping.persons import Persons, terms
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.storage import Store

GOAL, ANSWERS_AT_ONCE = 95, 25
LOOSENESS = 3  # The shipped points may move this many times further than a catalogue's.
EXAMPLES_OF_A_CORPUS = 2000  # A corpus weighs the square root of its size, as if it had about this many examples.


class Corpus:
    def __init__(self, given: str) -> None:
        folder, _, labels = given.partition("=")
        self.name = Path(labels).parent.name
        with Path(labels).open(encoding="utf-8", newline="") as file:
            gold = {(row["record"], int(row["position"])): row for row in csv.DictReader(file) if row["known"] == "1"}
        with Store(Path(folder)) as store:
            roll = Roll(store, shipped_model())
            everyone = roll.task([each[1:] for each in roll.mentions])
            self.sample = roll.task(list(learning.sample(roll)))
        rows = [gold.get((each.document.identifier, each.mention.position)) for each in everyone.bearers]
        labelled = {each.name for each, row in zip(everyone.bearers, rows, strict=True) if row}
        kept = [item for item, each in enumerate(everyone.bearers) if each.name in labelled]
        self.names = everyone._replace(bearers=[everyone.bearers[item] for item in kept])
        self.rows = [rows[item] for item in kept]
        persons = labels_by((row and row["authority"]) or item for item, row in enumerate(self.rows))
        self.truth = np.where([bool(row) for row in self.rows], persons, NOBODY)
        self.bearers = Bearers(self.names, self.names.bearers)

    def examples(self, model):
        unnamed = {item for item, row in enumerate(self.rows) if row and not row["authority"]}
        found = learning.examples(self.names._replace(model=model), self.truth, unnamed)
        return found._replace(weights=found.weights * (EXAMPLES_OF_A_CORPUS / len(found.weights)) ** 0.5)

    def adapted(self, model):
        return learning.fitted_to(self.sample._replace(model=model))[0]

    def grouped(self, model):
        self.bearers.model = model
        return Persons(self.bearers, model["onePerson"])

    def figures(self, labels):
        """B-cubed precision and F1, and the mean pairwise F1. Two mentions with no authority are never a pair."""
        names = defaultdict(list)
        for row, label in zip(self.rows, labels.tolist(), strict=True):
            if row:
                names[row["group"]].append((label, row["authority"]))
        precision, recall, pairwise = [], [], []
        for found in names.values():
            cells, groups, persons = Counter(found), Counter(g for g, _ in found), Counter(p for _, p in found)
            both, made, true = np.array(
                [(cells[g, p], groups[g], persons[p]) if p else (1, groups[g] - cells[g, p] + 1, 1) for g, p in found]
            ).T
            precision += list(both / made)
            recall += list(both / true)
            pairwise += [2 * (both - 1).sum() / (made + true - 2).sum()] if (true > 1).any() else []
        p, r = np.mean(precision), np.mean(recall)
        return round(100 * p, 1), round(200 * p * r / (p + r), 1), round(100 * np.mean(pairwise), 1)

    def report(self, title, model):
        for how, used in ("as fitted", model), ("adapted", self.adapted(model)):
            persons = self.grouped(used)
            joins = [join for join in persons.joins if NOBODY not in self.truth[[join.seeker, join.target]]]
            joins = [j for j in joins if self.rows[j.seeker]["authority"] or self.rows[j.target]["authority"]]
            wrong = sum(self.truth[join.seeker] != self.truth[join.target] for join in joins)
            expected = sum(1 - join.chance for join in joins)
            figures = "precision {}, F1 {}, pairwise {}".format(*self.figures(persons.labels))
            print(f"{self.name}, {title}, {how}: {figures}; {wrong} wrong joins, {expected:.0f} expected", flush=True)

    def review(self, model):
        """Prints the figures as a faultless reviewer answers the best questions, with a run after every few."""
        names, confirmed, asked = self.names._replace(model=self.adapted(model)), [], set()
        bearers = list(names.bearers)
        items = {each.mention.iri: item for item, each in enumerate(bearers)}
        while True:
            persons = Persons(Bearers(names, bearers), model["onePerson"], confirmed=Pairs.of(confirmed))
            figures = self.figures(persons.labels)
            print(
                "{}, {} answers: precision {}, F1 {}, pairwise {}".format(self.name, len(asked), *figures), flush=True
            )
            questions = sorted(
                questions_of(bearers, persons, persons.scored(), model["worthAsking"]), key=lambda each: -each.gain
            )
            pairs = [(items[each.ours.mention], items[each.theirs.mention]) for each in questions]
            pairs = [pair for pair in pairs if NOBODY not in self.truth[list(pair)] and pair not in asked]
            if not pairs or figures[1] >= GOAL:
                return
            for pair in pairs[: max(ANSWERS_AT_ONCE, len(asked) // 2)]:
                asked.add(pair)
                if self.truth[pair[0]] == self.truth[pair[1]]:
                    confirmed.append(pair)
                else:
                    for item in pair:
                        bearers[item] = bearers[item]._replace(apart=bearers[item].apart | {len(asked)})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", nargs="+")
    parser.add_argument("--left-out", action="store_true", help="measure each corpus under the others' points")
    parser.add_argument("--answers", action="store_true", help="review the first corpus without fault")
    arguments = parser.parse_args()
    corpora, shipped = [Corpus(each) for each in arguments.corpora], shipped_model()
    examples = [corpus.examples(shipped) for corpus in corpora]
    # Each fit starts from points that no corpus has shaped: only their signs are kept.
    free = (iri for iri in terms().values() if learning.leeways()[iri].deviation)
    neutral = shipped.changed("neutral", {iri: float(np.sign(shipped.points[iri])) / 2 for iri in free})
    model = learning.fitted(neutral, examples, LOOSENESS)
    print(*(f"{term} {model.points[iri]}" for term, iri in terms().items()), sep="\n", flush=True)
    for number, corpus in enumerate(corpora):
        corpus.report("in the fit", model)
        if arguments.left_out:
            corpus.report("left out", learning.fitted(neutral, examples[:number] + examples[number + 1 :], LOOSENESS))
    if arguments.answers:
        corpora[0].review(model)


if __name__ == "__main__":
    main()
