"""Builds everything that follows from the templates and seeds: the views and macros, their comments and the ref tables."""

import hashlib
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from fertdb.engine import definitions, stored_cells
from fertdb.engine.connection import Connection
from fertdb.errors import QueryError
from fertdb.messages import cause
from fertdb.quoting import identifier, literal
from fertdb.rendering import table_macros, templates
from fertdb.rendering.definitions import Definition
from fertdb.rendering.keys import internal_name, public_select
from fertdb.rendering.options import Options
from fertdb.rendering.order import build_order, dependencies
from fertdb.rendering.renderer import STEPS, STORE, Renderer, step_view
from fertdb.rendering.templates import Template
from fertdb.resources import SEEDS, SQL
from fertdb.version import __version__

_MACROS = ("macro", "macro table")
OF_QUERIES = ("view", *_MACROS)


@dataclass(frozen=True)
class Derived:
    """A view or table that fertdb can make again at any time."""

    schema: str
    name: str
    query: str
    comment: str
    columns: Mapping[str, str]
    kind: str = "view"


@cache
def fingerprint() -> str:
    """Changes whenever a template or a seed does."""
    digest = hashlib.sha256(__version__.encode())
    for folder in (SQL, SEEDS):
        for path in sorted(folder.rglob("*.*"), key=lambda path: path.as_posix()):
            if path.suffix in (".sql", ".csv", ".txt"):
                digest.update(path.name.encode() + path.read_text(encoding="utf-8").encode())
    return digest.hexdigest()


def are_current(connection: Connection) -> bool:
    return connection.column(f"select distinct fingerprint from {STORE}.derived") == [fingerprint()]


def shape(connection: Connection) -> tuple[list[str], tuple[str, ...]]:
    """What the views' SQL depends on, of all that a load can change."""
    return connection.dimensions(), connection.kinds()


def follow(connection: Connection, earlier: tuple[list[str], tuple[str, ...]]) -> list[str]:
    """Replaces the views if the database no longer has its earlier shape. Returns what the user should know of it."""
    if shape(connection) == earlier:
        return []
    rebuild(connection, OF_QUERIES)
    if connection.dimensions() == earlier[0]:
        return []
    concerned = {name: own for name, own in definitions.every(connection).items() if own.cautions}
    follow_definitions(connection, concerned)
    return [f"Your measure {name}: {' '.join(own.cautions)}" for name, own in concerned.items()]


def follow_definitions(connection: Connection, defined: Mapping[str, Definition]) -> None:
    """Replaces the views and macros of the user's own measures. This binds their SQL, so opening never does it."""
    for name, definition in defined.items():
        query = f"select {', '.join(map(identifier, definition.result_columns))} from ({definition.query(Options())})"
        try:
            connection.execute(f"create or replace view main.{identifier(name)} as {query}")
        except QueryError as error:
            raise QueryError(broken(name, error)) from error
        _define_macro(connection, definition)
        describe(connection, [Derived("main", name, "", comment_of(definition), definition.columns)])


def broken(name: str, error: QueryError) -> str:
    return f"Your measure {name} does not run: {cause(error)}\nMend it with `fertdb define`, or remove it with `fertdb undefine`."


def _define_macro(connection: Connection, definition: Definition) -> None:
    """The macro holds the SQL as text, so making it binds nothing."""
    macro = table_macros.of_definition(definition)
    connection.execute(f"drop macro table if exists main.{identifier(macro.name)}; {macro.statements}")


def rebuild(connection: Connection, kinds: Collection[str] = ("table", *OF_QUERIES)) -> None:
    """Replaces fertdb's own views, macros and derived tables, and nothing of the user's."""
    existing = _existing(connection)
    own = set(connection.rows(f"select schema_name, object_name, object_type from {STORE}.derived"))
    statements = [f"drop {kind} {schema}.{identifier(name)}" for schema, name, kind in own & existing if kind in kinds]
    statements += [f"create schema if not exists {schema}" for schema in (STEPS, "data", "ref", "mart")]
    connection.execute(";".join([*statements, f"delete from {STORE}.derived"]))

    # A name that the user took before a release gave it to a measure stays the user's.
    users = {(schema, name): kind for schema, name, kind in sorted(existing - own)}
    made = [item for item in _definitions(connection) if users.get((item.schema, item.name), "macro") in _MACROS]
    every_macro = table_macros.macros(tuple(connection.dimensions()), connection.kinds())
    macros = [macro for macro in every_macro if (macro.schema, macro.name) not in users]
    _create(connection, [derived for derived in made if derived.kind in kinds])
    describe(connection, made)
    connection.execute(";\n".join(macro.statements for macro in macros))
    for definition in definitions.every(connection).values():
        _define_macro(connection, definition)
    register = [(item.schema, item.name, item.kind) for item in made]
    register += [(macro.schema, macro.name, macro.kind) for macro in macros]
    connection.insert(f"{STORE}.derived", [(*entry, fingerprint()) for entry in register])


