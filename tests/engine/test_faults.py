"""Kills, full disks, Ctrl-C and rival writers leave a database as it was, or complete."""

import multiprocessing
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import duckdb
import numpy as np
import pytest

import fertdb
from fertdb.engine import migrations, torn_blocks
from support import ROOT, assert_same, births, cli, full_disk, in_regions, women

REGIONS = [f"Region {number}" for number in range(300)]
ENDLESS = "select sum(hash(a.range + b.range)) from range(10000000) as a, range(10000000) as b"


def contents(path):
    """Every table's size and checksum, as a plain client finds them. Times of day are left out."""
    with duckdb.connect(path, read_only=True) as duck:
        tables = duck.sql(
            "select schema_name || '.' || table_name, string_agg('\"' || column_name || '\"', ', ') from duckdb_columns() "
            "semi join duckdb_tables() using (table_oid) where data_type not in ('TIMESTAMP', 'DOUBLE') group by 1"
        ).fetchall()
        counts = " union all ".join(
            f"select '{name}', count(*), sum(hash({columns})) from {name}" for name, columns in tables
        )
        return sorted(duck.sql(counts).fetchall()), duck.sql("select round(sum(tfr), 6) from mart.tfr").fetchall()


@pytest.fixture(scope="module")
def study_folder(empty_file, tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    with fertdb.connect(shutil.copy(empty_file, folder / "study.duckdb")) as db:
        db.load(in_regions(REGIONS[:2], births([7] * 7)), in_regions(REGIONS[:2], women()))
        db.materialize("tfr")
        db.rows("create table notes as select 'months of work' as note")
    in_regions(REGIONS, births()).to_csv(folder / "births.csv", index=False)
    in_regions(REGIONS, women()).to_csv(folder / "women.csv", index=False)
    return folder


@pytest.fixture
def study(study_folder, path):
    """A database with earlier work, and the files of a load that replaces part of it."""
    shutil.copytree(study_folder, path.parent, dirs_exist_ok=True)
    return path


def load(path, started):
    with fertdb.connect(path) as db:
        started.set()
        db.load(births=path.with_name("births.csv"), populations=path.with_name("women.csv"))


def materialize(path, started):
    with fertdb.connect(path) as db:
        started.set()
        db.materialize("asfr", "casfr", "tfr", "birth_ratios")


def upgrade(path, started):
    coming = [*migrations.known(), migrations.Migration(99, "next", "alter table fertdb_store.births add remark text")]
    migrations.known = lambda: coming
    started.set()
    fertdb.connect(path).close()


@pytest.mark.parametrize(("work", "wanted"), [(load, 50), (materialize, 8), (upgrade, 5)])
def test_kills_leave_the_old_data_or_the_new(study, work, wanted, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests"), prepend=os.pathsep)  # where the server finds `warm`
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["warm"])

    def attempt(trial, seconds):
        started = context.Event()
        process = context.Process(target=work, args=(trial, started))
        process.start()
        assert started.wait(60)
        begun = time.monotonic()
        process.join(seconds)
        process.kill()
        process.join()
        return time.monotonic() - begun, process.exitcode

    whole = shutil.copy(study, study.with_name("whole.duckdb"))
    seconds, status = attempt(whole, 120)
    old, new = contents(study), contents(whole)
    assert status == 0 and old != new
    moments, kills = random.Random(8), 0
    for number in range(200):
        trial = shutil.copy(study, study.with_name(f"trial{number}.duckdb"))
        # More kills fall late, when the work commits and the file is written.
        _, status = attempt(trial, seconds * moments.random() ** 0.5)
        torn_blocks.mend(trial)  # as any opening does; this spares the upgrade that it would also run
        is_untouched = trial.read_bytes() == study.read_bytes() and not Path(f"{trial}.wal").exists()
        assert is_untouched or contents(trial) in (old, new)
        if status != -signal.SIGKILL:  # the machine is less busy than when the work was timed
            seconds *= 0.9
        elif (kills := kills + 1) == wanted:
            break
        trial.unlink()
    assert kills == wanted
    assert attempt(trial, 120)[1] == 0
    assert (
        contents(trial)[1] == new[1] == [(pytest.approx(1.55 * len(REGIONS) if work is load else 2 * 7 * 5 * 0.007),)]
    )


@pytest.fixture
def unfinished(study):
    """The file and its log as a checkpoint finds them, the file as it leaves it, and the contents of both."""
    with fertdb.connect(study) as db:
        db.materialize("asfr")
        db.rows("pragma disable_checkpoint_on_shutdown")
    before, log = study.read_bytes(), Path("study.duckdb.wal").read_bytes()
    fertdb.connect(study).close()
    return before, log, study.read_bytes(), contents(study)


@pytest.mark.parametrize(("read_only", "written"), [(True, 4096), (False, 2**17)])
def test_a_kill_in_the_middle_of_a_block_loses_nothing(study, unfinished, read_only, written):
    """Kills hit this moment too seldom to rely on, so each block that the checkpoint writes is left half written."""
    before, log, after, expected = unfinished
    torn = bytearray(before)
    for start in range(3 * 4096, min(len(before), len(after)), 2**18):
        torn[start : start + written] = after[start : start + written]
    study.write_bytes(torn)
    Path("study.duckdb.wal").write_bytes(log)
    with pytest.raises(duckdb.Error, match="checksum"):
        contents(study)
    fertdb.connect(study, read_only).close()
    assert contents(study) == expected


def test_other_damage_is_not_hidden(study, unfinished):
    before, log, _, _ = unfinished
    study.write_bytes(before)
    with duckdb.connect(study, read_only=True) as duck:
        ((figures,),) = duck.sql("select max(block_id) from pragma_storage_info('fertdb_store.births')").fetchall()
        catalog = [block for (block,) in duck.sql("select block_id from pragma_metadata_info()").fetchall()]
    for blocks, with_log in ((catalog, False), ([figures], True)):
        damaged = bytearray(before)
        for block in blocks:
            damaged[3 * 4096 + block * 2**18 + 2**18 - 1] ^= 1
        study.write_bytes(damaged)
        if with_log:
            Path("study.duckdb.wal").write_bytes(log)
        with pytest.raises(fertdb.FertdbError, match="checksum"), fertdb.connect(study, read_only=True) as db:
            db.rows("from data.births")
        assert study.read_bytes() == damaged


def test_looking_for_torn_blocks_keeps_the_lock_on_a_file_in_use(study):
    script = "import duckdb, sys; duckdb.connect(sys.argv[1])"
    with fertdb.connect(study) as db:
        db.rows("insert into notes values ('in the log')")
        torn_blocks.mend(study)
        assert "lock" in subprocess.run([sys.executable, "-c", script, study], capture_output=True, text=True).stderr


@pytest.mark.parametrize("work", ["load", "materialize"])
def test_a_write_that_fails_partway_changes_nothing(study, work):
    before = contents(study)
    with fertdb.connect(study) as db, full_disk(3000), pytest.raises(fertdb.DatabaseError):
        db.materialize("asfr", "casfr", "tfr") if work == "materialize" else db.load("births.csv", "women.csv")
    assert contents(study) == before


def test_running_out_of_memory_changes_nothing(study):
    before = contents(study)
    words = ["--births", "births.csv", "--populations", "women.csv", "--memory-limit", "4MB"]
    assert "--memory-limit" in cli("load", study, *words, fails=True).output
    assert contents(study) == before


@pytest.mark.parametrize(
    ("name", "read_only"), [("study.duckdb", False), ("study.duckdb", True), ("data.duckdb", False)]
)
def test_work_beyond_the_memory_limit_spills_and_leaves_nothing(path, name, read_only):
    with fertdb.connect(Path(path).rename(name), read_only, memory_limit="60MB", threads=1) as db:
        db.rows("create temporary table large as select md5(range::varchar) as text from range(3000000)")
        assert db.rows("select count(*) > 0 from duckdb_temporary_files()").rows == [(True,)]
        ((folder,),) = db.rows("select current_setting('temp_directory')").rows
    assert not Path(folder).exists()


def test_a_migration_that_fails_changes_nothing_and_a_good_one_keeps_the_users_work(study, monkeypatch):
    before, known = contents(study), migrations.known()
    sql = "alter table fertdb_store.births add column remark varchar"
    monkeypatch.setattr(
        migrations, "known", lambda: [*known, migrations.Migration(99, "next", f"{sql}; select error('no')")]
    )
    with pytest.raises(fertdb.FertdbError):
        fertdb.connect(study)
    assert contents(study) == before
    monkeypatch.setattr(migrations, "known", lambda: [*known, migrations.Migration(99, "next", sql)])
    with fertdb.connect(study) as db:
        assert db.rows("from notes").rows == [("months of work",)] and len(db.tfr()) == 2
    monkeypatch.setattr(migrations, "known", lambda: [*known, migrations.Migration(99, "next", f"{sql} ")])
    with pytest.raises(fertdb.DatabaseError, match="differs"):
        fertdb.connect(study)


def test_ctrl_c_stops_a_long_query_cleanly(study):
    script = (
        "import signal, sys; from fertdb.cli import main; from fertdb.engine import guard\n"
        "guard.check = lambda *_: print(flush=True)  # says that the query is next\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler); main(sys.argv[1:])"
    )
    command = [sys.executable, "-c", script, "sql", study, ENDLESS]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            process.stdout.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[1].strip() == "Aborted!"
        finally:
            process.kill()


def test_ctrl_c_is_never_missed_and_undoes_the_change(study):
    """Which of DuckDB's threads takes the query is chance, so one try shows little. The earliest signals meet its start."""
    script = f"""
import random, signal, sys, fertdb
signal.signal(signal.SIGALRM, signal.default_int_handler)
moments = random.Random(1)
with fertdb.connect(sys.argv[1], threads=4) as db:
    stopped = 0
    for ask, query in [(db.rows, {ENDLESS!r}), (db.sql, {ENDLESS!r}), (db.rows, "insert into notes " + {ENDLESS!r})] * 30:
        try:
            signal.setitimer(signal.ITIMER_REAL, moments.choice([0.05, moments.uniform(0.00001, 0.001)]))
            ask(query)
        except KeyboardInterrupt:
            stopped += 1
    print(stopped, db.rows("from notes").rows)
"""
    done = subprocess.run([sys.executable, "-c", script, study], capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == ("90 [('months of work',)]\n", "")


def test_a_second_writer_waits_for_a_brief_first_one(study):
    script = "import duckdb, sys, time; held = duckdb.connect(sys.argv[1]); print(flush=True); time.sleep(1)"
    with subprocess.Popen([sys.executable, "-c", script, study], stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        with fertdb.connect(study) as db:
            assert len(db.tfr()) == 2


@pytest.mark.parametrize(
    "statement",
    [
        "drop table notes",
        "select 1; delete from notes",
        "copy (select 1) to 'study.duckdb' (format csv)",
        "/* explain */ explain analyze copy (select 1) to 'study.duckdb' (format csv)",
        "attach ':memory:' as m; use m; detach study; attach 'study.duckdb' as s (read_write); drop table s.notes",
        "set log_query_path = 'study.duckdb'; select 1",
        "export database '.'",
    ],
)
def test_sql_cannot_change_the_database(study, statement):
    before = Path(study).read_bytes()
    assert "read-only" in cli("sql", study, statement, fails=True).output
    assert Path(study).read_bytes() == before


def test_sql_still_explains_and_pivots(study):
    assert "2020" in cli("sql", study, "pivot (select region, year, tfr from tfr) on year using max(tfr)").output
    assert "notes" in cli("sql", study, "explain select * from notes").output


def test_one_thread_and_several_give_the_same_results(path):
    register = fertdb.simulate(130_000, seed=3)  # more than a row group, which is what DuckDB shares out
    register["women"]["weight"] = np.random.default_rng(3).uniform(0.1, 50, 130_000)
    results = []
    for threads in (1, 4):
        with fertdb.connect(shutil.copy(path, f"{threads}.duckdb"), threads=threads) as db:
            db.load(**register)
            results.append(
                [db.measure(name, period=(2000, 2020)) for name in ("exposure", "ctfr", "duration_tfr", "atfr")]
            )
    for one, several in zip(*results, strict=True):
        assert_same(one, several, rtol=1e-12)
