"""Puts cells into a scratch table, as text."""

import csv
import glob
from array import array
from pathlib import Path

from fertdb.engine.connection import Connection
from fertdb.quoting import literal
from fertdb.reading.raw import RawTable, Sheet, numbered


def csv_reader(path: Path, width: int, delimiter: str = ",") -> str:
    """SQL that reads a well-formed UTF-8 file with one header line, guessing nothing."""
    columns = ", ".join(f"c{position}: 'varchar'" for position in range(width))
    return (
        f"read_csv({literal(glob.escape(str(path.absolute())))}, auto_detect = false, header = true, "
        f"delim = {literal(delimiter)}, quote = '\"', escape = '\"', columns = {{{columns}}}, "
        "compression = 'none', hive_partitioning = false)"
    )


def store(connection: Connection, sheet: Sheet, name: str, folder: Path, scratch: str) -> RawTable:
    """Goes through a tidy CSV file in `folder`, which is the quickest way into DuckDB."""
    lines, width = array("q"), len(sheet.headings)
    tidy = folder / "tidy.csv"
    with tidy.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(range(width))
        for line, cells in sheet.rows:
            lines.append(line)
            writer.writerow(cells)
    connection.scratch(scratch, f"as from {csv_reader(tidy, width)}")
    return RawTable(
        name, scratch, numbered(scratch), sheet.headings, lambda row: f"{sheet.unit} {lines[row]}", sheet.hints
    )
