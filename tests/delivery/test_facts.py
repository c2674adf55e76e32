"""A metric over any selection of the facts is what --pool and --period give, or NULL."""

import random

import duckdb
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fertdb
from fertdb.delivery import metrics
from support import BIRTHS, GROUPS, births, in_regions, marriages, only, stack, women

METRICS = {metric.metric: metric for metric in metrics.of_database(())}
STATES = ["married", "cohabiting", "not_in_union"]
STATUSES = ["married", "never_married"]
CONTRIBUTIONS = [f"ctfr_{state}" for state in (*STATES, "unmarried", "unknown")]

# What may be odd about one member. Those of the second kind cut the ages in another way than the other members do.
ODDITIES = ["no_population", "no_births", "no_status", "coarse_status", "unknown_status", "only_unknown", "unknown_age"]
ODDITIES += ["ends_at_44", "starts_at_25", "women_end_at_44", "no_women_at_30", "nobody_at_30", "nobody_at_45"]
ODDITIES += ["girls", "girls_without_women", "girls_without_births", "absent_row", "absent", "rates", "women_from_20"]
ODDITIES += ["starts_at_20", "births_end_at_39"]
OTHER_AGES = ["single_ages", "open_groups", "open_at_40", "no_ages", "wide_first"]


def member(rng, oddity):
    """Simulated events, people and published rates of one region and year."""
    ages = {
        "single_ages": [str(age) for age in range(15, 50)],
        "open_groups": ["Under 20", *GROUPS[1:-1], "45+"],
        "open_at_40": [*GROUPS[:5], "40+"],
        "no_ages": ["15-49"],
        "wide_first": ["10-19", *GROUPS[1:]],
        "ends_at_44": GROUPS[:-1],
        "births_end_at_39": GROUPS[:-2],
        "starts_at_20": GROUPS[1:],
        "starts_at_25": GROUPS[2:],
        "unknown_age": [*GROUPS, "unknown"],
        "absent_row": GROUPS[:3] + GROUPS[4:],
        "girls": ["10-14", *GROUPS],
        "girls_without_women": ["10-14", *GROUPS],
    }.get(oddity, GROUPS)
    people_ages = {
        "single_ages": ages,
        "women_end_at_44": GROUPS[:-1],
        "women_from_20": GROUPS[1:],
        "starts_at_20": GROUPS[1:],
        "no_women_at_30": GROUPS[:3] + GROUPS[4:],
    }.get(oddity, ["10-14", *GROUPS] if oddity in ("girls", "girls_without_births", "wide_first") else GROUPS)
    states = {
        "no_status": ["all"],
        "coarse_status": ["married", "unmarried"],
        "unknown_status": [*STATES, "unknown"],
        "only_unknown": ["unknown"],
    }.get(oddity, STATES)
    empty = {"nobody_at_30": "30-34", "nobody_at_45": "45-49"}.get(oddity)
    events = [(age, state, rng.randint(1, 40) * (age != empty)) for age in ages for state in states]
    people = [(age, status, rng.randint(400, 900) * (age != empty)) for age in people_ages for status in STATUSES]
    return (
        [] if oddity in ("no_births", "absent", "rates") else events,
        [] if oddity in ("no_population", "absent", "rates") else people,
        [(age, rng.uniform(0.01, 0.1)) for age in GROUPS if oddity == "rates"],
    )


