"""Writes tables into a folder, in each of the export formats."""

from collections.abc import Callable, Sequence
from pathlib import Path

from fertdb import extras
from fertdb.delivery import names, superset
from fertdb.delivery.tables import Table
from fertdb.engine import opening
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.quoting import identifier, literal

_SHEET_ROWS = 1_048_575
# Text that a spreadsheet would run as a formula. Leading apostrophes count too, so that the guard can be undone.
_FORMULA = r"^('*[=+\-@\t\r])"


def file_of(table: Table, format: str) -> str:
    if format == "superset":
        return file_of(table, "duckdb")
    return f"{table.name if format in ('parquet', 'csv') else 'measures'}.{format}"


def files(tables: Sequence[Table], format: str) -> set[str]:
    """The names of all the files that `write` makes."""
    bundle = {superset.BUNDLE} if format == "superset" else set()
    return {file_of(table, format) for table in tables} | bundle


def write(connection: Connection, tables: Sequence[Table], format: str, draft: Path, final: Path) -> None:
    """Writes into the folder `draft` the files that will be read in `final`."""
    WRITERS[format](connection, tables, draft)
    if format == "superset":
        superset.write(connection, tables, draft / superset.BUNDLE, final.resolve() / file_of(tables[0], format))


def sheets(tables: Sequence[Table]) -> dict[str, str]:
    return names.sheets(table.name for table in tables)


def _parquet(connection: Connection, tables: Sequence[Table], folder: Path) -> None:
    for table in tables:
        connection.execute(f"copy {table.source} to {literal(folder / file_of(table, 'parquet'))} (format parquet)")


def _csv(connection: Connection, tables: Sequence[Table], folder: Path) -> None:
    for table in tables:
        columns = ", ".join(
            f"regexp_replace({name}, {literal(_FORMULA)}, '''\\1') as {name}" if column.type == "text" else name
            for column, name in zip(table.columns, map(identifier, table.names), strict=True)
        )
        path = literal(folder / file_of(table, "csv"))
        connection.execute(f"copy (select {columns} from {table.source}) to {path} (format csv, header)")


def _xlsx(connection: Connection, tables: Sequence[Table], folder: Path) -> None:
    xlsxwriter = extras.require("xlsxwriter", "excel", "An Excel export")
    for table in tables:
        if table.rows > _SHEET_ROWS:
            raise OptionError(
                f"{table.name} has {table.rows:,} rows, and a sheet holds {_SHEET_ROWS:,}. "
                "Export one --dataset, wider ages with --age-width, or --format parquet."
            )
    settings = {"constant_memory": True, "tmpdir": connection.scratch_folder(), "use_zip64": True}
    settings["nan_inf_to_errors"] = True  # a user's own measure may divide by 0
    try:
        with xlsxwriter.Workbook(folder / file_of(tables[0], "xlsx"), settings) as book:
            sheet_names = sheets(tables)
            bold = book.add_format({"bold": True})
            for table in sorted(tables, key=lambda table: (table.name != "dictionary", not table.rows)):
                sheet = book.add_worksheet(sheet_names[table.name])
                sheet.freeze_panes(1, 0)
                sheet.autofilter(0, 0, table.rows, len(table.columns) - 1)
                for place, name in enumerate(table.names):
                    sheet.set_column(place, place, max(len(name) + 4, 12))
                    sheet.write_string(0, place, name, bold)
                by_type = {"text": sheet.write_string, "boolean": sheet.write_boolean}
                writers = [by_type.get(column.type, sheet.write_number) for column in table.columns]
                for line, row in enumerate(connection.stream(f"from {table.source}"), start=1):
                    for place, value in enumerate(row):
                        if value is not None:
                            writers[place](line, place, value)
    except xlsxwriter.exceptions.FileCreateError as error:
        raise OSError(str(error)) from error


def _duckdb(connection: Connection, tables: Sequence[Table], folder: Path) -> None:
    """Goes through Parquet, since a read-only connection can't attach a file for writing."""
    passing = connection.scratch_folder()
    _parquet(connection, tables, passing)
    snapshot = opening.new_file(folder / file_of(tables[0], "duckdb"))
    try:
        with snapshot.transaction():
            for table in tables:
                name, path = identifier(table.name), literal(passing / file_of(table, "parquet"))
                snapshot.execute(f"create table {name} as from read_parquet({path}, hive_partitioning = false)")
                snapshot.execute(f"comment on table {name} is {literal(table.description)}")
                for column in table.columns:
                    text = literal(column.description)
                    snapshot.execute(f"comment on column {name}.{identifier(column.name)} is {text}")
        snapshot.execute("checkpoint")  # closing would not report a full disk
    finally:
        snapshot.close()


WRITERS: dict[str, Callable[[Connection, Sequence[Table], Path], None]] = {
    "parquet": _parquet,
    "csv": _csv,
    "xlsx": _xlsx,
    "duckdb": _duckdb,
    "superset": _duckdb,
}
