"""event_table and parity_progression, against R's survfit, a plain calculation and the rates of a simulation."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import fertdb
from plain_life_tables import OUTCOMES, Table, waits, weighted
from support import only, shared, stack

ROW = ["process", "outcome", "years"]


@pytest.fixture(scope="module")
def survfit():
    rows = pd.read_csv(shared("nsfg_2011_2013/expected_event_tables.csv")).query("through_month % 12 == 0")
    return rows.assign(process=rows.table, outcome=rows.state, years=rows.through_month // 12).set_index(ROW)


def test_the_nsfg_matches_survfit_and_its_jackknife(nsfg_file, survfit):
    with fertdb.connect(nsfg_file, read_only=True) as db:
        rows = db.event_table(se=True, dataset="everyone", where={"race": "all"}).set_index(ROW)
        dropped = db.sql("from event_table where dataset = 'regular'").set_index(ROW)
    assert_allclose(rows.probability[survfit.index], survfit.probability, rtol=0, atol=1e-9)
    assert_allclose(rows.se[survfit.index], survfit.se_jackknife, rtol=0, atol=1e-9)
    assert_allclose(dropped.probability[rows.index], rows.probability, atol=1e-12)
    assert rows.lower.min() == 0 and rows.upper.max() <= 1 and set(rows.year) == {2013}

    married = rows.loc["first_cohabitation_end", "marriage", 3]
    assert married.net_probability > married.probability
    assert married.note == "leaves out 178 of the women, whose union history is irregular"
    past = rows.loc["first_birth", "birth", 46]
    assert np.isnan(past.probability) and past.note.startswith("nobody is at risk at this age")


def test_without_clusters_the_error_is_survfits_own(module_db, survfit):
    tables = {name: pd.read_csv(shared(f"nsfg_2011_2013/{name}.csv")) for name in ("women", "children", "unions")}
    tables["women"] = tables["women"].drop(columns=["stratum", "cluster", "race"])
    module_db.load(**tables, dates="cmc", dataset="nsfg")
    rows = module_db.event_table(se=True, dataset="nsfg").set_index(ROW)
    assert_allclose(rows.se[survfit.index], survfit.se_independent, rtol=0, atol=1e-9)


def test_parity_progression_matches_survfit(module_db):
    for name, file, birth, exit_, weight, children in (
        ("zzir", "dhs/zzir.dta", "v011", "v008", "v005", r"^b3_"),
        ("colombia", "colombia_1976/cofertx.dta", "v008", "v007", None, r"^b\d\d2$"),
    ):
        wide = pd.read_stata(shared(file), convert_categoricals=False)
        women = pd.DataFrame({"birth_date": wide[birth], "exit_date": wide[exit_], "weight": wide.get(weight, 1)})
        births = (
            wide.filter(regex=children).melt(value_name="birth_date", ignore_index=False).query("birth_date < 8888")
        )
        tables = {"women": women, "children": births[["birth_date"]].astype(int)}
        tables = {table: rows.rename_axis("woman_id").reset_index() for table, rows in tables.items()}
        module_db.load(**tables, dates="cmc", dataset=name)
    rows = module_db.parity_progression(last_months=60, where={"dataset": ["zzir", "colombia"]})
    rows = rows.set_index(["dataset", "parity"])
    expected = pd.read_csv(shared("colombia_1976/expected_parity_progression.csv"), index_col=[0, 1]).ppr
    assert_allclose(rows.progression_ratio[expected.index], expected, rtol=0, atol=1e-9)
    assert rows.note[expected.index].isna().all()
    assert "thin sample" in rows.note["colombia", 14] and "nobody is at risk in" in rows.note["colombia", 15]


@pytest.fixture(scope="module")
def samples(module_db):
    """Simulated histories to the day, with late entries, twins, weights and all-women factors; with and without clusters."""
    tables, random = fertdb.simulate(400, seed=3), np.random.default_rng(3)
    women, children, unions = tables.values()
    size = len(women)
    late = women.birth_date + pd.to_timedelta(random.integers(4000, 11000, size), unit="D")
    women = women.drop(columns="education").assign(
        entry_date=late.where((random.random(size) < 0.3) & (late < women.exit_date)),
        region=random.choice(["North", "South", "West"], size),
        weight=random.uniform(0.2, 3, size),
        exposure_factor=random.choice([1, 1, 1.2], size),
        group_factor=random.choice([1, 1, 1.4], size),
    )
    reasons = pd.Series(random.choice(["separation", "widowhood"], len(unions))).where(unions.end_date.notna())
    tables = {"women": women, "children": stack(children, children[::25]), "unions": unions.assign(end_reason=reasons)}
    # A cluster's number repeats in other strata, and the West has only some of the clusters.
    clusters = random.integers(0, np.where(women.region == "West", 2, 5))
    both = {"women": tables, "clusters": tables | {"women": women.assign(stratum=women.woman_id % 3, cluster=clusters)}}
    for dataset, own in both.items():
        module_db.load(**own, dataset=dataset)
    return {dataset: (own["women"], waits(own)) for dataset, own in both.items()}


@pytest.mark.parametrize(
    ("dataset", "method", "options", "picked"),
    [
        ("women", "linearised", {"where": {"region": "North"}}, "region == 'North'"),
        ("clusters", "jackknife", {"where": {"region": "West"}}, "region == 'West'"),
        (
            "clusters",
            "linearised",
            {"where": {"region": "all"}, "cohorts": "1960-1989"},
            "1960 <= birth_date.dt.year <= 1989",
        ),
        ("clusters", "jackknife", {"where": {"region": ["North", "West"]}, "pool": "region"}, "region != 'South'"),
    ],
)
def test_event_tables_equal_a_plain_calculation(module_db, samples, dataset, method, options, picked):
    women, rows = samples[dataset]
    rows = weighted(rows.query(picked), "group_factor" if "region" in picked else "exposure_factor")
    found = module_db.event_table(dataset=dataset, se_method=method, **options)
    assert found.probability.notna().mean() > 0.8 and found.se.notna().mean() > 0.6
    for process, outcomes in OUTCOMES.items():
        table = Table(rows[rows.wait == process], 601)
        for outcome in ("no_event", *outcomes):
            own = found[(found.process == process) & (found.outcome == outcome)]
            expected = {
                "probability": table.chance(outcome),
                "net_probability": table.chance(outcome) if outcome == "no_event" else table.net(outcome),
                "at_risk": table.rows.weight.to_numpy() @ table.at_risk,
                "unweighted_at_risk": table.at_risk[~table.rows.added].sum(axis=0),
                "se": table.errors(outcome, women, method),
            }
            for column, values in expected.items():
                known = own.dropna(subset=column)
                assert_allclose(
                    known[column], values[12 * known.years], atol=1e-8, err_msg=f"{process} {outcome} {column}"
                )
    sums = found.dropna(subset="probability").groupby(["process", "years"]).probability.sum()
    assert_allclose(sums, 1)


@pytest.mark.parametrize(
    ("dataset", "options", "years"),
    [
        ("clusters", {"period": (2001, 2015), "where": {"region": "all"}}, range(2001, 2016)),
        ("women", {"pool": "year", "where": {"region": "all"}}, range(1900, 2030)),
        (
            "women",
            {"pool": "year", "where": {"region": "all", "year": [2005, 2006, 2008, 2012]}},
            [2005, 2006, 2008, 2012],
        ),
    ],
)
def test_parity_progression_equals_a_plain_calculation(module_db, samples, dataset, options, years):
    women, rows = samples[dataset]
    found = module_db.parity_progression(dataset=dataset, se=True, **options).set_index("parity")
    for parity in range(3):
        table = Table(weighted(rows[rows.wait == parity], "exposure_factor"), 120 if parity else 480, list(years))
        assert found.progression_ratio[parity] == approx(table.chance("birth")[-1])
        assert found.se[parity] == approx(table.errors("birth", women, "jackknife")[-1])
        assert found.births[parity] == approx((table.rows.weight.to_numpy() @ table.has_event).sum())


def test_a_year_is_a_period_of_its_own(module_db, samples):
    recent = module_db.sql("from parity_progression where dataset = 'women' and region = 'all' order by year, parity")
    assert set(recent.year) == set(range(2019, 2024))
    picked = module_db.parity_progression(dataset="women", where={"region": "all", "year": [1999, 2020]})
    period = module_db.parity_progression(dataset="women", where={"region": "all"}, period=1999)
    columns = ["parity", "progression_ratio", "births"]
    assert_allclose(picked[picked.year == 2020][columns], recent[recent.year == 2020][columns])
    assert_allclose(picked[picked.year == 1999][columns], period[columns])


def test_the_tables_recover_the_rates_of_a_simulation(module_db):
    """Constant hazards give exponential waits. Month t of a clock holds the waits up to t + 0.5 months, on average."""
    fertility = dict.fromkeys(fertdb.Rates().fertility, (0.08,) * 35)
    rates = fertdb.Rates(first_union=(0.1,) * 35, emigration=0.01, fertility=fertility)
    tables = fertdb.simulate(8000, seed=2, rates=rates)
    module_db.load(**tables | {"women": tables["women"].drop(columns="education")}, dataset="simulated")
    rows = module_db.event_table(dataset="simulated", se=True).set_index(ROW)

    def by(years, hazard):
        return 1 - np.exp(-hazard * (years + 1 / 24))

    leaving = rates.marriage + rates.separation
    for row, expected in {
        ("first_union", "marriage", 25): rates.direct_marriage * by(10, 0.1),
        ("first_union", "cohabitation", 25): (1 - rates.direct_marriage) * by(10, 0.1),
        ("first_birth", "birth", 30): by(15, 0.08),
        ("second_birth", "birth", 2): by(2, 0.08),
        ("first_cohabitation_end", "marriage", 4): rates.marriage / leaving * by(4, leaving),
        ("first_cohabitation_end", "dissolution", 4): rates.separation / leaving * by(4, leaving),
        ("first_marriage_end", "separation", 8): by(8, rates.divorce),
    }.items():
        assert rows.probability[row] == approx(expected, abs=3 * rows.se[row]) and rows.se[row] < 0.01, row
    assert rows.net_probability["first_cohabitation_end", "marriage", 4] == approx(by(4, rates.marriage), abs=0.02)

    # Before 1995 nobody has reached 45, where the simulation ends childbearing.
    ratios = module_db.parity_progression(dataset="simulated", period=(1975, 1994), se=True)
    for parity, years in enumerate([25, 10, 10]):
        assert ratios.progression_ratio[parity] == approx(by(years, 0.08), abs=3 * ratios.se[parity])


def wives(region, reasons, **dates):
    """Women born in month 600, who marry at 20 after a year together and whose marriages end at 22."""
    ids = [f"{region} {number}" for number in range(len(reasons))]
    union = {"start_date": 828, "marriage_date": 840, "end_date": 864} | dates
    return {
        "women": pd.DataFrame({"woman_id": ids, "birth_date": 600, "exit_date": 960, "region": region}),
        "unions": pd.DataFrame({"woman_id": ids, **union, "end_reason": reasons}),
    }


def test_an_end_reason_is_read_in_the_users_words_and_is_never_guessed(module_db):
    cases = {
        "words": [
            "Death of partner",
            "husband died",
            "Veuvage",
            "Tod des Partners",
            "DIVORCED",
            "Scheidung",
            "séparation",
            "split up",
        ],
        "some": ["widowed", "divorce", None, "divorced or widowed"],
        "codes": ["1", "2"],
        "none": [None, None],
    }
    parts = [wives(region, reasons) for region, reasons in cases.items()]
    module_db.load(
        **{name: stack(*(part[name] for part in parts)) for name in parts[0]}, dates="cmc", dataset="reasons"
    )
    rows = module_db.event_table(dataset="reasons", se=True)
    ends = rows.query("process == 'first_marriage_end' and years == 2").set_index(["region", "outcome"])
    assert ends.probability["words", "widowhood"] == 0.5 and "reason" not in ends.note["words", "widowhood"]
    assert ends.se["words", "widowhood"] == approx((0.5 * 0.5 / 8) ** 0.5)
    assert ends.probability["some", "widowhood"] == 0.25 and "takes 2 of the ends" in ends.note["some", "separation"]
    for region in ("codes", "none"):
        assert np.isnan(ends.probability[region, "widowhood"]) and "end_reason" in ends.note[region, "widowhood"]
        assert ends.probability[region, "no_event"] == 0

    # All have left, so the chances stand to the end. A net chance does not.
    later = only(rows.query("region == 'words' and outcome == 'widowhood' and years == 40"))
    assert (later.probability, later.at_risk) == (0.5, 0) and np.isnan(later.net_probability)
    births = rows[rows.process.str.endswith("birth")]
    assert births.probability.isna().all() and births.note.str.contains("no children are loaded").all()
    assert set(module_db.parity_progression(dataset="reasons").note) == {"no children are loaded"}


ENDS = {"first_cohabitation_end", "first_marriage_end"}


@pytest.mark.parametrize(
    ("dataset", "dates", "lost", "said"),
    [
        ("no weddings", {"marriage_date": None}, {"first_marriage", *ENDS}, "no union has a marriage date"),
        ("no ends", {"end_date": None}, ENDS, "no union has an end date"),
    ],
)
def test_a_process_that_the_records_cannot_show_is_null(module_db, dataset, dates, lost, said):
    module_db.load(**wives("all", [None] * 50, **dates), dates="cmc", dataset=dataset)
    rows = module_db.event_table(dataset=dataset).query("not process.str.endswith('birth')")
    assert set(rows.process) - set(rows.dropna(subset="probability").process) == lost
    assert rows[rows.process.isin(lost)].note.str.contains(said).all()
    direct = only(rows.query("process == 'first_union' and outcome == 'marriage' and years == 20"))
    assert np.isnan(direct.probability) if "marriage_date" in dates else direct.probability == 0


def test_a_survey_that_dates_first_unions_alone_shows_no_cohabitation_and_no_end(module_db):
    women = pd.DataFrame(
        {"caseid": range(4), "v011": 600, "v008": 960, "v005": 10**6, "v509": [828, 840, 900, None], "b3_01": 910}
    )
    module_db.load(files=women, survey="dhs", dataset="dhs")
    rows = module_db.event_table(dataset="dhs").set_index(ROW).sort_index()
    assert rows.probability["first_union", "no_event", 20] == rows.probability["first_marriage", "marriage", 20] == 0.5
    assert "every union counts as a marriage" in rows.note["first_marriage", "marriage", 20]
    assert rows.probability["first_union", "cohabitation"].isna().all() and rows.probability[list(ENDS)].isna().all()


def test_thin_and_gappy_risk_sets_give_null_or_a_note(module_db):
    # Each woman is born in month 600: her region, entry, exit and first birth.
    lives = pd.DataFrame(
        [
            *[("lone", 600, 1100, 800), ("lone", 820, 1100, None)],
            *[("short gap", 600, 899, None), ("short gap", 903, 1100, 1000), ("short gap", 903, 1100, None)],
            *[("late", 960, 1100, 1000), ("late", 960, 1100, None)],
            *[("undated", 600, 1100, 9999), ("undated", 600, 1100, 590), ("undated", 600, 1100, None)],
            ("girl", 600, 770, None),
            *[("at exit", 600, 1080, 1080), ("at exit", 600, 1100, None)],
        ],
        columns=["region", "entry_date", "exit_date", "child"],
    ).assign(birth_date=600, woman_id=lambda rows: rows.index)
    children = lives.dropna()[["woman_id"]].assign(birth_date=lives.child.dropna().astype(int))
    module_db.load(women=lives.drop(columns="child"), children=children, dates="cmc", dataset="thin")
    table = module_db.event_table(dataset="thin")
    assert table[table.process == "first_union"].note.str.contains("no unions are loaded").all()
    by_age = table.query("process == 'first_birth' and outcome == 'birth' and years == 40").set_index("region")
    by_parity = module_db.parity_progression(dataset="thin", pool="year").query("parity == 0").set_index("region")
    assert by_parity.unweighted_cases["all"] == len(lives) - 2
    for rows, figure in ((by_age, "probability"), (by_parity, "progression_ratio")):
        for region, expected, said in (
            ("lone", np.nan, "all the few women at risk had the event"),
            ("short gap", 0.5, "of the months, which count as having no events"),
            ("late", np.nan, "nobody is at risk in 180 of the months"),
            ("undated", 0, "leaves out 2 of the women"),
            ("at exit", 0, "thin sample"),
        ):
            assert rows[figure][region] == approx(expected, nan_ok=True) and said in rows.note[region], (figure, region)


def test_the_charts_show_the_measures(module_db, samples, tmp_path):
    options = {"dataset": "women", "where": {"region": "all"}}
    figure = module_db.plot("event_table", tmp_path / "events.svg", **options)
    births = module_db.event_table(**options).query("process == 'first_birth' and outcome == 'birth'")
    assert len(figure.axes) == 6 and figure.axes[2].get_ylabel() == "First birth"
    assert_allclose(figure.axes[2].lines[0].get_xydata(), births[["years", "probability"]])
    (axes,) = module_db.plot("parity_progression", tmp_path / "parity.svg", pool="year", **options).axes
    ratios = module_db.parity_progression(pool="year", **options).progression_ratio
    assert [bar.get_height() for bar in axes.patches][:3] == approx(list(ratios[:3]))
