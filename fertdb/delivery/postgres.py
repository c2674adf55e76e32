"""Publishes to PostgreSQL in one transaction.

Tables are emptied with DELETE and filled again, never dropped or truncated. That keeps users' grants and views, and
lets readers go on seeing the old rows until the commit.
"""

import hashlib
import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import unquote

from fertdb import extras
from fertdb.delivery import tables
from fertdb.delivery.tables import TYPES, Table
from fertdb.engine.connection import Connection
from fertdb.errors import DatabaseError, OptionError
from fertdb.quoting import identifier, literal
from fertdb.rendering.options import Options

_RELATIONS = """
    select relname, array(select conname::text from pg_constraint where conrelid = pg_class.oid)
    from pg_class join pg_namespace on relnamespace = pg_namespace.oid where nspname = %s
"""
_COLUMNS = """
    select attname, format_type(atttypid, null) from pg_attribute
    where attrelid = %s::regclass and attnum > 0 and not attisdropped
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

    try:
        with psycopg.connect(**{"connect_timeout": 10} | settings) as server, connection.scratch_space():
            delivered = tables.collect(connection, options, min_count, include)
            _write(server, connection, schema, delivered)
    except psycopg.Error as error:
        cause = " ".join(str(error).split())
        if password := settings.get("password"):
            cause = cause.replace(password, "***").replace(unquote(password), "***")
    else:
        return {table.name: table.rows for table in delivered}
    # Raised out here, so that it does not carry the driver's error along.
    raise DatabaseError(f"PostgreSQL: {cause}\nAny earlier publication is as it was.")


def _constraint(table: str, purpose: str) -> str:
    """A name that only fertdb gives, and that a user's copy of the table under another name does not match."""
    return f"fertdb_{hashlib.sha256(f'{table} {purpose}'.encode()).hexdigest()[:16]}"


def _write(server: Any, connection: Connection, schema: str, delivered: Sequence[Table]) -> None:
    server.execute("set local standard_conforming_strings = on")
    server.execute("select pg_advisory_xact_lock(hashtext(%s))", [f"fertdb {schema}"])
    if not server.execute("select 1 from pg_namespace where nspname = %s", [schema]).fetchone():
        server.execute(f"create schema {identifier(schema)}")
    existing = dict(server.execute(_RELATIONS, [schema]).fetchall())
    own = {name for name, constraints in existing.items() if _constraint(name, "mark") in constraints}
    for table in delivered:
        if table.name in existing and table.name not in own:
            raise DatabaseError(
                f"{schema}.{table.name} was not made by fertdb, so nothing was published. Name another --schema."
            )

    for name in sorted(own):
        server.execute(f"delete from {identifier(schema)}.{identifier(name)}")
    for table in delivered:
        connection.progress(f"Publishing {table.name}")
        target = f"{identifier(schema)}.{identifier(table.name)}"
        if table.name not in own:
            server.execute(f"create table {target} (constraint {_constraint(table.name, 'mark')} check (true))")
        _shape(server, table, target, existing.get(table.name, []))
        with server.cursor().copy(f"copy {target} ({', '.join(map(identifier, table.names))}) from stdin") as copy:
            for row in connection.stream(f"from {table.source}"):
                copy.write_row(row)
        comments = [f"comment on table {target} is {literal(table.description)}"]
        comments += [
            f"comment on column {target}.{identifier(column.name)} is {literal(column.description)}"
            for column in table.columns
        ]
        server.execute("; ".join(comments))


def _shape(server: Any, table: Table, target: str, constraints: Sequence[str]) -> None:
    """Gives a table its columns and key. One that has them already is not altered, so its readers need not wait."""
    present = dict(server.execute(_COLUMNS, [target]).fetchall())
    changes = []
    for column in table.columns:
        name, kind = identifier(column.name), TYPES[column.type][1]
        if column.name not in present:
            changes.append(f"add column {name} {kind}")
        elif present[column.name] != kind:
            changes.append(f"alter column {name} type {kind} using null")
    key = f"{'primary key' if table.primary else 'unique'} ({', '.join(map(identifier, table.key))})"
    if (wanted := _constraint(table.name, key)) not in constraints:
        for name in constraints:
            if re.fullmatch(r"fertdb_[0-9a-f]{16}", name) and name != _constraint(table.name, "mark"):
                server.execute(f"alter table {target} drop constraint {name}")
        changes += [f"alter column {identifier(name)} drop not null" for name in present]
        changes.append(f"add constraint {wanted} {key}")
    for change in changes:
        server.execute(f"alter table {target} {change}")
