"""Groups a measure's Reads by the step that they read, so that each is scanned once."""

from collections.abc import Sequence
from dataclasses import dataclass

from fertdb.rendering import templates
from fertdb.rendering.reads import Reading
from fertdb.rendering.templates import Template


@dataclass(frozen=True)
class Support:
    """The lines of Reads that one query over one step judges.

    kind: that query's template in sql/support/
    by: the columns, besides the keys, that tie a row of the measure to the step's rows
    of_women: whether the step has both sexes and the measure is about women
    sides: own, and in a comparison also base
    kin: the numbers of all the measure's lines that read cells, if these do
    """

    name: str
    source: Template
    kind: str
    readings: tuple[Reading, ...]
    by: tuple[str, ...]
    of_women: bool
    sides: tuple[str, ...]
    kin: tuple[int, ...]

    @property
    def is_measure(self) -> bool:
        return self.source.name in templates.measures()

    @property
    def axis(self) -> str:
        """What a sum over the step's rows runs over."""
        return self.source.rows[-1] if self.source.rows else ""


def supports(measure: Template, rows: Sequence[str]) -> list[Support]:
    """`rows` are those of the measure under the options at hand."""
    grouped: dict[tuple[str, str], list[Reading]] = {}
    for reading in measure.reads:
        grouped.setdefault((reading.source, _kind(reading)), []).append(reading)
    on_cells = tuple(reading.number for reading in measure.reads if _kind(reading) != "plain")

    found: list[Support] = []
    for (name, kind), readings in grouped.items():
        source = templates.steps()[name]
        by = [column for column in rows if column in source.rows and (kind == "plain" or column != "age")]
        found.append(
            Support(
                name=f"support_{len(found) + 1}",
                source=source,
                kind=kind,
                readings=tuple(readings),
                by=tuple(by),
                of_women="sex" in source.rows and "sex" not in rows,
                sides=("own", "base") if measure.compares and not source.compares else ("own",),
                kin=() if kind == "plain" else on_cells,
            )
        )
    return found


def _kind(reading: Reading) -> str:
    has_ages = templates.steps()[reading.source].rows[-1:] == ("age",)
    if not (has_ages and reading.counts) or reading.source in templates.measures():
        return "plain"
    return "each_age" if reading.mode == "each" else "totals"
