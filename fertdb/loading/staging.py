"""Gives a raw table its input table's columns, with standard labels and real numbers."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from fertdb.engine.connection import Connection
from fertdb.errors import InputError, OptionError
from fertdb.loading.labels import BadLabel, Reader
from fertdb.loading.mapping import Layout, Mapper
from fertdb.loading.tables import Column
from fertdb.messages import counted, flag, listed
from fertdb.quoting import identifier, literal, literals
from fertdb.reading.raw import RawTable
from fertdb.resources import seed


@dataclass(frozen=True)
class Staged:
    """A source, ready to store.

    query: selects the table's columns, `source_row`, and `recoded`, which tells apart rows that --recode made alike
    """

    raw: RawTable
    layout: Layout
    query: str
    rows: int

    @property
    def ignored(self) -> list[str]:
        return [self.raw.headings[position] for position in self.layout.ignored]


class Stager:
    """Stages one source. Labels are read in Python, once for each distinct one; numbers are read in SQL."""

    def __init__(self, connection: Connection, raw: RawTable, mapper: Mapper, scratch: str) -> None:
        self.connection = connection
        self.raw = raw
        self.mapper = mapper
        self.scratch = scratch
        self.kept = [" or ".join(f"c{position} is not null" for position in range(len(raw.headings)))]
        self.joins: list[str] = []
        self.recoded: list[str] = []

    def stage(self, table: str, columns: Sequence[Column]) -> Staged:
        self.layout = layout = self.mapper.layout(self.raw, table, columns)
        readers = {
            layout.positions[column.name]: column.reader for column in columns if column.name in layout.positions
        }
        for position, wanted in layout.filters.items():
            self._filter(position, wanted, readers.get(position))
        rows = self.connection.value(f"select count(*) from {self._rows}")
        if not rows:
            options = [option for wanted in layout.filters.values() for option in wanted.values()]
            why = f"left after {' '.join(options)}" if options else "of data under its column names"
            raise InputError(f"{self.raw.name} has no rows {why}.")

        selected = [f"{self._column(column)} as {identifier(column.name)}" for column in columns]
        recoded = f"concat_ws('|', {', '.join(self.recoded)})" if self.recoded else "''"
        query = (
            f"select {', '.join(selected)}, source_row, {recoded} as recoded from {self._rows} {' '.join(self.joins)}"
        )
        return Staged(self.raw, layout, query, rows)

    @property
    def _rows(self) -> str:
        return f"(select * from {self.raw.relation} where ({') and ('.join(self.kept)}))"

    def _text(self, position: int) -> str:
        return f"coalesce(c{position}{'::varchar' * (position in self.raw.numeric)}, '')"

    def _values(self, position: int) -> dict[str, tuple[int, int]]:
        """Each distinct cell of a column, with its first row and its number of rows."""
        found = self.connection.rows(
            f"select {self._text(position)}, min(source_row), count(*) from {self._rows} group by c{position} order by 2"
        )
        return {text: (row, rows) for text, row, rows in found}

    def _filter(self, position: int, wanted: dict[str, str], reader: Reader | None) -> None:
        def spellings(text: str) -> set[str]:
            meaning = self._recode(position, text)
            found = {_key(text), _key(meaning)}
            with suppress(BadLabel):
                found.add(reader(meaning).casefold() if reader else "")
            return found - {""} or {""}

        values = {text: spellings(text) for text in self._values(position)}
        keep: set[str] = set()
        instead = f"In {self.raw.name}, {self.raw.headings[position]} has the values {listed(values, 20)}."
        for value, option in wanted.items():
            asked = spellings(value)
            if matches := {text for text, known in values.items() if known & asked}:
                self.mapper.fits(option)
            self.mapper.misses(option, instead)
            keep |= matches
        if not keep:
            raise InputError(f"No row has {' or '.join(wanted.values())}. {instead}")
        self.kept.append(f"{self._text(position)} in ({literals(sorted(keep))})")

    def _recode(self, position: int, text: str) -> str:
        for old, (new, option) in self.layout.recodes.get(position, {}).items():
            if _key(old) == _key(text):
                self.mapper.fits(option)
                return new
        return " ".join(text.strip("\ufeff").split())

    def _column(self, column: Column) -> str:
        if column.name in self.layout.positions:
            position = self.layout.positions[column.name]
            return self._labels(column, position, column.reader) if column.reader else self._numbers(column, position)
        if column.name not in self.layout.constants:
            return literal(column.default)
        value = self.layout.constants[column.name]
        if column.reader is None:
            raise OptionError(f"--set can't fill {column.name}: each row needs its own number.")
        try:
            return literal(column.reader(value))
        except BadLabel as bad:
            raise OptionError(f'--set: {column.name} "{value}" {bad.problem}') from None

    def _labels(self, column: Column, position: int, reader: Reader) -> str:
        values = self._values(position)
        meanings = {}
        for text, (row, rows) in values.items():
            recoded = self._recode(position, text)
            try:
                meanings[text] = reader(recoded)
            except BadLabel as bad:
                shown = f'"{text}"' + (f', recoded to "{recoded}",' if _key(recoded) != _key(text) else "")
                raise InputError(
                    f"{self.raw.at(row)}: {column.name} {shown} {bad.problem}\n"
                    f"Mend it ({counted(rows, 'row')}), or say what it means: "
                    f"{flag('recode', f'{column.name}:{text.strip()}={bad.example}')}."
                ) from None

        recodes = self.layout.recodes.get(position, {})
        for _, option in recodes.values():
            self.mapper.misses(option, f"In {self.raw.name}, {column.name} has the values {listed(values, 20)}.")
        if changed := [text for text in values if _key(text) in map(_key, recodes)]:
            self.recoded.append(
                f"case when {self._text(position)} in ({literals(changed)}) then {self._text(position)} else '' end"
            )
        if all(text == meaning for text, meaning in meanings.items()):
            return self._text(position)
        lookup = self.connection.scratch(f"{self.scratch}_c{position}", "(label varchar, meaning varchar)")
        self.connection.insert(lookup, meanings.items())
        self.joins.append(f"join {lookup} on {lookup}.label = {self._text(position)}")
        return f"{lookup}.meaning"

    def _numbers(self, column: Column, position: int) -> str:
        """Most cells cast as they are. The few others are missing marks, recoded values, or faults."""
        number = f"try_cast(c{position} as double)"
        recodes = self.layout.recodes.get(position, {})
        odd = f"c{position} is not null and not coalesce({number} >= 0 and isfinite({number}), false)"
        if position not in self.raw.numeric:
            odd += f" or contains(c{position}, '_')"  # DuckDB reads 1_0 as 10
        if recodes:
            odd += f" or {self._text(position)} in ({literals(recodes)}) or {number} in ({_as_numbers(recodes)})"

        missing = {"", *(row["mark"] for row in seed("missing_marks"))}
        cases = []
        for text, row, rows in self.connection.rows(
            f"select {self._text(position)}, min(source_row), count(*) from {self._rows} where {odd} group by 1 order by 2"
        ):
            meaning = self._recode(position, text)
            value = None if meaning.casefold() in missing else _count(meaning)
            if isinstance(value, str):
                raise InputError(
                    f'{self.raw.at(row)}: {column.name} "{text}" {value} ({counted(rows, "row")}).\n'
                    f"Mend it, or say what it means: {flag('recode', f'{column.name}:{text.strip()}=0')}, "
                    "with nothing after the = for a missing value."
                )
            cases.append(f"when {literal(text)} then {literal(value)}")
        return f"case {self._text(position)} {' '.join(cases)} else {number} end" if cases else number


def _key(text: str) -> str:
    """What two cells share if they differ only in case, padding or a whole number's .0."""
    return " ".join(text.casefold().split()).removesuffix(".0")


def _as_numbers(texts: Sequence[str] | dict[str, tuple[str, str]]) -> str:
    return ", ".join(f"try_cast({literal(text)} as double)" for text in texts)


def _count(text: str) -> float | str:
    """The count in a cell, or what is wrong with it."""
    try:
        value = float(text.replace("_", "?"))
    except ValueError:
        return "is not a number"
    if value < 0:
        return "is negative"
    return value if value < float("inf") else "is not a number"
