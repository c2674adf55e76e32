"""Finds the options of a load that none of its sources has a use for.

Options that name a column or a value are not among them: mapping.py refuses one that fits no source.
"""

from collections.abc import Callable, Sequence

from fertdb.reading import arrow, queries
from fertdb.rendering.options import as_flag
from fertdb.shaping.options import LoadOptions
from fertdb.shaping.staging import Staged
from fertdb.shaping.tables import SHARES
from fertdb.shaping.values import Number

_NOT_TEXT = ("workbook", "Parquet", "Stata", "SPSS", "DataFrame", "catalog", queries.KIND, *arrow.KINDS)


def _has_dates(file: Staged) -> bool:
    return bool(file.layout.given.intersection(file.table.dates))


def _has_written_numbers(file: Staged) -> bool:
    numbers = {column.name for column in file.table.columns if isinstance(column.kind, Number)}
    return any(file.layout.positions.get(name) not in file.raw.numeric for name in numbers & file.layout.given)


def _is_text(file: Staged) -> bool:
    return not any(kind in file.raw.hints.format for kind in _NOT_TEXT)


def _rates(file: Staged) -> set[str]:
    return file.layout.given.intersection(file.table.numbers) if file.table.name == "rates" else set()


# What each option is for, and whether a source is that.
_USES: dict[str, tuple[str, Callable[[Staged], object]]] = {
    "missing": ("published counts or rates", lambda file: file.table.count),
    "header_rows": (
        "a plain text file or workbook",
        lambda file: file.raw.hints.format.startswith(("workbook", "text")),
    ),
    "member": (
        "a zip or JSON-stat file",
        lambda file: ", in a zip" in file.raw.hints.format or "JSON" in file.raw.hints.format,
    ),
    "encoding": ("a text file", _is_text),
    "decimal": ("figures that are written as text", _has_written_numbers),
    "dates": ("columns of dates", lambda file: _has_dates(file) and not file.raw.hints.dates),
    "calendar": ("columns of dates", _has_dates),
    "impute": ("life histories", lambda file: file.table.family == "histories"),
    "survey": ("life histories", lambda file: file.table.family == "histories"),
    "as_of": ("populations", lambda file: file.table.name in ("populations", "legal")),
    "per": ("rates other than shares", lambda file: _rates(file).difference(SHARES)),
    "shares_per": (" or ".join(SHARES), lambda file: _rates(file).intersection(SHARES)),
    "irregular": ("life histories", lambda file: file.table.name in ("women", "children", "unions")),
}


def remarks(options: LoadOptions, files: Sequence[Staged]) -> list[str]:
    given = options.given()
    return [
        no_effect(option, f"it is for {purpose}")
        for option, (purpose, is_used) in _USES.items()
        if option in given and not any(map(is_used, files))
    ]


def no_effect(option: str, why: str) -> str:
    return f"{as_flag(option)} has no effect here: {why}."
