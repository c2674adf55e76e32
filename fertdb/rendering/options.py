"""The options of a measure, checked once for both Python and the command line."""

import json
import re
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from functools import partial
from typing import Any, TypedDict

from fertdb.errors import OptionError
from fertdb.messages import did_you_mean
from fertdb.rendering.deferred import Truth, all_of, among, any_of, none_of

Span = tuple[int, int] | str


class MeasureOptions(TypedDict, total=False):
    """The keyword arguments of every measure.

    dataset: only this dataset
    where: column -> a value, or a list of values, that rows must have
    ages: first and last age, as (15, 44) or "15-44"
    age_width: add ages up to groups this wide
    period: first and last year, whose counts are added up
    pool: a dimension, or several, whose counts are added up
    last_months: of histories, only the months before each woman's exit month
    infants: of households, count "unique" births, as by default, or "multiple" ones
    se: add a standard error and a 95% interval
    se_method: "linearised", as by default, or "jackknife", as in DHS reports; it implies se
    horizon: the number of durations that a duration-based TFR sums; 15 by default
    censor_age: the age at which duration-based rates end; 45 by default
    by_union_order: tell first unions from later ones
    cohabitation_groups: the first year of each group of premarital cohabitation, as [1, 2, 4] for 1, 2-3 and 4+
    from_: the year to compare with; by default each year is compared with the one before it
    to: the year to compare
    compare: the dimension whose two values from_ and to name, if they are not years
    lag_months: for aTFR, the months from marriage to first exposure
    least_squares: fit coale_trussell by least squares even to counts
    marriage_age: the mean age at first marriage
    target_tfr: the TFR to reach
    ever_marrying: the share who ever marry; 1 by default
    cohorts: only the women born from the first of these years to the last
    complete: forecast the ages that a cohort has not reached: "freeze" keeps the last rates, "trend" follows their slope
    cohort_rule: "lexis" follows women by their year of birth; "year_minus_age" takes that for it, as ONS does
    share_of_girls: the share of births that are of girls; 100 in 205 by default
    """

    dataset: str | None
    where: Mapping[str, object] | None
    ages: Span | None
    age_width: int | None
    period: Span | int | None
    pool: str | Iterable[str] | None
    last_months: int | None
    infants: str | None
    se: bool | None
    se_method: str | None
    horizon: int | None
    censor_age: int | None
    by_union_order: bool | None
    cohabitation_groups: str | Iterable[int] | None
    from_: int | str | None
    to: int | str | None
    compare: str | None
    lag_months: float | None
    least_squares: bool | None
    marriage_age: float | None
    target_tfr: float | None
    ever_marrying: float | None
    cohorts: Span | int | None
    complete: str | None
    cohort_rule: str | None
    share_of_girls: float | None


def several(value: Any) -> tuple[Any, ...]:
    """One value or many, as a tuple. Text is one value."""
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes) else (value,)


def _span(name: str, value: object, example: str, highest: int) -> tuple[int, int]:
    text = "-".join(str(part) for part in several(value))
    match = re.fullmatch(r"\s*(\d{1,4})\s*(?:[-–:]\s*(\d{1,4})\s*)?", text)
    if match is None or not int(match[1]) <= int(match[2] or match[1]) <= highest:
        raise OptionError(f'--{name} takes the first and the last, in order, such as {example}; "{text}" is not that.')
    return int(match[1]), int(match[2] or match[1])


def choice(name: str, value: object, *choices: str) -> str:
    if value not in choices:
        raise OptionError(f'--{name} is {" or ".join(choices)}, not "{value}".')
    return str(value)


def whole_number(name: str, value: object, lowest: int, highest: int) -> int:
    """An option's value as an integer within limits."""
    if not re.fullmatch(r"\d{1,18}", str(value)) or not lowest <= int(str(value)) <= highest:
        raise OptionError(f'--{name} takes a whole number from {lowest} to {highest}, not "{value}".')
    return int(str(value))


def number(name: str, value: Any, lowest: float, highest: float) -> float:
    """An option's value as a number within limits."""
    with suppress(TypeError, ValueError):
        if lowest <= float(value) <= highest:
            return float(value)
    raise OptionError(f'--{name} takes a number from {lowest:g} to {highest:g}, not "{value}".')


def as_flag(option: str) -> str:
    """An option's name on the command line."""
    return "--" + option.strip("_").replace("_", "-")


