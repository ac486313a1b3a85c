import os
import subprocess
import sys
import zipfile

import httpx
from hatchling.builders.wheel import WheelBuilder

from tests.matching.records import ROOT


def test_the_demo_runs_from_the_wheel_outside_the_checkout(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    script = "import sudocad_rdf.cli, sudocad_rdf.resources as r; print(r.ROOT, flush=True); sudocad_rdf.cli.main()"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    command = [sys.executable, "-c", script, "demo", "--no-browser"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True) as demo:
        try:
            root, linked, audited, review = (demo.stdout.readline().strip() for _ in range(4))
            page = httpx.get(review.split()[1] + "names", params={"q": "Roy, Michel"}, timeout=60, trust_env=False)
        finally:
            demo.terminate()
    assert root == str(tmp_path / "site" / "sudocad_rdf")
    assert (linked.partition(";")[0], audited) == ("Linked 7 of 11 made-up names", "The audit proposes 1 repair.")
    assert "Le recul des glaciers" in page.text
