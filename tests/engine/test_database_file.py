"""The file: who can open it, and what fertdb refuses to open."""

import os
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

import fertdb
from fertdb.engine import blank, views
from support import assert_same, births, cli, cli_frame, only, other_client, women, write

COPY_EVERY_VIEW = """
import duckdb, sys
duck = duckdb.connect(sys.argv[1], read_only=True)
duck.execute("set enable_progress_bar = false")
for database, schema, view, columns in duck.execute(
    "select c.database_name, c.schema_name, table_name, list(column_name order by data_type = 'DOUBLE', column_index) "
    "from duckdb_columns() as c join duckdb_views() as v on table_oid = view_oid "
    "where not v.internal and v.schema_name <> 'fertdb_steps' group by all"
).fetchall():
    name = view if schema == "main" else f'"{database}".{schema}.{view}'
    order = ", ".join(f'"{column}"' for column in columns)
    duck.execute(f"copy (select * from {name} order by {order}) to '{sys.argv[2]}/{schema}.{view}.parquet'")
assert "fertdb" not in sys.modules
print(duckdb.__version__)
"""


def read_every_view(path, folder, client=None):
    folder.mkdir()
    environment = os.environ | ({"PYTHONPATH": str(other_client(client))} if client else {})
    done = subprocess.run(
        [sys.executable, "-c", COPY_EVERY_VIEW, path, folder], env=environment, capture_output=True, text=True
    )
    assert done.stdout.startswith(client or duckdb.__version__), done.stderr
    return {file.stem: duckdb.read_parquet(str(file)).df() for file in folder.iterdir()}


@pytest.fixture(scope="module")
def demo_views(demo_file, tmp_path_factory):
    """As this DuckDB reads them, from a file named like a schema."""
    folder = tmp_path_factory.mktemp("views")
    return read_every_view(shutil.copy(demo_file, folder / "data.duckdb"), folder / "all")


@pytest.mark.parametrize(("name", "client"), [("meta.duckdb", "1.5"), ("data.duckdb", "1.4")])
def test_a_plain_client_reads_every_view_of_a_renamed_file(demo_file, demo_views, tmp_path, name, client):
    found = read_every_view(shutil.copy(demo_file, tmp_path / name), tmp_path / "views", client)
    assert found.keys() == demo_views.keys() and len(found["main.atfr"])
    for view, expected in demo_views.items():
        assert_same(found[view], expected)


@pytest.mark.parametrize("name", ["data.duckdb", "mart.duckdb", "meta.db", "my study's.duckdb", "main.duckdb"])
def test_fertdb_works_in_a_file_of_any_name(path, name):
    Path(path).rename(name)
    with fertdb.connect(name) as db:
        db.load(births=births(), populations=women())
        db.materialize()
    assert len(cli_frame("sql", name, "from data.births, mart.tfr, meta.migrations where version = 1")) == 7


def test_every_view_and_column_has_a_comment(db):
    db.load(births=births(education="low"), by="education")
    db.materialize()
    ours = "database_name = current_database() and schema_name not in ('fertdb_store', 'ref') and table_name <> 'migrations'"
    assert not db.rows("select view_name from duckdb_views() where not internal and comment is null").rows
    assert not db.rows(
        f"select table_name, column_name from duckdb_columns() where {ours} and not internal and comment is null"
    ).rows


def test_main_holds_only_measures_and_facts(db):
    listed = db.rows("select table_name from information_schema.tables where table_schema = 'main'").rows
    assert {name for (name,) in listed} <= {*cli_frame("measures").measure, "fertility_facts", "marriage_facts"}


def test_files_that_are_not_fertdb_databases_are_left_alone(path):
    write("notes.duckdb", "year,age\n" * 900)
    write("births.csv", "year,age,births\n2020,20,1\n")
    with duckdb.connect("other.duckdb") as other:
        other.execute("create table mine as select 1")
    with sqlite3.connect("lite.db") as lite:
        lite.execute("create table mine (x)")
    for name in ("notes.duckdb", "births.csv", "other.duckdb", "lite.db"):
        before = Path(name).read_bytes()
        assert "not a fertdb database" in cli("load", name, "--births", "births.csv", fails=True).stderr
        assert "not a fertdb database" in cli("show", name, "tfr", fails=True).stderr
        assert Path(name).read_bytes() == before


