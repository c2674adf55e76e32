"""Writes a file so that nobody ever sees half of it."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fertdb.errors import DatabaseError


@contextmanager
def drafted(path: Path, make_folder: bool = False) -> Iterator[Path]:
    """A place to write, in a folder of its own. What is left there when the block ends well replaces `path`."""
    try:
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".fertdb-") as folder:
            draft = Path(folder) / path.name
            yield draft
            if draft.exists():
                draft.replace(path)
    except OSError as error:
        raise DatabaseError(
            f"{path} can't be written: {error.strerror or error}. Check its folder, and the room on the disk."
        ) from error
