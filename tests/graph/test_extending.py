import csv
import re
import shutil
from pathlib import Path

import pytest
import rdflib

from tests.graph.test_query import rows
from tests.graph.tools import EXAMPLES, INCOMING, ROOT, sudocad

PAGE = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")
OWN = EXAMPLES / "extend"
ARTICLE = """<notices><notice id="a1"><id type="Persee">xyz_1234-5679_2005_1</id><titre>Crédit</titre>
<datePub>2005</datePub><langue>fre</langue><auteur rang="1"><nom>Valmorin, Jeanne</nom></auteur></notice></notices>"""


@pytest.fixture
def link(own_store, tmp_path, monkeypatch):
    """Links in a folder that has a copy of the examples' files, and gives each record's first link."""
    monkeypatch.chdir(shutil.copytree(OWN, tmp_path / "own"))

    def link(*options, file=INCOMING, status=0):
        outcome = sudocad(
            "link", file, "--store", own_store, "--out", "out", "--rules", "sudocad-2012", *options, status=status
        )
        if status:
            assert outcome.err.count("\n") == 1
            return outcome.err
        table = csv.DictReader(Path("out/links.csv").read_text(encoding="utf-8").splitlines())
        return {row["record"]: row["authority"] for row in table if row["position"] == "1"}

    return link


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def edit(name, old, new):
    text = Path(name).read_text(encoding="utf-8")
    assert old in text
    return write(name, text.replace(old, new))


def test_the_manual_shows_the_example_mapper():
    assert (OWN / "local_fields.py").read_text(encoding="utf-8") in PAGE


def test_the_manual_shows_the_example_rule_and_its_query():
    assert (OWN / "house-rules.ttl").read_text(encoding="utf-8") in PAGE
    query = (OWN / "age.rq").read_text(encoding="utf-8").partition("\n")[2]  # The page leaves out the opening comment.
    assert " ".join(query.split()) in " ".join(PAGE.split())


def test_a_fact_of_ones_own_is_published_and_declared(link, own_store):
    assert link("--rules", "house-rules.ttl")["new-4"] == "P1"
    assert "<https://library.example/rules#age> 71" in Path("out/links.ttl").read_text(encoding="utf-8")
    sudocad("export", "--store", own_store, "--record", "new-4", "--out", "new-4.nt")
    assert (
        "rules#age> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://www.w3.org/2002/07/owl#DatatypeProperty>"
        in Path("new-4.nt").read_text(encoding="utf-8")
    )


def test_the_least_record_in_rdf(link, own_store):
    assert "r1" in link(file=write("r.ttl", re.findall(r"```turtle\n(.*?)```", PAGE, re.DOTALL)[-1]))
    assert len(rows(own_store, "candidates", "--bind", "record=r1")) == 3


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("age.rq", "FILTER (", "FILTR (", ", line 10: syntax error at `FILTR`"),
        ("age.rq", "sudoc:title", "sudoc:titel", ", line 7: sudoc:titel is not in the ontology; is it title?"),
        ("age.rq", ":memoirAge", ":memoirage", "#memoirage> is not a liage:valueOf age"),
        ("age.rq", "CONSTRUCT { ?mention :memoirAge ?candidate . ?pair :age ?age }", "ASK", "not a CONSTRUCT"),
        ("age.rq", "WHERE {", "WHERE { SERVICE <urn:elsewhere> {}", "SERVICE is refused"),
        ("house-rules.ttl", "order 45 ;", "order 45", "not valid Turtle: Parser error at line 14"),
        ("house-rules.ttl", "liage:extends", "liage:extend", "liage:extend is not in the ontology; is it extends?"),
        ("house-rules.ttl", "liage:when", ":when", "would be ignored; write liage:when"),
        ("house-rules.ttl", ", :memoirAge", ", :memoir", "#memoir> is not the value of a criterion (in H1)"),
        ("house-rules.ttl", "mediumLinkage", "linkedTo", "liage:linkedTo is not one of the seven classes"),
        ("house-rules.ttl", "order 45", "order 40", "has the same liage:order as LP4"),
        ("house-rules.ttl", "order 45", 'order "NaN"', "needs a number for liage:order"),
        ("house-rules.ttl", ":H1", ":LS1", "two rules are named LS1"),
        ("house-rules.ttl", "ageCriterion", "dateCriterion", "two criteria are named date"),
        ("house-rules.ttl", "{age}", "{years}", "explained with {years}, which no query gives"),
        ("house-rules.ttl", ":rules ", "_:rules ", "give it an IRI"),
    ],
)
def test_faulty_rules_are_named(link, file, old, new, message):
    edit(file, old, new)
    said = link("--rules", "house-rules.ttl", status=1)
    assert said.startswith(f"sudocad: {file}")
    assert message in said


