"""The part of a database that gives measures. Charts and the report need no more of it."""

from typing import TYPE_CHECKING, Unpack

from fertdb.engine import datasets
from fertdb.engine.connection import Connection, Rows
from fertdb.engine.statements import parsed
from fertdb.measures.named import Measures
from fertdb.measures.results import measure_sql, rendered
from fertdb.rendering.layout import laid_out
from fertdb.rendering.options import MeasureOptions, Options

if TYPE_CHECKING:
    from pandas import DataFrame


class Reader(Measures):
    """Gives the measures of an open database, once their options are checked against what it holds."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def measure(self, name: str, **options: Unpack[MeasureOptions]) -> "DataFrame":
        """A measure by its name. NULL comes as NaN, and the column `note` says why."""
        with measure_sql(self._connection, name, self._options(options)) as query:
            return self._connection.frame(parsed(query))

    def measure_rows(self, name: str, **options: Unpack[MeasureOptions]) -> Rows:
        """Like `measure`, but gives plain Python values, with None for NULL."""
        with measure_sql(self._connection, name, self._options(options)) as query:
            return self._connection.result(query)

    def render(self, name: str, **options: Unpack[MeasureOptions]) -> str:
        """The SQL of a measure, as one query that any DuckDB client can run on this database."""
        return laid_out(rendered(self._connection, name, self._options(options)))

    def _options(self, given: MeasureOptions) -> Options:
        options = Options.parse(given, keys=["region", "year", *self._connection.dimensions()])
        if options.dataset is not None:
            datasets.require(self._connection, options.dataset)
        return options
