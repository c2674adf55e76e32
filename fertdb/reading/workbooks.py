"""Reads xlsx, xls and ods."""

import datetime
import re
import zipfile
from itertools import islice
from pathlib import Path

from fertdb.errors import InputError
from fertdb.messages import flag, listed
from fertdb.reading import archives, limits, tabular
from fertdb.reading.offices import eurostat_workbooks
from fertdb.reading.raw import Hints, Request, Row, Sheet


def read(path: Path, name: str, request: Request, hints: Hints) -> Sheet:
    sheets = _sheets(path, name, request.sheet)
    if not request.range and (found := eurostat_workbooks.read(sheets, request, hints)):
        return found

    scores = {
        title: tabular.best_header(list(islice(rows, tabular.SEARCHED_ROWS)), request)[1]
        if any(any(cells) for _, cells in rows)
        else -1
        for title, rows in sheets.items()
    }
    best = [title for title, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        raise InputError(f"{name} has the sheets {listed(sheets, 40)}. Choose one, as in {flag('sheet', best[0])}.")
    hints.format = f'workbook, sheet "{best[0]}"'
    if len(sheets) > 1:
        hints.remarks.append(f'the sheet "{best[0]}" looks most like the table; --sheet picks another')
    width = max(
        (position + 1 for _, cells in sheets[best[0]] for position, cell in enumerate(cells) if cell), default=0
    )
    return tabular.find_table(((line, cells[:width]) for line, cells in sheets[best[0]]), name, request, hints, "row")


def _sheets(path: Path, name: str, wanted: str | None) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook

    _check_size(path, name)
    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        titles = [
            title for title in book.sheet_names if wanted is None or title.strip().casefold() == wanted.casefold()
        ]
        grids = {title: book.get_sheet_by_name(title).to_python(skip_empty_area=False) for title in titles}
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic of the parser is no Exception
        raise InputError(f"{name} is not a whole workbook: {error}. Save or download it again.") from error
    if not grids:
        raise InputError(f'{name} has no sheet "{wanted}". Its sheets are {listed(book.sheet_names, 40)}.')
    return {
        title: [(number, [_text(cell) for cell in row]) for number, row in enumerate(grid, start=1)]
        for title, grid in grids.items()
    }


def _check_size(path: Path, name: str) -> None:
    """A sheet is read as a full rectangle, so one stray cell far away would take all memory."""
    limits.check(name, path.stat().st_size, limits.IN_MEMORY_BYTES, "bytes")
    if not zipfile.is_zipfile(path):
        return
    try:
        with zipfile.ZipFile(path) as archive:
            limits.check(
                name,
                sum(member.file_size for member in archive.infolist()),
                limits.IN_MEMORY_BYTES,
                "bytes once unpacked",
            )
            for member in archive.namelist():
                if member.startswith("xl/worksheets/"):
                    cells = re.findall(rb'<c r="([A-Z]+)(\d+)"[^>]*[^/]>', archive.read(member))
                    columns = 26 ** max((len(letters) for letters, _ in cells), default=0) // 2
                    limits.check(
                        name,
                        columns * max((int(row) for _, row in cells), default=0),
                        2 * limits.CELLS,
                        "cells in a sheet",
                    )
    except archives.DAMAGE as error:
        raise InputError(f"{name} is not a whole workbook: {error}. Save or download it again.") from error


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # With an exponent, a number can't be taken for text with a separator of thousands.
        return (
            str(int(cell))
            if cell.is_integer()
            else repr(cell) + "e0" * bool(re.fullmatch(r"\d{1,3}\.\d{3}", repr(cell)))
        )
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    return str(cell).strip().replace("\0", " ")
