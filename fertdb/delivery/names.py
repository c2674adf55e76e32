"""Names of tables and columns that each format, file system or PostgreSQL takes, whatever a user called a dimension."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable

_POSTGRES_BYTES = 63
_POSTGRES_COLUMNS = ("tableoid", "xmin", "cmin", "xmax", "cmax", "ctid")
_SHEET_LETTERS = 31
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[\d¹²³]")


def in_postgres(name: str) -> str:
    return _marked(name) if name in _POSTGRES_COLUMNS or len(name.encode()) > _POSTGRES_BYTES else name


def table(name: str, taken: Iterable[str]) -> str:
    """Some file systems take two names for one if they differ only in case, or in how a letter is written."""
    return _marked(name) if _WINDOWS_DEVICE.fullmatch(name) or _folded(name) in map(_folded, taken) else name


def sheets(tables: Iterable[str]) -> dict[str, str]:
    """The sheet of each table. Excel keeps the name History for itself."""
    named: dict[str, str] = {}
    for name in tables:
        short = name[:_SHEET_LETTERS]
        is_free = _folded(short) not in map(_folded, ["History", *named.values()])
        named[name] = short if is_free else _marked(name, _SHEET_LETTERS)
    return named


def resource(name: str) -> str:
    """A data package allows only small ASCII letters, digits and a few signs."""
    plain = re.sub(r"[^a-z0-9_]", "-", name)
    return name if plain == name else f"{plain}_{_digest(name)}"


def _marked(name: str, most_bytes: int = _POSTGRES_BYTES) -> str:
    """The start of a name and a digest of all of it, which is the same in every export."""
    suffix = f"_{_digest(name)}"
    return name.encode()[: most_bytes - len(suffix)].decode(errors="ignore") + suffix


def _digest(name: str) -> str:
    return hashlib.sha256(name.encode()).hexdigest()[:6]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()
