"""An analytic database for fertility and nuptiality. Start with `fertdb.connect`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fertdb.errors import DatabaseError, FertdbError, InputError, OptionError, QueryError
from fertdb.version import __version__

if TYPE_CHECKING:
    from fertdb.database import Database, connect

# Imported on first use, so that `fertdb --help` starts without DuckDB or pandas.
_LAZY = {"Database": "fertdb.database", "connect": "fertdb.database"}

__all__ = [
    "Database",
    "DatabaseError",
    "FertdbError",
    "InputError",
    "OptionError",
    "QueryError",
    "__version__",
    "connect",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'fertdb' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return __all__
