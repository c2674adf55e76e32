"""Chooses the reader for a source, by its content."""

import hashlib
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Union

from fertdb.engine.connection import Connection
from fertdb.errors import InputError
from fertdb.reading import delimited, typed
from fertdb.reading.raw import RawTable

if TYPE_CHECKING:
    import pandas as pd

Source = Union[str, "os.PathLike[str]", "pd.DataFrame"]


def read(connection: Connection, source: Source, label: str, scratch: str) -> RawTable:
    """Reads a source into the scratch table of this name. `label` names a DataFrame in messages."""
    if not isinstance(source, str | os.PathLike):
        return typed.read_frame(connection, source, f"the {label} DataFrame", scratch)

    path = Path(source).expanduser()
    try:
        with path.open("rb") as file:
            start = file.read(16)
            file.seek(0)
            checksum = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path} can't be read: {error.strerror or 'it is not a file'}. Check the path.") from error
    reader = delimited.read
    if start.startswith(b"PAR1"):
        reader = typed.read_parquet
    elif re.match(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", start):
        reader = typed.read_stata
    return reader(connection, path, checksum, scratch)
