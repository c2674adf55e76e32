"""One Database serves many threads."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

import fertdb
from fertdb.engine.turns import Turns, in_turn
from support import BIRTHS, births, only, other_client, women, write

OWN_ROWS = """
import sys, duckdb, fertdb
from concurrent.futures import ThreadPoolExecutor

def wrong(thread):
    asked = [(thread, number) for number in range(100)]
    rows = [db.rows("select ?, ?", pair).rows[0] for pair in asked]
    frames = [tuple(db.sql("select ? as a, ? as b", pair).iloc[0]) for pair in asked[:25]]
    return (rows, frames) != (asked, asked[:25])

sys.setswitchinterval(1e-5)
with fertdb.connect(sys.argv[1], read_only=True) as db, ThreadPoolExecutor(4) as pool:
    print(duckdb.__version__[:3], sum(pool.map(wrong, range(4))))
"""


def test_each_thread_gets_its_own_rows_on_the_oldest_duckdb(path):
    folders = os.pathsep.join([str(other_client("1.5")), *sys.path])
    command = [sys.executable, "-c", OWN_ROWS, path]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONPATH": folders})
    assert done.stdout == "1.5 0\n", done.stderr


def test_loads_fits_and_queries_at_once(db):
    """The loads bring a dimension, which changes every view, and twice the births give twice the TFR and twice the M."""

    def work(times):
        name = f"times_{times}"
        counts = [times * count for count in BIRTHS]
        groups = [{"school": "low", "marital_status": status} for status in ("married", "unmarried")]
        events, people = [births(counts, **group) for group in groups], [women(**group) for group in groups]
        db.load(events, people, by="school", dataset=name)
        own = {"dataset": name, "where": {"school": "low"}}
        level = only(db.coale_trussell(**own).query("parameter == 'M'")).estimate
        return only(db.tfr(**own)).tfr / times, level / times

    with ThreadPoolExecutor(2) as pool:
        once, twice = pool.map(work, (1, 2))
    assert once[0] == pytest.approx(1.55) and twice == pytest.approx(once)


def test_others_wait_for_a_whole_load(db):
    others, stages = [], []

    def progress(stage):
        stages.append(db.rows("select 'the loading thread goes on'").rows)
        if stage == "Storing populations":
            tables = "select (select sum(births) from data.births), (select sum(population) from data.populations)"
            others.append(pool.submit(db.rows, tables))
            assert not wait(others, timeout=0.1).done

    with ThreadPoolExecutor(1) as pool:
        db.load(births(), women(), progress=progress)
    assert [other.result().rows for other in others] == [[(310, 7000)]]
    stages.clear()
    write("births.csv", "year,age,births\n2020,20,1")
    db.build(write("later.toml", '[[load]]\nbirths = "births.csv"'))
    assert not stages


def test_close_waits_for_a_call_under_way(path):
    db, closing = fertdb.connect(path), []
    with ThreadPoolExecutor(1) as pool:
        db.load(births(), progress=lambda stage: closing.append(pool.submit(db.close)))
    assert {future.result() for future in closing} == {None}
    with pytest.raises(fertdb.DatabaseError, match="closed"):
        db.tfr()
    with fertdb.connect(path, read_only=True) as again:
        assert again.rows("select sum(births) from data.births").rows == [(310,)]


def test_threads_share_one_session_and_a_load_leaves_its_transaction_alone(db):
    db.sql("create temp table mine (n integer); set variable seven = 7; begin; insert into mine values (1)")
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(db.rows, "select n, getvariable('seven') from mine").result().rows == [(1, 7)]
        with pytest.raises(fertdb.DatabaseError, match="Commit it or roll it back"):
            pool.submit(db.load, births()).result()
    db.sql("commit")
    assert db.rows("from mine").rows == [(1,)]


def test_ctrl_c_while_waiting_leaves_the_turn_with_its_holder():
    turns, held, finish, order = Turns(), threading.Event(), threading.Event(), []

    def hold():
        held.set()
        finish.wait()
        order.append("holder")

    earlier = signal.signal(signal.SIGALRM, signal.default_int_handler)
    with ThreadPoolExecutor(2) as pool:
        try:
            pool.submit(turns.take, hold)
            held.wait()
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, 0.05)
                turns.take(lambda: order.append("interrupted"))
            assert not wait([pool.submit(turns.take, lambda: order.append("next"))], timeout=0.05).done
        finally:
            finish.set()
            signal.signal(signal.SIGALRM, earlier)
    assert order == ["holder", "next"]


def test_a_method_that_would_outlast_its_turn_is_refused():
    class Lazy:
        def batches(self):
            yield 1

    with pytest.raises(TypeError, match="batches"):
        in_turn(Lazy)
