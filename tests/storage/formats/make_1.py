"""Makes 1.zip: a store that version 0.1.0 made and used, with its inputs and with what that version read in it.

git worktree add ../release 3b9ae66 && make -C ../release .venv/.test
PYTHONPATH=../release ../release/.venv/bin/python tests/storage/formats/make_1.py ../release
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from sudocad_rdf.jobs import Job
from sudocad_rdf.link.linker import Linker
from sudocad_rdf.load.prepare import Mappings

from sudocad_rdf import Catalogue
from sudocad_rdf.audit.repairs import list_repairs
from sudocad_rdf.review import dropped, queue
from sudocad_rdf.storage import FORMAT, Store
from tests.audit import catalogues
from tests.formats.samples import book, xml
from tests.remote import corpus
from tests.remote.stand_in import StandIn

LOCAL = "https://w3id.org/sudocad/local/"
INPUTS = {
    "shelved.xml": xml([*book("shelved"), "930   $aQ-12", "686   $a330$2local"]),
    "plain.xml": xml(book("plain")),
    "unimarc_bibliographic.py": (  # it says less than the shipped mapper whose place it takes
        "from sudocad_rdf.mapping import SUDOC, Mapper\n"
        'mapper = Mapper("bibliographic")\n'
        'mapper.copy("200/a", "manifestation", SUDOC.title)\n'
    ),
    "based.xml": xml(book("based", name="$3a1$aLefèvre$bAnaïs")),
    "journals.csv": "journal,domains\nmarais,570\n",
    "article.xml": (
        '<notice><id type="Persee">marais_0000-0000_1999_num_1_1_1</id><titre>Les vanneaux</titre>'
        '<datePub>1999</datePub><auteur rang="1"><nom>Lefèvre, Anaïs</nom></auteur></notice>'
    ),
    "staff.csv": 'name,title\n"Valmorin, Jeanne",Monnaie\n"Valmorin, Jeanne",Lichens\n"Kervadou, Théodore",\n',
    "dropped.xml": xml(book("dropped", name="$aValmorin$bJeanne")),
    "remote.xml": corpus.document("far", "Phares", 2004, corpus.PORTS, "O'Brane, Nuala"),
}
# It ends without closing the store, so that its last change is still pending.
DECIDE = f"""
import os
from pathlib import Path
from sudocad_rdf.decide import decide, undo
from sudocad_rdf.storage import Store
from sudocad_rdf.links.decisions import Decision
store, name, new = Store(Path("store"), write=True), "Valmorin, Jeanne", "{LOCAL}bibliographic/new-"
(row,) = store.db.execute("SELECT iri FROM record WHERE syntax = 'row' ORDER BY id LIMIT 1 OFFSET 1").fetchone()
for record, verdict, person in (
    (new + "4", "link", "P1"), (new + "1", "reject", "P2"), (row, "link", "P2"), (new + "2", "link", "P1")
):
    with store.revise() as revision:
        act = decide(revision, [Decision(record, 1, name, verdict, "{LOCAL}authority/" + person + "/id")], "AB")
with store.revise() as revision:
    undo(revision, act, "CD")
os._exit(0)
"""


def sudocad(command, environment=None):
    arguments = [sys.executable, "-m", "sudocad_rdf", *command.split(), "--store", "store"]
    subprocess.run(arguments, check=True, env=os.environ | (environment or {}))


def fill():
    sudocad("load authorities.xml catalogue.xml mixed.xml duplicates.xml")
    sudocad("load shelved.xml --mapper extend/local_fields.py")
    sudocad("load plain.xml --mapper unimarc_bibliographic.py")
    sudocad("load based.xml --base https://library.example/")
    sudocad("load article.xml --journals journals.csv")
    sudocad("link incoming.xml --out out")
    sudocad("link staff.csv --out out --rules extend/house-rules.ttl")
    services = StandIn(corpus.authorities(), corpus.documents())
    sudocad("link remote.xml --out out --remote", services.environment | {"SUDOCAD_RATE": "1000", "NO_PROXY": "*"})
    services.stop()
    with Store(Path("store"), write=True) as store:
        queue.build(store.db)
        Path("upload").mkdir()
        dropped.link(store, Job(Mappings(), print), Linker.named(), Path(shutil.copy("dropped.xml", "upload")))
    sudocad("audit --out out")
    with Store(Path("store")) as store:
        repairs = {each.repair.kind: each.repair.id for each in reversed(list(list_repairs(store.db)))}
    for number, identifier in enumerate(repairs.values()):
        sudocad(f"repair {'apply' if number else 'refuse'} {identifier} --who EF")
    subprocess.run([sys.executable, "-c", DECIDE], check=True)


def describe(folder):
    with Catalogue(folder) as catalogue:
        results = [[each.record, each.position, each.authority, each.status] for each in catalogue.results()]
    with Store(folder) as store:
        quads = sorted(str(quad) for quad in store.graph if not quad.graph_name.value.endswith("/ontology"))
        repairs = [[each.repair.id, each.repair.kind, each.state] for each in list_repairs(store.db)]
    return {"results": results, "repairs": repairs, "quads": quads}


if __name__ == "__main__":
    assert FORMAT == 1
    target, release = Path(__file__).resolve().with_name("1.zip"), Path(sys.argv[1]).resolve()
    os.environ["PYTHONPATH"] = str(release)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(shutil.copytree(release / "examples", scratch, dirs_exist_ok=True))
        for name, text in INPUTS.items():
            Path(name).write_text(text, "utf-8")
        catalogues.write(Path("mixed.xml"), catalogues.MIXED)
        catalogues.write(Path("duplicates.xml"), [r.replace("Tessandier", "Orvanne") for r in catalogues.DUPLICATES])
        fill()
        Path("seen.json").write_text(json.dumps(describe(shutil.copytree("store", Path("copy")))), "utf-8")
        with zipfile.ZipFile(target, "w", zipfile.ZIP_LZMA) as archive:
            for path in sorted([*Path("store").rglob("*"), Path("seen.json"), *map(Path, INPUTS)]):
                if path.is_file() and not path.name.startswith("LOG"):  # a diary, which names this machine's folders
                    archive.write(path)
