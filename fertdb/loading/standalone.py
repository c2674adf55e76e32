"""Reads the inputs of a tool that stores nothing, through the same pipeline as a load."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager

import duckdb

from fertdb.engine.connection import Connection
from fertdb.loading.mapping import Mapper
from fertdb.loading.options import LoadOptions
from fertdb.loading.staging import Staged, Stager
from fertdb.loading.tables import InputTable
from fertdb.reading.sources import Source, read


@contextmanager
def workspace() -> Iterator[Connection]:
    """A bare DuckDB in memory, in which scratch tables can be made."""
    with closing(Connection(duckdb.connect(), "the workspace")) as connection, connection.transaction():
        yield connection


def stage(
    connection: Connection, sources: Mapping[InputTable, Source | None], options: LoadOptions
) -> dict[str, Staged]:
    """The sources that are given, by their table's name."""
    mapper = Mapper(options)
    staged = {}
    for table, source in sources.items():
        if source is not None:
            raw = read(connection, source, table.name, f"load_{table.name}_0")
            staged[table.name] = Stager(connection, raw, mapper, raw.table).stage(table)
    mapper.refuse_unfitted([file.raw for file in staged.values()])
    return staged
