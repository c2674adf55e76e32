"""Simulated published tables: counts, rates, a mother-by-child table, and the inputs of estimate_cohabitation.

A set of tables is a dict of frames, named as `db.load` names them. Ages are labels, as in a file.
"""

import re

import numpy as np
import pandas as pd

from support import stack

REGIONS = ["North", "South"]
YEARS = [2010, 2011, 2012]
COUNT_COLUMNS = ["births", "population", "marriages", "divorces", "children", "women"]
STATUSES = [
    ("married", "married"),
    ("never_married", "cohabiting"),
    ("never_married", "not_in_union"),
    ("divorced", "not_in_union"),
]


def grid(**columns):
    return pd.MultiIndex.from_product(columns.values(), names=list(columns)).to_frame(index=False)


def bell(age, peak, spread):
    return np.exp(-(((age - peak) / spread) ** 2) / 2)


def added_up(table, **labels):
    """The table with these columns relabelled, and the rows that this makes alike added up."""
    table = table.assign(**labels)
    counts = [column for column in table if column in COUNT_COLUMNS]
    return table.groupby([column for column in table if column not in counts], as_index=False, dropna=False).sum()


def all_added_up(tables, **labels):
    return {name: added_up(table, **labels) for name, table in tables.items()}


def first_age(table):
    """The first age of each row's group; for `Under 20`, 19."""
    ages = {label: int(re.search(r"\d+", str(label))[0]) - ("Under" in str(label)) for label in set(table.age)}
    return table.age.map(ages)


def in_fives(table, under=0, over=200):
    """The table added up to five-year groups, with open groups below `under` and from `over`."""
    first = first_age(table) // 5 * 5
    labels = first.astype(str) + "-" + (first + 4).astype(str)
    return added_up(table, age=labels.mask(first < under, f"Under {under}").mask(first >= over, f"{over}+"))


def with_open_ends(table, under, over):
    """A table of single ages, with open groups below `under` and from `over`."""
    age = first_age(table)
    return added_up(table, age=table.age.mask(age < under, f"Under {under}").mask(age >= over, f"{over}+"))


