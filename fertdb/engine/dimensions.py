"""Adds the user's own dimensions, as columns of the stored tables."""

import re
from collections.abc import Iterable

from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.messages import flag
from fertdb.rendering.keys import internal_name
from fertdb.rendering.renderer import STEPS, STORE
from fertdb.resources import seed


def check(connection: Connection, names: Iterable[str]) -> None:
    """Refuses a new dimension whose name is reserved. The list never grows, so that released commands keep working."""
    existing = connection.dimensions()
    new = [name for name in names if name not in existing]
    taken = {row["name"] for row in seed("reserved_names")}
    for name in new:
        if name in taken or not re.fullmatch(r"[^\W\d]\w{0,59}", name):
            why = "fertdb uses it for a column of its own" if name in taken else "it must be a word of up to 60 letters"
            raise OptionError(
                f'--by: "{name}" can\'t name a dimension, because {why}. Rename it: --by my_group {flag("map", f"my_group={name}")}.'
            )


def add(connection: Connection, names: Iterable[str]) -> None:
    """Makes each new name a column of every stored count. Earlier rows hold 'all' in it. The views have to follow."""
    existing = connection.dimensions()
    new = [name for name in names if name not in existing]
    if not new:
        return
    for table in connection.column(
        "select schema_name || '.' || table_name from duckdb_columns() semi join duckdb_tables() using (table_oid) "
        f"where database_name = current_database() and schema_name in ('{STORE}', '{STEPS}') and column_name = 'region'"
    ):
        for name in new:
            connection.execute(f"alter table {table} add column {internal_name(name)} varchar default 'all'")
    connection.insert(f"{STORE}.dimensions", [(name, len(existing) + number) for number, name in enumerate(new)])
