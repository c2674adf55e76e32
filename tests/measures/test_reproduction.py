"""Reproduction rates, against Preston, Heuveline and Guillot's examples and sums by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq

from support import BIRTHS, GROUPS, births, only, printed, shared, stack, women

DAUGHTERS = np.array(BIRTHS) / 1000 * 100 / 205
MIDPOINTS = np.arange(17.5, 50, 5)


def test_the_worked_examples(module_db):
    rows = pd.read_csv(shared("worked_examples/reproduction_input.csv")).rename(columns={"example": "region"})
    rows = rows.assign(year=2000, age=[f"{age}-{age + 4}" for age in rows.age])
    counted, keys = rows.dropna(), ["region", "year", "age"]
    module_db.load(
        births=counted[keys].assign(births=counted.female_births),
        populations=counted[keys].assign(population=counted.women),
        rates=rows[rows.women.isna()][keys].assign(asfr=rows.maternity_rate),
        life_table=rows[keys].assign(Lx=rows.nLx),
        dataset="examples",
    )
    found = module_db.reproduction(dataset="examples", share_of_girls=1).set_index("region")
    found = found.rename(columns={"intrinsic_rate": "r", "mean_age": "mean_age_stable"})
    for example, measure, figure in pd.read_csv(shared("worked_examples/reproduction_expected.csv"), dtype=str).values:
        assert found.loc[example, measure] == printed(figure), (example, measure)
    assert pd.isna(found.note["us_1991"])


def life_table(survival, region, year=2020, ages=GROUPS):
    return pd.DataFrame({"region": region, "year": year, "age": map(str, ages), "female_survival": survival})


SINGLE = np.linspace(0.95, 0.6, 60)
# For each key: the years lived in each age group, and what the note says of the life table.
CASES = {
    ("own", 2020): (4.5, None),
    ("own", 2021): (4, "the life table is that of all regions or groups"),
    ("own", 2022): (None, "no life table is loaded for this year"),
    ("finer", 2020): (SINGLE[15:50].reshape(7, 5).sum(axis=1), None),
    ("coarser", 2020): ([4.5, 4.5, 4.5, 4, 4, 4, 4], "even within the life table's age groups"),
    ("short", 2020): (None, "the life table lacks some of the ages"),
    ("any year", 2021): (3.5, "the life table has no year"),
}
LEVELS = {"none": 0, "low": 0.001, "high": 9, "replacing": 1 / (4.5 * DAUGHTERS.sum())}


@pytest.fixture(scope="module")
def found(module_db):
    keys = dict.fromkeys(CASES, 1) | {(region, 2020): level for region, level in LEVELS.items()}
    module_db.load(
        births=stack(
            *(births(np.multiply(BIRTHS, level), year=year, region=name) for (name, year), level in keys.items())
        ),
        populations=stack(*(women(year=year, region=name) for name, year in keys)),
        life_table=[
            stack(
                *(life_table(0.9, region) for region in ("own", *LEVELS)),
                life_table(0.8, "Total", 2021),
                life_table(SINGLE, "finer", ages=range(60)),
                life_table([0.9, 0.8], "coarser", ages=["10-29", "30-54"]),
                life_table(0.9, "short", ages=GROUPS[:-1]),
            ),
            life_table(0.7, "any year").drop(columns="year"),
        ],
        dataset="cases",
    )
    return module_db.reproduction(dataset="cases").set_index(["region", "year"])


@pytest.mark.parametrize("key", CASES)
def test_which_life_table_serves(found, key):
    (years, said), row = CASES[key], found.loc[key]
    *of_table, of_girls = row.note.split("; ")
    assert row.grr == approx(5 * DAUGHTERS.sum()) and "100 in 205" in of_girls
    assert said in only(pd.Series(of_table)) if said else not of_table
    if years is None:
        assert row[["nrr", "intrinsic_rate", "mean_age", "generation_length"]].isna().all()
    else:
        assert row.nrr == approx((DAUGHTERS * years).sum())


@pytest.mark.parametrize("region", ["low", "high", "replacing"])
def test_the_intrinsic_rate_solves_lotkas_equation(found, region):
    net, row = 4.5 * DAUGHTERS * LEVELS[region], found.loc[region, 2020]
    rate = brentq(lambda r: (np.exp(-r * MIDPOINTS) * net).sum() - 1, -1, 1, xtol=1e-15)
    assert row.intrinsic_rate == approx(rate, abs=1e-13)
    assert row.mean_age == approx((MIDPOINTS * np.exp(-rate * MIDPOINTS) * net).sum())
    assert row.generation_length == approx(row.mean_age if region == "replacing" else np.log(net.sum()) / rate)


def test_no_daughters_give_no_intrinsic_rate(found):
    row = found.loc["none", 2020]
    assert row.nrr == 0 and pd.isna(row.intrinsic_rate) and "no daughters are born" in row.note


def test_a_period_says_which_of_its_years_lack_a_life_table(module_db, found):
    row = only(module_db.reproduction(dataset="cases", period=(2020, 2022), where={"region": "own"}))
    assert row.nrr == approx(4.5 * DAUGHTERS.sum()) and "only 1 of the 3 years have a life table" in row.note


def test_the_chart_has_both_rates(module_db, found):
    gross, net, _ = module_db.plot("reproduction", dataset="cases", where={"region": "own"}).axes[0].lines
    assert list(gross.get_ydata()) == approx([5 * DAUGHTERS.sum()] * 3)
    assert list(net.get_ydata()[:2]) == approx([4.5 * DAUGHTERS.sum(), 4 * DAUGHTERS.sum()])
