"""An outsider with the exported files and a linear programme can pin down no small count."""

import itertools

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from support import GROUPS, births, stack, women

THRESHOLD = 5
STATES = ["married", "cohabiting", "not_in_union"]
KEYS = ["region", "education", "origin", "conjugal_state"]
# The members of each key, and the mean births in a cell.
RANDOM = {
    "two_way": ((6, 4, 0, 0), 9),
    "three_way": ((3, 3, 3, 0), 12),
    "with_states": ((4, 3, 0, 3), 14),
    "sparse": ((5, 0, 0, 3), 2),
    "many_regions": ((30, 2, 0, 0), 40),
}


def random_tables(random, sizes, mean):
    """A simulated table for each age group, with all its totals. Some cells have no women, and some have few."""
    members = {
        key: [f"{key} {number}" for number in range(size)] for key, size in zip(KEYS, sizes, strict=True) if size
    }
    if "conjugal_state" in members:
        members["conjugal_state"] = STATES
    cells = pd.DataFrame(itertools.product(GROUPS, *members.values()), columns=["age", *members])
    cells["population"] = random.choice([0, 3, 500], len(cells), p=[0.1, 0.05, 0.85])
    cells["births"] = np.minimum(random.poisson(mean * random.exponential(size=len(cells))), cells.population)
    for key in members.keys() - {"conjugal_state"}:
        cells = stack(cells, cells.assign(**{key: "all"}).groupby(["age", *members], as_index=False).sum())
    return cells


def in_regions(ages=GROUPS, population=1000, **counts):
    return stack(*(births(row, ages, region=name, population=population) for name, row in counts.items()))


def cases():
    """Births with their women, by name."""
    random = np.random.default_rng(15)
    found = {name: random_tables(random, sizes, mean) for name, (sizes, mean) in RANDOM.items()}

    zero = in_regions(["15-19"] * 3, A=[30, 1, 30], B=[30, 0, 30], C=[30, 60, 30], all=[90, 61, 90])
    people = [500, 500, 500, 500, 0, 500, 500, 500, 500, 1500, 1000, 1500]
    found["implied_zero"] = zero.assign(conjugal_state=STATES * 4, population=people)

    ones = {name: [1] + [50] * 6 for name in "ABCDEF"}
    found["ones"] = stack(in_regions(**ones, G=[70] * 7), in_regions(all=[76] + [370] * 6, population=7000))

    n1, n2, s1, s2 = random.integers(10, 40, (4, 7)) * [[1], [9], [1], [9]]
    n1[0] = 2
    found["nested"] = in_regions(N1=n1, N2=n2, S1=s1, S2=s2, N=n1 + n2, S=s1 + s2, Country=n1 + n2 + s1 + s2)
    found["spread"] = in_regions([*GROUPS, "unknown"], A=[2, 60, 100, 90, 40, 8, 0, 7])
    found["lifted"] = in_regions([*GROUPS, "unknown"], A=[4, 113, 157, 211, 97, 23, 0, 170])
    found["doubled"] = in_regions([*GROUPS, "unknown"], A=[3, 60, 100, 90, 40, 7, 0, 300])
    by_state = {"married": [4, 113, 157, 211, 97, 23, 0, 170], "cohabiting": [50, 90, 90, 90, 90, 30, 0, 7]}
    found["lifted_state"] = stack(
        *(in_regions([*GROUPS, "unknown"], A=row).assign(conjugal_state=state) for state, row in by_state.items())
    )
    found["remainder"] = stack(in_regions(A=[20] * 7, B=[30] * 7), in_regions(all=[51] + [50] * 6, population=2000))
    single_ages = [*map(str, range(15, 20)), *GROUPS[1:]]
    narrow = in_regions(single_ages, [400] * 5 + [2000] * 6, all=[1, 10, 20, 30, 39] + [100] * 6)
    found["unlike_ages"] = stack(in_regions(A=[40] * 7, B=[60] * 7), narrow)
    return found


