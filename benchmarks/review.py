"""Times the review page in Chromium, then loads the service with clients, kills it and counts their decisions.

    python benchmarks/review.py STORE [--names 200] [--clients 10] [--seconds 60]
    python benchmarks/review.py STORE --queue 341000

STORE is a loaded and linked store. The work is done on a copy. The result is one line of JSON.
It starts with the time that each page takes to open just after an `update`. With `--queue`, the submitted records are
first copied until they have so many names, and nothing else is timed.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
from lxml import html
from playwright.sync_api import sync_playwright

from sudocad_rdf.database import schema
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import GRAPH, LIAGE

# From the key to the frame that shows the next name, with the decision stored on the way.
ONE_KEY = """key => new Promise((resolve) => {
    const start = performance.now();
    const painted = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    new MutationObserver((_, observer) => (observer.disconnect(), painted()))
        .observe(document.querySelector("main"), { childList: true });
    key = key === "l" && !document.querySelector("article[aria-current]") ? "n" : key;
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
})"""

PAGES = "/", "/?state=linked", "/?state=unchecked&order=gain", "/?state=&q=zzz", "/names", "/files", "/repairs"


def pad(folder, names):
    """Copies the submitted records into thirty files, with their current links. The copies serve only to be listed."""
    with Store(folder, write=True) as store, store.revise():
        db = store.db
        top, known = db.execute("SELECT (SELECT max(id) FROM record), count(*) FROM current_link").fetchone()
        rows = f"SELECT id FROM record WHERE graph = 'submitted' AND id <= {top}"
        own = {"iri": "iri || '-' || ?1", "file": "file || (?1 % 30)", "folded": "folded || ?1"}
        own["peers"] = "iif(peers = '', '', peers || ?1)"
        for table, key in (
            ("record", "id"),
            *((each, "record") for each in ("document", "file_record", "current_link")),
        ):
            columns = [(own | {key: f"{key} + ?1 * {top}"}).get(name, name) for name in schema.columns(db, table)]
            db.execute(f"CREATE TEMP TABLE copied_{table} AS SELECT * FROM {table} WHERE {key} IN ({rows})")
            sql = f"INSERT INTO {table} SELECT {', '.join(columns)} FROM copied_{table}"
            db.executemany(sql, [(copy,) for copy in range(1, names // known + 1)])


def cpu_seconds(process):
    """The processor time that a running process has used, as Linux gives it."""
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def after_a_job(service, url, folder):
    """The milliseconds that each page takes to open once another process has finished a job."""
    waits = {}
    with httpx.Client(base_url=url, timeout=600, trust_env=False) as http:
        for page in PAGES:
            job = ["update", "--store", folder, "--out", folder.with_name("out")]
            subprocess.run([sys.executable, "-m", "sudocad_rdf", *job], check=True, capture_output=True)
            start, used = time.perf_counter(), cpu_seconds(service)
            http.get(page).raise_for_status()
            waits[page] = {
                "wait": round(1000 * (time.perf_counter() - start)),
                "cpu": round(1000 * (cpu_seconds(service) - used)),
            }
    return waits


def summary(milliseconds):
    figures = statistics.median(milliseconds), statistics.quantiles(milliseconds, n=20)[-1], max(milliseconds)
    return dict(zip(("median", "p95", "max"), map(round, figures), strict=True))


def in_browser(url, names):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.add_init_script("localStorage.setItem('who', 'browser')")
        page.goto(url)
        return {
            f"{action}_ms": summary([page.evaluate(ONE_KEY, key) for _ in range(names)])
            for action, key in (("skip", "s"), ("decide", "l"))
        }


def client(url, who, until):
    """Gives its confirmed decisions, the replies' statuses and the waits.

    It never pauses, and would soon empty the queue, so it goes through the automatic links, which are many more.
    """
    confirmed, statuses, waits = Counter(), Counter(), []
    with httpx.Client(base_url=url, timeout=30, trust_env=False, headers={"x-requested-with": "sudocad"}) as http:
        view = html.fromstring(http.get("/?state=linked").text)
        while time.monotonic() < until and view.xpath("//@data-next"):
            (desk,) = view.find_class("desk")
            authority = "".join(view.xpath("(//article)[1]/@data-authority"))
            verdict = {"verdict": "link" if authority else "no-authority", "authority": authority, "who": who}
            start = time.perf_counter()
            try:
                saved = http.post(
                    "/page/decide", json=verdict | {"at": desk.get("data-at"), "seen": desk.get("data-seen")}
                )
                confirmed[who, authority] += saved.status_code == 200
                shown = http.get(view.xpath("//@data-next")[0])
                statuses.update([saved.status_code, shown.status_code])
                view = html.fromstring(shown.raise_for_status().text)
            except httpx.HTTPError as error:
                statuses[type(error).__name__] += 1
            waits.append(1000 * (time.perf_counter() - start))
    return confirmed, statuses, waits


def stored(folder):
    query = "SELECT * { ?decision liage:decidedBy ?who OPTIONAL { ?decision liage:decidedAuthority ?authority } }"
    with Store(folder) as store:
        rows = store.graph.query(query, prefixes={"liage": LIAGE.iri}, default_graph=GRAPH.decisions)
        return Counter((row["who"].value, row["authority"].value if row["authority"] else "") for row in rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("store", type=Path)
    for name, default in (("names", 200), ("clients", 10), ("seconds", 60), ("queue", 0)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(options.store, Path(scratch) / "store")
        if options.queue:
            pad(folder, options.queue)
        start = time.perf_counter()
        command = [sys.executable, "-m", "sudocad_rdf", "serve", "--store", folder, "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as service:
            try:
                url = service.stdout.readline().split()[1]
                result = {
                    "start_s": round(time.perf_counter() - start, 1),
                    "after_job_ms": after_a_job(service, url, folder),
                }
                if options.queue:
                    print(json.dumps(result))
                    return
                result |= in_browser(url, options.names)
                load, until = os.getloadavg()[0], time.monotonic() + options.seconds
                with ThreadPoolExecutor(options.clients) as pool:
                    outcomes = list(pool.map(lambda n: client(url, f"client {n}", until), range(options.clients)))
            finally:
                service.kill()
            usage = os.wait4(service.pid, 0)[2]
        confirmed, statuses = (sum((outcome[part] for outcome in outcomes), Counter()) for part in (0, 1))
        start = time.perf_counter()
        lost = (confirmed - stored(folder)).total()
        result |= {
            "decisions": confirmed.total(),
            "lost": lost,
            "errors": {str(status): count for status, count in statuses.items() if status != 200},
            "under_load_ms": summary([wait for outcome in outcomes for wait in outcome[2]]),
            "service_cpu_s": round(usage.ru_utime + usage.ru_stime),
            "load_average": round(load, 1),
            "recovery_s": round(time.perf_counter() - start, 1),
        }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
