"""Makes 2.zip: a store that version 0.2 made and used, with its inputs and with what that version read in it.

git worktree add ../release 6b48d8f && make -C ../release .venv/.test
PYTHONPATH=../release ../release/.venv/bin/python tests/storage/formats/make_2.py ../release
"""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path
from unittest import mock

from sudocad_rdf import Catalogue
from sudocad_rdf.audit.repairs import list_repairs
from sudocad_rdf.matching.fitting import training
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.storage import FORMAT, Store
from tests.audit import catalogues
from tests.formats.samples import book, xml
from tests.remote import corpus
from tests.remote.stand_in import StandIn

LOCAL = "https://w3id.org/sudocad/local/"
INPUTS = {
    "shelved.xml": xml([*book("shelved"), "930   $aQ-12", "686   $a330$2local"]),
    "based.xml": xml(book("based", name="$3a1$aLefèvre$bAnaïs")),
    "staff.csv": 'name,title\n"Valmorin, Jeanne",Monnaie\n"Valmorin, Jeanne",Lichens\n"Kervadou, Théodore",\n',
    "guests.csv": 'name\n"Kervadou, Théodore"\n"Aubrac, Noé"\n"Berthel, Lise"\n',
    "remote.xml": corpus.document("far", "Phares", 2004, corpus.PORTS, "O'Brane, Nuala"),
}
RECORDS = {
    "mixed.xml": catalogues.MIXED,
    "duplicates.xml": [each.replace("Tessandier", "Orvanne") for each in catalogues.DUPLICATES],
    "doomed.xml": [
        catalogues.person("D1", "Quillard, Maëlle", "1950-"),
        catalogues.book("d1", "Quillard, Maëlle", "D1", "Les tourbières du Jura", 1990, by="Sphaigne"),
    ],
    "late.xml": [catalogues.book("d2", "Quillard, Maëlle", "", "Les tourbières du Jura", 1992, by="Sphaigne")],
    "deleted.xml": [catalogues.person("D1", "Quillard, Maëlle", deleted=True)],
}
# A long job is killed while a reviewer works, so the reviewer's last acts are left in the journal.
DECIDE = f"""
import os
from pathlib import Path
from sudocad_rdf.audit.authority_decisions import create_authority, merge_authorities, undo_act
from sudocad_rdf.storage import Store
from sudocad_rdf.review.decide import decide, undo
from sudocad_rdf.links.decisions import Decision
page, job = Store(Path("store"), write=True), Store(Path("store"), write=True)
page.at_once, new, person = True, "{LOCAL}bibliographic/new-", "{LOCAL}authority/%s/id"
rows = dict(page.db.execute("SELECT identifier, id FROM record WHERE graph = 'submitted'"))
(row,) = page.db.execute("SELECT iri FROM record WHERE syntax = 'row' ORDER BY id LIMIT 1 OFFSET 1").fetchone()
def act(work, *arguments):
    with page.revise() as revision:
        return work(revision, *arguments, "AB")
def decision(record, verdict, number):
    return act(decide, [Decision(record, 1, "Valmorin, Jeanne", verdict, person % number)])
decision(row, "link", "P2")
act(undo, decision(new + "2", "link", "P1"))
act(create_authority, [(rows["new-2"], 2)])
with job.revise(long=True):
    decision(new + "4", "link", "P1")
    decision(new + "1", "reject", "P2")
    act(merge_authorities, person % "P5", person % "P3")
    act(create_authority, [(rows["d2"], 1)])
    act(lambda revision, *rest: undo_act(page, revision, *rest), act(create_authority, [(rows["far"], 1)])[0])
    os._exit(0)
"""


def sudocad(command, environment=None):
    arguments = [sys.executable, "-m", "sudocad_rdf", *command.split(), "--store", "store"]
    subprocess.run(arguments, check=True, env=os.environ | (environment or {}))


def fill():
    sudocad("load authorities.xml catalogue.xml mixed.xml duplicates.xml doomed.xml")
    sudocad("load shelved.xml --mapper extend/local_fields.py")
    sudocad("load based.xml --base https://library.example/")
    sudocad("link incoming.xml late.xml --out out")
    eager = shipped_model().changed("eager", {}, {"fewestExamples": 5})  # so that this small store gets a model
    with mock.patch.object(training, "shipped_model", lambda: eager), Catalogue("store") as catalogue:
        assert catalogue.train("labels.csv").model.is_fitted
    sudocad("link staff.csv --out out --rules extend/house-rules.ttl")
    sudocad("link guests.csv --out out")
    services = StandIn(corpus.authorities(), corpus.documents())
    sudocad("link remote.xml --out out --remote", services.environment | {"SUDOCAD_RATE": "1000", "NO_PROXY": "*"})
    services.stop()
    sudocad("audit --out out")
    with Store(Path("store")) as store:
        repairs = {each.repair.kind: each.repair.id for each in reversed(list(list_repairs(store.db)))}
    for number, identifier in enumerate(repairs.values()):
        sudocad(f"repair {'apply' if number else 'refuse'} {identifier} --who EF")
    sudocad("load deleted.xml")
    with Catalogue("store") as catalogue:
        catalogue.works()
    subprocess.run([sys.executable, "-c", DECIDE], check=True)


def describe(folder):
    with Catalogue(folder) as catalogue:
        results = [[each.record, each.position, each.authority, each.status] for each in catalogue.results()]
        explanations = {record: catalogue.explain(record) for record, *_ in results}
    with Store(folder) as store:
        quads = sorted(str(quad) for quad in store.graph if not quad.graph_name.value.endswith("/ontology"))
        repairs = [[each.repair.id, each.repair.kind, each.state] for each in list_repairs(store.db)]
        tables = {
            table: store.db.execute(f"SELECT * FROM {table}").fetchall()
            for table in ("act", "decision", "merge", "merging", "refusal", "label", "model")
        }
    return {"results": results, "explanations": explanations, "repairs": repairs, "quads": quads, "tables": tables}


if __name__ == "__main__":
    assert FORMAT == 2
    target, release = Path(__file__).resolve().with_name("2.zip"), Path(sys.argv[1]).resolve()
    os.environ["PYTHONPATH"] = str(release)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(shutil.copytree(release / "examples", scratch, dirs_exist_ok=True))
        for name, text in INPUTS.items():
            Path(name).write_text(text, "utf-8")
        for name, records in RECORDS.items():
            catalogues.write(Path(name), records)
        fill()
        Path("seen.json").write_text(json.dumps(describe(shutil.copytree("store", Path("copy")))), "utf-8")
        with closing(sqlite3.connect("store/index.sqlite")) as db:  # closing it empties the log that the kill left
            db.execute("UPDATE meta SET value = replace(value, ?, '')", (f"{Path.cwd()}/",))
            db.commit()
            db.execute("VACUUM")
        with zipfile.ZipFile(target, "w", zipfile.ZIP_LZMA) as archive:
            for path in sorted([*Path("store").glob("*"), Path("seen.json"), *map(Path, INPUTS)]):
                if path.is_file():
                    archive.write(path)
