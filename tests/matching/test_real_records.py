import csv

from sudocad_rdf import Catalogue
from tests.matching.records import SHARED, needs_shared

pytestmark = needs_shared


def test_real_idref_and_sudoc_records_load_and_link(tmp_path):
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        assert catalogue.load(SHARED / "data" / "unimarc-auth").authorities == 868
        assert catalogue.link(SHARED / "data" / "unimarc-bib" / "sudoc-xml", out=tmp_path / "out").records == 7
        assert catalogue.match("Lou Sin").authority == catalogue.match("鲁迅").authority == "026995255"


def test_the_papers_rules_agree_with_persee(tmp_path):
    corpus = SHARED / "bench" / "persee"
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        catalogue.load(corpus / "authorities.xml")
        catalogue.link(corpus / "articles.xml", rules="sudocad-2012", policy="14G2H")
        links = {(each.record, str(each.position)): each.authority for each in catalogue.results()}
    with (corpus / "expected.csv").open() as file:
        pairs = [
            (row["authority"], links[row["record"], row["position"]])
            for row in csv.DictReader(file)
            if row["authority"]
        ]
    assert sum(label == link for label, link in pairs) >= 0.9 * len(pairs)
    assert sum(link not in ("", label) for label, link in pairs) <= 0.005 * len(pairs)
