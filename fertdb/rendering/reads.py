"""The field Reads of a measure's header: which counts each figure rests on, and at which ages.

docs/architecture.md, "Adding a measure", describes its lines.
"""

import re
from dataclasses import dataclass, replace

_LINE = re.compile(
    r"(?P<columns>\w+(?:, \w+)*): (?P<counts_only>counts of )?(?:(?P<terms>.+?) )?from (?P<source>\w+)"
    r"(?:, ages (?P<first>\d+)-(?P<last>\d+))?"
    r"(?:, needing ages (?P<needed_first>\d+)-(?P<needed_last>\d+)(?P<yields> or those asked for)?)?"
    r"(?:, (?P<mode>at|up to|before) each \w+)?"
    r"(?:, where (?P<where>.+))?"
)
_MODES = {None: "total", "at": "each", "up to": "through", "before": "before"}
_EVERY_AGE = (0, 124)


@dataclass(frozen=True)
class Reading:
    """One line of Reads.

    columns: the measure's figures that rest on it
    source: the step, or the other measure, that they are computed from
    rates: the numerator and denominator of each rate that is taken in every cell
    plain: the counts that are read without such a division
    counts_only: whether published rates can't stand in for counts
    ages: the first and last age that are read
    needs: the ages that a sum must span
    yields: whether --ages takes the place of those
    mode: total over ages, each age, or a running sum through or before each age
    where: the condition for a cell to matter
    """

    number: int
    columns: tuple[str, ...]
    source: str
    rates: tuple[tuple[str, str], ...]
    plain: tuple[str, ...]
    counts_only: bool
    ages: tuple[int, int]
    needs: tuple[int, int] | None
    yields: bool
    mode: str
    where: str

    @property
    def counts(self) -> list[str]:
        return list(dict.fromkeys([*(name for rate in self.rates for name in rate), *self.plain]))

    @property
    def is_running(self) -> bool:
        return self.mode in ("through", "before")

    @property
    def unconditional(self) -> "Reading":
        return replace(self, where="")


def parse(field: str) -> tuple[Reading, ...]:
    """A line that ends in a comma goes on in the next."""
    lines = field.strip().replace(",\n", ", ").splitlines()
    return tuple(_reading(number, line) for number, line in enumerate(lines, start=1))


def _reading(number: int, line: str) -> Reading:
    match = _LINE.fullmatch(line)
    if match is None:
        raise ValueError(f'"{line}" is not a line of Reads; docs/architecture.md gives their form')
    terms = [term.partition(" / ") for term in (match["terms"] or "").split(", ") if term]
    return Reading(
        number=number,
        columns=tuple(match["columns"].split(", ")),
        source=match["source"],
        rates=tuple((above, below) for above, _, below in terms if below),
        plain=tuple(name for name, _, below in terms if not below),
        counts_only=bool(match["counts_only"]),
        ages=(int(match["first"]), int(match["last"])) if match["first"] else _EVERY_AGE,
        needs=(int(match["needed_first"]), int(match["needed_last"])) if match["needed_first"] else None,
        yields=bool(match["yields"]),
        mode=_MODES[match["mode"]],
        where=match["where"] or "",
    )
