"""Keeps the stored steps of sql/counts/ in line with what is loaded.

They set events and exposure side by side, which is the costly part of every measure.
"""

from collections.abc import Collection, Sequence

from fertdb.engine.connection import Connection
from fertdb.quoting import literal
from fertdb.rendering import templates
from fertdb.rendering.options import Options
from fertdb.rendering.renderer import STEPS, Renderer, one_of


def query(
    name: str, dimensions: Sequence[str], dataset: str | None = None, years: Collection[int] | None = None
) -> tuple[str, set[str]]:
    """The query that fills a stored step, and the loaded tables that it reads."""
    renderer = Renderer(
        dimensions, Options(dataset=dataset), lambda step: f"({renderer.render(templates.steps()[step].path)})"
    )
    condition = "true"
    if years is not None:
        # A year's exposure may need the population of the next 1 January.
        renderer.early_filters["year"] = tuple({*years, *(year + 1 for year in years)})
        condition = one_of("year", years)
    sql = renderer.render(templates.stored()[name].path)
    return f"select * from ({sql}) where {condition}", renderer.tables_read


def refresh(connection: Connection, dataset: str, tables: Collection[str], years: Collection[int] | None) -> None:
    """Recomputes what follows from these tables of a dataset, in these years or in all."""
    scope = f"dataset = {literal(dataset)} and {'true' if years is None else one_of('year', years)}"
    for name in templates.stored():
        sql, tables_read = query(name, connection.dimensions(), dataset, years)
        if tables_read & set(tables):
            connection.execute(f"delete from {STEPS}.{name} where {scope}")
            connection.execute(f"insert into {STEPS}.{name} {sql}")
