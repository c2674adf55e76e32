"""Charts of cohorts and parity. The first line of each docstring is the chart's title."""

from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pandas import DataFrame

from fertdb.delivery.charts import palette
from fertdb.delivery.charts.style import label, line, yearly
from fertdb.delivery.charts.subject import NothingToDraw, Subject
from fertdb.messages import listed

_CHILDREN = "Children per woman"
_YOUNGER = "With --ages 12-39, cohorts are finished at 40."


def cohort_fertility(figure: Figure, subject: Subject) -> None:
    """Completed fertility of cohorts"""
    axes, rows = figure.subplots(), _known(subject, "cohort_fertility", "completed_fertility")
    if "forecast_fertility" in rows and (rows.forecast_fertility > 0).any():
        young = rows[rows.year >= rows.year[rows.forecast_fertility > 0].min() - 1]
        yearly(
            axes, young, "completed_fertility", label="with the forecast", color=palette.VERMILION, marker="", ls="--"
        )
        yearly(axes, rows, "observed_fertility", label="observed", color=palette.BLACK)
    else:
        yearly(axes, rows, "completed_fertility", color=palette.BLACK)
    _of_cohorts(axes, subject, _CHILDREN)


def cohort_parity(figure: Figure, subject: Subject) -> None:
    """Cohorts by their number of children"""
    axes = figure.subplots()
    for parity, rows, colour in _by_parity(_known(subject, "cohort_parity", "share")):
        yearly(axes, rows, "share", label=parity, color=colour)
    _of_cohorts(axes, subject, "Share of women", percent=True)


def parity_table(figure: Figure, subject: Subject) -> None:
    """Women by number of children, at the period's rates"""
    found = subject.latest("patfr", "patfr")
    table = subject.rows("parity_table", "survivors")
    table, axes = table[table.year == found.year.max()], figure.subplots()
    subject.name_years(table)
    for parity, rows, colour in _by_parity(table):
        line(axes, rows.age, rows.survivors, label=parity, color=colour, marker="")
    label(axes, "Share of women", "Exact age (years)", percent=True)


def patfr(figure: Figure, subject: Subject) -> None:
    """Parity- and age-adjusted TFR, by birth order"""
    axes, found = figure.subplots(), subject.series("patfr", "patfr")
    orders = sorted(set(found.birth_order) - {"all"}, key=lambda order: int(order.rstrip("+")))
    for order, colour in zip(["all", *orders], palette.OTHERS * 2, strict=False):
        name = "all orders" if order == "all" else f"order {order}"
        yearly(axes, found[found.birth_order == order], "patfr", label=name, color=colour)
    label(axes, _CHILDREN)


def _known(subject: Subject, measure: str, column: str) -> DataFrame:
    """The rows from the first cohort that has the figure to the last."""
    try:
        rows = subject.rows(measure, column)
    except NothingToDraw as error:
        raise NothingToDraw(f"{error} {_YOUNGER}") from error
    known = rows.dropna(subset=column)
    if known.year.nunique() < 2:
        raise NothingToDraw(f"{measure} has only one finished cohort. {_YOUNGER}")
    if thin := sorted(set(known.year[known.note.fillna("").str.contains("thin sample")])):
        subject.remarks.append(f"Few women are behind {listed(map(str, thin), 4)}")
    return rows[rows.year.between(known.year.min(), known.year.max())]


def _by_parity(rows: DataFrame) -> Iterator[tuple[str, DataFrame, str]]:
    column = "parity_" if "parity_" in rows else "parity"
    for (parity, own), colour in zip(rows.groupby(column), palette.OTHERS * 2, strict=False):
        yield {"0": "childless", "1": "1 child"}.get(str(parity), f"{parity} children"), own, colour


def _of_cohorts(axes: Axes, subject: Subject, name: str, percent: bool = False) -> None:
    label(axes, name, "Year of birth", percent=percent)
    subject.years = f"women born {subject.years}"
    if ages := subject.options.get("ages"):
        subject.remarks.append(f"Births at ages {ages if isinstance(ages, str) else '-'.join(map(str, ages))}")
