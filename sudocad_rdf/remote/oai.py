"""OAI-PMH 2.0: list a repository's records."""

import httpx

from sudocad_rdf.remote.addresses import Service
from sudocad_rdf.remote.client import Client
from sudocad_rdf.remote.replies import Element, HarvestPage, Refusal, Reply, brief, name_of, text_of

NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
EXPIRED_TOKEN = "badResumptionToken"
SELECTION = ("metadataPrefix", "set", "from", "until")
OF_THE_PROTOCOL = (*SELECTION, "verb", "resumptionToken", "identifier")


def persee_set(journal: str) -> str:
    return f"persee:serie-{journal}:doc"


def page(client: Client, service: Service, selection: dict[str, str], token: str = "") -> HarvestPage:
    """`selection` has `metadataPrefix`, and may have `set`, `from` and `until`. A token stands for all of them."""
    address = httpx.URL(service.url)
    own = [item for item in address.params.multi_items() if item[0] not in OF_THE_PROTOCOL]
    asked = {"verb": "ListRecords"} | ({"resumptionToken": token} if token else selection)
    return client.get(service, str(address.copy_with(params=[*own, *asked.items()])), _page)


def _page(reply: Reply) -> HarvestPage:
    root = reply.xml(error_mark=b"<OAI-PMH")
    for error in root.iterfind("{*}error"):
        code = brief(error.get("code", ""))
        if code == "noRecordsMatch":
            return HarvestPage({}, [], 0, "")
        raise Refusal(f"HTTP {reply.status} with OAI-PMH error {code} {brief(error.text or '')}".strip(), code)
    listed = root.find("{*}ListRecords")
    if name_of(root) != "OAI-PMH" or listed is None:
        raise reply.unreadable("OAI-PMH results (for an SRU catalogue, give --query)")
    records: dict[str, Element | None] = {}
    for record in listed.iterfind("{*}record"):
        identifier = text_of(record, "header/identifier")
        if not identifier:
            raise reply.unreadable("OAI-PMH results")
        records[identifier] = None if record.find("{*}header[@status='deleted']") is not None else record
    token = listed.find("{*}resumptionToken")
    size = "" if token is None else token.get("completeListSize", "")
    return HarvestPage(records, [], int(size) if size.isdecimal() else None, text_of(listed, "resumptionToken"))
