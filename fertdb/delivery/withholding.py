"""Withholds small counts before any measure sees them, so that no delivered figure is computed from one.

Whatever is delivered, be it a rate, a share or a total over ages, then says no more than the counts that are left.
So the audit need only ask what follows from those.
"""

from typing import TYPE_CHECKING

from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.messages import listed
from fertdb.quoting import literals
from fertdb.rendering import templates
from fertdb.rendering.options import Options
from fertdb.rendering.renderer import STEPS, STORE, Renderer

if TYPE_CHECKING:
    from pandas import DataFrame

STEP = "fertility_cells"


def masked_cells(connection: Connection, options: Options, min_count: int) -> str:
    """A scratch table to stand in for the step."""
    kinds = connection.kinds(options.dataset)
    renderer = Renderer(connection.dimensions(), options, lambda step: _inlined(renderer, step), kinds)
    if surveys := connection.column(f"select dataset from {renderer.records('record_sets')} where sampled"):
        raise OptionError(
            f"--min-count can't protect {listed(surveys)}: weighted counts don't show how many people are behind them. "
            "Pick another --dataset."
        )
    from fertdb.delivery import audit, sums  # scipy takes a while to import

    numbered = f"select *, row_number() over (order by {renderer.keys}, age) as cell from {renderer.inline(STEP)}"
    cells = connection.scratch(connection.scratch_name(), f"as {numbered}")
    loaded = _AsLoaded(connection, renderer, cells)
    stated, stocks = loaded.stated_births(), loaded.stocks()

    def counts(table: str, whole: str) -> "DataFrame":
        return connection.frame(renderer.render("delivery/counts_by_status", cells=table, whole=whole))

    marker = sums.Marker(list(renderer.keys.without("dataset", "year")), min_count)
    connection.progress("Withholding small counts of births")
    births = marker.births(counts(cells, "births"), counts(stated, "births") if stated else None)
    connection.progress("Withholding small counts of women")
    women = marker.women(counts(cells, "women"), [counts(table, "women") for table in stocks])
    marks = connection.frame(f"select cell from {cells}").set_index("cell")
    for whole, depths in (("births", births), ("women", women)):
        marks[f"{whole}_depth"] = depths.reindex(marks.index, fill_value=0)
    with connection.registered(marks.reset_index(), connection.scratch_name()) as marked:
        masked = renderer.render(
            "delivery/masked_cells",
            cells=cells,
            stocks=stocks,
            marks=marked,
            depths={"statuses": sums.STATUSES, "whole": sums.WHOLE},
            min_count=min_count,
            tolerance=audit.TOLERANCE,
        )
        return connection.scratch(connection.scratch_name(), f"as {masked}")


class _AsLoaded:
    """Scratch tables like the numbered `cells`, with the counts that were loaded in place of those derived from them."""

    def __init__(self, connection: Connection, renderer: Renderer, cells: str) -> None:
        self._connection, self._renderer, self._cells = connection, renderer, cells

    def stated_births(self) -> str | None:
        """The births of known age, in the datasets that have others too."""
        datasets = self._datasets("births", "age_from is null and births > 0")
        return self._table(datasets, "spread_births", "stated_births") if datasets else None

    def stocks(self) -> list[str]:
        """The women at the start of each year and at its end, in the datasets that count them on 1 January."""
        datasets = self._datasets("populations", "as_of = 'jan1'")
        return [self._table(datasets, "person_years", "stocks", opening=side) for side in (True, False) if datasets]

    def _datasets(self, table: str, condition: str) -> list[str]:
        return self._connection.column(f"select distinct dataset from {self._renderer.stored(table)} where {condition}")

    def _table(self, datasets: list[str], step: str, stand_in: str, **values: object) -> str:
        def ref(name: str) -> str:
            if name != step:
                return published.inline(name)
            return f"({published.render(f'delivery/{stand_in}', ref=published.inline, **values)})"

        published = Renderer(self._connection.dimensions(), self._renderer.options, ref, ("counts", "rates"))
        query = (
            f"select loaded.*, cell from {published.inline(STEP)} as loaded inner join {self._cells} "
            f"using ({published.keys}, age, age_width) where dataset in ({literals(datasets)})"
        )
        return self._connection.scratch(self._connection.scratch_name(), f"as {query}")


def protects(measure: str) -> bool:
    """Whether a measure reads nothing but the masked cells, and gives NULL for a figure that lacks one."""
    renderer = Renderer([], ref=lambda step: "masked" if step == STEP else _inlined(renderer, step))
    query = renderer.inline(measure)
    return STORE not in query and STEPS not in query


def _inlined(renderer: Renderer, step: str) -> str:
    return renderer.cells(step) if step in templates.stored() else renderer.inline(step)
