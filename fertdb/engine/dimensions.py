"""Adds the user's own dimensions, as columns of the stored tables."""

import re
from collections.abc import Iterable

from fertdb.engine import views
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.messages import flag
from fertdb.rendering.keys import internal_name
from fertdb.rendering.renderer import STORE


def add(connection: Connection, names: Iterable[str]) -> None:
    """Makes each new name a column of every stored count and every view. Earlier rows hold 'all' in it."""
    existing = connection.dimensions()
    new = [name for name in names if name not in existing]
    if not new:
        return
    columns = connection.rows(
        "select schema_name, table_name, column_name from duckdb_columns() where database_name = current_database()"
    )
    own_views = set(connection.rows(f"select schema_name, object_name from {STORE}.derived"))
    keyed = {(schema, table) for schema, table, column in columns if column == "region"}
    taken = {"year_to"} | {
        column for schema, table, column in columns if (schema, table) in own_views & keyed and "fertdb" not in schema
    }
    for name in new:
        if name in taken or not re.fullmatch(r"[^\W\d]\w{0,59}", name):
            raise OptionError(
                f'--by: "{name}" can\'t name a dimension, because '
                + (
                    "fertdb uses it for a column of its own"
                    if name in taken
                    else "it must be a word of up to 60 letters"
                )
                + f". Rename it: --by my_group {flag('map', f'my_group={name}')}."
            )
        for schema, table in keyed:
            if schema == STORE:
                connection.execute(
                    f"alter table {STORE}.{table} add column {internal_name(name)} varchar default 'all'"
                )
    connection.insert(f"{STORE}.dimensions", [(name, len(existing) + number) for number, name in enumerate(new)])
    views.rebuild(connection)
