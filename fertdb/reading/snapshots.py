"""Keeps the rows of a query or a stream until a load ends.

A load may look at a source more than once. A stream has its rows only the first time, and a query may give others.
"""

import hashlib
from dataclasses import dataclass, replace

from fertdb.engine.connection import Connection
from fertdb.quoting import literal
from fertdb.reading import typed
from fertdb.reading.raw import Hints, RawTable, numbered


@dataclass(frozen=True, eq=False)
class Snapshot:
    """kind: what the source is, such as "query"
    number: its place among the sources of its table, if there are several
    """

    raw: RawTable
    kind: str
    rows: int
    number: int | None = None

    def read(self, connection: Connection, table: str) -> RawTable:
        """A reader discards the scratch table that it is given, so it is not told which one has the rows."""
        name = name_of(table, self.kind, self.number)
        return replace(self.raw, name=name, table=connection.scratch_name(), hints=Hints(self.kind))

    def moved(self, origin: Connection, target: Connection) -> "Snapshot":
        """The same rows on another connection."""
        file = literal(origin.scratch_folder() / "rows.parquet")
        origin.execute(f"copy (select * exclude (source_row) from {self.raw.relation} order by source_row) to {file}")
        table = target.scratch(target.scratch_name(), f"as from read_parquet({file}, hive_partitioning = false)")
        return replace(self, raw=replace(self.raw, table=table, relation=numbered(table)))


def name_of(table: str, kind: str, number: int | None) -> str:
    return f"the {table} {kind}" if number is None else f"the {table} {kind} {number}"


def take(
    connection: Connection, relation: str, kind: str, headings: list[str] | None, address: str | None = None
) -> Snapshot:
    """Reads the relation once. The checksum passes over the order of the rows, which a query need not fix."""
    raw = typed.store(connection, relation, kind, connection.scratch_name(), kind, whole_as_integers=True)
    headings = headings or raw.headings
    cells = ", chr(31), ".join(f"c{position}" for position in range(len(headings)))
    ((rows, contents),) = connection.rows(
        f"select count(*), sum(md5_number_lower(concat({cells}))) from {raw.relation}"
    )
    checksum = hashlib.sha256("\0".join([*headings, str(contents)]).encode()).hexdigest()
    return Snapshot(replace(raw, headings=headings, checksum=checksum, address=address), kind, rows)
