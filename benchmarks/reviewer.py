"""Replays a simulated reviewer, who is always right, and counts the decisions that bring a file to 99% good.

    python benchmarks/reviewer.py CORPUS [--folds 5] [--target 0.99]

Each fold of the labelled corpus is linked against the others, then reviewed in three ways: by class, with no
follow-up; by what a decision settles; and so again, deciding a mention's peers with it. A mention is good when it has
the right authority, or no link where none exists. Mentions with no label are passed over at no cost.
The result is one line of JSON, with the sums over the folds.
"""

import argparse
import json
import math
import shutil
import tempfile
from collections import Counter
from pathlib import Path

from corpora import Corpus

from sudocad_rdf import Catalogue
from sudocad_rdf.api.review import verdicts
from sudocad_rdf.api.review.persons import identified
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.links.decisions import blocks_decided
from sudocad_rdf.matching.linker import Linker, link_task
from sudocad_rdf.matching.relink import save_again, tasks_again
from sudocad_rdf.matching.stored_results import linked_record
from sudocad_rdf.review import queue
from sudocad_rdf.review.queue import UNCHECKED, Filter
from sudocad_rdf.storage import Store

BY_GAIN = Filter(UNCHECKED, order="gain")


class Review:
    def __init__(self, store, gold, linker):
        self.store, self.db, self.linker = store, store.db, linker
        self.right = {
            item.place: label["authority"]
            for item in queue.beyond(self.db, Filter(""), None, -1)
            if (label := gold.get((lookup.document_at(self.db, item.row).identifier, str(item.position))))
            and label["known"] == "1"
        }
        self.wrong = set()
        self.check({row for row, _ in self.right})

    def check(self, rows):
        for row in rows:
            for mention in linked_record(self.db, row).mentions:
                place = row, mention.position
                is_wrong = self.right.get(place, mention.authority) != mention.authority
                (self.wrong.add if is_wrong else self.wrong.discard)(place)

    def by_class(self, allowed):
        """Nothing follows from a decision, and the automatic links come after all the rest."""
        items = (item for state in ("undecided", "linked") for item in queue.beyond(self.db, Filter(state), None, -1))
        places = [item.place for item in items if item.place in self.right]
        mended = [number for number, place in enumerate(places, 1) if place in self.wrong]
        return mended[-allowed - 1] if len(mended) > allowed else 0

    def decide(self, places):
        """All of `places` have one right answer."""
        right = self.right[places[0]]
        authority = identified(self.db, right)[0].iri if right else ""
        seen = {place: verdicts.version(lookup.document_at(self.db, place[0]), []) for place in places}
        act = verdicts.record_verdict(self.store, seen, "link" if right else "no-authority", authority, "simulated").act
        rows = {row for row, _ in places}
        if right:
            blocks = blocks_decided(self.db, act)
            for run, work in list(tasks_again(self.store, blocks, self.linker)):
                with self.store.revise() as revision:
                    save_again(revision, run, results := link_task(work))
                rows.update(result.row for result in results)
        self.check(rows)

    def by_gain(self, allowed, with_peers):
        """Gives the number of decisions, and of the records that were read for them."""
        decisions = read = 0
        while len(self.wrong) > allowed:
            item = next(item for item in queue.beyond(self.db, BY_GAIN, None, -1) if item.place in self.right)
            peers = [place for place in queue.peers_of(self.db, item) if with_peers and place in self.right]
            self.decide([item.place, *(at for at in peers if self.right[at] == self.right[item.place])])
            decisions, read = decisions + 1, read + 1 + len(peers)
        return decisions, read


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--folds", type=int, default=5)
    parser.add_argument("--target", type=float, default=0.99)
    options = parser.parse_args()
    corpus, linker, result = Corpus(options.corpus), Linker.named(), Counter()
    gold = corpus.gold()
    for fold in sorted({row["fold"] for row in gold.values()})[: options.folds]:
        with tempfile.TemporaryDirectory() as scratch:
            corpus.write(folder := Path(scratch), fold)
            with Catalogue(folder / "store", create=True) as catalogue:
                catalogue.load([folder / "authorities.xml", folder / "catalogue.xml"])
                catalogue.link(folder / "incoming.xml")
            for way, with_peers in ("by_gain", False), ("with_peers", True):
                with Store(shutil.copytree(folder / "store", folder / way), write=True) as store:
                    review = Review(store, gold, linker)
                    allowed = math.floor(round((1 - options.target) * len(review.right), 6))
                    if not with_peers:
                        result.update(mentions=len(review.right), not_good=len(review.wrong), allowed=allowed)
                        result.update(by_class=review.by_class(allowed))
                    decisions, read = review.by_gain(allowed, with_peers)
                    result.update({way: decisions, f"{way}_read": read})
    print(json.dumps({"corpus": corpus.name, "folds": options.folds} | result))


if __name__ == "__main__":
    main()
