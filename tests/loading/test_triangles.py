"""Counts by cohort: the squares are stored, with the part of each that is its upper Lexis triangle."""

import numpy as np
import pandas as pd
import pytest

import fertdb
from support import shared, stack


def table(rows, count="births", heading="cohort"):
    return pd.DataFrame(rows, columns=["age", heading, count]).assign(year=2020)


def stored(db, dataset, name="births", key="age"):
    count = name.replace("populations", "population")
    rows = db.rows(f"select {key}, {count}, upper_triangle from data.{name} where dataset = ?", [dataset]).rows
    return {row[0]: row[1:] for row in rows}


def found(db, dataset):
    return set(db.rows('select distinct "check" from meta.findings where dataset = ?', [dataset]).rows)


def test_the_hfds_triangles_add_up_to_its_squares(module_db):
    paths = [shared(f"hfd_east_germany/DEUTE{name}.txt") for name in ("birthsTRbo", "exposTR")]
    module_db.load(files=paths, dataset="hfd", where={"year": "1986-1989"})
    views = ("births where birth_order = '2' and", "populations where")
    for path, column, view, count in zip(paths, ("B2", "Exposure"), views, ("births", "population"), strict=True):
        file = pd.read_csv(path, sep=r"\s+", skiprows=2, dtype={"Age": str, "Cohort": str}).query(
            "1986 <= Year <= 1989"
        )
        file = file[file.Cohort != "."].astype({"Age": int, "Cohort": int})
        file["upper"] = file[column].where(file.Cohort == file.Year - file.Age - 1, 0)
        expected = file.groupby(["Year", "Age"])[[column, "upper"]].sum()
        rows = f"data.{view} dataset = 'hfd' and upper_triangle is not null order by year, age_from"
        np.testing.assert_allclose(module_db.sql(f"select {count}, upper_triangle from {rows}"), expected, atol=1e-9)
    assert ("triangle_absent",) not in found(module_db, "hfd")


def test_what_each_kind_of_square_stores(module_db):
    rows = [
        *[(20, 2000, 40), (20, 1999, 60), (20, 1998, 0), (20, 1997, None)],  # padded, as in a cube
        *[(21, 1999, 40), (21, 1998, 60), (21, "Total", 100)],
        *[(22, 1998, 38), (22, 1997, 57), (22, "Not stated", 5)],
        *[(23, 1997, 4), (23, 1996, 6), (23, "Not stated", 90)],
        *[(24, 1996, 40), (24, "Total", 100)],
        *[(25, 1995, 40), (25, 1994, None)],
        *[(26, 1994, 2)],
        *[("27-28", 1993, 20), ("27-28", 1992, 50), ("27-28", 1991, 30)],
        ("29+", "1991 or earlier", 7),
    ]
    module_db.load(births=table(rows, heading="Year of birth of mother"), dataset="kinds", scale={"births": 10})
    assert stored(module_db, "kinds") == {
        "20": (1000, 600),
        "21": (1000, 600),
        "22": (1000, 600),
        "23": (1000, None),
        "24": (1000, None),
        "25": (None, None),
        "26": (20, 0),
        "27-28": (1000, None),
        "29+": (70, None),
    }


def test_a_remainder_has_the_rest_of_each_triangle(module_db):
    total = table([(20, 2000, 40), (20, 1999, 60)]).assign(birth_order="Total")
    first = table([(20, 2000, 30), (20, 1999, 35)]).assign(birth_order="1")
    module_db.load(births=stack(total, first).rename(columns={"cohort": "g"}), dataset="rest", map={"cohort": "g"})
    assert stored(module_db, "rest", key="birth_order") == {"1": (65, 35), "2+": (35, 25)}


def test_a_lacking_triangle_is_found_and_noted(module_db):
    women = table([(20, 2000, 500), (20, 1999, 500), (21, 1999, 500)], "population")
    module_db.load(births=table([(20, 2000, 40), (21, 1999, 50)]), populations=women, dataset="half")
    assert module_db.rows("select input_table from meta.findings where dataset = 'half'").rows == [("populations",)]
    assert "Lexis triangles" in module_db.asfr(dataset="half").note.iloc[-1]


def test_a_count_on_1_january_has_no_triangles(module_db):
    module_db.load(populations=table([(20, 1999, 500)], "population"), dataset="stock", as_of="jan1")
    assert stored(module_db, "stock", "populations") == {"20": (500, None)}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([(20, 2000, 4), (20, 1989, 6)], "index 1: cohort 1989 does not fit age 20 in 2020.* 1999 to 2000"),
        ([(20, 2000, 4), (20, 1999, 6), (20, "1999-2000", 10)], 'index 2: cohort "1999-2000" .* subtotal'),
        ([(20, 2000, 4), (20, 1999, 6), (20, 1999, 6)], "index 2: a duplicate of .*index 1"),
    ],
)
def test_cohorts_that_cannot_be_added_are_refused(module_db, rows, expected):
    with pytest.raises(fertdb.InputError, match=expected):
        module_db.load(births=table(rows), dataset="refused")


@pytest.mark.parametrize(
    ("name", "rows", "options"),
    [
        ("unused", [(20, 1989, 10)], {}),
        ("summed", [(20, 2000, 4), (20, 1989, 6)], {"sum": "cohort"}),
        ("picked", [(20, 2000, 4), (20, 1989, 10)], {"where": {"cohort": 1989}}),
        ("total", [(20, "Total", 10), (20, 2000, 4), (20, 1989, 6)], {}),
    ],
)
def test_a_file_that_loads_without_its_cohorts_gets_a_finding_for_a_misfit(module_db, name, rows, options):
    module_db.load(births=table(rows), dataset=name, **options)
    assert stored(module_db, name) == {"20": (10, None)}
    assert ("cohort_misfit",) in found(module_db, name)


def test_a_dimension_of_the_name_is_nothing_else(db):
    rows = [(20, 2000, 4), (20, 1989, 6)]
    women = table(rows, "population").assign(parity=["0", "many"])
    db.load(births=table(rows), populations=women, by=["cohort", "parity"])
    assert stored(db, "default", key="cohort") == {"2000": (4, None), "1989": (6, None)}
    assert stored(db, "default", "populations", key="parity") == {"0": (4, None), "many": (6, None)}
    assert db.rows("select parity, parity_ from data.parities").rows == []
