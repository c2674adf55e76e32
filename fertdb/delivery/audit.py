"""Finds, by linear programming, what must be withheld so that sums give no small count away.

A move changes withheld counts, keeps every sum true, and takes no count below its floor. The table after a move looks
the same from outside as the true one. A small count is safe if some move takes it to the threshold.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

from fertdb.errors import QueryError

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
Numbers = NDArray[np.float64]

TOLERANCE = 1e-6
# Tables that share no sum are solved together up to this many counts, since each call of the solver has its own cost.
_BATCH = 2000
# A sum of more terms than this, such as that over hundreds of regions, seldom gives a count away.
_LONG_SUM = 25


@dataclass(frozen=True)
class Counts:
    """Counts above 0, and the sums that tie them. Each array has an item for each count.

    sums: a row for each sum and a column for each count, whose product with `values` is 0
    floors: the least that the outsider knows it to be
    cells, depths: to withhold a count is to withhold all those of its cell that have its depth or less
    costs: how much is lost if it is withheld
    hidden: whether the outsider lacks it
    small: whether it must be made safe
    """

    sums: sparse.csc_array
    values: Numbers
    floors: Numbers
    cells: Indices
    depths: Indices
    costs: Numbers
    hidden: Flags
    small: Flags

    def take(self, which: Indices) -> "Counts":
        """Some of the counts, with the others held fixed."""
        columns = self.sums[:, which]
        used, rows = np.unique(columns.indices, return_inverse=True)
        sums = sparse.csc_array((columns.data, rows, columns.indptr), shape=(len(used), len(which)))
        arrays = (self.values, self.floors, self.cells, self.depths, self.costs, self.hidden, self.small)
        return Counts(sums, *(array[which] for array in arrays))  # type: ignore[arg-type]

    def hiding(self, more: Flags) -> "Counts":
        hidden = self.hidden | more
        for depth in np.unique(self.depths[hidden]):
            hidden |= (self.depths <= depth) & np.isin(self.cells, self.cells[hidden & (self.depths == depth)])
        return replace(self, hidden=hidden)

    def tables(self) -> Indices:
        """A number for each count, which those share that sums connect."""
        size = len(self.values)
        terms = self.sums.tocoo()
        nodes = size + self.sums.shape[0]
        links = sparse.coo_array((terms.data, (terms.col, size + terms.row)), shape=(nodes, nodes))
        return np.asarray(connected_components(links, directed=False)[1][:size], dtype=np.intp)

    @property
    def room(self) -> Numbers:
        """How far each count can fall."""
        return np.maximum(self.values - self.floors, 0)


def withheld(counts: Counts, threshold: int) -> Flags:
    """Which counts to withhold, so that every small one is safe."""
    counts = counts.hiding(counts.small)
    hidden = counts.hidden.copy()
    for batch in _batches(counts):
        hidden[batch] = _protected(counts.take(batch), threshold).hidden
    return hidden


def _batches(counts: Counts) -> Iterator[Indices]:
    """The tables that have a small count, each whole."""
    tables = counts.tables()
    at_risk = np.flatnonzero(np.isin(tables, tables[counts.small]))
    at_risk = at_risk[np.argsort(tables[at_risk], kind="stable")]
    table_starts = np.searchsorted(tables[at_risk], tables[at_risk])
    if len(at_risk):
        yield from np.split(at_risk, np.flatnonzero(np.diff(table_starts // _BATCH)) + 1)


def _protected(counts: Counts, threshold: int) -> Counts:
    """Without its long sums a large table falls apart into small ones, which are mended first, and side by side."""
    sums = counts.sums.tocsr()
    short = np.flatnonzero(np.diff(sums.indptr) <= _LONG_SUM)
    if len(short) < sums.shape[0]:
        pieces = replace(counts, sums=sums[short].tocsc())
        counts = counts.hiding(_mended(pieces, threshold).hidden)
    return _mended(counts, threshold)


def _mended(counts: Counts, threshold: int) -> Counts:
    """Takes the exposed counts of each table one by one, and withholds what the cheapest move for each changes."""
    tables = counts.tables()
    exposed = _exposed(counts, counts.small, threshold)
    while exposed.any():
        candidates = np.flatnonzero(exposed)
        unsafe_tables, firsts = np.unique(tables[candidates], return_index=True)
        which = np.flatnonzero(np.isin(tables, unsafe_tables))
        move = np.zeros(len(tables))
        move[which] = _cheapest_move(counts.take(which), np.isin(which, candidates[firsts]), threshold)
        counts = counts.hiding(np.abs(move) > TOLERANCE)
        exposed &= counts.values + move < threshold - TOLERANCE
        exposed = _exposed(counts, exposed, threshold)
    return counts


def _exposed(counts: Counts, doubtful: Flags, threshold: int) -> Flags:
    """Those of the doubtful counts for which no move was found. One move clears many, so a few programmes do."""
    doubtful = doubtful.copy()
    which = np.flatnonzero(counts.hidden)
    tables = counts.take(which).tables()
    hopeful = doubtful[which]
    while hopeful.any():
        kept = np.isin(tables, tables[hopeful])
        which, tables = which[kept], tables[kept]
        move = _widest_move(counts.take(which), doubtful[which], threshold)
        cleared = doubtful[which] & (counts.values[which] + move >= threshold - TOLERANCE)
        doubtful[which[cleared]] = False
        hopeful = doubtful[which] & np.isin(tables, tables[cleared])
    return doubtful


def _widest_move(counts: Counts, wanted: Flags, threshold: int) -> Numbers:
    """A move that takes the wanted counts as far towards the threshold as they can go together."""
    shortfall = np.where(wanted, threshold - counts.values, np.inf)
    beyond = np.flatnonzero(wanted)
    steps = _solve(
        costs=np.concatenate([-1 / (shortfall + counts.room), np.zeros(len(beyond))]),
        sums=sparse.hstack([counts.sums, counts.sums[:, beyond]], format="csc"),
        lower=np.concatenate([-counts.room, np.zeros(len(beyond))]),
        upper=np.concatenate([shortfall, np.full(len(beyond), np.inf)]),
    )
    return steps[: len(wanted)]


def _cheapest_move(counts: Counts, wanted: Flags, threshold: int) -> Numbers:
    """The move that takes the wanted counts to the threshold and changes the least of what is still shown."""
    shown = np.flatnonzero(~counts.hidden)
    least = np.where(wanted, threshold - counts.values, np.where(counts.hidden, -counts.room, 0))
    # A count that is shown costs as much to lower as to raise, so it has a second variable for its fall.
    steps = _solve(
        costs=np.concatenate([np.where(counts.hidden, 0, counts.costs), counts.costs[shown]]),
        sums=sparse.hstack([counts.sums, -counts.sums[:, shown]], format="csc"),
        lower=np.concatenate([least, np.zeros(len(shown))]),
        upper=np.concatenate([np.full(len(least), np.inf), counts.room[shown]]),
    )
    move = steps[: len(least)]
    move[shown] -= steps[len(least) :]
    return move


def _solve(costs: Numbers, sums: sparse.csc_array, lower: Numbers, upper: Numbers) -> Numbers:
    """There is always a solution, since all the counts can grow in proportion."""
    sums.indices, sums.indptr = sums.indices.astype(np.int32), sums.indptr.astype(np.int32)  # as older scipy requires
    result = milp(
        costs, constraints=LinearConstraint(sums, 0, 0), bounds=Bounds(lower, upper), options={"presolve": False}
    )
    if not result.success:
        raise QueryError(
            f"--min-count: the audit of the withheld counts failed, so nothing was delivered: {result.message} "
            "Try one --dataset, or a larger --age-width."
        )
    return np.asarray(result.x, dtype=np.float64)
