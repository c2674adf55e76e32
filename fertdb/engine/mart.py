"""The tables of the schema mart: materialized measures, which loads keep current, and saved snapshots."""

import re
from collections.abc import Sequence

from fertdb.engine import definitions, shared_steps, views
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError, QueryError
from fertdb.quoting import identifier, literal, literals
from fertdb.rendering import templates
from fertdb.rendering.definitions import Definition
from fertdb.rendering.options import Options
from fertdb.rendering.renderer import STORE
from fertdb.rendering.templates import Template

_REGISTER = f"{STORE}.mart_tables"
_STALE = "STALE: the data have changed since this table was saved. "


def materialize(connection: Connection, measures: Sequence[str]) -> dict[str, int]:
    """Writes these measures to mart, or else all that have a view, and returns the number of rows in each table."""
    names = list(dict.fromkeys(measures or [*templates.measures(fitted=False), *definitions.names(connection)]))
    for name in measures:
        measure = definitions.measure(connection, name)
        if isinstance(measure, Template) and measure.fit:
            raise OptionError(f"{name} is fitted in Python and has no view. Store it with `fertdb show --save`.")
    with connection.transaction():
        for name in names:
            _claim(connection, name, "materialized")
        _write(connection, names, dataset=None)
        return {name: connection.value(f"select count(*) from mart.{identifier(name)}") for name in names}


def save(connection: Connection, table: str, name: str, options: Options, query: str) -> None:
    """Keeps the query of a measure with its options as the table mart.<table>."""
    measures = [*templates.measures(), *definitions.names(connection)]
    if not re.fullmatch(r"[^\W\d]\w{0,59}", table) or table.lower() in measures:
        raise OptionError(
            f"--save: \"{table}\" can't name a table. Use one word that is not a measure's own name, such as my_{name}."
        )
    with connection.transaction():
        table = table.lower()
        _claim(connection, table, "saved")
        connection.execute(f"create or replace table mart.{identifier(table)} as {query}")
        _register(connection, {table: definitions.measure(connection, name)}, "saved", options)
        readers = definitions.every(connection).items()
        views.follow_definitions(connection, {key: own for key, own in readers if f"mart.{table}" in own.unreached})


def refresh(connection: Connection, dataset: str | None = None, opening: bool = False) -> list[str]:
    """After a change to one dataset, or to all: rewrites what is materialized, and marks what is saved as stale.

    Returns the tables that have just gone stale. In `opening` a file, the user's own SQL is not run, so its tables do too.
    """
    connection.execute(f"delete from {_REGISTER} where table_name not in ({_TABLES})")
    affected = "true" if dataset is None else f"coalesce(dataset = {literal(dataset)}, true)"
    waiting = f"measure in (select measure from {definitions.TABLE})" if opening else "false"
    stale = _mark_stale(connection, f"(kind = 'saved' or {waiting}) and {affected}")
    names = connection.column(f"select table_name from {_REGISTER} where kind = 'materialized' and not ({waiting})")
    if names:
        _write(connection, names, dataset)
    return stale


def follow_definitions(connection: Connection, changed: Sequence[str]) -> None:
    """After a change to these measures of the user's own."""
    concerned = f"measure in ({literals(changed)})"
    _mark_stale(connection, f"kind = 'saved' and {concerned} and table_name in ({_TABLES})")
    names = connection.column(f"select table_name from {_REGISTER} where kind = 'materialized' and {concerned}")
    if names:
        _write(connection, names, dataset=None)


def forget(connection: Connection, measure: str) -> None:
    """Drops a measure's materialized table."""
    if connection.value(f"delete from {_REGISTER} where kind = 'materialized' and measure = {literal(measure)}"):
        connection.execute(f"drop table if exists mart.{identifier(measure)}")


def _mark_stale(connection: Connection, concerned: str) -> list[str]:
    stale = connection.column(f"select table_name from {_REGISTER} where not stale and {concerned}")
    for table in stale:
        comment = connection.value(f"select comment from ({_MART}) where table_name = {literal(table)}")
        connection.execute(f"comment on table mart.{identifier(table)} is {literal(_STALE + (comment or ''))}")
        connection.execute(f"update {_REGISTER} set stale = true where table_name = {literal(table)}")
    return stale


_MART = (
    "select lower(table_name) as table_name, comment from duckdb_tables() "
    "where database_name = current_database() and schema_name = 'mart'"
)
_TABLES = f"select table_name from ({_MART})"


def _claim(connection: Connection, table: str, kind: str) -> None:
    """Refuses to replace a table that is not fertdb's to replace."""
    own = connection.column(f"select table_name from {_REGISTER} where kind = '{kind}'")
    if table in connection.column(_TABLES) and table not in own:
        raise OptionError(f"mart.{table} exists and is not a table that fertdb {kind}. Rename or drop it first.")


def _write(connection: Connection, names: Sequence[str], dataset: str | None) -> None:
    own = definitions.names(connection)
    built_in = [name for name in names if name not in own]
    if dataset is not None and not all(_has_dimensions(connection, name) for name in built_in):
        dataset = None
    for name, query in shared_steps.queries(connection, built_in, Options(dataset=dataset)):
        if dataset is None:
            connection.execute(f"create or replace table mart.{name} as {query}")
        else:
            connection.execute(f"delete from mart.{name} where dataset = {literal(dataset)}")
            connection.execute(f"insert into mart.{name} by name {query}")
    # A user's measure may set datasets beside each other, so all of it is written again.
    for name in (name for name in definitions.every(connection) if name in names):
        try:
            connection.execute(f"create or replace table mart.{identifier(name)} as from main.{identifier(name)}")
        except QueryError as error:
            raise QueryError(views.broken(name, error)) from error
    _register(connection, {name: definitions.measure(connection, name) for name in names}, "materialized", Options())


def _has_dimensions(connection: Connection, table: str) -> bool:
    return set(connection.dimensions()) <= set(connection.column(f"describe mart.{table}"))


def _register(connection: Connection, tables: dict[str, Template | Definition], kind: str, options: Options) -> None:
    connection.execute(f"delete from {_REGISTER} where table_name in ({literals(tables)})")
    described = []
    for table, measure in tables.items():
        record = literals([table, measure.name, kind, options.dataset, options.as_json()])
        connection.execute(f"insert into {_REGISTER} values ({record}, timezone('UTC', now()), false)")
        comment = views.comment_of(measure) + (f" Saved with options {options.as_json()}." if kind == "saved" else "")
        described.append(views.Derived("mart", table, "", comment, measure.columns, kind="table"))
    views.describe(connection, described)
