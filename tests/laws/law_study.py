"""One database that holds every variant, and each measure's rows for them, queried once."""

from collections import defaultdict

from simulated_tables import life_table
from variants import QUERIES, REGION, TOGETHER, YEAR

import fertdb
from fertdb.rendering import templates
from support import REQUIRED_OPTIONS, stack

# checks describes the data, so it is meant to change with them.
MEASURES = {name: measure for name, measure in templates.measures().items() if name != "checks"}
# A period leaves no two years to compare.
BETWEEN_REGIONS = {"compare": "region", "from_": "North", "to": "South"}


def takes(name, query):
    return set(QUERIES[query]) <= set(MEASURES[name].options)


def compares(name):
    return "compare" in MEASURES[name].options


def as_rows(frame):
    """Dicts with None for NULL. The laws compare thousands of small results, which frames are too slow for."""
    columns = [frame[column].to_numpy(dtype=object, na_value=None).tolist() for column in frame]
    names = list(frame.columns)
    return [dict(zip(names, values, strict=True)) for values in zip(*columns, strict=True)]


class Study:
    """Built from pairs of a variant and a query that will be asked of it."""

    def __init__(self, db, asked):
        self.db = db
        self.asked = dict.fromkeys(asked)
        self.refused = set()
        self._results = {}
        datasets = defaultdict(list)
        for variant in dict.fromkeys(variant for variant, _ in self.asked):
            datasets[variant.dataset].append(variant)
        for dataset, variants in datasets.items():
            try:
                self._load(dataset, variants)
            except fertdb.InputError:
                if not all(variant.may_be_refused for variant in variants):
                    raise
                self.refused.update(variants)

    def rows(self, name, variant, query, between_regions=False):
        """A measure's rows for one variant."""
        assert (variant, query) in self.asked, f"No law said that it would ask {query} of {variant}."
        between_regions = compares(name) and (between_regions or "period" in QUERIES[query])
        key = (name, query, between_regions)
        if key not in self._results:
            self._results[key] = self._measure(*key)
        return self._results[key][variant.dataset, variant.name]

    def _load(self, dataset, variants):
        assert len({variant.name for variant in variants}) == len(variants), f"Variants of {dataset} share a name."
        parts = defaultdict(list)
        for variant in variants:
            for name, table in variant.tables.items():
                parts[name].append(_labelled(name, table, variant))
        tables = {name: _stacked(frames) for name, frames in parts.items()}
        if "surveys" in tables:
            self.db.estimate_cohabitation(**tables, dataset=dataset)
            return
        by = [column for column in ("variant", "education") if any(column in table for table in tables.values())]
        dates = {"dates": "cmc"} if "women" in tables else {}
        self.db.load(**tables, life_table=life_table(), dataset=dataset, by=by, **dates)

    def _measure(self, name, query, between_regions):
        measure = MEASURES[name]
        options = QUERIES[query] | {key: value for key, value in REQUIRED_OPTIONS.items() if key in measure.options}
        if between_regions:
            options |= BETWEEN_REGIONS
        frame = self.db.measure(name, **options, **self._narrowing(measure, query))

        found = defaultdict(list)
        for row in as_rows(frame):
            dataset, variant = row.pop("dataset"), row.pop("variant")
            if variant == "all":  # of estimate_cohabitation, whose variants are regions
                variant, row["region"] = row["region"], REGION
            found[dataset, variant].append(row)
        return found

    def _narrowing(self, measure, query):
        """The options that keep a query to the variants asked, and without a pool to their own regions.

        A fit costs up to 30 ms a key, so it is kept to the year and region that variants tamper with.
        """
        variants = [variant for variant, asked in self.asked if asked == query]
        estimates = [variant.name for variant in variants if "surveys" in variant.tables]
        where = {
            "dataset": sorted({variant.dataset for variant in variants}),
            "variant": sorted({"all" if "surveys" in variant.tables else variant.name for variant in variants}),
        }
        if "region" not in QUERIES[query].get("pool", ()):
            others = [] if measure.fit and not compares(measure.name) else ["North", "East"]
            where["region"] = [REGION, TOGETHER, *others, *estimates]
        if measure.fit and "period" in measure.options and "period" not in QUERIES[query]:
            return {"where": where, "period": (YEAR, YEAR)}
        return {"where": where}


def _labelled(name, table, variant):
    """The table, marked as the variant's own."""
    if name in ("surveys", "legal"):  # estimate_cohabitation has no dimension but the region
        return table.assign(region=variant.name)
    for column in ("woman_id", "household_id"):
        if column in table:
            table = table.assign(**{column: variant.name + " " + table[column].astype(str)})
    return table if name in ("children", "unions") else table.assign(variant=variant.name)


def _stacked(frames):
    """One table, in which a variant that lacks a breakdown holds its total."""
    absent = {"sex": "female"} | dict.fromkeys(["education", "marital_status", "birth_order"], "Total")
    table = stack(*frames)
    return table.fillna({column: label for column, label in absent.items() if column in table})
