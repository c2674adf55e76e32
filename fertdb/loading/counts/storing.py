"""Stores a table of published counts, in place of the rows of the same dataset, dimensions, year and sex."""

from collections.abc import Iterable, Mapping, Sequence

from fertdb.engine.connection import Connection
from fertdb.errors import InputError
from fertdb.loading.counts import absences, copies, parities, rates, totals, triangles
from fertdb.loading.counts.grid import Grid
from fertdb.quoting import literal, literals
from fertdb.rendering.renderer import STORE
from fertdb.shaping.options import LoadOptions
from fertdb.shaping.staging import Staged
from fertdb.shaping.tables import PARITIES, POPULATIONS, TABLES, InputTable


def store(
    connection: Connection, staged: Mapping[str, Sequence[Staged]], first_ids: Mapping[str, int], options: LoadOptions
) -> tuple[dict[str, int], set[int] | None]:
    """Returns the number of stored rows that each table replaced, and the years whose cells change, unless all do."""
    dataset = options.dataset
    tables = [*(TABLES[table] for table in staged), *[PARITIES] * ("populations" in staged)]
    replaced = {table.name: _clear(connection, table, dataset) if options.replace else 0 for table in tables}
    years: set[int] = set()
    found_before = _findings(connection, dataset)
    for table, files in staged.items():
        connection.progress(f"Storing {table}")
        numbered = dict(enumerate(files, start=first_ids[table]))
        if table == "rates":
            rows, own_years = rates.store(connection, files, first_ids[table], options)
        elif table == "populations":
            rows, of_parities, own_years = _store_populations(connection, numbered, dataset)
            replaced["parities"] += of_parities
        else:
            rows, own_years = _store(connection, TABLES[table], numbered, dataset)
        copies.find(connection, TABLES[table], dataset, own_years)
        replaced[table] += rows
        years |= own_years
    # A load can change what is found about earlier years, and their cells carry that as doubts.
    rejudged = {year for year, _ in found_before ^ _findings(connection, dataset)}
    years |= rejudged | {year - 1 for year in rejudged}
    if replaced.get("populations") or any(file.as_of != "mid-year" for file in staged.get("populations", ())):
        years |= {year - 1 for year in years}
    replaced = {table: rows for table, rows in replaced.items() if rows or table in staged}
    return replaced, None if options.replace else years


def _findings(connection: Connection, dataset: str) -> set[tuple[int, int]]:
    """A digest of each year's findings."""
    return set(
        connection.rows(
            f"select year, sum(hash(findings)) from {STORE}.findings "
            f"where dataset = {literal(dataset)} and year is not null group by year"
        )
    )


def _clear(connection: Connection, table: InputTable, dataset: str) -> int:
    """Removes a dataset's rows of a table, with their findings, and returns their number."""
    own = f"dataset = {literal(dataset)}"
    connection.execute(
        f"delete from {STORE}.findings where {own} and input_table in ({literals(table.finding_sources)})"
    )
    return int(connection.value(f"delete from {STORE}.{table.name} where {own}"))


def _as_of(files: Iterable[Staged]) -> str:
    dates = {file.as_of for file in files}
    if len(dates) > 1:
        raise InputError(
            f"The populations are as of {' and '.join(sorted(dates))}. Load them apart, or give them one date with --as-of."
        )
    return dates.pop()


def _dated(grid: Grid) -> str:
    """The date to store. The last day of a year is the first of the next."""
    as_of = _as_of(grid.sources)
    if as_of == "dec31":
        grid.connection.execute("update load_slices set year = year + 1")
    return "jan1" if as_of == "dec31" else as_of


def _years(connection: Connection) -> set[int]:
    return set(connection.column("select distinct year from load_slices"))


def _store_populations(connection: Connection, files: Mapping[int, Staged], dataset: str) -> tuple[int, int, set[int]]:
    """`files` are by their load_id. Returns the rows replaced of populations and of parities, and the years."""
    by_parity = {load_id: file for load_id, file in files.items() if "parity" in file.breakdowns}
    plain = {load_id: file for load_id, file in files.items() if load_id not in by_parity}
    replaced, years = _store(connection, POPULATIONS, plain, dataset) if plain else (0, set())
    of_parities = 0
    if by_parity:
        parities.note_own_populations(connection, dataset)
        try:
            grid = parities.checked(connection, by_parity, dataset)
        except InputError as error:
            sums = parities.totals_alone(by_parity, error)
        else:
            sums = parities.as_populations(grid, by_parity)
            of_parities = parities.store(grid, list(by_parity), _dated(grid))
            years |= _years(connection)
        rows, own_years = _store(connection, POPULATIONS, sums, dataset)
        replaced, years = replaced + rows, years | own_years
    parities.compare(connection, dataset)
    return replaced, of_parities, years


def _store(
    connection: Connection, table: InputTable, files: Mapping[int, Staged], dataset: str
) -> tuple[int, set[int]]:
    """Returns the number of rows that it replaced, and the years."""
    grid = triangles.Squares(connection, table, list(files.values()), dataset, connection.dimensions())
    has_totals = totals.keep_parts(grid)
    populations = table is POPULATIONS
    as_of = _dated(grid)
    years = _years(connection)
    replaced = 0
    if any("parity" in file.breakdowns for file in grid.sources):
        parities.give_way(grid, as_of)
    elif populations:
        replaced += parities.remove_clashing_sums(grid, as_of)
    if replaced:
        years |= {year + 1 for year in years}
    findings = grid.renderer.render(
        "loading/counts/count_findings", what="people" if populations else table.name, events=not populations
    )
    connection.execute(f"insert into load_findings {findings}")

    absences.note_complete(grid)
    keys = grid.slice_keys if "sex" in table.names else grid.slice_keys.without("sex")
    replaced += connection.value(
        f"delete from {STORE}.{table.name} as old using load_slices as new where {keys.match('old', 'new')}"
    )
    if populations:
        _refuse_mixed_dates(grid, as_of)

    columns = [
        str(keys),
        "age_from, age_end",
        *(f"{own} as {name}" for name, own in grid.cell_columns.items() if name != "age"),
        f"amount as {table.names[-1]}",
        f"{list(files)}[source + 1] as load_id",
        *[f"{literal(as_of)} as as_of"] * populations,
        *[f"{triangles.UPPER} as upper_triangle"] * grid.has_cohorts,
    ]
    connection.execute(
        f"insert into {STORE}.{table.name} by name select {', '.join(columns)} from load_counts "
        "join load_slices using (slice) join load_cells using (cell) "
        + "left join load_triangles using (slice, cell)"
        * grid.has_cohorts
    )
    grid.store_findings(table.name)
    absences.find(grid, has_totals)
    return replaced, years


def _refuse_mixed_dates(grid: Grid, as_of: str) -> None:
    """A year's exposure can't come from a mid-year count and from 1 January counts at once."""
    series = grid.slice_keys.without("year")
    for region, year, other in grid.connection.rows(
        f"select old.region, old.year, as_of from {STORE}.populations as old join load_slices as new "
        f"on {series.match('old', 'new')} and old.year = new.year {'-' if as_of == 'jan1' else '+'} 1 "
        f"where as_of <> {literal(as_of)} order by all limit 1"
    ):
        raise InputError(
            f"The dataset has a population for {region} in {year} as of {other}, next to one in this load as of {as_of}.\n"
            f"Give both the same date with --as-of, or load this one into another --dataset."
        )
