"""England and Wales in 2007, in thousands: Table 2 of Wilson, "Estimating the cohabiting population" (ONS)."""

import pandas as pd

_STATUSES = ["never_married", "married", "separated", "divorced", "widowed"]
_INITIAL = {
    ("male", "cohabiting"): [1672, 0, 68, 473, 37],
    ("male", "not cohabiting"): [5959, 11108, 352, 953, 716],
    ("female", "cohabiting"): [1669, 0, 60, 467, 53],
    ("female", "not cohabiting"): [4755, 11112, 513, 1610, 2280],
}
# The legal totals count the separated among the married.
_LEGAL = {"male": [8049, 10392 + 459, 0, 1723, 715], "female": [6872, 10392 + 459, 0, 2289, 2510]}
COHABITING = 2250


def surveys() -> pd.DataFrame:
    """The initial estimates."""
    return pd.concat(_rows(counts, sex=sex, conjugal_state=state) for (sex, state), counts in _INITIAL.items())


def legal() -> pd.DataFrame:
    return pd.concat(_rows(counts, sex=sex) for sex, counts in _LEGAL.items())


def _rows(counts: list[int], **labels: str) -> pd.DataFrame:
    rows = pd.DataFrame(
        {"region": "England and Wales", "year": 2007, **labels, "marital_status": _STATUSES, "population": counts}
    )
    return rows[rows.population > 0]
