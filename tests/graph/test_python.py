import pytest

import sudocad_rdf
from sudocad_rdf import Catalogue, InputError
from tests.graph.tools import CATALOGUE, person


def test_queries_give_python_values(own_store, caplog):
    with Catalogue(own_store) as catalogue:
        (row,) = catalogue.query("profile", bind={"authority": "P1"})
        assert {"Valmorin, Jeanne", 3, 1984} <= set(row.values())
        assert catalogue.query("same-as")[0].keys() == {"subject", "predicate", "object"}
        assert catalogue.query("ASK { ?pair liage:profile ?profile }") is False
        assert "liage:profile is not stored" in caplog.text
        with pytest.raises(InputError, match="line 1"):
            catalogue.query("SELECT * { ?s }")


def test_export_replay_works_and_convert(own_store, tmp_path):
    with Catalogue(own_store) as catalogue:
        assert catalogue.export(tmp_path / "links.sssom.tsv") == 4
        catalogue.export(tmp_path / "new-1.ttl", record="new-1")
        assert Catalogue.replay(tmp_path / "new-1.ttl") == list(catalogue.results("new-1"))
        assert catalogue.works() == catalogue.convert(tmp_path / "works.xml", to="frbr-ml")
        assert catalogue.query(f"ASK {{ ?mention sudoc:mergedInto <{person('P1')}> }}")
    assert sudocad_rdf.convert(tmp_path / "works.xml", tmp_path / "back.mrc", to="iso2709").records == 14
    assert sudocad_rdf.convert(CATALOGUE[1], tmp_path / "works.ttl", to="rdf").manifestations == 9
