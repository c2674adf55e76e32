"""Runs a measure: its SQL, and for a fitted one the fit after it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module

from fertdb.engine import definitions
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.rendering.definitions import Definition
from fertdb.rendering.options import Options
from fertdb.rendering.query import MeasureQuery, Steps, check_taken, check_where
from fertdb.rendering.templates import Template


class NeedsRecords(OptionError):
    """A measure or option needs the individual records, which a load with Spark does not bring back."""


def _checked_query(connection: Connection, name: str, options: Options) -> MeasureQuery:
    query = MeasureQuery(name, Steps(connection.dimensions(), options, connection.kinds(options.dataset)))
    query.check()
    if "union all" in (refusals := query.refusals()):
        for _, message, lacks_records in connection.rows(f"{refusals}\norder by place, message limit 1"):
            raise NeedsRecords(message) if lacks_records else OptionError(message)
    return query


def _check_defined(connection: Connection, definition: Definition, options: Options) -> None:
    check_taken(definition.name, definition.options, options)
    check_where(definition.name, [*definition.result_columns, *options.pool], options.where)
    for given, message in definition.conflicts(options):
        if given:
            raise OptionError(message)
    passed = replace(options, where={key: values for key, values in options.where.items() if key in options.pool})
    for name, source in definition.sources.items():
        if isinstance(source, Definition):
            _check_defined(connection, source, passed)
        else:
            _checked_query(connection, name, passed)


def rendered(connection: Connection, name: str, options: Options) -> str:
    """The query of a measure. Of a fitted one, that of the table that the fit starts from."""
    return _query_of(connection, definitions.measure(connection, name), options)


def _query_of(connection: Connection, measure: Template | Definition, options: Options) -> str:
    if isinstance(measure, Template):
        return _checked_query(connection, measure.name, options).sql()
    _check_defined(connection, measure, options)
    return measure.query(options)


@contextmanager
def measure_sql(connection: Connection, name: str, options: Options) -> Iterator[str]:
    """A query for the measure's rows, which holds until the block ends."""
    measure = definitions.measure(connection, name)
    if isinstance(measure, Definition) or not measure.fit:
        yield _query_of(connection, measure, options)
        return

    import pandas as pd

    query = _checked_query(connection, name, options)
    keys = list(query.renderer.keys)
    rows = import_module(f"fertdb.methods.{query.measure.fit}").fit(connection.frame(query.sql()), keys, options)
    fitted = pd.DataFrame(
        list(rows), columns=[*keys, *query.measure.formula_columns(options.given()), "note"], dtype=object
    ).convert_dtypes()
    for column in fitted.columns[fitted.isna().all()]:
        fitted[column] = fitted[column].astype("string" if column in (*keys, "note") else "Float64")
    with connection.registered(fitted) as view:
        yield query.finished(view, empty=fitted.empty)
