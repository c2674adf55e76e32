"""Draws a chart by its name, and saves it."""

import io
import textwrap
import warnings
from collections.abc import Callable
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from fertdb import files
from fertdb.delivery.charts import ages, bars, cohorts, events, style, unions, years
from fertdb.delivery.charts.subject import Subject
from fertdb.errors import OptionError
from fertdb.messages import did_you_mean, listed

CHARTS: dict[str, Callable[[Figure, Subject], None]] = {
    draw.__name__: draw
    for draw in (
        *(years.tfr, years.ctfr, ages.asfr, ages.women, ages.conditional_rates, ages.casfr),
        *(ages.never_married, ages.atfr_weights, years.atfr, bars.duration_tfr),
        *(ages.cohabitation, ages.cohabitation_cohorts, years.predicted_ratios, years.ratio_contour),
        *(bars.ratio_decomposition, bars.tfr_decomposition),
        *(cohorts.cohort_fertility, cohorts.cohort_parity, cohorts.parity_table, cohorts.patfr),
        *(events.event_table, events.parity_progression),
        *(unions.union_table, unions.reproduction),
    )
}


class Chart(Figure):
    """A matplotlib figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        return picture(self, "png")


def title(name: str) -> str:
    return str(CHARTS[name].__doc__)


def draw(name: str, subject: Subject) -> Figure:
    if name not in CHARTS:
        raise OptionError(
            f'There is no chart "{name}".{did_you_mean(name, CHARTS)} The charts are {listed(CHARTS, 30)}.'
        )
    with matplotlib.rc_context(style.SETTINGS):
        figure = Chart(figsize=(5.2, 3.9), layout="constrained")
        CHARTS[name](figure, subject)
        top = figure.axes[0]
        figure.suptitle(title(name), x=0.015, ha="left", fontsize=10.5, fontweight="bold")
        caption = "".join(letter if letter.isprintable() else " " for letter in subject.caption)
        top.set_title(textwrap.fill(caption, 56), loc="left", fontsize=9, color="#555555")
        handles, labels = top.get_legend_handles_labels()
        if handles:
            columns = 2 if max(map(len, labels)) > 12 else 4
            figure.legend(handles, labels, loc="outside lower center", ncols=columns, columnspacing=1.2)
    return figure


def picture(figure: Figure, format: str) -> bytes:
    content = io.BytesIO()
    with matplotlib.rc_context(style.SETTINGS), warnings.catch_warnings():
        if format == "svg":  # the viewer's fonts draw its text
            warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(content, format=format, dpi=200, metadata={"Date": None} if format == "svg" else None)
    return content.getvalue()


def save(figure: Figure, path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg"):
        raise OptionError(f"{path}: a chart's file must end in .png or .svg.")
    with files.drafted(path) as draft:
        draft.write_bytes(picture(figure, path.suffix[1:].lower()))
