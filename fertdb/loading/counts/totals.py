"""Sets totals beside their parts, so that nobody is counted twice and nobody is lost.

docs/methods.md, "Totals beside their parts", gives the rules in words.
"""

from fertdb.errors import InputError
from fertdb.loading.counts import coverage, gaps, triangles
from fertdb.loading.counts.grid import Grid
from fertdb.messages import flag
from fertdb.quoting import literal, literals
from fertdb.vocabulary.labels import ALL

_DIFFERS = "abs(total - parts) > tolerance"


def keep_parts(grid: Grid) -> bool:
    """Leaves only rows that don't overlap in load_counts. Returns whether load_totals holds the others."""
    connection = grid.connection
    _drop_sex_totals(grid)
    gaps.note_statuses(grid)
    if has_totals := relate(grid):
        ageless = grid.renderer.render("loading/counts/ageless_parts")
        grid.drop(
            f"(slice, cell) in ({ageless})", "of unknown age, which are all that their total has, so that is used"
        )
        missing = grid.renderer.render("loading/counts/missing_parts")
        grid.drop(f"(slice, cell) in ({missing})", "without figures, whose total is used")
        _add_up(grid)
        _refuse_ambiguous_unmarried(grid)
        while _add_remainders(grid):
            relate(grid)
            _add_up(grid)
        _refuse_false_subtotals(grid)
        _refuse_excess(grid)
        _find_differences(grid, f"load_totals join load_cells using (cell) where {_DIFFERS}")
        # Missing parts are 0 where the known ones already make up the total.
        connection.execute(
            "update load_counts set amount = 0 where amount is null and (slice, cell) in (select (slice, part_cell) "
            "from load_pairs join load_totals as totals using (slice, cell) where totals.total = known_parts)"
        )
        grid.drop("(slice, cell) in (select (slice, cell) from load_totals)", "of totals beside their parts")
    gaps.find(grid)
    return has_totals


def _drop_sex_totals(grid: Grid) -> None:
    connection = grid.connection
    if connection.value("select bool_or(sex = 'all') from load_slices"):
        connection.scratch("load_sexes", "as " + grid.renderer.render("loading/counts/sex_totals"))
        _find_differences(grid, "load_sexes join load_cells using (cell) where abs(total - parts) > 0.015")
        find_lost_women(grid, "load_counts join load_slices using (slice) where sex = 'all'", f"The {grid.what} are")
        grid.drop("slice in (select slice from load_sexes)", "of totals over both sexes")


def find_lost_women(grid: Grid, rows: str, subject: str) -> None:
    """Reports the slices of `rows`, which are for both sexes, that have no women's slice beside them."""
    women = "(from load_slices where sex = 'female')"
    grid.add_finding(
        "warning",
        "no_sex",
        literal(f"{subject} for both sexes together, so there are no figures for women."),
        f"(from {rows}) anti join {women} using ({grid.slice_keys.without('sex')})",
    )


def relate(grid: Grid) -> bool:
    """Finds the cells that overlap. In most files none do."""
    grid.connection.scratch("load_related", "as " + grid.renderer.render("loading/counts/related"))
    grid.connection.scratch("load_nested", "as select whole, part from load_related where contains_it")
    return bool(grid.connection.value("select count(*) from load_related"))


def _add_up(grid: Grid) -> None:
    connection = grid.connection
    connection.scratch("load_pairs", "as " + grid.renderer.render("loading/counts/pairs"))
    connection.scratch("load_overlaps", "as " + grid.renderer.render("loading/counts/overlaps"))
    loose = (
        "(select distinct slice, cell from load_overlaps join load_cells using (cell) where age = 'all' and "
        "other_cell in (select cell from load_cells where age <> 'all'))"
    )
    crossed = f"({grid.renderer.render('loading/counts/crossed_rows')})"
    for rows, message in (
        (loose, "Totals of {} over all ages were set aside: the rows by age are not broken down alike."),
        (crossed, "Some {} are given both by narrow ages and by status in wider groups. The rows by status were kept."),
    ):
        if connection.value(f"select count(*) from {rows}"):
            grid.add_finding("info", "total_set_aside", literal(message.format(grid.what)), rows)
            connection.execute(f"delete from load_counts where (slice, cell) in (select (slice, cell) from {rows})")
            _add_up(grid)
            return
    for source, row, cell, other in connection.rows(
        "select source, source_row, cell, other_cell from load_overlaps order by all limit 1"
    ):
        raise overlap(grid, source, row, cell, other, "neither is a subtotal of the other")
    connection.scratch("load_totals", "as " + grid.renderer.render("loading/counts/totals"))


