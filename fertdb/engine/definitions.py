"""Reads the users' own measures from the store. Their SQL is parsed here, and neither bound nor run."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial

from fertdb.engine import parsing
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError, QueryError
from fertdb.messages import did_you_mean
from fertdb.quoting import identifier, literal
from fertdb.rendering import templates
from fertdb.rendering.definitions import Definition, at_totals
from fertdb.rendering.renderer import STEPS, STORE
from fertdb.rendering.templates import Template

TABLE = f"{STORE}.definitions"
# The table functions that read nothing.
_GENERATORS = ("range", "generate_series", "unnest")


def names(connection: Connection) -> list[str]:
    return connection.column(f"select measure from {TABLE} order by measure")


def every(connection: Connection) -> dict[str, Definition]:
    """Each defined measure, after those that it reads. One that no longer parses is left out, and fails only when asked for."""
    found: dict[str, Definition] = {}
    for name in names(connection):
        with suppress(QueryError):
            _read(connection, name, found, ())
    return found


def defined(connection: Connection, name: str) -> Definition:
    return _read(connection, name, {}, ())


def measure(connection: Connection, name: str) -> Template | Definition:
    """The measure of this name. A user's own keeps its name if a later release has one too."""
    own = names(connection)
    if name in own:
        return defined(connection, name)
    if name not in templates.built_in():
        nearest = did_you_mean(name, [*templates.measures(), *own])
        raise OptionError(f'There is no measure "{name}".{nearest} `fertdb measures DB` lists them.')
    return templates.measure(name)


def _read(connection: Connection, name: str, found: dict[str, Definition], readers: Sequence[str]) -> Definition:
    if name in readers:
        raise QueryError(f"{name} would read itself{''.join(f', through {other}' for other in readers[1:])}.")
    if name not in found:
        ((sql, dimensions, columns),) = connection.rows(
            f"select sql_text, own_dimensions, result_columns from {TABLE} where measure = {literal(name)}"
        )
        select = parsing.select(connection, sql)
        own = names(connection)
        read = [
            relation.name for relation in select.relations if relation.schema in ("", "main") and relation.name in own
        ]
        defined = {source: _read(connection, source, found, (*readers, name)) for source in read}
        found[name] = _understood(
            connection, name, select, templates.measures(fitted=False) | defined, dimensions, columns
        )
    return found[name]


def _understood(
    connection: Connection,
    name: str,
    select: parsing.Select,
    measures: Mapping[str, Template | Definition],
    dimensions: Sequence[str],
    columns: Sequence[str],
) -> Definition:
    tables = connection.rows(
        "select lower(schema_name), lower(table_name) from duckdb_tables() "
        "where database_name = current_database() and schema_name <> 'mart'"
    )
    unnamed = [dimension for dimension in connection.dimensions() if dimension not in dimensions]
    sources: dict[str, Template | Definition] = {}
    changes: dict[parsing.Relation, Callable[[str], str]] = {}
    unreached, undivided = [], []
    for relation in select.relations:
        if relation.is_function and relation.name not in (*_GENERATORS, *measures, *templates.facts()):
            raise QueryError(
                f"it calls {relation.name}(), but may read only this database. Keep those rows in a table."
            )
        if relation.catalog or relation.schema in (STORE, STEPS):
            raise QueryError(
                f"{relation.catalog or relation.schema} can change with a release or the file's name. Read the public views."
            )
        if relation.is_hidden and relation.schema == "main" and relation.name in measures:
            raise QueryError(
                f"a step has the name of the measure {relation.name}, which it reads too. Rename the step."
            )
        if relation.name in measures and relation.schema in ("", "main") and not relation.is_function:
            sources[relation.name] = measures[relation.name]
            changes[relation] = partial(_bare_name, relation)
        elif relation.name not in _GENERATORS and (relation.schema or "main", relation.name) not in tables:
            unreached.append(relation.written)
            held = [name for name in _columns(connection, relation) if name in unnamed]
            if held and (relation.schema == "mart" or relation.is_function) and relation.name not in templates.facts():
                changes[relation] = partial(_at_totals, relation, held)
            elif held and relation.name not in templates.facts():
                undivided.append(relation.written)
    return Definition(
        name=name,
        sql=parsing.replaced(select.sql, changes),
        sources=sources,
        unreached=tuple(dict.fromkeys(unreached)),
        at_all=unnamed if changes else [],
        in_full=tuple(dict.fromkeys(undivided)),
        dimensions=connection.dimensions(),
        result_columns=columns,
        is_ordered=select.is_ordered,
    )


def _columns(connection: Connection, relation: parsing.Relation) -> list[str]:
    """A macro has those of its view."""
    return connection.column(
        "select column_name from duckdb_columns() where database_name = current_database() "
        f"and lower(schema_name) = {literal(relation.schema or 'main')} and lower(table_name) = {literal(relation.name)}"
    )


def _bare_name(relation: parsing.Relation, written: str) -> str:
    return identifier(relation.name) if relation.schema else written


def _at_totals(relation: parsing.Relation, dimensions: Sequence[str], written: str) -> str:
    return f"({at_totals(written, dimensions)})" + ("" if relation.has_alias else f" as {identifier(relation.name)}")
