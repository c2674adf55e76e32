"""Withholds small counts before any measure sees them, so that no delivered figure is computed from one.

Whatever is delivered, be it a rate, a share or a total over ages, then says no more than the counts that are left.
So the audit need only ask what follows from those.
"""

from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.messages import listed
from fertdb.rendering import templates
from fertdb.rendering.options import Options
from fertdb.rendering.renderer import STEPS, STORE, Renderer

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
    groupings = list(renderer.keys.without("dataset", "year"))
    marks = connection.frame(f"select cell, 0 as births_depth, 0 as women_depth from {cells}").set_index("cell")
    for whole in ("births", "women"):
        connection.progress(f"Withholding small counts of {whole}")
        frame = connection.frame(renderer.render("delivery/counts_by_status", cells=cells, whole=whole))
        if len(frame):
            counts = sums.counts(frame, groupings, min_count, are_events=whole == "births")
            hidden = audit.withheld(counts, min_count) & (counts.cells < len(frame))
            for depth in (sums.STATUSES, sums.WHOLE):
                places = counts.cells[hidden & (counts.depths == depth)]
                marks.loc[frame.cell.to_numpy()[places], f"{whole}_depth"] = depth
    with connection.registered(marks.reset_index(), connection.scratch_name()) as marked:
        masked = renderer.render(
            "delivery/masked_cells",
            cells=cells,
            marks=marked,
            depths={"statuses": sums.STATUSES, "whole": sums.WHOLE},
            min_count=min_count,
            tolerance=audit.TOLERANCE,
        )
        return connection.scratch(connection.scratch_name(), f"as {masked}")


def protects(measure: str) -> bool:
    """Whether a measure reads nothing but the masked cells, and gives NULL for a figure that lacks one."""
    if measure == "cohort_fertility":  # observed_fertility sums the ages that are there
        return False
    renderer = Renderer([], ref=lambda step: "masked" if step == STEP else _inlined(renderer, step))
    query = renderer.inline(measure)
    return STORE not in query and STEPS not in query


def _inlined(renderer: Renderer, step: str) -> str:
    return renderer.cells(step) if step in templates.stored() else renderer.inline(step)
