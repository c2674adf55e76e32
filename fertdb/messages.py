"""Phrases that error messages share."""

import difflib
import re
import shlex
from collections.abc import Iterable


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """'1 row', '1,200 rows'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(values: Iterable[object], most: int = 12) -> str:
    """The first few values, and how many more there are."""
    texts = [str(value) for value in values]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more if texts else "none"


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing."""
    nearest = difflib.get_close_matches(name, list(known), n=1)
    return f" Did you mean {nearest[0]}?" if nearest else ""


def cause(error: Exception) -> str:
    """What went wrong, without the line of fertdb's own SQL that DuckDB quotes."""
    return re.split(r"\n+LINE \d+:", str(error))[0].strip()


def flag(name: str, value: str) -> str:
    """A command-line option, ready to paste into a shell."""
    return f"--{name} {shlex.quote(value)}"
