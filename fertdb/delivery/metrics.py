"""The aggregate expressions that turn the facts into figures, in SQL and DAX, from sql/catalog/metrics/."""

from dataclasses import dataclass
from functools import cache

import sqlglot
from sqlglot import exp

from fertdb.delivery import dax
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
    shown = Keys.of_database(dimensions).shown
    metrics = []
    for table, template in templates.catalog("metrics").items():
        query = sqlglot.parse_one(Renderer(dimensions=()).render(template.path))
        for column in query.find_all(exp.Column):
            column.this.set("this", shown(column.name))
        for item in query.expressions:
            title, _, description = template.columns[item.alias].partition(". ")
            sql = item.this.sql(comments=False, copy=False)
            metrics.append(Metric(table, shown(item.alias), title, description, sql, dax.translate(item.this, table)))
    return metrics
