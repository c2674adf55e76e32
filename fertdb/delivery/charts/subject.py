"""What a chart is about: one dataset, one region and one group, and the measures' rows for it."""

from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

from fertdb.errors import OptionError
from fertdb.measures.reader import Reader
from fertdb.measures.results import NeedsRecords
from fertdb.rendering import templates
from fertdb.rendering.renderer import Renderer

if TYPE_CHECKING:
    from pandas import DataFrame


class NothingToDraw(OptionError):
    """The data don't support a chart."""


@cache
def _union_doubts() -> list[str]:
    return [doubt for doubt, _ in Renderer(dimensions=()).context["union_doubts"].values()]


@dataclass
class Subject:
    """Where the options leave several datasets, regions, groups or years, it picks one, and `caption` names it."""

    reader: Reader
    options: dict[str, Any]
    picked: dict[str, str] = field(default_factory=dict)
    years: str = ""
    remarks: list[str] = field(default_factory=list)
    # What the figures take the unions of a survey to be, which a picture or a headline would hide.
    assumptions: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    # Subjects that share this ask each query once.
    fetched: dict[str, "DataFrame"] = field(default_factory=dict)

    @property
    def caption(self) -> str:
        words = [
            value if key in ("dataset", "region") else f"{key}: {value}"
            for key, value in self.picked.items()
            if value != ("default" if key == "dataset" else "all")
        ]
        return ". ".join(
            [", ".join([*words, self.years]).strip(", "), *dict.fromkeys([*self.remarks, *self.assumptions])]
        )

    def rows(self, measure: str, *values: str, **defaults: Any) -> "DataFrame":
        """The measure's rows for the subject, which must have a figure in one of the columns `values`."""
        rows = self._fetch(measure, values, defaults)
        self.name_years(rows.dropna(subset=list(values), how="all"))
        return rows

    def latest(self, measure: str, *values: str, **defaults: Any) -> "DataFrame":
        """Those of the last year that has a figure in the first of `values`."""
        rows = self._fetch(measure, values[:1], defaults)
        last: DataFrame = rows[rows.year == rows.dropna(subset=values[0]).year.max()]
        self.name_years(last)
        return last

    def series(self, measure: str, *values: str, **defaults: Any) -> "DataFrame":
        """Like `rows`, less the years in which only some of the childbearing ages are observed, as in a survey."""
        rows = self._fetch(measure, values, defaults)
        whole = rows if "year_to" in rows else rows[~rows.year.isin(self._short_years())]
        known = whole.dropna(subset=list(values), how="all")
        if known.empty:
            raise NothingToDraw(f"{measure} has no year in which all the childbearing ages are observed.")
        if len(known) < len(rows.dropna(subset=list(values), how="all")):
            self.remarks.append("Years that lack some ages are left out")
        self.name_years(known)
        return whole[whole.year.between(known.year.min(), known.year.max())]

    def _short_years(self) -> set[int]:
        options = self._options("tfr", {})
        options["where"] = {key: value for key, value in options["where"].items() if key in (*self.picked, "year")}
        ages = self._measure("tfr", options)
        if ages.age_to.isna().all():
            return set()
        cut = (ages.age_to < min(ages.age_to.max(), 44)) | (ages.age_from > max(ages.age_from.min(), 19))
        return set(ages.year[cut.fillna(True)])

    def _options(self, measure: str, defaults: dict[str, Any]) -> dict[str, Any]:
        takes = ("dataset", "where", *templates.measure(measure).options)
        options = {name: value for name, value in (defaults | self.options).items() if name in takes}
        pooled = options.get("pool") or ()
        fixed = {key: value for key, value in self.picked.items() if key not in (*pooled, options.get("compare"))}
        if options.get("dataset") is not None:
            fixed.pop("dataset", None)
        return options | {"where": {**options.get("where", {}), **fixed}}

    def _measure(self, measure: str, options: dict[str, Any]) -> "DataFrame":
        asked = repr((measure, sorted((name, value) for name, value in options.items() if value is not None)))
        if asked not in self.fetched:
            self.fetched[asked] = self.reader.measure(measure, **options)
        return self.fetched[asked]

    def _fetch(self, measure: str, values: tuple[str, ...], defaults: dict[str, Any]) -> "DataFrame":
        options = self._options(measure, defaults)
        self.used |= set(options) & set(self.options)
        try:
            rows = self._measure(measure, options)
        except NeedsRecords:
            rows = self._measure(measure, self._options(measure, defaults | {"se": False}))
            rows = rows.assign(lower=float("nan"), upper=float("nan"))
        rows = rows.astype(dict.fromkeys(values, float))
        known = rows.dropna(subset=list(values), how="all")
        if known.empty:
            notes = rows.note.dropna() if "note" in rows else ()
            why = notes.iloc[0] if len(notes) else f"it needs {', '.join(templates.measure(measure).needs)}"  # type: ignore[union-attr]
            raise NothingToDraw(f"{measure} has no {values[0]} to draw for these data and options: {why}.")
        own = templates.measure(measure)
        # A column whose name a dimension has comes after it, with a _.
        columns = [f"{name}_" if f"{name}_" in rows else name for name in (*own.rows, *own.columns)]
        for key in (name for name in rows if name not in ("year", "year_to", *columns)):
            choice = min(known[key], key=lambda value: (value != "all", value))
            known, rows = known[known[key] == choice], rows[rows[key] == choice]
            self.picked[str(key)] = choice
        said = {sentence for note in known.note.dropna().unique() for sentence in note.split("; ")}
        self.assumptions += [doubt[0].upper() + doubt[1:] for doubt in _union_doubts() if doubt in said]
        return rows

    def name_years(self, rows: "DataFrame") -> None:
        first, last = rows.year.min(), rows["year_to" if "year_to" in rows else "year"].max()
        self.years = f"{first}" if first == last else f"{first}–{last}"
