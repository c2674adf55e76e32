"""The tables that every export and publication holds: the results, their dimensions, the metrics and a dictionary."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, replace

from fertdb.delivery import metrics, names, results
from fertdb.delivery.results import Result
from fertdb.engine import views
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.quoting import identifier
from fertdb.rendering.keys import Keys
from fertdb.rendering.options import Options
from fertdb.vocabulary.ages import OPEN_END

# Each plain type under its names in DuckDB, PostgreSQL and a data package.
TYPES = {
    "text": ("varchar", "text", "string"),
    "integer": ("bigint", "bigint", "integer"),
    "number": ("double", "double precision", "number"),
    "boolean": ("boolean", "boolean", "boolean"),
}

# The word keeps a spreadsheet from reading 10-14 as a date, and its plural sorts centenarians last.
_AGE_LABEL = f"""
    if(age < 100, 'age ', 'ages ') || printf('%02d', age) || case
        when coalesce(age + {{width}} >= {OPEN_END}, true) then '+'
        when {{width}} > 1 then printf('-%02d', age + {{width}} - 1)
        else ''
    end
"""
_LABEL = "the age group as text that sorts by age; joins to dim_age"
_DICTIONARY = {
    "table_name": "the table",
    "table_description": "what the table holds",
    "position": "the column's place in the table, from 1",
    "column_name": "the column",
    "type": "text, integer, number or boolean",
    "description": "what the column holds",
}


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    description: str


@dataclass(frozen=True)
class Table:
    """A table to deliver, whose rows wait in the scratch table `source`.

    key: the columns that identify a row
    primary: whether the key is free of NULL
    """

    name: str
    description: str
    columns: list[Column]
    key: list[str]
    primary: bool
    source: str
    rows: int

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


def collect(
    connection: Connection,
    options: Options,
    min_count: int | None,
    include: Sequence[str],
    rename: Callable[[str], str] = str,
) -> list[Table]:
    """Computes the tables, which last as long as the caller's scratch space. `rename` fits names to where they go."""
    dimensions = connection.dimensions()
    keys = ["dataset", "region", *dimensions, "year"]
    label = Keys.of_database(dimensions).shown("age_label")
    joined = {f"dim_{key}": key for key in keys} | {"dim_age": label}
    joined |= {f"dim_{name}": name for name in ("sex", "conjugal_state")}

    tables: list[Table] = []
    figures: list[Table] = []
    for result in results.each(connection, options, min_count, include):
        if result.name in (*joined, "metrics", "dictionary"):
            raise OptionError(f"Every export has a table {result.name} of its own. Give yours another name.")
        connection.progress(f"Computing {result.name}")
        tables.append(_result(connection, _named(result, tables), keys, label))
        figures += tables[-1:] if result.joins else []
    for title, column in joined.items():
        tables.append(_table(connection, _named(_dimension(connection, title, column, figures), tables)))
    listed_metrics = [astuple(metric) for metric in metrics.of_database(tuple(dimensions))]
    about = "The aggregate expressions that give rates from the facts, for any selection of rows."
    tables.append(_listing(connection, Result("metrics", about, "", metrics.COLUMNS, ["metric"]), listed_metrics))
    tables = [_renamed(connection, table, rename) for table in tables]
    return [*tables, _dictionary(connection, tables)]


def _named(result: Result, earlier: Sequence[Table]) -> Result:
    return replace(result, name=names.table(result.name, (table.name for table in earlier)))


def _result(connection: Connection, result: Result, keys: Sequence[str], label: str) -> Table:
    """A result with the keys among its rows' identifiers, and with the label of its ages."""
    items = {name: identifier(name) for name in result.columns}
    if "age" in items and result.joins:
        late = {name: items.pop(name) for name in result.columns if name in result.late}
        text = _AGE_LABEL.format(width="age_width" if "age_width" in items else "1")
        items |= {label: f"{text} as {identifier(label)}"} | late
    labelled = replace(
        result,
        query=f"select {', '.join(items.values())} from ({result.query})",
        columns={label: _LABEL, **result.columns},
        rows=[name for name in dict.fromkeys([*keys, *result.rows]) if name in result.columns],
    )
    return _table(connection, labelled)


def _dimension(connection: Connection, title: str, name: str, tables: Sequence[Table]) -> Result:
    column = identifier(name)

    def values(table: Table) -> str:
        ages = f", age, {'age_width' if 'age_width' in table.names else 1} as age_width" if title == "dim_age" else ""
        return f"select distinct {column} as {identifier(name)}{ages} from {table.source} where {column} is not null"

    query = " union ".join(values(table) for table in tables if name in table.names)
    described = {name: _LABEL} if title == "dim_age" else {}
    if name == "region" or name in connection.dimensions():
        mark = "is_total_" if name == "is_total" else "is_total"
        query = f"select *, {identifier(name)} = 'all' as {mark} from ({query})"
        described[mark] = "whether the row stands for all the others together"
    return Result(title, f"Each {name} that the measures have, to join on.", query, described, [name])


def _dictionary(connection: Connection, tables: Sequence[Table]) -> Table:
    rows = [
        (table.name, table.description, position, column.name, column.type, column.description)
        for table in tables
        for position, column in enumerate(table.columns, start=1)
    ]
    result = Result("dictionary", "Every table and column.", "", _DICTIONARY, ["table_name", "position"])
    return _listing(connection, result, rows)


def _listing(connection: Connection, result: Result, rows: Sequence[Sequence[object]]) -> Table:
    """A table of these rows, under the columns that the result describes."""
    kinds = ("bigint" if isinstance(value, int) else "varchar" for value in rows[0])
    columns = (f"{identifier(name)} {kind}" for name, kind in zip(result.columns, kinds, strict=True))
    source = connection.scratch(connection.scratch_name(), f"({', '.join(columns)})")
    connection.insert(source, rows)
    return _table(connection, replace(result, query=f"from {source}"))


def _table(connection: Connection, result: Result) -> Table:
    """Here the result's `rows` are the whole key."""
    shared = views.shared_descriptions(connection)
    order = ", ".join(map(identifier, result.rows))
    source = connection.scratch(connection.scratch_name(), f"as from ({result.query}) order by {order}")
    unkeyed = " or ".join(f"{identifier(column)} is null" for column in result.rows)
    ((rows, nulls),) = connection.rows(f"select count(*), count(*) filter ({unkeyed}) from {source}")
    columns = []
    for column, kind, *_ in connection.rows(f"describe {source}"):
        columns.append(Column(column, _plain(kind), result.columns.get(column) or shared.get(column, column)))
        if kind.lower() not in (plain := TYPES[_plain(kind)][0], "integer"):
            connection.execute(f"alter table {source} alter {identifier(column)} type {plain}")
    return Table(result.name, result.description, columns, list(result.rows), not nulls, source, rows)


def _renamed(connection: Connection, table: Table, rename: Callable[[str], str]) -> Table:
    for name in table.names:
        if rename(name) != name:
            connection.execute(f"alter table {table.source} rename {identifier(name)} to {identifier(rename(name))}")
    columns = [replace(column, name=rename(column.name)) for column in table.columns]
    return replace(table, name=rename(table.name), columns=columns, key=list(map(rename, table.key)))


def _plain(kind: str) -> str:
    if kind.endswith(("INT", "INTEGER")):
        return "integer"
    if kind.startswith(("DOUBLE", "FLOAT", "DECIMAL")) and not kind.endswith("]"):
        return "number"
    return "boolean" if kind == "BOOLEAN" else "text"
