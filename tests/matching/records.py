"""Made-up UNIMARC records, and a library that loads and links them."""

import shutil
import subprocess
from itertools import count
from pathlib import Path
from xml.sax.saxutils import escape

import pytest

from sudocad_rdf import Catalogue

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared sample data is not beside this checkout")


def released(path, commit="3b9ae66"):
    """A file as a release had it (by default 0.1), or the listing of one of its folders."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    shown = subprocess.run(["git", "show", f"{commit}:{path}"], cwd=ROOT, capture_output=True)
    if shown.returncode:
        pytest.skip("this checkout does not have the history of the release")
    return shown.stdout


def field(tag, **subfields):
    """Subfields by code, with an underscore before a digit."""
    inner = "".join(
        f'<subfield code="{code.lstrip("_")}">{escape(str(value))}</subfield>'
        for code, value in subfields.items()
        if value
    )
    return f'<datafield tag="{tag}" ind1=" " ind2=" ">{inner}</datafield>' if inner else ""


def _record(leader, identifier, fields):
    head = f'<leader>{leader}</leader><controlfield tag="001">{identifier}</controlfield>'
    return f"<record>{head}{''.join(fields)}</record>"


def _name(name):
    family, _, given = name.partition(", ")
    return {"a": family, "b": given}


def person(identifier, name, dates="", source="", variant=""):
    fields = field("200", **_name(name), f=dates), field("400", **_name(variant)), field("810", a=source)
    return _record("00000cx  a2200000   45  ", identifier, fields)


def subject(identifier, *domains, broader=""):
    fields = [field("250", a=identifier), *(field("686", a=domain) for domain in domains)]
    return _record(
        "00000cx  j2200000   45  ",
        identifier,
        [*fields, field("550", _3=broader, _5="g", a=broader) if broader else ""],
    )


def by(name, link="", role="070", dates=""):
    return field("700", _3=link, **_name(name), f=dates, _4=role)


def book(
    identifier, *fields, title="Untitled", year="", language="fre", about=(), publisher="", thesis=False, original=""
):
    head = [
        field("101", a=language, c=original),
        field("200", a=title),
        field("210", c=publisher, d=year),
        field("328", b="Thèse de doctorat" if thesis else ""),
        *(field("606", _3=heading, a=heading, _2="rameau") for heading in about),
    ]
    return _record("00000cam0 2200000   450 ", identifier, [*head, *fields])


class Library:
    def __init__(self, folder):
        self.folder, self._numbers = folder, count()
        self.catalogue = Catalogue(folder / "store", create=True)

    def file(self, *records):
        path = self.folder / f"records-{next(self._numbers)}.xml"
        path.write_text(f"<collection>{''.join(records)}</collection>", encoding="utf-8")
        return path

    def load(self, *records):
        return self.catalogue.load(self.file(*records))

    def link(self, *records, **options):
        """The first mention of each record."""
        self.catalogue.link(self.file(*records), **options)
        identifiers = [record.split('"001">')[1].split("<")[0] for record in records]
        return [next(self.catalogue.results(identifier)) for identifier in identifiers]

    def candidates(self, record, **options):
        return {candidate.authority: candidate for candidate in self.link(record, **options)[0].candidates}

    def ask(self, pattern):
        from sudocad_rdf.vocabulary import PREFIXES

        graph = self.catalogue._store.graph
        return bool(graph.query(f"ASK {{ {pattern} }}", prefixes=PREFIXES, use_default_graph_as_union=True))
