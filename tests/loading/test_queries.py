"""A source may be a query on the database itself."""

from pathlib import Path

import pytest

import fertdb
from fertdb.demo import wilson
from support import births, cli, women, write

WOMEN = "select 12345678901234567890 + i::decimal(30, 2) as woman_id, date '1990-03-15' as birth_date, timestamp '2020-06-30 12:30:00' as exit_date from range(2) as t(i)"  # noqa: E501


def keep(db, **frames):
    for name, frame in frames.items():
        rows = frame.to_dict("records")
        db.sql(f"create table {name} as select unnest(own) from (select unnest(?) as own)", [rows])


@pytest.fixture(scope="module")
def mine(module_db):
    keep(module_db, my_births=births(), my_women=women())
    module_db.sql("create sequence numbers")
    return module_db


def test_counts_with_their_provenance_and_then_from_themselves(mine):
    query = "sql:select * from my_births where age <> '?' order by age desc; -- it's all */*.csv"
    mine.load(files=[query, "SQL: from my_women"], dataset="own")
    assert mine.tfr(dataset="own").tfr.tolist() == pytest.approx([1.55])

    doubled = "sql:select year, age, 2 * births as births from data.births where dataset = 'own'"
    mine.load(doubled, dataset="own", replace=True)
    assert mine.tfr(dataset="own").tfr.tolist() == pytest.approx([3.1])

    mine.load("sql:from my_births", dataset="own")
    first, second, third = mine.rows(
        "select file_name, address, rows, checksum from meta.loads where input_table = 'births' and dataset = 'own' "
        "order by load_id"
    ).rows
    assert (first[:3], second[:3]) == (("the births query 1", query, 7), ("the births query", doubled, 7))
    assert first[3] == third[3] != second[3]


@pytest.mark.parametrize("as_parquet", [False, True])
def test_numbers_keep_their_values_whatever_their_type(mine, as_parquet, tmp_path):
    """With a decimal comma, the text 1.500 would be 1,500."""
    query = (
        "select 2020::decimal(6, 2) as year, '20-24'::enum('20-24') as age, 1.500::decimal(9, 3) as asfr, "
        "0.1::float as nonmarital_rate, 'nan'::double as marital_rate, 101::hugeint::decimal(38, 0) as region"
    )
    source = tmp_path / "rates.parquet" if as_parquet else f"sql:{query}"
    if as_parquet:
        mine.sql(f"copy ({query}) to '{source}'")
    (file,) = mine.load(rates=source, decimal="comma", per=10, dataset="types", dry_run=True).files
    assert dict(zip(file.first_rows.columns, file.first_rows.rows[0], strict=True)) == {
        "year": "2020",
        "age": "20-24",
        "region": "101",
        "asfr": 1.5,
        "nonmarital_rate": 0.1,
        "marital_rate": None,
    }


def test_histories_with_dates_long_identifiers_and_odd_columns(mine):
    children = f"select woman_id, timestamp '2015-01-02' as birth_date from ({WOMEN}) order by 1 limit 1"
    odd = """select *, 101::double as region, true as urban, [1] as "it's ""odd\"\"", null as c0"""
    mine.load(women=f"sql:{odd} from ({WOMEN})", children=f"sql:{children}", by=["region", "urban"], dataset="lives")
    assert mine.rows("select woman_id, birth_date::varchar, region, urban from data.women order by 1").rows == [
        ("12345678901234567890", "1990-03-15", "101", "true"),
        ("12345678901234567891", "1990-03-15", "101", "true"),
    ]
    assert mine.rows("select woman_id, birth_date::varchar from data.children").rows == [
        ("12345678901234567890", "2015-01-02")
    ]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("delete from my_births returning *", "must be one SELECT, and is DELETE"),
        ("from my_births; drop table my_births", "must be one SELECT, and is SELECT and DROP"),
        ("from my_births); drop table my_births; from (select 1", "can't be run"),
        ("with gone as (delete from my_births returning *) from gone", "can't be run"),
        ("select *, nextval('numbers') from my_births", "can't be run: .* read-only"),
        ("select '\udce9'", "is not UTF-8"),
        ("", "must be one SELECT, and is empty"),
        ("my_births", r"can't be run: .*such as sql:select \* from my_table"),
        ("from my_birth", "can't be run: .*my_birth does not exist"),
        ("select age::integer from my_births", "can't be run: .*15-19"),
        ("from my_births where false", "has no rows"),
        ("select *, 2 * births as births from my_births", "births could be any of the columns"),
        ("select year, age, 5 - births as births from my_births order by 3 desc", 'row 2: births "-3" is negative'),
    ],
)
def test_a_bad_query_is_named_and_changes_nothing(mine, query, message):
    with pytest.raises(fertdb.InputError, match=f"(?s)^the births query.*{message}.*Nothing was"):
        mine.load(f"sql:{query}", dataset="bad")
    assert mine.rows("select count(*) from my_births").rows == [(7,)]
    assert not mine.rows("from duckdb_tables() where temporary").rows


def test_rows_keep_their_numbers_when_threads_share_a_long_query(path):
    query = (
        "sql:select i as woman_id, if(i = 250000, 'soon', '1990-01') as birth_date, '2020-01' as exit_date from many"
    )
    with fertdb.connect(path, threads=4) as db:
        db.sql("create temp table many as from range(1, 300000) as t(i)")
        with pytest.raises(fertdb.InputError, match='the women query, row 250000: birth_date "soon"'):
            db.load(women=query)


def test_what_a_query_cannot_do(mine):
    with pytest.raises(fertdb.InputError, match=r"row 1: exit_date .* has a time zone"):
        mine.load(women=f"sql:select * replace (exit_date::timestamptz as exit_date) from ({WOMEN})", dataset="zoned")
    with pytest.raises(fertdb.OptionError, match="Spark can't read the women query"):
        mine.load(women=f"sql:{WOMEN}", spark="local[1]")
    with pytest.raises(fertdb.InputError, match="no database here for the dwellings query"):
        fertdb.infer_unions("sql:from dwellings", "2020-12-31")


def test_a_draft_builds_from_another_folder_with_an_estimate(path):
    with fertdb.connect(path) as db:
        keep(db, my_births=births(), my_surveys=wilson.surveys(), my_legal=wilson.legal())
    Path("recipes").mkdir()
    cli("load", path, 'sql:select *\nfrom "my_births" -- a/../b', "--draft", "recipes/study.toml")
    steps = """
        [[load]]
        dataset = "legal"
        populations = "sql:select *, 'Total' as age from my_legal"
        [[estimate_cohabitation]]
        dataset = "wilson"
        surveys = "sql:from my_surveys"
        legal = "sql:select region, year, sex, marital_status, population from data.populations"
    """
    write("recipes/study.toml", Path("recipes/study.toml").read_text() + steps)
    assert "load 2: its query read the database as it was before" in cli("build", "recipes/study.toml").stdout
    with fertdb.connect(path, read_only=True) as db:
        assert db.rows("select sum(births) from data.births").rows == [(310,)]
        found = db.cohabitation_estimates(where={"sex": "male", "cohabiting": True, "marital_status": "divorced"})
    assert found.constrained.tolist() == pytest.approx([531], abs=1)  # Wilson's Table 2
