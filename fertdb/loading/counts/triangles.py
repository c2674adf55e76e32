"""Adds up the cohorts of each year and age, and keeps what each Lexis triangle had.

load_triangles: for each slice and cell, the amounts born in year - age - 1 (upper) and in year - age (lower)
"""

from fertdb.errors import InputError
from fertdb.loading.counts.grid import Grid
from fertdb.quoting import literals

# What a row of load_counts joined to load_triangles stores. A few of unknown cohort are shared out in proportion.
UPPER = (
    "case when abs(lower + upper - amount) <= 1e-9 * amount then least(upper, amount) "
    "when abs(lower + upper - amount) <= 0.1 * amount then amount * upper / (lower + upper) end"
)


class Squares(Grid):
    """A grid whose sources may have cohorts."""

    def _merge_alike(self) -> None:
        _add_up(self)
        super()._merge_alike()


def _add_up(grid: Grid) -> None:
    """Leaves load_counts without its column of cohorts. A total over cohorts stands for its parts."""
    connection = grid.connection
    connection.scratch("load_triangles", "(slice integer, cell integer, lower double, upper double)")
    if not grid.has_cohorts:
        return
    connection.scratch("load_cohorts", "as " + grid.renderer.render("loading/counts/cohorts"))
    grid.refuse_duplicates("(from load_cohorts where is_counted)", "cohort")
    _refuse_strangers(grid)
    findings = grid.renderer.render(
        "loading/counts/triangle_findings", what=grid.what, events=grid.table.count != "population"
    )
    connection.execute(f"insert into load_findings {findings}")
    # All who have one age on 1 January were born in one year, so such a count has no triangles.
    exposures = [number for number, source in enumerate(grid.sources) if source.as_of == "mid-year"]
    connection.execute(
        "insert into load_triangles select slice, cell, sum(if(triangle = 'lower', amount, 0)), "
        f"sum(if(triangle = 'upper', amount, 0)) from load_cohorts where source in ({literals(exposures) or 'null'}) "
        "group by slice, cell having count(triangle) > 0 and not bool_or(is_misfit)"
    )
    connection.scratch(
        "load_counts",
        "as select slice, cell, case when count(amount) = count(*) then sum(amount order by cohort) end as amount, "
        "min((source, source_row))[1] as source, min((source, source_row))[2] as source_row, recoded "
        "from load_cohorts where is_counted group by slice, cell, recoded, cohort is null",
    )


def _refuse_strangers(grid: Grid) -> None:
    """A source that would load without its cohorts gets a finding instead."""
    told = [number for number, source in enumerate(grid.sources) if "cohort" in source.told]
    needing = f"source in (select source from load_cohorts where is_added) or source in ({literals(told) or 'null'})"
    for source, row, cohort, is_misfit, year, age, first, last in grid.connection.rows(
        "select source, source_row, cohort, is_misfit, year, age, greatest(year - age_end, 0), year - age_from "
        f"from load_cohorts where (is_misfit or (is_added and is_group)) and ({needing}) order by all limit 1"
    ):
        if is_misfit:
            raise InputError(
                f"{grid.place(source, row)}: cohort {cohort} does not fit age {age} in {year}, whose women were born "
                f"from {first} to {last}.\nMend the year, the age or the cohort. To add the rows up whatever their "
                "cohorts, name that column after --sum."
            )
        raise InputError(
            f'{grid.place(source, row)}: cohort "{cohort}" is not a year of birth, and may be a subtotal of the rows '
            "beside it.\nIf it is, keep the others with --where. If not, name that column after --sum."
        )


def add_remainders(grid: Grid, totals: str) -> None:
    """`totals` has each total's slice and cell, and in `rest` the cell of what it has beyond its parts."""
    if grid.has_cohorts:
        grid.connection.execute(
            "insert into load_triangles select slice, rest, greatest(min(whole.lower) - sum(part.lower), 0), "
            f"greatest(min(whole.upper) - sum(part.upper), 0) from (select slice, cell, rest from {totals}) "
            "join load_triangles as whole using (slice, cell) join load_pairs using (slice, cell) left join "
            "(select * rename (cell as part_cell) from load_triangles) as part using (slice, part_cell) "
            "group by slice, rest having count(part.upper) = count(*)"
        )
