"""The façade: `connect` and the `Database` that it returns."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Self, Unpack

from fertdb import extras
from fertdb.delivery import export, postgres
from fertdb.delivery.report import overview
from fertdb.engine import datasets, defining, guard, mart
from fertdb.engine.connection import Parameters, Rows
from fertdb.engine.defining import DefinitionSummary
from fertdb.engine.opening import Limits, open_database
from fertdb.engine.turns import in_turn
from fertdb.errors import OptionError
from fertdb.loading import recipes
from fertdb.loading.load import load
from fertdb.loading.summary import LoadSummary
from fertdb.measures.reader import Reader
from fertdb.measures.results import measure_sql
from fertdb.reading.sources import Source
from fertdb.rendering.options import MeasureOptions, as_flag, several
from fertdb.shaping.options import LoadArguments, LoadOptions

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from fertdb.loading.cohabitation.estimate import CohabitationSummary

Sources = Source | Sequence[Source] | None


def connect(
    path: str | os.PathLike[str] | None = None,
    read_only: bool = False,
    memory_limit: str | None = None,
    threads: int | None = None,
) -> "Database":
    """Opens the database at `path`, and creates it if there is none. Without a path it lives in memory.

    memory_limit: such as "4GB"; work that needs more spills to disk
    threads: how many cores to use; by default all
    """
    in_memory = path is None or path == ":memory:"
    limits = Limits.parse(memory_limit, threads)
    return Database(open_database(None if in_memory else Path(path or "").expanduser(), read_only, limits))


@in_turn
class Database(Reader):
    """A fertdb database. Use it in a `with` block, or close it, to let other programs open the file.

    Threads may share it. Their calls run one at a time, each from start to end, in one SQL session.
    """

    def load(
        self,
        births: Sources = None,
        populations: Sources = None,
        marriages: Sources = None,
        *,
        women: Sources = None,
        children: Sources = None,
        unions: Sources = None,
        dhs: Sources = None,
        rates: Sources = None,
        households: Sources = None,
        mother_child: Sources = None,
        life_table: Sources = None,
        files: Sources = None,
        dry_run: bool = False,
        spark: object = None,
        progress: Callable[[str], None] | None = None,
        divorces: Sources = None,
        **options: Unpack[LoadArguments],
    ) -> LoadSummary:
        """Loads input tables, all or nothing. Each is a source, or a list of them.

        A source is a path, a web address, "sql:select ... from my_table" for a query on this database,
        a pandas or Polars frame, an Arrow table or reader, or a DuckDB relation.

        The options mirror the command line's:

            db.load(births="b.csv", dataset="ons", by="education", map={"births": "n"}, set={"year": 2014},
                    recode={"marital_status": {"Wed": "married"}}, where={"unit": "number"}, as_of="jan1")

        `files` are sources whose tables fertdb is to recognise, or with `survey` the files of that family.
        `dhs` is a DHS individual recode, which holds women and children. `progress` is called with each stage's name.
        With `replace` all the dataset's earlier rows of these tables go, not only those of the same regions and years.
        With `dry_run` nothing is stored, and the summary shows how each source was understood.
        With `spark`, a SparkSession or a master such as "local[*]", histories and households are read and counted there.
        """
        given = {"births": births, "populations": populations, "marriages": marriages, "divorces": divorces}
        given |= {"rates": rates, "women": women, "children": children, "unions": unions, "dhs": dhs}
        given |= {"households": households, "mother_child": mother_child, "life_table": life_table, "files": files}
        sources = {table: _as_list(source) for table, source in given.items()}
        with self._connection.reporting(progress):
            return load(self._connection, sources, LoadOptions.parse(options), dry_run, spark)

    def build(self, recipe: str | os.PathLike[str]) -> list[object]:
        """Rebuilds the datasets that a TOML recipe names, all or nothing, and returns each step's summary."""
        return recipes.build(self._connection, recipes.Recipe.read(Path(recipe)))

    def estimate_cohabitation(
        self,
        surveys: Source,
        legal: Source,
        census: Source | None = None,
        cohabiting: float | None = None,
        earlier_years: int = 0,
        **options: Unpack[LoadArguments],
    ) -> "CohabitationSummary":
        """Estimates the population by sex, age, legal status and cohabiting or not, by Wilson's method.

        surveys: [survey], year, sex, [age], marital_status, conjugal_state, population
        legal: year, sex, [age], marital_status, population
        census: sex, age, marital_status and the population cohabiting, for groups where graduation goes negative
        cohabiting: the number of cohabiting women, and of men; by default the surveys' mean
        earlier_years: take each survey's mean over the year and up to this many years before

        The result replaces the dataset's populations of those years. Without ages it stops at cohabitation_estimates.
        """
        from fertdb.loading.cohabitation.estimate import estimate

        return estimate(self._connection, surveys, legal, census, cohabiting, LoadOptions.parse(options), earlier_years)

    def define(self, name: str | os.PathLike[str], sql: str | None = None) -> DefinitionSummary:
        """Stores a query over the public views as a measure of your own, which its opening comment describes.

            db.define("teen_share.sql")
            db.define("low_tfr", "select * from tfr where tfr < 1.3")

        Without `sql`, `name` is a file, and the measure has its stem for a name. Defining a name again replaces it.
        """
        if sql is not None:
            return defining.define(self._connection, str(name), sql, origin=str(name))
        path = Path(name).expanduser()
        return defining.define(self._connection, path.stem, defining.text_of(path), origin=str(name))

    def undefine(self, name: str) -> None:
        """Removes a measure of your own, and its materialized table."""
        defining.undefine(self._connection, name)

    def save(self, table: str, name: str, **options: Unpack[MeasureOptions]) -> None:
        """Keeps a measure with its options as the table mart.<table>: a snapshot, which later loads mark stale."""
        checked = self._options(options)
        with measure_sql(self._connection, name, checked) as query:
            mart.save(self._connection, table, name, checked, query)

    def sql(self, query: str, parameters: Parameters = None) -> "DataFrame":
        """Runs any SQL, with `?` or `$name` for each parameter."""
        guard.check(self._connection, query)
        return self._connection.frame(query, parameters)

    def rows(self, query: str, parameters: Parameters = None) -> Rows:
        """Like `sql`, but gives plain Python values, with None for NULL."""
        guard.check(self._connection, query)
        return self._connection.result(query, parameters)

    def materialize(self, *measures: str) -> dict[str, int]:
        """Writes these measures, or all, to tables in mart, and returns their sizes. Later loads keep them current."""
        return mart.materialize(self._connection, measures)

    def export(
        self,
        folder: str | os.PathLike[str],
        format: str = "parquet",
        *,
        dataset: str | None = None,
        age_width: int | None = None,
        min_count: int | None = None,
        include: str | Iterable[str] = (),
    ) -> dict[str, int]:
        """Writes the measures as parquet, csv, xlsx, duckdb or superset, with a dictionary. Returns each table's rows.

        `min_count` withholds smaller counts and what would give them away; docs/sharing.md has the rules.
        `include` names saved tables and fitted measures to add.
        """
        options = self._options({"dataset": dataset, "age_width": age_width})
        return export.export(self._connection, Path(folder).expanduser(), format, options, min_count, several(include))

    def publish(
        self,
        url: str,
        schema: str = "fertdb",
        *,
        dataset: str | None = None,
        age_width: int | None = None,
        min_count: int | None = None,
        include: str | Iterable[str] = (),
    ) -> dict[str, int]:
        """Copies the tables of `export` into a PostgreSQL schema, all or nothing. Returns each table's rows."""
        options = self._options({"dataset": dataset, "age_width": age_width})
        return postgres.publish(self._connection, url, schema, options, min_count, several(include))

    def plot(
        self, chart: str, out: str | os.PathLike[str] | None = None, **options: Unpack[MeasureOptions]
    ) -> "Figure":
        """Draws a chart, and saves it if `out` names a .png or .svg. The options go to the measure behind it.

        Of several datasets, regions, groups or years it draws one, which its caption names. `where` picks another.
        """
        extras.require("matplotlib", "charts", "A chart")
        from fertdb.delivery.charts import drawing
        from fertdb.delivery.charts.subject import Subject

        checked = self._options(options)
        subject = Subject(self, {name: getattr(checked, name) for name in checked.given()})
        figure = drawing.draw(chart, subject)
        for name in sorted(set(subject.options) - subject.used):
            raise OptionError(f"The chart {chart} has no option {as_flag(name)}.")
        if out is not None:
            drawing.save(figure, Path(out).expanduser())
        return figure

    def report(self, out: str | os.PathLike[str], dataset: str | None = None, region: str | None = None) -> None:
        """Writes one HTML page. It charts `region`, or else each dataset's total or its region with most births."""
        extras.require("matplotlib", "charts", "A report")
        from fertdb.delivery.report import page

        with self._connection.scratch_space():
            page.write(
                self, self._connection, Path(out).expanduser(), self._options({"dataset": dataset}).dataset, region
            )

    def datasets(self) -> "DataFrame":
        """What each dataset holds: one row for each of its input tables."""
        return self.sql("select * from meta.datasets order by dataset, input_table")

    def drop(self, dataset: str) -> list[str]:
        """Removes a dataset. Returns the saved tables that still hold its figures, now marked stale."""
        return datasets.drop(self._connection, dataset)

    def close(self) -> None:
        """Closes the database, once the call that another thread may have under way has ended."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<fertdb.Database: {self._connection.name}>"

    def _repr_html_(self) -> str:
        return overview.as_html(self._connection)


def _as_list(sources: Sources) -> list[Source]:
    if sources is None:
        return []
    return list(sources) if isinstance(sources, Sequence) and not isinstance(sources, str) else [sources]
