"""Measures of one's own."""

import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pytest
from pytest import approx

import fertdb
from support import BIRTHS, births, cli, cli_frame, in_regions, only, stack, women, write

TEEN_SHARE = """\
-- The share of births that are to mothers under 20.
--
-- It counts births, and so depends on the age structure.
--
-- teen_share: births under 20, as a share of all {{ 7*7 }}
select dataset, region, year, sum(births) filter (where age < 20) / sum(births) as teen_share, min(note) as note
from main.asfr
group by all; -- the end
"""
SOUTH = [90, *BIRTHS[1:]]  # 390 births; the North has 310


@pytest.fixture(scope="module")
def defined_file(empty_file, tmp_path_factory):
    path = shutil.copy(empty_file, tmp_path_factory.mktemp("defined"))
    with fertdb.connect(path, threads=1) as db:
        counts = stack(births(region="North"), births(SOUTH, region="South"), births(SOUTH, year=2021, region="North"))
        db.load(
            births=counts, populations=stack(in_regions(["North", "South"], women()), women(year=2021, region="North"))
        )
    file = write(Path(path).with_name("Teen_share.sql"), "\ufeff" + TEEN_SHARE)
    assert "It takes --dataset, --where, --ages, --age-width, --period, --pool" in cli("define", path, file).stdout
    return path


