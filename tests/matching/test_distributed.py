"""Results are the same in one process, in several, and on a Dask cluster that loses a worker."""

import json
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

from sudocad_rdf import Catalogue, SudocadError, executor
from sudocad_rdf.api.jobs import Job
from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.storage import Store
from tests.matching.records import ROOT

OUTPUTS = ("links.csv", "links.ttl", "report.xml", "report.html")


@pytest.fixture(scope="module")
def workload(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workload")
    generate = [sys.executable, ROOT / "benchmarks" / "generate.py", folder, "--records", "1200", "--incoming", "400"]
    subprocess.run(generate, check=True)
    with Catalogue(folder / "store", create=True) as catalogue:
        catalogue.load([folder / "authorities.xml", folder / "catalogue.xml"])
    return folder


@pytest.fixture(scope="module")
def alone(workload):
    return link(workload, "alone")


@pytest.fixture
def small_tasks(monkeypatch):
    monkeypatch.setattr("sudocad_rdf.matching.evidence.task.by_name.__defaults__", (20,))


def link(workload, name, **options):
    with Store(shutil.copytree(workload / "store", workload / name), write=True) as store:
        job = Job(Mappings(), print, **options)
        assert job.link(store, [workload / "incoming.xml"], Linker.named(), workload / f"{name}-out").linked > 300
        graph = sorted(str(quad) for quad in store.graph if "endedAtTime" not in quad.predicate.value)
    return [(workload / f"{name}-out" / output).read_bytes() for output in OUTPUTS], graph


def test_two_jobs_and_other_batches_give_the_same_results(workload, alone, small_tasks):
    assert link(workload, "jobs", jobs=2) == alone


FORKING = """
import os, sys, threading
from sudocad_rdf.executor import Executor, forked_workers

def worker(_):
    return os.getpid(), "mark" in globals()

if __name__ == "__main__":
    mark = True
    if sys.argv[1] == "threaded":
        threading.Thread(target=threading.Event().wait, daemon=True).start()
    with forked_workers(2), Executor(2) as executor:
        found = list(executor.map(worker, range(4)))
    assert os.getpid() not in dict(found)
    print("forked" if all(inherits for _, inherits in found) else "spawned")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only on Linux")
@pytest.mark.parametrize(("process", "workers"), [("alone", "forked"), ("threaded", "spawned")])
def test_only_a_process_with_one_thread_forks_its_workers(tmp_path, process, workers):
    (tmp_path / "forking.py").write_text(FORKING, encoding="utf-8")
    done = subprocess.run([sys.executable, tmp_path / "forking.py", process], capture_output=True, text=True, cwd=ROOT)
    assert (done.stdout.strip(), done.stderr) == (workers, "")


def test_the_command_gives_the_same_results_with_forked_workers(workload, sudocad):
    outputs = []
    for jobs in 1, 2:
        store, out = shutil.copytree(workload / "store", workload / f"command-{jobs}"), workload / f"command-{jobs}-out"
        files = workload / "incoming.xml", workload / "more.xml"
        files[1].write_text(files[0].read_text("utf-8").replace('"001">7', '"001">x7'), encoding="utf-8")
        assert sudocad("link", *files, "--store", store, "--out", out, "--jobs", jobs).returncode == 0
        outputs.append([(out / output).read_bytes() for output in OUTPUTS])
    assert outputs[0] == outputs[1]


@pytest.fixture
def cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *map(str, arguments), "--host", "127.0.0.1", "--no-dashboard"]
            process = subprocess.Popen(
                [*command, "--dashboard-address", "127.0.0.1:0"], stderr=subprocess.DEVNULL, cwd=ROOT
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        card = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", card)
        workers = [start("worker", "--scheduler-file", card, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        deadline = time.monotonic() + 120
        while not (card.exists() and card.read_text().endswith("}")):
            assert time.monotonic() < deadline, "the scheduler did not start"
            time.sleep(0.1)
        address = json.loads(card.read_text())["address"]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers, scheduler


def test_dask_gives_the_same_results_when_a_worker_is_killed_midway(workload, alone, small_tasks, cluster):
    address, workers, _ = cluster
    killed_at = []

    def progress(stage, done, total):
        if stage == "Linking names" and done > total / 3 and not killed_at:
            workers[0].kill()
            killed_at.append(done / total)

    assert link(workload, "dask", scheduler=address, progress=progress) == alone
    assert killed_at[0] < 0.6


@pytest.mark.parametrize("fault", ["has no worker", "no longer answers"])
def test_a_cluster_that_is_lost_midway_is_one_error(workload, small_tasks, cluster, monkeypatch, capfd, fault):
    monkeypatch.setattr(executor, "LOST_SECONDS", 1)
    address, workers, scheduler = cluster

    def progress(stage, done, total):
        if stage == "Linking names":
            for process in workers if fault == "has no worker" else [scheduler]:
                process.kill()

    with pytest.raises(SudocadError, match=f"the Dask scheduler at {address} {fault}"):
        link(workload, fault, scheduler=address, progress=progress)
    assert capfd.readouterr().err == ""


def test_dask_audits_like_one_process(workload, cluster, sudocad):
    tables = []
    for name, options in ("audit-alone", ["--jobs", "1"]), ("audit-dask", ["--scheduler", cluster[0]]):
        store = shutil.copytree(workload / "store", workload / name)
        assert sudocad("audit", "--store", store, "--out", workload / f"{name}-out", *options).returncode == 0
        tables.append((workload / f"{name}-out" / "audit.csv").read_bytes())
    assert tables[0] == tables[1]
