"""Stores women by parity, and gives their sum as the population of the years that have no other.

A stored population is such a sum if rows of parities have its load_id.
"""

from collections.abc import Mapping
from dataclasses import replace

from fertdb.engine.connection import Connection
from fertdb.errors import InputError
from fertdb.loading.counts import totals, triangles
from fertdb.loading.counts.grid import Grid
from fertdb.messages import counted
from fertdb.quoting import identifier, literal
from fertdb.rendering.keys import internal_name
from fertdb.rendering.renderer import STORE
from fertdb.shaping.staging import Staged
from fertdb.shaping.tables import PARITIES
from fertdb.vocabulary.labels import ALL

IS_SUM = f"load_id in (select load_id from {STORE}.parities)"


def checked(connection: Connection, files: Mapping[int, Staged], dataset: str) -> Grid:
    """The files' rows, without the totals that stand beside their parts."""
    grid = triangles.Squares(connection, PARITIES, list(files.values()), dataset, connection.dimensions())
    connection.scratch(
        "load_parity_totals",
        f"as select distinct slice, age from load_counts join load_cells using (cell) where birth_order = '{ALL}'",
    )
    if totals.keep_parts(grid):
        _refuse_overlaps(grid)
    _refuse_unlike_ages(grid)
    _find_absent(grid)
    return grid


def _refuse_overlaps(grid: Grid) -> None:
    """Beside 2+, a row for 3 alone is no breakdown of it."""
    for source, row, cell, part in grid.connection.rows(
        "select source, source_row, cell, some_part from load_totals as sums join load_cells as cells using (cell) "
        "where birth_order like '%+' and sums.orders <> cells.orders and abs(total - parts) > tolerance order by all limit 1"
    ):
        raise totals.overlap(grid, source, row, cell, part, "is not the subtotal of the rows inside it")


def _refuse_unlike_ages(grid: Grid) -> None:
    ages = (
        "(select slice, age, ages, min((source, source_row)) as place "
        "from load_counts join load_cells using (cell) group by all)"
    )
    for (source, row), age, other in grid.connection.rows(
        f"select one.place, one.age, other.age from {ages} as one join {ages} as other on one.slice = other.slice "
        "and one.age <> other.age and one.ages & other.ages <> 0 order by all limit 1"
    ):
        raise InputError(
            f"{grid.place(source, row)}: age {age} overlaps age {other} of another parity or status.\n"
            "Give every parity the same age groups: join the narrower ones with --recode."
        )


def _find_absent(grid: Grid) -> None:
    """A NULL row for an absent parity keeps the others from passing for everyone."""
    connection = grid.connection
    connection.scratch("load_absent", "as " + grid.renderer.render("loading/counts/absent_parities"))
    message = (
        "'The women have no rows for parity ' || min(parity) || ' at some age, and no total. "
        "Sums that need them are NULL. If there are none, add rows of 0.'"
    )
    grid.add_finding("warning", "parity_absent", message, "(select distinct slice, parity from load_absent)")
    for cell, parity in connection.rows("select distinct cell, parity from load_absent order by all"):
        absent = grid.cell_id(replace(grid.cells[cell], birth_order=str(parity)))
        connection.execute(
            f"insert into load_counts select slice, {absent}, null, source, 0, '' from load_absent "
            f"where cell = {cell} and parity = {parity} and (slice, {absent}) not in (select (slice, cell) from load_counts)"
        )


def as_populations(grid: Grid, files: Mapping[int, Staged]) -> dict[int, Staged]:
    """Each file as a table without parities: its own totals, if it has them throughout, and else its sums."""
    connection = grid.connection
    connection.scratch("load_summed", "as " + grid.renderer.render("loading/counts/parity_sums"))
    keys = ", ".join(f"{internal_name(key)} as {identifier(key)}" for key in ("region", "year", *grid.dimensions))
    found = {}
    for number, (load_id, file) in enumerate(files.items()):
        summed = (
            f"select {keys}, sex, age, legal as marital_status, lived as conjugal_state, amount as population, "
            f"{'cohort, ' * ('cohort' in file.breakdowns)}source_row, '' as recoded, null::varchar as flag "
            f"from load_summed where source = {number}"
        )
        found[load_id] = _totals_of(file) if file.has_parity_totals else replace(file, query=summed, flagged=False)
    return found


