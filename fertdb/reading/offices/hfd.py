"""The text files of the Human Fertility Database: a title, a date, and columns lined up with spaces."""

import re
from collections.abc import Iterator
from pathlib import Path

from fertdb.errors import InputError
from fertdb.reading.offices.exports import whole_rows
from fertdb.reading.raw import Hints, Row, Sheet


def recognises(start: str) -> bool:
    return bool(re.match(r".+, .+\r?\nLast modified: .*\r?\n(Year|Cohort) ", start))


def read(path: Path, name: str, hints: Hints) -> Sheet:
    title, _, *lines = path.read_text(encoding="utf-8-sig").strip().splitlines()
    header, rows = whole_rows(((number, line.split()) for number, line in enumerate(lines, start=3)), name)
    if header[0] != "Year" or "ARDY" in header:
        raise InputError(
            f"{name} is by cohort. Load the file by calendar year and completed age, whose name has RR or TR."
        )
    hints.format, hints.decimal = "Human Fertility Database text", "point"
    hints.constants = {"region": re.split(r", (?=[A-Z][a-z]+ [a-z])|, (?=[A-Z][a-z]+-[a-z])", title)[0], "age": "Total"}
    hints.parts = ("Cohort",)  # the two Lexis triangles of a year and age
    if "Total" not in header or "births" not in title.casefold():
        return Sheet(header, rows, hints)

    labels = header.index("Total")
    orders = [heading.removeprefix("B").replace("p", "+") for heading in header[labels:]]

    def by_order() -> Iterator[Row]:
        for line, cells in rows:
            yield from ((line, [*cells[:labels], *pair]) for pair in zip(orders, cells[labels:], strict=True))

    return Sheet([*header[:labels], "birth_order", "births"], by_order(), hints)
