"""Fitting to a store, the batch's adjustment and the error budget, on the made-up library."""

import csv
import shutil
from collections import Counter
from unittest.mock import patch

import pytest
from typer.testing import CliRunner

from sudocad_rdf import Catalogue, InputError, UsageError
from sudocad_rdf.cli import app
from sudocad_rdf.matching.budget import within
from sudocad_rdf.matching.criteria import Stage
from sudocad_rdf.matching.fitting.training import model_of
from sudocad_rdf.matching.model import leeways, parse_model, shipped_model
from sudocad_rdf.matching.policies import Budget
from sudocad_rdf.matching.rules.reader import rule_set
from sudocad_rdf.matching.stored_results import linked_records, read_run
from sudocad_rdf.vocabulary import LIAGE, PREFIXES
from tests.headings.made_up import authority, unimarc
from tests.matching.records import book, by, field, person
from tests.reference.world import World


def written(path, records):
    path.write_text(f"<collection>{''.join(records)}</collection>", encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    folder, world = tmp_path_factory.mktemp("fitted"), World()
    with Catalogue(folder / "store", create=True) as catalogue:
        assert catalogue.load(written(folder / "catalogue.xml", world.catalogue())).learned_from > 500
    records, right = world.incoming(160)
    written(folder / "incoming.xml", records)
    return folder, world, right


@pytest.fixture
def fitted(loaded, tmp_path):
    shutil.copytree(loaded[0] / "store", tmp_path / "store")
    with Catalogue(tmp_path / "store") as catalogue:
        yield catalogue


def last_model(catalogue):
    *_, record = linked_records(catalogue._store.db)
    return read_run(catalogue._store.db, record.run).rules.model


def test_a_store_with_one_link_keeps_the_shipped_model_until_trained_and_promises_nothing(library, caplog):
    assert library.load(person("A", "Morel, Claude"), book("B", by("Morel, Claude", "A"))).learned_from == 0
    file = library.file(book("new", by("Morel, Claude Jean"), title="Souvenirs"))
    summary = library.catalogue.link(file, max_error="49%")
    assert (summary.model, summary.linked) == ("shipped", 0)
    assert 0.51 < next(library.catalogue.results()).candidates[0].chance < 0.8
    assert "too few links" in caplog.text
    assert library.catalogue.train().model.name == "partly fitted"


def test_a_small_store_is_fitted_by_degrees(tmp_path):
    def fitted_to(count):
        with Catalogue(tmp_path / f"{count}", create=True) as catalogue:
            names = [f"{'BKLMZV'[n % 6]}{'aeiou'[n % 5]}{'bdgklmp'[n % 7]}ard, Claude" for n in range(count)]
            persons = (person(f"{kind}{n}", name) for n, name in enumerate(names) for kind in "AB")
            books = (book(f"{kind}{n}", by(name, f"A{n}")) for n, name in enumerate(names) for kind in "XY")
            assert catalogue.load(written(tmp_path / f"{count}.xml", [*persons, *books])).learned_from
            return model_of(catalogue._store)

    # An authority with no document is never the right one here, and more links say so more firmly.
    models = [shipped_model(), fitted_to(20), fitted_to(60)]
    points, leads = [each.points[LIAGE.noBibliography.value] for each in models], [each["fairLead"] for each in models]
    assert points[0] > points[1] > points[2]
    assert leads[0] < leads[1] < leads[2] < shipped_model()["fittedLead"]
    assert not any(each.is_fitted for each in models)


def test_training_gives_the_model_of_the_load_and_says_what_it_learned(fitted, tmp_path):
    before = model_of(fitted._store)
    arguments = ["train", "--store", str(tmp_path / "store"), "--out", str(tmp_path / "model.ttl"), "--jobs", "1"]
    report = CliRunner().invoke(app, arguments).output
    assert parse_model((tmp_path / "model.ttl").read_text(encoding="utf-8"), "model.ttl") == before
    assert all(words in report for words in ("counts more", "held-out", "promised  observed", "#"))
    for term, points in shipped_model().points.items():
        if term not in leeways() or not leeways()[term].deviation:
            assert before.points[term] == points
        elif not leeways()[term].either_sign:
            assert before.points[term] * points > 0


def test_the_fitted_model_is_named_by_each_run_and_stands_in_the_graph(fitted, loaded):
    summary = fitted.link(loaded[0] / "incoming.xml")
    assert (summary.model, summary.outlook.is_fitted) == ("fitted", True)
    model = model_of(fitted._store)
    query = f"""SELECT ?points {{ ?run liage:model/<http://www.w3.org/ns/prov#wasDerivedFrom> <{model.iri}> .
        <{model.iri}> liage:hasNumber [ liage:numberOf liage:wordsShared ; liage:points ?points ] }}"""
    [row] = fitted._store.graph.query(query, prefixes=PREFIXES, use_default_graph_as_union=True)
    assert float(row["points"].value) == model.points[LIAGE.wordsShared.value]
    assert fitted.link(loaded[0] / "incoming.xml", model="shipped").model == "shipped"


def test_a_load_fits_again_only_when_enough_has_changed(fitted, tmp_path):
    assert fitted.load(written(tmp_path / "few.xml", [person("Z", "Zed, Anne")])).learned_from == 0
    many = [person(f"Z{n}", f"Zed, Anne{'a' * (n % 9)}{'b' * (n // 9)}") for n in range(150)]
    assert fitted.load(written(tmp_path / "many.xml", many)).learned_from > 0


def test_a_batch_of_strangers_is_trusted_less(fitted, loaded, tmp_path):
    folder, world, _ = loaded
    fitted.link(folder / "incoming.xml")
    usual = last_model(fitted)
    strangers = [world.author(author.name) for author in world.authors[:80]]
    fitted.link(written(tmp_path / "new.xml", (world.document(f"X{n}", a, a.name) for n, a in enumerate(strangers))))
    wary = last_model(fitted)
    assert wary["absentShare"] > max(2 * usual["absentShare"], 0.5)
    assert wary.points[LIAGE.anyName.value] > usual.points[LIAGE.anyName.value] + 1


def test_a_budget_is_kept_and_a_larger_one_links_more(fitted, loaded, tmp_path):
    counts = []
    for share in (0.02, 0.06):
        summary = fitted.link(loaded[0] / "incoming.xml", out=tmp_path / "out", max_error=share)
        with (tmp_path / "out" / "links.csv").open(encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if row["authority"]]
        assert list(rows[0])[-3:] == ["best", "chance", "catalogue"]
        assert all(row["best"] == row["authority"] for row in rows)
        expected = sum(1 - float(row["chance"]) for row in rows)
        assert 0.8 * share < expected / len(rows) <= share
        assert summary.outlook.wrong == round(expected, 1)
        counts.append(len(rows))
    assert counts[0] < counts[1]
    assert f"Expect about {round(summary.outlook.wrong)} wrong" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_an_adjusted_batch_under_a_budget_runs_each_criterion_once(fitted, loaded):
    with patch.object(Stage, "ask", autospec=True, side_effect=Stage.ask) as ask:
        fitted.link(loaded[0] / "incoming.xml", max_error="2%", only="persons")
    model = last_model(fitted)
    assert model.origin
    assert [call.args[1].name for call in ask.call_args_list] == [each.name for each in rule_set().criteria]


def test_candidates_of_one_chance_are_linked_together_or_not_at_all():
    chances = Counter({0.999: 50, 0.9: 4, 0.6: 2})
    assert [within(Budget(share), chances).least_chance for share in (0.0005, 0.005, 0.01, 0.03)] == [
        0.9995,
        0.995,
        0.9,
        0.6,
    ]


def test_labels_are_firm_and_are_kept(fitted, loaded, tmp_path):
    folder, _, right = loaded
    fitted.link(folder / "incoming.xml")
    labels = tmp_path / "labels.csv"
    labels.write_text("record;position;authority\n" + "".join(f"{record};1;{iri}\n" for record, iri in right.items()))
    taught = fitted.train(labels)
    assert taught.firm > 120
    assert fitted.train().model == taught.model
    labels.write_text("record,position,authority\nN1,1,nobody\n")
    with pytest.raises(InputError, match=r"labels.csv.*2: no person in the store has the identifier nobody"):
        fitted.train(labels)


def test_a_kept_label_is_withdrawn(library, tmp_path):
    library.load(person("A", "Morel, Claude"), *(book(f"B{n}", by("Morel, Claude")) for n in range(3)))
    (labels := tmp_path / "labels.csv").write_text("record,position,authority\nB0,1,A\nB1,1,A\nB2,1,\n")
    (wrong := tmp_path / "wrong.csv").write_text("record,position\nB1,1\n")
    assert library.catalogue.train(labels).firm == 3
    found = [library.catalogue.train(withdraw=each) for each in (wrong, wrong, True)]
    assert [(each.withdrawn, each.firm) for each in found] == [(1, 2), (0, 2), (2, 0)]


def test_a_users_criterion_is_learned_and_named_by_the_model(library, tmp_path):
    (rules := tmp_path / "house.ttl").write_text(
        """@prefix : <urn:house#> . @prefix liage: <https://w3id.org/sudocad/liage#> .
        :rules a liage:RuleSet ; liage:extends <https://w3id.org/sudocad/rules/extended#rules> ; liage:uses :house .
        :house a liage:Criterion ; liage:query "house.rq" . :local liage:valueOf :house ."""
    )
    (tmp_path / "house.rq").write_text(
        """CONSTRUCT { ?mention <urn:house#local> ?candidate }
        WHERE { ?pair liage:mention ?mention ; liage:candidate ?candidate . FILTER REGEX(STR(?candidate), "/ours") }"""
    )
    # Of two namesakes it is always the library's own who wrote the book, and nothing else shows it.
    names = [f"{one}{other}ard, Claude" for one in ("Bo", "Ki", "Lu", "Me", "Za", "Vi") for other in "bdgklmprst"]
    library.load(
        *(person(f"{kind}{n}", name) for n, name in enumerate(names) for kind in ("ours", "theirs")),
        *(book(f"B{n}", by(name, f"ours{n}")) for n, name in enumerate(names)),
    )
    learned = library.catalogue.train(rules=rules, out=tmp_path / "model.ttl").model.points["urn:house#local"]
    assert learned > 1
    assert library.catalogue.train().model.points["urn:house#local"] == learned

    def lead(**options):
        found = library.catalogue.match(names[0], **options)
        return found.candidates[0].score - found.candidates[1].score

    assert (
        lead(rules=rules) == lead(rules=rules, model=tmp_path / "model.ttl") == pytest.approx(lead() + learned, abs=0.1)
    )
    assert lead(rules=rules, model="shipped") == lead(model="shipped")
    with pytest.raises(InputError, match=r"model.ttl: <urn:house#local> is not a value or a measure of the rule set"):
        lead(model=tmp_path / "model.ttl")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_error": "5"}, "such as 1%"),
        ({"max_error": "none"}, "such as 1%"),
        ({"max_error": "1%", "policy": "bold"}, "not both"),
        ({"max_error": "1%", "rules": "sudocad-2012"}, "needs chances"),
    ],
)
def test_a_wrong_budget_is_refused(library, options, cause):
    with pytest.raises(UsageError, match=cause):
        library.catalogue.match("Morel, Claude", **options)


