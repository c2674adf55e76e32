"""Gives a raw table its input table's columns, with standard labels, real numbers and dates."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from fertdb.engine.connection import Connection
from fertdb.errors import InputError, OptionError
from fertdb.loading import dates
from fertdb.loading.labels import BadLabel
from fertdb.loading.mapping import Layout, Mapper
from fertdb.loading.tables import Column, InputTable
from fertdb.loading.values import Conventions, Date, Identifier, Kind, Label, Number
from fertdb.messages import counted, flag, listed
from fertdb.quoting import identifier, literal, literals
from fertdb.reading.raw import RawTable

# Each distinct text, with its first row and its number of rows.
Cells = dict[str, tuple[int, int]]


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
    """Stages one source. Its lookup tables take their names from `scratch`."""

    def __init__(self, connection: Connection, raw: RawTable, mapper: Mapper, scratch: str) -> None:
        self.connection = connection
        self.raw = raw
        self.mapper = mapper
        self.scratch = scratch
        self.conventions = Conventions(raw.dates or mapper.options.dates)
        self.kept = [" or ".join(f"c{position} is not null" for position in range(len(raw.headings)))]
        self.joins: list[str] = []
        self.recoded: list[str] = []

    def stage(self, table: InputTable, dimensions: Sequence[Column] = ()) -> Staged:
        columns = [*table.columns, *dimensions]
        self.layout = layout = self.mapper.layout(self.raw, table.name, columns)
        present = [(column, layout.positions[column.name]) for column in columns if column.name in layout.positions]
        for position, wanted in layout.filters.items():
            self._filter(position, wanted, next((column.kind for column, at in present if at == position), None))
        rows = self.connection.value(f"select count(*) from {self._rows}")
        if not rows and (layout.filters or not table.may_be_empty):
            options = [option for wanted in layout.filters.values() for option in wanted.values()]
            why = f"left after {' '.join(options)}" if options else "of data under its column names"
            raise InputError(f"{self.raw.name} has no rows {why}.")

        odd = {column.name: self._odd_cells(column.kind, position) for column, position in present}
        if self.conventions.dates is None:
            texts = [text for column, _ in present if isinstance(column.kind, Date) for text in odd[column.name]]
            self.conventions = Conventions(dates.order_of(texts))
        values = {column.name: self._read(column, position, odd[column.name]) for column, position in present}
        for column in columns:
            if further := layout.composites.get(column.name):
                parts = [self._read(column, position, self._odd_cells(column.kind, position)) for position in further]
                # A backslash keeps a/b and c apart from a and b/c.
                values[column.name] = " || '/' || ".join(
                    f"replace({part}, '/', '\\/')" for part in [values[column.name], *parts]
                )
        selected = [
            f"{values.get(column.name) or self._constant(column)} as {identifier(column.name)}" for column in columns
        ]
        selected += [
            "source_row",
            (f"concat_ws('|', {', '.join(self.recoded)})" if self.recoded else "''") + " as recoded",
        ]
        return Staged(self.raw, layout, f"select {', '.join(selected)} from {self._rows} {' '.join(self.joins)}", rows)

    @property
    def _rows(self) -> str:
        return f"(select * from {self.raw.relation} where ({') and ('.join(self.kept)}))"

    def _text(self, position: int) -> str:
        return f"coalesce(c{position}{'::varchar' * (position in self.raw.numeric)}, '')"

    def _usual(self, kind: Kind, position: int) -> str:
        return kind.usual(f"c{position}", position in self.raw.numeric, self.conventions)

    def _cells(self, position: int, condition: str = "true", few: bool = True) -> Cells:
        """The distinct cells that meet a condition. If there are few, it is quicker to test them than the rows."""
        found = self.connection.rows(
            f"select {self._text(position)}, min(source_row), count(*) from {self._rows} "
            + (
                f"group by c{position} having ({condition}) and count(*) > 0"
                if few
                else f"where {condition} group by c{position}"
            )
            + " order by 2"
        )
        return {text: (row, rows) for text, row, rows in found}

    def _odd_cells(self, kind: Kind, position: int) -> Cells:
        condition = f"({self._usual(kind, position)}) is null"
        if recodes := self.layout.recodes.get(position):
            keys = [spelling for old in recodes for spelling in (_key(old), _key(old) + ".0")]
            condition += f" or lower(trim({self._text(position)})) in ({literals(keys)})"
        # count(*) keeps DuckDB from moving the test below the grouping.
        few = not isinstance(kind, Number | Identifier)
        return self._cells(position, condition + " or count(*) = 0" * few, few)

    def _filter(self, position: int, wanted: dict[str, str], kind: Kind | None) -> None:
        def spellings(text: str) -> set[str]:
            meaning = self._recode(position, text)
            found = {_key(text), _key(meaning)}
            if isinstance(kind, Label):
                with suppress(BadLabel):
                    found.add(kind.reader(meaning).casefold())
            return found

        values = {text: spellings(text) for text in self._cells(position)}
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

    def _constant(self, column: Column) -> str:
        value: object = column.default
        if (text := self.layout.constants.get(column.name)) is not None:
            try:
                value = column.kind.read(text, self.conventions)
            except BadLabel as bad:
                raise OptionError(f'--set: {column.name} "{text}" {bad.problem}') from None
        return f"cast({literal(value)} as {column.kind.sql_type})"

    def _read(self, column: Column, position: int, odd: Cells) -> str:
        """The SQL for a column's values."""
        meanings = {text: self._meaning(column, position, text, *place) for text, place in odd.items()}
        text, usual = self._text(position), self._usual(column.kind, position)
        recodes = self.layout.recodes.get(position, {})
        if isinstance(column.kind, Label):
            for _, option in recodes.values():
                self.mapper.misses(option, f"In {self.raw.name}, {column.name} has the values {listed(odd, 20)}.")
            if changed := [label for label in odd if _key(label) in map(_key, recodes)]:
                self.recoded.append(f"case when {text} in ({literals(changed)}) then {text} else '' end")
            if all(label == meaning for label, meaning in meanings.items()):
                return text
        if not recodes:
            meanings = {cell: meaning for cell, meaning in meanings.items() if meaning is not None}
        if not meanings:
            return f"cast({usual} as {column.kind.sql_type})"

        lookup = self.connection.scratch(
            f"{self.scratch}_c{position}", f"(cell varchar, meaning {column.kind.sql_type})"
        )
        pairs = literal(
            json.dumps([[cell, None if meaning is None else str(meaning)] for cell, meaning in meanings.items()])
        )
        self.connection.execute(
            f"insert into {lookup} select pair[1], pair[2] from unnest({pairs}::json::varchar[][]) as t(pair)"
        )
        self.joins.append(f"left join {lookup} on {lookup}.cell = {text}")
        return f"{lookup}.meaning" if usual == "null" else f"if({lookup}.cell is null, {usual}, {lookup}.meaning)"

    def _meaning(self, column: Column, position: int, text: str, row: int, rows: int) -> object:
        recoded = self._recode(position, text)
        try:
            return column.kind.read(recoded, self.conventions)
        except BadLabel as bad:
            shown = f'"{text}"' + (f', recoded to "{recoded}",' if _key(recoded) != _key(text) else "")
            message = f"{self.raw.at(row)}: {column.name} {shown} {bad.problem}"
            if bad.example is not None:
                option = flag("recode", f"{column.name}:{text.strip()}={bad.example}")
                message += f"\nMend it ({counted(rows, 'row')}), or say what it means, as in {option}."
            raise InputError(message) from None


def _key(text: str) -> str:
    """What two cells share if they differ only in case, padding or a whole number's .0."""
    return " ".join(text.casefold().split()).removesuffix(".0")
