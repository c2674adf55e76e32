"""Finds the two breakdowns that are stored beside a count, and not in its key: cohort and parity.

Earlier releases passed over such columns or took their totals. So neither is a column of its input table,
and each is read only where no dimension has its name and the counts come out as they did.
"""

from collections.abc import Sequence
from dataclasses import replace

from fertdb.engine.connection import Connection
from fertdb.quoting import literals
from fertdb.reading.raw import RawTable
from fertdb.shaping import headings, other_columns
from fertdb.shaping.mapping import Mapper
from fertdb.shaping.published import orders
from fertdb.shaping.published.orders import Across
from fertdb.shaping.staging import Staged, Stager
from fertdb.shaping.tables import BIRTHS, COHORT, PARITY, POPULATIONS, Column, InputTable
from fertdb.vocabulary import breakdowns
from fertdb.vocabulary.labels import ALL

_OF_TABLE = {BIRTHS: (COHORT,), POPULATIONS: (COHORT, PARITY)}


def possible(table: InputTable, dimensions: Sequence[str]) -> list[Column]:
    return [column for column in _OF_TABLE.get(table, ()) if column.name not in dimensions]


def is_told(mapper: Mapper, table: InputTable, column: Column) -> bool:
    """Whether the user's options name a breakdown."""
    return mapper.mapped(table, column.name) or column.name in (*mapper.constants(table), *mapper.options.across)


def _parity_heading(connection: Connection, raw: RawTable, mapper: Mapper) -> str | None:
    """The heading of the one column that names parities and has some, unless the user's options give it another use."""
    mapped = {at for _, _, heading in mapper.maps(POPULATIONS) for at in headings.positions(raw, heading)}
    found = []
    for at, heading in enumerate(raw.headings):
        if breakdowns.names_parities(heading) and at not in mapped | mapper.summed(raw):
            texts = connection.column(
                f"select distinct c{at}::varchar from {raw.relation} where c{at} is not null limit 200"
            )
            is_recoded = not {PARITY.name, heading}.isdisjoint(mapper.options.recode)
            if is_recoded or 2 * sum(map(bool, map(breakdowns.parity_or_none, texts))) >= len(texts):
                found.append(heading)
    return found[0] if len(found) == 1 else None


def with_parity_found(connection: Connection, raw: RawTable, mapper: Mapper) -> tuple[Mapper, Across | None]:
    """Maps a table's parities before it is understood, so that their numbers are not taken for figures or ages."""
    if heading := _parity_heading(connection, raw, mapper):
        return mapper.mapping(PARITY.name, heading), None
    if mapper.options.across or mapper.mapped(POPULATIONS, "population"):
        return mapper, None
    across = orders.of_parities(raw, POPULATIONS, mapper)
    return mapper.mapping(PARITY.name, across.heading) if across else mapper, across


class CountStager(Stager):
    """possible: the breakdowns that the source may have; told: those that the user's options name"""

    def stage_with(self, possible: Sequence[Column], told: Sequence[Column]) -> Staged:
        self.possible, self.told = possible, told
        self.has_totals = False
        staged = self.stage()
        found = frozenset(column.name for column in possible if column.name in self.layout.given)
        is_sure = frozenset(column.name for column in told) & found
        return replace(staged, breakdowns=found, told=is_sure, has_parity_totals=self.has_totals)

    def _filter(self) -> None:
        super()._filter()
        if COHORT in self.possible and COHORT not in self.told and "age" in self.layout.positions:
            self._find_cohort()
        if PARITY in self.possible and PARITY.name in self.layout.positions:
            self._settle_parity(self.layout.positions[PARITY.name])

    def _find_cohort(self) -> None:
        layout = self.layout
        for at in (*layout.summed, *layout.filters, *layout.ignored):
            if at not in layout.positions.values() and breakdowns.names_cohorts(self.raw.headings[at]):
                layout.positions[COHORT.name] = at
                layout.ignored = [other for other in layout.ignored if other != at]
                self.columns.append(COHORT)
                self.present.append((COHORT, at))
                return

    def _settle_parity(self, at: int) -> None:
        """Lets the column go if it tells no rows apart, or if only its total can be read."""
        selection, layout = self.selection, self.layout
        read = {text: breakdowns.parity_or_none(selection.meaning(at, text)) for text in selection.cells(at)}
        totals = [text for text, own in read.items() if own == ALL]
        keys = other_columns.keys(selection, self.table, without=at)
        is_telling, self.has_totals = self.connection.rows(
            f"select bool_or(differs), bool_and(has_total) from (select min(c{at}) < max(c{at}) as differs, "
            f"bool_or({selection.text(at)} in ({literals(totals) or 'null'})) is true as has_total "
            f"from {selection.rows} group by {keys})"
        )[0]
        unread = [text for text, own in read.items() if own is None]
        if PARITY in self.told or (is_telling and not (unread and (self.has_totals or 2 * len(unread) > len(read)))):
            return
        if is_telling:
            self.raw.hints.remarks.append(
                f'{headings.shown(self.raw, at)} is not read as parity, since "{unread[0]}" is no number of children; '
                "to read it, say what that means with --recode"
            )
        del layout.positions[PARITY.name]
        self.present.remove((PARITY, at))
        if at not in layout.filters:
            layout.ignored = sorted([*layout.ignored, at])
