"""SQL that is parsed once gives what it would give if it were parsed each time."""

import pytest

import fertdb

LONG = "-- " + "long enough to be kept " * 10 + "\n"


def test_a_users_query_follows_the_users_settings(db):
    query = f"{LONG}select 1 / 2 as half"
    assert [db.rows(query).rows for _ in range(3)] == [[(0.5,)]] * 3
    db.rows("set integer_division = true")
    assert db.rows(query).rows == [(0,)] and db.sql(query).half.tolist() == [0]


def test_a_kept_statement_sees_new_tables_and_repeats_its_errors(db):
    connection = db._connection
    for value in (1, 2.5, "three"):
        connection.execute(f"{LONG}drop table if exists kept; create table kept (n integer)")
        db.rows("create or replace table kept as select ? as n", [value])
        assert connection.value(f"{LONG}from kept") == value
        with pytest.raises(fertdb.FertdbError, match="syntax error"):
            connection.execute(f"{LONG}selec 1 from")
