"""Exports read back equal in other programs, and never damage what is in their folder."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import duckdb
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fertdb
from fertdb.rendering import templates
from support import HOSTILE, births, cli, full_disk, in_regions, other_client, women

FORMATS = ["parquet", "csv", "xlsx", "duckdb"]


def read(folder, format, name):
    if format == "xlsx":
        return pd.read_excel(folder / "measures.xlsx", name, engine="calamine")
    if format == "csv":
        return pd.read_csv(folder / f"{name}.csv")
    if format == "parquet":
        return duckdb.read_parquet(str(folder / f"{name}.parquet")).df()
    with duckdb.connect(folder / "measures.duckdb", read_only=True) as snapshot:
        return snapshot.table(name).df()


def plain(frame):
    return frame.astype(object).where(frame.notna(), None)


@pytest.fixture(scope="module")
def expected(england_wales_file):
    with fertdb.connect(england_wales_file, read_only=True) as database:
        return {name: database.measure(name) for name in templates.measures(fitted=False)}


@pytest.mark.parametrize("format", FORMATS)
def test_an_export_reads_back_equal_and_validates(england_wales_file, expected, tmp_path, format):
    cli("export", england_wales_file, tmp_path, "--format", format)
    for name, rows in expected.items():
        found = read(tmp_path, format, name).drop(columns="age_label", errors="ignore")
        figures = [column for column in rows if rows[column].dtype == float]
        assert list(found.columns) == list(rows.columns), name
        assert (
            plain(found.drop(columns=figures)).to_numpy().tolist()
            == plain(rows.drop(columns=figures)).to_numpy().tolist()
        ), name
        assert_allclose(found[figures].astype(float), rows[figures], rtol=1e-12, atol=1e-14, err_msg=name)
    dictionary = read(tmp_path, format, "dictionary")
    assert dictionary.description.notna().all() and set(expected) < set(dictionary.table_name)
    script = "import frictionless, sys; print(frictionless.validate(sys.argv[1]).flatten(['message'])[:3])"
    command = [sys.executable, "-c", script, tmp_path / "datapackage.json"]
    environment = os.environ | {"PYTHONPATH": str(other_client("pyarrow"))} if format == "parquet" else None
    assert subprocess.check_output(command, env=environment, text=True) == "[]\n"


def test_age_labels_sort_by_age_and_join(demo_file, tmp_path):
    cli("export", demo_file, tmp_path)
    ages = read(tmp_path, "parquet", "dim_age")
    assert ages.age_label.is_unique and ages.sort_values("age_label").age.is_monotonic_increasing
    assert ages.set_index("age_label").loc["age 25"].tolist() == [25, 1]
    assert set(read(tmp_path, "parquet", "casfr").age_label) <= set(ages.age_label)
    assert not {"woman_id", "person_id", "household_id"} & set(read(tmp_path, "parquet", "dictionary").column_name)


@pytest.fixture(scope="module")
def hostile(module_db):
    alike = {
        "höchster_allgemeiner_schulabschluss_der_mutter": "low",
        "höchster_allgemeiner_schulabschluss_des_vaters": "high",
    }
    module_db.load(in_regions(HOSTILE, births(**alike)), in_regions(HOSTILE, women(**alike)), by=list(alike))
    return module_db


@pytest.fixture(scope="module", params=FORMATS)
def exported(hostile, tmp_path_factory, request):
    folder = tmp_path_factory.mktemp("out")
    hostile.export(folder, request.param)
    return folder, request.param


def test_hostile_names_stay_text(exported):
    folder, format = exported
    resources = json.loads((folder / "datapackage.json").read_text("utf-8"))["resources"]
    assert len({resource["name"] for resource in resources if resource["name"].isascii()}) == len(resources)
    guarded = ["'=1+1", *HOSTILE[1:]] if format == "csv" else HOSTILE
    assert set(read(folder, format, "tfr").region) == set(guarded)
    if format == "xlsx":
        assert {cell.data_type for cell in openpyxl.load_workbook(folder / "measures.xlsx")["tfr"]["B"]} == {"s"}


def test_a_full_disk_leaves_the_earlier_export_whole(db, exported):
    folder, format = exported
    before = {file: file.read_bytes() for file in folder.iterdir()}
    db.load(births(), women())
    with full_disk(4000), pytest.raises(fertdb.DatabaseError):
        db.export(folder, format)
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


def test_a_users_file_is_never_replaced(db):
    Path("tfr.csv").write_text("mine")
    with pytest.raises(fertdb.OptionError, match=r"tfr\.csv is not from a fertdb export"):
        db.export(".", "csv")
    assert Path("tfr.csv").read_text() == "mine" and not Path("asfr.csv").exists()


def test_older_clients_holding_the_snapshot_block_nothing(db):
    db.load(births(), women())
    db.export("out", "duckdb")
    script = (
        "import sys; sys.path.insert(0, sys.argv[1]); import duckdb\n"
        "held = duckdb.connect('out/measures.duckdb', read_only=True)\n"
        "print(duckdb.__version__, flush=True); input(); print(held.sql('select round(sum(tfr), 2) from tfr').fetchone()[0])"
    )
    with ExitStack() as running:
        clients = []
        for version in ("1.4", "1.5"):
            command = [sys.executable, "-c", script, other_client(version)]
            client = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            clients.append(running.enter_context(client))
            assert client.stdout.readline().startswith(version)
        db.load(births(year=2021), women(year=2021))
        db.export("out", "duckdb")
        assert [client.communicate("\n")[0].strip() for client in clients] == ["1.55", "1.55"]
    assert read(Path("out"), "duckdb", "tfr").year.tolist() == [2020, 2021]
