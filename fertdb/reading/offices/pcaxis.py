"""PC-Axis files: statements of the form KEYWORD[language]("subkey")=values; and then DATA in row-major order."""

import math
import re
from collections.abc import Iterator
from itertools import product

from fertdb.errors import InputError
from fertdb.reading import limits
from fertdb.reading.raw import Hints, Request, Row, Sheet

_STATEMENT = re.compile(r'\s*([A-Z][A-Z0-9-]*)(?:\[([\w-]+)\])?(?:\(((?:"[^"]*"|[,\s])*)\))?\s*=')
_VALUE = re.compile(r'((?:"[^"]*"|[^";])*+);')
_CELL = re.compile(r'"([^"]*)"|[^\s,;"]+')

# Keyword, language and subkey -> values.
Keywords = dict[tuple[str, str, str], list[str]]


def recognises(start: str) -> bool:
    return bool(
        re.match(r"(CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGE|CREATION-DATE|DECIMALS|MATRIX|SUBJECT-\w+)\s*=", start)
    )


def read(text: str, name: str, request: Request, hints: Hints) -> Sheet:
    keywords, start = _keywords(text, name)
    language = "en" if any(key[:2] == ("VALUES", "en") for key in keywords) else ""
    stub, heading = (keywords.get((keyword, language, ""), []) for keyword in ("STUB", "HEADING"))
    variables = [*stub, *heading]
    labels = [keywords.get(("VALUES", language, variable), []) for variable in variables]
    if not labels or not all(labels):
        raise InputError(
            f"{name} is not a whole PC-Axis file: STUB, HEADING or some VALUES are missing. Download it again."
        )
    limits.check(name, math.prod(map(len, labels)), limits.CELLS, "cells")

    hints.format, hints.decimal, hints.padded = "PC-Axis", "point", True
    hints.dimensions = tuple(variable.strip() for variable in variables)
    if any(
        key[0] == "REFPERIOD" and re.search(r"31\.? dec", " ".join(value).casefold()) for key, value in keywords.items()
    ):
        hints.as_of = "dec31" if request.table == "populations" else None
    cells = _cells(text, start)
    if any(key[0] == "KEYS" for key in keywords):
        # Keys are in the file's own language, as values or as codes.
        kinds = [
            (keywords.get(("KEYS", "", variable), ["VALUES"])[0], "", variable)
            for variable in keywords.get(("STUB", "", ""), [])
        ]
        keys = [dict(zip(keywords.get(kind, []), own, strict=False)) for kind, own in zip(kinds, labels, strict=False)]
        return Sheet([*hints.dimensions, "value"], _sparse(list(cells), keys, labels[len(stub) :], name), hints)
    return Sheet([*hints.dimensions, "value"], _full(cells, labels, name), hints)


def _keywords(text: str, name: str) -> tuple[Keywords, int]:
    """The statements before DATA, and where the data start."""
    keywords: Keywords = {}
    position = 0
    while statement := _STATEMENT.match(text, position):
        if statement[1] == "DATA":
            if not text.rstrip(" \t\r\n\x1a").endswith(";"):
                break
            return keywords, statement.end()
        if not (value := _VALUE.match(text, statement.end())):
            break
        # Quoted parts with no comma between them are one long text.
        items = [
            ("".join(re.findall(r'"([^"]*)"', item)) or item.strip(' \r\n"'))
            for item in re.findall(r'(?:"[^"]*"|[^",])+', value[1])
        ]
        keywords[statement[1], statement[2] or "", (statement[3] or "").strip().strip('"')] = items
        position = value.end()
    line = text.count("\n", 0, position) + 1
    raise InputError(
        f"{name}, line {line}: this is not a whole PC-Axis file, as a statement or the DATA do not end. Download it again."
    )


def _cells(text: str, start: int) -> Iterator[tuple[int, str]]:
    for line, content in enumerate(text[start:].rstrip("\x1a").splitlines(), start=text.count("\n", 0, start) + 1):
        yield from ((line, cell[0] if cell[1] is None else cell[1]) for cell in _CELL.finditer(content))


def _figure(cell: str) -> str:
    """A dash is nil in this format. Dots are missing marks as they stand."""
    return "0" if cell == "-" else cell


def _full(cells: Iterator[tuple[int, str]], labels: list[list[str]], name: str) -> Iterator[Row]:
    try:
        yield from ((line, [*key, _figure(cell)]) for key, (line, cell) in zip(product(*labels), cells, strict=True))
    except ValueError:
        raise InputError(
            f"{name}: DATA does not have the {math.prod(map(len, labels)):,} figures that VALUES call for. Download it again."
        ) from None


def _sparse(
    cells: list[tuple[int, str]], keys: list[dict[str, str]], across: list[list[str]], name: str
) -> Iterator[Row]:
    """With KEYS, each row starts with its stub, and rows of zeros are left out."""
    size = len(keys) + math.prod(map(len, across))
    given = {}
    for start in range(0, len(cells), size):
        row = cells[start : start + size]
        stub = tuple(known.get(cell) for known, (_, cell) in zip(keys, row, strict=False))
        if len(row) < size or None in stub or stub in given:
            raise InputError(
                f"{name}, line {row[0][0]}: the row's keys or figures do not match VALUES. Download the file again."
            )
        given[stub] = row[len(keys) :]
    for labels in product(*(known.values() for known in keys)):
        figures = given.get(labels) or [(cells[-1][0] if cells else 1, "0")] * (size - len(keys))
        yield from (
            (line, [*labels, *key, _figure(cell)]) for key, (line, cell) in zip(product(*across), figures, strict=True)
        )
