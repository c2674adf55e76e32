"""The labels and marks that the charts share."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter, ScalarFormatter
from pandas import DataFrame

from fertdb.delivery.charts import palette

SETTINGS: dict[Any, Any] = {
    "font.size": 10,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "fertdb",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "legend.fontsize": 9,
}


def words(name: object) -> str:
    return str(name).replace("_", " ")


def by_state(rows: DataFrame) -> Iterator[tuple[DataFrame, dict[str, str]]]:
    """Each state's rows, with its label and colour."""
    for state, colour in palette.STATES.items():
        if len(own := rows[rows.conjugal_state == state]):
            yield own, {"label": words(state), "color": colour}


def midpoints(rows: DataFrame) -> Any:
    return rows.age.astype(float) + rows.age_width.astype(float).clip(upper=10) / 2


def line(axes: Axes, x: Any, y: Any, lower: Any = None, upper: Any = None, **look: Any) -> None:
    """A NULL breaks the line. Markers keep a figure between two gaps in sight."""
    x, y = np.asarray(x, float), np.asarray(y, float)
    if np.isnan(y).all():
        return
    look = {"marker": "o", "markersize": 3, "linewidth": 1.6, **look}
    axes.plot(x, y, **look)
    if lower is not None:
        limits = np.asarray(lower, float), np.asarray(upper, float)
        if len(x) == 1:
            axes.vlines(x, *limits, color=look["color"])
        else:
            axes.fill_between(x, *limits, color=look["color"], alpha=0.18, linewidth=0)


def yearly(axes: Axes, rows: DataFrame, column: str, interval: bool = False, **look: Any) -> None:
    """A line over the years, in which an absent year is a gap too."""
    first, last = int(rows.year.min()), int(rows.year.max())
    every = rows.set_index("year").reindex(range(first, last + 1))
    line(axes, every.index, every[column], *((every.lower, every.upper) if interval else ()), **look)
    axes.set_xlabel("Year")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(ScalarFormatter(useOffset=False))
    if first == last:
        axes.set_xlim(first - 0.9, last + 0.9)


def label(axes: Axes, y: str, x: str | None = None, percent: bool = False) -> None:
    """Names the axes, and starts the vertical one at 0."""
    axes.set_ylabel(y)
    if x:
        axes.set_xlabel(x)
    axes.set_ylim(0, axes.dataLim.ymax * 1.06 if 0 < axes.dataLim.ymax < float("inf") else 1)
    if percent:
        axes.yaxis.set_major_formatter(PercentFormatter(1))
