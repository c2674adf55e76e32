"""Runs a measure: its SQL, and for a fitted one the fit after it."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.rendering.options import Options
from fertdb.rendering.query import MeasureQuery, Steps


class NeedsRecords(OptionError):
    """A measure or option needs the individual records, which a load with Spark does not bring back."""


def measure_query(connection: Connection, name: str, options: Options) -> MeasureQuery:
    query = MeasureQuery(name, Steps(connection.dimensions(), options, connection.kinds(options.dataset)))
    query.check()
    if "union all" in (refusals := query.refusals()):
        for _, message, lacks_records in connection.rows(f"{refusals}\norder by place, message limit 1"):
            raise NeedsRecords(message) if lacks_records else OptionError(message)
    return query


@contextmanager
def measure_sql(connection: Connection, name: str, options: Options) -> Iterator[str]:
    """A query for the measure's rows, which holds until the block ends."""
    query = measure_query(connection, name, options)
    if not query.measure.fit:
        yield query.sql()
        return

    import pandas as pd

    keys = list(query.renderer.keys)
    rows = import_module(f"fertdb.methods.{query.measure.fit}").fit(connection.frame(query.sql()), keys, options)
    fitted = pd.DataFrame(
        list(rows), columns=[*keys, *query.measure.formula_columns(options.given()), "note"], dtype=object
    ).convert_dtypes()
    for column in fitted.columns[fitted.isna().all()]:
        fitted[column] = fitted[column].astype("string" if column in (*keys, "note") else "Float64")
    with connection.registered(fitted) as view:
        yield query.finished(view, empty=fitted.empty)
