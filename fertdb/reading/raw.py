"""What every reader returns."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class RawTable:
    """A source's cells, as a relation with the columns c0, c1, ... and `source_row`, which counts from 0.

    name: what messages call the source
    table: the scratch table that holds the cells
    headings: the source's own name for each column
    numeric: the positions of the columns that came as numbers, not as text
    dates: how the format writes dates, if it says
    place: where a source_row is in the source, such as "line 12"
    """

    name: str
    checksum: str
    table: str
    relation: str
    headings: list[str]
    place: Callable[[int], str]
    numeric: frozenset[int] = frozenset()
    dates: str | None = None

    def at(self, row: int) -> str:
        return f"{self.name}, {self.place(row)}"


def numbered(table: str) -> str:
    """A scratch table as a relation with a source_row."""
    return f"(select *, rowid - (select min(rowid) from {table}) as source_row from {table})"