def test_a_record_that_was_linked_under_a_budget_is_replayed(fitted, loaded, tmp_path):
    fitted.link(written(tmp_path / "few.xml", loaded[1].incoming(3)[0]), max_error="20%")
    linked = next(each for each in fitted.results() if each.authority)
    fitted.export(tmp_path / "base.ttl", record=linked.record)
    assert fitted.replay(tmp_path / "base.ttl") == list(fitted.results(linked.record))


def test_a_single_name_is_promised_nothing_either(library, caplog):
    library.load(person("A", "Morel, Claude"), book("B", by("Morel, Claude", "A")))
    found = library.catalogue.match("Morel, Claude Jean", max_error="49%")
    assert found.candidates[0].chance > 0.51
    assert not found.authority
    assert "too few links" in caplog.text


def test_a_budget_links_the_headings_of_a_batch_with_no_author(library):
    library.load(authority("O", "210 02$aInstitut alpin des glaces"))
    file = library.file(unimarc("new", 2000, "712 02$aInstitut alpin des glaces"))
    assert library.catalogue.link(file, max_error="10%").headings_linked == {"body": 1}


def test_the_slack_that_authors_leave_links_no_doubtful_heading(library):
    library.load(person("A", "Morel, Claude"), book("B", by("Morel, Claude", "A")))
    heading = library.catalogue.match("Morel, Claude Jean", about=True)
    assert heading.choice("bold")
    assert not heading.choice(str(Budget(0.01, 0.01)))


