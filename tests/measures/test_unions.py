"""Union tables and aTFR with divorce, against Biograph, matrix algebra in numpy and the rates of a simulation."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.linalg import expm

import fertdb
from fertdb.demo.simulation.histories import Rates
from support import GROUPS, births, marriages, only, shared, stack, women

UNION_STATES = ["never_in_union", "cohabiting", "married", "after_union"]
LEGAL_STATES = ["never_married", "married", "previously_married"]
EVERY_YEAR = {"period": (1950, 2025)}


def linear(matrix):
    one = np.eye(len(matrix))
    return (one + matrix / 2) @ np.linalg.inv(one - matrix / 2)


def survivors(rates, step=linear, absorbing=None):
    """The shares at each exact age, from each age's rates between the states."""
    shares = [np.eye(len(rates[0]))[0]]
    for matrix in np.array(rates, float):
        if absorbing is not None:
            matrix[absorbing] = 0
        shares.append(shares[-1] @ step(matrix - np.diag(matrix.sum(axis=1))))
    return np.array(shares)


def years_lived(shares):
    return (shares[1:] + shares[:-1]) / 2


def by_age(table, column, states):
    return table.pivot(index="age", columns="state", values=column)[states].to_numpy(float)


def assert_summary(summary, states, rates, fertility=None):
    summary, years = summary.set_index("state"), years_lived(survivors(rates))
    entering = [survivors(rates, absorbing=place)[-1, place] for place in range(len(states))]
    assert_allclose(summary.years[[*states, "all"]], [*years.sum(axis=0), len(rates)], rtol=1e-9)
    assert_allclose(summary.ever_entering[states], entering, rtol=1e-9)
    if fertility is not None:
        children = (years * fertility).sum(axis=0)
        assert_allclose(summary.children[[*states, "all"]], [*children, children.sum()], rtol=1e-9)


def test_the_nsfg_matches_a_separate_tally_and_biograph(nsfg_file):
    folder = shared("nsfg_2011_2013")
    tally = pd.read_csv(folder / "expected_transitions.csv")
    rates = np.zeros((30, 4, 4))
    origin, destination = (tally[side].map(UNION_STATES.index) for side in ("from", "to"))
    rates[tally.age - 15, origin, destination] = tally.transitions / tally.exposure
    options = EVERY_YEAR | {"where": {"race": "all"}}
    with fertdb.connect(nsfg_file, read_only=True) as db:
        tables, summary = db.union_table(**options), db.union_summary(**options, dataset="regular", ages=(15, 44))

    for dataset, table in tables[tables.age <= 45].groupby("dataset"):
        shares = by_age(table, "share", UNION_STATES)
        assert_allclose(shares, survivors(rates), atol=1e-10)
        assert_allclose(shares, pd.read_csv(folder / "expected_union_table.csv")[UNION_STATES], atol=0.0013)
        assert table.note.str.contains("some women had one earlier").all()
        assert table.note.str.contains("women of unknown status").all() == (dataset == "everyone")
    assert_summary(summary, UNION_STATES, rates)
    expected = pd.read_csv(folder / "expected_union_years.csv").set_index("state").years_15_to_45
    assert_allclose(summary.set_index("state").years[expected.index], expected, atol=0.013)


def test_simulated_histories_give_back_their_rates(module_db):
    fertility = {"never_in_union": 0.01, "cohabiting": 0.07, "after_union": 0.03}
    fertility |= dict.fromkeys(["married_direct", "married_after_cohabitation"], 0.11)
    true = Rates(fertility={status: (rate,) * 35 for status, rate in fertility.items()})
    module_db.load(**fertdb.simulate(12_000, seed=8, rates=true), dataset="simulated")
    table = module_db.union_table(dataset="simulated", ages=(15, 44), **EVERY_YEAR)

    start = np.array([0, 1 - true.direct_marriage, true.direct_marriage, 0])
    later = [[0, 0, true.marriage, true.separation], [0, 0, 0, true.divorce], true.later_union * start]
    shares = survivors([[rate * start, *later] for rate in true.first_union[:30]], expm)
    assert_allclose(by_age(table, "share", UNION_STATES), shares[:-1], atol=0.015)
    children = years_lived(shares).sum(axis=0) * [0.01, 0.07, 0.11, 0.03]
    assert_allclose(by_age(table, "births", UNION_STATES).sum(axis=0), children, atol=0.03)


