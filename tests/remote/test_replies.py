"""The connectors against recorded replies, sent over HTTP byte for byte, and the queries that they write."""

from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from sudocad_rdf.remote import abes as services
from sudocad_rdf.remote import addresses, oai, solr, sparql, sru
from sudocad_rdf.remote.client import Client, ServiceError, retry_after
from sudocad_rdf.text.names import Name
from tests.formats.samples import collection
from tests.remote import corpus as c
from tests.remote.search import matches
from tests.remote.stand_in import Canned


@pytest.fixture
def replaying(abes, recorded):
    with Client() as client:

        def replaying(name, old=b"", new=b""):
            abes.heal()
            abes.inject("", Canned(body=recorded(name).replace(old, new)))
            return client

        yield replaying


def test_solr(replaying):
    assert solr.search(replaying("services/idref-solr/person-search.json"), "q", 200)[::2] == (12022, False)
    hits = solr.search(replaying("services/idref-solr/person-search.json", b"12022", b"5"), "q", 200).hits
    assert [hit.ppn for hit in hits if Name("barth", "karl") in hit.readings] == ["196492467", "026707357", "266047181"]
    assert Name("barth", "carolus") in hits[3].readings
    assert solr.search(replaying("services/idref-solr/empty.json"), "q", 200) == (0, [], True)


def test_references(replaying):
    assert services.references(replaying("services/idref-references/abridged.json"), c.JULES) == {"189894652": True}


def test_sparql(replaying):
    client = replaying("services/idref-sparql/person-sudoc-document.json")
    assert sparql.select(client, addresses.IDREF_SPARQL, "SELECT * {}", ["pub"])[0]["date"] == "2016"
    with pytest.raises(ServiceError, match="not whole SPARQL results"):
        sparql.rows(client, [c.JULES])


@pytest.mark.parametrize(
    ("name", "total", "records", "faults", "following"),
    [
        ("unimarc-bib/sudoc-sru.xml", 2, 2, 0, None),
        ("services/sudoc-sru/unimarc-short.xml", 2, 2, 0, None),
        ("services/sudoc-sru/unimarc-packing-string.xml", 2, 2, 0, None),
        ("services/sudoc-sru/dublin-core.xml", 2, 0, 2, None),
        ("services/sudoc-sru/no-hits.xml", 0, 0, 0, None),
        ("unimarc-bib/bnf-sru-peter.xml", 118425, 49, 1, 51),
    ],
)
def test_sru(replaying, name, total, records, faults, following):
    page = sru.page(replaying(name), addresses.SUDOC_SRU, "q", None, 1)
    assert (page.total, len(page.records), len(page.faults), page.following) == (total, records, faults, following)


def test_sru_error_with_zero_hits(replaying):
    with pytest.raises(ServiceError, match=r"diagnostic 1/16 bib\.inexistant Index non supporté"):
        sru.page(replaying("services/bnf-sru/unknown-index.xml"), addresses.SUDOC_SRU, "q", None, 1)


def test_oai(replaying):
    page = oai.page(replaying("persee/oai-getrecord-dc.xml", b"GetRecord", b"ListRecords"), addresses.PERSEE_OAI, {})
    assert list(page.records) == ["oai:persee:article/rnord_0035-2624_1982_num_64_253_3879"]


def test_a_real_record_is_fetched_and_loaded(abes, recorded, link):
    record = recorded("unimarc-bib/sudoc-xml/24276858X.xml")
    abes.inject("references", Canned(body='{"sudoc": {"result": {"role": {"doc": {"ppn": "24276858X"}}}}}'))
    abes.inject("24276858X.xml", Canned(body=record))
    done = link(collection(c.document("new", "Quais", 2002, "", "O'Brane, Nuala")))
    assert (done.code, done.out.split(" from")[0]) == (0, "Fetched 2 records")


def test_a_ppn_sent_as_a_number_gets_its_zeros_back_and_other_sources_are_left(abes):
    listed = '[{"ppn": 26675846}, {"referentiel": "theses", "id": "123456789"}, {"ppn": "../x"}]'
    abes.inject("", Canned(body=f'{{"sudoc": {{"result": {{"role": {{"unimarcCode": 730, "doc": {listed}}}}}}}}}'))
    with Client() as client:
        assert services.references(client, c.JULES) == {"026675846": False}


@pytest.mark.parametrize("word", ["AND", "a(b", 'a"b', "a b", "a:*", "-a", "a\\", "a&&b||c", "[a]{b}^2~/"])
def test_an_escaped_word_is_one_term_for_solr(word):
    assert matches(f"f:({solr.escaped(word)})", {"f": {word.lower()}})
    assert not matches(f"f:({solr.escaped(word)})", {"f": {"a", "b"}})


def test_cql_quoting():
    assert sru.quoted('a"b\\c*d?^') == r'"a\"b\\c\*d\?\^"'


def test_every_service_moves_under_its_providers_base(abes, monkeypatch):
    urls = [service.url for service in vars(addresses).values() if isinstance(service, addresses.Service)]
    assert len(urls) == 9
    assert all(addresses.located(url, addresses.moved_providers()).startswith(abes.url) for url in urls)
    assert all(addresses.located(url, {}) == url and url.startswith("https://") for url in urls)


def test_retry_after_as_a_date():
    assert 80 < retry_after(format_datetime(datetime.now(UTC) + timedelta(seconds=100), usegmt=True)) <= 100
    assert [retry_after(text) for text in ("7", "", "soon", "-3", "Mon, 01 Jan 2001 00:00:00 GMT")] == [7, 0, 0, 0, 0]


@pytest.mark.parametrize("status", [200, 404])
@pytest.mark.parametrize("rest", ["<ppn>900000139</ppn></error>", "</error>", "<ppn>900000139</ppn>"])
def test_the_sudocs_error_for_a_missing_record_means_absent(abes, status, rest):
    abes.inject("", Canned(status, f"<error>Les données bibliographiques sont indéfinies {rest}".encode()))
    with Client() as client:
        assert services.record(client, services.SUDOC, "900000139") is None


def test_another_error_of_the_sudoc_is_no_deletion(abes):
    abes.inject("", Canned(200, b"<error>Connection pool exhausted</error>"))
    with Client() as client, pytest.raises(ServiceError):
        services.record(client, services.SUDOC, "900000139")


@pytest.mark.parametrize(
    ("status", "head", "details", "asked"),
    [
        (200, "<version>2.0</version>", "", ["1.1", "2.0", "2.0"]),
        (400, "<version>1.1</version>", "<details>2.0</details>", ["1.1", "2.0", "2.0"]),
        (200, "", "", ["1.1", "1.2", "2.0", "2.0"]),
    ],
)
def test_sru_follows_the_version_that_the_server_declares(abes, status, head, details, asked):
    versions = []

    def answer(parameters):
        versions.append(parameters["version"])
        if parameters["version"] == "2.0":
            return 200, "<searchRetrieveResponse><numberOfRecords>0</numberOfRecords></searchRetrieveResponse>"
        refusal = f"<diagnostics><diagnostic><uri>info:srw/diagnostic/1/5</uri>{details}</diagnostic></diagnostics>"
        return status, f"<searchRetrieveResponse>{head}{refusal}</searchRetrieveResponse>"

    abes.routes["/sudoc/cbs/sru/"] = answer
    with Client() as client:
        assert [sru.page(client, addresses.SUDOC_SRU, query, None, 1).total for query in "ab"] == [0, 0]
    assert versions == asked
