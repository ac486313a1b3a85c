"""Follows the OAI-PMH repositories that a store was filled from."""

from datetime import datetime, timedelta
from pathlib import Path

from sudocad_rdf.loading.followed_sources import Remembered
from sudocad_rdf.loading.intake import Intake
from sudocad_rdf.remote import harvest, sources
from sudocad_rdf.remote.addresses import provider

_CLOCKS_DIFFER = timedelta(hours=1)


def harvest_changes(source: Remembered, folder: Path, job: Intake) -> Path:
    """The file of what has changed. The caller removes it, so that a run that was cut off fetches nothing twice."""
    since = (datetime.fromisoformat(source.fetched) - _CLOCKS_DIFFER).date().isoformat()
    out = folder / harvest.digest(*source[:2]) / f"{provider(source.address).replace(':', '-')}.xml"
    wanted = sources.source(
        source.address, None, source.selection.get("set"), since, source.selection["metadataPrefix"]
    )
    harvest.harvest(wanted, out, None, False, job.on_warning, job.progress)
    return out
