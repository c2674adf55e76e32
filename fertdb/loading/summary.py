"""What a load tells its caller."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from fertdb.engine.connection import Connection, Rows
from fertdb.messages import counted, listed
from fertdb.quoting import identifier, literal
from fertdb.rendering.renderer import STORE
from fertdb.shaping.staging import Staged
from fertdb.vocabulary import dates

_PREVIEW_ROWS = 5


@dataclass(frozen=True)
class LoadedFile:
    """One source of a load, and how it was understood.

    columns: the heading that each of fertdb's columns was read from
    ignored: the columns that nothing read
    remarks: what the reader found, passed over or assumed
    first_rows: in a dry run, the first rows as they were understood
    readings: what the figures, their date and their sex were taken to be, and whether that was read or assumed
    """

    table: str
    name: str
    format: str
    rows: int
    columns: Mapping[str, str]
    ignored: tuple[str, ...]
    remarks: tuple[str, ...]
    first_rows: Rows | None = None
    readings: Mapping[str, str] = field(default_factory=dict)


def first_rows(connection: Connection, file: Staged) -> Rows:
    shown = ", ".join(map(identifier, [*file.layout.positions, *file.layout.constants]))
    columns, rows = connection.result(f"select {shown} from ({file.query}) order by source_row limit {_PREVIEW_ROWS}")
    return Rows(columns, [tuple(map(_before_imputation, row)) for row in rows])


def _before_imputation(cell: object) -> object:
    """Only a date that awaits its month is a negative integer."""
    return f"in {dates.year_of_vague(cell)}" if isinstance(cell, int) and cell < 0 else cell


def describe(file: Staged, preview: Rows | None = None) -> LoadedFile:
    """Call it when the file is stored, since storing adds remarks."""
    raw, layout = file.raw, file.layout
    columns = {name: " ".join(raw.headings[position].split()) for name, position in layout.positions.items()}
    columns |= {name: str(spec) for name, spec in layout.specs.items()}
    remarks = (*raw.hints.remarks, *raw.hints.guesses)
    return LoadedFile(
        file.table.name,
        raw.name,
        raw.hints.format,
        file.rows,
        columns,
        tuple(file.unused),
        tuple(dict.fromkeys(remarks)),
        preview,
        layout.readings,
    )


def file_remarks(files: Iterable[Staged]) -> list[str]:
    """For the commands that have no LoadSummary: what was passed over or assumed in each file."""
    return [f"{file.name}: {detail}" for file in map(describe, files) for detail in _details(file)]


def _details(file: LoadedFile) -> list[str]:
    return [*file.remarks, *[f"columns not used: {listed(file.ignored)}"] * bool(file.ignored)]


def warnings(connection: Connection, dataset: str) -> tuple[str, ...]:
    """One line for each kind that loads have found. `fertdb check` also works through the measures."""
    found = connection.rows(
        f"select check_name, min(message), count(*) from {STORE}.findings "
        f"where dataset = {literal(dataset)} and severity = 'warning' group by 1 order by 1"
    )
    return tuple(
        f"Warning ({check}): {message}" + f" And {findings - 1:,} more like it." * (findings > 1)
        for check, message, findings in found
    )


@dataclass(frozen=True)
class LoadSummary:
    """What a load did, or in a dry run would do.

    replaced: the rows of each table that it took the place of
    stale: the saved tables in mart that no longer match the data
    remarks: the options that had no effect, and the like
    warnings: the kinds of warning that this and earlier loads found in the dataset
    """

    dataset: str
    files: tuple[LoadedFile, ...]
    replaced: Mapping[str, int]
    stale: tuple[str, ...] = ()
    dry_run: bool = False
    remarks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        lines = [line for file in self.files for line in self._lines(file)]
        verb = "would replace" if self.dry_run else "replaced"
        lines += [f"{table}: {verb} {counted(rows, 'earlier row')}" for table, rows in self.replaced.items() if rows]
        lines += [f"mart.{table} is now stale: save it again" for table in self.stale]
        lines += [*self.remarks, *self.warnings]
        return "\n".join([*lines, *["This was a dry run: nothing was stored."] * self.dry_run])

    __repr__ = __str__

    def _lines(self, file: LoadedFile) -> list[str]:
        details = _details(file)
        if file.readings:
            details.insert(0, "; ".join(f"{what}: {reading}" for what, reading in file.readings.items()))
        if file.first_rows:
            sources = (
                name if heading == name else f'{name} from "{heading}"' for name, heading in file.columns.items()
            )
            table = [file.first_rows.columns, *([str(cell) for cell in row] for row in file.first_rows.rows)]
            widths = [max(map(len, column)) for column in zip(*table, strict=True)]
            details += [f"format: {file.format}", f"columns: {', '.join(sources)}"]
            details += ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        return [
            f"{file.table}: {counted(file.rows, 'row')} from {file.name} into dataset {self.dataset}",
            *(f"  {line}" for line in details),
        ]