def totals_alone(files: Mapping[int, Staged], error: InputError) -> dict[int, Staged]:
    """Files whose parities are at fault still give their totals, as they did before parities were read."""
    if any("parity" in file.told or not file.has_parity_totals for file in files.values()):
        raise error
    for file in files.values():
        file.raw.hints.remarks.append(f"only the totals over parities are stored: {' '.join(str(error).split())}")
    return {
        load_id: replace(_totals_of(file), breakdowns=file.breakdowns - {"parity"}) for load_id, file in files.items()
    }


def _totals_of(file: Staged) -> Staged:
    return replace(file, query=f"from ({file.query}) where parity = '{ALL}'")


def store(grid: Grid, load_ids: list[int], as_of: str) -> int:
    """Returns the number of stored rows that it replaced."""
    connection, keys = grid.connection, grid.renderer.stored_keys
    if not connection.rows("from load_counts join load_slices using (slice) where sex = 'female' limit 1"):
        for file in grid.sources:
            file.raw.hints.remarks.append("parities are stored for women only, and the file has none")
    replaced: int = connection.value(
        f"delete from {STORE}.parities as old using load_slices as new "
        f"where new.sex = 'female' and {keys.match('old', 'new')}"
    )
    connection.scratch("load_parities", "as " + grid.renderer.render("loading/counts/parities"))
    connection.execute(
        f"insert into {STORE}.parities by name select {keys}, age_from, age_end, parity, population, "
        f"{literal(as_of)} as as_of, {load_ids}[source + 1] as load_id from load_parities join load_slices using (slice)"
    )
    connection.execute(f"insert into load_findings {grid.renderer.render('loading/counts/parity_findings')}")
    grid.store_findings("parities")
    return replaced


def note_own_populations(connection: Connection, dataset: str) -> None:
    """Keeps in load_own the slices whose population is from a file without parity. Runs before parities are replaced."""
    keys = connection.renderer().stored_keys
    connection.scratch(
        "load_own",
        f"as select distinct {keys}, sex, as_of from {STORE}.populations where dataset = {literal(dataset)} and not {IS_SUM}",
    )


def _clash(grid: Grid, one: str, other: str) -> str:
    """Whether a year's exposure would come from a mid-year count and from 1 January counts at once."""
    series = grid.slice_keys.without("year").match(one, other)
    return f"{series} and {one}.as_of <> {other}.as_of and {other}.year = {one}.year + if({one}.as_of = 'jan1', -1, 1)"


def give_way(grid: Grid, as_of: str) -> None:
    """Takes the slices of load_own out of a grid of sums over parities."""
    connection = grid.connection
    staying = (
        f"select slice from (select *, {literal(as_of)} as as_of from load_slices) as new semi join load_own as own "
        f"on ({grid.slice_keys.match('new', 'own')}) or ({_clash(grid, 'new', 'own')})"
    )
    for source, years in connection.rows(
        "select source, count(distinct year) from load_counts join load_slices using (slice) "
        f"where slice in ({staying}) group by 1"
    ):
        grid.sources[source].raw.hints.remarks.append(
            f"in {counted(years, 'year')} the population from a file without parity stays, and these women give only its shares"
        )
    for table in ("load_counts", "load_findings", "load_slices"):
        connection.execute(f"delete from {table} where slice in ({staying})")


def remove_clashing_sums(grid: Grid, as_of: str) -> int:
    """Makes room for populations of another date, as `give_way` would have done had those come first."""
    return int(
        grid.connection.value(
            f"delete from {STORE}.populations as old using (select *, {literal(as_of)} as as_of from load_slices) as new "
            f"where {IS_SUM} and {_clash(grid, 'old', 'new')}"
        )
    )


def compare(connection: Connection, dataset: str) -> None:
    """Judges anew whether the dataset's women by parity are those of its populations."""
    own = f"dataset = {literal(dataset)}"
    connection.execute(f"delete from {STORE}.findings where {own} and check_name = 'parity_total'")
    if connection.rows(f"select 1 from {STORE}.parities where {own} limit 1"):
        findings = connection.renderer().render("loading/counts/parity_totals", dataset=dataset)
        connection.execute(f"insert into {STORE}.findings by name {findings}")
