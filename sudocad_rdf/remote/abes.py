"""The services that take a PPN: a record, the record that replaced it, and a person's documents."""

from typing import NamedTuple

from lxml import etree

from sudocad_rdf.remote import addresses
from sudocad_rdf.remote.addresses import IDREF_REFERENCES, Service
from sudocad_rdf.remote.client import Client
from sudocad_rdf.remote.replies import Element, Reply, as_ppn, each, name_of, parse_xml, serialised, text_of

Bibliography = dict[str, bool]  # for each document's PPN, whether the person is its author, advisor or editor
PROFILE_ROLES = frozenset({"070", "727", "340", "aut", "ths", "edt"})


class Register(NamedTuple):
    """The services for one kind of record."""

    kind: str
    records: Service
    merged: Service

    def url(self, ppn: str) -> str:
        return f"{self.records.url}{ppn}.xml"


IDREF = Register("authority", addresses.IDREF_RECORD, addresses.IDREF_MERGED)
SUDOC = Register("bibliographic", addresses.SUDOC_RECORD, addresses.SUDOC_MERGED)


def ppn_of(record: Element) -> str:
    return as_ppn(record.findtext("{*}controlfield[@tag='001']"))


def is_deleted(record: Element) -> bool:
    return text_of(record, "leader").lstrip(" 0123456789#")[:1] == "d"


def former_ppns(record: Element) -> set[str]:
    return {as_ppn(subfield.text) for subfield in record.iterfind("{*}datafield[@tag='035']/{*}subfield[@code='a']")}


def with_former_ppns(data: bytes, ppns: list[str]) -> bytes:
    """The authority with a field 035 for each PPN merged into it, as IdRef writes them, where one is missing."""
    record = parse_xml(data)
    noted = {
        as_ppn(field.findtext("{*}subfield[@code='a']"))
        for field in record.iterfind("{*}datafield[@tag='035']")
        if field.findtext("{*}subfield[@code='9']") == "sudoc"
    }
    namespace = record.tag.removesuffix("record")
    for ppn in sorted(set(ppns) - noted):
        field = etree.SubElement(record, f"{namespace}datafield", tag="035", ind1=" ", ind2=" ")
        for code, value in ("a", ppn), ("9", "sudoc"):
            etree.SubElement(field, f"{namespace}subfield", code=code).text = value
    return serialised(record)


def record(client: Client, register: Register, ppn: str) -> Element | None:
    """The record that the service gives for a PPN, which may be its successor's. None where there is none."""

    def read(reply: Reply) -> Element | None:
        if reply.says_nothing_found:
            return None
        found = next(reply.xml().iter("{*}record"), None)
        if found is None or not ppn_of(found):
            raise reply.unreadable("UNIMARC")
        return found

    return client.get(register.records, register.url(ppn), read)


def successor(client: Client, register: Register, ppn: str) -> str:
    """The PPN of the record into which this one was merged, or an empty string."""

    def read(reply: Reply) -> str:
        if reply.says_nothing_found:
            return ""
        root = reply.xml()
        if name_of(root) != "sudoc" or root.find(".//{*}error") is not None:
            raise reply.unreadable("news of a merge")
        found = as_ppn(root.findtext(".//{*}result/{*}ppn"))
        return "" if found == ppn else found

    return client.get(register.merged, register.merged.url + ppn, read)


def references(client: Client, ppn: str) -> Bibliography:
    """A person's documents in the Sudoc. Those of other sources have no UNIMARC record to fetch."""

    def read(reply: Reply) -> Bibliography:
        if reply.says_nothing_found:
            return {}
        found: Bibliography = {}
        try:
            root = reply.json()["sudoc"] or {}
            if root.get("error"):
                raise reply.unreadable("references")
            results = root.get("result") or (root.get("query") or {}).get("result")
            for role in (role for result in each(results) for role in each(result.get("role"))):
                main = bool({str(role.get("unimarcCode")).zfill(3), str(role.get("marc21Code"))} & PROFILE_ROLES)
                for document in each(role.get("doc")):
                    in_sudoc = str(document.get("referentiel", "sudoc")).lower() == "sudoc"
                    if in_sudoc and (key := as_ppn(document.get("ppn") or document.get("id"))):
                        found[key] = main or found.get(key, False)
        except (AttributeError, KeyError, TypeError):
            raise reply.unreadable("references") from None
        return found

    return client.get(IDREF_REFERENCES, f"{IDREF_REFERENCES.url}{ppn}.json", read, "application/json, text/json, */*")
