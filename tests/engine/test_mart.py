"""Materialized and saved tables."""

import shutil

import pandas as pd
import pytest
from pytest import approx

import fertdb
from support import births, cli, cli_frame, only, women


def test_materialized_tables_equal_their_views(demo_file, tmp_path):
    with fertdb.connect(shutil.copy(demo_file, tmp_path)) as db:
        sizes = db.materialize()
        assert sizes["casfr"] > 0
        for name in sizes:
            view, table = (db.sql(f"from {schema}.{name}") for schema in ("main", "mart"))
            order = list(view.select_dtypes(exclude=float))
            pd.testing.assert_frame_equal(*(frame.sort_values(order, ignore_index=True) for frame in (view, table)))


def test_loads_and_drops_keep_the_mart_current(db):
    def mart():
        return dict(db.rows("select dataset, tfr from mart.tfr").rows)

    db.load(births=births(), populations=women(), dataset="a")
    sizes = db.materialize()
    columns = db.sql("select schema_name, table_name, column_name, data_type from duckdb_columns() order by all")
    own = columns[columns.table_name.isin(sizes)]
    views, tables = (own[own.schema_name == schema] for schema in ("main", "mart"))
    assert not sizes["tempo"] and views.values[:, 1:].tolist() == tables.values[:, 1:].tolist()
    db.load(births=births(), populations=women(), dataset="b")
    db.load(populations=women(2000), dataset="a")
    assert mart() == approx({"a": 0.775, "b": 1.55})
    db.load(births=births(race="x"), populations=women(race="x"), by="race", dataset="c")
    db.drop("b")
    assert mart() == approx({"a": 0.775, "c": 1.55})
    assert set(db.sql("from mart.asfr").race) == {"all", "x"}


def test_a_saved_table_is_a_snapshot_that_is_marked_stale(path):
    with fertdb.connect(path) as db:
        db.load(births=births(), populations=women())
    cli("show", path, "tfr", "--ages", "20-29", "--save", "twenties")
    women(2000).to_csv("p.csv", index=False)
    assert "mart.twenties is now stale" in cli("load", path, "--populations", "p.csv").stdout

    assert only(cli_frame("sql", path, "from mart.twenties")).tfr == approx(0.8)
    assert only(cli_frame("sql", path, "from duckdb_tables() where table_name = 'twenties'")).comment.startswith(
        "STALE"
    )
    assert "mart.twenties is stale" in cli("check", path).stderr
    cli("show", path, "tfr", "--ages", "20-29", "--save", "twenties")
    assert not only(cli_frame("sql", path, "from meta.mart_tables")).stale


def test_the_users_own_table_is_never_replaced_and_materialize_is_all_or_nothing(db):
    db.sql("create table mart.tfr as select 'mine' as owner; create table mart.mine as select 1")
    with pytest.raises(fertdb.OptionError, match=r"mart\.tfr exists"):
        db.materialize()
    with pytest.raises(fertdb.OptionError, match=r"mart\.mine exists"):
        db.save("Mine", "tfr")
    assert db.rows("select count(*) from duckdb_tables() where schema_name = 'mart'").rows == [(2,)]
