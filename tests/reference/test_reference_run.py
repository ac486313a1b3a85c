from difflib import unified_diff
from itertools import islice

import pytest

from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.vocabulary import local_name
from tests.reference.run import EXPECTED, STAGES, expected, load, results
from tests.reference.terms import terms_shown


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    load(folder := tmp_path_factory.mktemp("reference"))
    stages, found, shown = results(folder), {}, set()
    for name in STAGES:
        with terms_shown() as terms:
            found |= [next(stages)]
        # These print scores of the shipped points.
        shown |= terms if name in ("shipped.txt", "limits.txt", "persons.txt") else set()
    stages.close()
    return found, shown


def test_the_reference_run_gives_what_is_committed(run):
    found, _ = run
    assert found.keys() == {path.name for path in EXPECTED.iterdir()}
    changes = (
        line for name in found for line in unified_diff(expected(name), found[name], name, name, n=1, lineterm="")
    )
    assert "\n".join(islice(changes, 60)) == "", "if this change is meant, run `make renew`"


def test_the_points_of_every_term_show_in_a_score_or_a_chance(run):
    _, shown = run
    idle = [local_name(term) for term in shipped_model().points if term not in shown]
    assert idle == [], "give each a case in tests/reference/cases/"
