"""Harvests a source into one XML file, which says where and when its records were fetched."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from lxml import etree

from sudocad_rdf.errors import SudocadError
from sudocad_rdf.executor import Progress, no_progress
from sudocad_rdf.formats import Warn
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.formats.write.marcxml import escape
from sudocad_rdf.loading.followed_sources import header
from sudocad_rdf.remote import oai
from sudocad_rdf.remote.client import Client, ServiceError
from sudocad_rdf.remote.harvest_pages import Journal, journal_at
from sudocad_rdf.remote.replies import Fault, Refusal, serialised
from sudocad_rdf.remote.sources import Source
from sudocad_rdf.text.normalise import clean


@dataclass(frozen=True)
class Harvest:
    records: int
    fetched: str  # when the first page came
    requests: int = 0
    deleted: int = 0
    skipped: int = 0


def harvest(
    source: Source, out: Path, limit: int | None, refresh: bool, warn: Warn, progress: Progress = no_progress
) -> Harvest:
    """Pages are kept in a journal beside `out` until the last has come. A finished harvest is not made again."""
    with Client(warn=warn) as client:
        address = client.address(source.service.url)
        request = digest(address, source.service.url, source.selection)
        journal = out.with_name(f"{out.name}.unfinished")
        about = header(out)
        if not (refresh or journal.exists()) and about.get("request") == digest(request, limit):
            return Harvest(int(about["records"]), about["fetched"])
        if not refresh and about.get("request") is None and out.is_file() and out.stat().st_size:
            raise SudocadError(f"{out}: exists and is not a harvest; choose another file, or give --refresh")
        if out.is_dir():
            raise SudocadError(f"{out}: is a folder; --out takes a file, such as {out / 'records.xml'}")
        with journal_at(journal, request) as pages:
            if refresh:
                pages.forget()
            try:
                _collect(pages, client, source, limit, warn, progress)
            except ServiceError as error:
                again = "run the command again" + (" without --refresh" if refresh else "")
                kept = f". What was fetched is kept in {journal}; {again} to go on"
                raise SudocadError(f"{error}{kept if pages.count() else ''}") from error
            fetched, deleted, skipped = pages.totals()
            done = Harvest(min(pages.count(), limit or pages.count()), fetched, client.requests, deleted, skipped)
            about = {"source": address, **source.selection, "request": digest(request, limit)}
            if reason := _why_partial(source, bool(pages.following()) or done.records < pages.count()):
                about["partial"] = reason
            _write(pages, out, done, about)
        journal.unlink()
        return done


def _why_partial(source: Source, is_cut: bool) -> str:
    """Why `update` cannot continue this harvest from the file's header, or an empty string if it can."""
    parts = urlsplit(source.service.url)
    if parts.password or any(name not in oai.OF_THE_PROTOCOL for name, _ in parse_qsl(parts.query)):
        return "its address has a password or parameters, which are not kept"
    return "only a part of it was harvested" if is_cut or "until" in source.selection else ""


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def _collect(pages: Journal, client: Client, source: Source, limit: int | None, warn: Warn, progress: Progress) -> None:
    started_again, count = False, pages.count()
    while True:
        place = pages.following()
        if place == "" or (limit and count >= limit):
            return
        if pages.goes_round():
            fault = Fault("HTTP 200, but its pages go round in a circle")
            raise ServiceError(source.service, client.address(source.service.url), fault)
        try:
            page = source.page(client, place or "", limit and max(1, limit - count))
        except ServiceError as error:
            expired = isinstance(error.fault, Refusal) and error.fault.code == oai.EXPIRED_TOKEN
            if started_again or not (place and expired):
                raise
            warn("the repository no longer knows where this harvest had got to, so it starts again")
            started_again = True
            client.forgive(source.service)
            pages.forget()
            count = 0
            continue
        for fault_text in page.faults:
            warn(f"{source.service.name}: {fault_text}; it is skipped")
        records = {key: None if record is None else serialised(record) for key, record in page.records.items()}
        count += pages.keep(place or "", page.following, records, len(page.faults))
        progress("Harvesting", count, min(filter(None, (page.total, limit)), default=None))


def _write(pages: Journal, out: Path, done: Harvest, about: dict[str, str]) -> None:
    root = etree.Element("harvest", {name: clean(value) for name, value in about.items()})
    root.attrib.update({"fetched": done.fetched, "records": str(done.records), "deleted": str(done.deleted)})
    with whole(out) as draft, draft.open("wb") as file:
        file.write(b'<?xml version="1.0" encoding="UTF-8"?>\n' + serialised(root).removesuffix(b"/>") + b">\n")
        for data in pages.records(done.records):
            file.write(data + b"\n")
        for identifier in pages.deleted():
            mark = f'<header status="deleted"><identifier>{escape(identifier)}</identifier></header>'
            file.write(f'<record xmlns="{oai.NAMESPACE}">{mark}</record>\n'.encode())
        file.write(b"</harvest>\n")
