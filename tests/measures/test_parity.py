"""Cohorts and parity from simulated histories and small tables, against plain calculations."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from support import GROUPS, births, findings, only, stack, women

PARITIES = ["0", "1", "2", "3", "4+"]
# The yearly rate of the next birth at each parity, from 14 to 45.
RATES = np.array([0.07, 0.2, 0.08, 0.1, 0.15])


def simulated(size, seed):
    """Women born in 1950-1959, in century-month codes, who are followed to 55. A few births are of twins."""
    random = np.random.default_rng(seed)
    born = random.integers(601, 721, size)
    parity, rows = np.zeros(size, int), []
    for month in range(14 * 12, 45 * 12):
        count = (random.random(size) < RATES[parity.clip(max=4)] / 12) * (1 + (random.random(size) < 0.002))
        mothers = np.arange(size).repeat(count)
        rows.append(pd.DataFrame({"woman_id": mothers, "birth_date": born[mothers] + month}))
        parity += count
    people = pd.DataFrame({"woman_id": range(size), "birth_date": born, "exit_date": born + 55 * 12})
    people = people.assign(weight=random.integers(5, 15, size) / 10, region=random.choice(["North", "South"], size))
    return people, stack(*rows)


def table_of(rates, ages):
    """The births by order of the HFD's period table, for rates by age and parity."""
    left, total = np.eye(len(rates[0]))[0], 0
    for age in range(ages):
        m = np.array(rates[age])
        moving = left * m / (1 + m / 2)
        moving[-1] = 0
        born = (left + np.r_[0, moving[:-1]] / 2 - moving / 2) * m
        left, total = left + np.r_[0, born[:-1]] - np.r_[born[:-1], 0], total + born
    return total


