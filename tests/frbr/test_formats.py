import gzip

import pyoxigraph
import pytest
import rdflib
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree

from sudocad_rdf.errors import InputError, UsageError
from sudocad_rdf.formats.write import iso2709_record
from sudocad_rdf.frbr.marc_fields import dictionary, record_of
from sudocad_rdf.frbr.measures import round_trip
from sudocad_rdf.frbr.xml_write import NAMESPACE
from sudocad_rdf.graph.export.ontology import BUILT_IN, ontology
from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary import PREFIXES
from tests.frbr.samples import FIRST_NOVEL, SECOND_NOVEL, TWO_NOVELS, fields_in, nodes

SCHEMA = etree.XMLSchema(file=str(ONTOLOGY / "frbr-ml.xsd"))
AWKWARD = """
    700 1_ $a Moor, Ida $e $4 ill $4 ill
    245 10 $c <b> & "co" $a  Ice\t50%25
    001 twice
    650 _0 $a Ice
    650 _0 $a Ice
    LOC ab $z
"""
AUTHORITY = "LDR nzm\n001 a1\n100 1_ $a Moor, Ida"
NOVELS = "\n\n".join(text.strip() for text in (TWO_NOVELS, FIRST_NOVEL, SECOND_NOVEL))


def select(path, expression):
    return etree.parse(path).xpath(expression, namespaces={"f": NAMESPACE})


@pytest.mark.parametrize("to", ["marcxml", "iso2709"])
def test_every_record_comes_back_with_every_field_in_order(convert, save, to):
    sources = [save(text) for text in (AWKWARD, NOVELS, AWKWARD, AUTHORITY)]
    converted, measures = convert(sources, "frbr-ml", "out.xml")
    SCHEMA.assertValid(etree.parse(converted))
    back, _ = convert(save(gzip.compress(converted.read_bytes()), "out.xml.gz"), to, "back")
    assert fields_in(back) == [fields for source in sources for fields in fields_in(source)]
    assert "Records back: 6 of 6, 6 with the same" in measures


@settings(max_examples=25, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.tuples(
            st.sampled_from("100 240 245 505 574 600 700 710 730 740 774 200 423 702".split()),
            st.just(""),
            st.tuples(st.sampled_from(" 12"), st.sampled_from(" 2")),
            st.lists(st.tuples(st.sampled_from("abcfnpt14"), st.text("aB 1;/,%\x07\n<", max_size=7)), max_size=4),
        ),
        min_size=1,
        max_size=7,
    )
)
def test_any_record_comes_back(convert, save, fields):
    source = save(iso2709_record(record_of([("leader", "00000nam a2200000   4500", (), ()), *fields])), "any.mrc")
    converted, _ = convert(source, "frbr-ml", "out.xml")
    assert fields_in(convert(converted, "iso2709", "back.mrc")[0]) == fields_in(source)
    convert(converted, "marcxml", "enriched.xml", "--enriched")


@pytest.mark.parametrize(
    "name", ["marc21/hamsun-normarc.mrc", "unimarc-bib/bnf-iso5426.mrc", "unimarc-bib/collapsed-spaces"]
)
def test_real_files_come_back(convert, real_files, name):
    converted, _ = convert(real_files / name, "frbr-ml", "out.xml")
    SCHEMA.assertValid(etree.parse(converted))
    assert fields_in(convert(converted, "marcxml", "back.xml")[0]) == fields_in(real_files / name)


def test_the_measures_see_what_a_format_cannot_hold(convert, save):
    source = save(iso2709_record(next(nodes("245 10 $a Bell\x07 $b ringing"))), "bell.mrc")
    assert "completeness - 100.0%" in convert(source, "frbr-ml", "out.xml")[1]
    assert "completeness - 50.0%" in convert(source, "marcxml", "out.marc.xml")[1]


def test_the_formulas():
    def record(*values):
        return [("245", "", (" ", " "), tuple(("a", value) for value in values))]

    data = round_trip([record(*"abcd"), record("a")], [record(*"aabx"), record("a")]).data
    assert (data.completeness.value, data.redundancy.value, data.extension.value) == (0.75, 0.125, 0.125)


def test_the_schema_knows_every_element_of_the_dictionary():
    declared = etree.parse(ONTOLOGY / "frbr-ml.xsd").xpath("//*[@type='Fields']/@name")
    assert set(declared) == {known.element for known in dictionary().values()} | {"otherField"}


def test_what_is_shared_is_referred_to_and_the_rest_is_nested(convert, save):
    records = "100 1_ $a Moor, Ida\n245 10 $a Ice\n490 0_ $a Cold tales\n\n100 1_ $a Moor, Ida\n245 10 $a Thaw"
    plain, _ = convert(save(records), "frbr-ml", "plain.xml")
    nested = "f:manifestation/f:isEmbodimentOf/f:expression/f:isRealizationOf/f:work"
    assert select(plain, f"{nested}/f:isCreatedBy/@ref") == select(plain, "f:person/@id") * 2
    assert select(plain, "f:person/f:personalName/f:datafield/@mid") == ["1:1 2:1"]
    assert select(plain, "f:work/@label") == ["Cold tales"]
    own = save("parent;relationship;child\nwork;isPartOf;work\nwork;hasPart;work\n", "own.csv")
    extended, _ = convert(plain, "frbr-ml", "extended.xml", "--constraints", own)
    assert select(extended, f"{nested}/f:isPartOf/f:work/@label") == ["Cold tales"]
    SCHEMA.assertValid(etree.parse(extended))


