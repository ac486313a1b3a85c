"""The errors that users see. Each message is one line that names its cause."""

from collections.abc import Sequence


def first_few(names: Sequence[str], most: int = 10) -> str:
    """The start of a list that may be too long for a message, and the number of the rest."""
    return " ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


class SudocadError(Exception):
    """The work could not be done."""


class UsageError(SudocadError):
    """The call itself is wrong: an unknown rule set, policy or format."""


class InputError(SudocadError):
    """A file is missing, empty, malformed or past a limit."""


class RecordError(InputError):
    """One record cannot be read. The rest of its file can."""


class StoreError(SudocadError):
    """A folder is not a store, or the store is busy, too new or cannot be written."""


class DamageError(StoreError):
    """What a store cannot derive is missing or unreadable."""

    def __init__(self, store: object, cause: str) -> None:
        super().__init__(store, cause)

    def __str__(self) -> str:
        store, cause = self.args
        return (
            f"{store}: the store is damaged ({cause}), and nothing was changed."
            " Bring a backup into a new folder with `sudocad restore FILE --store DIR`"
        )
