"""The model as data, and the one step that turns values and measures into points."""

import re

import pytest

from sudocad_rdf import InputError
from sudocad_rdf.api.jobs import Job
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.loading.ingest import mappings_for
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.model import SHIPPED, parse_model, shipped_model, stored_model
from sudocad_rdf.resources import QUERIES
from sudocad_rdf.vocabulary.sparql_text import _TOKEN
from tests.matching.records import book, by, person, released

NAME = "Morel, Claude"
RULES = """@prefix : <urn:house#> . @prefix liage: <https://w3id.org/sudocad/liage#> .
:rules a liage:RuleSet ; liage:extends <https://w3id.org/sudocad/rules/extended#rules> ; liage:uses :houseCriterion .
:houseCriterion a liage:Criterion ; liage:query "house.rq" ; liage:order %s .
:ours liage:valueOf :houseCriterion .
"""
QUERY = """PREFIX : <urn:house#>
CONSTRUCT { ?mention :ours ?candidate . %s }
WHERE { ?pair liage:mention ?mention ; liage:candidate ?candidate . FILTER REGEX(STR(?candidate), "/A(/|$)") }"""


@pytest.fixture
def two(library):
    library.load(
        person("A", NAME),
        person("B", NAME),
        book("BA", by(NAME, "A"), by("Ixelle, Zoé"), title="Les marais salants", year=1990, publisher="Sarcelle"),
        book("BB", by(NAME, "B"), title="Omega", year=1950),
    )
    return library


def shown(library, authority):
    block = library.catalogue.explain("new").split(f"\n   {authority} ")[1].split("\n\n")[0]
    return [float(each.replace("−", "-")) for each in re.findall(r"^ +([−+][\d.]+)  (?!Total)", block, re.M)]


@pytest.mark.parametrize("order", [10, 158, 500])
@pytest.mark.parametrize(
    ("stated", "given"),
    [
        (":ours liage:points 5 .", ""),
        ("", "?pair :housePoints 5"),
        (":size liage:measureOf :houseCriterion ; liage:points 2.5 .", "?pair :size 2"),
    ],
)
def test_a_users_points_count_whatever_their_order(two, tmp_path, order, stated, given):
    (tmp_path / "house.ttl").write_text(RULES % order + stated)
    (tmp_path / "house.rq").write_text(QUERY % given)
    record = book("new", by(NAME), title="Souvenirs", year=1970)
    before = two.candidates(record)["A"]
    [result] = two.link(record, rules=tmp_path / "house.ttl")
    after = result.candidates[0]
    assert (result.authority, after.values["evidence"]) == ("A", "ampleEvidence")
    assert after.score == pytest.approx(before.score + 5) == sum(shown(two, "A"))
    assert 5 in shown(two, "A")


def test_the_released_queries_still_serve_as_a_users_own(two, tmp_path):
    names = released("queries/criteria").decode().split()
    copies = [tmp_path / name for name in names if name.endswith(".rq")]
    for copy in copies:
        copy.write_bytes(released(f"queries/criteria/{copy.name}"))
    file = two.file(book("new", by(NAME), by("Ixelle, Zoé"), title="Les marais", year=1995, publisher="Sarcelle"))
    for chosen in (copies, *([copy] for copy in copies if copy.stem in ("coauthor", "own-score", "rarity", "lead"))):
        Job(mappings_for(ReadOptions()), print).link(two.catalogue._store, [file], Linker.named(criteria=chosen), None)
        [best, _] = next(two.catalogue.results("new")).candidates
        assert (best.authority, best.linkage) == ("A", "strong")
        assert best.score == pytest.approx(sum(shown(two, "A")))


def test_a_model_of_ones_own_changes_only_what_it_states(two, tmp_path):
    path = tmp_path / "strict.ttl"
    path.write_text("<https://w3id.org/sudocad/liage#anyName> <https://w3id.org/sudocad/liage#points> 20 .")
    record = book("new", by(NAME), by("Ixelle, Zoé"))
    [usual], [strict] = two.link(record), two.link(record, model=path)
    assert (usual.authority, strict.authority) == ("A", "")
    assert usual.candidates[0].score == strict.candidates[0].score


def test_a_model_is_written_as_it_is_shipped():
    model = shipped_model()
    changed = model.changed(
        "other", {term: round(n + 0.25, 2) for term, n in model.points.items()}, {"clearLead": 0.85}
    )
    assert parse_model(changed.turtle(), "other.ttl") == changed
    assert model.turtle() == SHIPPED.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('liage:anyName liage:points "much" .', "line 3: liage:anyName needs a number"),
        ("liage:anyNam liage:points 1 .", "line 3: liage:anyNam is not a threshold, a value or a measure"),
        ("model:weightScale liage:value 0 .", "line 3: .*weightScale.* must be above zero"),
        ("model:absentShare liage:value 1 .", "line 3: .*absentShare.* must be under one"),
        ("model:clearLead liage:value 80 .", "line 3: .*clearLead.* not a percentage"),
        ("model:clearLead liage:points 1 .", "line 3: .*clearLead.* takes liage:value"),
        ("liage:anyName liage:points 1, 2 .", "line 3: liage:anyName is given two numbers"),
        ("liage:anyName liage:points 1,5 ; oops", "line 3"),
        ("model:clearLead liage:value 0,8 .", "line 3: .*clearLead.* write a fraction with a point"),
        ("liage:anyName liage:point 3 . liage:newRole liage:points -1 .", "line 3: .*liage:point, .*is it points"),
        ("model:model a liage:Model .", "not a model"),
    ],
)
def test_a_faulty_model_is_refused_with_its_line(line, cause):
    head = "@prefix liage: <https://w3id.org/sudocad/liage#> .\n@prefix model: <https://w3id.org/sudocad/model#> .\n"
    with pytest.raises(InputError, match=f"mine.ttl.*{cause}"):
        parse_model(head + line, "mine.ttl")


def test_no_criterion_has_a_number_of_its_own():
    """Whole numbers up to 4 are counts and levels of agreement, and powers of ten round."""
    found = []
    for path in (QUERIES / "criteria").rglob("*.rq"):
        bare = _TOKEN.sub(" ", path.read_text(encoding="utf-8"))
        found += [(path.name, n) for n in re.findall(r"\d[\d.]*\d|\d", bare) if not re.fullmatch("[0-4]|10+", n)]
    assert found == []


def test_a_model_that_is_merged_with_the_ontology_reads_as_it_did_alone(library, tmp_path):
    own = shipped_model().changed("mine", {"https://w3id.org/sudocad/liage#usualRole": 4}, {"clearLead": 0.85})
    library.catalogue.export(tmp_path / "ontology.ttl", only="ontology")
    ontology = (tmp_path / "ontology.ttl").read_text(encoding="utf-8")
    assert parse_model(own.turtle() + ontology, "merged.ttl") == own
    assert parse_model(ontology, "ontology.ttl") == shipped_model()


def test_a_stores_model_outlives_a_threshold_that_is_retired():
    own = shipped_model().changed("fitted", {}, {"clearLead": 0.85})
    assert stored_model(own.turtle() + "model:bygone liage:value 3 .", "store") == own