def counts_by_single_age(seed=1):
    """Births, populations, marriages and divorces by region and education. Every member has its own size and schedules.

    Births outside marriage are few, and no cell is empty, so that the whole tables call for no note.
    """
    random = np.random.default_rng(seed)
    keys = grid(region=REGIONS, education=["low", "high"], year=YEARS)
    keys = keys.assign(size=random.uniform(2e4, 6e4, len(keys)), delay=random.uniform(-0.7, 0.7, len(keys)))

    def drawn(rows, column, mean):
        rows = rows.assign(**{column: 1 + random.poisson(mean)}, age=rows.age.astype(str))
        return rows.drop(columns=["size", "delay"])

    def ever_married(rows):
        return 0.02 + 0.88 / (1 + np.exp((26 + rows.delay - rows.age) / 3))

    people = keys.merge(grid(sex=["female", "male"], age=range(15, 60)), how="cross")
    people = people.merge(pd.DataFrame(STATUSES, columns=["marital_status", "conjugal_state"]), how="cross")
    share = np.where(people.marital_status == "never_married", 1 - ever_married(people), ever_married(people))
    share *= np.tile([0.9, 0.2, 0.8, 0.1], len(people) // len(STATUSES))

    births = keys.merge(
        grid(age=range(15, 50), conjugal_state=["married", "cohabiting", "not_in_union"], birth_order=["1", "2", "3+"]),
        how="cross",
    )
    peak = births.birth_order.map({"1": 26, "2": 29, "3+": 32}) + births.delay
    level = births.conjugal_state.map({"married": 0.06, "cohabiting": 0.003, "not_in_union": 0.001})
    level *= np.where(births.conjugal_state == "married", ever_married(births), 1)

    weddings = keys.merge(
        grid(sex=["female"], age=range(15, 50), previous_status=["never_married", "divorced"]), how="cross"
    )
    rate = weddings.previous_status.map({"never_married": 0.06, "divorced": 0.004})
    rate *= bell(np.log(weddings.age - 10), np.log(15 + weddings.delay), 0.35)
    partings = keys.merge(grid(sex=["female"], age=range(15, 50)), how="cross")
    return {
        "births": drawn(births, "births", births["size"] * level * bell(births.age, peak, 7)),
        "populations": drawn(people, "population", people["size"] * share),
        "marriages": drawn(weddings, "marriages", weddings["size"] * rate),
        "divorces": drawn(partings, "divorces", partings["size"] * ever_married(partings) * 0.015),
    }


def life_table():
    """One for every year and region. It has age groups, so that own_children does not take it up."""
    return pd.DataFrame({"age": [f"{age}-{age + 4}" for age in range(0, 60, 5)], "Lx": np.linspace(4.95, 4.5, 12)})


def rates_of(counts):
    """The rates that an office would publish from these counts. Unrounded, so that one derived from the others is the same."""
    keys = ["region", "year", "age"]
    births, weddings = counts["births"], counts["marriages"]
    women = counts["populations"].query("sex == 'female'")

    def total(table, column):
        return table.groupby(keys)[column].sum()

    born, marital = total(births, "births"), total(births[births.conjugal_state == "married"], "births")
    everyone, wives = total(women, "population"), total(women[women.marital_status == "married"], "population")
    first_marriages = total(weddings[weddings.previous_status == "never_married"], "marriages")
    rates = {
        "asfr": born / everyone,
        "marital_rate": marital / wives,
        "nonmarital_rate": (born - marital) / (everyone - wives),
        "first_marriage_rate": first_marriages / total(women[women.marital_status == "never_married"], "population"),
        "proportion_married": wives / everyone,
        "marital_ratio": marital / born,
    }
    return {"rates": pd.DataFrame(rates).dropna().reset_index()}


def by_parity(counts):
    """The same births and women without statuses, and with the women by parity."""
    women = added_up(counts["populations"].query("sex == 'female'").drop(columns=["marital_status", "conjugal_state"]))
    women = women.merge(grid(parity=["0", "1", "2+"]), how="cross")
    mothers = (first_age(women) - 10) / 60
    share = np.select([women.parity == "0", women.parity == "1"], [1 - mothers, mothers / 3], 2 * mothers / 3)
    births = added_up(counts["births"].drop(columns="conjugal_state"))
    return {"births": births, "populations": women.assign(population=(women.population * share).round())}


def long_series(seed=2):
    """Enough years to complete a few cohorts, by birth order but without statuses."""
    random = np.random.default_rng(seed)
    rows = grid(region=["South"], year=range(1977, 2014), age=range(15, 50))
    women = random.integers(8000, 12000, len(rows))
    births = stack(
        *(
            rows.assign(birth_order=order, births=1 + random.poisson(women * level * bell(rows.age, peak, 7)))
            for order, level, peak in (("1", 0.05, 26), ("2", 0.03, 29), ("3+", 0.015, 32))
        )
    )
    return {"births": in_fives(births), "populations": in_fives(rows.assign(population=women))}


def mother_child(seed=3):
    """A census of 2012. A tenth as many children are unmatched as matched in each region, so their shares pool."""
    random = np.random.default_rng(seed)
    women = grid(region=REGIONS, year=[2012], mother_age=range(15, 65))
    rows = women.assign(women=random.integers(8000, 12000, len(women))).merge(grid(child_age=range(4)), how="cross")
    age_at_birth = rows.mother_age - rows.child_age
    rows["children"] = 10 * random.poisson(
        rows.women * 0.012 * bell(age_at_birth, 28, 7) * age_at_birth.between(15, 49)
    )
    unmatched = added_up(rows, mother_age=99, women=0)
    return {"mother_child": stack(rows, unmatched.assign(children=unmatched.children // 10))}


def cohabitation_inputs(seed=4):
    """Two surveys in age groups, and legal totals by single age."""
    random = np.random.default_rng(seed)
    legal = grid(
        year=YEARS, sex=["female", "male"], age=range(20, 50), marital_status=["never_married", "married", "divorced"]
    )
    level = legal.marital_status.map({"never_married": 4000, "married": 5000, "divorced": 1000})
    legal["population"] = random.poisson(level)

    groups = in_fives(legal).merge(grid(survey=["a", "b"]), how="cross")
    married, others = groups[groups.marital_status == "married"], groups[groups.marital_status != "married"]

    def sampled(rows, share, **labels):
        return rows.assign(population=random.poisson(rows.population * share), **labels)

    surveys = stack(
        sampled(married, 0.94, conjugal_state="not cohabiting"),
        sampled(married, 0.05, conjugal_state="not cohabiting", marital_status="separated"),
        sampled(married, 0.01, conjugal_state="cohabiting", marital_status="separated"),
        sampled(others, 0.75, conjugal_state="not cohabiting"),
        sampled(others, 0.25, conjugal_state="cohabiting"),
    )
    return {"surveys": surveys, "legal": legal}
