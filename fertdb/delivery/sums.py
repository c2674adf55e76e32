"""The sums that tie the counts of births, or of women, together: over statuses, ages, regions and groups.

A total that the cells lack may be published elsewhere. So it is added as a cell too, which is taken as known unless
nothing else can make a count safe. The same goes for the gap between a total and parts that don't add up to it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse

from fertdb.delivery import audit, nesting
from fertdb.delivery.audit import TOLERANCE, Counts, Flags, Indices, Numbers

# The depths to which a cell can be withheld.
STATUSES, WHOLE = 1, 2

# The columns of sql/delivery/counts_by_status.sql: those that don't overlap, and the sums of them, each after its terms.
_FINEST = ["married", "cohabiting", "not_in_union", "other_unmarried", "unknown", "marital_only", "nonmarital_only"]
_ADDED = {
    "unmarried": {"cohabiting": 1, "not_in_union": 1, "other_unmarried": 1},
    "marital": {"married": 1, "marital_only": 1},
    "nonmarital": {"unmarried": 1, "nonmarital_only": 1},
    "unknown_in_law": {"unknown": 1, "marital_only": -1, "nonmarital_only": -1},
    "whole": {"married": 1, "unmarried": 1, "unknown": 1},
}
_COLUMNS = [*_FINEST, *_ADDED]
_LAST_RESORT = 1e4

# From the cells, a row for each term of a sum: the term's place among them as the index, and the keys of its total.
Summing = Callable[[pd.DataFrame], pd.DataFrame]


class Marker:
    """Finds the depth to which each cell is withheld, by its number. The frames are from counts_by_status.sql.

    Counts that are derived from loaded ones can be worked back. So the loaded ones are audited first, as if they were
    delivered, and whatever rests on one that is withheld goes too.
    """

    def __init__(self, groupings: Sequence[str], threshold: int) -> None:
        self._groupings, self._threshold = groupings, threshold
        self._keys = ["dataset", "year", *groupings, "age", "age_width"]

    def births(self, cells: pd.DataFrame, stated: pd.DataFrame | None) -> "pd.Series[int]":
        """`stated` lacks the births of unknown age that `cells` have a share of."""
        cells = _unmarked(cells)
        if stated is not None:
            stated = _unmarked(stated)
            stated = stated.loc[stated.index.intersection(cells.index)]
            before, after = stated[_FINEST], cells.loc[stated.index, _FINEST]
            factors = after / before.where(before.abs() > TOLERANCE)
            stated["is_spread"] = (after - before).abs().max(axis=1) > TOLERANCE
            # Whole numbers, each times a factor of its own, can be told from their sum alone.
            stated["betrays_statuses"] = factors.max(axis=1) - factors.min(axis=1) > TOLERANCE
            # The other years are there only to show which regions are part of which.
            stated["is_audited"] = stated.groupby(["dataset", "year"]).is_spread.transform("any")
            stated["depth"] = self._depths(stated, are_events=True)
            for column in ("is_spread", "betrays_statuses", "depth"):
                cells.loc[stated.index, column] = stated[column]
        return self._depths(cells, are_events=True)

    def women(self, cells: pd.DataFrame, stocks: Sequence[pd.DataFrame]) -> "pd.Series[int]":
        """`stocks` are those at the start and at the end of each cell's year, if there are any."""
        cells = _unmarked(cells)
        if stocks:
            opening, closing = stocks
            dated = pd.concat([opening, closing.assign(year=closing.year + 1)], ignore_index=True)
            # A stock serves two years, which may classify it in different ways.
            dated["way"] = dated.groupby([*self._keys, *_FINEST]).ngroup()
            ways = dated.sort_values("way").drop_duplicates("way")
            first, last = (ways.drop_duplicates(self._keys, keep=keep) for keep in ("first", "last"))
            for table in map(_unmarked, [first] if len(first) == len(ways) else [first, last]):
                table = table.reset_index(drop=True)
                found = table[self._keys].assign(depth=self._depths(table, are_events=False))
                depths = dated.merge(found).groupby("cell").depth.max()
                cells["depth"] = np.maximum(cells.depth, depths.reindex(cells.index, fill_value=0))
        return self._depths(cells, are_events=False)

    def _depths(self, cells: pd.DataFrame, are_events: bool) -> "pd.Series[int]":
        depths = cells.depth.to_numpy(copy=True)
        if len(cells):
            counts = _counts(cells.reset_index(drop=True), self._groupings, self._threshold, are_events)
            is_real = counts.cells < len(cells)
            places = np.where(is_real, counts.cells, 0)
            is_audited = is_real & cells.is_audited.to_numpy()[places]
            counts = replace(counts, small=counts.small & (is_audited | ~is_real))
            already = is_real & (counts.depths <= depths[places])
            hidden = audit.withheld(counts.hiding(already), self._threshold) & is_audited
            np.maximum.at(depths, counts.cells[hidden], counts.depths[hidden])
        return pd.Series(depths, index=cells.index).astype(int)


def _unmarked(cells: pd.DataFrame) -> pd.DataFrame:
    return cells.set_index("cell").assign(depth=0, is_audited=True, is_spread=False, betrays_statuses=False)


