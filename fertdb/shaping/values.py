"""The kinds of cell: labels, numbers, dates and identifiers.

SQL reads the usual cells of a column. Python reads the odd ones, once for each distinct text.
"""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass

from fertdb.vocabulary import ages, dates, numbers
from fertdb.vocabulary.dates import GREGORIAN, Calendar
from fertdb.vocabulary.labels import BadLabel, Reader
from fertdb.vocabulary.numbers import is_missing

_IMPUTE = "To load it, say how its month is to be chosen: --impute middle or --impute random."
_ZONED = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:[\d:.]+(Z|[-+]\d\d[\d:]*)")
MOST_AT_A_BIRTH = 6


@dataclass(frozen=True)
class Conventions:
    """How one source writes its cells.

    dates: cmc, dmy, mdy, excel, or None if only unambiguous dates can be read
    decimal: point, comma, or None if only unambiguous numbers can be read
    impute: whether a year or a season may stand for a date; None where no imputation is on offer
    """

    dates: str | None = None
    decimal: str | None = "point"
    calendar: Calendar = GREGORIAN
    impute: bool | None = None


class Kind(ABC):
    sql_type = "varchar"

    def usual(self, cell: str, numeric: bool, conventions: Conventions) -> str:
        """SQL that gives a usual cell's value, and NULL for an odd one."""
        return "null"

    def unchecked(self, cell: str, numeric: bool, conventions: Conventions) -> str:
        """The same for a cell that is known to be usual or empty."""
        return self.usual(cell, numeric, conventions)

    @abstractmethod
    def read(self, text: str, conventions: Conventions) -> object:
        """An odd cell's value. Raises BadLabel."""


@dataclass(frozen=True)
class Label(Kind):
    reader: Reader

    def read(self, text: str, conventions: Conventions) -> str:
        return self.reader(text)


@dataclass(frozen=True)
class Age(Kind):
    """A person's age in completed years."""

    sql_type = "integer"

    def read(self, text: str, conventions: Conventions) -> int | None:
        return ages.single(text)


@dataclass(frozen=True)
class Number(Kind):
    """A number of 0 or more."""

    may_be_missing: bool = True
    sql_type = "double"

    def usual(self, cell: str, numeric: bool, conventions: Conventions) -> str:
        plain = "" if numeric else f" and not contains({cell}, '_')"  # DuckDB reads 1_0 as 10
        if not numeric and conventions.decimal != "point":
            plain += f" and not contains({cell}, '.')"
        number = self.unchecked(cell, numeric, conventions)
        return f"case when {number} between 0 and 1e18{plain} then {number} end"

    def unchecked(self, cell: str, numeric: bool, conventions: Conventions) -> str:
        if not numeric and conventions.decimal == "comma":
            cell = f"replace({cell}, ',', '.')"
        return f"try_cast({cell} as double)"

    def read(self, text: str, conventions: Conventions) -> float | None:
        if is_missing(text):
            if not self.may_be_missing:
                raise BadLabel("is missing, and every row needs one.")
            return None
        return numbers.read(text, conventions.decimal)


@dataclass(frozen=True)
class Date(Kind):
    """A date, as the integer yyyymmdd. An empty cell means `if_empty`: none, unknown, or a fault."""

    if_empty: str = "fault"
    sql_type = "integer"

    def usual(self, cell: str, numeric: bool, conventions: Conventions) -> str:
        if (code := self.unchecked(cell, numeric, conventions)) == "null":
            return code
        iso = f"({cell} like '____-__-__' or {cell} like '____-__-__ 00:00:00') and {cell} between '1' and '3'"
        return f"case when {iso} then {code} end"

    def unchecked(self, cell: str, numeric: bool, conventions: Conventions) -> str:
        if conventions.dates == "cmc" or conventions.calendar != GREGORIAN or numeric:
            return "null"
        day = f"try_cast({cell} as date)"
        return f"(year({day}) * 10000 + month({day}) * 100 + day({day}))::integer"

    def read(self, text: str, conventions: Conventions) -> int | None:
        if _ZONED.fullmatch(text):
            raise BadLabel(
                "has a time zone, so its day depends on the place. Give the local date alone.", recodable=False
            )
        return self.checked(
            None if dates.is_empty(text) else dates.read(text, conventions.dates, conventions.calendar), conventions
        )

    def checked(self, date: int | None, conventions: Conventions) -> int | None:
        """What this column makes of a date, or of none."""
        if date is not None and date < 0 and not conventions.impute:
            mend = "Give its month." if conventions.impute is None else _IMPUTE
            raise BadLabel(f"gives only a year or a season. {mend}", recodable=False)
        if date is not None:
            return date
        if self.if_empty == "fault":
            raise BadLabel("is missing, and every row needs one.")
        return None if self.if_empty == "none" else dates.UNKNOWN_DATE


@dataclass(frozen=True)
class Multiplicity(Kind):
    """How many live births a row stands for. Surveys use 7, 8 and 9 for answers that are not known."""

    sql_type = "integer"

    def read(self, text: str, conventions: Conventions) -> int:
        if is_missing(text):
            raise BadLabel(
                "is missing. If such rows are not live births, keep the others with --where children.COLUMN=VALUE."
            )
        if (births := numbers.read(text, conventions.decimal)) not in range(MOST_AT_A_BIRTH + 1):
            raise BadLabel(f"is not a number of live births from 0 to {MOST_AT_A_BIRTH}.")
        return int(births)


@dataclass(frozen=True)
class Identifier(Kind):
    """Text that names a person or a group. A whole number is the same with or without its .0."""

    may_be_missing: bool = False

    def usual(self, cell: str, numeric: bool, conventions: Conventions) -> str:
        if numeric:
            return f"case when {cell} = floor({cell}) then try_cast({cell} as hugeint)::varchar end"
        untidy = f"starts_with({cell}, ' ') or ends_with({cell}, ' ') or ends_with({cell}, '.0')"
        bare = f"trim({cell})"
        tidied = f"if(regexp_full_match({bare}, '[0-9]+[.]0'), left({bare}, length({bare}) - 2), {bare})"
        return f"nullif(if({untidy}, {tidied}, {cell}), '')"

    def read(self, text: str, conventions: Conventions) -> str | None:
        if not text and not self.may_be_missing:
            raise BadLabel("is missing, and every row needs one.")
        return text or None