def test_the_default_rules_can_be_extended(link):
    edit("house-rules.ttl", "order 45", "order 0.5")
    assert link("--rules", edit("house-rules.ttl", "sudocad-2012", "extended"), "--policy", "balanced")["new-4"] == "P1"


def test_a_shipped_rule_can_be_restated(link):
    restated = "<https://w3id.org/sudocad/rules/sudocad-2012#LS1> liage:then liage:weakLinkage .\n:H1 a"
    assert link("--rules", edit("house-rules.ttl", ":H1 a", restated))["new-1"] == ""


def test_a_criterion_of_ones_own(link):
    shutil.copy(ROOT / "queries" / "criteria" / "date.rq", "date.rq")
    assert link("--criterion", "date.rq")["new-1"] == "P1"
    assert link("--criterion", edit("date.rq", "$publishingAge", "70"))["new-1"] == ""
    assert "age.rq: no criterion" in link("--criterion", "age.rq", status=2)


def test_a_sigma_of_ones_own(link):
    assert link("--sigma", write("s.csv", "first;second;similarity\n330;580;1\n330;570;0,9\n"))["new-1"] == ""
    assert "s.csv, line 2" in link("--sigma", write("s.csv", "first,second,similarity\n330,580,2\n"), status=1)


def test_journals_of_ones_own(link):
    article = write("article.xml", ARTICLE)
    assert list(link(file=article).values()) == [""]
    assert list(link("--journals", write("j.csv", "journal,domains\nxyz,580\n"), file=article).values()) == ["P2"]
    assert "j.csv, line 2" in link("--journals", write("j.csv", "journal,domains\nxyz,botany\n"), status=1)


def test_a_mapper_that_extends_a_shipped_one(link, own_store):
    added = """Souvenirs</subfield></datafield><datafield tag="930"><subfield code="a">8-Z-12</subfield></datafield>
        <datafield tag="686"><subfield code="a">580</subfield><subfield code="2">local"""
    file = write("new.xml", INCOMING.read_text(encoding="utf-8").replace("Souvenirs", added))
    assert link("--mapper", "local_fields.py", file=file)["new-4"] == "P2"
    assert rows(own_store, "SELECT ?mark { ?m <https://library.example/terms#shelfMark> ?mark }") == [["8-Z-12"]]


def test_a_format_of_ones_own(link):
    mapper = """
from sudocad_rdf.mapping import CRM, SUDOC, Identity, Mapper, language
mapper = Mapper()
mapper.identity(lambda book: Identity(book.get("key")))
mapper.copy("year", "manifestation", SUDOC.publicationYear)
mapper.copy("field", "work", SUDOC.domain)
mapper.copy("in", "expression", CRM.P72_has_language, language)
mapper.template("by")(lambda by, record: record.mention(by.get("last"), by.get("first")))
"""
    books = """<books><book key="k"><year>2005</year><field>330</field><in>fr</in>
        <by last="Valmorin" first="Jeanne"/></book></books>"""
    assert link("--mapper", write("books.py", mapper), file=write("books.xml", books)) == {"k": "P1"}


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("def (", "invalid syntax (mine.py, line 3)"),
        ("Mapper(extends='unimarc')", "line 3: there is no mapper for the format unimarc; the mappers are"),
        ("mapper.copy('200$a', 'work', SUDOC.keyword)", "line 3: ValueError: '200$a' is not a path"),
        ("mapper.copy('200/a', 'work', 'title')", "the property 'title' is not a term"),
        ("mapper.copy('200/a', 'work', SUDOC.titel)", "sudoc:titel is not in the ontology"),
        ("mapper.copy('200/a', 'entity', SUDOC.publicationYear)", "sudoc:publicationYear takes a whole number"),
        ("mapper.copy('101/a', 'expression', CRM.P72_has_language)", "is an owl:ObjectProperty"),
        ("mapper.template('200')(lambda field, record: [(SUDOC.Record, RDFS.label, 'x')])", "is not the record's"),
        ("mapper.template('200')(lambda field, record: 1 / 0)", "line 3: on 200 of <https://"),
    ],
)
def test_a_faulty_mapper_is_named(link, code, message):
    source = f"from sudocad_rdf.mapping import *\nmapper = Mapper(extends='unimarc_bibliographic')\n{code}"
    said = link("--mapper", write("mine.py", source), status=1)
    assert "mine.py" in said
    assert message in said


