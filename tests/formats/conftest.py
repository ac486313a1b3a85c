from pathlib import Path

import pytest

from tests.formats.samples import Reading


@pytest.fixture
def save(tmp_path):
    def save(content, name="in"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    return lambda content, **forced: Reading(save(content), **forced)


@pytest.fixture(scope="session")
def exports():
    folder = Path(__file__).parents[3] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real exports are not in ../shared/data")
    return folder
