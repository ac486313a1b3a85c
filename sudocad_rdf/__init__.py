"""SudocAD links the names in library records to authority files, and says why.

The names below, and those of `sudocad_rdf.mapping`, are the public interface. Every other module is private.
"""

from typing import TYPE_CHECKING

from sudocad_rdf.errors import InputError, StoreError, SudocadError, UsageError

if TYPE_CHECKING:
    from sudocad_rdf.api.catalogue import (
        AuditSummary,
        Candidate,
        Catalogue,
        ClusterSummary,
        DecideSummary,
        Linkage,
        LinkSummary,
        LoadSummary,
        RebuildSummary,
        Training,
        UpdateSummary,
        WorksSummary,
        convert,
    )

__all__ = [
    "AuditSummary",
    "Candidate",
    "Catalogue",
    "ClusterSummary",
    "DecideSummary",
    "InputError",
    "LinkSummary",
    "Linkage",
    "LoadSummary",
    "RebuildSummary",
    "StoreError",
    "SudocadError",
    "Training",
    "UpdateSummary",
    "UsageError",
    "WorksSummary",
    "convert",
]


def __getattr__(name: str) -> object:
    # The engine loads on first use, so that the command starts quickly.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from sudocad_rdf.api import catalogue

    return getattr(catalogue, name)
