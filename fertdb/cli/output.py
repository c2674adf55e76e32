"""Prints a query's rows as a table, CSV or JSON, and looks after the streams that they go to."""

import csv
import io
import json
import math
import os
import shutil
import sys
import textwrap
from decimal import Decimal
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from fertdb.engine.connection import Rows

_PROSE = ("note", "message", "description")


def prepare_streams() -> None:
    """Whatever the system's code page, a pipe or file gets UTF-8. A terminal gets escapes for what it can't show."""
    if sys.stdout is None:  # the caller closed it
        sys.stdout = io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")


def discard_unwritten() -> None:
    """Drops output that can't be written, on which Python would fail once more at its exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_rows(result: "Rows", output_format: str = "table") -> None:
    if output_format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(result.columns)
        writer.writerows(result.rows)
    elif output_format == "json":
        records = (dict(zip(result.columns, map(_json_value, row), strict=True)) for row in result.rows)
        click.echo("[" + ",\n ".join(json.dumps(record, ensure_ascii=False, default=str) for record in records) + "]")
    else:
        click.echo(_table(result))


def _json_value(value: object) -> object:
    if isinstance(value, Decimal):
        return float(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _table(result: "Rows") -> str:
    """Columns are never cut or dropped to fit. Notes become footnotes, and other prose wraps."""
    from rich.cells import cell_len

    notes: dict[str, str] = {}
    columns = []
    for position, name in enumerate(result.columns):
        values = [row[position] for row in result.rows]
        if name == "unweighted_exposure" and len(result.columns) > 1 and all(value is None for value in values):
            continue  # published data have none
        if name == "note":
            values = [notes.setdefault(str(note), f"[{len(notes) + 1}]") if note else "" for note in values]
        numeric = all(isinstance(value, int | float | Decimal | None) for value in values)
        texts = [name, *_texts(values)]
        width = max(map(cell_len, texts))
        pads = [" " * (width - cell_len(text)) for text in texts]
        columns.append([pad + text if numeric else text + pad for pad, text in zip(pads, texts, strict=True)])

    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    if result.columns and result.columns[-1] in _PROSE[1:]:
        lines = [_wrapped(line, len(lines[0]) - len(result.columns[-1])) for line in lines]
    footnotes = [_wrapped(f"{mark} {note}", len(mark) + 1) for note, mark in notes.items()]
    return "\n".join([click.style(lines[0], bold=True), *lines[1:], *footnotes] if lines else [])


def _texts(values: list[object]) -> list[str]:
    """A column's values, with as many decimals as its numbers need, up to six."""
    floats = [value for value in values if isinstance(value, float) and math.isfinite(value)]
    most = 2 if max(map(abs, floats), default=0) >= 1000 else 6
    decimals = next((few for few in range(most) if all(value == round(value, few) for value in floats)), most)

    def text(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.{decimals}f}"
        # Control characters in users' text must not steer the terminal.
        return "NULL" if value is None else "".join(c if c.isprintable() else " " for c in str(value))

    return [text(value) for value in values]


def _wrapped(line: str, indent: int) -> str:
    room = shutil.get_terminal_size((120, 24)).columns - indent
    if room < 30 or not sys.stdout.isatty():
        return line
    return line[:indent] + ("\n" + " " * indent).join(textwrap.wrap(line[indent:], room))
