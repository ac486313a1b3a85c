"""Asks each service a question whose answer is known, with the code that real runs use."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from sudocad_rdf.errors import UsageError
from sudocad_rdf.remote import abes, addresses, oai, solr, sparql, sru
from sudocad_rdf.remote.abes import IDREF, SUDOC, Register
from sudocad_rdf.remote.addresses import Service
from sudocad_rdf.remote.client import Client, ServiceError
from sudocad_rdf.remote.replies import Element
from sudocad_rdf.text.names import Name

# Records that the providers' manuals and recorded replies show.
NAME, PERSON = Name("barth", "karl"), "026707357"
AUTHOR = "026675846"
MERGED = "122952618"
DOCUMENTS = ("269631593", "193726130")
JOURNAL = "rnord"


class Check(NamedTuple):
    service: str
    address: str
    verdict: str  # ok, unsure or FAILED
    finding: str


class _Unexpected(Exception):
    """The reply is in good form, and is not the known answer."""


def _expect(holds: object, finding: str) -> None:
    if not holds:
        raise _Unexpected(f"answers, but {finding}")


def _search(client: Client) -> str:
    found = solr.search(
        client, solr.query(solr.family_terms(NAME, ""), solr.given_terms(NAME._replace(given="k"))), solr.ROWS
    )
    _expect(
        any(hit.ppn == PERSON and NAME in hit.readings for hit in found.hits),
        "does not find Barth, Karl by his initial",
    )
    return f"finds Barth, Karl among {found.total:,}"


def _record(register: Register, ppn: str) -> Callable[[Client], str]:
    def check(client: Client) -> str:
        record = abes.record(client, register, ppn)
        _expect(record is not None and _has_heading(record), f"has no UNIMARC record {ppn}")
        return f"gives {ppn}"

    return check


def _has_heading(record: Element) -> bool:
    return record.find("{*}datafield[@tag='200']") is not None


def _listing(documents: Collection[str]) -> str:
    _expect(documents, f"lists no document of {AUTHOR}")
    return f"lists {len(documents):,} documents of {AUTHOR}"


def _merged_authority(client: Client) -> str:
    _expect(abes.successor(client, IDREF, MERGED), f"does not know that {MERGED} was merged")
    return f"knows that {MERGED} was merged"


def _merged_document(client: Client) -> str:
    successor = abes.successor(client, SUDOC, DOCUMENTS[0])
    return f"says that {DOCUMENTS[0]} " + (f"is now {successor}" if successor else "is not merged (a weak check)")


def _sru(client: Client) -> str:
    page = next(sru.sudoc_pages(client, " or ".join(f"ppn={ppn}" for ppn in DOCUMENTS), len(DOCUMENTS)))
    _expect(
        len([record for record in page.records if _has_heading(record)]) == 2, "does not give both records asked for"
    )
    return "gives 2 records in one request"


def _oai(client: Client) -> str:
    page = oai.page(client, addresses.PERSEE_OAI, {"metadataPrefix": "oai_dc", "set": oai.persee_set(JOURNAL)})
    _expect(page.records, f"lists no article of {JOURNAL}")
    return f"lists {len(page.records):,} articles of {JOURNAL} on a page"


_CHECKS: dict[Service, Callable[[Client], str]] = {
    addresses.IDREF_SEARCH: _search,
    addresses.IDREF_RECORD: _record(IDREF, PERSON),
    addresses.IDREF_REFERENCES: lambda client: _listing(abes.references(client, AUTHOR)),
    addresses.IDREF_MERGED: _merged_authority,
    addresses.IDREF_SPARQL: lambda client: _listing({row[1] for row in sparql.rows(client, [AUTHOR])}),
    addresses.SUDOC_RECORD: _record(SUDOC, DOCUMENTS[0]),
    addresses.SUDOC_MERGED: _merged_document,
    addresses.SUDOC_SRU: _sru,
    addresses.PERSEE_OAI: _oai,
}


def checks(providers: Sequence[str] = ()) -> Iterator[Check]:
    """Each service is tried once, so that a fault shows as it is."""
    known = list(dict.fromkeys(addresses.provider(service.url) for service in _CHECKS))
    if unknown := [name for name in providers if name not in known]:
        raise UsageError(f"unknown provider {unknown[0]!r}; the providers are {', '.join(known)}")
    with Client(attempts=1) as client:
        for service, check in _CHECKS.items():
            if (provider := addresses.provider(service.url)) in (providers or known):
                try:
                    verdict, finding = "ok", check(client)
                except ServiceError as error:
                    verdict, finding = "FAILED", str(error.fault)
                except _Unexpected as error:
                    # A mirror may be sound and hold other records.
                    verdict, finding = "unsure" if provider in addresses.moved_providers() else "FAILED", str(error)
                yield Check(service.name, client.address(service.url), verdict, finding)
