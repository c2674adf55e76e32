"""Turns values and names into SQL. Users' text reaches a query only through here."""

import math
from collections.abc import Iterable
from numbers import Integral, Real

from fertdb.errors import OptionError


def literal(value: object) -> str:
    """A value as a SQL literal."""
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real) and math.isfinite(value):
        return f"{float(value):.17e}"
    text = str(value)
    if "\0" in text:
        raise OptionError(f"{text!r} holds a NUL character. Remove it.")
    return "'" + text.replace("'", "''") + "'"


def literals(values: Iterable[object]) -> str:
    """Values as the inside of a SQL list."""
    return ", ".join(literal(value) for value in values)


def identifier(name: str) -> str:
    """A table's or column's name, quoted."""
    return '"' + name.replace('"', '""') + '"'
