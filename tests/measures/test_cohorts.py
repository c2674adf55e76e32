"""Cohort fertility and parity from published tables, against the HFD, ONS and a published forecast."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from support import shared, stack

ORDERS = ["1", "2", "3", "4", "5+"]
PARITIES = ["0", "1", "2", "3", "4+"]


def hfd(name):
    return shared(f"{'hfd_germany/DEUTNP' if name[0] == '/' else 'hfd_east_germany/DEUTE'}{name.strip('/')}.txt")


def published(name):
    table = pd.read_csv(hfd(name), sep=r"\s+", skiprows=2, na_values=".").rename(columns={"x": "Age"})
    index = [column for column in ("Year", "Cohort", "Age") if column in table]
    if "Age" in table:
        table["Age"] = table.Age.str.rstrip("+-").astype(int) if table.Age.dtype != int else table.Age
    return table.set_index(index)


def by_parity(rows, column, index=("year", "age")):
    return rows.pivot(index=list(index), columns="parity", values=column)[PARITIES]


def assert_printed(found, expected, digits):
    assert len(expected) and expected.notna().all(axis=None)
    assert_allclose(found.loc[expected.index], expected, rtol=0, atol=0.5001 * 10**-digits)


@pytest.fixture(scope="module")
def germany(module_db):
    module_db.load(births=hfd("/birthsTR"), populations=hfd("/exposTR"), dataset="all")
    module_db.load(births=hfd("birthsTRbo"), populations=hfd("exposTR"), dataset="east")
    module_db.load(births=hfd("birthsRRbo"), populations=hfd("exposRRpa"), dataset="east by parity")
    return module_db


@pytest.mark.parametrize(("ages", "suffix", "cohorts"), [(None, "", 27), ((12, 39), "40", 37)])
def test_germanys_cohorts_to_the_printed_digit(germany, ages, suffix, cohorts):
    found = germany.cohort_fertility(dataset="all", ages=ages).set_index("year").dropna(subset="completed_fertility")
    assert len(found) == cohorts and found.note.isna().all()
    assert_printed(found.completed_fertility, published("/tfrVH")[f"CCF{suffix}"].dropna(), 3)
    assert_printed(found.mean_age, published("/mabVH")[f"CMAB{suffix}"].dropna(), 2)


@pytest.mark.parametrize("dataset", ["east", "east by parity"])
def test_east_germanys_patfr_to_the_printed_digit(germany, dataset):
    found = germany.patfr(dataset=dataset).dropna(subset="patfr")
    assert set(found.year) == {1986, 1987, 1988, 1989}
    for column, name, digits in [("patfr", "patfr", 3), ("mean_age", "pmab", 2)]:
        table = found.pivot(index="year", columns="birth_order", values=column)[["all", *ORDERS]]
        assert_printed(table, published(name), digits)
    assert found.note.str.contains("built up from cohorts' births").all() == (dataset == "east")


def test_east_germanys_period_table(germany):
    found, table = germany.parity_table(dataset="east"), published("pft")
    for column, headings in [("survivors", "l0x l1x l2x l3x l4x"), ("births", "b1x b2x b3x b4x b5px")]:
        expected = table[headings.split()].dropna()
        assert_allclose(10_000 * by_parity(found, column).loc[expected.index], expected, rtol=0, atol=1)
    women = published("exposRRpa").dropna()
    assert_allclose(by_parity(found, "exposure").loc[women.index], women, rtol=1e-4, atol=1)


def test_east_germanys_family_sizes(germany):
    table = published("cft")[["l0x", "l1x", "l2x", "l3x", "l4x"]]
    for age in (25, 39):
        found = germany.cohort_parity(dataset="east", ages=(12, age - 1)).dropna(subset="share")
        expected = table.xs(age, level="Age").dropna()
        assert len(expected) >= 10
        assert_allclose(10_000 * by_parity(found, "share", ["year"]).loc[expected.index], expected, rtol=0, atol=1)
    orders = published("tfrVHbo").loc[1941]
    ratios = germany.cohort_parity(dataset="east", ages=(12, 39), where={"year": 1941}).progression_ratio
    assert list(ratios[:2]) == approx([orders.CCF40_1, orders.CCF40_2 / orders.CCF40_1], abs=0.001)
    assert "not seen from age 15" in germany.cohort_parity(dataset="east", where={"year": 1940}).note[0]


@pytest.fixture(scope="module")
def ons(module_db):
    tidy = pd.read_csv(shared("ons_parity/ons_parity_tidy.csv"))
    orders = tidy.rename(columns={f"bo{number}": order for number, order in enumerate(ORDERS, start=1)})
    births = orders.melt(["cohort", "year", "age"], ORDERS, "birth_order", "births")
    women = tidy[["cohort", "year", "age", "women"]].rename(columns={"women": "population"})
    module_db.load(births, women, dataset="with cohorts")
    module_db.load(births.drop(columns="cohort"), women.drop(columns="cohort"), dataset="without")
    return module_db, tidy.set_index(["year", "age"])


ON_ITS_CONVENTION = [{"dataset": "with cohorts"}, {"dataset": "without", "cohort_rule": "year_minus_age"}]


@pytest.mark.parametrize("options", ON_ITS_CONVENTION)
def test_onss_women_by_parity_and_their_rates(ons, options):
    db, tidy = ons
    found = db.parity_table(**options)
    # 44 of its 11,760 counts are below 0.
    assert_allclose(by_parity(found, "exposure").loc[tidy.index], tidy.filter(regex="^par").clip(0), rtol=0, atol=2)
    many = tidy.filter(regex="^par").to_numpy() > 5000
    rates = 1000 * by_parity(found, "probability").loc[tidy.index].to_numpy()
    assert_allclose(rates[many], tidy.filter(regex="^bop").to_numpy()[many], rtol=5e-4)


@pytest.mark.parametrize("options", ON_ITS_CONVENTION)
def test_onss_cohorts(ons, options):
    db, _ = ons
    sizes = (
        pd.read_csv(shared("ons_parity/published_family_size_2014.csv")).query("exact_age == 30").set_index("cohort")
    )
    found = 100 * by_parity(db.cohort_parity(ages=(14, 29), **options), "share", ["year"])
    assert_allclose(found.loc[sizes.index], sizes.iloc[:, 1:], rtol=0, atol=0.6)
    children = pd.read_csv(shared("ons_parity/published_cumulative_fertility_2014.csv")).query("exact_age == 45")
    found = db.cohort_fertility(ages=(14, 44), **options).set_index("year").completed_fertility
    assert_allclose(found[children.cohort], children.children, rtol=0, atol=0.0075)


def test_onss_few_high_orders_among_girls_leave_its_patfr_standing(ons):
    found = ons[0].patfr(dataset="with cohorts").query("year >= 1965")
    assert found.patfr.notna().all() and found.note.str.contains("at the start of the year of age").all()


def test_cohorts_are_completed_as_by_myrskyla_goldstein_and_cheng(module_db):
    rates = pd.read_csv(shared("worked_examples/cohort_forecast_input.csv")).query("Year <= 1990")
    module_db.load(rates=rates.set_axis(["region", "year", "age", "asfr"], axis=1), dataset="rates")
    expected = pd.read_csv(shared("worked_examples/cohort_forecast_expected.csv")).set_index(["country", "cohort"])
    plain, trend, frozen = (
        module_db.cohort_fertility(dataset="rates", ages=(15, 44), complete=how).set_index(["region", "year"])
        for how in (None, "trend", "freeze")
    )
    assert_allclose(trend.completed_fertility[expected.index], expected.ccf_15_44, rtol=1e-9)

    sweden = rates.query("Code == 'SWE'").set_index(["Year", "Age"]).ASFR
    observed, added = sum(sweden[1960 + age, age] for age in range(15, 31)), sweden[1990][16:].sum()
    row = frozen.loc["SWE", 1960]
    assert [row.observed_fertility, row.forecast_fertility, row.age_to] == approx([observed, added, 30])
    assert row.forecast_share == approx(added / (observed + added)) and f"{row.forecast_share:.1%} of it" in row.note

    finished = plain.dropna(subset="completed_fertility")
    assert_allclose(trend.completed_fertility[finished.index], finished.completed_fertility)
    assert (trend.forecast_fertility[finished.index] == 0).all() and np.isnan(trend.completed_fertility["SWE", 1930])


def test_a_forecast_keeps_the_triangles_that_are_observed(germany):
    plain, frozen = (
        germany.cohort_fertility(dataset="all", complete=how).set_index("year") for how in (None, "freeze")
    )
    last = published("/asfrRR").ASFR[2017]
    # Women born in 1977 turn 40 in 2017, so half of that year of age is still to come.
    assert frozen.forecast_fertility[1977] == approx(last[40] / 2 + last.loc[41:49].sum(), abs=5e-5)
    assert frozen.observed_fertility[1977] == approx(plain.observed_fertility[1977] + last[40] / 2, abs=0.002)
    assert frozen.completed_fertility.dropna().index.max() == 2002


def test_steady_rates_give_every_cohort_the_same_fertility_whichever_side_has_cohorts(module_db):
    """One cohort in two is half as large again, and every woman has 0.05 births a year."""
    rows = pd.MultiIndex.from_product(
        [range(1970, 2012), range(15, 50), (0, 1)], names=["year", "age", "older"]
    ).to_frame(index=False)
    rows["cohort"] = rows.year - rows.age - rows.pop("older")
    women = rows.assign(population=500 + 250 * (rows.cohort % 2))
    born = rows.assign(births=0.05 * women.population)

    def squares(table):
        return table.drop(columns="cohort").groupby(["year", "age"], as_index=False).sum()

    def regions(**tables):
        return stack(*(table.assign(region=name) for name, table in tables.items())).fillna({"cohort": "Total"})

    module_db.load(
        regions(both=born, births=born, neither=squares(born)),
        regions(both=women, births=squares(women), neither=squares(women)),
        dataset="steady",
    )
    reached = squares(born).assign(cohort=lambda table: table.year - table.age)
    module_db.load(reached, squares(women), as_of="jan1", dataset="age reached")
    for options in ({"dataset": "steady"}, {"dataset": "steady", "pool": "region"}, {"dataset": "age reached"}):
        found = module_db.cohort_fertility(complete="freeze", **options).query("year.between(1956, 1990)")
        assert len(found) >= 35
        assert_allclose(found.completed_fertility, 1.75)
