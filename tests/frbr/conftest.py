import os
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import count
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pyoxigraph
import pytest
from typer.testing import CliRunner

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.cli import app
from sudocad_rdf.formats.write import marcxml_record
from sudocad_rdf.frbr.run import Sources, build
from tests.frbr.samples import marcxml, nodes


@pytest.fixture
def save(tmp_path):
    numbers = count()

    def save(content, name=None):
        """Text with no name is records."""
        path = tmp_path / (name or f"records-{next(numbers)}.xml")
        path.write_bytes(content if isinstance(content, bytes) else content.encode() if name else marcxml(content))
        return path

    return save


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def built(save, warnings):
    """The collection and the summary for some records."""
    return lambda *texts, **sources: build(Job(Mappings(), warnings.append), list(map(save, texts)), Sources(**sources))


@pytest.fixture
def merged(built):
    return lambda *texts, **sources: built(*texts, **sources)[0]


@pytest.fixture
def convert(tmp_path):
    """Runs the command, and gives the file written and the measures printed."""

    def convert(source, to, name, *options):
        sources = source if isinstance(source, list) else [source]
        arguments = ["convert", *sources, "--to", to, "--out", tmp_path / name, "--jobs", 1, *options]
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return tmp_path / name, " ".join(result.stdout.split())

    return convert


@pytest.fixture(scope="session")
def real_files():
    folder = Path(__file__).parents[3] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real exports are not in ../shared/data")
    return folder


class Services(HTTPServer):
    """On loopback: /sparql answers from `graph`, /sru searches `records`, and any other path is a 404."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.graph, self.records, self.asked = pyoxigraph.Store(), "", []

    def sparql(self, query):
        return self.graph.query(query).serialize(format=pyoxigraph.QueryResultsFormat.JSON)

    def sru(self, query):
        terms = re.findall(r'"((?:\\.|[^"])*)"', query)
        hits = [text for node in nodes(self.records) if (text := marcxml_record(node).decode())]
        hits = [text for text in hits if all(term in text for term in terms)]
        slots = "".join(f"<s:record><s:recordData>{hit}</s:recordData></s:record>" for hit in hits)
        return (
            '<s:searchRetrieveResponse xmlns:s="http://www.loc.gov/zing/srw/">'
            f"<s:numberOfRecords>{len(hits)}</s:numberOfRecords><s:records>{slots}</s:records>"
            "</s:searchRetrieveResponse>"
        ).encode()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        query = dict(parse_qsl(address.query))["query"]
        self.server.asked.append((address.path, query))
        answer = {"/sparql": self.server.sparql, "/sru": self.server.sru}.get(address.path)
        self.send_response(200 if answer else 404)
        self.end_headers()
        self.wfile.write(answer(query) if answer else b"")

    def log_message(self, *_):
        pass


@pytest.fixture
def services(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("SUDOCAD_RATE", "10000")
    with Services() as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()