@pytest.fixture(scope="module")
def register(module_db):
    people, children = simulated(6000, seed=3)
    module_db.load(women=people, children=children, dates="cmc", dataset="register")
    sizes = people.woman_id.map(children.woman_id.value_counts()).fillna(0)
    return module_db, people.assign(cohort=1900 + (people.birth_date - 1) // 12, children=sizes), children


def test_histories_give_the_womens_own_numbers_of_children(register):
    db, people, _ = register
    asked = {"dataset": "register", "where": {"region": "North"}}
    north = people.query("region == 'North'")
    sizes = pd.crosstab(north.cohort, north.children.clip(upper=4), north.weight, aggfunc="sum", normalize="index")
    assert_allclose(
        db.cohort_parity(**asked, ages=(15, 44)).pivot(index="year", columns="parity", values="share"),
        sizes,
        atol=1e-12,
    )
    means = (north.children * north.weight).groupby(north.cohort).sum() / north.groupby("cohort").weight.sum()
    assert_allclose(db.cohort_fertility(**asked).completed_fertility, means)


def test_the_period_table_recovers_the_rates_that_made_the_histories(register):
    db, *_ = register
    asked = {"dataset": "register", "where": {"region": "all"}, "pool": "year"}
    table = db.parity_table(**asked).query("age < 45")
    rates = (table.rate * table.exposure).groupby(table.parity).sum() / table.groupby("parity").exposure.sum()
    assert list(rates) == approx(RATES, rel=0.05) and table.age.min() == 14
    assert_allclose(table.groupby("age").survivors.sum(), 1)
    assert list(db.patfr(**asked).patfr[:5]) == approx(table_of([RATES] * 31, 31), rel=0.05)


def test_the_last_months_have_each_womans_parity_at_the_time(module_db):
    people, children = simulated(400, seed=4)
    people["exit_date"] = 1050
    children = children.query("birth_date < 1050")
    module_db.load(women=people.drop(columns="region"), children=children, dates="cmc", dataset="survey")
    months = people.merge(pd.DataFrame({"month": range(1050 - 36, 1050)}), how="cross")
    earlier = months.merge(children, on="woman_id", suffixes=("", "_child")).query("birth_date_child <= month")
    counts = earlier.groupby(["woman_id", "month"]).size().rename("parity")
    months = months.join(counts, on=["woman_id", "month"]).fillna(0)
    expected = months.groupby([(months.month - months.birth_date) // 12, months.parity.clip(upper=4)]).weight.sum() / 12
    found = module_db.parity_table(dataset="survey", last_months=36).query("exposure > 0")
    assert_allclose(found.exposure, expected)
    assert found.survivors.isna().all() and found.note.notna().all()  # nobody is seen under 24


def test_a_forecast_passes_over_the_year_in_which_a_survey_ends(module_db):
    """Each woman has a birth every December, and one more in the February in which all exit."""
    people = pd.DataFrame(
        {"woman_id": range(45), "birth_date": [f"{year}-07" for year in range(1960, 2005)], "exit_date": "2020-03"}
    )
    dates = [(woman, f"{year}-12") for woman in range(45) for year in range(1975 + woman, min(2010 + woman, 2020))]
    dates += [(woman, "2020-02") for woman in range(15, 45)]
    module_db.load(women=people, children=pd.DataFrame(dates, columns=["woman_id", "birth_date"]), dataset="stub")
    row = only(module_db.cohort_fertility(dataset="stub", complete="freeze", age_width=5, where={"year": 1990}))
    # She has had 15, and 2019's rate at age 29 stands for the second half of that age.
    assert [row.completed_fertility, row.observed_fertility] == approx([35.5, 15]) and "rates of 2019" in row.note


def test_one_cohorts_births_under_15_and_late_entries(module_db):
    people = pd.DataFrame({"woman_id": range(10), "birth_date": "1958-03", "exit_date": "2010-01"})
    people["entry_date"] = [None] * 9 + ["1980-01"]
    children = pd.DataFrame({"woman_id": [0], "birth_date": "1971-09"})
    unions = pd.DataFrame({"woman_id": [1], "start_date": "1981-01"})
    module_db.load(women=people, children=children, unions=unions, dataset="one cohort")
    asked = {"dataset": "one cohort", "pool": "year"}
    assert module_db.patfr(**asked).patfr[0] == approx(1 / 9, abs=0.02)
    for name in ("patfr", "parity_progression", "union_summary"):
        assert "entered late" in module_db.measure(name, **asked).note[0], name


def by_order(counts, **columns):
    return stack(*(births(count, birth_order=order, **columns) for order, count in counts.items()))


def by_parity(counts, ages=GROUPS, **columns):
    return stack(*(women(count, ages, parity=parity, **columns) for parity, count in counts.items()))


ORDERS, WOMEN = {"1": 40, "2": 30, "3+": 10}, {"0": 500, "1": 300, "2+": 200}
WHOLE = table_of([[0.08, 0.1, 0.05]] * 35, 35)


@pytest.fixture(scope="module")
def tables(module_db):
    cases = {
        "whole": (ORDERS, WOMEN),
        "finer women": (ORDERS, {"0": 500, "1": 300, "2": 150, "3+": 50}),
        "finer births": ({"1": 40, "2": 30, "3": 6, "4+": 4}, WOMEN),
        "unknown": (ORDERS, {"0": 400, "1": 240, "2+": 160, "unknown": 200}),
        "four parities": ({"1": 40, "2": 30, "3": 6, "4+": 4}, {"0": 500, "1": 300, "2": 150, "3+": 50}),
        "mostly unknown": (ORDERS, {"0": 50, "1": 300, "2+": 200, "unknown": 450}),
        "no women": (ORDERS, {"0": 800, "1": 0, "2+": 200}),
        "too many": ({"1": 40, "2": 90, "3+": 10}, {"0": 780, "1": 20, "2+": 200}),
    }
    module_db.load(
        stack(*(by_order(counts, region=name) for name, (counts, _) in cases.items())),
        stack(*(by_parity(counts, region=name) for name, (_, counts) in cases.items())),
        dataset="tables",
    )
    return module_db


@pytest.mark.parametrize("region", ["whole", "finer women", "finer births", "unknown"])
def test_orders_and_parities_meet_at_the_lower_open_one(tables, region):
    found = tables.patfr(dataset="tables", where={"region": region})
    assert list(found.birth_order) == ["1", "2", "3+", "all"] and list(found.patfr) == approx([*WHOLE, WHOLE.sum()])
    assert found.note.notna().all() == (region == "unknown")


def test_pooled_regions_share_an_open_parity(tables):
    found = tables.patfr(dataset="tables", pool="region", where={"region": ["whole", "four parities"]})
    assert list(found.patfr) == approx([*WHOLE, WHOLE.sum()]) and found.note.isna().all()


def test_births_without_women_at_the_parity_before(tables):
    found = tables.patfr(dataset="tables").set_index(["region", "birth_order"])
    assert np.isnan(found.patfr["no women", "all"]) and "no women at the parity before" in found.note["no women", "all"]
    assert np.isnan(found.patfr["mostly unknown", "1"]) and "unknown parity" in found.note["mostly unknown", "1"]
    assert "a rate over 2 counts as 2" in found.note["too many", "2"]
    assert found.patfr["too many", "2"] <= found.patfr["too many", "1"]
    assert tables.parity_table(dataset="tables").survivors.min() >= 0
    warned = tables.checks(dataset="tables", where={"check": "births_without_parity"})
    assert set(warned.region) == {"no women", "too many"}


def test_single_ages_meet_a_census_on_its_groups(module_db):
    ages = range(15, 50)
    orders = stack(*(births([count / 5] * 35, ages, birth_order=order) for order, count in ORDERS.items()))
    module_db.load(orders, women([100, 150, 200, 250, 300] * 7, ages), dataset="census")
    module_db.load(populations=by_parity(WOMEN), dataset="census")
    assert list(module_db.patfr(dataset="census").patfr[:3]) == approx(WHOLE)


def test_impossible_cohorts_and_those_not_seen_from_15(module_db):
    years, cases = range(1970, 2010), {"sound": (20, 10), "over 1": (40, 10), "more seconds": (10, 12)}
    counted = (
        by_order({"1": first, "2": second, "3+": 5}, year=year, region=name)
        for name, (first, second) in cases.items()
        for year in years
    )
    people = (women(year=year, region=name) for name in cases for year in years)
    module_db.load(stack(*counted), stack(*people), dataset="series")
    found = module_db.cohort_parity(dataset="series", where={"year": 1957}).set_index(["region", "parity"])
    assert list(found.share["sound"]) == approx([0.3, 0.35, 0.35])
    assert list(found.progression_ratio["sound"][:2]) == approx([0.7, 0.5])
    for region in ("over 1", "more seconds"):
        assert found.share[region].isna().all() and found.note[region].str.contains("add up to over 1").all()
    warned = module_db.checks(dataset="series", where={"check": "impossible_parities"})
    assert set(warned.region) == {"over 1", "more seconds"} and "cohort_not_seen" in findings(
        module_db, dataset="series"
    )

    first = module_db.patfr(dataset="series", where={"birth_order": "1"}).set_index(["region", "year"])
    assert first.patfr["sound", 2009] == approx(0.7, abs=0.002) and np.isnan(first.patfr["over 1", 2009])
    assert np.isnan(first.patfr["sound", 1990]) and "since age 15" in first.note["sound", 1990]
    pooled = module_db.patfr(dataset="series", period=(2007, 2009), where={"region": "sound", "birth_order": "1"})
    assert only(pooled).patfr == approx(first.patfr["sound", 2009])
