"""--min-count withholds small counts, and whatever could be used to work them out."""

from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest

import fertdb
from fertdb.delivery import withholding
from fertdb.rendering import templates
from fertdb.rendering.options import Options
from support import BIRTHS, GROUPS, births, cli, in_regions, stack, women

STATES = ["married", "cohabiting", "not_in_union"]
WITHHELD = "some small counts are withheld"


def exported(name):
    return duckdb.read_parquet(f"out/{name}.parquet").df()


def by_state(counts, **columns):
    return stack(*(births(row, conjugal_state=state, **columns) for state, row in zip(STATES, counts, strict=True)))


def test_a_small_count_takes_its_rates_totals_and_remainders_along(db, caplog):
    counts = np.full((3, 7), 20)
    counts[1, 0] = 2
    db.load(stack(by_state(counts), by_state(np.full((3, 7), 30), year=2021)), stack(women(), women(year=2021)))
    db.export("out", "csv")
    db.export("out", min_count=5)
    assert not list(Path("out").glob("*.csv")) and "files of earlier exports from out" in caplog.text

    casfr = exported("casfr").query("year == 2020")
    assert casfr.query("age == 15")[["births", "casfr"]].isna().all(axis=None) and casfr.cumulative.isna().all()
    assert casfr.query("age == 20 and conjugal_state == 'cohabiting'").casfr.tolist() == [0.02]
    assert exported("ctfr").query("year == 2020").ctfr.isna().all()
    assert exported("ctfr").query("year == 2021").ctfr.tolist() == pytest.approx([1.05] * 3)
    assert exported("birth_ratios").nonmarital_ratio.isna().tolist() == [True, False]
    assert exported("marital_fertility").query("year == 2020").marital_ratio.isna().tolist() == [True] + [False] * 6
    assert exported("tfr").tfr.tolist() == pytest.approx([2.01, 3.15])
    assert set(exported("ctfr").query("year == 2020").note.str.split("; ").str[0]) == {WITHHELD}


def test_a_published_total_does_not_give_a_region_away(db):
    small, middle, large = BIRTHS, [50] * 7, [90] * 7
    total = np.sum([small, middle, large], axis=0)
    regions = {"A": small, "B": middle, "C": large, "Country": total}
    db.load(stack(*(births(row, region=name) for name, row in regions.items())), in_regions(regions, women()))
    db.export("out", min_count=5)
    asfr = exported("asfr")
    assert asfr[asfr.births.isna()][["region", "age"]].to_numpy().tolist() == [["A", 45], ["B", 45]]
    assert exported("tfr").tfr.isna().tolist() == [True, True, False, False]
    assert set(asfr.note.dropna()) == set(exported("tfr").note.dropna()) == {WITHHELD}


def test_no_delivered_figure_depends_on_a_withheld_count(db):
    outputs = []
    for small in (1, 4):
        counts = np.full((3, 7), 20)
        counts[:, 6] = [small, 0, 0]
        counts[:, 2] = [20, small, 20 - small]
        people = stack(*(women(conjugal_state=state, year=year) for state in STATES for year in (2020, 2021)))
        db.load(stack(by_state(counts), by_state(np.full((3, 7), 30), year=2021)), people)
        outputs.append({name: exported(name) for name in db.export("out", min_count=5)})
    for name, table in outputs[0].items():
        pd.testing.assert_frame_equal(table, outputs[1][name], obj=name)
    assert outputs[0]["asfr"].births.count() == 2 * len(GROUPS) - 1


def test_a_registers_figures_are_right_or_withheld(db):
    register = fertdb.simulate(3000, seed=2)
    register["women"]["region"] = np.random.default_rng(2).choice(["A", "B", "C"], 3000)
    db.load(**register)
    sizes = db.export("out", min_count=5, age_width=5)
    assert sizes["exposure"] == sizes["duration_rates"] == sizes["checks"] == 0
    for name in (name for name in templates.measures(fitted=False) if sizes[name]):
        keys = ["region", "year", *templates.measure(name).rows]
        both = exported(name).merge(db.measure(name, age_width=5), on=keys, suffixes=("", "_true"))
        for column in exported(name).select_dtypes(float):
            shown = both.dropna(subset=column)
            np.testing.assert_allclose(shown[column], shown[f"{column}_true"], atol=1e-12, err_msg=f"{name}.{column}")
    for name, keys in (("asfr", ["year", "age"]), ("casfr", ["year", "age", "conjugal_state"])):
        both = exported(name).merge(db.measure(name, age_width=5), on=["region", *keys], suffixes=("", "_true"))
        shown = both.dropna(subset="births")
        assert len(shown) > 100 and not shown.births.between(0.1, 4.9).any()
        assert not (both.births.isna().groupby([both[key] for key in keys]).sum() == 1).any()


def test_the_gfr_does_not_give_away_the_few_women_at_one_end_of_an_age_group(db):
    ages = list(range(15, 50))
    people = [women([1000] * 28 + [oldest] * 2 + [1000] * 5, ages, year) for year, oldest in ((2020, 1), (2021, 500))]
    db.load(stack(births([20] * 35, ages), births([20] * 35, ages, 2021)), stack(*people))
    with db._connection.scratch_space():
        cells = withholding.masked_cells(db._connection, Options(age_width=7), 5)
        found = db._connection.rows(f"select women, women_15_44 from {cells} where age = 43 order by year")
    assert found == [(5002, None), (6000, 1000)]


def test_a_weighted_sample_is_refused(nsfg_file, tmp_path):
    assert "weighted counts" in cli("export", nsfg_file, tmp_path, "--min-count", 5, fails=True).output
