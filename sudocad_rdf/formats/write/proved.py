"""Write a file for a library to import, and prove it before anyone sees it."""

import pickle
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryFile

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import AGENCY, URI, RawRecord, ReadOptions, Warn
from sudocad_rdf.formats.write.back import edited, write_back
from sudocad_rdf.formats.write.changes import Changes, as_link
from sudocad_rdf.formats.write.proof import difference, prove

_OPENINGS = {AGENCY: "(", URI: "http"}


def write_proved(
    records: Iterable[Changes], draft: Path, options: ReadOptions, warn: Warn, *, replace: bool = False
) -> None:
    """As `write_back`, but raises ProofError if the file differs from its records by more than their changes.

    The caller publishes `draft` only when this has returned.
    """
    count, opening, other_forms = 0, _OPENINGS.get(options.link_form or "", ""), list[str]()
    with TemporaryFile(dir=draft.parent) as spool:  # a whole catalogue does not fit in memory

        def noted() -> Iterator[Changes]:
            nonlocal count
            for changes in records:
                pickle.dump(changes, spool)
                count += 1
                references = (as_link(link).reference for link in changes.links.values())
                other_forms.extend(text for text in references if text and not text.startswith(opening))
                yield changes

        with draft.open("wb") as out:
            write_back(noted(), out, options, warn, replace=replace)
        spool.seek(0)
        if count:
            prove(draft, (pickle.load(spool) for _ in range(count)), options, replace)
    if other_forms:
        warn(
            f"{len(other_forms):,} of the links could not take the form {options.link_form}, which their authorities"
            f" do not have; the first is written as {other_forms[0]}"
        )


def can_take(changes: Changes, options: ReadOptions) -> bool:
    """Whether a record reads back as it should with these changes. Its encoding or its size may not allow them."""
    try:
        data = edited(changes, options, lambda _: None, replace=True)
    except RecordError:
        return False
    return not difference(changes, RawRecord(changes.raw.syntax, data, changes.raw.file, 0), options, replace=True)
