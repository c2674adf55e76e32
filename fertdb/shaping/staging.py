"""Gives a raw table its input table's columns, with standard labels, real numbers and dates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fertdb.engine.connection import Connection
from fertdb.errors import InputError, OptionError
from fertdb.messages import listed
from fertdb.quoting import identifier, literal, literals
from fertdb.reading.raw import FLAG, RawTable
from fertdb.shaping import decimals, lookalikes, matching, other_columns, own_columns
from fertdb.shaping.faults import Faults
from fertdb.shaping.mapping import Layout, Mapper, require
from fertdb.shaping.matching import key
from fertdb.shaping.published import calendar, constants, mending, subjects, units
from fertdb.shaping.published.compounds import FACET_OF
from fertdb.shaping.questions import Questions
from fertdb.shaping.selection import Cells, Selection
from fertdb.shaping.tables import Column, InputTable
from fertdb.shaping.values import Conventions, Date, Identifier, Kind, Label, Number
from fertdb.vocabulary import dates, labels, numbers, phrases
from fertdb.vocabulary.labels import BadLabel
from fertdb.vocabulary.numbers import is_missing
from fertdb.vocabulary.senses import QUANTITIES


@dataclass(frozen=True)
class Staged:
    """A source, ready to store.

    query: selects the table's columns, `source_row`, `flag`, and `recoded`, which tells apart rows that are to be added up
    flagged: whether any row may have a flag
    unused: the columns that nothing read, with some of their values
    as_of: the date of its populations
    per: what each of its rates is per
    dates: how its dates were found to be written
    left_out: of women, a query for the woman_id of those whom the filters dropped
    breakdowns: which of cohort and parity the query has too; told: those of them that the user's options name
    has_parity_totals: whether a total over parities stands beside all its rows
    """

    raw: RawTable
    layout: Layout
    query: str
    rows: int
    flagged: bool
    unused: list[str]
    table: InputTable
    as_of: str
    per: Mapping[str, float]
    dates: str | None
    left_out: str | None = None
    breakdowns: frozenset[str] = frozenset()
    told: frozenset[str] = frozenset()
    has_parity_totals: bool = False


def joined_identifier(parts: Sequence[str]) -> str:
    """A backslash keeps a/b and c apart from a and b/c."""
    return " || '/' || ".join(f"replace({part}, '/', '\\/')" for part in parts) if parts[1:] else parts[0]


class Stager:
    """Stages one source."""

    def __init__(
        self,
        connection: Connection,
        raw: RawTable,
        table: InputTable,
        mapper: Mapper,
        dimensions: Sequence[Column],
        questions: Questions,
    ) -> None:
        self.connection = connection
        self.table = table
        self.mapper = mapper
        self.questions = questions
        self.columns = [*table.columns, *dimensions]
        self.layout = mapper.layout(raw, table, self.columns)
        self.raw = raw = self._arranged(raw)
        self.selection = Selection(connection, raw, self.layout, mapper)
        self.present = [
            (column, self.layout.positions[column.name])
            for column in self.columns
            if column.name in self.layout.positions
        ]
        options = mapper.options
        self.conventions = Conventions(
            raw.hints.dates or options.dates or ("cmc" if options.calendar else None),
            calendar=dates.Calendar.named(options.calendar or raw.hints.calendar),
            impute=bool(options.impute) if table.family == "histories" else None,
        )
        self.joins: list[str] = []
        self.recoded: list[str] = []
        self.flags = [f"c{position}" for position, heading in enumerate(raw.headings) if heading == FLAG]

    def stage(self) -> Staged:
        """Raises all the questions that the source leaves open."""
        self._filter()
        if self.table.count:
            mending.mend_labels(self.selection)
            constants.supply(self.selection, self.table, self.questions)
            calendar.choose_times(self.selection, self.table, self.questions)
        require(self.raw, self.table, self.columns, self.layout, self.questions)
        unused = other_columns.account_for(self.selection, self.table, self.questions)
        rows = self._count()
        self.recoded += [self.selection.text(position) for position in self.layout.summed]
        if self.table.count:
            subjects.check(self.selection, self.table, self.questions)
        as_of = calendar.date_of(self.selection, self.table, self.questions)
        factors, per = units.read(self.selection, self.table, self.questions)
        odd = self._settle_conventions(is_in_ones=not (factors or self.layout.scales or self.raw.hints.scaled))
        values = {column.name: self._read(column, position, odd[column.name]) for column, position in self.present}
        for column in self.columns:
            if further := self.layout.composites.get(column.name):
                parts = [self._read(column, position, self._odd_cells(column.kind, position)) for position in further]
                values[column.name] = joined_identifier([values[column.name], *parts])
        self.questions.refuse()
        values |= {name: f"{values[name]} * {literal(factor)}" for name, factor in self.layout.scales.items()}
        values |= {name: f"round({values[name]} * {factor}, 6)" for name, factor in factors.items()}

        selected = [
            f"{values.get(column.name) or self._constant(column)} as {identifier(column.name)}"
            for column in self.columns
        ]
        selected.append(f"nullif(concat_ws(', ', {', '.join(self.flags) or 'null'}), '') as flag")
        selected.append((f"concat_ws('|', {', '.join(self.recoded)})" if self.recoded else "''") + " as recoded")
        query = f"select {', '.join(selected)}, source_row from {self.selection.rows} {' '.join(self.joins)}"
        return Staged(
            self.raw, self.layout, query, rows, bool(self.flags), unused, self.table, as_of, per, self.conventions.dates
        )

    def _arranged(self, raw: RawTable) -> RawTable:
        return own_columns.separate(raw, self.table, self.layout)

    def _filter(self) -> None:
        layout, selection = self.layout, self.selection
        for position in list(layout.filters):
            kind = next((column.kind for column, at in self.present if at == position), None)
            lookalikes.refuse_lost_children(selection, self.table, position, selection.filter(position, kind))
        if self.table.name != "households" and "year" in layout.positions:
            position = layout.positions["year"]
            totals = [
                text
                for text in selection.cells(position)
                if labels.total_or_unknown(selection.meaning(position, text)) == labels.ALL
            ]
            if totals:
                selection.keep(position, totals, only=False)
                self.raw.hints.remarks.append("totals over all years are passed over")
        lookalikes.check_unused(selection, self.table)

    def _count(self) -> int:
        layout, selection = self.layout, self.selection
        rows: int = self.connection.value(f"select count(*) from {selection.rows}")
        if not rows and (layout.filters or not self.table.may_be_empty):
            options = [option for wanted in layout.filters.values() for option in wanted.values()]
            why = f"left after {' '.join(options)}" if options else "of data under its column names"
            raise InputError(f"{self.raw.name} has no rows {why}.")
        return rows

    def _settle_conventions(self, is_in_ones: bool) -> dict[str, Cells]:
        """Lets the source's own cells show its decimal sign and its order of day and month. Returns the odd cells."""
        said = self.mapper.options.decimal or self.raw.hints.decimal
        self.conventions = replace(self.conventions, decimal=said if said in ("point", "comma") else "point")
        odd = {column.name: self._odd_cells(column.kind, position) for column, position in self.present}
        if self.conventions.dates is None:
            texts = [text for column, _ in self.present if isinstance(column.kind, Date) for text in odd[column.name]]
            self.conventions = replace(self.conventions, dates=dates.order_of(texts))

        figures = [
            (column, at)
            for column, at in self.present
            if isinstance(column.kind, Number) and at not in self.raw.numeric
        ]
        if said not in ("point", "comma") and figures:
            written = [text for column, _ in figures for text in odd[column.name]]
            are_whole = is_in_ones and self.table.count in QUANTITIES
            sign = decimals.sign_of(self.selection, [at for _, at in figures], written, are_whole)
            self.conventions = replace(self.conventions, decimal=sign)
            odd |= {column.name: self._odd_cells(column.kind, at) for column, at in figures if sign != "point"}
        return odd

    def _usual(self, kind: Kind, position: int) -> str:
        return kind.usual(f"c{position}", position in self.raw.numeric, self.conventions)

    def _odd_cells(self, kind: Kind, position: int) -> Cells:
        if (usual := self._usual(kind, position)) == "null":
            return self.selection.cells(position)
        condition = f"({usual}) is null"
        if recodes := self.layout.recodes.get(position):
            named = [key(own) for old in recodes for own in (old, *self.selection.aliases(position, old))]
            keys = [*named, *(f"{own}.0" for own in named)]
            condition += f" or lower(trim({self.selection.text(position)})) in ({literals(keys)})"
            if any(map(matching.is_pattern, recodes)):
                matched = [
                    text
                    for text in self.selection.cells(position)
                    if self.selection.recode_of(position, text) is not None
                ]
                condition += f" or {self.selection.text(position)} in ({literals(matched) or 'null'})"
        return self.selection.cells(position, condition, few=not isinstance(kind, Number | Identifier))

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
        meanings = self._meanings(column, position, odd)
        text, usual = self.selection.text(position), self._usual(column.kind, position)
        recodes = self.layout.recodes.get(position, {})
        if isinstance(column.kind, Number):
            self._flag_marks(text, odd, meanings)
        if isinstance(column.kind, Label):
            for _, option in recodes.values():
                self.mapper.misses(option, f"In {self.raw.name}, {column.name} has the values {listed(odd, 20)}.")
            if self.table.count and column.name not in FACET_OF:
                meanings = self._in_one_case(column, meanings)
            if changed := [label for label in odd if self._adds_up(column, position, label)]:
                self.recoded.append(f"case when {text} in ({literals(changed)}) then {text} else '' end")
            if all(label == meaning for label, meaning in meanings.items()):
                return text
        if not recodes:
            meanings = {cell: meaning for cell, meaning in meanings.items() if meaning is not None}
        if set(odd) - set(meanings) <= {""}:
            usual = column.kind.unchecked(f"c{position}", position in self.raw.numeric, self.conventions)
        if not meanings:
            return f"cast({usual} as {column.kind.sql_type})"

        texts = {cell: None if meaning is None else str(meaning) for cell, meaning in meanings.items()}
        lookup = self.connection.lookup(texts, column.kind.sql_type)
        self.joins.append(f"left join {lookup} on {lookup}.cell = {text}")
        return f"{lookup}.meaning" if usual == "null" else f"if({lookup}.cell is null, {usual}, {lookup}.meaning)"

    def _flag_marks(self, text: str, odd: Cells, meanings: dict[str, object]) -> None:
        """A mark after a figure becomes its flag, and so does a missing figure that is taken as 0."""
        marked: dict[str, list[str]] = {}
        for cell in odd:
            if mark := numbers.split_mark(labels.tidy(cell))[1]:
                marked.setdefault(f"marked {mark}", []).append(cell)
            elif is_missing(labels.tidy(cell)) and meanings.get(cell) == 0:
                marked.setdefault("missing or suppressed, and taken as 0", []).append(cell)
        self.flags += [
            f"case when {text} in ({literals(cells)}) then {literal(words)} end" for words, cells in marked.items()
        ]

    def _adds_up(self, column: Column, position: int, label: str) -> bool:
        """Whether a label's rows are to be added to others that are read alike, as are partners' to spouses'."""
        is_partner = (
            FACET_OF.get(column.name) == "status" and self.table.count and phrases.parse(label).says("partnership")
        )
        return bool(is_partner) or self.selection.recode_of(position, label) is not None

    def _in_one_case(self, column: Column, meanings: dict[str, object]) -> dict[str, object]:
        """North and NORTH are one place. Short codes may differ by their case alone."""
        first: dict[str, str] = {}
        same = {
            text: first.setdefault(own.casefold(), own) if len(own := str(meaning)) > 3 else own
            for text, meaning in meanings.items()
        }
        if changed := [f"{meanings[text]} as {own}" for text, own in same.items() if own != meanings[text]]:
            self.raw.hints.remarks.append(f"{column.name} is spelled in two ways: read {listed(changed, 4)}")
        return dict(same)

    def _meanings(self, column: Column, position: int, odd: Cells) -> dict[str, object]:
        """What each odd cell means. Those that can't be read make one question for each kind of fault."""
        meanings: dict[str, object] = {}
        faults = Faults(self.selection, self.table)
        for text, (row, rows) in odd.items():
            try:
                meanings[text] = self._meaning(column, position, text)
            except BadLabel as bad:
                faults.add(column.name, position, text, bad, row, rows)
        faults.ask(self.questions)
        return meanings

    def _meaning(self, column: Column, position: int, text: str) -> object:
        meaning = self.selection.meaning(position, text)
        recoded = self.selection.recode_of(position, text) is not None
        if (
            self.table.count
            and column.name in self.table.numbers
            and self.mapper.options.missing == "zero"
            and is_missing(meaning)
            and not recoded
        ):
            return 0
        # What the user writes after --recode has a decimal point.
        return column.kind.read(meaning, replace(self.conventions, decimal="point") if recoded else self.conventions)
