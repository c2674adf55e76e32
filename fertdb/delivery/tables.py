"""The tables that every export and publication holds: the measures, their dimensions and a dictionary."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fertdb.delivery import withholding
from fertdb.engine import shared_steps, views
from fertdb.engine.connection import Connection
from fertdb.quoting import identifier
from fertdb.rendering import templates
from fertdb.rendering.keys import Keys
from fertdb.rendering.options import Options, whole_number
from fertdb.rendering.templates import Template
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


def collect(connection: Connection, options: Options, min_count: int | None, include: Sequence[str]) -> list[Table]:
    """Computes the tables, which last as long as the caller's scratch space."""
    keys = ["dataset", "region", *connection.dimensions(), "year"]
    given = {}
    if min_count is not None:
        given[withholding.STEP] = withholding.masked_cells(
            connection, options, whole_number("min-count", min_count, 2, 10**6)
        )
    tables = []
    for name, query in shared_steps.queries(connection, list(templates.measures(fitted=False)), options, given):
        connection.progress(f"Computing {name}")
        if given and not withholding.protects(name):
            query = f"from ({query}) where false"
        tables.append(_measure(connection, templates.measure(name), query, keys))
    tables += [_dimension(connection, name, tables) for name in (*keys, "age_label", "sex", "conjugal_state")]
    return [*tables, _dictionary(connection, tables)]


def _measure(connection: Connection, measure: Template, query: str, keys: Sequence[str]) -> Table:
    shown = Keys.of_database(connection.dimensions()).shown
    own = list(map(shown, measure.own_columns()))
    if "age" in own:
        label = _AGE_LABEL.format(width="age_width" if "age_width" in own else "1")
        # The columns that every measure shares came later than the label, and new columns go last.
        late = [name for name in own if name == "unweighted_exposure" or (name == "note" and measure.late_note)]
        columns = [*map(identifier, (name for name in own if name not in late)), f"{label} as age_label", *late]
        query = f"select * exclude ({', '.join(map(identifier, own))}), {', '.join(columns)} from ({query})"
    key = [*keys, *(row for row in map(shown, measure.rows) if row in own)]
    described = {shown(name): meaning for name, meaning in measure.columns.items()}
    return _table(connection, measure.name, views.comment_of(measure), query, key, described)


def _dimension(connection: Connection, name: str, tables: Sequence[Table]) -> Table:
    def values(table: Table) -> str:
        width = "age_width" if "age_width" in table.names else "1"
        columns = f"age_label, age, {width} as age_width" if name == "age_label" else identifier(name)
        return f"select distinct {columns} from {table.source} where {identifier(name)} is not null"

    query = " union ".join(values(table) for table in tables if name in table.names)
    if name == "region" or name in connection.dimensions():
        query = f"select *, {identifier(name)} = 'all' as is_total from ({query})"
    described = {"is_total": "whether the row stands for all the others together"}
    title = "dim_age" if name == "age_label" else f"dim_{name}"
    return _table(connection, title, f"Each {name} that the measures have, to join on.", query, [name], described)


def _dictionary(connection: Connection, tables: Sequence[Table]) -> Table:
    columns = ", ".join(f"{identifier(name)} {'bigint' if name == 'position' else 'varchar'}" for name in _DICTIONARY)
    source = connection.scratch(connection.scratch_name(), f"({columns})")
    connection.insert(
        source,
        [
            (table.name, table.description, position, column.name, column.type, column.description)
            for table in tables
            for position, column in enumerate(table.columns, start=1)
        ],
    )
    key = ["table_name", "position"]
    return _table(connection, "dictionary", "Every table and column.", f"from {source}", key, _DICTIONARY)


def _table(
    connection: Connection, name: str, description: str, query: str, key: list[str], described: Mapping[str, str]
) -> Table:
    described = {
        **views.shared_descriptions(connection),
        "age_label": "the age group as text that sorts by age; joins to dim_age",
        **described,
    }
    source = connection.scratch(connection.scratch_name(), f"as {query} order by {', '.join(map(identifier, key))}")
    columns = []
    for column, kind, *_ in connection.rows(f"describe {source}"):
        columns.append(Column(column, _plain(kind), described[column]))
        if kind.lower() not in (plain := TYPES[_plain(kind)][0], "integer"):
            connection.execute(f"alter table {source} alter {identifier(column)} type {plain}")
    unkeyed = " or ".join(f"{identifier(column)} is null" for column in key)
    ((rows, nulls),) = connection.rows(f"select count(*), count(*) filter ({unkeyed}) from {source}")
    return Table(name, description, columns, key, not nulls, source, rows)


def _plain(kind: str) -> str:
    if kind.endswith(("INT", "INTEGER")):
        return "integer"
    if kind.startswith(("DOUBLE", "FLOAT", "DECIMAL")):
        return "number"
    return "boolean" if kind == "BOOLEAN" else "text"
