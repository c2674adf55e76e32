"""One load: every source read, validated and stored in a single transaction."""

from collections.abc import Iterator, Mapping, Sequence

from fertdb.engine import dimensions, mart, stored_counts
from fertdb.engine.connection import Connection
from fertdb.errors import InputError, OptionError
from fertdb.loading import counts, datasets, dhs, histories, households
from fertdb.loading.mapping import Mapper
from fertdb.loading.options import LoadOptions
from fertdb.loading.report import LoadedFile, LoadReport
from fertdb.loading.staging import Staged, Stager
from fertdb.loading.tables import REGION, TABLES
from fertdb.messages import listed
from fertdb.quoting import literals
from fertdb.reading.raw import RawTable
from fertdb.reading.sources import Source, read
from fertdb.rendering.renderer import STORE
from fertdb.version import __version__

Sources = Mapping[str, Sequence[Source]]

# The options that mean something only for some tables.
_OPTION_TABLES = {
    "as_of": ("populations",),
    "per": ("rates",),
    "shares_per": ("rates",),
    "dates": ("women", "children", "unions"),
    "irregular": ("women", "children", "unions"),
}


def load(connection: Connection, sources: Sources, options: LoadOptions) -> LoadReport:
    sources = {table: files for table, files in sources.items() if files}
    try:
        family = _family(sources, options)
        with connection.transaction():
            datasets.register(connection, options.dataset, family)
            return _load(connection, sources, family, options)
    except (InputError, OptionError) as error:
        raise type(error)(f"{error} Nothing was loaded.") from error.__cause__


def _family(sources: Sources, options: LoadOptions) -> str:
    families = {"histories" if table == "dhs" else TABLES[table].family for table in sources}
    if not families:
        raise OptionError(
            f"There is nothing to load. Name a file with {listed('--' + name.replace('_', '-') for name in TABLES)}."
        )
    if len(families) > 1:
        raise OptionError(f"A dataset can't mix {' and '.join(sorted(families))}. Load each into its own --dataset.")
    for option, tables in _OPTION_TABLES.items():
        if getattr(options, option) != getattr(LoadOptions, option) and not sources.keys() & set(tables):
            raise OptionError(f"--{option.replace('_', '-')} applies to {listed(tables)}, and this load has none.")
    return families.pop()


def _load(connection: Connection, sources: Sources, family: str, options: LoadOptions) -> LoadReport:
    always_kept = {
        "region",
        "year",
        *(["sex"] if sources.keys() & {"populations", "marriages", "rates", "households"} else []),
    }
    dimensions.add(connection, [name for name in options.by if name not in always_kept])
    staged = _stage(connection, sources, options)
    first_ids = {table: record(connection, table, files, options) for table, files in staged.items()}

    if family == "counts":
        replaced = counts.store(connection, staged, first_ids, options)
    else:
        replaced = (histories if family == "histories" else households).store(connection, staged, options)
        stored_counts.refresh(connection, options.dataset)
    stale = mart.refresh(connection, options.dataset)
    loaded = [
        LoadedFile(table, file.raw.name, file.rows, tuple(file.ignored)) for table in staged for file in staged[table]
    ]
    return LoadReport(options.dataset, tuple(loaded), replaced, tuple(stale))


def _read(connection: Connection, sources: Sources, options: LoadOptions) -> Iterator[tuple[str, RawTable]]:
    for table, files in sources.items():
        for number, source in enumerate(files):
            connection.progress(f"Reading {table}")
            raw = read(connection, source, table, f"load_{table}_{number}")
            yield from (
                zip(("women", "children"), dhs.split(raw, options), strict=True) if table == "dhs" else [(table, raw)]
            )


def _stage(connection: Connection, sources: Sources, options: LoadOptions) -> dict[str, list[Staged]]:
    mapper = Mapper(options)
    staged: dict[str, list[Staged]] = {}
    for name, raw in _read(connection, sources, options):
        table = TABLES[name]
        # Counts keep every known dimension, since to drop one would merge its groups. Records keep those asked for.
        kept = [key for key in connection.dimensions() if REGION in table.columns or key in options.by]
        own_columns = [table.dimension(key) for key in kept if "region" in table.names]
        staged.setdefault(name, []).append(
            Stager(connection, raw, mapper, f"{raw.table}_{name}").stage(table, own_columns)
        )
    mapper.refuse_unfitted([file.raw for files in staged.values() for file in files])
    return staged


def record(connection: Connection, table: str, files: Sequence[Staged], options: LoadOptions) -> int:
    """Enters the files in meta.loads, and returns the first one's id."""
    first: int = connection.value(f"select coalesce(max(load_id), 0) + 1 from {STORE}.loads")
    for load_id, file in enumerate(files, start=first):
        record = [options.dataset, table, file.raw.name, file.raw.checksum, file.rows, options.as_json(), __version__]
        connection.execute(f"insert into {STORE}.loads values ({load_id}, timezone('UTC', now()), {literals(record)})")
    return first
