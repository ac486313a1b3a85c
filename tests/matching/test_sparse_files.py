"""Linking against authorities that have no document."""

from itertools import product

import numpy as np
import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.matching.fitting.batch import adjusted
from sudocad_rdf.matching.fitting.choices import Choice
from sudocad_rdf.matching.rules.reader import rule_set
from sudocad_rdf.vocabulary import LIAGE

FAMILIES = ["".join(parts).title() for parts in product(("bar", "col", "dun", "fev", "gim", "hos"), repeat=4)]


def test_a_common_name_proves_less_where_the_file_lacks_most_of_a_batch(tmp_path):
    def table(name, names):
        rows = (f"{number},{family},{given}\n" for number, (family, given) in enumerate(names))
        (tmp_path / name).write_text("id,family,given\n" + "".join(rows), encoding="utf-8")
        return tmp_path / name

    def linked(others):
        catalogue.link(table(f"{others[0][1]}.csv", [common, rare, *others]), out=tmp_path / "out", reports="html")
        return [bool(each.authority) for each in catalogue.results() if each.name in wanted][-2:]

    common, rare, wanted = ("Martin", "Pierre"), ("Vauclair", "Odile"), ("Martin, Pierre", "Vauclair, Odile")
    held = [(family, "Pierre" if rank % 10 == 0 else "Anne") for rank, family in enumerate(FAMILIES[:1000])]
    martins = [("Martin", given) for given in ("Anne", "Luc", "Eve", "Jean")]
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        catalogue.load(table("file.csv", [common, rare, *martins, *held]), as_authorities=True)
        assert linked(held[1:41]) == [True, True]
        assert linked([(family, "Zoé") for family in FAMILIES[1100:1140]]) == [False, True]
    assert "The number of wrong links is not estimated" in (tmp_path / "out" / "report.html").read_text("utf-8")


@pytest.mark.parametrize(("undocumented", "goes_by_names"), [(240, True), (120, False)])
def test_authorities_with_no_document_are_no_sign_that_a_batch_is_absent(undocumented, goes_by_names):
    shipped = rule_set()
    rules = shipped.under(shipped.model.changed("fitted", {}, {"absentShare": 0.01}))

    def choice(documents):
        amounts = np.zeros((2, len(rules.model.points)))
        amounts[1, list(rules.model.points).index(LIAGE.bibliographySize.value)] = documents
        return Choice(["person"], amounts, [], 0.01)

    unborne = Choice([], np.zeros((1, len(rules.model.points))), [], 0.01)
    model = adjusted(rules, [choice(0)] * undocumented + [choice(1)] * (300 - undocumented) + [unborne] * 100).model
    assert (model["absentShare"] == 0.01, model["absentOdds"]) == (goes_by_names, 0.34 if goes_by_names else 0)
