"""What the tests of queries, exports and reports share."""

import csv
import io
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest
from pyoxigraph import parse

from sudocad_rdf.cli import main

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
CATALOGUE = [EXAMPLES / "authorities.xml", EXAMPLES / "catalogue.xml"]
INCOMING = EXAMPLES / "incoming.xml"
LOCAL = "https://w3id.org/sudocad/local/"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def sudocad(*arguments, status=0):
    """Run the command in this process, and check how it ends."""
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO()
    interrupt = signal.getsignal(signal.SIGINT)
    with mock.patch.object(sys, "argv", ["sudocad", *map(str, arguments)]), redirect_stdout(out), redirect_stderr(err):
        try:
            main()
        except SystemExit as end:
            code = end.code or 0
        finally:
            signal.signal(signal.SIGINT, interrupt)
    out.flush()
    assert code == status, err.getvalue()
    return Outcome(code, out.buffer.getvalue().decode(), err.getvalue())


def answers(store, query, *options):
    """The rows that `sudocad query` gives, without their heading."""
    out = sudocad("query", query, "--store", store, "--format", "csv", *options).out
    return list(map(tuple, csv.reader(io.StringIO(out))))[1:]


def owl_api(program, *arguments):
    """Run one of the Java programs beside this file, and give what it prints."""
    jars = ROOT / ".tools" / "owl"
    if not (shutil.which("javac") and any(jars.glob("*hermit*.jar"))):
        pytest.skip("this needs a JDK, and the jars that scripts/java-tools fetches")
    command = ["java", "-XX:TieredStopAtLevel=1", "-cp", f"{jars}/*", Path(__file__).with_name(f"{program}.java")]
    done = subprocess.run([*command, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def triples(path):
    from sudocad_rdf.graph.export.write import FORMATS

    return {quad.triple for quad in parse(path=path, format=FORMATS[path.suffix])}


def person(identifier):
    return f"{LOCAL}authority/{identifier}/id"


def record(identifier):
    return f"{LOCAL}bibliographic/{identifier}"


def mention(identifier, position):
    return f"{record(identifier)}/mention/{position}"


@contextmanager
def chromium():
    """The system's Chromium, or else Playwright's own."""
    from playwright.sync_api import Error, sync_playwright

    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=path)
        except Error as error:
            if path:
                raise
            # Playwright's own may be absent, or lack system libraries that only root can install.
            pytest.skip(f"this needs Chromium, which scripts/chromium.sh installs ({error.message.splitlines()[0]})")
        yield browser


@contextmanager
def browser_page(url):
    """A page that must raise no error and fetch nothing from elsewhere."""
    faults, home = [], url.rpartition("/")[0]
    with chromium() as browser:
        page = browser.new_page(locale="en-GB")
        page.on("pageerror", faults.append)
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith((home, "blob:")) or faults.append(request.url))
        page.goto(url)
        yield page
    assert not faults
