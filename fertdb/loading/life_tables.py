"""Stores a life table: women's survival for `reproduction`, and the single ages that `own_children` uses."""

import re
from collections.abc import Mapping, Sequence

from fertdb.engine.connection import Connection
from fertdb.errors import InputError
from fertdb.loading.records import storing
from fertdb.messages import flag, listed
from fertdb.quoting import identifier, literal
from fertdb.rendering.keys import internal_name
from fertdb.rendering.renderer import STORE
from fertdb.shaping.options import LoadOptions
from fertdb.shaping.staging import Staged
from fertdb.shaping.tables import ON_RADIX_1
from fertdb.vocabulary import ages, phrases
from fertdb.vocabulary.labels import ALL, BadLabel

# The columns that survival may come from, the best first, and what users call them.
_FUNCTIONS = {"person_years": "Lx", "survivors": "lx", "female_survival": "female_survival"}
_FAULTS = {
    "overlap": "age {age} is in another row of the same region and year too.\nKeep one life table with --where.",
    "step": "the ages go up in uneven steps after {age}.\n"
    "Add the row that is lacking, or write each age as a group, such as 15-19.",
    "radix": "{figure} does not show how many girls the table starts with.\n"
    "Give 1 over that radix, as 0.00001 for 100,000: --scale {name}=FACTOR. "
    "If the figures are years lived, say so: --map Lx=HEADING.",
    "over": "{figure} means that more than all girls survive.\nMend it, or name the right column: --map Lx=HEADING.",
    "low": "{figure} means that few girls live to be mothers.\n"
    "Map the life table's Lx, not its qx or dx, or give 1 over its radix: --scale {name}=FACTOR.",
    "rise": "{figure} means that more women are alive than at the age before.\n"
    "Mend it, or map the life table's Lx, not its qx or px.",
}


def store(
    connection: Connection, files: Sequence[Staged], first_load_id: int, options: LoadOptions, kind: str | None
) -> dict[str, int]:
    """`kind` is that of the dataset's other tables, if it has any. Returns the number of rows that each table replaced."""
    own = f"dataset = {literal(options.dataset)}"
    replaced = {"life_table": 0, "survival": 0}
    if options.replace:
        replaced = {table: connection.value(f"delete from {STORE}.{table} where {own}") for table in replaced}
    by_single_age = [file for file in files if kind in (None, "households") and _is_for_own_children(connection, file)]
    if by_single_age:
        replaced["life_table"] += _store_single_ages(connection, by_single_age, options.dataset)
    of_women = {number: file for number, file in enumerate(files) if not file.layout.given.isdisjoint(_FUNCTIONS)}
    for file in files:
        if file not in by_single_age and file not in of_women.values():
            raise InputError(
                f"{file.raw.name} has only child_survival, which is for a dataset of households. "
                "Name the women's column: --map Lx=HEADING."
            )
        if kind == "households" and file not in by_single_age:
            file.raw.hints.remarks.append(
                "own_children does not use it: that needs one table, with child_survival or female_survival by single age"
            )
    if of_women:
        try:
            replaced["survival"] += _store_survival(connection, of_women, first_load_id, options.dataset)
        except InputError as error:
            if len(by_single_age) < len(files):
                raise
            files[0].raw.hints.remarks.append(f"reproduction does not use it: {error}")
    return {table: rows for table, rows in replaced.items() if rows or table == "life_table"}


def _labels(connection: Connection, file: Staged, column: str) -> list[str]:
    return connection.column(f"select distinct {column} from ({file.query}) order by 1")


def _single(label: str) -> int | None:
    try:
        return ages.single(label)
    except BadLabel:
        return None


def _is_for_own_children(connection: Connection, file: Staged) -> bool:
    """That method needs one table by single ages. A table that has child_survival can be meant for nothing else."""
    if file.layout.given.isdisjoint(ON_RADIX_1):
        return False
    is_one_table = connection.value(
        f"select count(distinct (region, year, sex)) = 1 or count(distinct age) = count(*) from ({file.query})"
    )
    are_single = None not in map(_single, _labels(connection, file, "age"))
    return "child_survival" in file.layout.given or (is_one_table and are_single)


def _store_single_ages(connection: Connection, files: Sequence[Staged], dataset: str) -> int:
    own = f"dataset = {literal(dataset)}"
    singles = {label: _single(label) for file in files for label in _labels(connection, file, "age")}
    for label in (label for label, age in singles.items() if age is None):
        place = storing.places(connection, files, f"age = {literal(label)}")[0]
        raise InputError(f'{place}: age "{label}" is an age group or unknown, but single years are needed here.')
    for place in storing.places(connection, files, "greatest(child_survival, female_survival) > 1"):
        raise InputError(f"{place}: a life table needs Lx by single age for a radix of 1. Divide it by its radix.")
    lookup = connection.lookup({label: str(age) for label, age in singles.items()}, "integer")
    replaced: int = connection.value(f"delete from {STORE}.life_table where {own}")
    for file in files:
        connection.execute(
            f"insert into {STORE}.life_table by name select {literal(dataset)} as dataset, meaning as age, "
            f"child_survival, female_survival from (select age, child_survival, female_survival from ({file.query})) "
            f"join {lookup} on cell = age"
        )

    def at_age(age: int) -> list[str]:
        return storing.places(connection, files, f"age in ('{age}', '{age}+')")

    for age in connection.column(
        f"select age from {STORE}.life_table where {own} group by 1 having count(*) > 1 order by 1"
    ):
        first, second = at_age(age)[:2]
        raise InputError(f"{second}: a duplicate of {first}, with the same age. Keep one life table with --where.")
    # A life table's qx and px lie between 0 and 1 too.
    for column in ON_RADIX_1:
        for age, value in connection.rows(
            f"select age, {column} from {STORE}.life_table where {own} and {column} is not null "
            f"qualify {column} > lag({column}) over (order by age) or (age = 0 and {column} < 0.5) order by age limit 1"
        ):
            raise InputError(
                f"{at_age(age)[0]}: {column} {value:g} is not an Lx, which starts "
                "near 1 and never rises. Map the life table's Lx, not its qx or px."
            )
    return replaced


