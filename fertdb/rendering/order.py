"""The order in which the steps must be built, read from their SQL."""

from functools import cache
from graphlib import TopologicalSorter

from fertdb.rendering import templates
from fertdb.rendering.renderer import STEPS, Renderer


@cache
def dependencies() -> dict[str, list[str]]:
    """For each step, the steps that it reads: once for each time that it does."""
    import sqlglot

    renderer = Renderer(dimensions=())
    return {
        name: [
            table.name
            for table in sqlglot.parse_one(renderer.render(step.path), read="duckdb").find_all(sqlglot.exp.Table)
            if table.db == STEPS
        ]
        for name, step in templates.steps().items()
    }


def build_order() -> list[str]:
    """Every step, after those that it reads."""
    return list(TopologicalSorter(dependencies()).static_order())
