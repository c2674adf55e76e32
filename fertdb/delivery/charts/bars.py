"""Charts that compare a few figures. The first line of each docstring is the chart's title."""

import textwrap

import numpy as np
from matplotlib.figure import Figure
from pandas import DataFrame

from fertdb.delivery.charts import palette, style
from fertdb.delivery.charts.subject import NothingToDraw, Subject


def duration_tfr(figure: Figure, subject: Subject) -> None:
    """Children per woman who stays in a union status"""
    period = {} if "period" in subject.options or "year" in subject.options.get("where", {}) else {"pool": ["year"]}
    rows = subject.latest("duration_tfr", "tfr", se=True, cohabitation_groups=[1], **period)
    rows = rows[rows.union_status != "unknown"]
    names = rows.union_status.map(style.words)
    for column, word in (("married_in_year", "from year"), ("union_order", "union")):
        if column in rows and rows[column].nunique() > 1:
            names += [f", {word} {value:.0f}" if value > 0 else "" for value in rows[column].astype(float)]
    figure.set_figheight(max(3.8, 1.6 + 0.4 * len(rows)))
    axes, places = figure.subplots(), np.arange(len(rows))
    colours = [palette.STATES[status] for status in rows.union_status]
    axes.barh(places, rows.tfr, color=colours)
    before = (rows.combined_tfr - rows.tfr).astype(float)
    if before.notna().any():
        axes.barh(
            places,
            before,
            left=rows.tfr,
            fill=False,
            hatch="////",
            edgecolor=palette.GREY,
            label="with premarital births",
        )
    axes.hlines(places, rows.lower, rows.upper, color=palette.BLACK, label="95% interval")
    for place in places[rows.tfr.isna()]:
        axes.text(0, place, " no figure", va="center", color=palette.GREY)
    axes.set_yticks(places, [textwrap.fill(name, 18) for name in names])
    axes.set(xlabel="Children per woman", ylim=(len(rows) - 0.5, -0.5))
    axes.grid(False, axis="y")


def ratio_decomposition(figure: Figure, subject: Subject) -> None:
    """What changed the share of births outside marriage"""
    _draw_effects(figure, effects(subject, "ratio_decomposition"), 100, "Effect (percentage points)")


def tfr_decomposition(figure: Figure, subject: Subject) -> None:
    """What changed the TFR"""
    _draw_effects(figure, effects(subject, "tfr_decomposition"), 1, "Effect (children per woman)")


def effects(subject: Subject, measure: str) -> DataFrame:
    """A decomposition between the years asked for, or else between the first and last that have its terms."""
    ends = {}
    if "to" not in subject.options:
        years = subject.series("birth_ratios", "marital_rate").dropna(subset="marital_rate").year
        if len(years) < 2:
            raise NothingToDraw(f"{measure} needs two years of births and populations by marital status.")
        ends = {"from_": int(years.min()), "to": int(years.max())}
    rows = subject.latest(measure, "effect", **ends)
    if "compare" in subject.options:
        subject.remarks.append(f"From {subject.options['from_']} to {subject.options['to']}")
    else:
        subject.years = f"{rows.year_from.iloc[0]} to {rows.year.iloc[0]}"
    return rows


def _draw_effects(figure: Figure, rows: DataFrame, scale: int, unit: str) -> None:
    axes = figure.subplots()
    names = [textwrap.fill(style.words(name), 14) for name in (*rows.factor, "whole change")]
    values = np.array([*rows.effect, rows.change.iloc[0]], float) * scale
    bars = axes.barh(names, values, color=[palette.GREY] * len(rows) + [palette.BLACK])
    axes.bar_label(bars, fmt="{:+z.1f}" if scale > 1 else "{:+z.3f}", padding=3, fontsize=9)
    axes.axvline(0, color=palette.BLACK, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.25)
    axes.locator_params("x", nbins=5)
    axes.invert_yaxis()
    axes.set_xlabel(unit)
    axes.grid(False, axis="y")
