"""Charts by age. The first line of each docstring is the chart's title."""

from matplotlib.figure import Figure
from pandas import DataFrame

from fertdb.delivery.charts import palette
from fertdb.delivery.charts.style import by_state, label, line, midpoints, words
from fertdb.delivery.charts.subject import NothingToDraw, Subject

_AGE = "Age (years)"
_RATE = "Births per woman-year"
_BAND = "Bands: 95% intervals"


def women(figure: Figure, subject: Subject) -> None:
    """Women by conjugal state and age"""
    axes, found = figure.subplots(), subject.latest("casfr", "share_of_women")
    _name_absent(subject, found, "share_of_women")
    for rows, look in by_state(found):
        line(axes, midpoints(rows), rows.share_of_women, **look)
    label(axes, "Share of women", _AGE, percent=True)


def asfr(figure: Figure, subject: Subject) -> None:
    """Fertility by age"""
    axes, rows = figure.subplots(), subject.latest("asfr", "asfr", se=True)
    line(axes, midpoints(rows), rows.asfr, rows.lower, rows.upper, color=palette.BLACK)
    subject.remarks += [_BAND] * bool(rows.lower.notna().any())
    label(axes, _RATE, _AGE)


def conditional_rates(figure: Figure, subject: Subject) -> None:
    """Fertility of the women in each conjugal state"""
    _rates_and_sums(figure, subject, "conditional_asfr", "conditional_cumulative", interval=False)


def casfr(figure: Figure, subject: Subject) -> None:
    """Each conjugal state's contribution to fertility"""
    _rates_and_sums(figure, subject, "casfr", "cumulative", interval=True)


def _rates_and_sums(figure: Figure, subject: Subject, rate: str, total: str, interval: bool) -> None:
    figure.set_figheight(5.4)
    above, below = figure.subplots(2, sharex=True)
    found = subject.latest("casfr", rate, se=interval)
    _name_absent(subject, found, rate)
    for rows, look in by_state(found):
        line(above, midpoints(rows), rows[rate], *((rows.lower, rows.upper) if interval else ()), **look)
        line(below, rows.age + rows.age_width, rows[total], **look)
    subject.remarks += [_BAND] * bool(interval and found.lower.notna().any())
    label(above, _RATE)
    label(below, "Children per woman,\ncumulative", _AGE)


def _name_absent(subject: Subject, found: DataFrame, column: str) -> None:
    if (found.conjugal_state == "unknown").all():
        raise NothingToDraw("This chart needs births by conjugal state or marital status.")
    if absent := [look["label"] for rows, look in by_state(found) if rows[column].isna().all()]:
        subject.remarks.append(f"No figures for: {', '.join(absent)}")


def never_married(figure: Figure, subject: Subject) -> None:
    """Never married, at the period's first-marriage rates"""
    axes, rows = figure.subplots(), subject.rows("nuptiality_table", "never_married")
    years = rows.dropna(subset="never_married").year
    for sex, colour in (("female", palette.BLACK), ("male", palette.PURPLE)):
        for year, dashes in {years.min(): "--", years.max(): "-"}.items():
            own = rows[(rows.sex == sex) & (rows.year == year)]
            name = f"{sex}, {year}" if years.nunique() > 1 else sex
            line(axes, own.age, own.never_married, label=name, color=colour, linestyle=dashes, marker="")
    label(axes, "Share never married", "Exact age (years)", percent=True)


def atfr_weights(figure: Figure, subject: Subject) -> None:
    """The weights of marital rates in the TFR and in aTFR"""
    axes, rows = figure.subplots(), subject.latest("atfr_weights", "atfr_weight")
    line(axes, rows.age + 0.5, rows.tfr_weight, label="TFR: married today", color=palette.BLACK)
    line(axes, rows.age + 0.5, rows.atfr_weight, label="aTFR: married in the nuptiality table", color=palette.PURPLE)
    label(axes, "Share of women", _AGE, percent=True)


def _of_some(rows: DataFrame) -> DataFrame:
    if not rows.proportion.max() > 0:
        raise NothingToDraw("Nobody is cohabiting in these data.")
    return rows


def cohabitation(figure: Figure, subject: Subject) -> None:
    """Cohabitation by age and marital status"""
    axes, rows = figure.subplots(), _of_some(subject.latest("cohabitation", "proportion", age_width=5))
    colours = dict(zip(sorted(set(rows.marital_status)), (palette.BLACK, *palette.OTHERS[1:]), strict=False))
    for (sex, status), own in rows.groupby(["sex", "marital_status"]):
        if own.proportion.max() > 0:
            look = {"color": colours[status], "linestyle": "-" if sex == "female" else "--"}
            line(axes, midpoints(own), own.proportion, label=f"{sex}, {words(status)}", **look)
    label(axes, "Share cohabiting", _AGE, percent=True)


def cohabitation_cohorts(figure: Figure, subject: Subject) -> None:
    """Cohabitation by age and birth cohort"""
    axes, rows = figure.subplots(), _of_some(subject.rows("cohabitation", "proportion"))
    rows = rows[rows.sex == rows.sex.min()]
    status = min(rows.marital_status, key=lambda status: (status != "all", status != "never_married", status))
    rows = rows[rows.marital_status == status].dropna(subset="cohort")
    cohorts = sorted({cohort for cohort in rows.cohort if cohort % 5 == 0} or set(rows.cohort))
    for cohort, colour in zip(cohorts[:: len(cohorts) // 8 + 1], palette.OTHERS, strict=False):
        own = rows[rows.cohort == cohort].sort_values("age")
        line(axes, midpoints(own), own.proportion, label=f"born {cohort}", color=colour)
    subject.remarks.append(f"Sex: {rows.sex.min()}; marital status: {words(status)}")
    label(axes, "Share cohabiting", _AGE, percent=True)
