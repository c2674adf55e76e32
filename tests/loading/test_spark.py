"""Spark, in local mode, gives DuckDB's counts from the same templates."""

from pathlib import Path

import duckdb
import numpy as np
import pytest

import fertdb
from fertdb.loading.spark.worker import start
from support import HOSTILE, ROSTER, assert_same, cli, program, shared, write

WOMEN = "woman_id,birth_date,exit_date\n1,1980-01-15,2020-01-01\n"


@pytest.fixture(scope="module")
def spark():
    program("java")
    with pytest.MonkeyPatch.context() as patch:
        # Queries this small end before Java's optimizing compiler pays off.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
        session = start("local[2]")
    yield session
    session.stop()


def assert_equal_counts(db, *tables):
    for table in (*tables, "fertdb_store.findings"):
        columns = db.rows(f"describe select * exclude (dataset) from {table}").rows
        keys = ", ".join(name for name, kind, *_ in columns if kind != "DOUBLE")
        sums = "".join(f", sum({name})" for name, kind, *_ in columns if kind == "DOUBLE")
        ours, theirs = (
            db.sql(f"select {keys}{sums} from {table} where dataset = ? group by all order by all", [dataset])
            for dataset in ("spark", "duckdb")
        )
        assert len(ours) or table.endswith("findings")
        assert_same(ours, theirs, rtol=1e-9)


def test_the_nsfg_from_csv(db, spark):
    files = {table: shared("nsfg_2011_2013") / f"{table}.csv" for table in ("women", "children", "unions")}
    db.load(**files, dates="cmc", by="race", dataset="duckdb")
    db.load(**files, dates="cmc", by="race", dataset="spark", spark=spark)
    assert_equal_counts(db, "data.history_counts")
    for measure in ("ctfr", "duration_tfr"):
        assert_same(*(db.measure(measure, dataset=name).drop(columns="dataset") for name in ("spark", "duckdb")))
    assert db.sql("from data.women where dataset = 'spark'").empty
    held = db.datasets().query("dataset == 'spark'").set_index("input_table")
    assert held.rows["women"] == 5601 and not held.has_records.any()
    unions = db.union_summary(dataset="spark", period=(2006, 2013))
    assert len(unions) and unions.years.isna().all() and unions.note.str.contains("individual records").all()
    atfr = db.atfr(dataset="spark", period=(2006, 2013), age_width=5).dropna(subset="atfr")
    assert len(atfr) and atfr.atfr_with_divorce.isna().all() and atfr.note.str.contains("individual records").all()
    assert db.plot("tfr", dataset="spark").axes[0].lines
    for measure, options in (("tfr", {"se": True}), ("tfr", {"last_months": 36}), ("standardized_duration_tfr", {})):
        with pytest.raises(fertdb.OptionError, match="needs individual records"):
            db.measure(measure, **options)
    with pytest.raises(fertdb.OptionError, match="would lose"):
        db.load(women=files["women"], dates="cmc", dataset="duckdb", spark=spark)


def test_simulated_days_from_parquet_and_the_catalog(db, spark):
    register = fertdb.simulate(3000, seed=5)
    random = np.random.default_rng(5)
    register["women"] = register["women"].assign(
        region=random.choice([*HOSTILE, "${env:HOME}"], 3000),
        weight=random.uniform(0.1, 900, 3000),
        group_factor=random.uniform(1, 2, 3000),
    )
    for table, frame in register.items():
        dates = ", ".join(f"{name}::date as {name}" for name in frame if name.endswith("_date"))
        duckdb.from_df(frame).select(f"* replace ({dates})").write_parquet(f"{table}.parquet")
    db.load(**{table: f"{table}.parquet" for table in register}, dataset="duckdb")
    spark.read.parquet(str(Path("unions.parquet").absolute())).createOrReplaceTempView("unions")
    children = spark.read.parquet(str(Path("children.parquet").absolute()))
    db.load(women="women.parquet", children=children, unions="table:unions", dataset="spark", spark=spark)
    assert_equal_counts(db, "data.history_counts")
    assert spark.conf.get("spark.sql.variable.substitute") == "true" and spark.table("unions").count()


def test_the_household_roster_from_the_command_line(path, spark):
    words = ["load", path, "--households", shared("own_children/zzpr.csv"), *ROSTER]
    cli(*words, "--dataset", "duckdb")
    cli(*words, "--dataset", "spark", "--spark", "local[2]")
    with fertdb.connect(path) as db:
        assert_equal_counts(db, "fertdb_store.household_counts", "fertdb_store.mother_child")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("2,1980-02-30,2020-01-01", 'record 2: birth_date "1980-02-30"'),
        (" 1.0,1981-01-01,2020-01-01", "record 2: a duplicate of"),
        ("2,1981-01-01", "Spark can't read women.csv"),
    ],
)
def test_bad_records_are_refused_as_in_duckdb(db, spark, line, message):
    with pytest.raises(fertdb.InputError, match=message):
        db.load(women=write("women.csv", WOMEN + line), spark=spark)
    assert db.datasets().empty