def test_a_change_to_a_fitted_model_reaches_the_headings(loaded, library, tmp_path):
    library.load(authority("O", "210 02$aInstitut alpin des glaces"))
    with Catalogue(loaded[0] / "store") as catalogue:
        model = model_of(catalogue._store)

    def best(model):
        (tmp_path / "model.ttl").write_text(model.turtle(), encoding="utf-8")
        return library.catalogue.match("Institut alpin des glaces", kind="body", model=tmp_path / "model.ttl")

    assert best(model) == best(shipped_model())
    stricter = model.changed("mine", {}, {"unforeseen": 0.5})
    assert (best(model).authority, best(stricter).authority) == ("O", "")


def test_only_what_a_person_is_sure_of_about_an_author_is_a_label(library, tmp_path):
    library.load(person("A", "Morel, Claude"), person("B", "Morel, Claude"))
    file = library.file(book("new", by("Morel, Claude"), field("712", a="Institut alpin")))
    library.catalogue.link(file, out=tmp_path)
    (tmp_path / "rejections.csv").write_text("record,position,authority,not\nnew,1,,A\nnew,1000001,,\n")
    for table in "links.csv", "headings.csv", "rejections.csv":
        assert library.catalogue.train(tmp_path / table).firm == 0
    (labels := tmp_path / "labels.csv").write_text("record,position,authority\nnew,1,\n")
    with pytest.raises(UsageError, match="holds the labels"):
        library.catalogue.train(labels, out=labels)
    assert library.catalogue.train(labels).firm == 1
