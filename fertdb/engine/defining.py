"""Adds and removes users' own measures."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from fertdb.engine import definitions, mart, parsing, views
from fertdb.engine.connection import Connection
from fertdb.engine.definitions import TABLE
from fertdb.errors import InputError, OptionError, QueryError
from fertdb.messages import did_you_mean, listed
from fertdb.quoting import identifier, literal, literals
from fertdb.rendering import table_macros, templates
from fertdb.rendering.definitions import Definition
from fertdb.rendering.options import Options, as_flag

# The longest name of a sheet.
_NAME = re.compile(r"(?!dim_|dictionary$|metrics$)[a-z][a-z0-9_]{0,30}")


@dataclass(frozen=True)
class DefinitionSummary:
    """What `define` stored. `remarks` say where the measure may not do what its SQL seems to."""

    name: str
    columns: tuple[str, ...]
    options: tuple[str, ...]
    remarks: tuple[str, ...]

    def __str__(self) -> str:
        takes = listed(map(as_flag, ("dataset", "where", *self.options)), 30)
        opening = f"Defined {self.name}, with the columns {listed(self.columns, 30)}. It takes {takes}."
        return "\n  ".join([opening, *self.remarks])

    __repr__ = __str__


def text_of(path: Path) -> str:
    """A file of SQL, as editors save it."""
    try:
        content = path.read_bytes()
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig").replace(
            "\r\n", "\n"
        )
    except OSError as error:
        raise InputError(f"{path} can't be read: {error.strerror}. Name a file that holds the query.") from error
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8.") from error


def define(connection: Connection, name: str, sql: str, origin: str) -> DefinitionSummary:
    """Stores a measure, in place of an earlier one of its name. `origin` names its SQL in messages."""
    name = name.lower()
    with connection.transaction():
        _claim(connection, name)
        try:
            select = _checked(connection, sql)
            mixed = _store(connection, name, sql, select)
            changed = _with_readers(name, definitions.every(connection))
            views.follow_definitions(connection, changed)
        except QueryError as error:
            separator = ", " if str(error).startswith("line ") else ": "
            raise InputError(
                f"{origin}{separator}{error}\nThe measure {name} is not stored, and any earlier one stays."
            ) from error
        mart.follow_definitions(connection, list(changed))
        own = changed[name]
        connection.execute(f"update {TABLE} set summary = {literal(own.summary)} where measure = {literal(name)}")
        return DefinitionSummary(name, tuple(own.result_columns), own.options, tuple(_remarks(own, select, mixed)))


def undefine(connection: Connection, name: str) -> None:
    """Removes a measure, with its materialized table. Saved tables stay."""
    name = name.lower()
    with connection.transaction():
        own = definitions.names(connection)
        if name not in own:
            raise OptionError(f'There is no measure of your own called "{name}". Yours are: {listed(own)}.')
        readers = [
            other
            for other, sql in connection.rows(f"select measure, sql_text from {TABLE} order by measure")
            if name in (relation.name for relation in parsing.select(connection, sql).relations)
        ]
        if readers:
            raise OptionError(
                f"{name} is read by {listed(readers)}. Undefine {'that' if len(readers) == 1 else 'those'} first."
            )
        connection.execute(f"delete from {TABLE} where measure = {literal(name)}")
        connection.execute(
            f"drop view if exists main.{identifier(name)}; drop macro table if exists main.{identifier(name)}"
        )
        mart.forget(connection, name)
        if name in templates.measures():  # a release has taken the name since
            views.rebuild(connection, views.OF_QUERIES)


def _claim(connection: Connection, name: str) -> None:
    if name in definitions.names(connection):
        return
    if not _NAME.fullmatch(name):
        raise OptionError(
            f'"{name}" can\'t name a measure. Use up to 31 letters, digits and _, such as teen_share, '
            "and none of an export's own names: dictionary, metrics, dim_…"
        )
    is_taken = connection.value(
        f"select {literal(name)} in (select lower(function_name) from duckdb_functions() union all "
        "select keyword_name from duckdb_keywords() where keyword_category <> 'unreserved' union all "
        "select lower(table_name) from information_schema.tables "
        "where table_catalog = current_database() and table_schema in ('main', 'mart'))"
    )
    if is_taken or name in templates.measures():
        raise OptionError(
            f'"{name}" already names a measure, table, view, function or word of SQL. Use another, such as my_{name}.'
        )


def _checked(connection: Connection, sql: str) -> parsing.Select:
    for mark in set(sql) & set(table_macros.MARKS):
        raise QueryError(f"it holds the sign {mark}, which table macros keep for themselves. Write chr({ord(mark)}).")
    try:
        return parsing.select(connection, sql)
    except QueryError as error:
        if re.search(r"\{[{%#]", sql):
            raise QueryError(f"{error} A measure of your own is plain SQL, and no template.") from error
        raise


def _require_relations(connection: Connection, select: parsing.Select) -> None:
    """DuckDB would take any other name for a file, a temporary table or a variable of Python's."""
    known = connection.rows(
        "select lower(table_schema), lower(table_name) from information_schema.tables where table_catalog = current_database()"
    )
    for relation in select.relations:
        if relation.schema == "mart" and ("main", relation.name) in known:
            raise QueryError(f"{relation.written} is only a copy. Read the view {relation.name}.")
        if not relation.is_function and (relation.schema or "main", relation.name) not in known:
            if relation.name in templates.measures():
                raise QueryError(f"{relation.name} is fitted in Python, and has no view. Read a table from --save.")
            nearest = did_you_mean(
                relation.name, (name for schema, name in known if schema == (relation.schema or "main"))
            )
            raise QueryError(f"{relation.written} is no table or view of this database.{nearest}")


