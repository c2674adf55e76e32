"""Reads sources whose columns have types: Parquet files and DataFrames."""

import glob
import hashlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from fertdb.engine.connection import Connection
from fertdb.errors import FertdbError, InputError
from fertdb.quoting import identifier, literal
from fertdb.reading.raw import RawTable, numbered

_NUMERIC = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "UTINYINT", "USMALLINT", "UINTEGER", "UBIGINT", "DOUBLE")


def read_parquet(connection: Connection, path: Path, checksum: str, scratch: str) -> RawTable:
    relation = f"read_parquet({literal(glob.escape(str(path.absolute())))}, hive_partitioning = false)"
    try:
        return _store(connection, relation, path.name, checksum, scratch, lambda row: f"row {row + 1}")
    except FertdbError as error:
        raise InputError(f"{path.name} is not a whole Parquet file: {error}. Copy or write it again.") from error


def read_stata(connection: Connection, path: Path, checksum: str, scratch: str) -> RawTable:
    """A column whose values all have labels is read as its labels, and any other as its codes."""
    import pandas as pd

    try:
        frame = pd.read_stata(path, convert_categoricals=False)
        with pd.read_stata(path, iterator=True) as reader:
            labels = reader.value_labels()
            label_sets = dict(zip(frame.columns, reader._lbllist, strict=True))  # type: ignore[attr-defined]
    except Exception as error:  # pandas raises whatever the damaged bytes lead to
        raise InputError(f"{path.name} is not a whole Stata file: {error}. Copy or save it again.") from error
    for column, label_set in label_sets.items():
        if label_set in labels and frame[column].dropna().isin(list(labels[label_set])).all():
            frame[column] = frame[column].map(labels[label_set])
    raw = read_frame(connection, frame, path.name, scratch)
    return replace(raw, checksum=checksum, place=lambda row: f"row {row + 1}")


def read_frame(connection: Connection, frame: Any, name: str, scratch: str) -> RawTable:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"A table is loaded from a path or a pandas DataFrame, not from a {type(frame).__name__}.")
    labels = frame.index
    frame = frame.reset_index(drop=all(level is None or level in frame.columns for level in labels.names))
    if frame.columns.empty:
        raise InputError(f"{name} has no columns.")
    headings = [str(heading) for heading in frame.columns]
    frame = frame.set_axis([f"c{position}" for position in range(len(headings))], axis=1)
    for column, kind in frame.dtypes.items():
        if kind.kind not in "iufbM":  # DuckDB would guess one type for mixed objects from a sample
            frame[column] = frame[column].astype("string")

    digest = hashlib.sha256("\0".join(headings).encode())
    digest.update(pd.util.hash_pandas_object(frame, index=False).to_numpy().tobytes())
    with connection.registered(frame) as view:
        return _store(connection, view, name, digest.hexdigest(), scratch, lambda row: f"index {labels[row]}", headings)


def _store(
    connection: Connection,
    relation: str,
    name: str,
    checksum: str,
    scratch: str,
    place: Callable[[int], str],
    headings: list[str] | None = None,
) -> RawTable:
    columns = [row[:2] for row in connection.rows(f"describe from {relation}")]
    numeric = frozenset(position for position, (_, kind) in enumerate(columns) if kind in _NUMERIC)
    selected = ", ".join(
        f"{identifier(column)} as c{position}"
        if position in numeric
        else f"{identifier(column)}::varchar as c{position}"
        for position, (column, _) in enumerate(columns)
    )
    connection.scratch(scratch, f"as select {selected} from {relation}")
    return RawTable(
        name, checksum, scratch, numbered(scratch), headings or [column for column, _ in columns], place, numeric
    )
