"""Life tables from histories, worked out slowly and plainly: woman by woman, and then month by month."""

import numpy as np
import pandas as pd

NEVER = 10**6
OUTCOMES = {
    "first_union": ["cohabitation", "marriage"],
    "first_marriage": ["marriage"],
    "first_birth": ["birth"],
    "second_birth": ["birth"],
    "first_cohabitation_end": ["marriage", "dissolution"],
    "first_marriage_end": ["separation", "widowhood"],
}


def month(date):
    return NEVER if pd.isna(date) else date.year * 12 + date.month - 1


def _waits(woman, births, unions):
    """Each of her waits: its name, the month in which it starts, the month of its event, and the outcome."""
    born = month(woman.birth_date)
    dates = [born, *sorted(map(month, births)), NEVER]
    for parity in range(len(dates) - 1):
        yield parity, dates[parity], dates[parity + 1], "birth"
    yield "first_birth", born, dates[1], "birth"
    if births and dates[2] > dates[1]:
        yield "second_birth", dates[1], dates[2], "birth"

    marriages = [union for union in unions if pd.notna(union.marriage_date)]
    yield "first_marriage", born, month(marriages[0].marriage_date) if marriages else NEVER, "marriage"
    if marriages:
        yield (
            "first_marriage_end",
            month(marriages[0].marriage_date),
            month(marriages[0].end_date),
            marriages[0].end_reason,
        )

    if not unions:
        yield "first_union", born, NEVER, None
    elif unions[0].marriage_date == unions[0].start_date:
        yield "first_union", born, month(unions[0].start_date), "marriage"
    else:
        start, wedding, end = map(month, (unions[0].start_date, unions[0].marriage_date, unions[0].end_date))
        yield "first_union", born, start, "cohabitation"
        yield "first_cohabitation_end", start, min(wedding, end), "marriage" if wedding <= end else "dissolution"


def waits(tables):
    """One row for each wait. The never-married whom a woman's factor stands for have rows with `added`."""
    births = tables["children"].groupby("woman_id").birth_date.agg(list).to_dict()
    unions = {}
    for union in tables["unions"].sort_values("start_date").itertuples():
        if union.start_date != union.end_date:
            unions.setdefault(union.woman_id, []).append(union)
    rows = []
    for woman in tables["women"].itertuples():
        own = _waits(woman, births.get(woman.woman_id, []), unions.get(woman.woman_id, []))
        entry = 0 if pd.isna(woman.entry_date) else month(woman.entry_date) + (woman.entry_date.day > 1)
        seen = (woman.woman_id, entry, month(woman.exit_date))
        rows += [(*seen, False, *wait) for wait in own]
        rows += [(*seen, True, *wait) for wait in _waits(woman, [], [])]
    columns = ["woman_id", "entry", "exit", "added", "wait", "start", "event", "outcome"]
    return pd.DataFrame(rows, columns=columns).merge(tables["women"])


def weighted(rows, factor):
    return rows.assign(weight=rows.weight * np.where(rows.added, rows[factor] - 1, 1)).query("weight > 0")


class Table:
    """One wait's life table over `months` months. In a period, only its calendar years count, and no exit month does."""

    def __init__(self, rows, months, years=None):
        self.rows = rows = rows[rows.start < rows.exit]
        start, event, entry, last = (rows[[column]].to_numpy() for column in ("start", "event", "entry", "exit"))
        calendar = start + np.arange(months)
        self.at_risk = (entry <= calendar) & (calendar <= event) & (calendar <= last)
        if years:
            self.at_risk &= np.isin(calendar // 12, years) & (calendar < last)
        self.has_event = self.at_risk & (calendar == event) & (calendar < last)

    def hazard(self, outcome, weights):
        """`weights` has a row for each replicate. The outcome no_event stands for any."""
        own = self.has_event & ((self.rows[["outcome"]].to_numpy() == outcome) | (outcome == "no_event"))
        return weights @ own / np.maximum(weights @ self.at_risk, 1e-300)

    def chance(self, outcome, weights=None):
        weights = self.rows.weight.to_numpy() if weights is None else weights
        staying = np.cumprod(1 - self.hazard("no_event", weights), axis=-1)
        before = np.concatenate([np.ones_like(staying[..., :1]), staying[..., :-1]], axis=-1)
        return staying if outcome == "no_event" else np.cumsum(before * self.hazard(outcome, weights), axis=-1)

    def net(self, outcome):
        return 1 - np.cumprod(1 - self.hazard(outcome, self.rows.weight.to_numpy()))

    def errors(self, outcome, women, method):
        """By the jackknife, or from the slope in each cluster's weight. `women` are all those of the sample."""
        weights, variance = self.rows.weight.to_numpy(), 0
        if "cluster" not in women:
            own = self.rows.woman_id.to_numpy() == self.rows.woman_id.unique()[:, None]
            return np.sqrt((self._slopes(outcome, weights, own) ** 2).sum(axis=0))
        for stratum, clusters in women.groupby("stratum").cluster.unique().items():
            inside, size = (self.rows.stratum == stratum).to_numpy(), len(clusters)
            own = inside & (self.rows.cluster.to_numpy() == np.asarray(clusters)[:, None])
            if method == "jackknife":
                replicas = self.chance(outcome, weights * ~own * np.where(inside, size / (size - 1), 1))
                variance += ((replicas - self.chance(outcome)) ** 2).sum(axis=0) * (size - 1) / size
            else:
                variance += self._slopes(outcome, weights, own).var(axis=0, ddof=1) * size
        return np.sqrt(variance)

    def _slopes(self, outcome, weights, own):
        more, less = (self.chance(outcome, weights * (1 + shift * own)) for shift in (1e-5, -1e-5))
        return (more - less) / 2e-5
