"""Women by parity, and the population that they give or stand beside."""

import numpy as np
import pandas as pd
import pytest

import fertdb
from fertdb.vocabulary import breakdowns
from support import shared, stack, women

AGES = ["20-24"]


def by_parity(counts, year=2020, **columns):
    return pd.DataFrame(
        {"year": year, "age": "20-24", "parity": list(counts), "population": list(counts.values()), **columns}
    )


def parities(db, dataset, where="true"):
    query = f"select parity, population from data.parities where dataset = ? and {where}"
    return dict(db.rows(query, [dataset]).rows)


def populations(db, dataset, key="year"):
    query = f"select {key}, sum(population) from data.populations where dataset = ? group by 1"
    return dict(db.rows(query, [dataset]).rows)


def found(db, dataset):
    return {check for (check,) in db.rows('select "check" from meta.findings where dataset = ?', [dataset]).rows}


def test_labels_and_headings():
    read = {"0": "0", "0.0": "0", "Childless": "0", "none": "0", "No children": "0", "0 children": "0", "01": "1"}
    read |= {"One child": "1", "Parity 2": "2", "3 or more": "3+", "4+": "4+", "GE5": "5+", ">=6": "6+"}
    read |= {"5 children or more": "5+", "2 y más": "2+", "Not stated": "unknown", "Total women": "all"}
    read |= dict.fromkeys(["1-2", "2.5", "Total children", "Mean", "-1", "many", ""])
    assert {text: breakdowns.parity_or_none(text) for text in read} == read
    assert all(map(breakdowns.names_parities, ["Parity", "Number of children ever born", "Kinderzahl"]))
    assert not any(map(breakdowns.names_parities, ["Mean parity", "Number of children at home", "Children"]))


def test_the_hfds_women_by_parity_load_beside_its_exposure(module_db):
    paths = [shared(f"hfd_east_germany/DEUTE{name}.txt") for name in ("exposRRpa", "exposTR")]
    module_db.load(files=paths, dataset="hfd", where={"year": 1986})
    file = pd.read_csv(paths[0], sep=r"\s+", skiprows=2, na_values=".").query("Year == 1986 and Age == 30")
    assert parities(module_db, "hfd", "age = '30'") == dict(
        zip(["0", "1", "2", "3", "4+"], file.iloc[0, 2:], strict=True)
    )
    assert module_db.rows("select count(upper_triangle) from data.populations where dataset = 'hfd'").rows == [(44,)]
    assert "parity_total" not in found(module_db, "hfd")


def test_the_ons_workbook_gives_births_by_order_and_women(module_db):
    book = shared("ons_parity/finalfertilityratesbyparity1934to2022.xlsx")
    options = {"map": {"year": "@B", "population": "@D", "birth_order": "bo*"}, "recode": {"birth_order": {"5": "5+"}}}
    module_db.load(births=book, populations=book, sheet="Table", dataset="ons", where={"year": 2000}, **options)
    tidy = pd.read_csv(shared("ons_parity/ons_parity_tidy.csv")).query("year == 2000")
    query = "select sum(births), sum(upper_triangle) from data.births where dataset = 'ons' group by birth_order order by birth_order"
    assert module_db.rows(query).rows == [(tidy[f"bo{order}"].sum(), 0) for order in range(1, 6)]
    assert populations(module_db, "ons") == {2000: tidy.women.sum()}


def test_totals_statuses_and_men(module_db):
    table = stack(
        by_parity({"0": 50, "1+": 60, "1": 40, "2+": 20}, region="subtotal"),
        by_parity({"Total": 130, "0": 50, "1": 40}, region="remainder"),
        by_parity({"0": 50, "1": 40, "3+": 40}, region="gap"),
        by_parity({"0": 50, "1": 40, "2": 40}, region="closed"),
        by_parity({"0": 5, "1": 40, "2+": 20}, region="status", marital_status="married"),
        by_parity({"0": 50, "1+": 7}, region="status", marital_status="unmarried"),
        by_parity({"0": 9, "1+": 1}, region="status", sex="male"),
    ).fillna({"marital_status": "Total", "sex": "female"})
    module_db.load(populations=table, dataset="kinds")
    assert {region: parities(module_db, "kinds", f"region = '{region}'") for region in set(table.region)} == {
        "subtotal": {"0": 50, "1": 40, "2+": 20},
        "remainder": {"0": 50, "1": 40, "2+": 40},
        "gap": {"0": 50, "1": 40, "2": None, "3+": 40},
        "closed": {"0": 50, "1": 40, "2": 40},
        "status": {"0": 55, "1+": 67},
    }
    assert populations(
        module_db, "kinds", "concat_ws(' ', region, nullif(sex, 'female'), nullif(marital_status, 'all'))"
    ) == {
        "subtotal": 110,
        "remainder": 130,
        "gap": None,
        "closed": 130,
        "status married": 65,
        "status unmarried": 57,
        "status male": 10,
    }
    assert {"parity_absent", "parity_closed"} <= found(module_db, "kinds")