def _store_survival(connection: Connection, files: Mapping[int, Staged], first_load_id: int, dataset: str) -> int:
    """Replaces the life tables of the same region, group and year."""
    renderer = connection.renderer()
    keys = renderer.stored_keys
    rows = " union all ".join(_womens_rows(connection, number, file, dataset) for number, file in files.items())
    connection.scratch("load_lives", f"as {rows}")
    connection.scratch("load_survival", "as " + renderer.render("loading/survival"))
    _refuse_faults(connection, files)
    replaced: int = connection.value(
        f"delete from {STORE}.survival as old using (select distinct {keys} from load_survival) as new "
        f"where {keys.match('old', 'new')}"
    )
    connection.execute(
        f"insert into {STORE}.survival by name select {keys}, age_from, age_end, least(survival, 1) as survival, "
        f"{first_load_id} + source as load_id from load_survival where survival is not null"
    )
    for number, radixes in connection.rows(
        "select source, list(distinct radix order by radix) from load_survival where survival is not null group by 1"
    ):
        file = files[number]
        file.layout.readings["survival"] = (
            f"from {_FUNCTIONS[_function(file)]}, on a radix of {listed(f'{radix:,.10g}' for radix in radixes)}"
        )
    return replaced


def _function(file: Staged) -> str:
    return next(name for name in _FUNCTIONS if name in file.layout.given)


def _womens_rows(connection: Connection, number: int, file: Staged, dataset: str) -> str:
    """A query for load_lives: a file's rows of women, once for each year that they are for."""
    function, sexes = _function(file), _labels(connection, file, "sex")
    if "female" not in sexes and function != "female_survival":
        raise InputError(
            f"{file.raw.name} has no rows of women: its sex is {listed(sexes)}. Load the women's life table, or say "
            f"which value stands for them: {flag('recode', 'sex:VALUE=female')}."
        )
    limits = {label: ages.limits_of(label) for label in _labels(connection, file, "age") if label != ALL}
    by_age = connection.scratch(connection.scratch_name(), "(age varchar, age_from integer, age_end integer)")
    connection.insert(by_age, [(label, *own) for label, own in limits.items() if own])
    by_year = connection.scratch(connection.scratch_name(), "(period varchar, year integer)")
    connection.insert(by_year, _years(connection, file))
    groups = "".join(f"{identifier(name)} as {internal_name(name)}, " for name in ("region", *connection.dimensions()))
    is_scaled = function == "female_survival" or function in file.layout.scales
    return (
        f"select * exclude (period) from (select {literal(dataset)} as dataset, {groups}year as period, age, "
        f"{function} as figure, survivors, "
        f"'{function}' as kind, {is_scaled} as is_scaled, {number} as source, source_row from ({file.query}) "
        f"where sex = 'female' or {'female' not in sexes}) join {by_age} using (age) join {by_year} using (period)"
    )


def _years(connection: Connection, file: Staged) -> list[tuple[str, int | None]]:
    """The years of each label. In 2010-2015, 2015-2020 a period ends where the next begins."""
    spans: dict[str, tuple[int, int]] = {}
    labels = _labels(connection, file, "year")
    for label in labels:
        if period := re.fullmatch(r"(\d{4}) ?[-–/] ?(\d{4}|\d\d)", label):
            first = int(period[1])
            spans[label] = first, first + (int(period[2]) - first) % 100
            continue
        try:
            spans[label] = (int(phrases.year(label)),) * 2
        except BadLabel:
            if labels == [ALL]:
                return [(ALL, None)]
            place = storing.places(connection, [file], f"year = {literal(label)}")[0]
            raise InputError(
                f'{place}: year "{label}" is neither a year nor a period such as 2010-2014.\n'
                f"Mend it, or say what is meant: {flag('recode', f'year:{label}=MEANING')}."
            ) from None
    starts = {first for first, last in spans.values() if last > first}
    return [
        (label, year)
        for label, (first, last) in spans.items()
        for year in range(first, last + (last == first or last not in starts))
    ]


def _refuse_faults(connection: Connection, files: Mapping[int, Staged]) -> None:
    for number, row, fault, age, figure in connection.rows(
        "select source, source_row, fault, age, figure from load_survival where fault is not null "
        "order by list_position(['overlap', 'step', 'radix'], fault), source, source_row limit 1"
    ):
        name = _FUNCTIONS[_function(files[number])]
        shown = f"{name} {figure or 0:,.10g} at age {age}"
        raise InputError(f"{files[number].raw.at(row)}: {_FAULTS[fault].format(age=age, figure=shown, name=name)}")
    for number, file in files.items():
        if not connection.rows(f"from load_survival where source = {number} and survival is not null limit 1"):
            raise InputError(
                f"{file.raw.name} has no closed age group with a figure for women. Check the columns that --dry-run shows."
            )
