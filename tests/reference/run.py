"""The reference run: the made-up library and the cases are loaded, linked and audited, and the results put in words.

A module of `cases/` adds what the library lacks. It has the records `CATALOGUE` and `INCOMING`, as MARCXML, and may
have `FILES`: other files to link, by name.
"""

import runpy
from pathlib import Path

from sudocad_rdf import Catalogue
from sudocad_rdf.audit.examine import examine
from sudocad_rdf.audit.results import VALIDATED, decode_name
from sudocad_rdf.audit.task import Settings, gather_audit, plan
from sudocad_rdf.matching.fitting.training import model_of
from sudocad_rdf.matching.grouping.persons import terms
from sudocad_rdf.matching.model import leeways
from sudocad_rdf.text.iris import identifier_of
from sudocad_rdf.vocabulary import local_name
from tests.reference.limits import limits
from tests.reference.persons import persons
from tests.reference.world import World

HERE = Path(__file__).parent
EXPECTED = HERE / "expected"
_BLOCKS_AT_ONCE = 25


def _file(path, records):
    path.write_text(f"<collection>{''.join(records)}</collection>", encoding="utf-8")
    return path


def _lines(catalogue, in_full):
    for linkage in [*catalogue.results(), *catalogue.headings()]:
        if linkage.candidates:
            yield f"{linkage.record}/{linkage.position} {linkage.name} -> {linkage.authority}".rstrip()
        for each in linkage.candidates:
            scores = f" {each.score} {each.chance}" if each.chance is not None else ""
            if scores or in_full:
                values = " " + " ".join(each.values.values()) if in_full and each.chance else ""
                yield f"  {each.authority} {each.linkage} {each.rule}{scores}{values}"


def _named(*iris):
    return " ".join(map(identifier_of, iris))


def _audited(name):
    for each in name.diagnoses:
        if each.status != VALIDATED and (each.credit.current or each.impossible):
            chances = " ".join(str(judged.chance) for judged in each.judgements if judged.chance is not None)
            authorities = _named(each.proposed), _named(*each.suggested), _named(*each.impossible)
            yield each.credit.place, each.status, *authorities, chances
    for each in name.repairs:
        yield each.kind, each.confidence, " ".join(credit.place for credit in each.credits), _named(each.target)
    if name.verdict.links:
        yield name.label, name.verdict.value, name.verdict.preferred, str(name.verdict.preferred_classes)


def load(folder):
    world, cases = World(), [runpy.run_path(str(path)) for path in sorted((HERE / "cases").glob("*.py"))]
    records = [*world.catalogue(), *(record for case in cases for record in case["CATALOGUE"])]
    (folder / "in").mkdir()
    _file(folder / "in" / "0.xml", [*world.incoming()[0], *(record for case in cases for record in case["INCOMING"])])
    for name, text in (each for case in cases for each in case.get("FILES", {}).items()):
        (folder / "in" / name).write_text(text, encoding="utf-8")
    with Catalogue(folder / "store", create=True) as catalogue:
        catalogue.load(_file(folder / "catalogue.xml", records))


def shipped(catalogue, files):
    catalogue.link(files, model="shipped")
    return _lines(catalogue, True)


def learned(catalogue, files):
    model = model_of(catalogue._store)
    return (
        f"{local_name(term)} {model.points[term]}"
        for term, free in leeways().items()
        if free.deviation and term not in terms().values()
    )


def fitted(catalogue, files):
    catalogue.link(files)
    return _lines(catalogue, False)


def audit(catalogue, files):
    """A few names at a time and from Z to A, so that a reader who stops early has paid for the cases alone."""
    store, settings = catalogue._store, Settings.named().on(catalogue._store)
    blocks = list(plan(store.db).items())[::-1]
    for start in range(0, len(blocks), _BLOCKS_AT_ONCE):
        names, _ = examine(gather_audit(store, settings, dict(blocks[start : start + _BLOCKS_AT_ONCE]), {}))
        yield from (" | ".join(row).rstrip(" |") for _, entry in names for row in _audited(decode_name(entry)))


def as_in_2012(catalogue, files):
    catalogue.link(files[0], rules="sudocad-2012", only="persons")
    return _lines(catalogue, True)


STAGES = {
    "shipped.txt": shipped,
    "learned.txt": learned,
    "fitted.txt": fitted,
    "audit.txt": audit,
    "sudocad-2012.txt": as_in_2012,
    "limits.txt": limits,
    "persons.txt": persons,
}


def incoming(folder):
    return sorted((folder / "in").iterdir())


def results(folder):
    """The lines of each file of `expected/`, one file at a time, from a folder that `load` has filled."""
    with Catalogue(folder / "store") as catalogue:
        for name, stage in STAGES.items():
            yield name, list(stage(catalogue, incoming(folder)))


def expected(name):
    return (EXPECTED / name).read_text(encoding="utf-8").splitlines()