@pytest.mark.parametrize("order", ["together", "plain first", "parity first"])
def test_a_population_without_parity_stays_in_any_order(module_db, order):
    plain = women(1000, AGES)
    split = stack(by_parity({"0": 600, "1+": 450}), by_parity({"0": 500, "1+": 400}, year=2021))
    for files in {"together": [[split, plain]], "plain first": [plain, split], "parity first": [split, plain]}[order]:
        module_db.load(populations=files, dataset=order)
    assert populations(module_db, order) == {2020: 1000, 2021: 900}
    assert parities(module_db, order, "year = 2020") == {"0": 600, "1+": 450}
    assert found(module_db, order) == {"parity_total"}


def test_reloading_and_replacing(module_db):
    def load(table, **options):
        module_db.load(populations=table, dataset="again", **options)
        return populations(module_db, "again"), parities(module_db, "again"), found(module_db, "again")

    load(by_parity({"0": 1, "1+": 2}))
    assert load(by_parity({"0": 60, "1+": 40})) == ({2020: 100}, {"0": 60, "1+": 40}, set())
    assert load(women(200, AGES), as_of="jan1", replace=True) == ({2020: 200}, {}, set())
    # A mid-year sum can't stand next to a count of 1 January.
    assert load(by_parity({"0": 6, "1+": 4}, year=2019)) == ({2020: 200}, {"0": 6, "1+": 4}, set())
    assert load(by_parity({"0": 6, "1+": 4}), as_of="dec31", replace=True)[0] == {2021: 10}
    assert load(women(200, AGES))[0] == {2020: 200}
    module_db.drop("again")
    assert parities(module_db, "again") == {}


@pytest.mark.parametrize(
    ("name", "counts", "options"),
    [
        ("unused", {"3": 100}, {}),
        ("picked", {"0": 100, "1+": 7}, {"where": {"parity": 0}}),
        ("summed", {"0": 60, "1-2": 40}, {"sum": "parity"}),
        ("unread", {"Total": 100, "0": 50, "1": 10, "2-3": 40}, {}),
        ("overlapping", {"Total": 100, "0": 50, "1+": 50, "3": 1}, {}),
    ],
)
def test_a_file_that_loads_without_its_parities_gives_the_same_population(module_db, name, counts, options):
    module_db.load(populations=by_parity(counts), dataset=name, **options)
    assert (populations(module_db, name), parities(module_db, name)) == ({2020: 100}, {})


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (by_parity({"0": 50, "1": 40, "2+": 40, "3": 5}), r"index 2: .*parity 2\+ overlaps .*parity 3"),
        (by_parity({"0": 50, "1-2": 40, "3+": 5}), 'index 1: parity "1-2" is not a number of children'),
        (by_parity({"0": 50, "1": 9, "2+": 40}, age=["20-24", "20-24", "20-29"]), "age 20-24 overlaps age 20-29"),
    ],
)
def test_overlaps_are_refused(module_db, table, expected):
    with pytest.raises(fertdb.InputError, match=expected):
        module_db.load(populations=table, dataset="refused")


LAYOUTS = {
    "spanned": '"Women by age and children ever born, 2020"\n,,Number of children ever born,,,,\n'
    "Age group,Total women,0,1,2 or more,Total children,Mean\n15-19,9,8,1,0,1,0.1\n20-24,100,50,30,20,77,0.8",
    "titled": "Women by number of children born in 2020\nAge,0,1,2+\n15-19,8,1,0\n20-24,50,30,20",
    "worded": "year,age,Childless,One child,2+ children\n2020,15-19,8,1,0\n2020,20-24,50,30,20",
    "long": "Year,Age,Children ever born,Value\n2020,20-24,Total,100\n2020,20-24,0,50\n2020,20-24,1,30\n2020,20-24,2 +,20",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_of_censuses_are_recognised(module_db, tmp_path, layout):
    (tmp_path / "table.csv").write_text(LAYOUTS[layout])
    module_db.load(files=tmp_path / "table.csv", dataset=layout)
    assert parities(module_db, layout, "age = '20-24' and year = 2020") == {"0": 50, "1": 30, "2+": 20}
    assert populations(module_db, layout, "age")["20-24"] == 100


def test_any_cross_of_parity_status_and_cohort_keeps_both_margins(module_db):
    levels = {"year": [2019, 2020], "age": range(20, 24), "earlier": [0, 1], "parity": ["0", "1", "2+", "unknown"]}
    levels["marital_status"] = ["married", "unmarried"]
    table = pd.MultiIndex.from_product(levels.values(), names=list(levels)).to_frame(index=False)
    table["population"] = np.random.default_rng(1).integers(1, 500, len(table))
    table["cohort"] = table.year - table.age - table.earlier
    module_db.load(populations=table.drop(columns="earlier").sample(frac=1, random_state=1), dataset="cross")
    table["upper_triangle"] = table.population * table.earlier
    for view, key, figures in (
        ("parities", "parity", ["population"]),
        ("populations", "marital_status", ["population", "upper_triangle"]),
    ):
        rows = f"data.{view} where dataset = 'cross' order by year, age_from, {key}"
        expected = table.groupby(["year", "age", key])[figures].sum()
        np.testing.assert_array_equal(module_db.sql(f"select {', '.join(figures)} from {rows}"), expected)
