"""The XML analysis report. It is written as text, which is several times quicker than building elements."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from xml.sax.saxutils import quoteattr

from sudocad_rdf.matching.linker import Run
from sudocad_rdf.matching.reporting import Writer
from sudocad_rdf.matching.results import Candidate
from sudocad_rdf.matching.stored_results import LinkedRecord
from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary.term_syntax import Value

_cached = lru_cache(maxsize=50_000, typed=True)
_quote = _cached(quoteattr)


@_cached
def _attribute(name: str, value: str | int | None) -> str:
    return "" if value in (None, "") else f" {name}={quoteattr(str(value))}"


def _optional(**attributes: str | int | None) -> str:
    return "".join([_attribute(name, value) for name, value in attributes.items()])


@contextmanager
def analysis_report(path: Path, run: Run) -> Iterator[Writer]:
    names = [criterion.name for criterion in run.rules.criteria]
    with path.open("wb") as file:
        head = (
            '<?xml version="1.0" encoding="UTF-8"?>\n<analysis xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
            ' xsi:noNamespaceSchemaLocation="report.xsd"'
            f"{_optional(rules=run.rules.name, policy=run.policy, criteria=' '.join(names), version=run.version)}>\n"
        )
        file.write(head.encode())
        yield Writer(_elements, file.write)
        file.write(b"</analysis>\n")


@contextmanager
def analysis_schema(path: Path, run: Run) -> Iterator[Writer]:
    shutil.copyfile(ONTOLOGY / "report.xsd", path)
    yield Writer(len, lambda _: None)


def _elements(records: Sequence[LinkedRecord]) -> bytes:
    return "".join([line for record in records for line in _record(record)]).encode()


def _record(record: LinkedRecord) -> Iterator[str]:
    document = record.document
    yield f" <record{_optional(id=document.identifier, iri=document.iri, title=document.title, year=document.year)}>\n"
    for mention in record.mentions:
        yield (
            f'  <mention position="{mention.position}" name={_quote(mention.name)} status="{mention.status}"'
            f"{_optional(authority=mention.authority, current=mention.current)}>\n"
        )
        yield from map(_candidate, mention.candidates)
        yield "  </mention>\n"
    yield " </record>\n"


def _candidate(candidate: Candidate) -> str:
    profile = candidate.profile
    return "".join(
        [
            f"   <candidate authority={_quote(candidate.authority)} name={_quote(candidate.name)}"
            f' class="{candidate.linkage}" rule={_quote(candidate.rule)}{_attribute("dates", candidate.dates)}>\n',
            _criteria(*candidate.values.items()),
            *[_fact(name, value) for name, values in candidate.facts.items() for value in values],
            f'    <profile documents="{profile.documents}"'
            f"{_attribute('first', profile.first_year)}{_attribute('last', profile.last_year)}>",
            *[_weighted("domain", code, weight) for code, weight in profile.domains.items()],
            *[_weighted("language", code, weight) for code, weight in profile.languages.items()],
            "</profile>\n   </candidate>\n",
        ]
    )


@_cached
def _criteria(*values: tuple[str, str]) -> str:
    return "".join([f"    <criterion name={_quote(name)} value={_quote(value)}/>\n" for name, value in values])


@_cached
def _fact(name: str, value: Value) -> str:
    written = quoteattr(value) if isinstance(value, str) else f'"{value}"'
    return f"    <fact name={_quote(name)} value={written}/>\n"


@_cached
def _weighted(element: str, code: str, weight: float) -> str:
    return f'<{element} code={_quote(code)} weight="{weight}"/>'
