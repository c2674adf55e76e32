"""The aggregate expressions that turn the facts into figures, in SQL and DAX, from sql/catalog/metrics/."""

from dataclasses import dataclass
from functools import cache

from fertdb.rendering import templates
from fertdb.rendering.keys import Keys
from fertdb.rendering.renderer import Renderer


@dataclass(frozen=True)
class Metric:
    """A row of the table `metrics`."""

    table_name: str
    metric: str
    title: str
    description: str
    sql: str
    dax: str


COLUMNS = {
    "table_name": "the table of facts that the metric aggregates",
    "metric": "its name",
    "title": "a label for it",
    "description": "what it measures",
    "sql": "the aggregate expression, for DuckDB and PostgreSQL",
    "dax": "the same as a measure for Power BI, translated from the SQL and not tested there",
}


@cache
def of_database(dimensions: tuple[str, ...]) -> list[Metric]:
    """A column or a metric that has the name of one of the user's dimensions takes a _ after it."""
    from fertdb.delivery import expressions  # sqlglot would slow the start of every command

    shown = Keys.of_database(dimensions).shown
    metrics = []
    for table, template in templates.catalog("metrics").items():
        query = Renderer(dimensions=()).render(template.path)
        for name, sql, dax in expressions.in_sql_and_dax(query, table, shown):
            title, _, description = template.columns[name].partition(". ")
            metrics.append(Metric(table, shown(name), title, description, sql, dax))
    return metrics
