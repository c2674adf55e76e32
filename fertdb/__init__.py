"""An analytic database for fertility and nuptiality. Start with `fertdb.connect`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fertdb.errors import DatabaseError, FertdbError, InputError, OptionError, QueryError
from fertdb.version import __version__

if TYPE_CHECKING:
    from fertdb.database import Database, connect
    from fertdb.dwellings import infer_unions
    from fertdb.simulation.histories import Rates, simulate

# Imported on first use, so that `fertdb --help` starts without DuckDB or pandas.
_LAZY = {
    "Database": "fertdb.database",
    "connect": "fertdb.database",
    "infer_unions": "fertdb.dwellings",
    "Rates": "fertdb.simulation.histories",
    "simulate": "fertdb.simulation.histories",
}

__all__ = [
    "Database",
    "DatabaseError",
    "FertdbError",
    "InputError",
    "OptionError",
    "QueryError",
    "Rates",
    "__version__",
    "connect",
    "infer_unions",
    "simulate",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'fertdb' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return __all__