def _counts(cells: pd.DataFrame, groupings: Sequence[str], threshold: int, are_events: bool) -> Counts:
    """The counts of the cells with their sums. Each cell keeps its place as its number, and further ones follow."""
    keys = ["dataset", "year", *groupings, "age", "age_width"]
    table = cells[[*keys, *_FINEST, "is_spread", "betrays_statuses"]].assign(is_real=True, terms=0)
    for column, terms in _ADDED.items():
        table[column] = sum(sign * table[term] for term, sign in terms.items())
    summings = list(_summings(table, keys, groupings, are_events))
    for summing in summings:
        table = _with_totals(table, summing(table), keys)

    system = _System(table, _costs(table, keys, groupings), threshold)
    places = table[keys].reset_index(names="total")
    for summing in summings:
        pairs = summing(table)[keys].reset_index(names="term").merge(places, on=keys)
        system.add_sums(pairs.total.to_numpy(), pairs.term.to_numpy(), gaps_are_counts=are_events)
    return system.counts()


def _summings(table: pd.DataFrame, keys: list[str], groupings: Sequence[str], are_events: bool) -> Iterator[Summing]:
    age_groups = table[["dataset", "year", "age", "age_width"]].drop_duplicates()
    yield partial(_into_wider_ages, age_groups)
    if are_events:
        yield partial(_over_spread_ages, keys)
    for grouping in groupings:
        nested = _nested(table, keys, grouping)
        if len(nested):
            yield partial(_into_named_totals, grouping, nested)
            yield partial(_into_all, grouping, nested)
        yield partial(_into_all, grouping, nested[:0])