def _create(connection: Connection, relations: Iterable[Derived]) -> None:
    """DuckDB binds all that lies under a new view. So until the last is made, an empty table stands in for each step."""
    restoring = []
    for derived in relations:
        name = f"{derived.schema}.{identifier(derived.name)}"
        # A view holds its query as text, since DuckDB would read every parsed one at each opening of the file.
        query = f"from query({literal(derived.query)})" if derived.kind == "view" else derived.query
        if (derived.schema, derived.kind) != (STEPS, "view"):
            connection.execute(f"create {derived.kind} {name} as\n{query}")
            continue
        waiting = f"waiting_{derived.name}"
        connection.execute(f"create view {STEPS}.{waiting} as {query}")
        columns = connection.column(
            "select concat('\"', column_name, '\" ', data_type) from duckdb_columns() "
            f"where database_name = current_database() and schema_name = '{STEPS}' and table_name = '{waiting}' "
            "order by column_index"
        )
        connection.execute(f"create table {name} ({', '.join(columns)})")
        restoring.append(f"drop table {name}; alter view {STEPS}.{waiting} rename to {identifier(derived.name)}")
    connection.execute(";".join(restoring))


def shared_descriptions(connection: Connection) -> dict[str, str]:
    """Of the columns that many relations have."""
    shared = dict(templates.glossary())
    for dimension in connection.dimensions():
        shared[dimension] = shared[internal_name(dimension)] = f"{dimension}, as loaded with --by, or all"
    return shared


def describe(connection: Connection, relations: list[Derived]) -> None:
    """Puts a comment on each relation and on each of its columns."""
    shared = shared_descriptions(connection)
    columns: dict[tuple[str, str], dict[str, str | None]] = {}
    for schema, table, column, comment in connection.rows(
        "select schema_name, table_name, column_name, comment from duckdb_columns() where database_name = current_database()"
    ):
        columns.setdefault((schema, table), {})[column] = comment

    statements = []
    for relation in relations:
        name = f"{relation.schema}.{identifier(relation.name)}"
        statements.append(f"comment on {relation.kind} {name} is {literal(relation.comment)}")
        present = columns[relation.schema, relation.name]
        # A column takes a _ where a dimension has its name.
        known = shared | {own + "_" * (f"{own}_" in present): text for own, text in relation.columns.items()}
        for column, comment in present.items():
            text = _description(column, known)
            if text != comment:  # each statement copies the relation's whole entry
                statements.append(f"comment on column {name}.{identifier(column)} is {literal(text)}")
    connection.execute(";\n".join(statements))


def _description(column: str, known: Mapping[str, str]) -> str | None:
    """That of the column, or of the one that its name is made from."""
    if column in known:
        return known[column]
    if column.startswith("unweighted_"):
        return f"{column.removeprefix('unweighted_')} without weights; NULL for published data"
    if column.startswith("member_"):
        return f"the {column.removeprefix('member_').removeprefix('by_')} of one of the finest groups"
    stem, _, parity = column.rpartition("_")
    return f"{known[stem]}, at parity {parity}" if parity.isdigit() and stem in known else None


def comment_of(template: Template | Definition) -> str:
    return f"{template.summary} {' '.join(template.description.split())}".strip()


def _existing(connection: Connection) -> set[tuple[str, str, str]]:
    return set(
        connection.rows(
            "select schema_name, lower(table_name), 'table' from duckdb_tables() where database_name = current_database() "
            "union all "
            "select schema_name, lower(view_name), 'view' from duckdb_views() where database_name = current_database() "
            "union all "
            "select schema_name, lower(function_name), if(function_type = 'macro', 'macro', 'macro table') "
            "from duckdb_functions() where database_name = current_database()"
        )
    )


def _definitions(connection: Connection) -> Iterator[Derived]:
    renderer = Renderer(connection.dimensions(), kinds=connection.kinds())
    sources = dict(re.findall(r"^\| `(\w+)\.csv` \| (.+) \|$", (SEEDS / "README.md").read_text("utf-8"), re.MULTILINE))
    for path in sorted(SEEDS.glob("*.csv")):
        query = f"select * from read_csv({literal(path)}, header = true, delim = ',', quote = '\"')"
        yield Derived("ref", path.stem, query, sources[path.stem].replace(" | ", " Source: "), {}, kind="table")

    kinds = {"counts", *connection.column(f"select kind from {STORE}.datasets union select 'rates' from {STORE}.rates")}
    described = {name: step.columns for name, step in templates.stored().items()}
    for name, step in templates.stored().items():
        query = stored_cells.query(name, connection.dimensions(), kinds)
        yield Derived(STEPS, name, query, comment_of(step), step.columns, kind="table")

    # Only the steps that other views read need one of their own.
    read = {source for sources in dependencies().values() for source in sources}
    for name in build_order():
        step = templates.steps()[name]
        inherited = {column: text for source in dependencies()[name] for column, text in described[source].items()}
        described[name] = inherited | step.columns
        if name in read:
            yield Derived(STEPS, name, renderer.step(name), comment_of(step), described[name])

    for name, measure in templates.public_views().items():
        source = step_view(name) if name in read else renderer.inline(name)
        query = public_select(measure.own_columns(), renderer.keys, source)
        yield Derived("main", name, query, comment_of(measure), measure.columns)

    for schema in ("data", "meta"):
        for name, view in templates.catalog(schema).items():
            yield Derived(schema, name, renderer.render(view.path), comment_of(view), view.columns)