def test_different_records_with_one_identifier_are_told_apart(merged):
    records = merged(FIRST_NOVEL, FIRST_NOVEL.replace("Ekel", "Monster"), FIRST_NOVEL).records
    assert [record.identifier for record in records] == ["first-novel", "first-novel~2", "first-novel"]
    assert len({record.entity for record in records}) == 2


def test_two_converted_files_merge(convert, save):
    files = [convert(save(FIRST_NOVEL), "frbr-ml", name)[0] for name in ("a.xml", "b.xml")]
    assert "works 2 1 50.0%" in convert(files, "marcxml", "both.xml")[1]
    assert len(fields_in(files[0].with_name("both.xml"))) == 2


@pytest.mark.parametrize("through", [False, True])
def test_the_enriched_form(convert, save, through):
    source = convert(save(NOVELS), "frbr-ml", "out.xml")[0] if through else save(NOVELS)
    enriched, measures = convert(source, "marcxml", "enriched.xml", "--enriched")
    lines = [
        f"{tag} {''.join(indicators)} " + " ".join(f"${code} {value}" for code, value in subfields)
        for tag, _, indicators, subfields in fields_in(enriched)[0]
    ]
    assert {
        "100 1W $a Sjöwall, Maj, $d 1935- $4 aut $8 1 $8 2",
        "700 12 $a Wahlöö, Per, $d 1926-1975. $4 aut $8 1 $8 2",
        "700 1E $a Schultz, Eckehard $4 trl $8 1",
        "700 1E $a Maass, Hans-Joachim $4 trl $8 2",
        "740 0W $a Det slutna rummet $8 2",
        "740 0E $a Verschlossen und verriegelt $8 2",
        "883    $a SudocAD: role trl of Maass, Hans-Joachim, from another record of the same work",
    } <= set(lines)
    assert "completeness 100.0% 100.0%" in measures


@pytest.mark.parametrize(("to", "name"), [("rdf", "out.ttl"), ("owl", "out.owl"), ("ore", "out.xml")])
def test_the_graph_answers_in_the_linkers_terms(convert, save, to, name):
    path, _ = convert(convert(save(NOVELS), "frbr-ml", "in.xml")[0], to, name)
    graph = rdflib.Graph().parse(path)
    query = """SELECT DISTINCT ?work ?translator WHERE {
        [] sudoc:recordIdentifier "two-novels" ; crm:P70_documents ?volume . ?volume sudoc:title [] .
        [] rdfs:label ?work ; frbroo:R3_is_realised_in ?expression .
        ?expression frbroo:R4_carriers_provided_by ?volume .
        [] frbroo:R17_created ?expression ; sudoc:author/rdfs:label "Wahlöö, Per" ;
            sudoc:translator/rdfs:label ?translator }"""
    assert {tuple(map(str, row)) for row in graph.query(query, initNs=PREFIXES)} == {
        ("Den vedervärdige mannen från Säffle", "Schultz, Eckehard"),
        ("Det slutna rummet", "Maass, Hans-Joachim"),
    }
    assert (None, rdflib.OWL.inverseOf, None) in graph if to == "owl" else (None, rdflib.RDF.subject, None) in graph
    members = graph.objects(None, rdflib.URIRef("http://www.openarchives.org/ore/terms/aggregates"))
    assert len(list(members)) == (9 + 6 + 6 if to == "ore" else 0)


def test_the_graph_uses_declared_terms(convert, save):
    path, _ = convert([save(NOVELS), save(AWKWARD + "260 __ $b Floe\n740 0_ $a Other")], "rdf", "out.nt")
    used = {quad.predicate for quad in pyoxigraph.parse(path=path) if not quad.predicate.value.startswith(BUILT_IN)}
    assert used <= {quad.subject for quad in ontology()}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (' mid="1:2', ' mid="1:3', "does not have each of its"),
        ('records="1"', 'records="2"', "declares 2 records and holds 1"),
        (' ref="', ' ref="x', "no entity has the id"),
        (' ind1="1"', "", "lacks an attribute 'ind1'"),
        (' format="', ' format="../', "is not a name"),
        ("</collection>", "", "malformed XML"),
        ("<collection", '<!DOCTYPE collection [<!ENTITY a "b">]><collection', "document type"),
    ],
)
def test_damaged_frbr_ml_is_refused_and_nothing_is_written(convert, save, tmp_path, old, new, message):
    text = convert(save(FIRST_NOVEL), "frbr-ml", "out.xml")[0].read_text(encoding="utf-8")
    with pytest.raises(InputError, match=f"damaged.xml: .*{message}"):
        convert(save(text.replace(old, new, 1), "damaged.xml"), "marcxml", "back.xml")
    assert not list(tmp_path.glob("*back*"))


def test_wrong_calls(convert, save):
    source = save(FIRST_NOVEL, None)
    for to, name, *options in [("marc", "a"), ("rdf", "a", "--enriched"), ("marcxml", source.name)]:
        with pytest.raises(UsageError):
            convert(source, to, name, *options)
    with pytest.raises(InputError, match="line 2: 'book' is not one of"):
        convert(source, "frbr-ml", "a", "--constraints", save("parent,relationship,child\nbook,hasPart,work", "c.csv"))
    with pytest.raises(InputError, match="not a MARC record"):
        convert(save("name\nIda Moor\n", "names.csv"), "frbr-ml", "a")
