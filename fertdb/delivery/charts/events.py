"""Charts of the life tables from histories. The first line of each docstring is the chart's title."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from pandas import DataFrame, Series

from fertdb.delivery.charts import palette
from fertdb.delivery.charts.style import label, line, words
from fertdb.delivery.charts.subject import NothingToDraw, Subject
from fertdb.errors import OptionError
from fertdb.rendering.options import several

_CLOCKS = {
    "first_union": "Age (years)",
    "first_marriage": "Age (years)",
    "first_birth": "Age (years)",
    "second_birth": "Years since first birth",
    "first_cohabitation_end": "Years since it began",
    "first_marriage_end": "Years since the wedding",
}
_OUTCOMES = {
    "cohabitation": palette.ORANGE,
    "marriage": palette.BLUE,
    "birth": palette.BLACK,
    "dissolution": palette.PURPLE,
    "separation": palette.VERMILION,
    "widowhood": palette.GREEN,
}


def event_table(figure: Figure, subject: Subject) -> None:
    """The chance of each event, by age or duration"""
    rows = _own_columns(subject.latest("event_table", "probability"))
    rows = rows[rows.probability.notna() & (rows.at_risk > 0)]
    rows = rows[rows.outcome != "no_event"]
    if rows.empty:
        raise NothingToDraw("event_table has no outcome to draw for these data and options.")
    shown = [process for process in _CLOCKS if process in set(rows.process)]
    columns = min(len(shown), 2)
    figure.set_figheight(max(3.9, 1.2 + 1.9 * -(-len(shown) // columns)))
    for place, process in enumerate(shown, start=1):
        axes = figure.add_subplot(-(-len(shown) // columns), columns, place)
        for outcome, own in rows[rows.process == process].groupby("outcome"):
            colour = _OUTCOMES.get(str(outcome), palette.GREY)
            limits = (own.lower, own.upper) if "lower" in own else ()
            line(axes, own.years, own.probability, *limits, color=colour, marker="", linestyle=":")
            line(axes, own.years, own.probability.mask(_is_thin(own)), color=colour, marker="")
        label(axes, words(process).capitalize(), _CLOCKS[process], percent=True)
        axes.set_ylim(0, 1.02)
    for outcome in sorted(set(rows.outcome)):  # the legend is that of the first panel
        figure.axes[0].plot([], [], color=_OUTCOMES.get(outcome, palette.GREY), label=words(outcome))
    subject.years = f"observed to {subject.years}"
    if cohorts := subject.options.get("cohorts"):
        subject.remarks.append(f"Women born in {_span(cohorts)}")
    if rows.note.fillna("").str.contains("for separations").any():
        subject.remarks.append("Ends of unknown reason count as separations")
    if _is_thin(rows).any():
        subject.remarks.append("Dotted: few women at risk")
    if "lower" in rows:
        subject.remarks.append("Bands: 95% intervals")


def parity_progression(figure: Figure, subject: Subject) -> None:
    """The chance of another birth, at the period's rates"""
    # A survey's last calendar year is too short and too thin.
    chosen = any(subject.options.get(name) for name in ("period", "pool")) or "year" in subject.options.get("where", ())
    try:
        found = subject.latest("parity_progression", "progression_ratio", last_months=None if chosen else 60)
    except OptionError as error:  # such as the lack of histories
        raise NothingToDraw(str(error)) from error
    axes, rows = figure.subplots(), _own_columns(found)
    rows = rows[rows.parity <= rows.dropna(subset="progression_ratio").parity.max()]
    thin = _is_thin(rows)
    axes.bar(rows.parity, rows.progression_ratio, color=[palette.GREY if few else palette.BLUE for few in thin])
    if "lower" in rows:
        axes.vlines(rows.parity, rows.lower, rows.upper, color=palette.BLACK, label="95% interval")
    for parity in sorted(set(range(rows.parity.max())) - set(rows.dropna(subset="progression_ratio").parity)):
        axes.text(parity, 0.02, "no figure", rotation=90, ha="center", color=palette.GREY)
    if thin.any():
        subject.remarks.append("Grey: few women at risk")
    label(axes, "Another within 10 years,\nor a first by age 40", "Children so far", percent=True)
    axes.set(xlim=(-0.6, rows.parity.max() + 0.6), ylim=(0, 1.02))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(False, axis="x")


def _own_columns(rows: DataFrame) -> DataFrame:
    """Where a dimension has the name of a column, the column has a _ after it."""
    return rows.assign(
        **{name: rows[f"{name}_"] for name in ("process", "outcome", "years", "parity") if f"{name}_" in rows}
    )


def _is_thin(rows: DataFrame) -> "Series[bool]":
    return rows.note.fillna("").str.contains("thin sample")


def _span(cohorts: object) -> str:
    return "–".join(map(str, several(cohorts))).replace("-", "–")
