"""What a PostgreSQL schema holds before a publication, and which of it is fertdb's.

A table is fertdb's if it has the marking constraint. The ledger says which of its columns and rows are.
"""

import hashlib
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from fertdb.errors import DatabaseError
from fertdb.quoting import identifier
from fertdb.rendering.renderer import Renderer

LEDGER = "fertdb_ledger"
_KEY_NAME = re.compile(r"fertdb_[0-9a-f]{16}(_\d+)?")


@dataclass(frozen=True)
class Reference:
    """A foreign key, from the `columns` of a user's `table` to the `referenced` columns, whose unique `index` it needs.

    only: whether the table holds its rows itself, and not in partitions
    readable: whether the publisher can see all its rows
    """

    name: str
    table: str
    only: bool
    readable: bool
    columns: list[str]
    referenced: list[str]
    index: str


@dataclass(frozen=True)
class Published:
    """One of fertdb's tables on the server.

    keys: the columns of each of fertdb's key constraints
    users_columns: those in which a user can have put something
    is_recorded: whether the ledger has its rows, which releases without one did not note
    """

    name: str
    types: dict[str, str] = field(default_factory=dict)
    keys: dict[str, list[str]] = field(default_factory=dict)
    references: list[Reference] = field(default_factory=list)
    key: list[str] = field(default_factory=list)
    own_columns: list[str] = field(default_factory=list)
    users_columns: list[str] = field(default_factory=list)
    is_recorded: bool = True


def constraint(table: str, purpose: str) -> str:
    """A name that only fertdb gives, and that a user's copy of the table under another name does not match."""
    return f"fertdb_{hashlib.sha256(f'{table} {purpose}'.encode()).hexdigest()[:16]}"


def free_name(server: Any, schema: str, name: str) -> str:
    """A key's name, with a number if it is taken. A table that a user has renamed keeps the names of its indexes."""
    query = "select relname from pg_class join pg_namespace on relnamespace = pg_namespace.oid where nspname = %s"
    taken = {title for (title,) in server.execute(f"{query} and relname like %s", [schema, f"{name}%"])}
    numbered = (f"{name}_{number}" for number in itertools.count(2))
    return next(title for title in itertools.chain([name], numbered) if title not in taken)


def unnumbered(name: str) -> str:
    """The name that `free_name` was given."""
    return "_".join(name.split("_")[:2])


def place(schema: str, table: str) -> str:
    return f"{identifier(schema)}.{identifier(table)}"


def create(server: Any, schema: str, table: str, columns: Sequence[str] = ()) -> None:
    mark = f"constraint {constraint(table, 'mark')} check (true)"
    server.execute(f"create table {place(schema, table)} ({', '.join([*columns, mark])})")


def claim(server: Any, schema: str, wanted: Sequence[str]) -> dict[str, Published]:
    """fertdb's tables, locked against all but readers, so that nobody comes to refer to a row that is about to go."""
    server.execute("select pg_advisory_xact_lock(hashtext(%s))", [f"fertdb {schema}"])
    if not server.execute("select 1 from pg_namespace where nspname = %s", [schema]).fetchone():
        server.execute(f"create schema {identifier(schema)}")
    query = Renderer([]).render("delivery/postgres/relations", schema=schema)
    marked = {
        name: constraint(name, "mark") in (constraints or ()) for name, _, constraints, _ in server.execute(query)
    }
    for name in (*wanted, LEDGER):
        if not marked.get(name, True):
            raise DatabaseError(
                f"{schema}.{name} was not made by fertdb, so nothing was published. Name another --schema."
            )
    if LEDGER not in marked:
        columns = ["table_name text primary key", "key_columns text[]", "own_columns text[]", "digests uuid[]"]
        create(server, schema, LEDGER, columns)
        server.execute(f"comment on table {place(schema, LEDGER)} is 'Which rows and columns fertdb wrote.'")
    own = sorted(name for name in marked if marked[name] and name != LEDGER)
    if own:
        server.execute(f"lock table {', '.join(f'only {place(schema, name)}' for name in own)} in exclusive mode")

    entries = server.execute(f"select table_name, key_columns, own_columns from only {place(schema, LEDGER)}")
    ledger = {name: (key, columns) for name, key, columns in entries}
    described = _described(server, schema) if "dictionary" in own and not ledger else {}
    relations = [relation for relation in server.execute(query) if relation[0] in own]
    return {
        name: _published(name, columns, constraints, references, ledger.get(name), described.get(name))
        for name, columns, constraints, references in relations
    }


def last_writer(server: Any, schema: str) -> str | None:
    """The transaction that wrote the dictionary."""
    row = server.execute(f"select cast(xmin as text) from only {place(schema, 'dictionary')} limit 1").fetchone()
    return row[0] if row else None


def _described(server: Any, schema: str) -> dict[str, list[str]]:
    """The columns that the last publication's dictionary lists."""
    query = f"select table_name, array_agg(column_name) from only {place(schema, 'dictionary')} group by table_name"
    return dict(server.execute(query).fetchall())


def _published(
    name: str,
    columns: list[tuple[str, str, bool]] | None,
    constraints: dict[str, list[str] | None],
    references: list[dict[str, Any]] | None,
    entry: tuple[list[str], list[str]] | None,
    described: list[str] | None,
) -> Published:
    columns = columns or []
    types = {column: kind for column, kind, _ in columns}
    keys = {title: key for title, key in constraints.items() if key and _KEY_NAME.fullmatch(title)}
    key, own = entry or (next(iter(keys.values()), []), described or list(types))
    return Published(
        name,
        types,
        keys=keys,
        references=[Reference(**reference) for reference in references or ()],
        key=[column for column in key if column in types],
        own_columns=[column for column in own if column in types],
        users_columns=[column for column, _, is_generated in columns if column not in own and not is_generated],
        is_recorded=entry is not None and set(key) <= set(types),
    )
