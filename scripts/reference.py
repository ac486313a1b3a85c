"""Writes docs/reference from the commands' help, the docstrings, the criteria and the shipped queries."""

import dataclasses
import inspect
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph
import typer
from typer.core import TyperArgument

import sudocad_rdf
from sudocad_rdf import mapping
from sudocad_rdf.cli import app
from sudocad_rdf.graph.query.checks import run_checks
from sudocad_rdf.graph.query.examples import shipped
from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import PREFIXES, Namespace

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "reference"
COMMANDS = typer.main.get_command(app)
ENGINE = {"Context.__init__", "Mapper.apply"}  # no mapper calls these, so they are not promised
NOTICE = "<!-- `make reference` writes this page. -->"
CRITERIA = """
SELECT ?label ?definition ?query (GROUP_CONCAT(?value; separator="\\n") AS ?values) {
  VALUES ?kind { liage:Criterion liage:PartitionCriterion }
  ?criterion a ?kind ; rdfs:label ?label ; skos:definition ?definition ; liage:query ?query .
  FILTER (LANG(?label) = "en" && LANG(?definition) = "en")
  OPTIONAL {
    ?each liage:valueOf|liage:onScaleOf ?criterion ; rdfs:label ?name FILTER (LANG(?name) = "en")
    OPTIONAL { ?each liage:symbol ?symbol }
    BIND (COALESCE(CONCAT(?name, " (`", ?symbol, "`)"), ?name) AS ?value)
  }
} GROUP BY ?label ?definition ?query ORDER BY ?label ?query
"""


def table(head: list[str], rows) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(cell(each) for each in line) + " |" for line in lines)


def cell(text: str) -> str:
    """Markdown would take a bar for the end of the cell, and `<IRI>` for a tag."""
    return text.replace("|", "\\|").replace("<", "&lt;")


def commands():
    yield "# Commands"
    yield (
        "Results go to standard output, and progress and warnings to standard error. The exit status is 0 when the"
        " work was done, 1 when it was not, and 2 for a wrong call. `sudocad --version` prints the version."
    )
    for name, command in COMMANDS.commands.items():
        arguments = [each for each in command.params if isinstance(each, TyperArgument)]
        options = [each for each in command.params if each not in arguments]
        usage = [each.metavar for each in arguments] + [spelling(each) for each in options if each.required]
        yield f"## {name}"
        yield " ".join(["    sudocad", name, *usage])
        yield command.help
        rows = [(f"`{each.metavar}`", each.help) for each in arguments]
        rows += [(f"`{spelling(each)}`", meaning(each)) for each in options]
        yield table(["Argument or option", "Meaning"], [(a.replace("|", "` or `"), b) for a, b in rows])


def spelling(option) -> str:
    choices = re.search(r"[<\[](.*\|.*)[>\]]", option.get_help_record(typer.Context(COMMANDS))[0])
    value = option.metavar or (choices[1] if choices else "")
    return f"{', '.join(option.opts + option.secondary_opts)} {value}".strip()


def meaning(option) -> str:
    default = getattr(option.default, "value", option.default)
    parts = [option.help]
    if default not in (None, "") and not option.is_flag:
        parts.append(f"Default: `{default}`.")
    if option.envvar:
        parts.append(f"It is also read from `{option.envvar}`.")
    return " ".join(parts)


def python():
    yield "# The Python interface"
    yield (
        "These names are public, and keep working in later releases. Every other module is private."
        " [Python](../python.md) has examples, and [Extending](../extending.md#mappers) has a mapper."
    )
    for module in sudocad_rdf, mapping:
        yield f"## {module.__name__}"
        things = {name: getattr(module, name) for name in sorted(module.__all__, key=lambda name: name != "Catalogue")}
        namespaces = [(f"`{name}`", f"`{each.iri}`") for name, each in things.items() if isinstance(each, Namespace)]
        if namespaces:
            yield table(["Namespace", "IRI"], namespaces)
        for name, thing in things.items():
            if not isinstance(thing, Namespace):
                yield f"### {name}"
                yield from described(name, thing)


def described(name: str, thing):
    if inspect.isfunction(thing):
        yield from (signature(name, thing), inspect.getdoc(thing))
    elif not inspect.isclass(thing):
        yield "What a template yields: a subject, a property and a value at a time."
    else:
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        names = getattr(thing, "_fields", [field.name for field in fields])
        members = [key for key in vars(thing) if key not in names and f"{name}.{key}" not in ENGINE]
        if not names and "__init__" in members:
            yield signature(name, thing.__init__).replace(" -> None", "")
        yield inspect.getdoc(thing)
        if names:
            yield f"Its fields are {', '.join(f'`{each}`' for each in names)}."
        for key in members:
            member = None if key.startswith("_") else getattr(thing, key)
            if (inspect.isroutine(member) or isinstance(member, property)) and member.__doc__:
                yield f"#### {name}.{key}"
                if not isinstance(member, property):
                    yield signature(key, member)
                yield inspect.getdoc(member)


def signature(name: str, function) -> str:
    """With the types as the source writes them, which unlike their `repr` is the same in every version of Python."""
    source = inspect.getsource(function)
    text = " ".join(re.search(r"(?s)def \w+(\(.*?\)(?: -> [^\n]+?)?):\n", source)[1].split())
    text = re.sub(r"^\( ?((self|cls)(, )?)?", "(", text).replace(", )", ")").replace(" )", ")")
    return f"```python\n{name}{text}\n```"


def criteria():
    graph = pyoxigraph.Store()
    for path in ONTOLOGY.glob("*.ttl"):
        graph.load(path=path)
    groups = {"": [], "headings": [], "audit": []}
    for label, definition, query, values in graph.query(CRITERIA, prefixes=PREFIXES):
        listed = ", ".join(sorted(values.value.splitlines())) if values else ""
        groups[query.value.rpartition("/")[0]].append((label.value, definition.value, listed, f"`{query.value}`"))
    yield "# Criteria"
    yield (
        "Each criterion is a query in `queries/criteria/`. `sudocad rules NAME` prints the rules that read their"
        " values, and `ontology/model.ttl` has their points."
    )
    titles = "Persons", "Bodies, families and subjects", "The audit's partitions"
    for title, rows in zip(titles, groups.values(), strict=True):
        yield f"## {title}"
        yield table(["Criterion", "Definition", "Values", "Query"], rows)


def queries():
    yield "# Shipped queries"
    yield "## Examples"
    yield "`sudocad query NAME --store DIR` runs one of these. They are in `queries/examples/`."
    comments = {name: re.findall(r"(?m)^# (.*)", text.split("PREFIX")[0]) for name, text in shipped("examples").items()}
    yield table(["Name", "Question"], [(f"`{name}`", " ".join(lines)) for name, lines in comments.items()])
    yield "## Checks"
    yield "`sudocad check --store DIR` runs all of these."
    with TemporaryDirectory() as folder, Store(Path(folder), write=True, create=True) as empty:
        checks = [(f"`{each.name}`", each.problem, each.remedy) for each in run_checks(empty)]
    yield table(["Name", "Problem", "Remedy"], checks)


def pages() -> dict[Path, str]:
    return {
        FOLDER / f"{page.__name__}.md": "\n\n".join([NOTICE, *page()]) + "\n"
        for page in (commands, python, criteria, queries)
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
