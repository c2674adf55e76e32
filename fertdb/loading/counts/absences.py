"""Finds the statuses and birth orders that a slice lacks altogether.

A slice is judged against the dataset's whole table, so each load judges the earlier slices again.
"""

from collections.abc import Iterator

from fertdb.loading.counts.coverage import OTHER, Cell
from fertdb.loading.counts.grid import Grid
from fertdb.quoting import literal
from fertdb.rendering.renderer import STORE
from fertdb.vocabulary.labels import ALL, UNKNOWN

_CLASSIFICATIONS = ("legal", "lived", "birth_order")
_STATES = ("married", "unmarried", "cohabiting", "not_in_union")
# What a slice that tells a classification should have, even if no other slice has it.
_NEEDED: dict[str, dict[str, tuple[str, ...]]] = {
    "births": {"legal": ("married", "unmarried", "never_married"), "lived": _STATES, "birth_order": tuple("12345")},
    "populations": {"lived": _STATES},
    "marriages": {"legal": ("never_married",)},
}
_EFFECT = ", and no total. They count as none."


def note_complete(grid: Grid) -> None:
    """Runs before the load's rows are stored.

    Totals are not stored. An earlier slice that lacks something, yet has no finding, had one that showed it complete.
    """
    keys = grid.slice_keys.plus("check_name")
    if not _is_classified(grid):
        grid.connection.scratch("load_complete", f"as select {keys} from {STORE}.findings where false")
        return
    grid.connection.scratch(
        "load_complete",
        f"as select {keys} from {_absences(grid, has_totals=False)} "
        f"anti join (from {STORE}.findings where {_own_findings(grid)}) using ({keys})",
    )


def find(grid: Grid, has_totals: bool) -> None:
    """Runs when the load's rows and other findings are stored."""
    connection, table, keys = grid.connection, grid.table.name, grid.slice_keys
    connection.execute(f"delete from {STORE}.findings where {_own_findings(grid)}")
    if not _is_classified(grid):
        return
    what = "if(check_name = 'order_absent', 'birth order ', 'status ')"
    complete = f"(from load_complete anti join load_slices using ({keys}))"
    connection.execute(
        f"insert into {STORE}.findings by name select * exclude (labels), '{table}' as input_table, "
        f"'The {table} have no rows for the ' || {what} || labels || '{_EFFECT}' as message "
        f"from {_absences(grid, has_totals)} anti join {complete} using ({keys}, check_name)"
    )


def _is_classified(grid: Grid) -> bool:
    """Whether any stored row of the dataset's table has a status or an order."""
    tests = " or ".join(f"{name} <> '{ALL}'" for name in grid.cell_columns if name != "age") or "false"
    own = f"dataset = {literal(grid.dataset)}"
    return bool(grid.connection.rows(f"select 1 from {STORE}.{grid.table.name} where {own} and ({tests}) limit 1"))


def _own_findings(grid: Grid) -> str:
    """The message tells them from those of gaps.py, about a population whose absent side is NULL."""
    return (
        f"dataset = {literal(grid.dataset)} and input_table = '{grid.table.name}' "
        f"and check_name in ('status_absent', 'order_absent') and message like '%count as none.'"
    )


def _absences(grid: Grid, has_totals: bool) -> str:
    connection, table, keys = grid.connection, grid.table, grid.slice_keys
    stored = {own: name for name, own in grid.cell_columns.items()}
    columns = ", ".join(f"{stored.get(own, literal(ALL))} as {own}" for own in _CLASSIFICATIONS)
    sex = "sex" if "sex" in table.names else "'female' as sex"
    connection.scratch(
        "load_parts",
        f"as select {keys.without('sex')}, {sex}, {columns}, sum({table.names[-1]}) as amount "
        f"from {STORE}.{table.name} where dataset = {literal(grid.dataset)} group by all",
    )
    kinds = f"select distinct {ALL!r}, {', '.join(_CLASSIFICATIONS)} from load_parts"
    expected = _expected(table.name, [Cell(*kind) for kind in connection.rows(kinds)])
    connection.scratch("load_expected", "(classification varchar, label varchar, bits bigint)")
    connection.insert("load_expected", [(column, label, _bits(column, label)) for column, label in expected])

    if has_totals:  # a total that its parts make up shows that nothing else is there
        connection.execute(
            f"insert into load_parts by name select distinct {keys}, {', '.join(_CLASSIFICATIONS)} from load_totals "
            "join load_slices using (slice) join load_cells using (cell) where abs(total - known_parts) <= tolerance"
        )
    connection.scratch(
        "load_masks",
        "(legal varchar, lived varchar, birth_order varchar, classification varchar, bits bigint, tells boolean)",
    )
    connection.insert("load_masks", [mask for kind in connection.rows(kinds) for mask in _masks(Cell(*kind))])
    return f"({grid.renderer.render('loading/counts/absences')})"


def _expected(table: str, cells: list[Cell]) -> set[tuple[str, str]]:
    present = {(column, getattr(cell, column)) for cell in cells for column in _CLASSIFICATIONS}
    needed = {(column, label) for column, labels in _NEEDED[table].items() for label in labels}
    return {(column, label) for column, label in present | needed if label not in (ALL, UNKNOWN, OTHER)}


def _masks(cell: Cell) -> Iterator[tuple[object, ...]]:
    for column in _CLASSIFICATIONS:
        label = getattr(cell, column)
        tells = label not in (ALL, UNKNOWN, OTHER)
        if label == OTHER:
            label = ALL
        elif column == "lived" and label == ALL and cell.legal == "married":
            label = "married"
        yield cell.legal, cell.lived, cell.birth_order, column, _bits(column, label), tells


def _bits(column: str, label: str) -> int:
    cell = Cell(ALL, **{column: label})
    return cell.orders if column == "birth_order" else cell.statuses
