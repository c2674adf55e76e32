"""An analytic database for fertility and nuptiality. Start with `fertdb.connect`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fertdb.errors import DatabaseError, FertdbError, InputError, OptionError, QueryError
from fertdb.version import __version__

if TYPE_CHECKING:
    from fertdb.database import Database, connect
    from fertdb.decomposition import das_gupta
    from fertdb.dwellings import infer_unions
    from fertdb.fitting.coale_mcneil import fit_coale_mcneil
    from fertdb.fitting.graduation import graduate
    from fertdb.fitting.margins import proportional_fit
    from fertdb.scenarios import Scenario, ratio_grid, solve_scenario
    from fertdb.simulation.census import simulate_census
    from fertdb.simulation.histories import Rates, simulate

# Imported on first use, so that `fertdb --help` starts without DuckDB or pandas.
_LAZY = {
    "Database": "fertdb.database",
    "connect": "fertdb.database",
    "infer_unions": "fertdb.dwellings",
    "graduate": "fertdb.fitting.graduation",
    "proportional_fit": "fertdb.fitting.margins",
    "simulate_census": "fertdb.simulation.census",
    "das_gupta": "fertdb.decomposition",
    "fit_coale_mcneil": "fertdb.fitting.coale_mcneil",
    "Scenario": "fertdb.scenarios",
    "ratio_grid": "fertdb.scenarios",
    "solve_scenario": "fertdb.scenarios",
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
    "Scenario",
    "__version__",
    "connect",
    "das_gupta",
    "fit_coale_mcneil",
    "graduate",
    "infer_unions",
    "proportional_fit",
    "ratio_grid",
    "simulate",
    "simulate_census",
    "solve_scenario",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'fertdb' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return __all__
