"""Reads CSV and its kin, every cell as text."""

import csv
import glob
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from fertdb.engine.connection import Connection
from fertdb.errors import InputError, QueryError
from fertdb.quoting import literal
from fertdb.reading.raw import RawTable, numbered

_DELIMITERS = ",;\t|"


def read(connection: Connection, path: Path, checksum: str, scratch: str) -> RawTable:
    with path.open("rb") as file:
        first_line = file.readline(1 << 20)
    if b"\0" in first_line:
        raise InputError(f"{path.name} is neither UTF-8 text nor Parquet. Save it as CSV in UTF-8.")
    delimiter = max(_DELIMITERS, key=lambda candidate: first_line.count(candidate.encode()))
    _, headings = next(_records(path, delimiter), (0, []))
    if not headings:
        raise InputError(f"{path.name} is empty. It needs a row of column names and rows of data.")

    columns = ", ".join(f"c{position}: 'varchar'" for position in range(len(headings)))
    try:
        connection.scratch(
            scratch,
            f"as from read_csv({literal(glob.escape(str(path.absolute())))}, auto_detect = false, header = true, "
            f"delim = {literal(delimiter)}, quote = '\"', escape = '\"', columns = {{{columns}}}, "
            "compression = 'none', hive_partitioning = false)",
        )
    except QueryError as error:
        for line, cells in _records(path, delimiter):
            if len(cells) != len(headings):
                raise InputError(
                    f"{path.name}, line {line}: {len(cells)} cells under {len(headings)} column names. "
                    f"Mend the line, and put quotes around text that holds a {delimiter!r}."
                ) from error
        raise InputError(f"{path.name} can't be read as CSV: {str(error).splitlines()[0]}") from error

    def place(row: int) -> str:
        return f"line {next(islice(_records(path, delimiter), row + 1, None))[0]}"

    return RawTable(path.name, checksum, scratch, numbered(scratch), headings, place)


def _records(path: Path, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each record that is not an empty line, with the number of its first line."""
    with path.open(encoding="utf-8-sig", errors="surrogateescape", newline="") as file:
        reader = csv.reader(file, delimiter=delimiter)
        line = 1
        try:
            for cells in reader:
                "".join(cells).encode()
                if cells:
                    yield line, cells
                line = reader.line_num + 1
        except UnicodeError:
            raise InputError(f"{path.name}, line {line}: the text is not UTF-8. Save it as CSV in UTF-8.") from None
        except csv.Error as error:
            raise InputError(f"{path.name}, line {line}: {error}. Check its quotes.") from None