TERMS = """@prefix : <https://library.example/terms#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix sudoc: <https://w3id.org/sudocad/sudoc#> .
:shelfMark a owl:DatatypeProperty ; rdfs:subPropertyOf sudoc:identifier .
:names a owl:ObjectProperty ; owl:inverseOf sudoc:mentionedIn .
:Shelved a owl:Class ; rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :shelfMark ; owl:maxCardinality 1 ] .
"""


def test_terms_of_ones_own_work_in_queries(link, own_store):
    link("--mapper", edit("local_fields.py", "930/a", "200/a"))
    query = 'SELECT ?book { ?book sudoc:identifier "Souvenirs" }'
    assert not rows(own_store, query)
    sudocad("load", "--ontology", write("terms.ttl", TERMS), "--store", own_store)
    assert len(rows(own_store, query)) == 1
    assert rows(own_store, "SELECT * { ?record <https://library.example/terms#names> ?mention }")
    sudocad("export", "--store", own_store, "--record", "new-4", "--out", "new-4.nt")
    assert re.search(r"#Shelved> <\S+#subClassOf> _:", Path("new-4.nt").read_text(encoding="utf-8"))
    sudocad("load", "--ontology", edit("terms.ttl", "sudoc:identifier", "rdfs:comment"), "--store", own_store)
    assert not rows(own_store, query)
    said = sudocad(
        "load", "--ontology", edit("terms.ttl", "mentionedIn", "mentionedAt"), "--store", own_store, status=1
    ).err
    assert "terms.ttl: sudoc:mentionedAt is not in the ontology" in said


def test_the_alignments_let_one_query_in_bibframe(link, own_store):
    sudocad("export", "--only", "alignments", "--out", "alignments.owl")
    sudocad("load", "--ontology", "alignments.owl", "--store", own_store)
    query = "PREFIX bf: <http://id.loc.gov/ontologies/bibframe/>"
    query += " SELECT * { ?work bf:hasInstance ?book . ?book a bf:Instance }"
    assert len(rows(own_store, query)) == 14


def test_a_store_misses_its_mapper(link, own_store):
    def warned(*options):
        return "local_fields.py" in sudocad("link", INCOMING, "--store", own_store, "--out", "out", *options).err

    edit("local_fields.py", "930/a", "200/a")
    assert [warned(), warned("--mapper", "local_fields.py"), warned(), warned()] == [False, False, True, False]


@pytest.mark.parametrize("syntax", ["xml", "json-ld", "nt"])
def test_rules_in_another_syntax(link, syntax):
    rdflib.Graph().parse("house-rules.ttl").serialize("saved", syntax, encoding="utf-8")
    assert link("--rules", Path("saved"))["new-4"] == "P1"


def test_a_rule_deleted_from_a_copy_is_gone(link):
    text = (ROOT / "ontology" / "rules" / "sudocad-2012.ttl").read_text(encoding="utf-8")
    printed = sudocad("rules", write("copy.ttl", re.sub(r"(?s):LS1 a .*?\n\n", "", text))).out
    assert ("LS1" in printed, "LS2" in printed) == (False, True)