@pytest.fixture
def path(defined_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copy(defined_file, tmp_path / "study.duckdb")


def test_it_takes_the_options_of_what_it_reads_in_python_and_in_sql(db):
    assert list(db.measure("teen_share").teen_share) == approx([10 / 310, 90 / 390, 90 / 390])
    for options, arguments, expected in [
        ({"pool": "region", "where": {"year": 2020}}, "pool := 'region', year := 2020", 100 / 700),
        ({"pool": "region", "where": {"region": "South"}}, "pool := 'region', members := 'South'", 90 / 390),
        ({"period": (2020, 2021), "where": {"region": "North"}}, "period := [2020, 2021], region := 'North'", 100 / 700),
        ({"ages": (15, 24), "dataset": "default", "where": {"region": "South"}}, "ages := [15, 24], region := 'South'", 90 / 150),
    ]:  # fmt: skip
        assert only(db.measure("teen_share", **options)).teen_share == approx(expected)
        assert only(db.sql(f"from teen_share({arguments})")).teen_share == approx(expected)
    assert list(db.measure("teen_share", period=(2019, 2025)).year_to) == [2021, 2020]
    with pytest.raises(fertdb.OptionError, match="teen_share has no option --se"):
        db.measure("teen_share", se=True)


def test_its_opening_comment_describes_it_and_stays_text(path):
    assert list(cli_frame("measures", path).iloc[-1]) == [
        "teen_share",
        "The share of births that are to mothers under 20.",
    ]
    with duckdb.connect(path, read_only=True) as duck:
        comments = "select comment from duckdb_columns() where table_name = 'teen_share' and column_name = 'teen_share'"
        assert duck.execute(comments).fetchall() == [("births under 20, as a share of all {{ 7*7 }}",)]


def test_an_option_is_taken_only_if_it_reaches_everything_that_is_read(db):
    db.sql("create table names as select 'North' as region, 'Nord' as name")
    for sql, takes_ages in [
        ("with tfr as (from teen_share) select * from tfr join names using (region)", True),
        ("select year, tfr, marital_index from (from tfr select year, tfr), (select 1 as marital_index from princeton)", False),
        ("select year, tfr / (select sum(births) from data.births) as x from tfr", False),
        ("select year, tfr - (select max(tfr) from tfr(age_width := 5)) as x from tfr", False),
    ]:  # fmt: skip
        assert ("ages" in db.define("mine", sql).options) == takes_ages, sql
    with pytest.raises(fertdb.OptionError, match="mine has no column dataset"):
        db.measure("mine", dataset="default")
    with pytest.raises(fertdb.QueryError, match="mine has no column region"):
        db.sql("from mine(region := 'North')")


def test_one_may_read_another_and_their_tables_follow(db):
    db.define("percent", "select region, year, 100 * teen_share as percent from teen_share order by percent desc, year")
    assert only(db.measure("percent", pool="region", where={"year": 2020})).percent == approx(100 / 7)
    assert list(db.measure("percent").region) == ["South", "North", "North"]
    db.materialize("percent")
    db.save("kept", "percent")
    db.define("teen_share", TEEN_SHARE.replace("age < 20", "age < 25"))
    assert db.rows("select min(percent) from mart.percent").rows == [(approx(7000 / 310),)]
    db.load(births=births(5, year=2022, region="North"))
    assert db.rows("select percent from mart.percent where year = 2022").rows == [(approx(200 / 7),)]
    assert db.rows("select table_name from meta.mart_tables where stale").rows == [("kept",)]

    with pytest.raises(fertdb.InputError, match="would read itself, through percent"):
        db.define("teen_share", "from percent")
    with pytest.raises(fertdb.OptionError, match="teen_share is read by percent"):
        db.undefine("teen_share")
    db.undefine("percent")
    left = "select table_name from information_schema.tables union all select function_name from duckdb_functions()"
    assert {"kept", "teen_share", "percent"} & {name for (name,) in db.rows(left).rows} == {"kept", "teen_share"}


def test_a_dimension_that_it_does_not_name_is_read_at_its_total(db):
    db.define("total", "select dataset, region, year, sum(births) as births from asfr group by all")
    db.save("snapshot", "asfr")
    others = {"called": "asfr(age_width := (5)) a", "kept": "mart.snapshot", "raw": "data.births"}
    for name, source in others.items():
        db.define(name, f"select dataset, sum(births) as births from {source} group by all")
    groups = [births(counts, education=group) for group, counts in {"low": 1, "high": 2, "all": 3}.items()]
    loaded = db.load(births=stack(*groups), by="education", dataset="groups")
    assert "Your measure total: Its SQL does not name education" in str(loaded)
    assert (
        only(db.measure("total", dataset="groups")).births
        == only(db.sql("from total where dataset = 'groups'")).births
        == 21
    )
    assert "Your measure raw: It reads every row of data.births" in str(loaded)
    db.save("snapshot", "asfr")
    for name in ("called", "kept"):
        assert only(db.sql(f"from {name} where dataset = 'groups'")).births == 21

    sums = "select dataset, region, year, sum(births) as summed from asfr group by all"
    summed = f"select * from tfr join ({sums}) using (dataset, region, year)"
    assert "runs across the groups of education" in str(db.define("total", f"{summed} where education = 'all'"))
    db.define("total", summed)
    assert only(db.measure("total", dataset="groups")).summed == 21
    assert "runs across" not in str(
        db.define("total", "select dataset, education, sum(births) as births from asfr group by all")
    )
    assert list(db.sql("from total(dataset := 'groups', education := ['high', 'low'])").births) == [14, 7]


def test_it_survives_an_upgrade_which_does_not_run_it(db, path):
    db.sql("create table armed as select false as is_armed")
    db.define("trap", "select case when is_armed then error('it ran') else 1 end as one from armed")
    db.materialize("trap", "tfr")
    db.sql("update armed set is_armed = true; update fertdb_store.derived set fingerprint = 'an earlier release'")
    db.close()
    with fertdb.connect(path) as later:
        assert only(later.sql("from teen_share(pool := 'region', year := 2020)")).teen_share == approx(1 / 7)
        assert later.rows("select table_name from meta.mart_tables where stale").rows == [("trap",)]
        with pytest.raises(fertdb.QueryError, match=r"Your measure trap does not run: .* it ran"):
            later.drop("default")


@pytest.mark.parametrize(
    ("name", "sql", "message"),
    [
        ("mine", "select 1 as a;\nselect 2", "must be one SELECT"),
        ("mine", "drop table fertdb_store.births", "must be one SELECT"),
        ("mine", "with gone as (delete from fertdb_store.births returning *) from gone", "SELECT"),
        ("mine", "-- é\nselect year,\n1 +* 2 from tfr wher x", "mine, line 3: syntax error"),
        ("mine", "select {{ keys }} from tfr", "plain SQL, and no template"),
        ("mine", "select tfrr from tfr", "tfrr"),
        ("mine", "from read_csv('b.csv')", "may read only this database"),
        ("mine", "from 'b.csv'", "b.csv is no table or view of this database"),
        ("mine", "from coale_mcneil", "coale_mcneil is fitted in Python"),
        ("mine", "from fertdb_steps.fertility_cells", "Read the public views"),
        ("mine", "select sum(tfr) from tfr", r"the column sum\(tfr\) needs a name"),
        ("mine", "select * from tfr join asfr using (dataset, region, year)", "two columns are called births"),
        ("mine", "with tfr as (select 1 as a) select a from tfr, main.tfr as b", "Rename the step"),
        ("tfr", "select 1 as a", "already names a measure"),
        ("order", "select 1 as a", "word of SQL"),
        ("range", "select 1 as a", "already names"),
        ("dim_year", "select 1 as a", "can't name a measure"),
        ("my measure", "select 1 as a", "can't name a measure"),
    ],
)
def test_a_bad_definition_is_refused_and_changes_nothing(defined_file, name, sql, message):
    with fertdb.connect(defined_file, threads=1) as db:
        with pytest.raises(fertdb.FertdbError, match=message):
            db.define(name, sql)
        assert db.rows("select measure, (select count(*) from data.births) from meta.definitions").rows == [
            ("teen_share", 21)
        ]


def test_exports_hold_it_whatever_its_shape(db):
    db.define("odd", "select 'twice' as year, 'text' as age, [tfr] as listed, tfr::decimal(9, 2) as level from tfr")
    db.define("pair", "select 'same' as label, tfr from tfr")
    db.save("pooled", "teen_share", pool="region")
    sizes = db.export("out", "csv", age_width=10, dataset="default", include="pooled")
    assert [sizes[name] for name in ("teen_share", "odd", "pair", "pooled")] == [3, 3, 3, 2]
    assert pd.read_csv("out/dim_year.csv").year.dtype == int
    assert list(pd.read_csv("out/teen_share.csv").teen_share) == approx([70 / 310, 150 / 390, 150 / 390])
    assert list(pd.read_csv("out/pair.csv").row_number) == [1, 2, 3]
    dictionary = pd.read_csv("out/dictionary.csv").query("table_name == column_name == 'teen_share'")
    assert only(dictionary).description.startswith("births under 20")
    assert db.export("out", "csv", min_count=5)["teen_share"] == 0
