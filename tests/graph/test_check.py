import re

import pytest
from pyoxigraph import RdfFormat, parse

from sudocad_rdf.graph.query.examples import shipped
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import PREFIXES
from tests.graph.tools import mention, person, record, sudocad

NAME, P1 = f"<{mention('B1', 1)}>", f"<{person('P1')}>"
# For each check, Turtle that must set it off alone, and what it then says.
FAULTS = {
    "undeclared-term": (f"{P1} sudoc:famillyName 'x' ; a crm:E21_Persona .", "E21_Persona>: uses as a class: 1"),
    "dangling-link": (f"<{person('P4')[:-3]}> sudoc:deleted true .", f"Kervadou, Théodore: linked to {person('P4')}"),
    "dangling-subject": (f"<{record('B1')}/work> crm:P129_is_about <urn:gone> .", "<urn:gone>: documents: 1"),
    "link-to-non-person": (f"<urn:name> sudoc:authority <{person('S1')}> .", f"linked to {person('S1')}"),
    "death-before-birth": (
        f"{P1} sudoc:earliestDeathYear 1900 ; sudoc:latestDeathYear 1900 .",
        "Valmorin, Jeanne: born 1948, died 1900",
    ),
    "document-before-birth": (f"{P1} liage:firstYear 1901 .", "born 1948, first document 1901"),
    "several-classes": (f"<{mention('new-1', 1)}> liage:impossibleLinkage {P1} .", f"candidate {person('P1')}"),
}


def add(folder, turtle):
    prologue = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items())
    with Store(folder, write=True) as store, store.revise() as revision:
        revision.put("catalogue", "", "".join(f"{q.triple} .\n" for q in parse(prologue + turtle, RdfFormat.TURTLE)))


def test_a_sound_store_passes(reviewed):
    said = sudocad("check", "--store", reviewed, "--strict").out
    assert [name for name in (*FAULTS, "misshapen-record") if f"{name}: ok\n" not in said] == []


@pytest.mark.parametrize("name", shipped("checks"))
def test_each_check_finds_its_fault(own_store, name):
    turtle, finding = FAULTS[name]
    add(own_store, turtle)
    out = sudocad("check", "--store", own_store, "--strict", status=1).out
    assert re.findall(r"^(\S+): \d+ found", out, re.MULTILINE) == [name]
    assert finding in out


def test_a_record_that_a_mapper_misshapes_is_found(own_store, tmp_path):
    (tmp_path / "mapper.py").write_text(
        "from sudocad_rdf.mapping import SUDOC, Mapper\n"
        'mapper = Mapper(extends="marc21_bibliographic")\n'
        'mapper.copy("930/a", "manifestation", SUDOC.publicationYear)\n'
    )
    (tmp_path / "a.mrk").write_text("=LDR  00000nam a2200000 a 4500\n=001  odd\n=245  00$aT\n=930  00$a1$a2\n")
    sudocad("load", tmp_path / "a.mrk", "--mapper", tmp_path / "mapper.py", "--store", own_store)
    out = sudocad("check", "--store", own_store, "--strict", status=1).out
    assert re.findall(r"^(\S+): \d+ found", out, re.MULTILINE) == ["misshapen-record"]
    assert "sudoc:publicationYear has 2 values, and may have 1" in out


def test_a_link_to_a_merged_record_does_not_dangle(own_store):
    add(own_store, f"{NAME} sudoc:authority <urn:old>, <urn:gone> . {P1} sudoc:replaces <urn:old> .")
    out = sudocad("check", "--store", own_store).out
    assert "dangling-link: 1 found" in out
    assert "linked to urn:gone" in out
