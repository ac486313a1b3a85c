import shutil

import pytest

from sudocad_rdf import Catalogue
from tests.matching.records import book, by, person
from tests.review.days import NAME, Day
from tests.web.tools import written


@pytest.fixture(scope="session")
def two_namesakes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("namesakes")
    records = (
        person("historian", NAME),
        person("physician", NAME),
        book("bogs", by(NAME, "historian"), title="Les tourbières du Forez", year=2001),
    )
    with Catalogue(folder / "store", create=True) as catalogue:
        catalogue.load(written(folder / "records.xml", *records))
    return folder / "store"


@pytest.fixture
def folder(two_namesakes, tmp_path):
    return shutil.copytree(two_namesakes, tmp_path / "store")


@pytest.fixture
def day(folder):
    with Catalogue(folder) as catalogue:
        yield Day(catalogue, folder.parent)
