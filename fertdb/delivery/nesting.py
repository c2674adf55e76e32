"""Recognises, from their counts alone, the regions or groups that are totals of others."""

import numpy as np
import pandas as pd

from fertdb.delivery.audit import TOLERANCE

# The share by which a total may differ from its parts, through rounding or people of unknown region.
_GAP = 0.01


def totals(counts: pd.DataFrame) -> dict[str, list[str]]:
    """Each column that is the sum of two or more others in every row, with those of them that are no such sum.

    The total of all the others is always found. Those in between must be exact, with more rows than columns.
    """
    sizes = counts.sum()
    names = sizes[sizes > 0].sort_values(kind="stable").index
    if len(names) < 3:
        return {}
    figures = counts[names].to_numpy(dtype=float)
    # The diagonal of R says how much of each column the smaller ones can't make up.
    own = np.abs(np.diagonal(np.linalg.qr(figures, mode="r")))
    is_part = np.zeros(len(names), dtype=bool)
    is_part[: len(own)] = own > TOLERANCE
    weights = np.linalg.lstsq(figures[:, is_part], figures, rcond=None)[0]

    def adds_up(total: int, parts: list[int]) -> bool:
        gaps = np.abs(figures[:, parts].sum(axis=1) - figures[:, total])
        return len(parts) > 1 and bool(gaps.sum() <= _GAP * np.abs(figures[:, total]).sum())

    found = {}
    for total in np.flatnonzero(~is_part).tolist():
        parts = np.flatnonzero(is_part)[weights[:, total] > 0.5].tolist()
        if adds_up(total, parts):
            found[total] = parts
    largest = len(names) - 1
    others = [column for column in range(largest) if column not in found]
    if adds_up(largest, others):
        found[largest] = others
    return {names[total]: names[parts].tolist() for total, parts in found.items()}
