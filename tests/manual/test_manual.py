"""The manual's commands and examples run, and give what its pages show."""

import re
import runpy
import shlex
import shutil
from pathlib import Path
from threading import Thread

import httpx
import pytest
import typer

from sudocad_rdf import Catalogue
from sudocad_rdf.cli import app
from sudocad_rdf.web import server
from tests.graph.tools import EXAMPLES, ROOT, sudocad

DOCS = ROOT / "docs"
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in sorted([*ROOT.glob("*.md"), *DOCS.rglob("*.md")])
}


def blocks(page, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", PAGES[page])


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def open_the_page(application, listener):
    """In place of serving until Ctrl+C."""
    service = server.server_for(application)
    thread = Thread(target=service.run, args=[[listener]])
    thread.start()
    try:
        page = httpx.get(server.address(listener), follow_redirects=True, trust_env=False, timeout=60)
        assert "Roy, Michel" in page.text
    finally:
        service.should_exit = True
        thread.join()


def printed_by(command, shown):
    program, *arguments = shlex.split(command)
    if program == "cat":
        return Path(*arguments).read_text(encoding="utf-8")
    assert program == "sudocad"
    outcome = sudocad(*arguments, *["--port", "0"] * (arguments[0] == "serve"))
    if any(line.startswith("warning") for line in shown):
        return outcome.err + outcome.out
    assert "warning" not in outcome.err
    return outcome.out


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_a_tutorial(page, clone, monkeypatch):
    monkeypatch.setattr(server, "run", open_the_page)
    for step in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")))[1:]:
        command, *shown = step.splitlines()
        printed = printed_by(command, shown)
        lines = iter(printed.splitlines())
        for line in shown:
            pattern = ".*".join(map(re.escape, line.split("…")))
            assert any(re.fullmatch(pattern, each) for each in lines), f"{command}: no `{line}` in\n{printed}"
    assert [path for path in re.findall(r"`(build/[^`]+)`", PAGES[page]) if not Path(path).exists()] == []


def test_every_tutorial_has_commands_to_run():
    tutorials = [page for page in PAGES if "tutori" in page]
    assert tutorials
    assert [page for page in tutorials if not blocks(page, "console")] == []


def test_the_python_example_and_the_queries(clone):
    [script] = blocks("docs/python.md", "python")
    exec(script, {})
    queries = [query for page in PAGES for query in blocks(page, "sparql")]
    with Catalogue("build/python/store") as catalogue:
        assert queries
        assert [query for query in queries if not catalogue.query(query)] == []


def test_every_command_and_option_that_a_page_names_exists():
    commands = typer.main.get_command(app).commands
    options = {
        name: {each for param in command.params for each in param.opts + param.secondary_opts}
        for name, command in commands.items()
    }
    known, unknown = set().union(*options.values()), []
    for page, text in PAGES.items():
        for name, rest in re.findall(r"(?m)(?:`|  )sudocad ([a-z]+)([^`#\n]*)", text):
            given = {name, *re.findall(r" (--[a-z-]+)", rest)}
            unknown += [(page, each) for each in given - {*commands, *options.get(name, ())}]
        # These pages also name the options of other programs.
        if page not in ("docs/quality.md", "docs/performance.md", "docs/systems.md", "docs/fr/systemes.md"):
            unknown += [(page, each) for each in set(re.findall(r"`(--[a-z][a-z-]+)", text)) - known]
    assert unknown == []


def test_the_reference_is_current():
    pages = runpy.run_path(str(ROOT / "scripts" / "reference.py"))["pages"]()
    assert set(pages) == set((DOCS / "reference").iterdir())
    stale = [path.name for path, text in pages.items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run `make reference`"


def test_every_link_leads_to_a_file():
    """MkDocs checks the anchors too, but reads only docs/."""
    links = [(page, link) for page, text in PAGES.items() for link in re.findall(r"\]\((?!http)([^)#]+)", text)]
    assert links
    assert [(page, link) for page, link in links if not ((ROOT / page).parent / link).exists()] == []
