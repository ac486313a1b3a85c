"""The published form of every criterion gives its case's expected graph in rdflib and in Apache Jena."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import rdflib

from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.vocabulary import LIAGE, MODEL
from sudocad_rdf.vocabulary.standard_sparql import standard
from sudocad_rdf.vocabulary.term_syntax import number_literal
from tests.criteria.test_criteria_cases import CASES, case, readable
from tests.graph.tools import ROOT, sudocad

JARS = Path("/usr/share/java")
NEEDED = "jena-arq jena-base jena-core jena-iri slf4j-api slf4j-nop commons-* dexx* gson guava http* jackson-* json* "
NEEDED += "jakarta.json* libthrift thrift protobuf titanium*"


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """Each criterion as `export` writes it, beside its given graph with the thresholds that it reads."""
    folder = tmp_path_factory.mktemp("criteria")
    sudocad("export", "--only", "criteria", "--out", folder)
    for name in CASES:
        given, query = case(name)[0], (folder / f"{name}.rq").read_text(encoding="utf-8")
        for threshold in set(re.findall(r"model:(\w+) liage:value", query)):
            if f"{MODEL[threshold]} {LIAGE.value}" not in given:
                given += f"{MODEL[threshold]} {LIAGE.value} {number_literal(shipped_model()[threshold])} .\n"
        (folder / f"{name}.nt").write_text(given, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def xpath_functions():
    """They are registered as the manual does it."""
    script = re.search(
        r"```python\n(.*?)\nbase =", (ROOT / "docs" / "export.md").read_text(encoding="utf-8"), re.DOTALL
    )
    exec(script[1], {})


@pytest.mark.parametrize("name", CASES)
def test_in_rdflib(published, xpath_functions, name):
    found = rdflib.Graph().parse(published / f"{name}.nt").query((published / f"{name}.rq").read_text(encoding="utf-8"))
    assert readable(found.graph.serialize(format="nt")) == readable(case(name)[1])


def test_in_jena(published):
    """It takes Apache's own distribution if JENA_HOME names one, and otherwise Debian's."""
    home = os.environ.get("JENA_HOME")
    if not (shutil.which("javac") and (home or (JARS / "jena-arq.jar").exists())):
        pytest.skip("this needs a JDK, and JENA_HOME or the Jena that scripts/jena.sh installs")
    jars = (
        f"{home}/lib/*" if home else ":".join(str(jar) for name in NEEDED.split() for jar in JARS.glob(f"{name}.jar"))
    )
    command = ["java", "-XX:TieredStopAtLevel=1", "-cp", jars, Path(__file__).with_name("JenaQueries.java"), *CASES]
    done = subprocess.run(command, cwd=published, capture_output=True, text=True)
    if "ExceptionInInitializerError" in done.stderr and "xerces.impl.dv" in done.stderr:
        pytest.skip("Debian's Jena 4.5.0-2 cannot start, as its jar misplaces a file of messages; set JENA_HOME")
    assert done.returncode == 0, done.stderr
    found = {name: readable((published / f"{name}.out").read_text(encoding="utf-8")) for name in CASES}
    assert found == {name: readable(case(name)[1]) for name in CASES}


@pytest.mark.parametrize(
    ("ours", "published"),
    [
        ("{ ?a :p ?b LATERAL { ?b :q '}' } ?b :r ?c }", "{ ?a :p ?b . ?b :q '}' . ?b :r ?c }"),
        ("{ ?a :p ?b . LATERAL { OPTIONAL { ?b :q ?c } } }", "{ ?a :p ?b . OPTIONAL { ?b :q ?c } }"),
        ("{ ?a :p 'LATERAL { }' } # LATERAL { }", None),
        ("{ ?a :p ?b LATERAL { SELECT ?b ?c { ?b :q ?c } LIMIT 1 } }", None),
    ],
)
def test_only_a_block_that_means_the_same_without_it_loses_lateral(ours, published):
    assert standard(ours) == (published or ours)
