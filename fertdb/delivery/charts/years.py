"""Charts over the years. The first line of each docstring is the chart's title."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from fertdb.delivery.charts import palette, style
from fertdb.delivery.charts.style import by_state, label, yearly
from fertdb.delivery.charts.subject import NothingToDraw, Subject
from fertdb.methods.scenarios import BANDS, ratio_grid

_CHILDREN = "Children per woman"
_PLATE = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 1}


def tfr(figure: Figure, subject: Subject) -> None:
    """Total fertility rate"""
    axes, rows = figure.subplots(), subject.series("tfr", "tfr", se=True)
    yearly(axes, rows, "tfr", interval=True, color=palette.BLACK)
    subject.remarks += ["Band: 95% interval"] * bool(rows.lower.notna().any())
    label(axes, _CHILDREN)


def ctfr(figure: Figure, subject: Subject) -> None:
    """Each conjugal state's contribution to the TFR"""
    axes, found = figure.subplots(), subject.series("ctfr", "ctfr", se=True)
    if (found.conjugal_state == "unknown").all():
        raise NothingToDraw("ctfr needs births by conjugal state or marital status.")
    for rows, look in by_state(found):
        yearly(axes, rows, "ctfr", interval=True, **look)
    subject.remarks += ["Bands: 95% intervals"] * bool(found.lower.notna().any())
    label(axes, _CHILDREN)


def atfr(figure: Figure, subject: Subject) -> None:
    """TFR, total marital fertility rate and aTFR"""
    axes, rows = figure.subplots(), subject.series("atfr", "atfr", "tmfr")
    for name, colour in (("TMFR", palette.BLUE), ("TFR", palette.BLACK), ("aTFR", palette.PURPLE)):
        yearly(axes, rows, name.lower(), label=name, color=colour)
    yearly(axes, rows, "atfr_with_divorce", label="aTFR with divorce", color=palette.VERMILION)
    label(axes, _CHILDREN)


def predicted_ratios(figure: Figure, subject: Subject) -> None:
    """Marital share of births, predicted and observed"""
    axes = figure.subplots()
    rows = subject.rows("predicted_ratios", "predicted_marital_ratio").dropna(subset="marital_ratio")
    axes.axline((0, 0), slope=1, color=palette.GREY, linewidth=1)
    points = axes.scatter(rows.marital_ratio, rows.predicted_marital_ratio, c=rows.age, s=14, cmap="cividis")
    figure.colorbar(points, label="Age (years)")
    if not rows.published.any():
        subject.remarks.append("Both come from one set of counts, so this is no independent check")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    label(axes, "Predicted share of births", "Observed share of births", percent=True)


def ratio_contour(figure: Figure, subject: Subject) -> None:
    """Marital share of births, and the years' path"""
    axes, rows = figure.subplots(), subject.series("birth_ratios", "marital_rate")
    known = rows.dropna(subset=["marital_rate", "proportion_married", "overall_rate"])
    if known.empty or not known.overall_rate.iloc[-1] > 0:
        raise NothingToDraw("ratio_contour needs births and populations by marital status.")
    rate, steps = float(known.overall_rate.iloc[-1]), 200
    grid = ratio_grid(rate, highest_rate=max(2 * known.marital_rate.max(), 2 * rate), steps=steps)
    married, marital, ratio = (
        grid[column].to_numpy().reshape(steps, steps)
        for column in ("proportion_married", "marital_rate", "marital_ratio")
    )
    shades = ["#f7f7f7", "#dbe9f6", "#a9cde8", "#6fabd6"]
    bands = axes.contourf(married, marital, np.nan_to_num(ratio, nan=1.01), [0, *BANDS.values()], colors=shades)
    figure.colorbar(bands, label="Marital share of births", format=PercentFormatter(1))
    path = rows.set_index("year").reindex(range(int(rows.year.min()), int(rows.year.max()) + 1))
    style.line(axes, path.proportion_married, path.marital_rate, color=palette.BLACK, markersize=2.5, linewidth=1)
    rising = 1 if known.marital_rate.iloc[0] > known.marital_rate.iloc[-1] else -1
    for place, side in {0: rising, len(known) - 1: -rising}.items():
        year, share, height = known[["year", "proportion_married", "marital_rate"]].iloc[place]
        axes.annotate(
            f"{year:.0f}", (share, height), (-12, 10 * side - 4), textcoords="offset points", fontsize=9, bbox=_PLATE
        )
    axes.set(xlim=_around(known.proportion_married, married), ylim=_around(known.marital_rate, marital))
    axes.set(xlabel="Share of women married", ylabel="Births per married woman-year")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(False)
    subject.remarks.append(f"Bands hold at the last year's rate, {rate:.3f} births per woman; white is impossible")


def _around(path: Any, grid: Any) -> tuple[float, float]:
    """Limits that show the path large, with the nearest bands."""
    margin = max(0.5 * (path.max() - path.min()), 0.25 * path.mean())
    return max(path.min() - margin, grid.min()), min(path.max() + margin, grid.max())
