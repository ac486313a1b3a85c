"""A running service, a client that acts as the page does, and small records."""

import csv
import io
import socket
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from pathlib import Path
from xml.sax.saxutils import escape

import httpx
from lxml import html

from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.loading.ingest import mappings_for
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.storage import Store
from sudocad_rdf.web.access import Access
from sudocad_rdf.web.app import application
from sudocad_rdf.web.server import address, listening, server_for
from sudocad_rdf.web.service import Service

EXAMPLES = Path(__file__).parents[2] / "examples"
INCOMING = EXAMPLES / "incoming.xml"
LOCAL = "https://w3id.org/sudocad/local/"
OWN_PAGE = {"x-requested-with": "sudocad"}
HOSTILE = """<img src=x onerror="document.title='run'">'"} ; DROP ALL #{{7*7}}"""


def person(identifier):
    return f"{LOCAL}authority/{identifier}/id"


def _record(leader, identifier, fields):
    data = "".join(
        f'<datafield tag="{tag}" ind1=" " ind2=" ">'
        + "".join(f'<subfield code="{code}">{escape(text)}</subfield>' for code, text in subfields.items() if text)
        + "</datafield>"
        for tag, subfields in fields
    )
    control = f'<leader>{leader}</leader><controlfield tag="001">{escape(identifier)}</controlfield>'
    return f"<record>{control}{data}</record>"


def book(identifier, title, *names, year=2019, subject=""):
    """A name is `Family, Given`, or `Family, Given|P1` where it has a link."""
    fields = [("101", {"a": "fre"}), ("200", {"a": title}), ("210", {"d": str(year)})]
    fields += [("606", {"3": subject, "a": subject, "2": "rameau"})] if subject else []
    for number, entry in enumerate(names):
        name, _, link = entry.partition("|")
        family, _, given = name.partition(", ")
        fields.append(("701" if number else "700", {"3": link, "a": family, "b": given, "4": "070"}))
    return _record("00000cam0 2200000   450 ", identifier, fields)


def authority(identifier, name, note="", replaces=""):
    family, _, given = name.partition(", ")
    fields = [("035", {"a": replaces, "9": "sudoc"})] if replaces else []
    fields += [("200", {"a": family, "b": given}), ("340", {"a": note})]
    return _record("00000cx  a2200000   45  ", identifier, fields)


def collection(*records):
    return f"<collection>{''.join(records)}</collection>".encode()


def written(path, *records):
    path.write_bytes(collection(*records))
    return path


@contextmanager
def serving(folder, rules="sudocad-2012", token=None, policy=None, remote=False, **access):
    """Gives the address of a service that runs in this process."""
    with (
        listening("127.0.0.1", 0, token) as listener,
        Store(folder, write=True) as store,
        closing(Service(store, Linker.named(rules, policy), mappings_for(ReadOptions()), remote)) as service,
    ):
        server = server_for(application(service, Access(token, **access)))
        thread = threading.Thread(target=server.run, args=([socket.socket(fileno=socket.dup(listener.fileno()))],))
        thread.start()
        try:
            yield address(listener)
        finally:
            server.should_exit = True
            thread.join()


def command(*arguments):
    return [sys.executable, "-m", "sudocad_rdf", *map(str, arguments)]


@contextmanager
def process(folder, *options):
    """Gives `sudocad serve` as a user runs it, and its address."""
    arguments = command("serve", "--store", folder, "--port", 0, "--rules", "sudocad-2012", *options)
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as running:
        try:
            yield running, running.stdout.readline().split()[1].rstrip("/")
        finally:
            running.kill()


class Desk(httpx.Client):
    """One person's browser."""

    def __init__(self, url, who="AB"):
        super().__init__(base_url=url, trust_env=False, timeout=60, verify=False)  # no TLS, so no roots to load
        self.who = who

    def view(self, path="/", **parameters):
        return self.view_of(self.get(path, params=parameters))

    @staticmethod
    def view_of(reply):
        return html.fromstring(reply.raise_for_status().text)

    def mention(self, record, name=""):
        """The page of one record's mention."""
        links = self.view(state="", q=record).xpath("//aside//li/a")
        (href,) = [link.get("href") for link in links if name in link.text_content()]
        return html.fromstring(self.get(href).text)

    def write(self, path, **fields):
        return self.post(path, json={"who": self.who} | fields, headers=OWN_PAGE)

    def decide(self, view, verdict, identifier=""):
        (desk,) = view.find_class("desk")
        fields = {"at": desk.get("data-at"), "seen": desk.get("data-seen"), "verdict": verdict}
        return self.write("/page/decide", authority=person(identifier) if identifier else "", **fields)

    def upload(self, data, name="new.xml", job="link"):
        """Gives the job's report, once it has ended."""
        self.post("/page/upload", params={"name": name, "job": job}, content=data, headers=OWN_PAGE).raise_for_status()
        return self.finished()

    def finished(self):
        for _ in range(3000):
            report = self.view("/page/job")
            if report.get("data-running") == "false":
                return text(report)
            time.sleep(0.02)
        raise TimeoutError

    def download(self, name, file):
        links = self.view("/files").xpath("//tr[contains(., $file)]//a/@href", file=file)
        return self.get(next(link for link in links if link.startswith(f"download/{name}?"))).raise_for_status()

    def table(self, name):
        rows = csv.DictReader(io.StringIO(self.get(f"/download/{name}").raise_for_status().text))
        return {(row["record"], int(row["position"])): row for row in rows}


def text(element):
    return " ".join(element.text_content().split())


def queued(view):
    return [text(name) for name in view.xpath("//aside//li//span[@class='name']")]


def offered(view):
    return [iri.split("/")[-2] for iri in view.xpath("//article/@data-authority")]
