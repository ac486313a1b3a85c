import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.links.decisions import Decision
from sudocad_rdf.review.decide import decide
from sudocad_rdf.storage import Store
from tests.graph.tools import CATALOGUE, INCOMING, person, record


@pytest.fixture(scope="session")
def linked(tmp_path_factory):
    """The examples, linked with the 2012 rules. The reports are in `out`, beside it. Tests only read it."""
    folder = tmp_path_factory.mktemp("linked")
    with Catalogue(folder / "store", create=True) as catalogue:
        catalogue.load(CATALOGUE)
        catalogue.link(INCOMING, out=folder / "out", rules="sudocad-2012")
    return folder / "store"


@pytest.fixture
def own_store(linked, tmp_path):
    return shutil.copytree(linked, tmp_path / "store")


@pytest.fixture(scope="session")
def reviewed(linked, tmp_path_factory):
    """The same, after a person has made a link, rejected one and doubted one."""
    folder = shutil.copytree(linked, tmp_path_factory.mktemp("reviewed") / "store")
    decisions = [
        Decision(record("new-4"), 1, "Valmorin, Jeanne", "link", person("P1")),
        Decision(record("new-1"), 2, "Kervadou, T.", "reject", person("P4")),
        Decision(record("new-3"), 1, "Bréval, Agathe", "doubtful-link", person("P5")),
    ]
    with Store(folder, write=True) as store, store.revise() as revision:
        decide(revision, decisions, "tester")
    with Catalogue(folder) as catalogue:
        catalogue.link(INCOMING, out=folder.with_name("out"), rules="sudocad-2012")
    return folder


@pytest.fixture
def other_endpoint():
    """A stand-in for a remote SPARQL service, which counts the requests that it gets."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.requests += 1
            self.rfile.read(int(self.headers["Content-Length"]))
            body = b'{"head":{"vars":["s"]},"results":{"bindings":[{"s":{"type":"literal","value":"afar"}}]}}'
            self.send_response(200)
            self.send_header("Content-Type", "application/sparql-results+json")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        do_GET = do_POST

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = 0, f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
