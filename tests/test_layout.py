"""What the import contract cannot check."""

import re

from sudocad_rdf.resources import ROOT


def test_the_shells_and_the_reports_ask_the_tables_owners_and_run_no_sql():
    packages = "cli", "web", "api", "reports", "graph", "mapping", "text"
    files = [path for package in packages for path in (ROOT / "sudocad_rdf" / package).rglob("*.py")]
    assert files and not [path for path in files if re.search(r"\.execute(many|script)?\(", path.read_text("utf-8"))]
