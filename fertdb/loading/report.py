"""What a load tells its caller."""

from collections.abc import Mapping
from dataclasses import dataclass

from fertdb.messages import counted, listed


@dataclass(frozen=True)
class LoadedFile:
    """One source of a load. `ignored` holds the headings that nothing read."""

    table: str
    name: str
    rows: int
    ignored: tuple[str, ...]


@dataclass(frozen=True)
class LoadReport:
    """What a load did.

    replaced: the rows of each table that it took the place of
    stale: the saved tables in mart that no longer match the data
    """

    dataset: str
    files: tuple[LoadedFile, ...]
    replaced: Mapping[str, int]
    stale: tuple[str, ...]

    def __str__(self) -> str:
        lines = [
            f"{file.table}: {counted(file.rows, 'row')} from {file.name} into dataset {self.dataset}"
            + (f" (columns not used: {listed(file.ignored)})" if file.ignored else "")
            for file in self.files
        ]
        lines += [f"{table}: replaced {counted(rows, 'earlier row')}" for table, rows in self.replaced.items() if rows]
        lines += [f"mart.{table} is now stale: save it again" for table in self.stale]
        return "\n".join(lines)

    __repr__ = __str__
