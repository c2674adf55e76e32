"""A table of counts in scratch form, where SQL can compare its rows cheaply.

load_slices: one row for each dataset, region, year, dimension and sex: the unit that a load replaces
load_cells: one row for each combination of age, statuses and birth order
load_counts: the amount in each slice and cell, and the row that it came from
load_findings: what there is to report about each slice
"""

from collections.abc import Sequence
from dataclasses import astuple

from fertdb.engine.connection import Connection
from fertdb.errors import InputError
from fertdb.loading.counts.coverage import Cell, ParityCell
from fertdb.messages import counted, listed
from fertdb.quoting import identifier, literal
from fertdb.rendering.keys import internal_name
from fertdb.rendering.renderer import STORE, Renderer
from fertdb.shaping.other_columns import choices
from fertdb.shaping.staging import Staged
from fertdb.shaping.tables import InputTable
from fertdb.vocabulary.labels import ALL

# The columns of the input tables that make a cell, and their names in load_cells.
CELL_COLUMNS = {
    "age": "age",
    "marital_status": "legal",
    "previous_status": "legal",
    "conjugal_state": "lived",
    "birth_order": "birth_order",
    "parity": "birth_order",
}


class Grid:
    """The rows of one input table, from all the sources of a load."""

    def __init__(
        self,
        connection: Connection,
        table: InputTable,
        sources: Sequence[Staged],
        dataset: str,
        dimensions: Sequence[str],
    ) -> None:
        self.connection = connection
        self.table = table
        self.sources = sources
        self.dataset = dataset
        self.renderer = Renderer(dimensions)
        self.dimensions = dimensions
        self.cell_columns = {name: own for name, own in CELL_COLUMNS.items() if name in table.names}
        self.slice_keys = self.renderer.stored_keys.plus("sex")
        self.cell_type = ParityCell if "parity" in table.names else Cell
        self.cells: list[Cell] = []
        self.what = "women by parity" if "parity" in table.names else table.name
        self.has_cohorts = any("cohort" in source.breakdowns for source in sources)
        self._build(dataset)
        self._refuse_contradictions()
        self._merge_alike()

    def cell_id(self, cell: Cell) -> int:
        """A cell's number in load_cells, where it is added if it is new."""
        if cell not in self.cells:
            self.connection.insert("load_cells", [(len(self.cells), *cell.row())])
            self.cells.append(cell)
        return self.cells.index(cell)

    def describe(self, cell: int) -> str:
        values = dict(zip(("age", "legal", "lived", "birth_order"), astuple(self.cells[cell]), strict=True))
        shown = [(name, values[own]) for name, own in self.cell_columns.items() if values[own] != ALL or name == "age"]
        return ", ".join(f"{name} {value}" for name, value in shown)

    def place(self, source: int, row: int) -> str:
        return self.sources[source].raw.at(row)

    def add_finding(self, severity: str, check: str, message: str, rows: str) -> None:
        """Adds a finding for each slice of `rows`. `message` is SQL, and may aggregate over the slice."""
        self.connection.execute(
            f"insert into load_findings select slice, '{severity}', '{check}', {message}, count(*) from {rows} group by slice"
        )

    def remark(self, condition: str, remark: str) -> None:
        """Tells in the load's summary of each source's rows that meet a condition. `remark` has {} for their number."""
        for source, rows in self.connection.rows(
            f"select source, count(*) from load_counts where {condition} group by 1"
        ):
            self.sources[source].raw.hints.remarks.append(remark.format(counted(rows, "row")))

    def drop(self, condition: str, what: str) -> bool:
        """Takes rows out of load_counts, with a remark. Returns whether any are left."""
        self.remark(condition, f"not stored: {{}} {what}")
        self.connection.execute(f"delete from load_counts where {condition}")
        return bool(self.connection.rows("from load_counts limit 1"))

    def store_findings(self, source: str) -> None:
        """Puts the findings in the place of those that earlier loads of the table, or rate, made about the same slices."""
        self.connection.execute(
            f"delete from {STORE}.findings as old using load_slices as new "
            f"where input_table = '{source}' and {self.slice_keys.match('old', 'new')}"
        )
        self.connection.execute(
            f"insert into {STORE}.findings by name select * exclude (slice), '{source}' as input_table "
            "from load_findings join load_slices using (slice)"
        )

    def _build(self, dataset: str) -> None:
        connection = self.connection
        keys = ["region", "year", *self.dimensions]
        selected = [f"{identifier(key)} as {internal_name(key)}" for key in keys]
        selected.append("sex" if "sex" in self.table.names else "'female' as sex")
        selected += [f"{name} as {own}" for name, own in self.cell_columns.items()]
        rows = " union all ".join(
            f"select {', '.join(selected)}, {self.table.names[-1]} as amount, {number} as source, source_row, recoded, flag, "
            f"{'cohort' if 'cohort' in source.breakdowns else 'null::varchar'} as cohort from ({source.query})"
            for number, source in enumerate(self.sources)
        )
        labels = self.slice_keys.without("dataset")
        own = ", ".join(self.cell_columns.values())

        connection.scratch(
            "load_labels", f"as select {labels}, {own} from ({rows}) group by grouping sets (({labels}), ({own}))"
        )
        connection.scratch(
            "load_slices",
            f"as select row_number() over (order by {labels})::integer as slice, {literal(dataset)} as dataset, * "
            f"from (select {labels} from load_labels where age is null)",
        )
        connection.scratch(
            "load_cells",
            "(cell integer, age varchar, legal varchar, lived varchar, birth_order varchar, age_from integer, "
            "age_end integer, ages hugeint, ages_needed hugeint, statuses bigint, orders bigint)",
        )
        found = connection.records(f"select {own} from load_labels where age is not null order by all")
        self.cells = [self.cell_type(**values) for values in found]
        connection.insert("load_cells", [(number, *cell.row()) for number, cell in enumerate(self.cells)])
        connection.scratch(
            "load_counts",
            f"as select slice, cell, amount::double as amount, source, source_row, recoded{', cohort' * self.has_cohorts} "
            f"from ({rows}) join load_slices using ({labels}) join load_cells using ({own})",
        )
        connection.execute("alter table load_slices alter year type integer")
        connection.scratch(
            "load_findings", "(slice integer, severity varchar, check_name varchar, message varchar, row_count bigint)"
        )
        if all(source.raw.hints.padded for source in self.sources):
            empty = "slice not in (select slice from load_counts where amount is not null)"
            self.drop(empty, "of regions or years that have no figures at all")
            connection.execute("delete from load_slices where slice not in (select slice from load_counts)")
            if not connection.value("select count(*) from load_slices"):
                raise InputError(f"{self.sources[0].raw.name} has no figures in the rows that are kept.")
        if any(source.flagged for source in self.sources):
            flags = f"(select slice, flag from ({rows}) join load_slices using ({labels}) where flag is not null)"
            connection.execute(
                f"insert into load_findings {self.renderer.render('loading/counts/flag_findings', flags=flags, what=self.what)}"
            )
        for guess in (guess for source in self.sources for guess in source.raw.hints.guesses):
            self.add_finding(
                "warning", "guessed_encoding", literal(guess), "(select min(slice) as slice from load_slices)"
            )

    def _refuse_contradictions(self) -> None:
        for number, cell in enumerate(self.cells):
            if cell.contradictory:
                found = self.connection.rows(
                    f"select source, source_row from load_counts where cell = {number} and amount > 0 order by all limit 1"
                )
                if found:
                    raise InputError(
                        f"{self.place(*found[0])}: marital_status {cell.legal} contradicts conjugal_state married. "
                        "Mend one of the two."
                    )

    def refuse_duplicates(self, rows: str, *further_keys: str) -> None:
        repeated = f"from {rows} group by {', '.join(['slice, cell, recoded', *further_keys])} having count(*) > 1"
        if self.connection.rows(f"select 1 {repeated} limit 1"):  # much quicker than to list the places
            places = "list((source, source_row) order by source, source_row)"
            (first,) = self.connection.rows(f"select cell, {places}, count(*) over () {repeated} order by 2 limit 1")
            raise InputError(self._duplicate_message(*first))

    def _merge_alike(self) -> None:
        """Adds up the rows that --recode made alike, and refuses any others that share a key."""
        connection = self.connection
        distinct = f"bit_count(bitstring_agg(cell, 0, {len(self.cells)}))"  # quicker than count(distinct)
        if not connection.rows(f"select slice from load_counts group by slice having count(*) > {distinct} limit 1"):
            return
        self.refuse_duplicates("load_counts")
        self._refuse_subtotal_among_alike()
        self.add_finding(
            "info",
            "rows_added_up",
            literal(f"Rows of {self.what} that the options or the format make alike were added up."),
            "(select slice from load_counts qualify count(*) over (partition by slice, cell) > 1)",
        )
        connection.scratch(
            "load_counts",
            "as select slice, cell, case when count(amount) = count(*) then sum(amount) end as amount, "
            "min((source, source_row))[1] as source, min((source, source_row))[2] as source_row, '' as recoded "
            "from load_counts group by slice, cell",
        )

    def _refuse_subtotal_among_alike(self) -> None:
        """One label that is always the sum of two or more others must not be added to them."""
        alike = (
            "select *, abs(2 * amount - sum(amount) over cell_rows) <= 1 as is_sum from load_counts "
            "window cell_rows as (partition by slice, cell) "
            "qualify count(*) filter (amount > 0) over cell_rows > 2 and sum(amount) over cell_rows >= 100"
        )
        for source, row in self.connection.column(
            f"select min((source, source_row)) from ({alike}) group by recoded "
            "having bool_and(is_sum) and sum(amount) >= 1000 order by 1 limit 1"
        ):
            raise InputError(
                f"{self.place(source, row)}: this row is the sum of the others that are read alike, so to add it would count "
                "twice.\nKeep either it or them, with --where."
            )

    def _duplicate_message(self, cell: int, places: list[tuple[int, int]], keys: int) -> str:
        (source, row), (other_source, other_row) = places[:2]
        message = (
            f"{self.place(other_source, other_row)}: a duplicate of {self.place(source, row)}, with the same region, "
            f"year and {self.describe(cell)} ({counted(keys, 'such key')}).\n"
        )
        staged = self.sources[source]
        for position in (
            (*staged.layout.ignored, *staged.layout.filters) if source == other_source and row != other_row else ()
        ):
            differ = f"select count(distinct coalesce(c{position}::varchar, '')) > 1 from {staged.raw.relation}"
            if self.connection.value(f"{differ} where source_row in ({row}, {other_row})"):
                heading = staged.raw.headings[position]
                values = self.connection.column(
                    f"select distinct coalesce(c{position}::varchar, '') from {staged.raw.relation} order by 1"
                )
                return f'{message}They differ in the column "{heading}", whose values are {listed(values)}. {choices(heading, values)}'
        return message + "Remove one of the two rows, or add them up."
