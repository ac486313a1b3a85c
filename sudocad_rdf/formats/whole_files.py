"""Output files appear whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sudocad_rdf.errors import SudocadError


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """Give a draft to write, which takes the place of `path` if the block ends without an error."""
    draft = path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.touch()
    except OSError as error:
        cause = "a file stands in place of its folder" if isinstance(error, FileExistsError) else error.strerror
        raise SudocadError(f"{path}: cannot be written: {cause}") from error
    try:
        yield draft
        with draft.open("ab") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise SudocadError(f"{path}: cannot be written: {error.strerror or error}") from error
    finally:
        draft.unlink(missing_ok=True)
