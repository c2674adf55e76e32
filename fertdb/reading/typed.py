"""Reads sources whose columns have types: Parquet files, pandas frames and any relation of DuckDB's."""

import glob
import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from fertdb.engine.connection import Connection
from fertdb.errors import InputError, QueryError
from fertdb.quoting import literals
from fertdb.reading.raw import Hints, RawTable, numbered

_INTEGERS = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "UTINYINT", "USMALLINT", "UINTEGER", "UBIGINT")
_FLOATS = ("FLOAT", "DOUBLE")
_LONG = ("HUGEINT", "DECIMAL")
_NUMBERS = (*_INTEGERS, *_FLOATS, *_LONG)


def read_parquet(
    connection: Connection, paths: Sequence[Path], name: str, scratch: str, partitioned: bool = False
) -> RawTable:
    """With `partitioned`, folders such as year=2020 give columns, as text."""
    files = literals(glob.escape(str(path.absolute())) for path in paths)
    hive = "hive_types_autocast = false" if partitioned else "hive_partitioning = false"
    try:
        return store(connection, f"read_parquet([{files}], union_by_name = true, {hive})", name, scratch, "Parquet")
    except QueryError as error:
        raise InputError(
            f"{name} is not a whole Parquet file: {str(error).splitlines()[0]}. Copy or write it again."
        ) from error


def read_frame(connection: Connection, frame: Any, name: str, scratch: str) -> RawTable:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            "A table is loaded from a path, an address, sql:QUERY, a pandas or Polars frame, an Arrow table or reader, "
            f"or a DuckDB relation, not from a {type(frame).__name__}."
        )
    labels = frame.index
    frame = frame.reset_index(drop=all(level is None or level in frame.columns for level in labels.names))
    if frame.columns.empty:
        raise InputError(f"{name} has no columns.")
    headings = [
        "\n".join(filter(None, map(str, heading))) if isinstance(heading, tuple) else str(heading)
        for heading in frame.columns
    ]
    frame = frame.set_axis([f"c{position}" for position in range(len(headings))], axis=1)
    for column, kind in frame.dtypes.items():
        if kind.kind not in "iufbM":  # DuckDB would guess one type for mixed objects from a sample
            frame[column] = frame[column].astype("string")

    digest = hashlib.sha256("\0".join(headings).encode())
    digest.update(pd.util.hash_pandas_object(frame, index=False).to_numpy().tobytes())
    with connection.registered(frame) as view:
        raw = store(connection, view, name, scratch, "DataFrame", lambda row: f"index {labels[row]}")
    return replace(raw, headings=headings, checksum=digest.hexdigest())


def row_place(row: int) -> str:
    return f"row {row + 1}"


def store(
    connection: Connection,
    relation: str,
    name: str,
    scratch: str,
    kind: str,
    place: Callable[[int], str] = row_place,
    whole_as_integers: bool = False,
) -> RawTable:
    """Numbers stay numbers, so that no rule for written figures applies to them. All else becomes text.

    With `whole_as_integers`, a float column of whole numbers gives the label 101, not 101.0. Parquet files and pandas
    frames do without, since their rows must still replace those that were stored under 101.0.
    """
    described = connection.rows(f"describe from {relation}")
    types = {f"c{position}": row[1].partition("(")[0] for position, row in enumerate(described)}
    selected = ", ".join(f"{_cell(column, sql_type)} as {column}" for column, sql_type in types.items())
    connection.scratch(scratch, f"as select {selected} from {relation} as source({', '.join(types)})")

    tested = (*_LONG, *_FLOATS) if whole_as_integers else _LONG
    rows = _narrowed(connection, scratch, {column: own for column, own in types.items() if own in tested})
    numeric = frozenset(position for position, own in enumerate(types.values()) if own in _NUMBERS)
    return RawTable(name, scratch, rows, [row[0] for row in described], place, Hints(kind), numeric)


def _cell(column: str, sql_type: str) -> str:
    if sql_type == "FLOAT":  # by way of its text, or 0.1 would become 0.10000000149
        column = f"{column}::varchar::double"
    if sql_type in _FLOATS:
        return f"nullif({column}, 'nan'::double)"
    return column if sql_type in _NUMBERS else f"{column}::varchar"


def _narrowed(connection: Connection, table: str, types: Mapping[str, str]) -> str:
    """The table's numbered rows. These columns are integers if all their values are whole, and otherwise doubles."""
    if not types:
        return numbered(table)
    tests = (f"bool_and({column} = trunc({column})), max(abs({column}::double))" for column in types)
    (found,) = connection.rows(f"select {', '.join(tests)} from {table}")
    casts = []
    for (column, sql_type), is_whole, highest in zip(types.items(), found[::2], found[1::2], strict=True):
        if is_whole and highest < 1e38:
            cast = "bigint" if highest < 1e18 else "hugeint"
        else:
            cast = "double" if sql_type in _FLOATS else "varchar::double"
        casts.append(f"{column}::{cast} as {column}")
    return f"(select * replace ({', '.join(casts)}) from {numbered(table)})"
