"""--ages, --age-width, --period, --pool, --where and --sql."""

import re

import duckdb
import pandas as pd
import pytest
from pytest import approx

import fertdb
from fertdb.rendering import templates
from fertdb.rendering.layout import laid_out
from fertdb.rendering.options import Options
from fertdb.rendering.query import MeasureQuery, Steps
from support import HOSTILE, births, cli, only, shared, stack, women


def test_a_period_adds_counts_and_not_rates(db):
    db.load(births=stack(births(), births(year=2021)), populations=stack(women(), women(3000, year=2021)))
    for options in ({"period": "2020-2021"}, {"pool": "year"}):
        found = only(db.tfr(**options))
        assert (found.year, found.year_to, found.tfr) == approx((2020, 2021, 0.775))


def test_a_period_says_which_years_it_found(db):
    db.load(births=births(), populations=women())
    found = only(db.tfr(period=(2019, 2021)))
    assert (found.year, found.year_to) == (2020, 2020)
    assert "only 1 of the 3 years" in found.note


@pytest.mark.parametrize("lacking", ["births", "populations"])
def test_a_pool_with_one_side_lacking_is_null(db, lacking):
    tables = {"births": births(region="A"), "populations": women(region="A")}
    db.load(**tables)
    db.load(**{name: table.assign(region="B") for name, table in tables.items() if name != lacking})
    found = only(db.tfr(pool="region"))
    assert pd.isna(found.tfr) and pd.isna(found.gfr) and found.note
    assert db.asfr(pool="region").asfr.isna().all()
    assert pd.isna(only(db.birth_ratios(pool="region")).overall_rate)


def test_a_pool_meets_on_common_groups_and_leaves_out_the_total(db):
    db.load(
        births=stack(births(region="A"), births(2, range(15, 50), region="B"), births(999, region="Total")),
        populations=stack(women(region="A"), women(200, range(15, 50), region="B"), women(2000, region="Total")),
    )
    assert only(db.tfr(pool="region")).tfr == approx(5 * 380 / 2000)
    assert only(db.tfr(pool="region", where={"region": "B"})).tfr == approx(0.35)


def test_age_width_adds_up_and_never_splits(db):
    db.load(births=births(10, range(15, 50)), populations=women([100, 300] * 17 + [100], range(15, 50)))
    found = db.asfr(age_width=5)
    assert list(found.age) == list(range(15, 50, 5))
    assert found.asfr[0] == approx(50 / 900)
    db.load(births=births(), populations=women())
    assert set(db.asfr(age_width=1).age_width) == {5}


def test_ages_that_cut_a_group_give_null(db):
    db.load(births=births(), populations=women())
    assert only(db.tfr(ages=(20, 29))).tfr == approx(0.8)
    found = only(db.tfr(ages=(18, 44)))
    assert pd.isna(found.tfr) and "cut through" in found.note


def test_ages_15_to_44_give_smiths_equation_8(england_wales):
    given = pd.read_csv(shared("england_wales/births.csv")).query("year == 2014 and age != '45 and over'")
    found = only(england_wales.birth_ratios(ages="15-44", where={"year": 2014}))
    assert found.births == given.births.sum()
    assert found.overall_rate == approx(only(england_wales.tfr(ages="15-44", where={"year": 2014})).gfr)
    assert found.overall_rate * found.marital_ratio == approx(found.proportion_married * found.marital_rate)


@pytest.mark.parametrize("name", templates.measures(fitted=False))
def test_view_method_and_printed_sql_agree(demo_file, name):
    with fertdb.connect(demo_file, read_only=True) as db:
        method = getattr(db, name)()
        view = db.sql(f"from {name}")
    with duckdb.connect(demo_file, read_only=True) as plain:
        printed = plain.execute(cli("show", demo_file, name, "--sql").stdout).df()
    order = ["dataset", "region", "year", *(column for column in view if column in method.select_dtypes(exclude=float))]
    pd.testing.assert_frame_equal(method, printed)
    pd.testing.assert_frame_equal(*(frame.sort_values(order, ignore_index=True) for frame in (method, view)))


@pytest.mark.parametrize(
    "name",
    [
        name
        for name, measure in templates.measures().items()
        if "pool" in measure.options and measure.topic in ("fertility", "nuptiality")
    ],
)
def test_options_that_change_nothing_give_the_views_figures(england_wales, name):
    plain = england_wales.measure(name, where={"year": 2010})
    same = england_wales.measure(name, period=2010, pool="region", age_width=1, ages=None)
    pd.testing.assert_frame_equal(same.drop(columns=["region", "year_to"]), plain.drop(columns="region"))


def test_a_pool_says_that_a_member_asked_for_is_not_there(db):
    db.load(stack(births(region="A"), births(region="B")), stack(women(region="A"), women(region="B")))
    assert "only 1 of the 2 regions" in only(db.tfr(pool="region", where={"region": ["A", "Bb"]})).note
    assert pd.isna(only(db.tfr(pool="region", where={"region": ["A", "B"]})).note)


@pytest.mark.parametrize("name", ["atfr", "ratio_decomposition", "duration_tfr"])
def test_the_query_to_read_differs_in_white_space_alone(name):
    options = Options.parse({"pool": "region", "where": {"region": ["a\n  (b, 'c' -- d", *HOSTILE]}})
    rendered = MeasureQuery(name, Steps(["education"], options, ["histories"])).sql()
    shown = laid_out(rendered)
    assert duckdb.extract_statements(shown) and "'a\n  (b, ''c'' -- d'" in shown and "noqa" not in shown
    assert re.sub(r"-- noqa.*|\s", "", rendered) == re.sub(r"\s", "", shown)
    assert [line for line in shown.splitlines() if len(line) > 120 and "'" not in line and "--" not in line] == []
