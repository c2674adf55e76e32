"""Refuses the statements that DuckDB runs on a read-only database although they write files, its own among them."""

import re

import duckdb

from fertdb.engine.connection import Connection, translated_errors
from fertdb.errors import QueryError

_WRITERS = {"ATTACH", "COPY", "COPY_DATABASE", "DETACH", "EXPORT", "PREPARE"}
_EXPLAIN = re.compile(r"\bexplain\b\s*(analy[sz]e\b|\((?!\s*(select|from|with)\b)[^)]*\))?", re.IGNORECASE)
_FILE_SETTING = re.compile(r"log_query_path|profil\w+_output|logging", re.IGNORECASE)


def check(connection: Connection, query: str) -> None:
    if not connection.read_only:
        return
    with translated_errors():
        statements = connection.duck.extract_statements(query)
    for statement in statements:
        kind = statement.type
        if kind == duckdb.StatementType.EXPLAIN:  # with ANALYZE, it runs what it explains
            check(connection, _EXPLAIN.sub("", statement.query, count=1))
        elif kind.name in _WRITERS or (kind != duckdb.StatementType.SELECT and _FILE_SETTING.search(statement.query)):
            raise QueryError(
                f"{connection.name} is open read-only, and this {kind.name} could write a file. "
                "To keep a result, use --format csv or `fertdb export`."
            )