def _into_wider_ages(age_groups: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Where regions or groups differ in their age groups, the narrow ones add up to the wide."""
    pairs = age_groups.merge(age_groups, on=["dataset", "year"], suffixes=("", "_wide"))
    inside = (pairs.age >= pairs.age_wide) & (pairs.age + pairs.age_width <= pairs.age_wide + pairs.age_width_wide)
    pairs = pairs[inside & (pairs.age_width < pairs.age_width_wide)]
    terms = table[table.is_real].reset_index().merge(pairs).set_index("index")
    return terms.assign(age=terms.age_wide, age_width=terms.age_width_wide)


def _over_spread_ages(keys: list[str], table: pd.DataFrame) -> pd.DataFrame:
    """Events of unknown age are spread in proportion, so the fractions betray the total over the ages."""
    real = table[table.is_real]
    fractional = (real[_FINEST] - real[_FINEST].round()).abs().max(axis=1) > TOLERANCE
    spread = (fractional | real.is_spread).groupby([real[key] for key in keys[:-2]]).transform("any")
    return real[spread].assign(age=-1, age_width=0)


def _into_named_totals(grouping: str, nested: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    terms = table.reset_index().merge(nested).set_index("index")
    return terms.assign(**{grouping: terms.named_total})


def _into_all(grouping: str, nested: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Every region or group adds up to `all`, but for the totals of `nested`."""
    members = pd.MultiIndex.from_frame(table[["dataset", grouping]])
    is_total = members.isin(list(zip(nested.dataset, nested.named_total, strict=True))) | (table[grouping] == "all")
    return table[~is_total].assign(**{grouping: "all"})


def _nested(table: pd.DataFrame, keys: list[str], grouping: str) -> pd.DataFrame:
    """A row for each region or group and each other that it is a part of."""
    rows = []
    for dataset, cells in table[table[grouping] != "all"].groupby("dataset"):
        side_by_side = cells.set_index(keys)[_FINEST].stack().unstack(grouping, fill_value=0)
        for total, parts in nesting.totals(pd.DataFrame(side_by_side)).items():
            rows += [(dataset, part, total) for part in parts]
    return pd.DataFrame(rows, columns=["dataset", grouping, "named_total"])


def _with_totals(table: pd.DataFrame, terms: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The cells, and after them those of the totals that they lack."""
    if terms.empty:
        return table
    totals = terms.assign(terms=1).groupby(keys)[[*_COLUMNS, "terms"]].sum().reset_index()
    totals = totals.assign(is_real=False, is_spread=False, betrays_statuses=False)
    return pd.concat([table, totals]).drop_duplicates(keys, ignore_index=True)


def _costs(table: pd.DataFrame, keys: list[str], groupings: Sequence[str]) -> Numbers:
    """Least for the region or group that is smallest over all ages, so that few lose their TFR, and most for totals."""
    sizes = table.whole.where(table.is_real, 0).groupby([table[key] for key in keys[:-2]]).transform("sum")
    losses = np.log(3 + sizes.abs()) + np.log(3 + table.whole.abs()) / 50
    costs = losses * 3.0 ** (table[list(groupings)] == "all").sum(axis=1)
    # With no ties, the choice in one year does not hang on what else the solver has before it.
    lots = pd.util.hash_pandas_object(table[keys[1:]].astype(str), index=False) / 2.0**64
    return np.asarray(np.where(table.is_real, costs, _LAST_RESORT) * (1 + lots / 10_000), dtype=np.float64)


class _System:
    """Gathers the counts and their sums. A count of 0 is left out: the outsider is taken to know it."""

    def __init__(self, table: pd.DataFrame, costs: Numbers, threshold: int) -> None:
        self._threshold = threshold
        self._counts: list[pd.DataFrame] = []
        self._terms: list[tuple[Indices, Indices, Numbers]] = []
        self._sums = 0
        self._values = table[_COLUMNS].to_numpy(dtype=float)
        self._is_real = table.is_real.to_numpy(dtype=bool)
        self._numbers = np.full(self._values.shape, -1)
        self._cells = len(table)

        # A total of one term protects nothing.
        is_lone = table.terms.to_numpy() == 1
        # That a count is withheld suggests that it is not 0, except of the statuses of a small whole.
        status_floors = np.where(self._is_small(table.whole.to_numpy()), 0.0, 1.0)
        status_depths = np.where(table.betrays_statuses, WHOLE, STATUSES)
        for place, column in enumerate(_COLUMNS):
            values = self._values[:, place]
            terms = {_COLUMNS.index(term): sign for term, sign in _ADDED.get(column, {}).items()}
            if column != "whole":
                self._reuse_lone_terms(place, list(terms))
            new = np.flatnonzero((np.abs(values) > TOLERANCE) & (self._numbers[:, place] < 0))
            is_small = self._is_small(values[new])
            self._numbers[new, place] = self._add_counts(
                values[new],
                floors=1.0 if column == "whole" else status_floors[new],
                cells=np.where(self._is_real[new], new, self._new_cells(len(new))),
                depths=WHOLE if column == "whole" else status_depths[new],
                costs=costs[new] * (8 if column == "whole" else 1),
                hidden=is_small | is_lone[new],
                small=is_small & self._is_real[new],
            )
            if terms:
                rows = self._new_sums(len(table))
                for term, sign in (terms | {place: -1}).items():
                    self._terms.append((rows, self._numbers[:, term], np.full(len(rows), float(sign))))

    def add_sums(self, totals: Indices, terms: Indices, gaps_are_counts: bool) -> None:
        """Makes each cell of `totals` the sum of the cells beside it in `terms`, in every status."""
        wholes, lines = np.unique(totals, return_inverse=True)
        gaps = self._values[wholes]
        np.subtract.at(gaps, lines, self._values[terms])
        has_gap = np.abs(gaps) > TOLERANCE
        for place, column in enumerate(_COLUMNS):
            # Where the finest statuses add up, the others do too.
            needed = has_gap.any(axis=1) | (column in _FINEST)
            rows = self._new_sums(len(wholes))
            own = gaps[has_gap[:, place], place]
            # Whole events that a total has beyond its parts are a count of their own. Other gaps come from rounding.
            is_count = gaps_are_counts & (own > 0) & (np.abs(own - own.round()) < TOLERANCE) & self._is_small(own)
            numbers = self._add_counts(
                own,
                floors=1.0,
                cells=self._new_cells(len(own)),
                depths=WHOLE,
                costs=_LAST_RESORT,
                hidden=is_count,
                small=is_count,
            )
            self._terms += [
                (rows[needed], self._numbers[wholes[needed], place], np.full(needed.sum(), -1.0)),
                (rows[lines[needed[lines]]], self._numbers[terms[needed[lines]], place], np.ones(needed[lines].sum())),
                (rows[has_gap[:, place]], numbers, np.ones(len(numbers))),
            ]

    def counts(self) -> Counts:
        counts = pd.concat(self._counts)
        values = counts.pop("value").to_numpy()
        rows, numbers, signs = (np.concatenate(arrays) for arrays in zip(*self._terms, strict=True))
        rows, numbers, signs = rows[numbers >= 0], numbers[numbers >= 0], signs[numbers >= 0]
        # A difference below 0 is a count the other way round.
        sums = sparse.csc_array((signs * np.sign(values[numbers]), (rows, numbers)), shape=(self._sums, len(values)))
        sums.eliminate_zeros()
        return Counts(sums, np.abs(values).round(9), **{str(name): counts[name].to_numpy() for name in counts})

    def _reuse_lone_terms(self, place: int, terms: list[int]) -> None:
        """A sum of statuses that has just one term is that same count."""
        is_lone = (self._numbers[:, terms] >= 0).sum(axis=1) == 1
        for term in terms:
            same = is_lone & (np.abs(self._values[:, term] - self._values[:, place]) <= TOLERANCE)
            self._numbers[same, place] = self._numbers[same, term]

    def _is_small(self, values: Numbers) -> Flags:
        return np.abs(values) < self._threshold - TOLERANCE

    def _add_counts(self, values: Numbers, **fields: object) -> Indices:
        first = sum(map(len, self._counts))
        self._counts.append(pd.DataFrame({"value": values, **fields}))
        return first + np.arange(len(values))

    def _new_cells(self, number: int) -> Indices:
        self._cells += number
        return np.arange(self._cells - number, self._cells)

    def _new_sums(self, number: int) -> Indices:
        self._sums += number
        return np.arange(self._sums - number, self._sums)