def _columns(connection: Connection, sql: str) -> list[str]:
    found = connection.column(f"describe {sql}")
    for name in found:
        if [other.lower() for other in found].count(name.lower()) > 1:
            raise QueryError(f"two columns are called {name}. Leave one out, or join with USING.")
        if not re.fullmatch(r"[^\W\d][\w ]*", name) or len(name.encode()) > 63:
            raise QueryError(f"the column {name} needs a name: a letter, then up to 62 letters, digits or _. Use AS.")
    keys = {key.lower(): key for key in ("dataset", "region", "year", *connection.dimensions())}
    return [keys.get(column.lower(), column) for column in found]


def _store(connection: Connection, name: str, sql: str, select: parsing.Select) -> list[str]:
    """Returns the dimensions that the SQL names, and yet runs across."""
    named = [dimension for dimension in connection.dimensions() if dimension.lower() in select.words]
    _stored(connection, name, sql, named, columns=[])  # refuses what it may not read, before DuckDB looks for that
    _require_relations(connection, select)
    columns = _columns(connection, select.sql)
    shown = [dimension for dimension in connection.dimensions() if dimension in (*named, *columns)]
    draft = _stored(connection, name, sql, shown, columns)
    mixed = [dimension for dimension in shown if _runs_across(connection, draft, dimension)]
    # A dimension that came only with a * is not meant to be added up, or to share a window.
    unmeant = set(mixed) - set(named)
    _stored(connection, name, sql, *([key for key in keys if key not in unmeant] for keys in (shown, columns)))
    return [dimension for dimension in mixed if dimension in named]


def _stored(connection: Connection, name: str, sql: str, dimensions: list[str], columns: list[str]) -> Definition:
    connection.execute(
        f"delete from {TABLE} where measure = {literal(name)}; insert into {TABLE} values "
        f"({literals([name, '', sql])}, [{literals(dimensions)}], [{literals(columns)}], timezone('UTC', now()))"
    )
    return definitions.defined(connection, name)


def _runs_across(connection: Connection, definition: Definition, dimension: str) -> bool:
    """Whether its figures for the total change if the groups are left out of what it reads."""
    if not definition.sources:
        return False
    rounded = "coalesce(format('{:.6g}', try_cast(cast(columns(*) as varchar) as double)), cast(columns(*) as varchar))"
    totals = f"{identifier(dimension)} = 'all'" if dimension in definition.result_columns else "true"
    whole, alone = (
        f"select {rounded} from ({definition.query(Options(), without)}) where {totals}"
        for without in ([], [dimension])
    )
    return bool(connection.rows(f"({whole}) except all ({alone}) limit 1"))


def _with_readers(name: str, defined: dict[str, Definition]) -> dict[str, Definition]:
    changed = {name: defined[name]}
    for other, definition in defined.items():
        if set(changed) & {
            *definition.sources,
            *(call.removeprefix("main.").removesuffix("(…)") for call in definition.unreached),
        }:
            changed[other] = definition
    return changed


def _remarks(definition: Definition, select: parsing.Select, mixed: list[str]) -> Iterator[str]:
    for dimension in mixed:
        yield (
            f"Warning: a sum, join or window runs across the groups of {dimension}. Unless you mean to set groups beside "
            f"each other, add {dimension} to every GROUP BY, USING and PARTITION BY."
        )
    yield from definition.cautions
    unnamed = [key for key in ("dataset", "region", "year") if key not in (*select.words, *definition.result_columns)]
    if definition.sources and unnamed:
        yield f"Its SQL does not name {listed(unnamed)}, so its sums and joins run across them, and any total among them."
    if definition.unreached:
        yield f"It takes no other option, since none would reach {listed(definition.unreached)}."
    if definition.sources and "note" not in definition.result_columns:
        yield "It has no column note, so it hides why a figure is NULL or in doubt. Mind that sum() passes over NULL."
