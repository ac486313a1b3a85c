import pytest

from sudocad_rdf.formats.read.rdf_record import with_roles_placed
from sudocad_rdf.mapping.headings import role
from sudocad_rdf.vocabulary import CRM, FRBROO, SUDOC
from tests.graph.tools import answers, sudocad

NAMES = {"070": "Writer", "280": "Dedicatee", "390": "Owner", "610": "Printer", "555": "Examiner", "999": "Other"}
MARC = (
    '<record><leader>     nam  22     3  450 </leader><controlfield tag="001">r</controlfield>'
    '<datafield tag="200" ind1="1" ind2=" "><subfield code="a">Fables</subfield></datafield>'
    + "".join(
        f'<datafield tag="702" ind1=" " ind2="1"><subfield code="a">{name}</subfield>'
        f'<subfield code="4">{code}</subfield></datafield>'
        for code, name in NAMES.items()
    )
    + "</record>"
)
# As the first release wrote it, with every role on the creation.
TURTLE = """@prefix : <https://library.example/> .
@prefix crm: <http://www.cidoc-crm.org/cidoc-crm/> .
@prefix frbroo: <http://iflastandards.info/ns/fr/frbr/frbroo/> .
@prefix sudoc: <https://w3id.org/sudocad/sudoc#> .
:r a sudoc:Record ; crm:P70_documents :book . :book sudoc:title "Fables" . :text frbroo:R4_carriers_provided_by :book .
[] a frbroo:F28_Expression_Creation ; frbroo:R17_created :text ; crm:P14_carried_out_by :1, :2, :3, :4, :5, :6 ;
    sudoc:author :1 ; sudoc:dedicatee :2 ; sudoc:formerOwner :3 ; sudoc:printer :4 ; sudoc:examiner :5 .
""" + "".join(
    f':{rank} sudoc:mentionedIn :r ; sudoc:position {rank} ; sudoc:familyName "{name}" .\n'
    for rank, name in enumerate(NAMES.values(), 1)
)


@pytest.mark.parametrize("text", [MARC, TURTLE], ids=["marc", "rdf"])
def test_each_role_hangs_on_its_own_event(tmp_path, text):
    (tmp_path / "record").write_text(text)
    sudocad("load", tmp_path / "record", "--store", tmp_path / "store")

    def names(pattern):
        query = f"SELECT ?name {{ {pattern} ?who . ?who rdfs:label ?name }} ORDER BY ?name"
        return sudocad("query", query, "--store", tmp_path / "store", "--format", "csv").out.split()[1:]

    assert names("[] a frbroo:F28_Expression_Creation ; crm:P14_carried_out_by") == ["Other", "Writer"]
    assert names("[] frbroo:R17_created [] ; crm:P17_was_motivated_by") == ["Dedicatee"]
    assert names("[] frbroo:R26_produced_things_of_type/sudoc:title 'Fables' ; sudoc:printer") == ["Printer"]
    assert names("[] a sudoc:Custody ; crm:P14_carried_out_by") == ["Owner"]
    assert names("[] a sudoc:Defence ; sudoc:examiner") == ["Examiner"]


def test_the_old_statements_can_be_switched_on_and_off_and_are_never_exported(tmp_path):
    (tmp_path / "record").write_text(MARC)
    sudocad("load", tmp_path / "record", "--store", store := tmp_path / "store", "--jobs", "1")
    query = "SELECT ?name { ?c frbroo:R17_created [] ; %s/rdfs:label ?name } ORDER BY ?name"
    examiners, agents = query % "sudoc:examiner", query % "crm:P14_carried_out_by"
    assert "sudoc:examiner starts from sudoc:Defence" in sudocad("query", examiners, "--store", store).err

    sudocad("rebuild", "--store", store, "--old-roles", "--jobs", "1")
    assert answers(store, examiners) == [("Examiner",)]
    assert not sudocad("query", examiners, "--store", store).err
    assert answers(store, agents) == [(name,) for name in sorted(NAMES.values())]
    sudocad("export", "--store", store, "--out", tmp_path / "after.nt")
    assert (tmp_path / "after.nt").read_text().count(f"> {SUDOC.examiner} <") == 1

    (tmp_path / "record").write_text(MARC.replace(">555<", ">110<"))
    sudocad("load", tmp_path / "record", "--store", store, "--jobs", "1")
    assert answers(store, examiners) == []
    assert answers(store, "SELECT ?name { [] sudoc:otherRole '110' ; rdfs:label ?name }") == [("Examiner",)]

    sudocad("rebuild", "--store", store, "--no-old-roles", "--jobs", "1")
    assert answers(store, agents) == [("Other",), ("Writer",)]


def test_a_stored_record_of_the_first_release_gets_its_events():
    iri = "urn:r"
    stored = [("", CRM.P70_documents, "/id"), ("/creation", FRBROO.R17_created, "/expression")]
    stored += [("/creation", CRM.P14_carried_out_by, f"/{rank}") for rank in (1, 2)] + [
        ("/creation", SUDOC.printer, "/1")
    ]
    text = "".join(f"<{iri}{node}> {predicate} <{iri}{value}> .\n" for node, predicate, value in stored)
    placed = with_roles_placed(iri, f'{text}<{iri}/2> {SUDOC.otherRole} "110" .\n', role)
    assert f"<{iri}/production> {SUDOC.printer} <{iri}/1>" in placed
    assert f"<{iri}/custody> {SUDOC.binder} <{iri}/2>" in placed
    assert f"<{iri}/creation> {CRM.P14_carried_out_by}" not in placed
