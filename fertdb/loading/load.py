"""One load: every source is read and validated, and then all are stored in a single transaction."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace

from fertdb.engine import datasets, dimensions, mart, stored_cells, views
from fertdb.engine.connection import Connection
from fertdb.errors import InputError, OptionError
from fertdb.loading import life_tables, pipeline, recognition
from fertdb.loading.counts import storing as counts
from fertdb.loading.parts import ON_SPARK
from fertdb.loading.records import histories, households
from fertdb.loading.spark.worker import SparkWorker, worker
from fertdb.loading.summary import LoadSummary, describe, first_rows, warnings
from fertdb.messages import listed
from fertdb.quoting import literals
from fertdb.reading.sources import Source, kind_to_snapshot
from fertdb.rendering.options import as_flag
from fertdb.rendering.renderer import STORE
from fertdb.shaping import idle_options
from fertdb.shaping.histories import survey_files
from fertdb.shaping.options import LoadOptions
from fertdb.shaping.staging import Staged
from fertdb.shaping.tables import LIFE_TABLE, TABLES
from fertdb.version import __version__

Sources = Mapping[str, Sequence[Source]]
INPUTS = TABLES | {survey_files.FILES.name: survey_files.FILES}

# The options that mean something only for some tables.
_OPTION_TABLES = {
    "as_of": ("populations",),
    "per": ("rates",),
    "shares_per": ("rates",),
    **dict.fromkeys(("dates", "calendar", "impute", "irregular"), ("women", "children", "unions", "dhs")),
}


@dataclass(frozen=True)
class Prepared:
    """A load whose sources are read. Its family is None if it has only life tables."""

    staged: dict[str, list[Staged]]
    family: str | None
    options: LoadOptions
    spark: SparkWorker | None


def load(
    connection: Connection, sources: Sources, options: LoadOptions, dry_run: bool = False, spark: object = None
) -> LoadSummary:
    """A dry run checks and stores the rows, so that it meets the same errors, and then rolls back."""
    with nothing_loaded(), connection.scratch_space(), _worker(connection, sources, options, spark) as on_spark:
        sources = recognition.sorted_out(connection, sources, options)
        names = list(dict.fromkeys([*connection.dimensions(), *new_dimensions(sources, options)]))
        prepared = prepare(connection, sources, options, names, on_spark)
        with connection.transaction(keep=not dry_run):
            shape = views.shape(connection)
            dimensions.add(connection, names)
            summary = store(connection, prepared, preview=dry_run)
            if dry_run:
                return summary
            remarks = (*summary.remarks, *views.follow(connection, shape))
            return replace(summary, remarks=remarks, stale=tuple(mart.refresh(connection, options.dataset)))


def _worker(
    connection: Connection, sources: Sources, options: LoadOptions, spark: object
) -> AbstractContextManager[SparkWorker | None]:
    if spark is None:
        return nullcontext()
    if sources.get("dhs") or options.survey or not (sources.get("women") or sources.get("households")):
        raise OptionError("--spark takes --households, or --women together with their --children and --unions.")
    for option in ("sheet", "range", "header_rows", "member", "across", "fill_down", "dictionary", "impute"):
        if getattr(options, option):
            raise OptionError(f"Spark reads plain tables, so {as_flag(option)} does not go with --spark.")
    for table in (*ON_SPARK, recognition.FILES):
        if kind := next(filter(None, map(kind_to_snapshot, sources.get(table, ()))), None):
            raise OptionError(
                f"Spark can't read the {table} {kind}. Load it without --spark, or write it to Parquet first."
            )
    return worker(spark, connection)


@contextmanager
def nothing_loaded() -> Iterator[None]:
    try:
        yield
    except (InputError, OptionError) as error:
        message = str(error).removesuffix("Nothing was loaded.").rstrip(" ")
        space = "" if message.endswith("\n") else " "
        error.args = (f"{message}{space}Nothing was loaded.",)
        raise


def new_dimensions(sources: Sources, options: LoadOptions) -> list[str]:
    """The --by columns that are not keys already."""
    has_sex = any("sex" in INPUTS[table].names for table, files in sources.items() if files)
    return [name for name in options.by if name not in ("region", "year", *["sex"] * has_sex)]


def prepare(
    connection: Connection,
    sources: Sources,
    options: LoadOptions,
    names: Sequence[str],
    spark: SparkWorker | None = None,
) -> Prepared:
    """`names` are all the dimensions that the database will have when the load is stored."""
    given = {INPUTS[table]: files for table, files in sources.items() if files}
    families = {table.family for table in given if table is not LIFE_TABLE}
    if not given:
        raise OptionError(f"There is nothing to load. Name a file, alone or after {listed(map(as_flag, INPUTS))}.")
    if len(families) > 1:
        raise OptionError(f"A dataset can't mix {' and '.join(sorted(families))}. Load each into its own --dataset.")
    for option, tables in _OPTION_TABLES.items():
        if getattr(options, option) not in (None, 1) and not any(table.name in tables for table in given):
            raise OptionError(f"{as_flag(option)} applies to {listed(tables)}, and this load has none.")
    dimensions.check(connection, names)
    staged = pipeline.stage(connection, given, options, names, spark)
    return Prepared(staged, min(families, default=None), options, spark)


def store(connection: Connection, prepared: Prepared, preview: bool = False) -> LoadSummary:
    """Runs inside the caller's transaction, which has added the dimensions and will refresh the views and the mart."""
    staged, options = prepared.staged, prepared.options
    kind = datasets.register(connection, options.dataset, prepared.family)
    holder = prepared.spark or connection
    sources = [file for files in staged.values() for file in files]
    previews = [
        first_rows(holder if file.table.name in ON_SPARK else connection, file) if preview else None for file in sources
    ]
    first_ids = {table: record(connection, table, files, options) for table, files in staged.items()}
    data = {table: files for table, files in staged.items() if table != LIFE_TABLE.name}
    replaced: dict[str, int] = {}
    years: set[int] | None = None
    changed: set[str] | None = {*data, *["parities"] * ("populations" in data)}
    if files := staged.get(LIFE_TABLE.name):
        replaced = life_tables.store(connection, files, first_ids[LIFE_TABLE.name], options, kind)
    if prepared.family == "counts":
        of_counts, years = counts.store(connection, data, first_ids, options)
        replaced |= of_counts
    elif prepared.family:
        family = histories if prepared.family == "histories" else households
        replaced, changed = replaced | family.store(connection, holder, data, options), None
    if data and not preview:
        stored_cells.refresh(connection, options.dataset, changed, years)
    return LoadSummary(
        options.dataset,
        tuple(map(describe, sources, previews)),
        replaced,
        dry_run=preview,
        remarks=tuple(idle_options.remarks(options, sources)),
        warnings=warnings(connection, options.dataset),
    )


def record(connection: Connection, table: str, files: Sequence[Staged], options: LoadOptions) -> int:
    """Enters the files in meta.loads, and returns the first one's id."""
    first: int = connection.value(f"select coalesce(max(load_id), 0) + 1 from {STORE}.loads")
    for load_id, file in enumerate(files, start=first):
        values: list[object] = [options.dataset, table, file.raw.name, file.raw.checksum, file.rows, options.as_json()]
        values += [__version__, file.raw.address]
        connection.execute(f"insert into {STORE}.loads values ({load_id}, timezone('UTC', now()), {literals(values)})")
    return first
