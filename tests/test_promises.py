"""Programs and databases from a released fertdb keep working. released/freeze.py records them."""

import lzma

import duckdb
import pytest

import fertdb
from fertdb.engine import members, migrations
from released import freeze
from support import births, women

# What fertdb draws from the records or templates again, and may correct.
REDONE = ("derived", "findings", "history_counts", "household_counts", "mother_child", "mart_tables")
REDONE += members.TABLES


def test_the_public_interface_only_grows(db):
    pinned, current = set(freeze.INTERFACE.read_text().splitlines()), set(freeze.interface(db))
    assert not pinned - current, "released names are gone or changed"
    assert not current - pinned, "pin the new names with tests/released/freeze.py"


def test_the_current_format_has_a_stored_database():
    assert (freeze.HERE / f"format_{migrations.known()[-1].version}.duckdb.xz").exists()


@pytest.mark.parametrize("frozen", sorted(freeze.HERE.glob("*.xz")), ids=lambda path: path.name)
@pytest.mark.parametrize("read_only", [False, True])
def test_a_released_database_opens_whole(frozen, read_only, tmp_path):
    path = tmp_path / "study.duckdb"
    path.write_bytes(lzma.decompress(frozen.read_bytes()))
    with duckdb.connect(path) as plain:
        plain.execute("update fertdb_store.derived set fingerprint = 'earlier'")
        tables = plain.sql(
            "select table_name, string_agg('\"' || column_name || '\"', ', ') from duckdb_columns() "
            "semi join duckdb_tables() using (table_oid) where schema_name = 'fertdb_store' group by 1"
        ).fetchall()
        queries = [
            f"select {columns} from fertdb_store.{name} order by all" for name, columns in tables if name not in REDONE
        ]
        queries += ["from notes", "from mart.my_rates order by all"]
        queries += ["select dataset, sum(births)::integer from asfr group by all order by all"]
        before = {query: plain.sql(query).fetchall() for query in queries}

    with fertdb.connect(path, read_only=read_only) as db:
        assert {query: db.rows(query).rows for query in queries} == before
        for dataset in ("simulated_counts", "simulated_rates"):
            found = db.rows("select tfr, twice from mart.tfr join mine using (dataset) where dataset = ?", [dataset])
            assert found.rows == [pytest.approx((1.55, 3.1))]
        assert db.rows("select tfr from tfr(dataset := 'simulated_counts', period := 2020)").rows == [
            (pytest.approx(1.55),)
        ]
        if ("definitions",) in [table[:1] for table in tables]:
            assert db.measure("halved", dataset="simulated_counts", period=2020).half.tolist() == pytest.approx([0.775])
        if not read_only:
            db.load(births(), women(), dataset="later")
            assert db.tfr(dataset="later").tfr.tolist() == pytest.approx([1.55])
