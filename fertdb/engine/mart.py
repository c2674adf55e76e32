"""The tables of the schema mart: materialized measures, which loads keep current, and saved snapshots."""

import re
from collections import Counter
from collections.abc import Sequence

from fertdb.engine import views
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.quoting import identifier, literal, literals
from fertdb.rendering import templates
from fertdb.rendering.options import Options
from fertdb.rendering.query import public_select
from fertdb.rendering.renderer import STEPS, STORE, Renderer
from fertdb.rendering.templates import Template

_REGISTER = f"{STORE}.mart_tables"
_STALE = "STALE: the data have changed since this table was saved. "


def materialize(connection: Connection, measures: Sequence[str]) -> dict[str, int]:
    """Writes these measures to mart, or else all that have a view, and returns the number of rows in each table."""
    names = list(dict.fromkeys(measures or templates.measures(fitted=False)))
    for name in names:
        if templates.measure(name).fit:
            raise OptionError(f"{name} is fitted in Python and has no view. Store it with `fertdb show --save`.")
    with connection.transaction():
        for name in names:
            _claim(connection, name, "materialized")
        _write(connection, names, dataset=None)
        return {name: connection.value(f"select count(*) from mart.{name}") for name in names}


def save(connection: Connection, table: str, name: str, options: Options, query: str) -> None:
    """Keeps the query of a measure with its options as the table mart.<table>."""
    if not re.fullmatch(r"[^\W\d]\w{0,59}", table) or table.lower() in templates.measures():
        raise OptionError(
            f"--save: \"{table}\" can't name a table. Use one word that is not a measure's own name, such as my_{name}."
        )
    with connection.transaction():
        table = table.lower()
        _claim(connection, table, "saved")
        connection.execute(f"create or replace table mart.{identifier(table)} as {query}")
        _register(connection, {table: templates.measure(name)}, "saved", options)


def refresh(connection: Connection, dataset: str | None = None) -> list[str]:
    """After a change to one dataset, or to all: rewrites what is materialized, and marks what is saved as stale.

    Returns the saved tables that have just gone stale.
    """
    connection.execute(f"delete from {_REGISTER} where table_name not in ({_TABLES})")
    affected = "true" if dataset is None else f"coalesce(dataset = {literal(dataset)}, true)"
    stale = connection.column(f"select table_name from {_REGISTER} where kind = 'saved' and not stale and {affected}")
    for table in stale:
        comment = connection.value(f"select comment from ({_MART}) where table_name = {literal(table)}")
        connection.execute(f"comment on table mart.{identifier(table)} is {literal(_STALE + (comment or ''))}")
        connection.execute(f"update {_REGISTER} set stale = true where table_name = {literal(table)}")

    names = connection.column(f"select table_name from {_REGISTER} where kind = 'materialized'")
    if names:
        _write(connection, names, dataset)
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
    """Computes each step once: a costly one that several others read goes into a scratch table."""
    if dataset is not None and not all(_has_dimensions(connection, name) for name in names):
        dataset = None
    sources = _sources(connection.dimensions())
    needed, readers = list(names), Counter(names)
    for name in needed:  # it grows as we go
        readers.update(sources.get(name, ()))
        needed += [source for source in dict.fromkeys(sources.get(name, ())) if source not in needed]
    made: dict[str, str] = {}

    def ref(name: str) -> str:
        if name in templates.stored():
            return renderer.stored(name, STEPS)
        if name not in sources:
            return renderer.inline(name)
        if name not in made:
            query = renderer.render(templates.steps()[name].path)
            costly = not set(sources[name]) <= set(templates.stored()) | {"history_counts"}
            keep = costly and readers[name] > 1
            made[name] = connection.scratch(f"mart_{name}", f"as {query}") if keep else f"({query})"
        return made[name]

    renderer = Renderer(connection.dimensions(), Options(dataset=dataset), ref)
    for name in names:
        query = public_select(templates.measure(name).own_columns(), renderer.keys, ref(name))
        if dataset is None:
            connection.execute(f"create or replace table mart.{name} as {query}")
        else:
            connection.execute(f"delete from mart.{name} where dataset = {literal(dataset)}")
            connection.execute(f"insert into mart.{name} by name {query}")
    _register(connection, {name: templates.measure(name) for name in names}, "materialized", Options())


def _sources(dimensions: Sequence[str]) -> dict[str, list[str]]:
    """What each view passes to ref(). This is quicker to learn than parsing its SQL."""
    sources: dict[str, list[str]] = {}

    def ref(name: str) -> str:
        sources[next(reversed(sources))].append(name)
        return name

    renderer = Renderer(dimensions, ref=ref)
    for name, view in templates.views().items():
        sources[name] = []
        renderer.render(view.path)
    return sources


def _has_dimensions(connection: Connection, table: str) -> bool:
    return set(connection.dimensions()) <= set(connection.column(f"describe mart.{table}"))


def _register(connection: Connection, tables: dict[str, Template], kind: str, options: Options) -> None:
    connection.execute(f"delete from {_REGISTER} where table_name in ({literals(tables)})")
    described = []
    for table, measure in tables.items():
        record = literals([table, measure.name, kind, options.dataset, options.as_json()])
        connection.execute(f"insert into {_REGISTER} values ({record}, timezone('UTC', now()), false)")
        comment = views.comment_of(measure) + (f" Saved with options {options.as_json()}." if kind == "saved" else "")
        described.append(views.Derived("mart", table, "", comment, measure.columns, kind="table"))
    views.describe(connection, described)
