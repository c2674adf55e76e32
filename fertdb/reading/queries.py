"""Reads the rows of a query on the database itself, which is written as sql:select ..."""

import duckdb

from fertdb.engine.connection import Connection, translated_errors
from fertdb.errors import DatabaseError, InputError, QueryError
from fertdb.messages import cause
from fertdb.quoting import literal
from fertdb.reading import snapshots
from fertdb.reading.snapshots import Snapshot

KIND = "query"
_PREFIX = "sql:"


def is_query(source: object) -> bool:
    return isinstance(source, str) and source.lower().startswith(_PREFIX)


def snapshot(connection: Connection, source: str, name: str) -> Snapshot:
    query = source[len(_PREFIX) :].strip()
    if query.encode(errors="replace").decode() != query:
        raise InputError(f"{name} is not UTF-8. Set the terminal to UTF-8, or write the query in a recipe.")
    with connection.unchanged():
        try:
            _require_one_select(connection, query, name)
            # In a subquery, DuckDB would rename the second of two columns that are named alike.
            headings = connection.column(f"describe {query}")
            return snapshots.take(connection, f"query({literal(query)})", KIND, headings, _PREFIX + query)
        except (QueryError, DatabaseError) as error:
            raise InputError(
                f"{name} can't be run: {cause(error)}\n"
                f"After {_PREFIX} comes a query that only reads {connection.name}, such as {_PREFIX}select * from my_table."
            ) from error


def _require_one_select(connection: Connection, query: str, name: str) -> None:
    with translated_errors():
        statements = connection.duck.extract_statements(query)
    if [statement.type for statement in statements] != [duckdb.StatementType.SELECT]:
        found = " and ".join(statement.type.name for statement in statements) or "empty"
        found = found.replace("MULTI", "several statements")
        raise InputError(
            f"{name} must be one SELECT, and is {found}. Make the tables that it needs beforehand, with db.sql or a "
            "DuckDB client." + " A PIVOT needs its values listed after IN." * ("pivot" in query.lower())
        )