@pytest.fixture(scope="module")
def delivered(module_db, tmp_path_factory):
    """For each case, the counts that one export shows or implies. Each case is a year, and one is also a dataset."""
    tables = cases()
    years = {name: 2000 + place for place, name in enumerate(tables)}
    cells = stack(*(table.assign(year=years[name]) for name, table in tables.items())).fillna("all")
    for dataset, rows in (("together", cells), ("alone", cells[cells.year == years["with_states"]])):
        people = rows[rows.age != "unknown"].drop(columns="births")
        module_db.load(rows.drop(columns="population"), people, dataset=dataset, by=["education", "origin"])
    stocks = {"A": [0, 0, 12, 3, 11, 20], "B": [40, 41, 42, 43, 44, 45], "C": [900] * 6}
    people = stack(
        *(
            women([stock] + [1000] * 6, year=year, region=region)
            for region, row in stocks.items()
            for year, stock in enumerate(row, start=2017)
        )
    )
    born = people[people.year < 2022].drop(columns="population").assign(births=0)
    module_db.load(born, people, as_of="jan1", dataset="jan1")

    folder = tmp_path_factory.mktemp("public")
    module_db.export(folder, min_count=THRESHOLD)
    shown = duckdb.sql(f"""
        with asfr as (from '{folder}/asfr.parquet'), casfr as (from '{folder}/casfr.parquet')
        select dataset, year, age, region, education, origin, 'all' as conjugal_state,
            coalesce(births, asfr * exposure) as births, coalesce(exposure, births / nullif(asfr, 0)) as women
        from asfr
        union all
        select dataset, year, age, region, education, origin, conjugal_state,
            coalesce(casfr.births, casfr * exposure, conditional_asfr * share_of_women * exposure),
            coalesce(share_of_women * exposure, casfr.births / nullif(conditional_asfr, 0))
        from casfr join asfr using (dataset, year, age, region, education, origin)
        where conjugal_state in {tuple(STATES)}
        order by all
    """).df()
    together = {name: shown[(shown.dataset == "together") & (shown.year == year)] for name, year in years.items()}
    return together | {name: shown[shown.dataset == name] for name in ("alone", "jan1")}


def given_away(table, count):
    """The withheld counts of one age that must be below the threshold yet above 0, or are a total that is determined."""
    keys = [key for key in KEYS if (table[key] != "all").any()]
    labels = table[keys].to_numpy()
    finest = labels[(labels != "all").all(axis=1)]
    covers = ((labels[:, None] == finest) | (labels[:, None] == "all")).all(axis=2).astype(float)
    known = table[count].where(table.women != 0, 0).to_numpy()  # no women, no births
    withheld = np.isnan(known)
    # A cell's total would have been shown if it were 0.
    is_total = (table.conjugal_state == "all").to_numpy()
    facts = LinearConstraint(covers, np.where(withheld, is_total, known), np.where(withheld, 1e6, known))

    least, most = np.full(len(table), np.inf), np.zeros(len(table))
    found = []
    for row in np.flatnonzero(withheld):
        for direction in (-1, 1):
            if most[row] < THRESHOLD - 1e-6 or (is_total[row] and most[row] - least[row] < 0.5):
                possible = covers @ milp(direction * covers[row], constraints=facts, bounds=Bounds(0)).x
                least, most = np.minimum(least, possible), np.maximum(most, possible)
        is_small = least[row] > 1e-6 and most[row] < THRESHOLD - 1e-6
        if is_small or (is_total[row] and most[row] - least[row] < 0.5):
            found.append((*labels[row], round(least[row], 2), round(most[row], 2)))
    return found


@pytest.mark.parametrize("case", [*RANDOM, "implied_zero", "ones"])
def test_no_withheld_count_follows_from_the_rest(delivered, case):
    rows = delivered[case]
    assert rows.births.isna().any() and rows.births.notna().mean() > 0.2
    assert not rows.births.between(0.1, 4.9).any() and not rows.women.between(0.1, 4.9).any()
    found = [given_away(table, count) for _, table in rows.groupby("age") for count in ("births", "women")]
    assert list(itertools.chain(*found)) == []


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("nested", [("N1", 15), ("N2", 15)]),  # not the smaller S1, which is in the other half
        ("spread", [("A", 15), ("A", 40)]),  # the fractions of the other ages tell the total
        ("lifted", [("A", 15), ("A", 40)]),  # 4 births, which their share of the unknown takes to 5.12
        ("doubled", [("A", 15), ("A", 40)]),  # 3 births become 6, and no fraction shows it
        ("lifted_state", [("A", 15), ("A", 40)]),  # only 4 and 50 give 4 x 775/605 + 50 x 447/440
        ("remainder", [("A", 15)]),  # one birth is in neither region
        ("unlike_ages", [("all", 15), ("all", 16)]),  # the regions give the sum of ages 15-19
    ],
)
def test_a_sum_that_no_label_shows_is_protected_too(delivered, case, expected):
    rows = delivered[case].query("births.isna() and conjugal_state == 'all'")
    assert sorted(zip(rows.region, rows.age, strict=True)) == expected


def test_no_exposure_rests_on_a_small_stock_or_on_the_one_that_covers_it(delivered):
    """A has 3 women on 1 January 2020, which is half of the exposure of 2019 and of 2020."""
    rows = delivered["jan1"].query("conjugal_state == 'all'")
    hidden = rows[rows.women.isna()][["region", "year", "age"]].to_numpy().tolist()
    assert sorted(hidden) == [["A", 2019, 15], ["A", 2020, 15], ["B", 2019, 15], ["B", 2020, 15]]
    assert rows.query("region == 'A' and age == 15").women.dropna().tolist() == [0, 6, 15.5]


def test_other_years_do_not_change_what_is_withheld(delivered):
    """Or two editions together would show more than either."""
    np.testing.assert_allclose(delivered["alone"][["births", "women"]], delivered["with_states"][["births", "women"]])
