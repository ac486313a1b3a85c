"""The steps of a migration that copying tables by their columns' names does not do.

The owner of a table whose shape has changed writes a function `step(revision, old)` beside it, and names it here.
While it runs, each table of the earlier format can be read as `old_NAME`. That includes `old_triples`, even for format
1, and the decisions that were waiting in the journal. The old tables are dropped after the last step.
"""

from typing import NamedTuple


class Old(NamedTuple):
    """The store that is being migrated. `tables` are their names without `old_`. Format 1 lacks many of format 2's."""

    format: int
    tables: frozenset[str]


class Step(NamedTuple):
    """`function` is written `module:name`, and is imported only for a migration.

    The tables in `instead_of` are not copied, since the step fills them. An `early` step runs once the other tables are
    copied, and before the records are indexed. The others run when the indexes are whole, in the order of this list.
    """

    function: str
    instead_of: tuple[str, ...] = ()
    early: bool = False


STEPS: list[Step] = [
    Step("sudocad_rdf.storage.migration.format_2:copy_records", instead_of=("record",), early=True),
    Step("sudocad_rdf.matching.result_graph:fold_old_triples", early=True),
    Step("sudocad_rdf.storage.migration.format_1:list_files", early=True),
    Step("sudocad_rdf.catalogue.old_roles:keep_for_format_1"),
    Step("sudocad_rdf.loading.identities:migrate_numbers"),
    Step("sudocad_rdf.storage.migration.current_links:fill"),
    Step("sudocad_rdf.audit.authority_decisions:unconfirm_merges", early=True),
    Step("sudocad_rdf.loading.importable:note_earlier_harvests"),
]
