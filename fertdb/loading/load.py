"""One load: every source read, validated and stored in a single transaction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fertdb.engine import dimensions, mart, stored_counts
from fertdb.engine.connection import Connection
from fertdb.errors import InputError, OptionError
from fertdb.loading import counts, datasets, tables
from fertdb.loading.mapping import Mapper
from fertdb.loading.options import LoadOptions
from fertdb.loading.staging import Staged, Stager
from fertdb.messages import counted, listed
from fertdb.quoting import literals
from fertdb.reading.sources import Source, read
from fertdb.rendering.renderer import STORE
from fertdb.version import __version__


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


def load(connection: Connection, sources: Mapping[str, Sequence[Source]], options: LoadOptions) -> LoadReport:
    if not any(sources.values()):
        raise OptionError(
            f"There is nothing to load. Name a file with {listed('--' + name for name in tables.TABLES)}."
        )
    if options.as_of != LoadOptions.as_of and not sources.get("populations"):
        raise OptionError("--as-of gives the date of populations, and this load has none.")
    try:
        with connection.transaction():
            return _load(connection, {table: files for table, files in sources.items() if files}, options)
    except (InputError, OptionError) as error:
        raise type(error)(f"{error} Nothing was loaded.") from error.__cause__


def _load(connection: Connection, sources: Mapping[str, Sequence[Source]], options: LoadOptions) -> LoadReport:
    always_kept = {"region", "year", *(["sex"] if sources.keys() - {"births"} else [])}
    dimensions.add(connection, [name for name in options.by if name not in always_kept])
    staged = _stage(connection, sources, options)
    datasets.register(connection, options.dataset, "counts")

    replaced = {}
    years: set[int] = set()
    for table, files in staged.items():
        first_load_id = _record(connection, table, files, options)
        replaced[table] = counts.store(connection, tables.TABLES[table], files, first_load_id, options)
        years.update(connection.column("select distinct year from load_slices"))
    if options.as_of == "jan1" or replaced.get("populations"):
        years |= {year - 1 for year in years}
    stored_counts.refresh(connection, options.dataset, staged, years)
    loaded = [
        LoadedFile(table, file.raw.name, file.rows, tuple(file.ignored))
        for table, files in staged.items()
        for file in files
    ]
    return LoadReport(options.dataset, tuple(loaded), replaced, tuple(mart.refresh(connection, options.dataset)))


def _stage(
    connection: Connection, sources: Mapping[str, Sequence[Source]], options: LoadOptions
) -> dict[str, list[Staged]]:
    mapper = Mapper(options)
    own_columns = [tables.dimension(name) for name in connection.dimensions()]
    staged: dict[str, list[Staged]] = {table: [] for table in sources}
    for table, files in sources.items():
        for number, source in enumerate(files):
            scratch = f"load_{table}_{number}"
            stager = Stager(connection, read(connection, source, table, scratch), mapper, scratch)
            staged[table].append(stager.stage(table, [*tables.TABLES[table].columns, *own_columns]))
    mapper.refuse_unfitted([file.raw for files in staged.values() for file in files])
    return staged


def _record(connection: Connection, table: str, files: Sequence[Staged], options: LoadOptions) -> int:
    """Enters the files in meta.loads, and returns the first one's id."""
    first: int = connection.value(f"select coalesce(max(load_id), 0) + 1 from {STORE}.loads")
    for load_id, file in enumerate(files, start=first):
        record = [options.dataset, table, file.raw.name, file.raw.checksum, file.rows, options.as_json(), __version__]
        connection.execute(f"insert into {STORE}.loads values ({load_id}, timezone('UTC', now()), {literals(record)})")
    return first
