"""Eurostat's bulk TSV and SDMX-CSV, and the codes that all its formats share."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from fertdb.errors import InputError
from fertdb.reading.offices.exports import scaled, whole_rows
from fertdb.reading.raw import FLAG, Hints, Request, Row, Sheet
from fertdb.resources import seed

_SOURCE_CODE = "(status code)"


@cache
def dimension_of(heading: str) -> str | None:
    """Eurostat's name for a dimension, from that name or its label."""
    text = re.sub(r"\s*(\((Labels|Codes)\)|\[\w+\])$", "", heading).casefold()
    return next(
        (
            row["dimension"]
            for row in seed("eurostat_dimensions")
            if text in (row["dimension"], row["label"].casefold())
        ),
        None,
    )


@cache
def _meaning(dimension: str, text: str) -> str:
    if code := re.search(r"\[([\w-]+)\]$", text):  # a workbook that has both labels and codes
        text = code[1]
    if dimension == "geo":
        return next((row["code"] for row in seed("eurostat_regions") if row["name"] == text), text)
    known = (row for row in seed("eurostat_codes") if row["dimension"] == dimension)
    return next((row["value"] for row in known if text in (row["code"], row["label"])), text)


@cache
def flag_words(letters: str) -> str:
    return ", ".join(_meaning("flag", letter) for letter in letters.casefold() if letter.isalpha())


def tidy(
    dimensions: list[str], rows: Iterable[Row], request: Request, hints: Hints, title: str = "", unit: str = "line"
) -> Sheet:
    """Gives rows of dimensions, value and flag letters the names and labels of fertdb."""
    names = [dimension_of(name) or name for name in dimensions]
    columns = {row["dimension"]: row["column"] for row in seed("eurostat_dimensions")}
    headings = [columns.get(name, name) for name in names]
    hints.decimal, hints.padded = hints.decimal or "point", True
    hints.dimensions = tuple(headings)
    hints.defaults = {"agedef": "COMPLET"}
    if request.table == "births":
        hints.defaults["sex"] = "Total"  # the newborn's
    if request.table == "populations":
        hints.as_of = "jan1"
    if (
        request.table == "marriages"
        and "marsta" not in names
        and (not title or re.search("nsinagec|first", title.casefold()))
    ):
        hints.constants["previous_status"] = "never_married"
    # Several of the legal statuses are read as one.
    status = [names.index("marsta")] if "marsta" in names else []
    hints.parts = (_SOURCE_CODE,) * len(status)

    def translated() -> Iterator[Row]:
        for line, (*labels, value, flags) in rows:
            yield line, [*map(_meaning, names, labels), *(labels[at] for at in status), value, flag_words(flags)]

    value = "asfr" if request.table == "rates" and "indic_de" not in names and "sex" not in names else "value"
    return Sheet([*headings, *hints.parts, value, FLAG], translated(), hints, unit)


def is_bulk_file(start: str) -> bool:
    return bool(re.match(r"\w+(,\w+)+\\\w+\s*\t", start))


def read_bulk_file(rows: Iterator[Row], name: str, request: Request, hints: Hints) -> Sheet:
    """The first column holds all dimensions but one, which runs across. A flag follows its value after a space."""
    header, rows = whole_rows(rows, name)
    down, across = header[0].split("\\")[:2]
    hints.format = "Eurostat bulk TSV"

    def cells() -> Iterator[Row]:
        for line, (key, *values) in rows:
            if key.count(",") != down.count(","):
                raise InputError(
                    f'{name}, line {line}: "{key}" does not have the parts {down}. Download the file again.'
                )
            for label, cell in zip(header[1:], values, strict=True):
                match = re.fullmatch(r"(\S+) +([a-z]*@?[A-Z]?)", cell)
                yield line, [*key.split(","), label, *(match.groups() if match else (cell, ""))]

    return tidy([*down.split(","), across], cells(), request, hints)


def is_sdmx(header: list[str]) -> bool:
    codes = [heading.partition(":")[0] for heading in header]
    return bool(codes) and codes[0].partition("[")[0] in ("DATAFLOW", "STRUCTURE") and "OBS_VALUE" in codes


def read_sdmx(rows: Iterator[Row], name: str, request: Request, hints: Hints) -> Sheet:
    """SDMX-CSV 1 and 2: the dimensions stand before OBS_VALUE, and the attributes after it."""
    header, rows = whole_rows(rows, name)
    codes = [heading.partition(":")[0] for heading in header]
    start = 1 + max(
        at
        for at, code in enumerate(codes)
        if at == 0 or code in ("STRUCTURE_ID", "STRUCTURE_NAME", "ACTION", "LAST UPDATE")
    )
    # With names, each column of codes is followed by one of labels.
    positions = range(start, codes.index("OBS_VALUE"), 2 if "STRUCTURE_NAME" in codes else 1)
    first = next(rows, None)
    hints.format, hints.decimal = "SDMX-CSV", "point" if hints.decimal is None else hints.decimal

    def cells() -> Iterator[Row]:
        for line, row in _with_first(first, rows):
            named = dict(zip(codes, row, strict=True))
            flags = (named.get("OBS_FLAG") or named.get("OBS_STATUS", "")).partition(":")[0]
            labels = [re.sub(r"^([\w-]+): ?.+", r"\1", row[at]) for at in positions]
            yield line, [*labels, scaled(named["OBS_VALUE"], named.get("UNIT_MULT", "")), "" if flags == "A" else flags]

    dimensions = [codes[at] for at in positions]
    source = " ".join(first[1][:start]) if first else ""
    if "ESTAT" in source:
        return tidy(dimensions, cells(), request, hints, source)
    hints.dimensions = tuple(dimensions)
    return Sheet([*dimensions, "value", FLAG], cells(), hints)


def _with_first(first: Row | None, rows: Iterator[Row]) -> Iterator[Row]:
    if first:
        yield first
        yield from rows
