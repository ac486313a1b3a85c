"""Against servers that we did not write for these tests: YAZ for SRU and Z39.50, and SudocAD's own SPARQL endpoint."""

import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx
import pytest
from lxml import etree

from sudocad_rdf.frbr.interpret import interpret
from sudocad_rdf.remote import sru
from sudocad_rdf.remote.addresses import Service
from sudocad_rdf.remote.client import Client, ServiceError
from sudocad_rdf.storage import Store
from tests.remote import corpus as c
from tests.remote.stores import load

TRANSLATION = """<record><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">1</controlfield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Fèvre, Jules</subfield></datafield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Peat bogs</subfield></datafield>
<datafield tag="700" ind1="1" ind2=" "><subfield code="a">Marsh, Ann</subfield></datafield></record>"""
# Only with a mapping does yaz-ztest parse CQL.
MAPPING = """set.cql = info:srw/cql-context-set/1/cql-v1.2
index.cql.serverChoice = 1=1016
relation.eq = 2=3
relation.scr = 2=3
position.any = 3=3
structure.* = 4=1
"""


@pytest.fixture(scope="module")
def yaz(tmp_path_factory):
    """Its database answers a query that is a number with that many hits."""
    program = shutil.which("yaz-ztest")
    if not program:
        pytest.skip("yaz-ztest is not installed; scripts/yaz.sh installs it")
    folder = tmp_path_factory.mktemp("yaz")
    (folder / "cql.properties").write_text(MAPPING)
    (folder / "yaz.xml").write_text("<yazgfs><server><cql2rpn>cql.properties</cql2rpn></server></yazgfs>")
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    command = [program, "-S", "-f", "yaz.xml", "-l", "log", f"tcp:127.0.0.1:{port}"]
    with subprocess.Popen(command, cwd=folder) as server:
        try:
            while server.poll() is None:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.02)
            assert server.poll() is None, "yaz-ztest did not start"
            yield f"http://127.0.0.1:{port}/Default"
        finally:
            server.terminate()


@pytest.mark.parametrize("parameters", ["", "&version=1.2&recordPacking=string", "&version=2.0"])
def test_harvest_from_yaz_and_load(yaz, sudocad, parameters):
    address = f"{yaz}?maximumRecords=7{parameters}"
    done = sudocad("harvest", address, "--query", "20", "--schema", "marcxml", "--out", "got.xml")
    assert done.out == "Harvested 20 records into got.xml in 3 requests.\n"
    assert len({etree.tostring(record) for record in etree.parse("got.xml").getroot()}) == 20
    assert "Loaded 20 records (20 bibliographic" in sudocad("load", "got.xml", "--store", "store", "--jobs", "1").out


def test_yaz_with_no_hit_and_with_a_diagnostic(yaz, sudocad):
    assert "Harvested 0 records" in sudocad("harvest", yaz, "--query", "0", "--out", "none.xml").out
    done = sudocad("harvest", yaz, "--query", "(title=", "--out", "bad.xml")
    assert done.code == 1
    assert "SRU catalogue failed: HTTP 200 with SRU diagnostic 1/10" in done.err


@pytest.mark.parametrize("name", ['x") or (y', "Fèvre*", "Fè?re", "^Fèvre"])
def test_a_real_parser_of_cql_takes_a_quoted_name_as_one_term(yaz, name):
    """The mapping has no masking or anchoring, so YAZ refuses those, as it does a term that ends early."""
    with Client() as client:
        assert sru.page(client, Service("yaz", yaz), f"2 and {sru.quoted(name)}", "marcxml", 1).total == 2
        with pytest.raises(ServiceError, match="SRU diagnostic"):
            sru.page(client, Service("yaz", yaz), f'2 and "{name}"', "marcxml", 1)


def test_our_own_endpoint_serves_as_that_of_idref(abes, sudocad, link):
    load(sudocad, abes.authorities.values(), "served")
    with Store(Path("served"), write=True) as store, store.revise() as revision:
        revision.put("catalogue", "roles", abes.triples())
    command = [sys.executable, "-u", "-m", "sudocad_rdf", "serve", "--store", "served", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            endpoint = next(line.split()[-1] for line in server.stdout if "/sparql" in line)

            def relay(parameters):
                reply = httpx.get(endpoint, params=parameters, timeout=60)
                return reply.status_code, reply.content

            abes.routes["/idref/sparql"] = relay
            done = link()
        finally:
            server.terminate()
    assert (done.code, done.err, done.column("authority")) == (0, "", c.LINKS)
    assert not abes.asked(f"references/({c.ECONOMIST}|{c.BOTANIST})")


@pytest.fixture
def z3950(yaz):
    return yaz.replace("http:", "z3950:")


@pytest.mark.parametrize(
    ("query", "options"),
    [("20", []), ("title=20 and author=Fèvre", ["--schema", "marcxml"]), ("@attr 1=4 20", ["--schema", "marc21"])],
)
def test_harvest_by_z3950_and_load(z3950, sudocad, monkeypatch, query, options):
    monkeypatch.setattr(sru, "PAGE", 7)
    done = sudocad("harvest", z3950.replace("//", "//reader:secret@"), "--query", query, *options, "--out", "got.xml")
    assert (done.out, done.err) == ("Harvested 20 records into got.xml in 3 requests.\n", "")
    assert len({etree.tostring(record) for record in etree.parse("got.xml").getroot()}) == 20
    assert "secret" not in Path("got.xml").read_text()
    assert "Loaded 20 records (20 bibliographic" in sudocad("load", "got.xml", "--store", "store", "--jobs", "1").out


@pytest.mark.parametrize(
    ("database", "arguments", "code", "words"),
    [
        ("/Default", ["0"], 0, "Harvested 0 records"),
        ("/Other", ["2"], 1, "diagnostic 109, Database unavailable: Other"),
        ("/Default", ["shelf=2"], 1, "Unsupported index"),
        ("/Default", ["@and 2"], 1, "prefix notation"),
        ("/Default", ["2", "--schema", "sutrs"], 1, "neither MARC nor XML"),
        ("", ["2"], 2, "z3950://HOST:PORT/DATABASE"),
        ("/Default?proxy=x", ["2"], 2, "not 'proxy'"),
    ],
)
def test_what_z3950_refuses(z3950, sudocad, database, arguments, code, words):
    done = sudocad("harvest", z3950.replace("/Default", database), "--out", "got.xml", "--query", *arguments)
    assert done.code == code and words in done.out + done.err


def test_convert_asks_a_z3950_catalogue(z3950, sudocad, monkeypatch):
    learnt = []
    monkeypatch.setattr(
        "sudocad_rdf.frbr.services.interpret", lambda raw, *rest: learnt.append(raw) or interpret(raw, *rest)
    )
    Path("in.xml").write_text(TRANSLATION)
    address = f"{z3950}?query=3 and title={{title}} and author={{name}}"
    done = sudocad("convert", "in.xml", "--to", "marcxml", "--out", "out.xml", "--sru", address, "--jobs", "1")
    assert (done.code, done.err) == (0, "")
    assert learnt and {raw.number for raw in learnt} == {1, 2, 3}