def _add_remainders(grid: Grid) -> bool:
    """Where a total stands beside only some of its statuses or orders, the rest becomes a row of its own."""
    connection = grid.connection
    short = "load_totals where same_age and coalesce(total - parts > tolerance, total is null or total > known_parts)"
    needed = coverage.OTHER_WOMEN | (0 if grid.table.name == "marriages" else coverage.WIVES)
    remainders = []
    for cell, statuses, orders in connection.rows(f"select distinct cell, statuses, orders from {short} order by all"):
        if (rest := grid.cells[cell].remainder(statuses, orders, needed)) is not None:
            remainders.append((cell, statuses, orders, grid.cell_id(rest)))
    if not remainders:
        return False

    connection.scratch("load_rests", "(cell integer, statuses bigint, orders bigint, rest integer)")
    connection.insert("load_rests", remainders)
    connection.scratch("load_short", f"as from (from {short}) join load_rests using (cell, statuses, orders)")
    # Subtotals first: their remainder may be all that a larger total lacks.
    innermost = (
        "(select * from load_short as outer_total where not exists (select 1 from load_short as inner_total "
        "join load_nested on part = inner_total.cell where whole = outer_total.cell and inner_total.slice = outer_total.slice) "
        "and (slice, rest) not in (select (slice, cell) from load_counts) "
        "qualify row_number() over (partition by slice, rest order by cell) = 1)"
    )
    message = f"Some totals of {grid.what} stand beside only some of their parts. The remainder was kept as a row."
    grid.add_finding("info", "remainder_of_total", literal(message), innermost)
    triangles.add_remainders(grid, innermost)
    return bool(
        connection.value(
            f"insert into load_counts select slice, rest, total - parts, source, source_row, '' from {innermost}"
        )
    )


def _refuse_ambiguous_unmarried(grid: Grid) -> None:
    """Some offices write "unmarried" for the never married, or for those in no union."""
    meanings = {"legal": "never_married", "lived": "not_in_union"}
    for column, own in grid.cell_columns.items():
        if own in meanings:
            meant = coverage.Cell(ALL, **{own: meanings[own]}).statuses
            for source, row in grid.connection.rows(
                f"select source, source_row from load_totals as totals join load_cells using (cell) where {own} = 'unmarried' "
                f"and totals.statuses & {meant} = 0 and coalesce({_DIFFERS}, total > known_parts) order by all limit 1"
            ):
                raise InputError(
                    f"{grid.place(source, row)}: {column} unmarried stands beside narrower ones, but is not their sum.\n"
                    f"If it means {meanings[own]}, say so: {flag('recode', f'{column}:unmarried={meanings[own]}')}. "
                    f"If it is a subtotal, add the rows for {meanings[own]}."
                )


def _refuse_false_subtotals(grid: Grid) -> None:
    for source, row, cell, part in grid.connection.rows(
        "select source, source_row, cell, some_part from load_totals "
        f"where not ages_covered and coalesce({_DIFFERS}, true) order by all limit 1"
    ):
        raise overlap(grid, source, row, cell, part, "is not the subtotal of the rows inside it")


def _refuse_excess(grid: Grid) -> None:
    """A file's own totals check how it was read. In a table that names its columns, a difference is only a warning."""
    was_merged = grid.connection.rows("from load_findings where check_name = 'rows_added_up' limit 1")
    read = [number for number, file in enumerate(grid.sources) if was_merged or file.raw.inferred or file.raw.parents]
    for source, row, total, parts in grid.connection.rows(
        f"select source, source_row, total, parts from load_totals where source in ({literals(read) or 'null'}) "
        "and total >= 20 qualify 2 * count(*) filter (parts > 1.2 * total + tolerance) over () > count(*) over () "
        "order by parts - total desc, 1, 2 limit 1"
    ):
        raise InputError(
            f"{grid.place(source, row)}: the total is {total:,.0f}, but the rows that are read as its parts add up to {parts:,.0f}. "
            "Some of them must be subtotals, or something else.\nLeave those out with --where, or correct the --recode."
        )


def overlap(grid: Grid, source: int, row: int, cell: int, other: int, why: str) -> InputError:
    return InputError(
        f"{grid.place(source, row)}: the row for {grid.describe(cell)} overlaps the row for {grid.describe(other)}, "
        f"and {why}.\nMend the labels, or keep one set of rows with --where."
    )


def _find_differences(grid: Grid, rows: str) -> None:
    words = grid.renderer.context["in_words"]
    example = f"{words('total')} || ' against ' || {words('parts')} || ' at age ' || age"
    message = (
        f"'A total of {grid.what} differs from the sum of its parts: ' "
        f"|| arg_max({example}, (abs(total - parts), cell)) || '. The measures use the parts.'"
    )
    grid.add_finding("warning", "total_mismatch", message, rows)
