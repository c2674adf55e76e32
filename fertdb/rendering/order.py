"""The order in which the views must be built, read from their SQL."""

from functools import cache
from graphlib import TopologicalSorter

from fertdb.rendering import templates
from fertdb.rendering.renderer import STEPS, Renderer


@cache
def dependencies() -> dict[str, list[str]]:
    """For each view, the steps that it reads: once for each time that it does."""
    import sqlglot

    renderer = Renderer(dimensions=())
    return {
        name: [
            table.name
            for table in sqlglot.parse_one(renderer.render(step.path), read="duckdb").find_all(sqlglot.exp.Table)
            if table.db == STEPS
        ]
        for name, step in templates.views().items()
    }


def build_order() -> list[str]:
    """Every view, after those that it reads."""
    return [name for name in TopologicalSorter(dependencies()).static_order() if name in dependencies()]
