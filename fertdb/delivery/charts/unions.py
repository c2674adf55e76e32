"""Charts of the union table and of reproduction. The first line of each docstring is the chart's title."""

from matplotlib.figure import Figure

from fertdb.delivery.charts import palette
from fertdb.delivery.charts.style import label, words, yearly
from fertdb.delivery.charts.subject import NothingToDraw, Subject

# From the bottom of the chart up.
_STATES = {
    "married": palette.STATES["married"],
    "cohabiting": palette.STATES["cohabiting"],
    "after_union": palette.STATES["after_union"],
    "previously_married": palette.STATES["after_union"],
    "never_in_union": palette.STATES["never_in_union"],
    "never_married": palette.STATES["never_in_union"],
}
# What a note may say that the picture would hide.
_REMARKS = {
    "so no marriage ends": "No divorces are loaded",
    "at ages with no data": "Ages with no data are flat",
    "thin sample": "Thin at some ages",
}


def union_table(figure: Figure, subject: Subject) -> None:
    """Women by union state, at the period's rates"""
    axes, rows = figure.subplots(), subject.rows("union_table", "share")
    state = "state_" if "state_" in rows else "state"
    shares = rows.pivot(index=["year", "age"], columns=state, values="share").dropna()
    # The last of the years whose tables reach the highest age, or 44.
    reach = shares.reset_index().groupby("year").age.max().clip(upper=44)
    year = reach[reach == reach.max()].index.max() if len(reach) else rows.year.max()
    rows = rows[rows.year == year]
    subject.name_years(rows)
    shares = rows.pivot(index="age", columns=state, values="share").dropna()
    shown = [name for name in _STATES if name in shares and shares[name].max() > 0]
    if not shown:
        raise NothingToDraw(f"union_table has no age with all its states: {rows.note.dropna().iloc[0]}.")
    layers = shares[shown].to_numpy().T
    colours = [_STATES[name] for name in shown]
    axes.stackplot(shares.index.to_numpy(float), layers, labels=list(map(words, shown)), colors=colours, edgecolor="w")
    notes = "; ".join(rows.note.dropna().unique())
    subject.remarks += [remark for said, remark in _REMARKS.items() if said in notes]
    label(axes, "Share of women", "Exact age (years)", percent=True)
    axes.set_ylim(0, 1)
    axes.margins(x=0)


def reproduction(figure: Figure, subject: Subject) -> None:
    """Gross and net reproduction rates"""
    axes, rows = figure.subplots(), subject.series("reproduction", "grr", "nrr")
    yearly(axes, rows, "grr", label="GRR", color=palette.BLACK)
    yearly(axes, rows, "nrr", label="NRR", color=palette.VERMILION)
    axes.plot(axes.get_xlim(), [1, 1], label="replacement", color=palette.GREY, linewidth=1, scalex=False, zorder=1)
    if rows.nrr.isna().all():
        subject.remarks.append("The NRR needs a life table")
    label(axes, "Daughters per woman")
