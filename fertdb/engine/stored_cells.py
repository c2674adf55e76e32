"""Keeps the stored steps of sql/cells/ in line with what is loaded.

They set events and exposure side by side, which is the costly part of every measure.
"""

from collections.abc import Collection, Sequence

from fertdb.engine import table_findings
from fertdb.engine.connection import Connection
from fertdb.quoting import literal
from fertdb.rendering import templates
from fertdb.rendering.options import Options
from fertdb.rendering.renderer import STEPS, STORE, Renderer, one_of

# These follow cohorts, so they read the other stored steps, in all years.
_ACROSS_YEARS = ("parity_births", "published_parities")


def _on_stored_steps(dimensions: Sequence[str], dataset: str | None = None) -> Renderer:
    """A renderer for what follows from the stored steps of published tables."""

    def ref(step: str) -> str:
        return renderer.cells(step) if step in templates.stored() else renderer.inline(step)

    renderer = Renderer(dimensions, Options(dataset=dataset), ref, ("counts",))
    return renderer


def query(name: str, dimensions: Sequence[str], kinds: Collection[str]) -> str:
    """The query that fills a stored step for all datasets, which are of these kinds."""
    renderer = Renderer(dimensions, kinds=kinds, ref=lambda step: renderer.inline(step))
    return (_on_stored_steps(dimensions) if name in _ACROSS_YEARS else renderer).render(templates.stored()[name].path)


def refresh(
    connection: Connection, dataset: str, tables: Collection[str] | None = None, years: Collection[int] | None = None
) -> None:
    """Recomputes what follows from these tables of a dataset, in these years. By default, all of it."""
    connection.progress("Setting events beside exposure")
    own = f"dataset = {literal(dataset)}"
    idle = _idle_steps(connection, own)
    for name in {"marriage_counts", "move_counts"}.difference(idle):
        if not connection.rows(f"from {STEPS}.{name} where {own} limit 1"):
            tables = years = None  # the people of earlier loads have no such cells yet
    if tables is not None and "divorces" in tables:
        years = None  # the first divorces give every year its remarriages
    if years is not None:
        years = {*years, *_years_between_events(connection, own)}
    in_years = "true" if years is None else one_of("year", years)
    kinds = connection.column(
        f"select kind from {STORE}.datasets where {own} union select 'rates' from {STORE}.rates where {own}"
    )
    kept: dict[str, str] = {}

    def ref(step: str) -> str:
        if step == "recorded_counts" and step not in kept:  # every stored step reads it
            kept[step] = connection.scratch("load_recorded", f"as {renderer.inline(step)}")
        return kept.get(step) or renderer.inline(step)

    renderer = Renderer(connection.dimensions(), Options(dataset=dataset), ref, kinds)
    if years is not None:
        # A year's exposure may need the population of the next 1 January.
        renderer.early_filters["year"] = tuple({*years, *(year + 1 for year in years)})
    following = _on_stored_steps(connection.dimensions(), dataset)
    for name, step in templates.stored().items():
        if name in idle or name in _ACROSS_YEARS:
            connection.execute(f"delete from {STEPS}.{name} where {own}")
            if name not in idle:
                connection.execute(f"insert into {STEPS}.{name} by name {following.render(step.path)}")
            continue
        renderer.tables_read.clear()
        sql = renderer.render(step.path)
        if tables is None or renderer.tables_read & set(tables):
            connection.execute(f"delete from {STEPS}.{name} where {own} and {in_years}")
            connection.execute(f"insert into {STEPS}.{name} by name select * from ({sql}) where {in_years}")
    table_findings.refresh(connection, following)


def _idle_steps(connection: Connection, own: str) -> list[str]:
    """The stored steps that no measure would find an event in."""
    sources = {"rate_terms": ["rates"], "marriage_counts": ["marriages", "rates", "history_counts"]}
    sources["history_moves"] = sources["union_counts"] = ["history_counts"]
    by_fine_status = f"births semi join {STORE}.marriages using (dataset) where marital_status = 'never_married'"
    sources["move_counts"] = ["divorces", by_fine_status, "history_counts"]
    sources |= {step: ["births where birth_order <> 'all'"] for step in _ACROSS_YEARS}
    return [
        step
        for step, tables in sources.items()
        if not any(connection.rows(f"select 1 from (from {STORE}.{table}) where {own} limit 1") for table in tables)
    ]


def _years_between_events(connection: Connection, own: str) -> list[int]:
    """A year with no events gets its rows of NULL once a load has put events on both sides of it."""
    return connection.column(
        "select unnest(range(year + 1, lead(year) over (partition by series order by year)))::integer from ("
        f"select 'births' as series, year from {STORE}.births where {own} "
        f"union select sex, year from {STORE}.marriages where {own})"
    )
