"""Writes out the aggregates of a query of sql/catalog/metrics/, each in SQL and in DAX."""

from collections.abc import Callable, Iterator

import sqlglot
from sqlglot import exp

from fertdb.delivery import dax

_EACH_AGE = "each_age"


def in_sql_and_dax(query: str, table: str, shown: Callable[[str], str]) -> Iterator[tuple[str, str, str]]:
    """Each column's name and its two expressions. `shown` gives the public name of a column of the table."""
    select = sqlglot.parse_one(query, read="duckdb")
    for column in list(select.find_all(exp.Column)):
        column.replace(exp.Var(this=_EACH_AGE) if column.name == _EACH_AGE else exp.column(shown(column.name)))
    for item in select.expressions:
        yield item.alias, _in_sql(item.this), dax.measure(item.this, table)


def _in_sql(aggregate: exp.Expression) -> str:
    """The text of an aggregate, with a term for each age in place of sum_over_ages."""
    aggregate = aggregate.copy()
    for total in list(aggregate.find_all(exp.Anonymous)):
        first, last, term = total.expressions
        text = term.sql("duckdb", comments=False)
        terms = (text.replace(_EACH_AGE, str(age)) for age in range(int(first.name), int(last.name) + 1))
        total.replace(exp.Var(this=" + ".join(terms)))
    return aggregate.sql("duckdb", comments=False)
