"""Reads Polars frames, DuckDB relations and Arrow's tables and readers, through Arrow's C stream, which needs no pyarrow."""

import sys
from typing import Any, Protocol

import duckdb

from fertdb.engine.connection import Connection
from fertdb.errors import InputError, QueryError
from fertdb.messages import cause
from fertdb.reading import snapshots
from fertdb.reading.snapshots import Snapshot

_POLARS, _RELATION, _TABLE, _READER = "Polars frame", "DuckDB relation", "Arrow table", "Arrow reader"
KINDS = (_POLARS, _RELATION, _TABLE, _READER)


class Stream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


class LazyFrame(Protocol):
    def collect_schema(self) -> object: ...


def kind_of(source: object) -> str | None:
    """What messages call a source, or None if it is not for this reader. pandas and Spark have their own."""
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    if polars and isinstance(source, polars.DataFrame | polars.LazyFrame):
        return _POLARS
    if isinstance(source, duckdb.DuckDBPyRelation):
        return _RELATION
    if (pandas and isinstance(source, pandas.DataFrame | pandas.Series)) or hasattr(source, "selectExpr"):
        return None
    if hasattr(source, "__arrow_c_stream__"):
        return _TABLE if hasattr(source, "__len__") else _READER
    return None


def snapshot(connection: Connection, source: Any, kind: str, name: str) -> Snapshot:
    try:
        stream, headings = _opened(source, kind)
    except Exception as error:  # each library has errors of its own
        raise _unreadable(name, error) from error
    try:
        # Given the object and not its stream, DuckDB would ask for the rows several times, or for pyarrow.
        with connection.registered(stream) as view:
            taken = snapshots.take(connection, view, kind, headings)
    except QueryError as error:
        raise _unreadable(name, error) from error
    if kind == _READER and not taken.rows:
        raise InputError(f"{name} has no rows left. A reader gives them only once: open a new one, or pass a table.")
    return taken


def _opened(source: Any, kind: str) -> tuple[object, list[str] | None]:
    """The stream, and the source's own names for its columns, which DuckDB changes where two are alike."""
    if kind == _POLARS:
        frame = _in_arrow_types(source.lazy()).collect()
        return frame.__arrow_c_stream__(), frame.columns
    if kind == _RELATION:
        # A new relation starts at the first row, whatever has been fetched from this one.
        return source.select("*").__arrow_c_stream__(), source.columns
    names = getattr(getattr(source, "schema", None), "names", None)
    return source.__arrow_c_stream__(), names if isinstance(names, list) else None


def _in_arrow_types(frame: Any) -> Any:
    """Polars has types of its own, which DuckDB would refuse, or in the case of objects read as their addresses."""
    polars = sys.modules["polars"]
    casts = {}
    for column, kind in frame.collect_schema().items():
        if kind == polars.Object:
            raise TypeError(f'the column "{column}" holds Python objects. Make it text or numbers, or drop it')
        if str(kind) in ("Null", "Int128", "UInt128", "Float16"):
            casts[column] = polars.Float32 if str(kind) == "Float16" else polars.String
    return frame.cast(casts)


def _unreadable(name: str, error: Exception) -> InputError:
    return InputError(f"{name} can't be read: {cause(error)}\nCheck that it gives a table on its own.")