def random_lives(seed, size=250):
    """Month by month from age 13: each woman's state, whether a union or marriage ends, and births. Unions often follow at once."""
    random = np.random.default_rng(seed)
    months, unions = [], []
    for woman in range(size):
        state, weddings = "never_in_union", 0
        for month in range(13 * 12, 50 * 12):
            before, was_married, draws = state, state == "married", random.random(5)
            ends = state in ("cohabiting", "married") and draws[0] < 0.008
            if ends:
                state, unions[-1]["end_date"] = "after_union", month
            if "union" in state and draws[1] < (0.5 if ends else 0.006):
                state = "cohabiting"
                unions.append({"woman_id": woman, "start_date": month, "marriage_date": None, "end_date": None})
            weds = state == "cohabiting" and draws[2] < (0.3 if unions[-1]["start_date"] == month else 0.01)
            if weds:
                state, weddings, unions[-1]["marriage_date"] = "married", weddings + 1, month
            legal = "married" if state == "married" else LEGAL_STATES[2 * (weddings > 0)]
            legal_before = "married" if was_married else LEGAL_STATES[2 * (weddings > weds)]
            months.append((woman, month, month // 12, before, state, legal_before, legal, draws[3] < 0.006))
    columns = ["woman_id", "month", "age", "before", "state", "legal_before", "legal", "birth"]
    return pd.DataFrame(months, columns=columns), pd.DataFrame(unions).astype("Int64")


def tallied(months, origin, destination, states):
    """Each age's rates between the states, and fertility in each. An all-women factor of 1.2 adds to the first."""
    ages, place = months.age - months.age.min(), {state: number for number, state in enumerate(states)}
    moves, born, years = (
        np.zeros((ages.max() + 1, len(states), len(states))),
        *np.zeros((2, ages.max() + 1, len(states))),
    )
    np.add.at(moves, (ages, months[origin].map(place), months[destination].map(place)), 1)
    np.add.at(born, (ages, months[destination].map(place)), months.birth)
    np.add.at(years, (ages, months[destination].map(place)), 1 / 12)
    years[:, 0] += 0.2 * years.sum(axis=1)
    years = np.maximum(years, 1e-9)
    return moves * (1 - np.eye(len(states))) / years[:, :, None], born / years


@pytest.fixture(scope="module")
def lives(module_db):
    """The women are born in January of 1950 to 1953, so that some are 15 while others marry younger."""
    months, unions = random_lives(seed=3)

    def dated(table, *columns):
        return table.assign(**{column: table[column] + 601 + 12 * (table.woman_id % 4) for column in columns})

    people = pd.DataFrame({"woman_id": months.woman_id.unique(), "birth_date": 0, "exit_date": 600})
    people, unions = dated(people, "birth_date", "exit_date"), dated(unions, *unions.columns[1:])
    children = dated(months[months.birth].rename(columns={"month": "birth_date"}), "birth_date")
    children = children[["woman_id", "birth_date"]]
    tables = {"children": children, "dates": "cmc"}
    module_db.load(women=people.assign(exposure_factor=1.2), unions=unions, **tables, dataset="lives")
    lasting = unions.drop_duplicates("woman_id").drop(columns="end_date")
    module_db.load(women=people, unions=lasting, **tables, dataset="lasting")
    return months


def test_histories_with_early_and_adjoining_unions_and_an_all_women_factor(module_db, lives):
    assert {("married", "cohabiting"), ("after_union", "married")} <= set(zip(lives.before, lives.state, strict=True))
    rates, fertility = tallied(lives[lives.age >= 15], "before", "state", UNION_STATES)
    assert_summary(module_db.union_summary(dataset="lives", **EVERY_YEAR), UNION_STATES, rates, fertility)


def test_atfr_with_divorce_from_histories(module_db, lives):
    """Like aTFR it counts first marriages under 15, and so starts with some wives."""
    lives = lives[lives.month + 12 * (lives.woman_id % 4) >= 15 * 12]  # from the first year that has fertility cells
    rates, fertility = tallied(lives, "legal_before", "legal", LEGAL_STATES)
    rates[:2, 1:] = 0
    expected = (years_lived(survivors(rates)) * fertility)[2:, 1].sum()
    found = module_db.atfr(where={"dataset": ["lives", "lasting"]}, **EVERY_YEAR).set_index("dataset")
    assert found.atfr_with_divorce["lives"] == approx(expected, rel=1e-9) and expected < 0.7 * found.atfr["lives"]
    assert found.atfr_with_divorce["lasting"] == approx(found.atfr["lasting"], rel=1e-12)


def test_unions_without_ends_say_so(module_db, lives):
    summary = module_db.union_summary(dataset="lasting", **EVERY_YEAR).set_index("state")
    assert summary.years["after_union"] == 0 and summary.note.str.contains("no union has an end date").all()


def test_the_last_60_months_are_the_last_five_ages_of_women_who_exit_at_50(module_db, lives):
    window, period = (
        module_db.union_summary(dataset="lives", ages=(45, 49), **options)
        for options in ({"last_months": 60, "pool": "year"}, EVERY_YEAR)
    )
    assert_allclose(window[["years", "ever_entering", "children"]], period[["years", "ever_entering", "children"]])
    assert window.note.str.contains("everyone starts at 45").all()


def test_without_divorces_it_is_the_nuptiality_table_and_the_children_are_atfr(england_wales):
    table, atfr = england_wales.union_table(), england_wales.atfr()
    nuptiality = england_wales.nuptiality_table(where={"sex": "female"})
    both = nuptiality.merge(table[table.state == "never_married"], on=["year", "age"])
    assert len(both) == len(nuptiality) == 13 * 34
    assert_allclose(both.share, both.never_married, rtol=1e-12)
    assert table.note.str.contains("no divorces of wives are loaded, so no marriage ends").all()
    married = england_wales.union_summary(where={"state": "married"})
    assert_allclose(married.children, atfr.atfr, rtol=1e-12)
    assert atfr.atfr_with_divorce.isna().all() and not atfr.note.str.contains("divorce").any()


PEOPLE = {
    "never_married": [990, 800, 500, 300, 200, 150, 120],
    "married": [100, 180, 450, 600, 650, 650, 640],
    "divorced": [10, 15, 40, 80, 120, 160, 180],
    "widowed": [5, 5, 10, 20, 30, 40, 60],
}
WEDDINGS = {
    "never_married": [10, 50, 60, 30, 10, 4, 2],
    "divorced": [1, 3, 8, 12, 12, 10, 8],
    "widowed": [0, 0, 1, 1, 1, 1, 1],
}
BORN = {
    "never_married": [8, 20, 15, 9, 4, 1, 0],
    "married": [20, 50, 90, 70, 30, 6, 1],
    "divorced": [1, 1, 3, 4, 3, 1, 0],
}
DIVORCES = [2, 6, 14, 18, 17, 14, 10]


def lumped(counts, name, *statuses):
    kept = {status: values for status, values in counts.items() if status not in statuses}
    return kept | {name: np.sum([counts[status] for status in statuses], axis=0)}


def per(events, people):
    return np.repeat(np.divide(events, people), 5)


def legal_rates(divorces=DIVORCES, remarriages=WEDDINGS["divorced"], at_risk=PEOPLE["divorced"]):
    rates = np.zeros((35, 3, 3))
    rates[:, 0, 1] = per(WEDDINGS["never_married"], PEOPLE["never_married"])
    rates[:, 1, 2] = np.minimum(per(divorces, PEOPLE["married"]), 2)
    rates[:, 2, 1] = per(remarriages, at_risk)
    return rates


ONCE_MARRIED = ("previously_married", "divorced", "widowed")
EVERY_REMARRIAGE = lumped(WEDDINGS, *ONCE_MARRIED)["previously_married"]
DIVORCED_AND_WIDOWED = lumped(PEOPLE, *ONCE_MARRIED)["previously_married"]
TOGETHER = legal_rates(remarriages=EVERY_REMARRIAGE, at_risk=DIVORCED_AND_WIDOWED)
TOO_MANY = np.multiply(DIVORCES, 1000)
# For each region: how its tables differ, the rates that they should give, and what the note should say.
CASES = {
    "whole": ({}, legal_rates(), "nobody in the table is widowed"),
    "lumped women": ({"people": lumped(PEOPLE, *ONCE_MARRIED)}, TOGETHER, "the divorced and the widowed together"),
    "lumped brides": ({"weddings": lumped(WEDDINGS, *ONCE_MARRIED)}, TOGETHER, "the divorced and the widowed together"),
    "no remarriages": (
        {"weddings": {"never_married": WEDDINGS["never_married"]}},
        legal_rates(remarriages=0),
        "no remarriages are given",
    ),
    "coarse births": ({"born": lumped(BORN, "unmarried", "never_married", "divorced")}, legal_rates(), "at one rate"),
    "too many": ({"divorces": TOO_MANY}, legal_rates(TOO_MANY), "more divorces than women at risk"),
    "single ages": ({"divorces": np.repeat(DIVORCES, 5) / 5, "ages": range(15, 50)}, legal_rates(), "widowed"),
}
FAULTS = {
    "no divorces": ({"divorces": [], "ages": []}, "no divorces are loaded"),
    "no ages": ({"divorces": [70], "ages": ["Total"]}, "the divorces are not broken down by age"),
    "missing": ({"divorces": [2, 6, 14, None, 17, 14, 10]}, "divorces are missing at some ages"),
    "no divorced": (
        {"people": {status: PEOPLE[status] for status in ("never_married", "married")}},
        "there are remarriages but no women at risk",
    ),
}


def tables_of(region, people=PEOPLE, weddings=WEDDINGS, born=BORN, divorces=DIVORCES, ages=GROUPS):
    tables = {
        "births": stack(*(births(counts, marital_status=status) for status, counts in born.items())),
        "populations": stack(*(women(counts, marital_status=status) for status, counts in people.items())),
        "marriages": stack(*(marriages(counts, previous_status=status) for status, counts in weddings.items())),
        "divorces": pd.DataFrame({"year": 2020, "age": map(str, ages), "divorces": divorces}),
    }
    return {name: table.assign(region=region) for name, table in tables.items()}


@pytest.fixture(scope="module")
def published(module_db):
    """The divorces come in a later load."""
    regions = [tables_of(region, **changes) for region, (changes, *_) in (CASES | FAULTS).items()]
    tables = {name: stack(*(own[name] for own in regions if len(own[name]))) for name in regions[0]}
    divorces = tables.pop("divorces")
    module_db.load(**tables, dataset="published")
    module_db.load(divorces=divorces, dataset="published")
    found = {name: module_db.measure(name, dataset="published") for name in ("union_table", "union_summary", "atfr")}
    return lambda name, region: found[name][found[name].region == region]


@pytest.mark.parametrize("region", CASES)
def test_published_tables(published, region):
    _, rates, said = CASES[region]
    table, atfr = published("union_table", region), only(published("atfr", region))
    fertility = [per(BORN[status], PEOPLE[status]) for status in ("never_married", "married")]
    fertility.append(per(BORN["divorced"], DIVORCED_AND_WIDOWED))
    if region == "coarse births":
        unmarried = np.add(PEOPLE["never_married"], DIVORCED_AND_WIDOWED)
        fertility[0] = fertility[2] = per(np.add(BORN["never_married"], BORN["divorced"]), unmarried)
    assert_allclose(by_age(table, "share", LEGAL_STATES), survivors(rates)[:-1], atol=1e-12)
    assert (table.share >= 0).all() and table.note.str.contains(said).all()
    assert_summary(published("union_summary", region), LEGAL_STATES, rates, np.transpose(fertility))
    assert atfr.atfr_with_divorce == approx(table.births[table.state == "married"].sum(), rel=1e-12)


@pytest.mark.parametrize("region", FAULTS)
def test_a_table_is_null_from_the_first_age_that_lacks_a_rate(published, region):
    said = FAULTS[region][1]
    table, atfr = published("union_table", region), only(published("atfr", region))
    wives = table[table.state == "married"]
    first = {"no divorces": 15, "no ages": 15, "no divorced": 20, "missing": 30}[region]
    assert list(wives.age[wives.share.isna()]) == list(range(first, 50))
    assert wives.note[wives.share.isna()].str.contains(said).all()
    total = only(published("union_summary", region).query("state == 'all'"))
    assert pd.isna(total.years) and pd.isna(total.children) and said in total.note
    assert atfr.atfr > 0 and pd.isna(atfr.atfr_with_divorce) and f"no atfr_with_divorce: {said}" in atfr.note


def test_more_divorces_than_wives_is_a_finding(module_db, published):
    found = module_db.checks(dataset="published").query("check == 'more_divorces_than_wives'")
    assert list(found.region) == ["too many"]


def test_the_figure_with_divorce_goes_when_atfr_does(module_db, published):
    row = only(module_db.atfr(dataset="published", where={"region": "whole"}, ages=(22, 44)))
    assert pd.isna(row.atfr) and pd.isna(row.atfr_with_divorce) and "cut through" in row.note


def test_the_chart_stacks_the_states(module_db, published):
    axes = module_db.plot("union_table", dataset="published", where={"region": "whole"}).axes[0]
    assert [layer.get_label() for layer in axes.collections] == ["married", "previously married", "never married"]
    assert axes.collections[0].get_paths()[0].vertices[:, 1].max() == approx(survivors(legal_rates())[:-1, 1].max())


def test_the_chart_says_that_no_divorces_are_loaded(england_wales):
    caption = england_wales.plot("union_table").axes[0].get_title("left")
    assert "No divorces are loaded" in " ".join(caption.split())
