"""Takes a census of a simulated register."""

from collections.abc import Mapping

import duckdb
import pandas as pd

from fertdb.resources import SQL


def simulate_census(register: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """A households table for the last day of 2023: each woman of `fertdb.simulate`, her partner and her children under 15."""
    with duckdb.connect() as duck:
        for name, table in register.items():
            duck.register(name, table)
        return duck.execute((SQL / "simulation" / "census.sql").read_text(encoding="utf-8")).df()
