"""Publishes to PostgreSQL in one transaction."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import unquote

from fertdb import extras
from fertdb.delivery import merging, names, published, tables
from fertdb.delivery.published import Published
from fertdb.delivery.tables import Table
from fertdb.engine.connection import Connection
from fertdb.errors import DatabaseError, OptionError
from fertdb.rendering import templates
from fertdb.rendering.keys import FIXED_KEYS
from fertdb.rendering.options import Options
from fertdb.rendering.renderer import Renderer

# The planner knows nothing of the fresh rows, and might pair a million with a million one by one.
_SETTINGS = """
    set transaction isolation level read committed;
    set constraints all immediate;
    set local standard_conforming_strings = on;
    set local enable_nestloop = off;
    set local jit = off
"""


def publish(
    connection: Connection, url: str, schema: str, options: Options, min_count: int | None, include: Sequence[str]
) -> dict[str, int]:
    psycopg = extras.require("psycopg", "postgres", "Publishing")
    if not 0 < len(schema.encode()) < 64 or "\0" in schema:
        raise OptionError("--schema takes a name of 1 to 63 bytes.")
    # The driver's complaints about an address quote it, and a stray @ makes part of the password the host.
    try:
        settings = (
            psycopg.conninfo.conninfo_to_dict(url) if re.fullmatch(r"postgres(ql)?://([^@/]*@)?[^@]*", url) else None
        )
    except psycopg.Error:
        settings = None
    if settings is None or not re.fullmatch(r"[\d,]*", settings.get("port", "")):
        raise OptionError(
            "The address must be postgresql://user@host:port/database. "
            "Give the password in PGPASSWORD or ~/.pgpass, or percent-encode it in the address."
        )

    # The server turns the text into its own encoding, and says so if it can't.
    settings = {"connect_timeout": 10} | settings | {"client_encoding": "UTF8"}
    try:
        with psycopg.connect(**settings) as server, connection.scratch_space():
            delivered = tables.collect(connection, options, min_count, include, names.in_postgres)
            _write(server, connection, schema, delivered, withholds=min_count is not None)
    except psycopg.Error as error:
        cause = " ".join(str(error).split())
        if isinstance(error, psycopg.errors.UntranslatableCharacter):
            cause += "\nPublish to a database that was created with the encoding UTF8."
        if password := settings.get("password"):
            cause = cause.replace(password, "***").replace(unquote(password), "***")
    else:
        return {table.name: table.rows for table in delivered}
    # Raised out here, so that it does not carry the driver's error along.
    raise DatabaseError(f"PostgreSQL: {cause}\nAny earlier publication is as it was.")


def _write(server: Any, connection: Connection, schema: str, delivered: Sequence[Table], withholds: bool) -> None:
    server.execute(_SETTINGS)
    stand_ins = _stand_ins(server, delivered)
    fitted = [_fitted(server, table, stand_ins) for table in delivered]
    fresh = {table.name: table for table in fitted}
    if len(fresh) < len(delivered):
        raise DatabaseError(
            "Two tables have names that begin alike, and PostgreSQL keeps 63 bytes of a name. "
            "Nothing was published. Give the --by columns or saved tables shorter names."
        )
    earlier = published.claim(server, schema, list(fresh))
    last_writer = published.last_writer(server, schema) if "dictionary" in earlier else None
    renderer = Renderer([])
    merges = []
    # Users' foreign keys between the tables point to the dimensions.
    for name in sorted({*earlier, *fresh}, key=lambda name: (not merging.is_dimension(name), name)):
        connection.progress(f"Publishing {name}")
        if name not in earlier:
            published.create(server, schema, name)
        table = fresh.get(name)
        merge = merging.Merge(server, renderer, schema, earlier.get(name, Published(name)), table, last_writer)
        merge.add(_rows(connection, table, stand_ins) if table else ())
        merges.append(merge)
    labels = _labels(connection, earlier) if withholds else None
    for merge in reversed(merges):
        merge.retire(labels)


def _labels(connection: Connection, earlier: Iterable[str]) -> set[str]:
    """The columns that only say what a row is about. A finding's message quotes counts, and a user's key may be one."""
    rows = {name for table in templates.built_in().values() for name in table.rows} - {"message"}
    dimensions = [name.removeprefix("dim_") for name in earlier if merging.is_dimension(name)]
    dimensions += map(names.in_postgres, connection.dimensions())
    others = ["year_to", "age_label", "is_total", "row_number", "metric", "table_name", "position"]
    return {name.rstrip("_") for name in (*FIXED_KEYS, *rows, *dimensions, *others)}


def _stand_ins(server: Any, delivered: Sequence[Table]) -> dict[int, str]:
    """Plain letters for those of the descriptions that the server's encoding lacks. The data are never altered."""
    import psycopg

    descriptions = [table.description for table in delivered]
    descriptions += [column.description for table in delivered for column in table.columns]
    stand_ins = {}
    for letter in sorted(set("".join(descriptions))):
        try:
            if not letter.isascii():
                with server.transaction():
                    server.execute("select %s", [letter])
        except psycopg.errors.UntranslatableCharacter:
            stand_ins[ord(letter)] = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"
    return stand_ins


def _fitted(server: Any, table: Table, stand_ins: Mapping[int, str]) -> Table:
    """The table with its names as the server will cut them, and descriptions that it can hold."""
    names = [table.name, *table.names]
    short = dict(zip(names, server.execute("select cast(%s as name[])", [names]).fetchone()[0], strict=True))
    return replace(
        table,
        name=short[table.name],
        description=table.description.translate(stand_ins),
        columns=[
            replace(column, name=short[column.name], description=column.description.translate(stand_ins))
            for column in table.columns
        ],
        key=[short[name] for name in table.key],
    )


def _rows(connection: Connection, table: Table, stand_ins: Mapping[int, str]) -> Iterable[Sequence[object]]:
    rows = connection.stream(f"from {table.source}")
    if table.name != "dictionary":
        return rows
    return ([value.translate(stand_ins) if isinstance(value, str) else value for value in row] for row in rows)
