"""The report.html of a night: what arrived, what changed and why, and what there is to import."""

import csv
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path

from sudocad_rdf.reports.corrections import RECORD_FILES
from sudocad_rdf.reports.pages import rendered
from sudocad_rdf.review.changes import DOUBT, NEW, WITHDRAWN
from sudocad_rdf.wording import Words

MOST_ROWS = 1000  # of each table, since a page with more is too heavy to open


def write_night_page(
    folder: Path, state: str, records: Mapping[str, int], warnings: Sequence[str], language: str = "en"
) -> None:
    """The page shows the changes.csv in that folder. `state` is `done`, `dry_run` or `stopped`."""
    rows: defaultdict[str, list[dict[str, str]]] = defaultdict(list, {WITHDRAWN: [], DOUBT: [], NEW: []})
    causes: defaultdict[str, Counter[str]] = defaultdict(Counter)
    with (folder / "changes.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            causes[row["change"]][row["cause"]] += 1
            if len(rows[row["change"]]) < MOST_ROWS:
                rows[row["change"]].append(row)
    page = rendered(
        "night.html",
        Words(language),
        state=state,
        at=f"{datetime.now():%Y-%m-%d %H:%M}",
        records=records,
        rows=rows,
        causes=causes,
        files=sorted(path.name for path in folder.iterdir() if path.name in RECORD_FILES),
        warnings=warnings,
        most_rows=MOST_ROWS,
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
