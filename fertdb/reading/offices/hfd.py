"""The text files of the Human Fertility and Mortality Databases: a title, a date, and columns lined up with spaces."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from fertdb.errors import InputError
from fertdb.reading import limits
from fertdb.reading.offices import cubes
from fertdb.reading.raw import Hints, Request, Row, Sheet

_HEADER = re.compile(r"\s*((Code|PopName)\s+)?(Year|Cohort)\s")
_COLUMN = re.compile(r"Code|PopName|Year|Age|ARDY|Cohort|Female|Male|Total|Exposure|(B|ASFR)\dp?|ASFR|E\dp?x")
_PARITY = re.compile(r"E\dp?x")
# A title is the region, whose name may hold commas, and then one of these. A file of all countries has no region.
_SUBJECT = re.compile(
    r"(?:^|, )(?=(?:Live births|Total live births|Births|Female (?:population|exposure)|Exposure|Population size|Period"
    r"|Cohort|Deaths?|Life)\b)"
)
_OTHER_SUBJECT = re.compile(r", (?=[A-Z][a-z]+[ -][a-z])")


def recognises(start: str) -> bool:
    """Without the title lines, all the columns must be those of the two databases."""
    lines = [line for line in start.splitlines() if line.strip()]
    at = next((at for at, line in enumerate(lines[:3]) if _HEADER.match(line)), None)
    if at is None or "\t" in lines[at]:
        return False
    header = lines[at].split()
    if at:
        return "Last modified" in lines[at - 1]
    return all(map(_COLUMN.fullmatch, header)) and all(len(line.split()) == len(header) for line in lines[1:-1])


def read(path: Path, name: str, request: Request, hints: Hints) -> Sheet:
    lines = _lines(path, name)
    top = list(islice(lines, 3))
    at = next((at for at, (_, line) in enumerate(top) if _HEADER.match(line)), 0)
    header, rows = cubes.whole_rows(((number, line.split()) for number, line in chain(top[at:], lines)), name)
    header = ["region" if heading in ("Code", "PopName") else heading for heading in header]
    title = top[0][1].partition("Last modified")[0].strip().strip(",; \t") if at else ""
    split = _SUBJECT.search(title) or _OTHER_SUBJECT.search(title)
    region, subject = (title[: split.start()], title[split.end() :]) if split else ("", title)
    said = (subject or name).casefold()
    if "Lx" in header and "Year" in header and request.table in ("life_table", "unnamed"):
        hints.format, hints.decimal = "Human Mortality Database text", "point"
        hints.constants = {"region": region} if region and "region" not in header else {}
        _refuse_other_life_tables(said, name)
        hints.title = cubes.lines([subject])
        return Sheet(header, rows, hints)
    _refuse_other_shapes(header, said, name)

    by_sex = "Female" in header
    hints.format = f"Human {'Mortality' if by_sex else 'Fertility'} Database text"
    hints.decimal, hints.title = "point" if at else "unsure", cubes.lines([subject])
    hints.constants = {"region": region} if region and "region" not in header else {}
    if "Age" not in header:
        hints.constants["age"] = "Total"
    hints.parts = ("Cohort",)  # the two Lexis triangles of a year and age
    if request.table == "populations" and ({"Exposure", "E0x"} & set(header) or "exposure" in said):
        hints.as_of = "mid-year"
    elif request.table == "populations" and re.search(r"^population size|(^|\.)population5?\.txt", said):
        hints.as_of = "jan1"
    if request.table == "births" and by_sex:
        hints.defaults = {"sex": "Total"}  # the newborn's

    rows = _in_one_territory(rows, header.index("Year"), name)
    if "E0x" in header and all(map(_PARITY.fullmatch, header[header.index("E0x") :])):
        return _lengthened(header, rows, hints, "E0x", ["parity", "Exposure"])
    if by_sex or "Total" not in header or not ("births" in said or "B1" in header):
        return Sheet(header, rows, hints)
    return _lengthened(header, rows, hints, "Total", ["birth_order", "births"])


def _lengthened(header: list[str], rows: Iterator[Row], hints: Hints, first: str, names: list[str]) -> Sheet:
    """A row for each figure from the column `first` on, whose heading gives a birth order or a parity."""
    labels = header.index(first)
    orders = [heading.lstrip("BE").rstrip("x").replace("p", "+") for heading in header[labels:]]
    long = (
        (line, [*cells[:labels], *pair]) for line, cells in rows for pair in zip(orders, cells[labels:], strict=True)
    )
    return Sheet([*header[:labels], *names], long, hints)


def _lines(path: Path, name: str) -> Iterator[tuple[int, str]]:
    with path.open(encoding="utf-8-sig") as file:
        lines = iter(lambda: file.readline(limits.LINE_BYTES + 1), "")
        for number, line in enumerate(lines, start=1):
            limits.check(name, len(line), limits.LINE_BYTES, "characters on one line")
            if line.strip():
                yield number, line


def _refuse_other_life_tables(said: str, name: str) -> None:
    if re.search(r"\(cohort|ltcoh_", said):
        raise InputError(f"{name} is by cohort. Load the women's table by period, fltper_1x1 or fltper_5x1.")
    if re.search(r"\), (males|total)|(^|\.)[mb]ltper_", said):
        raise InputError(f"{name} is of men or of both sexes. Load the women's table, fltper_1x1 or fltper_5x1.")


def _refuse_other_shapes(header: list[str], said: str, name: str) -> None:
    """`said` is the title's subject, or else the file's name. The HMD heads a column of cohorts "Year"."""
    if re.search(r"^(deaths?|life)\b|(^|\.)(deaths|c?mx)_", said):
        raise InputError(
            f"{name} is a table of mortality. Of the Human Mortality Database, load Exposures_1x1, Population or Births, "
            "or fltper_1x1 after --life-table."
        )
    if "Year" not in header or "ARDY" in header or re.search(r"\(cohort|cexposures_", said):
        instead = "Exposures_1x1" if "Female" in header else "whose name has RR or TR"
        raise InputError(f"{name} is by cohort. Load the file by calendar year and completed age, {instead}.")
    if "Cohort" in header and "ASFR" in header:
        raise InputError(
            f"{name} has rates by Lexis triangle, which do not add up to the rate of a year and age. "
            "Load asfrRR, or birthsTR with exposTR."
        )


def _in_one_territory(rows: Iterator[Row], year: int, name: str) -> Iterator[Row]:
    for line, cells in rows:
        if re.fullmatch(r"\d{4}[-+]", cells[year]):
            own = cells[year][:4]
            raise InputError(
                f"{name}, line {line}: the territory changed, so {own} has two populations: {own}- within the old borders "
                f"and {own}+ within the new. Load Exposures_1x1, which has each year within its own borders."
            )
        yield line, cells
