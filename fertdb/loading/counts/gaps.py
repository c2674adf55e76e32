"""Finds the rows that a table of counts lacks. Each region and year is judged alone, since one can be cut short.

absences.py compares its statuses and birth orders with those of the others.
"""

from fertdb.loading.counts import coverage
from fertdb.loading.counts.grid import Grid
from fertdb.quoting import literal

_OF_PEOPLE = ("populations", "parities")


def note_statuses(grid: Grid) -> None:
    """Keeps the statuses that each slice of a population mentions, while its totals are still among its rows."""
    if grid.table.name in _OF_PEOPLE:
        mentioned = (
            "select slice, bit_or(statuses) as mentioned from load_counts join load_cells using (cell) group by slice"
        )
        grid.connection.scratch("load_mentioned", f"as {mentioned}")


def find(grid: Grid) -> None:
    """Runs on the rows that are left when the totals are set aside."""
    _find_rows(grid)
    if grid.table.name not in _OF_PEOPLE:
        return
    for mentioned in grid.connection.column("select distinct mentioned from load_mentioned order by 1"):
        if status := _absent_side(mentioned):
            slices = f"(from load_mentioned where mentioned = {mentioned})"
            _add_missing_rows(grid, slices, status)
            message = (
                f"The {grid.what} have no rows for the status {status}, and no total. "
                "Figures for all women are NULL. If there are none, add rows of 0."
            )
            grid.add_finding("warning", "status_absent", literal(message), slices)


def _find_rows(grid: Grid) -> None:
    """Leaves each absent row that was probably lost, in words, in load_gaps."""
    connection, table = grid.connection, grid.what
    connection.scratch("load_gaps", "(slice integer, gap varchar)")
    connection.scratch("load_broken", f"as {grid.renderer.render('loading/counts/broken_series')}")
    if connection.value("select count(*) from load_broken"):
        by_parity = "parity" in grid.table.names
        gaps = grid.renderer.render(
            "loading/counts/gaps", events=grid.table.name not in _OF_PEOPLE, by_parity=by_parity
        )
        connection.execute(f"insert into load_gaps {gaps}")
        grid.add_finding(
            "warning", "row_absent", f"'The {table} have ' || min(gap) || '. It counts as 0.'", "load_gaps"
        )


def _absent_side(mentioned: int) -> str | None:
    """A population that never mentions the married, or the unmarried, is probably not the whole."""
    sides = {"married": coverage.WIVES, "unmarried": coverage.OTHER_WOMEN}
    absent = [side for side, statuses in sides.items() if not mentioned & statuses]
    if not absent and not mentioned & coverage.statuses("never_married", "not_in_union"):
        return "not_in_union" if mentioned & coverage.NEVER_MARRIED else "never_married"
    return absent[0] if len(absent) == 1 else None


def _add_missing_rows(grid: Grid, slices: str, status: str) -> None:
    """A NULL row at each age keeps the people who are there from passing for everyone."""
    rows = f"load_counts join load_cells using (cell) semi join {slices} using (slice)"
    by_law = status != "not_in_union" and grid.connection.value(f"select bool_or(legal <> 'all') from {rows}")
    for age in grid.connection.column(f"select distinct age from {rows} order by 1"):
        cell = grid.cell_id(grid.cell_type(age, legal=status) if by_law else grid.cell_type(age, lived=status))
        grid.connection.execute(
            f"insert into load_counts select slice, {cell}, null, min(source), 0, '' "
            f"from {rows} where age = {literal(age)} group by slice"
        )
