"""Fits the points of affiliations and of near names in ontology/model.ttl, and measures them on the other half.

    python benchmarks/body_model.py ROR [--write]

ROR holds ror-data.zip and affiliations.csv. Its rows come in runs about one organisation, so the halves are made of
alternate runs of 300. Near names come from the registry itself: an organisation loses one of its names, which becomes a
heading. As many organisations are withheld altogether, and their own name must then stay unlinked.
"""

import argparse
import csv
import json
import math
import tempfile
import zipfile
from itertools import chain
from pathlib import Path

from headings import BOOK, part, record
from lxml import etree

from sudocad_rdf import Catalogue
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.mentions import in_catalogue
from sudocad_rdf.executor import collect_less_often
from sudocad_rdf.matching.fitting.bodies import body_examples, fitted_points
from sudocad_rdf.matching.fitting.choices import Table
from sudocad_rdf.matching.fitting.examples import draw
from sudocad_rdf.matching.model import SHIPPED, leeways, shipped_model
from sudocad_rdf.matching.rules.reader import rule_set
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import agency_catalogue, record_iri
from sudocad_rdf.vocabulary import local_name

RUN = 300
LATITUDE = 2.5  # A fit that starts from nothing must go further than one that adjusts the shipped points to a store.


def iri(number):
    return f"{record_iri(agency_catalogue('ror.org'), 'authority', number)}/id"


def examples(folder, files, right, withheld_share=0):
    """Returns the examples, each with its record's identifier. `right` has the authorities that each record names.

    With a `withheld_share`, a second list has the headings that lose their authority when that share is withheld.
    """
    with Catalogue(folder / "store", create=True) as catalogue:
        for file in files:
            catalogue.load(file)
    with Store(folder / "store") as store:
        keys = [(row, each.position) for row, each in in_catalogue(store.db, with_headings=True) if each.scope]
        names = {row: each.identifier for row, each in lookup.decoded_documents(store.db, dict(keys)).items()}
        answers = {key: right[names[key[0]]] for key in keys}
        found = dict(body_examples(store, rule_set(), answers))
        answers = {key: answers[key] for key, example in found.items() if example.right and withheld_share}
        again = body_examples(store, rule_set(), answers, withheld_share)
        absent = [(names[key[0]], example._replace(is_firm=True)) for key, example in again if not example.right]
        return [(names[key[0]], example) for key, example in found.items()], absent


def affiliations(corpus, folder):
    with (corpus / "affiliations.csv").open(encoding="utf-8", newline="") as file:
        rows = {f"10.5555/{number}": row for number, row in enumerate(csv.DictReader(file))}
    items = [
        {"DOI": doi, "type": "journal-article", "title": ["Untitled"], "issued": {"date-parts": [[2021]]},
         "author": [{"family": "Nonyme", "affiliation": [{"name": row["text"]}]}]}
        for doi, row in rows.items()
    ]  # fmt: skip
    (folder / "works.json").write_text(json.dumps({"items": items}), encoding="utf-8")
    right = {doi: set(map(iri, row["organisations"].split())) for doi, row in rows.items()}
    halves = {doi: number // RUN % 2 for number, doi in enumerate(rows)}
    files = [corpus / "ror-data.zip", folder / "works.json"]
    return *examples(folder, files, right, shipped_model()["withheldBodies"]), right, halves


def near_names(corpus, folder):
    with zipfile.ZipFile(corpus / "ror-data.zip") as archive:
        registry = json.loads(archive.read(archive.namelist()[0]))
    kept, headings, right = [], [], {}
    for each in registry:
        shown = next(name for name in each["names"] if "ror_display" in name["types"])
        aliases = [name for name in each["names"] if name["types"] == ["alias"] and name["lang"] == shown["lang"]]
        is_withheld = part(each["id"], 8) == 0
        if is_withheld or aliases:
            name, number = shown if is_withheld else aliases[0], each["id"].rpartition("/")[2]
            headings.append(record(BOOK, number, "710", name["value"]))
            right[number] = set() if is_withheld else {iri(number)}
            each["names"].remove(name)
        kept += [] if is_withheld else [each]
    (folder / "ror.json").write_text(json.dumps(kept), encoding="utf-8")
    (folder / "names.xml").write_bytes(b"<collection>%s</collection>" % b"".join(map(etree.tostring, headings)))
    halves = {number: int(2 * draw(number)) for number in right}
    found, _ = examples(folder, [folder / "ror.json", folder / "names.xml"], right)
    return [(name, example._replace(is_firm=True)) for name, example in found], [], right, halves


def report(title, found, right, rules):
    """Counts as linked each best candidate with a clear lead. The rules would hold back a few of them."""
    found = [(name, example) for name, example in found if name in right]
    table, linked = Table([example.choice for _, example in found], rules), {name: set() for name in right}
    chances = (1 - rules.model["unforeseen"]) * table.chances(table.amounts @ table.points)
    for (name, example), first in zip(found, table.first, strict=True):
        options = enumerate(example.choice.persons, first + 1)
        linked[name].update(iri for row, iri in options if chances[row] >= rules.model["clearLead"])
    hits, absent = sum(len(linked[name] & right[name]) for name in right), [name for name in right if not right[name]]
    print(
        f"{title}: {len(right)} texts, precision {100 * hits / sum(map(len, linked.values())):.1f},"
        f" recall {100 * hits / sum(map(len, right.values())):.1f},"
        f" linked though absent {100 * sum(bool(linked[name]) for name in absent) / len(absent):.1f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--write", action="store_true", help="put the fitted points in ontology/model.ttl")
    options, shipped, corpora = parser.parse_args(), shipped_model(), {}
    collect_less_often()
    for make in affiliations, near_names:
        with tempfile.TemporaryDirectory() as folder:
            corpora[make.__name__.replace("_", " ")] = make(options.corpus, Path(folder))
    first = [each for *lists, _, halves in corpora.values() for name, each in chain(*lists) if not halves[name]]
    # Each term starts from its leeway, with its sign, so the result does not depend on the points that it replaces.
    start = {term: math.copysign(each.deviation, shipped.points[term]) for term, each in leeways().items()}
    points = fitted_points(first, rule_set().under(shipped.changed(shipped.name, start)), LATITUDE)
    print(", ".join(f"{local_name(term)} {each}" for term, each in points.items()))
    model = shipped.changed(shipped.name, points)
    for title, (found, _, right, halves) in corpora.items():
        for half, label in enumerate(("fitted half", "other half")):
            own = {name: iris for name, iris in right.items() if halves[name] == half}
            report(f"{title}, {label}", found, own, rule_set().under(model))
    if options.write:
        SHIPPED.write_text(model.turtle(), encoding="utf-8")


if __name__ == "__main__":
    main()
