import subprocess
import sys

import pytest

from tests.matching.records import Library


@pytest.fixture
def library(tmp_path):
    library = Library(tmp_path)
    yield library
    library.catalogue.close()


@pytest.fixture(scope="session")
def sudocad():
    def run(*arguments):
        command = [sys.executable, "-m", "sudocad_rdf", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    return run
