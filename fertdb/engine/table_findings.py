"""Findings that only the life tables' inputs can give. A dataset without those inputs is spared their queries."""

from fertdb.engine.connection import Connection
from fertdb.quoting import literal, literals
from fertdb.rendering.renderer import STEPS, STORE, Renderer
from fertdb.resources import SQL

# For each template of sql/loading/tables/: the schema of the table that it is named after, and the checks that it makes.
_CHECKS = {
    "divorces": (STORE, ["more_divorces_than_wives"]),
    "published_parities": (STEPS, ["births_without_parity", "impossible_parities", "cohort_not_seen"]),
}


def refresh(connection: Connection, renderer: Renderer) -> None:
    """Replaces those of the renderer's dataset."""
    own = f"dataset = {literal(renderer.options.dataset)}"
    for path in sorted(SQL.glob("loading/tables/*.sql")):
        schema, checks = _CHECKS[path.stem]
        connection.execute(f"delete from {STORE}.findings where {own} and check_name in ({literals(checks)})")
        if connection.rows(f"select 1 from {schema}.{path.stem} where {own} limit 1"):
            connection.execute(f"insert into {STORE}.findings by name {renderer.render(path)}")