@dataclass(frozen=True)
class Options:
    """Checked options. The defaults render a measure's stored view."""

    dataset: str | None = None
    where: Mapping[str, tuple[object, ...]] = field(default_factory=dict)
    ages: tuple[int, int] | None = None
    age_width: int | None = None
    period: tuple[int, int] | None = None
    pool: tuple[str, ...] = ()
    last_months: int | None = None
    infants: str | None = None
    se: bool = False
    se_method: str | None = None
    horizon: int | None = None
    censor_age: int | None = None
    by_union_order: bool = False
    cohabitation_groups: tuple[int, ...] = ()
    from_: str | None = None
    to: str | None = None
    compare: str | None = None
    lag_months: float | None = None
    least_squares: bool = False
    marriage_age: float | None = None
    target_tfr: float | None = None
    ever_marrying: float | None = None
    cohorts: tuple[int, int] | None = None
    complete: str | None = None
    cohort_rule: str | None = None
    share_of_girls: float | None = None

    @property
    def compared_keys(self) -> list[str]:
        """The key in which the two sides of a comparison differ, unless it is the year."""
        return [self.compare] if self.compare and self.compare != "year" else []

    def has(self, option: str, value: str) -> Truth:
        """Whether this one of an option's CHOICES was given."""
        return bool(getattr(self, option) == value)

    @property
    def jackknife(self) -> Truth:
        return self.has("se_method", "jackknife")

    @property
    def multiple_infants(self) -> Truth:
        return self.has("infants", "multiple")

    @property
    def is_pooled(self) -> Truth:
        return any_of(self.pool, self.period, self.last_months)

    def asks_for_all(self, key: str) -> Truth:
        return "all" in self.where.get(key, ())

    def pools(self, key: str) -> Truth:
        """Whether counts are added up over this key."""
        return any_of(among(key, self.pool), key == "year" and any_of(self.period, self.last_months))

    def spelled(self, option: str) -> str:
        """An option's name in a message."""
        return as_flag(option)

    def conflicts(self) -> Iterator[tuple[Truth, str]]:
        """Options that don't go together, each with the condition that they were given."""
        incomplete = all_of(any_of(self.from_, self.to, self.compare), none_of(all_of(self.from_, self.to)))
        yield incomplete, f"A comparison needs both {self.spelled('from_')} and {self.spelled('to')}."

    @classmethod
    def parse(cls, given: Mapping[str, Any], keys: Container[str] = ()) -> "Options":
        """`keys` are the columns that a user may take for options."""
        known = [option.name for option in fields(cls)]
        values = {name: value for name, value in given.items() if value is not None}
        for name, value in values.items():
            if name not in known and name in keys:
                raise OptionError(f"{name} is a column, not an option. Pick its rows with where={ {name: value}!r}.")
            if name not in known:
                raise OptionError(f'"{name}" is not an option of a measure.{did_you_mean(name, known)}')
            values[name] = _parsed(name, value)
        options = cls(**values | {"se": True} if "se_method" in values else values)
        for name, year in (("from", options.from_), ("to", options.to)):
            if year is not None and not options.compared_keys:
                whole_number(name, year, 1000, 2999)
        return options

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        defaults = asdict(Options())
        return {name: value for name, value in asdict(self).items() if value != defaults[name]}

    def as_json(self) -> str:
        return json.dumps(self.given(), default=str, ensure_ascii=False)


def _where(value: object) -> dict[str, tuple[object, ...]]:
    if not isinstance(value, Mapping):
        raise OptionError('where takes columns and their values, such as {"year": 2014}.')
    return {str(column): several(values) for column, values in value.items()}


def _first_years(value: object) -> tuple[int, ...]:
    texts = value.split(",") if isinstance(value, str) else several(value)
    years = tuple(whole_number("cohabitation-groups", str(text).strip(), 1, LAST_COHABITATION_GROUP) for text in texts)
    if years[:1] != (1,) or years != tuple(sorted(set(years))):
        raise OptionError("--cohabitation-groups takes each group's first year, rising from 1: 1,2,4 is 1, 2-3 and 4+.")
    return years


def _compared(name: str, value: object) -> str:
    if not str(value):
        raise OptionError(f"--{name} is empty. Name a year, or with --compare a group.")
    return str(value)


# What each option may hold. Table macros check their arguments against these too.
SPANS = {"ages": ("15-44", 120), "period": ("2001-2003", 9999), "cohorts": ("1970-1979", 9999)}
WHOLE_NUMBERS = {"age_width": (1, 50), "last_months": (1, 1200), "horizon": (1, 35), "censor_age": (16, 50)}
NUMBERS = {
    "lag_months": (0, 12),
    "marriage_age": (16, 45),
    "target_tfr": (0.01, 20),
    "ever_marrying": (0.01, 1),
    "share_of_girls": (0.3, 1),
}
CHOICES = {
    "infants": ("unique", "multiple"),
    "se_method": ("linearised", "jackknife"),
    "complete": ("freeze", "trend"),
    "cohort_rule": ("lexis", "year_minus_age"),
}
SWITCHES = ("se", "by_union_order", "least_squares")
LAST_COHABITATION_GROUP = 50


def _parsed(name: str, value: Any) -> Any:
    flag = as_flag(name).removeprefix("--")
    if name in SPANS:
        return _span(flag, value, *SPANS[name])
    if name in WHOLE_NUMBERS:
        return whole_number(flag, value, *WHOLE_NUMBERS[name])
    if name in NUMBERS:
        return number(flag, value, *NUMBERS[name])
    if name in CHOICES:
        return choice(flag, str(value).replace("ized", "ised"), *CHOICES[name])
    if name in SWITCHES:
        return bool(value)
    return _OTHERS.get(name, str)(value)


_OTHERS: dict[str, Any] = {
    "cohabitation_groups": _first_years,
    "from_": partial(_compared, "from"),
    "pool": lambda value: tuple(dict.fromkeys(map(str, several(value)))),
    "to": partial(_compared, "to"),
    "where": _where,
}