def simulate(seed, trials):
    """Each trial is a group of its own, with three regions and three years, so that one query pools them all."""
    rng = random.Random(seed)
    tables, oddities = ([], [], []), {}
    kinds = [None, *ODDITIES, *OTHER_AGES]
    for number in range(trials):
        trial = f"t{number}"
        # Each oddity comes first among plain members, then in all the members, and then with others.
        own = kinds[number % len(kinds)]
        choices = [[None], [own], [None, own, rng.choice(kinds)]][min(number // len(kinds), 2)]
        for region in "ABC":
            for year in (2019, 2020, 2021):
                oddity = own if (region, year) == ("A", 2020) else rng.choice(choices)
                oddities.setdefault(trial, set()).add(oddity)
                for table, rows in zip(tables, member(rng, oddity), strict=True):
                    table += [(trial, region, year, *row) for row in rows]
    columns = [["conjugal_state", "births"], ["marital_status", "population"], ["asfr"]]
    frames = [
        pd.DataFrame(rows, columns=["trial", "region", "year", "age", *own])
        for rows, own in zip(tables, columns, strict=True)
    ]
    return frames, pd.Series(oddities)


@pytest.fixture(scope="module")
def awkward(module_db):
    (born, people, rates), oddities = simulate(seed=15, trials=100)
    wed = born[born.conjugal_state.isin(["married", "all"])].drop(columns="conjugal_state")
    wed = wed.rename(columns={"births": "marriages"}).assign(previous_status="never_married")
    module_db.load(born, people, wed, rates=rates, by="trial", dataset="awkward")
    for table in ("fertility_facts", "marriage_facts"):
        module_db.rows(f"create temp table awkward_{table} as from {table} where dataset = 'awkward'")
    return module_db, oddities


def aggregated(db, names, where="true", by="all", prefix=""):
    """`db` is a database of fertdb's or of DuckDB's."""
    figures = ", ".join(f"{METRICS[name].sql} as {name}" for name in names)
    keys = "" if by == "all" else f"{by}, "
    found = db.sql(f"select {keys}{figures} from {prefix}{METRICS[names[0]].table_name} where {where} group by {by}")
    found = (found if isinstance(found, pd.DataFrame) else found.df()).astype(dict.fromkeys(names, float))
    return only(found) if by == "all" else found.set_index(by.split(", ")).sort_index()


def selected(db, names, by="trial", where="true"):
    where += " and region in ('A', 'B') and year between 2019 and 2020"
    return aggregated(db, names, where, by, prefix="awkward_")


def pooled(db, name, **options):
    return db.measure(
        name, dataset="awkward", pool="region", period=(2019, 2020), where={"region": ["A", "B"]}, **options
    )


def assert_equal_or_null(found, expected, oddities, may_lack):
    """No figure differs or stands where --pool gives none. One is lacking only in trials with these oddities."""
    found, expected = found.align(expected.astype(float))
    assert_allclose(found.dropna(), expected[found.notna()], rtol=1e-9, err_msg=found.name)
    lacking = set(expected[found.isna()].dropna().index.get_level_values("trial"))
    assert not {trial: oddities[trial] for trial in lacking if not oddities[trial] & set(may_lack)}, found.name
    assert found.notna().any() and found.isna().any()


def test_totals_over_ages_are_those_of_pooling(awkward):
    db, oddities = awkward
    found = selected(db, ["tfr", *CONTRIBUTIONS])
    may_lack = [*OTHER_AGES, "starts_at_25"]
    assert_equal_or_null(found.tfr, pooled(db, "tfr").set_index("trial").tfr, oddities, may_lack)
    assert found.tfr[oddities == {"single_ages"}].notna().all() and found.tfr.notna().sum() > 40

    states = pooled(db, "ctfr").pivot(index="trial", columns="conjugal_state", values="ctfr").astype(float)
    # The measure has no row for a sum of states, or for an unknown state that nobody is in.
    states["unmarried"] = states.unmarried.fillna(states.cohabiting + states.not_in_union)
    states["unknown"] = states.unknown.fillna(0 * found.tfr)
    for state in states:
        assert_equal_or_null(found[f"ctfr_{state}"], states[state], oddities, may_lack)


def test_birth_ratios_are_those_of_pooling(awkward):
    db, oddities = awkward
    found = selected(db, ["marital_ratio", "nonmarital_ratio", "total_births"])
    expected = pooled(db, "birth_ratios").set_index("trial").rename(columns={"births": "total_births"})
    for name in found:
        assert_equal_or_null(found[name], expected[name], oddities, may_lack=["starts_at_25", "births_end_at_39"])


def test_rates_by_age_are_those_of_pooling(awkward):
    db, oddities = awkward
    expected = pooled(db, "asfr").set_index(["trial", "age", "age_width"]).asfr
    found = selected(db, ["asfr"], by="trial, age, age_width").asfr
    assert_equal_or_null(found, expected, oddities, may_lack=OTHER_AGES)
    # Grouped by the first age alone, a single age is never added to a group that starts with it.
    by_first_age = selected(db, ["asfr"], by="trial, age").asfr
    assert_equal_or_null(by_first_age, expected.droplevel("age_width"), oddities, may_lack=OTHER_AGES)


def test_a_filter_on_the_width_clears_an_axis_and_changes_no_figure(awkward):
    db, _ = awkward
    everything = selected(db, ["asfr"], by="trial, age, age_width").asfr
    found = selected(db, ["asfr"], by="trial, age, age_width", where="age_width = 5").asfr
    assert_allclose(found, everything.xs(5, level="age_width", drop_level=False))


def test_a_run_of_ages_has_a_rate_but_no_tfr(awkward):
    db, oddities = awkward
    found = selected(db, ["asfr", "tfr"], where="age between 20 and 29")
    expected = pooled(db, "asfr", ages=(20, 29), age_width=10).query("age_width == 10").set_index("trial").asfr
    assert_equal_or_null(found.asfr, expected, oddities, may_lack=["no_ages"])
    assert found.tfr.isna().all() and selected(db, ["tfr"], where="age <> 45").tfr.isna().all()


def test_first_marriage_rates_are_those_of_pooling(awkward):
    db, oddities = awkward
    name = "total_first_marriage_rate"
    expected = pooled(db, "nuptiality").set_index("trial")[name]
    assert_equal_or_null(selected(db, [name])[name], expected, oddities, [*OTHER_AGES, "starts_at_25"])
    name = "first_marriage_rate"
    expected = pooled(db, "nuptiality_table").query("age % 5 == 0").set_index(["trial", "age"])[name]
    found = selected(db, [name], by="trial, age", where="age >= 15 and age % 5 = 0")[name]
    assert_equal_or_null(found, expected, oddities, [*OTHER_AGES, "ends_at_44", "starts_at_25", "births_end_at_39"])


def test_a_weighted_survey_pools_as_its_measures_do(nsfg_file):
    with fertdb.connect(nsfg_file, read_only=True) as db:
        races = sorted(set(db.sql("select race from fertility_facts where dataset = 'everyone'").race))
        assert "all" not in races
        where = f"dataset = 'everyone' and race in {tuple(races[:2])} and year between 2008 and 2012"
        options = {"dataset": "everyone", "pool": "race", "where": {"race": races[:2]}, "period": (2008, 2012)}
        assert aggregated(db, ["tfr"], where).tfr == pytest.approx(only(db.tfr(**options)).tfr, rel=1e-9)
        name = "total_first_marriage_rate"
        assert aggregated(db, [name], where)[name] == pytest.approx(only(db.nuptiality(**options))[name], rel=1e-9)
        # In early years the survey sees only the young.
        by_year = aggregated(db, ["tfr"], "dataset = 'everyone'", by="year").tfr
        expected = db.tfr(dataset="everyone", where={"race": "all"}).set_index("year").tfr.astype(float)
        assert_allclose(*by_year.align(expected), rtol=1e-9)
        assert by_year.isna().any() and aggregated(db, ["tfr", "asfr", "total_births"], "year = 2012").isna().all()


def test_totals_give_way_to_their_parts_and_count_once(module_db):
    db = module_db

    def times(factor, region, trial, year, has_women=True):
        keys = {"region": region, "trial": trial, "year": year}
        return births([factor * count for count in BIRTHS], **keys), women(**keys)[: 7 * has_women]

    members = [
        # North has parts that add up, and South only a total.
        *(times(1, "North", "low", 2001), times(3, "North", "high", 2001), times(5, "South", "all", 2001)),
        (births([4 * count for count in BIRTHS], year=2001, region="North", trial="all"),
         women(2000, year=2001, region="North", trial="all")),
        # The total has people who are in neither part.
        *(times(1, "North", "low", 2002), times(3, "North", "high", 2002), times(9, "North", "all", 2002)),
        # The country is broken down in two ways, and never in both at once.
        *(times(1, "North", "all", 2003), times(3, "South", "all", 2003)),
        *(times(2, "all", "low", 2003), times(2, "all", "high", 2003)),
    ]  # fmt: skip
    db.load(*(stack(*tables) for tables in zip(*members, strict=True)), by="trial", dataset="totals")
    db.rows("create temp table kept_fertility_facts as from fertility_facts where dataset = 'totals'")

    def tfr(where):
        return aggregated(db, ["tfr"], where, prefix="kept_").tfr / 1.55

    assert only(db.sql("select sum(births) as births from kept_fertility_facts where year = 2001")).births == 9 * sum(
        BIRTHS
    )
    assert tfr("year = 2001") == pytest.approx(3)
    assert tfr("year = 2001 and trial = 'high'") == pytest.approx(3)
    assert np.isnan(tfr("year = 2002")) and np.isnan(tfr("year = 2002 and region = 'North'"))
    assert tfr("year = 2002 and trial in ('low', 'high')") == pytest.approx(2)
    assert tfr("year = 2003") == pytest.approx(2)
    assert np.isnan(tfr("year in (2001, 2003) and trial = 'high'"))


@pytest.fixture(scope="module")
def shapes(module_db):
    """Each year has a shape of its own. Gives the TFR of a selection, as a multiple of that of BIRTHS to 1,000 women."""

    def born(year, region, trial, factor=1, ages=GROUPS):
        return births([factor * count for count in BIRTHS], ages, year, region=region, trial=trial)

    def alive(year, region, trial, count=1000, ages=GROUPS):
        return women(count, ages, year, region=region, trial=trial)

    tables = [
        # Only the births are by group, and have no total. The women are by single age, and those of 2002 end at 47.
        *(born(year, "North", trial, factor, ["Under 20", *GROUPS[1:-1], "45+"])
          for year in (2001, 2002) for trial, factor in (("low", 1), ("high", 2))),
        alive(2001, "North", "all", 400, range(15, 50)), alive(2002, "North", "all", 400, range(15, 48)),
        born(2001, "South", "low", 5), alive(2001, "South", "low"),
        # Only the women are by group.
        born(2003, "North", "all"), alive(2003, "North", "low", 1500), alive(2003, "North", "high", 2500),
        # North has only a total, South has groups, and so has the country.
        *(table(2004, *key, size * unit) for table, unit in ((born, 2), (alive, 1000)) for *key, size in (
            ("North", "all", 2), ("South", "low", 1), ("South", "high", 1),
            ("all", "low", 2), ("all", "high", 2), ("all", "all", 4),
        )),
        # North starts at 20.
        born(2005, "North", "all")[1:], alive(2005, "North", "all")[1:], born(2005, "South", "all"), alive(2005, "South", "all"),
        # The births are by region, and the women by group.
        born(2006, "North", "all"), alive(2006, "all", "low"),
    ]  # fmt: skip
    both = (stack(*(table for table in tables if count in table)) for count in ("births", "population"))
    module_db.load(*both, by="trial", dataset="shapes")
    module_db.rows("create temp table shapes_fertility_facts as from fertility_facts where dataset = 'shapes'")
    return lambda where: aggregated(module_db, ["tfr"], where, prefix="shapes_").tfr / 1.55


def test_a_total_takes_the_table_that_it_lacks_from_its_parts(shapes):
    assert shapes("year = 2001 and region = 'North'") == pytest.approx(3 / 2)
    assert shapes("year = 2001") == pytest.approx(8 / 3)
    assert shapes("year = 2003") == pytest.approx(1 / 4)
    assert np.isnan([shapes(f"year = {year} and trial = 'low'") for year in (2001, 2003)]).all()
    assert np.isnan(shapes("year = 2002"))


def test_a_region_without_groups_leaves_no_remainder_of_the_national_groups(shapes):
    assert shapes("year = 2004") == pytest.approx(2)
    assert np.isnan(shapes("year = 2004 and trial = 'low'"))


def test_a_total_may_start_at_20_but_not_in_only_some_members(shapes):
    assert shapes("year = 2005 and region = 'North'") == pytest.approx(300 / 310)
    assert np.isnan([shapes("year = 2005"), shapes("year = 2005 and age >= 20")]).all()


def test_tables_that_are_broken_down_in_different_ways_say_so(shapes, module_db):
    assert np.isnan(shapes("year = 2006"))
    notes = module_db.sql("select note from shapes_fertility_facts where year = 2006 and has_data").note
    assert len(notes) == 7 and notes.str.contains("broken down in different ways").all()


def test_a_breakdown_that_only_the_births_have_gives_way_to_the_total(module_db):
    born = in_regions(["North", "South"], births())
    born = stack(born, born.assign(region="all", births=2 * born.births)[:7])
    # In 2021 South is absent, so that --pool would set North's births against everyone.
    born = stack(born, born.query("region != 'South'").assign(year=2021))
    people = stack(*(women(4000, year=year, region="all") for year in (2020, 2021, 2022)))
    # In 2022 North has only births, which give way to the total, and that gives way to a group of South's.
    south = {"year": 2022, "region": "South", "trial": "low"}
    born = stack(born, in_regions(["North", "all"], births(year=2022)))
    born, people = stack(born.assign(trial="all"), births(**south)), stack(people.assign(trial="all"), women(**south))
    module_db.load(born, people, by="trial", dataset="crossed")
    module_db.rows("create temp table crossed_fertility_facts as from fertility_facts where dataset = 'crossed'")

    def tfr(where, by="all"):
        return aggregated(module_db, ["tfr"], where, by, prefix="crossed_").tfr

    assert_allclose(tfr("true", by="year"), [1.55 / 2, np.nan, np.nan])
    assert tfr("region = 'all' and year < 2022") == pytest.approx(1.55 / 2)
    assert np.isnan(tfr("year = 2022 and region in ('North', 'South') and trial <> '(remainder)'"))


def test_the_sexes_are_never_added_up(module_db):
    sexes = ["female", "male"]
    people = stack(*(women(500, sex=sex, marital_status=status) for sex in sexes for status in STATUSES))
    module_db.load(populations=people, marriages=stack(*(marriages(BIRTHS, sex=sex) for sex in sexes)), dataset="sexes")
    names = ["total_first_marriage_rate", "first_marriage_rate"]
    assert aggregated(module_db, names, "dataset = 'sexes'").isna().all()
    assert_allclose(aggregated(module_db, names, "dataset = 'sexes'", by="sex"), [[1.55, 310 / 3500]] * 2)


def test_a_withheld_count_makes_a_figure_null_and_never_smaller(module_db, tmp_path):
    ages = range(15, 50)
    counts = {"North": [20] * 30 + [3, 0, 0, 0, 0], "South": [30] * 35, "West": [40] * 35, "East": [50] * 35}
    born = stack(*(births(own, ages, region=region) for region, own in counts.items()))
    people = in_regions(counts, stack(*(women(500, ages, marital_status=status) for status in STATUSES)))
    module_db.load(born, people, in_regions(counts, marriages(20, ages)), dataset="small")
    sizes = module_db.export(tmp_path, "duckdb", dataset="small", age_width=5, min_count=5)
    assert sizes["marriage_facts"] == 0
    with duckdb.connect(tmp_path / "measures.duckdb", read_only=True) as snapshot:
        shown = "select region, age, births from {} order by all"
        assert snapshot.sql(shown.format("fertility_facts")).fetchall() == snapshot.sql(shown.format("asfr")).fetchall()
        names = ["tfr", "asfr", "total_births"]
        assert aggregated(snapshot, names).isna().all()
        assert aggregated(snapshot, names, "region = 'North'").isna().all()
        assert_allclose(aggregated(snapshot, names, "region in ('West', 'East')"), [35 * 0.045, 0.045, 35 * 90])
        assert aggregated(snapshot, ["asfr"], "age = 20").asfr == pytest.approx(0.035)
