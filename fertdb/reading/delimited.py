"""Reads CSV and its kin. A clean file goes straight to DuckDB; any other passes through Python."""

import csv
import io
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from fertdb.engine.connection import Connection
from fertdb.errors import InputError, QueryError
from fertdb.reading import limits, storing, tabular
from fertdb.reading.raw import Hints, RawTable, Request, Row, numbered

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


def rows_of(path: Path, name: str, delimiter: str) -> Iterator[Row]:
    """Each record with its cells stripped, and the number of its first line."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        yield from _rows(_lines(file, name), name, delimiter)


def _lines(file: io.TextIOBase, name: str) -> Iterator[str]:
    while line := file.readline(limits.LINE_BYTES + 1):
        limits.check(name, len(line), limits.LINE_BYTES, "characters on one line")
        yield line


def _rows(lines: Iterable[str], name: str, delimiter: str) -> Iterator[Row]:
    # Spaces after a closing quote are common and harmless, so the reader is lenient; a quote left open is not.
    reader = csv.reader(_ended(lines), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if cells and _END in cells[-1]:
                raise csv.Error("a quote is never closed")
            if any("\0" in cell for cell in cells):
                raise csv.Error("the text holds a NUL character")
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{name}, line {line}: {error}. Mend the line; if the file is cut short, get it again."
        ) from None


_END = "\ufdd0"  # a code point that is never text


def _ended(lines: Iterable[str]) -> Iterator[str]:
    yield from lines
    yield _END


def find_delimiter(path: Path, name: str, request: Request, hints: Hints) -> str:
    """The one under which a row looks most like the header, or else the one that gives the most cells."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        lines = list(islice(_lines(file, name), tabular.SEARCHED_ROWS))

    def rank(delimiter: str) -> tuple[int, int]:
        rows: list[Row] = []
        with suppress(InputError):  # the sample may end inside quotes
            for row in _rows(lines, name, delimiter):
                rows.append(row)
        return tabular.best_header(rows, request)[1], sum(len(cells) for _, cells in rows)

    delimiter = max(_DELIMITERS, key=rank)
    hints.format = f"text with {_DELIMITERS[delimiter]}"
    hints.decimal = None if delimiter == "," else "unsure"
    return delimiter


def read_clean(
    connection: Connection, path: Path, name: str, delimiter: str, request: Request, hints: Hints, scratch: str
) -> RawTable | None:
    """None unless the file is one header line and then only data."""
    top = list(islice(rows_of(path, name, delimiter), tabular.SEARCHED_ROWS))
    if request.range or request.header_rows or len(top) < 2 or tabular.best_header(top, request)[0] != 0:
        return None
    headings = top[0][1]
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2**16, 0))
        tail = file.read().decode(errors="replace").splitlines()[1:]
    ends = [cells for _, cells in top[1:]] + [[cell.strip(' "') for cell in line.split(delimiter)] for line in tail]
    if (
        not top[1][1][:1]
        or not top[1][1][0]
        or tabular.is_subheading(top[1][1])
        or any(cell.startswith(' "') for line in tail for cell in line.split(delimiter))
    ):
        return None
    if any(cells == headings or sum(map(bool, cells)) < 2 or tabular.is_note(cells, len(headings)) for cells in ends):
        return None
    try:
        connection.scratch(scratch, f"as from {storing.csv_reader(path, len(headings), delimiter)}")
    except QueryError:
        return None

    def place(row: int) -> str:
        records = (line for line, cells in rows_of(path, name, delimiter) if cells)
        return f"line {next(islice(records, row + 1, None))}"

    return RawTable(name, scratch, numbered(scratch), headings, place, hints)
