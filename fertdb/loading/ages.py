"""Reads age labels as offices print them."""

import re
from collections.abc import Callable

from fertdb.loading.labels import ALL, UNKNOWN, BadLabel, plain, total_or_unknown

OPEN_END = 125  # as in sql/macros/meet.sql

_N = r"([0-9]{1,3})(?:\.0+)?"
# Each form, and the first age and the end of the group that it names. The end is the first age past the group.
_FORMS: list[tuple[str, Callable[..., tuple[int, int]]]] = [
    (rf"{_N}", lambda age: (age, age + 1)),
    (rf"(?:from )?{_N} ?(?:-|to|through) ?{_N}", lambda first, last: (first, last + 1)),
    (rf"(?:under|below|less than|younger than|<|lt) ?{_N}", lambda end: (0, end)),
    (rf"(?:<=|≤|le|up to and including) ?{_N}", lambda last: (0, last + 1)),
    (rf"{_N} ?(?:-|(?:and|or) (?:under|below|less|younger))", lambda last: (0, last + 1)),
    (rf"(?:>=|≥|ge) ?{_N}", lambda first: (first, OPEN_END)),
    (rf"{_N} ?(?:\+|plus|(?:and|or|&) (?:over|above|older|more|up))", lambda first: (first, OPEN_END)),
    (rf"(?:>|gt) ?{_N}", lambda below: (below + 1, OPEN_END)),
]


def label(text: str) -> str:
    """An age label in its standard spelling: 25, 25-29, Under 20, 45+, unknown or all."""
    words = re.sub("[‐‑‒–—−]", "-", text.casefold())
    words = " ".join(re.sub(r"^y_?(?=[0-9gl])|\b(?:aged?s?|of|old)\b|(?<![a-z])(?:years?|yrs?)\b", " ", words).split())
    for pattern, limits in _FORMS:
        if match := re.fullmatch(pattern, words):
            first, end = limits(*map(int, match.groups()))
            if first < end and max(map(int, match.groups())) <= 120:
                return spelled(first, end)
    if (general := total_or_unknown(plain(words))) is None:
        raise BadLabel("is not an age, such as 25, 25-29, Under 20, 45+, Total or Not stated.", "25-29")
    return general


def single(text: str) -> int | None:
    """A person's age in completed years; None if it is unknown. An open last group counts as its first age."""
    if plain(text) in ("", "na", "unmatched") or (limits := limits_of(standard := label(text))) is None:
        return None
    if limits[1] > limits[0] + 1 and not (standard.endswith("+") and limits[0] >= 65):
        raise BadLabel("is an age group, but single years are needed here.")
    return limits[0]


def limits_of(standard: str) -> tuple[int, int] | None:
    """The first age and the end of a standard label; None if the age is unknown."""
    if standard == UNKNOWN:
        return None
    if standard == ALL:
        return 0, OPEN_END
    numbers = [int(number) for number in re.findall("[0-9]+", standard)]
    if standard.startswith("Under"):
        return 0, numbers[0]
    return numbers[0], OPEN_END if standard.endswith("+") else numbers[-1] + 1


def spelled(first: int, end: int) -> str:
    """The standard label of the ages from `first` up to `end`."""
    if end == OPEN_END:
        return f"{first}+" if first else ALL
    if end == first + 1:
        return str(first)
    return f"{first}-{end - 1}" if first else f"Under {end}"
