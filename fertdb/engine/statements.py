"""Parses SQL that comes again only once. Parsing is a fifth of DuckDB's work on a small table."""

from contextlib import suppress
from functools import cache, lru_cache
from threading import Lock

import duckdb

# Shorter texts are not worth keeping, and longer ones hold data.
_LENGTHS = range(200, 200_000)
_parsing = Lock()


class _Text:
    """It is parsed at its second use, so that a command which runs it once pays nothing."""

    def __init__(self, sql: str) -> None:
        self._form: str | duckdb.Statement = sql
        self._uses = 0

    def used(self) -> "str | duckdb.Statement":
        self._uses += 1
        if self._uses == 2:
            with _parsing, suppress(duckdb.Error, ValueError):  # a fault, or several statements: the text is run
                (self._form,) = _parser().extract_statements(str(self._form))
        return self._form


_known = lru_cache(maxsize=256)(_Text)


@cache
def _parser() -> duckdb.DuckDBPyConnection:
    """No user's setting, such as integer_division, reaches this one."""
    return duckdb.connect(config={"threads": 1})


def parsed(sql: str) -> "str | duckdb.Statement":
    """fertdb's own SQL, in the form that is quickest to run."""
    return _known(sql).used() if len(sql) in _LENGTHS else sql
