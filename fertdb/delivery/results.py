"""The results that an export holds: the measures, the facts, the user's own measures, and the tables that --include names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from fertdb.delivery import withholding
from fertdb.engine import definitions, shared_steps, views
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError, QueryError
from fertdb.measures.results import measure_sql
from fertdb.messages import did_you_mean, listed
from fertdb.quoting import identifier, literal
from fertdb.rendering import templates
from fertdb.rendering.definitions import Definition
from fertdb.rendering.keys import FIXED_KEYS, Keys
from fertdb.rendering.options import Options, whole_number
from fertdb.rendering.order import dependencies
from fertdb.rendering.renderer import STORE
from fertdb.rendering.templates import Template

_WHOLE_NUMBERS = ("year", "age", "age_width")
_SAVED = f"""
    select saved.table_name, measure, stale, comment
    from {STORE}.mart_tables as saved
    inner join duckdb_tables() as present on lower(present.table_name) = saved.table_name
    where kind = 'saved' and database_name = current_database() and schema_name = 'mart'
"""
_SAVED_COLUMNS = """
    select column_name, coalesce(comment, '') from duckdb_columns()
    where database_name = current_database() and schema_name = 'mart' and lower(table_name) = {table}
    order by column_index
"""


@dataclass(frozen=True)
class Result:
    """A query to deliver as a table.

    columns: all its columns in order, each with what it holds; that may be empty for one that many views share
    rows: the columns that, with the keys, identify a row
    late: the columns that came after age_label was released, and so follow it
    joins: whether its keys and ages are fertdb's own, and so belong in the dimension tables
    """

    name: str
    description: str
    query: str
    columns: Mapping[str, str]
    rows: Sequence[str] = ()
    late: Sequence[str] = ()
    joins: bool = True


def each(connection: Connection, options: Options, min_count: int | None, include: Sequence[str]) -> Iterator[Result]:
    """A result's query holds only until the next is asked for."""
    own = definitions.names(connection)
    standard = {name: template for name, template in templates.public_views().items() if name not in own}
    further = [name for name in dict.fromkeys(str(name).lower() for name in include) if name not in (*standard, *own)]
    saved = {table["table_name"]: table for table in connection.records(_SAVED)} if further else {}
    for name in further:
        _check(name, saved, min_count)
    for name in further:
        if name in saved:
            yield _saved(connection, saved[name], options.dataset)
        else:
            yield from _fitted(connection, templates.measure(name), options)

    given = {}
    if min_count is not None:
        least = whole_number("min-count", min_count, 2, 10**6)
        given[withholding.STEP] = withholding.masked_cells(connection, options, least)
    for name, query in shared_steps.queries(connection, list(standard), options, given):
        if given and not _is_protected(name):
            query = f"from ({query}) where false"
        yield _of_template(connection, standard[name], query)
    for name in own:
        try:
            yield _defined(connection, definitions.defined(connection, name), options, withheld=min_count is not None)
        except QueryError as error:
            raise QueryError(views.broken(name, error)) from error


def _defined(connection: Connection, measure: Definition, options: Options, withheld: bool) -> Result:
    """It is empty beside withheld counts, which its sums would pass over, and if it can't keep to one dataset."""
    if "age_width" not in measure.options:
        options = replace(options, age_width=None)
    is_empty = withheld or any(given for given, _ in measure.conflicts(options))
    query = f"from ({measure.query(options)}) where {literal(not is_empty)}"
    return _of_any_shape(connection, measure.name, views.comment_of(measure), query, measure.columns)


