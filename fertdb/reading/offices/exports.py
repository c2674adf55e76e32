"""The CSV exports of Statistics Canada, CDC WONDER and UNdata."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal, InvalidOperation
from itertools import takewhile

from fertdb.errors import InputError
from fertdb.messages import counted
from fertdb.reading.raw import FLAG, Hints, Request, Row, Sheet

Reader = Callable[[Iterator[Row], str, Request, Hints], Sheet]

_CANADA_MARKS = {"p": "provisional", "r": "revised", "E": "to be used with caution"}


def reader_for(header: list[str]) -> Reader | None:
    if header[:2] == ["REF_DATE", "GEO"] and {"UOM", "VALUE"} <= set(header):
        return _statistics_canada
    if header[:1] == ["Notes"] and any(f"{heading} Code" in header for heading in header):
        return _wonder
    return _undata if header[:1] == ["Country or Area"] and "Value" in header else None


def whole_rows(rows: Iterator[Row], name: str) -> tuple[list[str], Iterator[Row]]:
    """The header, and the rows after it, which must all be as long."""
    _, header = next(rows)

    def checked() -> Iterator[Row]:
        for line, cells in rows:
            if len(cells) == len(header):
                yield line, cells
            elif any(cells):
                raise InputError(
                    f"{name}, line {line}: {counted(len(cells), 'cell')} under {len(header)} column names. Download the file again."
                )

    return header, checked()


def scaled(value: str, power: str) -> str:
    """A figure times a power of ten. Text that is no number stays as it is, to be refused with its line."""
    try:
        return f"{Decimal(value).scaleb(int(power)):f}" if power.isdigit() and 0 < int(power) < 13 else value
    except InvalidOperation:
        return value


def _statistics_canada(rows: Iterator[Row], name: str, request: Request, hints: Hints) -> Sheet:
    header, rows = whole_rows(rows, name)
    dimensions = [heading for heading in header[: header.index("UOM")] if heading != "DGUID"]
    hints.format, hints.decimal, hints.dimensions = "Statistics Canada CSV", "point", tuple(dimensions)

    def cells() -> Iterator[Row]:
        for line, row in rows:
            named = dict(zip(header, row, strict=True))
            named["GEO"] = re.sub(r", place of (residence|occurrence).*", "", named["GEO"])
            marks = [
                _CANADA_MARKS[mark] for mark in (named.get("STATUS"), named.get("SYMBOL")) if mark in _CANADA_MARKS
            ]
            yield (
                line,
                [
                    *(named[heading] for heading in dimensions),
                    scaled(named["VALUE"], named.get("SCALAR_ID", "")),
                    ", ".join(marks),
                ],
            )

    return Sheet([*dimensions, "value", FLAG], cells(), hints)


def _wonder(rows: Iterator[Row], name: str, request: Request, hints: Hints) -> Sheet:
    """Labels are read, not codes: the age code 15 means under 15. A total leaves empty what it adds up."""
    header, rows = whole_rows(takewhile(lambda row: row[1][:1] != ["---"], rows), name)
    kept = [
        at for at, heading in enumerate(header) if at and heading.removesuffix(" Code") not in set(header) - {heading}
    ]
    grouped = {at for at in kept if f"{header[at]} Code" in header}
    headings = [
        re.sub(r"^State( of Residence)?$", "region", re.sub(r"^Age of Mother.*", "age", header[at])) for at in kept
    ]
    headings = ["population" if heading == "Female Population" else heading for heading in headings]
    hints.format, hints.decimal = "CDC WONDER export", "point"
    hints.dimensions = tuple(heading for at, heading in zip(kept, headings, strict=True) if at in grouped)
    cells = ((line, [row[at] or "Total" * (at in grouped and row[0] == "Total") for at in kept]) for line, row in rows)
    return Sheet(headings, cells, hints)


def _undata(rows: Iterator[Row], name: str, request: Request, hints: Hints) -> Sheet:
    """A table of footnotes follows the data. Each figure takes its footnotes as its flag."""
    everything = list(rows)
    end = next((at for at, (_, cells) in enumerate(everything) if cells[:1] == ["footnoteSeqID"]), len(everything))
    notes = {cells[0]: cells[1] for _, cells in everything[end + 1 :] if len(cells) > 1}
    header, rows = whole_rows(iter(everything[:end]), name)
    value = header.index("Value")
    hints.format, hints.decimal = "UNdata export", "point"
    hints.dimensions = tuple(
        heading for heading in header[1:value] if heading not in ("Record Type", "Reliability", "Source Year")
    )
    cells = (
        (
            line,
            [
                *row[: value + 1],
                " ".join(notes.get(number, "") for number in "".join(row[value + 1 :]).split(",")).strip(),
            ],
        )
        for line, row in rows
    )
    return Sheet(["region", *header[1 : value + 1], FLAG], cells, hints)
