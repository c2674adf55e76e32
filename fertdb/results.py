"""Runs a measure: its SQL, and for a fitted one the fit after it."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from fertdb.engine.connection import Connection
from fertdb.rendering.options import Options
from fertdb.rendering.query import MeasureQuery


@contextmanager
def measure_sql(connection: Connection, name: str, options: Options) -> Iterator[str]:
    """A query for the measure's rows, which holds until the block ends."""
    query = MeasureQuery(name, connection.dimensions(), options)
    if not query.measure.fit:
        yield query.sql()
        return

    import pandas as pd

    keys = list(query.renderer.keys)
    rows = import_module(f"fertdb.fitting.{query.measure.fit}").fit(connection.frame(query.sql()), keys, options)
    fitted = pd.DataFrame(list(rows), columns=[*keys, *query.columns], dtype=object).convert_dtypes()
    for column in fitted.columns[fitted.isna().all()]:
        fitted[column] = fitted[column].astype("string" if column in (*keys, "note") else "Float64")
    with connection.registered(fitted) as view:
        yield query.select(view)
