"""The one explanation: it agrees with the points, with itself, and with every place that shows it."""

import re

import pytest
from openpyxl import load_workbook

from sudocad_rdf import Catalogue
from sudocad_rdf.matching.reasons import Explainer
from sudocad_rdf.matching.stored_results import linked_records, read_run
from sudocad_rdf.reports.audit_page import faults
from sudocad_rdf.wording import Words
from tests.matching.contradictions import contradictions
from tests.matching.records import book, by, field, person
from tests.reference.run import incoming, load

NAME = "Morel, Claude"


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    load(folder := tmp_path_factory.mktemp("reasons"))
    with Catalogue(folder / "store") as catalogue:
        catalogue.link(incoming(folder))
        records = [record for record in linked_records(catalogue._store.db) if record.run]
        return records, read_run(catalogue._store.db, records[0].run)


def test_no_sentence_of_a_whole_corpus_contradicts_its_points_or_another(corpus):
    records, run = corpus
    assert sum(len(mention.candidates) for record in records for mention in record.linkages) > 500
    assert "\n".join(map(str, contradictions(records, run))) == ""


def test_the_check_finds_a_sentence_that_belies_its_points(corpus):
    records, run = corpus
    values = {
        iri: value._replace(contrary=value.explanation) if value.name == "commonWords" else value
        for iri, value in run.rules.values.items()
    }
    assert any(contradictions(records, run._replace(rules=run.rules._replace(values=values))))


def namesakes(library, *shared):
    library.load(
        person("A", NAME),
        person("B", NAME),
        book("BA", by(NAME, "A"), *shared, title="Alpha"),
        book("BB", by(NAME, "B"), title="Omega"),
    )


def opening(library, language="en"):
    db = library.catalogue._store.db
    [record] = linked_records(db)
    run = read_run(db, record.run)
    return Explainer(run.rules, language).opening(record.document, record.mentions[0], run.policy)


def test_a_link_opens_with_what_decided_it_and_every_report_says_the_same(library, tmp_path):
    namesakes(library, by("Ixelle, Zoé"))
    library.catalogue.link(library.file(book("new", by(NAME), by("Ixelle, Zoé"), title="Bêta")), out=tmp_path / "out")
    said = opening(library)
    assert re.match(r"Linked to Morel, Claude \(A, \d+%\) rather than .*, because this person has already worked", said)
    assert said in " ".join(library.catalogue.explain("new").split())
    assert said in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert said in list(load_workbook(tmp_path / "out" / "links.xlsx").worksheets[0].values)[1]
    assert "car cette personne a déjà travaillé avec «\u00a0Ixelle, Zoé\u00a0»" in opening(library, "fr")


def test_a_doubt_names_the_rival_and_what_would_settle_it(library):
    library.load(person("A", NAME, "1950"), person("B", NAME, "1960"))
    library.link(book("new", by(NAME), title="Souvenirs"))
    said = opening(library)
    assert re.match(r"Not linked, because Morel, Claude, 1950.* \(A, \d+%\) is not sure enough against .*\(B, ", said)
    assert said.endswith("A year of birth in the record would settle it.")


def test_points_that_a_model_turns_round_are_said_to_be_so(library, tmp_path):
    namesakes(library, field("210", a="Guérande"))
    (model := tmp_path / "model.ttl").write_text(
        "<https://w3id.org/sudocad/liage#placeShared> <https://w3id.org/sudocad/liage#points> -1 ."
    )
    library.link(book("new", by(NAME), field("210", a="Guérande"), title="Bêta"), model=model)
    assert "“Guérande”. Yet under this model it counts against." in " ".join(library.catalogue.explain("new").split())


def test_the_value_of_a_grouping_is_put_in_words():
    assert faults("title ++ across, domain - inside", Words()) == (
        "records under different authorities are very much alike in their titles;"
        " records under one authority differ in their domains"
    )
