"""Polars frames, DuckDB relations and Arrow tables are read as their CSV file would be."""

import os
import subprocess
import sys
from datetime import date

import duckdb
import polars as pl
import pytest

import fertdb
from support import other_client

# 60 births and 1,000 women in one row, and an empty count in the other.
QUERY = "from (values (2020.0::double, '20-24', 101.0::double, 60, 1000), (2020, '25-29', 101, 'nan'::double, 900)) as t(year, age, region, births, population)"  # noqa: E501
FRAME = pl.DataFrame(
    {
        "year": [1999.0, 2020.0, 2020.0],
        "age": pl.Series(["15-19", "20-24", "25-29"], dtype=pl.Categorical),
        "region": pl.Series([7, 101, 101], dtype=pl.Int128),
        "births": pl.Series([1, 60, float("nan")], dtype=pl.Float32, strict=False),
        "population": pl.Series([1, 1000, 900], dtype=pl.UInt16),
        "remark": [None] * 3,
    }
)[1:]


def first_rows(db, **sources):
    files = db.load(**sources, dry_run=True).files
    return [[dict(zip(file.first_rows.columns, row, strict=True)) for row in file.first_rows.rows] for file in files]


@pytest.fixture(scope="module")
def from_csv(module_db, tmp_path_factory):
    file = tmp_path_factory.mktemp("frames") / "both.csv"
    file.write_text("year,age,region,births,population\n2020,20-24,101,60,1000\n2020,25-29,101,,900\n")
    found = first_rows(module_db, births=file, populations=file)
    assert [row["births"] for row in found[0]] == [60, None]
    return found


@pytest.mark.parametrize(
    "source", [FRAME, FRAME.lazy(), duckdb.connect().sql(QUERY)], ids=["polars", "lazy", "relation"]
)
def test_one_source_for_two_tables(module_db, from_csv, source):
    assert first_rows(module_db, births=source, populations=source) == from_csv
    assert "pyarrow" not in sys.modules


def test_polars_dates_and_recognition(module_db):
    women = pl.DataFrame({"woman_id": [7], "birth_date": [date(1990, 3, 15)], "exit_date": [date(2020, 6, 30)]})
    assert first_rows(module_db, files=women.cast({"exit_date": pl.Datetime}), dataset="lives") == [
        [{"woman_id": "7", "birth_date": 19900315, "exit_date": 20200630}]
    ]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (FRAME.with_columns(age=pl.Series(["20-24", "old"])), 'the births Polars frame, row 2: age "old"'),
        (FRAME.lazy().select("none"), "the births Polars frame can't be read: .*none"),
        (FRAME.with_columns(region=pl.Series([object()] * 2, dtype=pl.Object)), '"region" holds Python objects'),
        (
            duckdb.connect().sql("select if(i < 400000, i, error('torn')) as births from range(500000) as t(i)"),
            "the births DuckDB relation can't be read: .*torn",
        ),
        ({"births": [1]}, "Polars frame, an Arrow table or reader, or a DuckDB relation, not from a dict"),
    ],
    ids=["value", "lazy", "objects", "fails late", "dict"],
)
def test_bad_sources(module_db, source, message):
    with pytest.raises(fertdb.InputError, match=f"(?s){message}"):
        module_db.load(source)


ARROW = """
import sys, duckdb, pyarrow, fertdb

table = pyarrow.table({"year": [2020] * 2, "age": ["20-24", "25-29"], "births": [60, 100], "population": [1000, 900]})
reader = table.to_reader(max_chunksize=1)
relation = duckdb.connect().from_arrow(table)
relation.fetchone()
with fertdb.connect(sys.argv[1], threads=1) as db:
    for births, populations in (reader, reader), (table.to_batches()[0], relation), (reader, table):
        try:
            files = db.load(births, populations, dry_run=True).files
            print([cell for file in files for row in file.first_rows.rows for cell in row if isinstance(cell, float)])
        except fertdb.InputError as error:
            print(str(error).partition(".")[0])
"""


def test_arrow_and_a_relation_that_was_fetched_from(path):
    """Only before DuckDB 2.0 does a relation remember how far it has been read."""
    folders = os.pathsep.join([str(other_client("pyarrow")), str(other_client("1.5")), *sys.path])
    command = [sys.executable, "-c", ARROW, path]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONPATH": folders})
    whole = "[60.0, 100.0, 1000.0, 900.0]"
    assert done.stdout.splitlines() == [whole, whole, "the births Arrow reader has no rows left"], done.stderr