def _of_any_shape(
    connection: Connection, name: str, description: str, query: str, described: Mapping[str, str]
) -> Result:
    """Its keys and the columns before its first fraction identify a row. If they don't, the rows are numbered."""
    table = connection.scratch(connection.scratch_name(), f"as {query}")
    types = {column: kind for column, kind, *_ in connection.rows(f"describe {table}")}
    leading = takewhile(lambda column: not types[column].startswith(("DOUBLE", "FLOAT", "DECIMAL")), types)
    keys = ("dataset", "region", *connection.dimensions(), "year")
    rows = [column for column in dict.fromkeys([*keys, *leading]) if column in types and column != "note"]
    columns = {column: described.get(column, "") for column in types}
    if rows and not connection.rows(
        f"select 1 from {table} group by {', '.join(map(identifier, rows))} having count(*) > 1 limit 1"
    ):
        return Result(name, description, f"from {table}", columns, rows, joins=False)
    number = "row_number" + "_" * sum(column.lower().startswith("row_number") for column in types)
    columns[number] = "the row's place, since no other columns tell all rows apart"
    return Result(
        name, description, f"select *, row_number() over () as {number} from {table}", columns, [number], joins=False
    )


def _is_protected(name: str) -> bool:
    if name in templates.facts():
        return set(dependencies()[name]) == {withholding.STEP}
    return withholding.protects(name)


def _check(name: str, saved: Mapping[str, Mapping[str, object]], min_count: int | None) -> None:
    known = [*saved, *(name for name, measure in templates.measures().items() if measure.fit)]
    if name not in known:
        raise OptionError(
            f'--include: "{name}" is neither a saved table nor a fitted measure.{did_you_mean(name, known)} '
            f"It takes {listed(known, 30)}."
        )
    if min_count is not None:
        raise OptionError(
            f"--include {name}: --min-count can't protect it, since it comes from the counts that are to be withheld. "
            "Leave out --include."
        )
    if name in saved and saved[name]["stale"]:
        raise OptionError(
            f"--include {name}: the data have changed since it was saved, so it may not agree with the other tables. "
            f"Save it again with `fertdb show DB {saved[name]['measure']} --save {name}` and its options, which "
            "meta.mart_tables lists."
        )


def _of_template(connection: Connection, template: Template, query: str) -> Result:
    dimensions = connection.dimensions()
    shown = Keys.of_database(dimensions).shown
    own = {shown(name): template.columns.get(name, "") for name in template.own_columns()}
    return Result(
        template.name,
        views.comment_of(template),
        query,
        columns=dict.fromkeys([*FIXED_KEYS, *dimensions], "") | own,
        rows=[shown(row) for row in template.rows],
        late=["unweighted_exposure", "note"] if template.late_note else ["unweighted_exposure"],
    )


def _fitted(connection: Connection, measure: Template, options: Options) -> Iterator[Result]:
    if "age_width" not in measure.options:
        options = replace(options, age_width=None)
    try:
        with measure_sql(connection, measure.name, options) as query:
            result = _of_template(connection, measure, query)
            # A fit that gave no rows has no types.
            whole = [f"cast({name} as integer) as {name}" for name in _WHOLE_NUMBERS if name in result.columns]
            yield replace(result, query=f"select * replace ({', '.join(whole)}) from ({query})")
    except OptionError as error:
        raise OptionError(
            f"--include {measure.name}: {error} An export gives it no options of its own: "
            f"keep it with `fertdb show DB {measure.name} --save NAME`, and include NAME."
        ) from error


def _saved(connection: Connection, saved: Mapping[str, str], dataset: str | None) -> Result:
    name = saved["table_name"]
    columns = dict(connection.rows(_SAVED_COLUMNS.format(table=literal(name))))
    if dataset is not None and "dataset" not in columns:
        raise OptionError(
            f"--include {name}: it has no column dataset, so --dataset can't apply. Leave out one of them."
        )
    query = f"from mart.{identifier(name)} where {'true' if dataset is None else f'dataset = {literal(dataset)}'}"
    measure = templates.built_in().get(saved["measure"])
    if measure is None or measure.name in definitions.names(connection):
        return _of_any_shape(connection, name, saved["comment"] or name, query, columns)
    return Result(name, saved["comment"] or name, query, columns, _of_template(connection, measure, query).rows)
