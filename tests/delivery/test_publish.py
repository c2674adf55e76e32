"""Publishing to a real PostgreSQL, which the tests start on loopback."""

import hashlib
import io
import itertools
import os
import shutil
import socket
import subprocess
import tempfile
import threading
import traceback
from pathlib import Path

import pandas as pd
import psycopg
import pytest
import sqlalchemy

import fertdb
from fertdb.engine import shared_steps
from support import BIRTHS, HOSTILE, births, cli, in_regions, program, stack, women

PASSWORD = "s3cret-word"
NUMBERS = itertools.count()


def tool(name):
    return program(name, *sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True))


@pytest.fixture(scope="module")
def server():
    initdb, control = tool("initdb"), tool("pg_ctl")
    user = "postgres" if os.geteuid() == 0 else None  # the server refuses to run as root
    with tempfile.TemporaryDirectory() as folder, socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        Path(folder, "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)

        def run(*words):
            subprocess.run(words, check=True, user=user, cwd=folder, stdout=subprocess.DEVNULL)

        run(initdb, "data", "-U", "office", "--pwfile=password", "--auth=scram-sha-256", "-E", "UTF8", "--no-sync")
        settings = f"-h 127.0.0.1 -p {port} -k '' -F"
        run(control, "start", "-w", "-D", "data", "-l", "log", "-o", settings)
        try:
            yield f"postgresql://office:{PASSWORD}@127.0.0.1:{port}"
        finally:
            run(control, "stop", "-D", "data", "-m", "immediate")


@pytest.fixture
def url(server):
    name = f"test{next(NUMBERS)}"
    query(f"{server}/postgres", f"create database {name}")
    return f"{server}/{name}"


def query(url, sql):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(sql)
        return cursor.fetchall() if cursor.description else None


def psql(url, command):
    return subprocess.run(
        [tool("psql"), "-X", "--csv", "-c", command, url], capture_output=True, text=True, check=True
    ).stdout


def test_england_and_wales_twice_keeps_rows_comments_grants_and_views(england_wales_file, england_wales, url):
    cli("publish", england_wales_file, url)
    query(
        url,
        "create role analyst; grant select on fertdb.ctfr to analyst; create view fertdb.mine as select * from fertdb.ctfr;"
        "create table fertdb.copied (like fertdb.tfr including all); insert into fertdb.copied select * from fertdb.tfr",
    )
    assert PASSWORD not in cli("publish", england_wales_file, url).output

    expected = england_wales.ctfr()
    found = pd.read_csv(io.StringIO(psql(url, "select * from fertdb.mine order by year, conjugal_state")))
    assert found.ctfr.tolist() == pytest.approx(expected.ctfr.tolist(), rel=1e-14)
    assert "children per woman born in the state" in psql(url, r"\d+ fertdb.ctfr")
    assert query(
        url, "select has_table_privilege('analyst', 'fertdb.ctfr', 'select'), count(*) from fertdb.copied"
    ) == [(True, 13)]

    engine = sqlalchemy.create_engine(url.replace("postgresql", "postgresql+psycopg"), poolclass=sqlalchemy.NullPool)
    table = sqlalchemy.Table("ctfr", sqlalchemy.MetaData(), schema="fertdb", autoload_with=engine)
    assert table.comment.startswith("Contribution of each conjugal state") and all(column.comment for column in table.c)
    assert [column.name for column in table.primary_key] == ["dataset", "region", "year", "conjugal_state"]
    with engine.connect() as connection:
        assert sorted(row.ctfr for row in connection.execute(table.select())) == pytest.approx(
            sorted(expected.ctfr), rel=1e-14
        )


def test_histories_publish_with_their_keys(nsfg_file, url):
    cli("publish", nsfg_file, url, "--dataset", "regular", "--age-width", 5)
    assert query(url, "select distinct dataset, age_width from fertdb.asfr") == [("regular", 5)]


def test_a_reader_sees_the_old_data_or_the_new(db, url):
    db.load(births(), women())
    db.publish(url)
    db.load(births(year=2021), women(year=2021))
    seen, done = set(), threading.Event()

    def watch():
        with psycopg.connect(url, autocommit=True) as reader:
            while not done.wait(0.002):
                seen.add(
                    reader.execute("select (select count(*) from fertdb.asfr), count(*) from fertdb.tfr").fetchone()
                )

    with psycopg.connect(url) as slow:
        slow.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        slow.execute("select * from fertdb.asfr")
        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            db.publish(url)
            done.wait(0.5)
        finally:
            done.set()
            watcher.join()
        assert slow.execute("select count(*) from fertdb.tfr").fetchone() == (1,)
    assert seen == {(7, 1), (14, 2)}


def test_hostile_names_and_a_new_dimension(db, url):
    db.load(in_regions(HOSTILE, births()), in_regions(HOSTILE, women()))
    schema = 'x"; drop %s'
    db.publish(url, schema)
    query(url, 'create view mine as select region from "x""; drop %s".tfr')
    db.load(births(education="low"), women(education="low"), by="education", dataset="other")
    db.publish(url, schema)
    assert {region for (region,) in query(url, "select * from mine")} == {*HOSTILE, "all"}
    assert query(url, """select count(*) from "x""; drop %s".tfr where education = 'low'""") == [(1,)]


def test_a_strangers_table_or_a_failure_changes_nothing(db, url):
    db.load(births(), women())
    query(url, "create table public.tfr as select 1 as mine")
    with pytest.raises(fertdb.DatabaseError, match=r"public\.tfr was not made by fertdb"):
        db.publish(url, "public")
    assert query(url, "select tablename from pg_tables where schemaname = 'public'") == [("tfr",)]

    db.publish(url)
    query(url, "alter table fertdb.dim_year add check (year < 2021)")
    db.load(births(year=2021), women(year=2021))
    with pytest.raises(fertdb.DatabaseError, match="as it was"):
        db.publish(url)
    assert query(url, "select year from fertdb.tfr") == [(2020,)]


def test_no_error_shows_the_password(db, server):
    assert PASSWORD not in cli("publish", server, "study.duckdb", fails=True).output
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        unreachable = f"postgresql://office:{PASSWORD}@127.0.0.1:{closed.getsockname()[1]}/x"
        for address in (
            unreachable,
            f"{server}/absent",
            server.replace(PASSWORD, f"{PASSWORD}%zz"),
            server.replace(PASSWORD, f"a@{PASSWORD}"),
            server.replace("office", "nobody"),
        ):
            with pytest.raises(fertdb.FertdbError) as caught:
                db.publish(address)
            assert PASSWORD not in "".join(traceback.format_exception(caught.value))


@pytest.fixture
def few_measures(monkeypatch):
    """Publishes a few measures, which is quicker than all. A test may add to the list that it returns."""
    queries, more = shared_steps.queries, []

    def few(connection, names, *rest, **options):
        wanted = [name for name in names if name in ("asfr", "tfr", "duration_rates", "casfr", "nuptiality", *more)]
        return queries(connection, wanted, *rest, **options)

    monkeypatch.setattr(shared_steps, "queries", few)
    return more


def load_regions(db, *names, counts=BIRTHS):
    db.load(in_regions(names, births(counts)), in_regions(names, women()), replace=True)


def test_publishing_again_changes_nothing_of_the_users(db, url, few_measures):
    load_regions(db, "Kept", "Referred", "Noted", "Gone")
    db.publish(url)
    actions = ["on delete cascade", "on delete set null", "on update cascade", "deferrable initially deferred"]
    for number, action in enumerate(actions):
        query(
            url,
            f"create table mine{number} (region text references fertdb.dim_region {action});"
            f"insert into mine{number} values ('Kept'), ('Referred')",
        )
    query(
        url,
        """
        create table targets (dataset text, region text, year int);
        alter table targets add foreign key (dataset, region, year) references fertdb.tfr on delete cascade;
        insert into targets values ('default', 'Referred', 2020);
        alter table fertdb.asfr add foreign key (region) references fertdb.dim_region;
        create table heir () inherits (fertdb.tfr);
        insert into heir (dataset, region, year, tfr) values ('default', 'Gone', 2020, 8);
        insert into fertdb.tfr (dataset, region, year, tfr) values ('mine', 'Kept', 2030, 9);
        alter table fertdb.tfr add remark text;
        update only fertdb.tfr set remark = 'checked' where region in ('Kept', 'Noted') and year = 2020;
        """,
    )
    load_regions(db, "Kept", "New", counts=[20] * 7)
    db.publish(url)
    for number in range(len(actions)):
        assert query(url, f"select region from mine{number} order by 1") == [("Kept",), ("Referred",)]
    assert query(url, "select region from targets") == [("Referred",)]
    assert query(url, "select region, tfr from heir") == [("Gone", 8)]
    assert query(url, "select region, tfr, remark, note from only fertdb.tfr order by region, year") == [
        ("Kept", pytest.approx(0.7), "checked", None),
        ("Kept", 9, None, None),
        ("New", pytest.approx(0.7), None, None),
        ("Noted", None, "checked", "no longer published"),
        ("Referred", None, None, "no longer published"),
    ]
    assert query(url, "select region from fertdb.dim_region order by 1") == [("Kept",), ("New",), ("Referred",)]

    # A new dimension gives the user's foreign key two rows to choose from.
    parts = [
        [table.assign(region="Kept", education=level) for level in ("low", "high")] for table in (births(), women())
    ]
    db.load(*(stack(*part) for part in parts), by="education", dataset="other")
    with pytest.raises(fertdb.DatabaseError, match=r"foreign key targets_\w+ of targets .* Drop that foreign key"):
        db.publish(url)
    db.publish(url, dataset="default")
    assert query(url, "select count(*) from targets join fertdb.tfr using (dataset, region, year)") == [(1,)]
    assert query(url, "select education from fertdb.tfr where remark = 'checked' and tfr > 0") == [("all",)]


def test_a_renamed_table_stays_and_no_kept_row_shows_a_small_count(db, url, few_measures):
    few_measures.append("checks")
    counts = {"married": 1, "unmarried": 2, "Total": 4}
    db.load(stack(*(births([count] * 7, marital_status=status) for status, count in counts.items())), women())
    db.publish(url)
    archived = "select tfr, indexname from fertdb.release, pg_indexes where tablename = 'release'"
    query(url, "alter table fertdb.tfr rename to release")
    before = query(url, archived)
    query(
        url, "alter table fertdb.checks add seen bool default true; alter table fertdb.asfr add seen bool default true"
    )

    db.load(births(year=2021), women(year=2021), replace=True)
    with pytest.raises(fertdb.DatabaseError, match=r"fertdb\.checks has rows .* column seen .* message may show"):
        db.publish(url, min_count=5)
    query(url, "delete from fertdb.checks")
    db.publish(url, min_count=5)
    assert query(url, "select count(*), count(births) from fertdb.asfr where year = 2020") == [(7, 0)]

    key = "select oid from pg_constraint where conrelid = 'fertdb.tfr'::regclass and contype = 'p'"
    (made,) = query(url, key)
    db.publish(url)
    assert query(url, key) == [made] and query(url, "select year from fertdb.tfr") == [(2021,)]
    assert query(url, archived) == before and before[0][0] == pytest.approx(7 * 5 * 3 / 1000)


def test_a_publication_without_a_ledger_is_taken_over(db, url, few_measures):
    """Earlier releases kept none. They wrote every row in one transaction, as a first publication does."""
    load_regions(db, "A", "B")
    db.publish(url)
    mark = hashlib.sha256(b"saved mark").hexdigest()[:16]
    query(
        url,
        f"""
        drop table fertdb.fertdb_ledger;
        create table fertdb.saved (tfr float, constraint fertdb_{mark} check (true));
        insert into fertdb.saved values (1.55);
        insert into fertdb.tfr (dataset, region, year, tfr) values ('default', 'C', 2020, 9);
        """,
    )
    load_regions(db, "A", counts=[20] * 7)
    db.publish(url)
    expected = [("A", pytest.approx(0.7)), ("C", 9)]
    assert query(url, "select region, tfr from fertdb.tfr order by 1") == expected
    assert query(url, "select * from fertdb.saved") == []

    load_regions(db, "A", "C")
    with pytest.raises(
        fertdb.DatabaseError, match=r"fertdb\.tfr has a row \(default,C,2020\) that fertdb did not write"
    ):
        db.publish(url)
    assert query(url, "select region, tfr from fertdb.tfr order by 1") == expected


def test_a_database_in_another_encoding_takes_the_text_or_says_why_not(db, server, few_measures):
    def publish(encoding, region):
        name = f"test{next(NUMBERS)}"
        query(f"{server}/postgres", f"create database {name} encoding {encoding} locale 'C' template template0")
        load_regions(db, region)
        db.publish(f"{server}/{name}")
        cited = "select min(table_description) from fertdb.dictionary where table_name = 'duration_rates'"
        return query(f"{server}/{name}?client_encoding=utf8", f"select region, ({cited}) from fertdb.tfr")[0]

    region, description = publish("SQL_ASCII", "Łódź")
    assert region == "Łódź" and "Mureşan" in description
    region, description = publish("WIN1252", "Québec")
    assert region == "Québec" and "Muresan" in description
    with pytest.raises(fertdb.DatabaseError, match=r"(?s)no equivalent in .*LATIN1.*created with the encoding UTF8"):
        publish("LATIN1", "Łódź")