@pytest.mark.parametrize("command", [["show", "tfr"], ["materialize"], ["drop", "x"], ["check"]])
def test_only_load_creates_a_database(path, command):
    assert "does not exist" in cli(command[0], "typo.duckdb", *command[1:], fails=True).stderr
    assert not Path("typo.duckdb").exists()


@pytest.mark.parametrize("read_only", [False, True])
def test_a_database_from_a_newer_fertdb_is_refused(path, read_only):
    with duckdb.connect(path) as plain:
        plain.execute("insert into meta.migrations values (999, 'later', '', now())")
    with pytest.raises(fertdb.DatabaseError, match=r"newer fertdb.*Upgrade"):
        fertdb.connect(path, read_only=read_only)


def test_a_locked_database_names_its_holder(path):
    hold = "import duckdb, sys; held = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", hold, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        message = cli("materialize", path, fails=True).stderr
        holder.communicate(b"\n")
    assert "locked by another program" in message and f"PID {holder.pid}" in message


def test_one_program_can_connect_twice(path):
    with fertdb.connect(path) as first, fertdb.connect(path) as second:
        first.load(births=births(), populations=women())
        assert only(second.tfr()).tfr == pytest.approx(1.55)


def test_views_from_other_templates_are_rebuilt_and_the_users_own_survive(path):
    with fertdb.connect(path) as db:
        db.load(births=births(), populations=women())
        db.materialize()
        db.sql("create view mine as select tfr * 2 as twice from tfr; create table notes as select 'kept' as note")
        db.sql("create or replace view tfr as select 0 as tfr; update mart.tfr set tfr = 0")
        db.sql("update fertdb_store.derived set fingerprint = 'earlier'")
    before = Path(path).read_bytes()
    for read_only in (True, False):
        with fertdb.connect(path, read_only=read_only) as db:
            assert db.rows("select twice, tfr, notes.note from mine, mart.tfr, notes").rows == [
                (pytest.approx(3.1), pytest.approx(1.55), "kept")
            ]
        assert (Path(path).read_bytes() == before) == read_only


def test_a_read_only_or_closed_database_says_so(path):
    with fertdb.connect(path, read_only=True) as db, pytest.raises(fertdb.DatabaseError, match="read-only"):
        db.load(births=births())
    with pytest.raises(fertdb.DatabaseError, match="closed"):
        db.tfr()


def test_a_database_in_memory():
    with fertdb.connect() as db:
        db.load(births=births(), populations=women())
        assert only(db.sql("select tfr from tfr where year = ?", [2020])).tfr == pytest.approx(1.55)


def test_a_new_file_is_a_copy_of_the_kept_blank_unless_that_is_damaged(tmp_path, monkeypatch):
    kept = tmp_path / "fertdb-blank-test"
    kept.write_bytes(b"cut short")
    monkeypatch.setattr(blank, "place", lambda: kept)
    fertdb.connect(tmp_path / "built.duckdb").close()
    monkeypatch.setattr(views, "rebuild", lambda connection: pytest.fail("The views were built again."))
    with fertdb.connect(tmp_path / "copied.duckdb") as db:
        db.load(births(), women())
        assert db.tfr().tfr.tolist() == pytest.approx([1.55])


@pytest.mark.parametrize("version", ["1.4", duckdb.__version__])
def test_the_views_of_an_attached_file_read_that_file(demo_file, england_wales_file, version):
    script = (
        "import duckdb, sys; duck = duckdb.connect(sys.argv[1], read_only=True); "
        "duck.execute(f\"attach '{sys.argv[2]}' as other (read_only)\"); "
        "print(duck.sql('select round(atfr.tfr, 2) from other.atfr where year = 2014').fetchall())"
    )
    path = {"PYTHONPATH": str(other_client("1.4"))} if version == "1.4" else {}
    command = [sys.executable, "-c", script, demo_file, england_wales_file]
    assert subprocess.run(command, env=os.environ | path, capture_output=True, text=True).stdout == "[(1.83,)]\n"
