"""The program under the habits of Windows, and with nowhere to write."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import click
import pytest

import fertdb
from fertdb.cli import main
from support import births, women


def printed(monkeypatch, stream, *words):
    """Runs the program in this process, as it is run from a shell, and returns its exit status."""
    with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:
        patch.setattr(sys, "argv", ["fertdb", *map(str, words)])
        patch.setattr(sys, "stdout", stream)
        main(prog_name="fertdb")
    return ended.value.code


def test_on_windows_a_pattern_stays_one_argument_and_a_pipe_gets_utf_8(path, monkeypatch):
    Path("births").mkdir()
    for year in (2020, 2021):
        births(year=year, region="Łódź").to_csv(f"births/{year}.csv", index=False)
        women(year=year, region="Łódź").to_csv(f"women{year}.csv", index=False)
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))

    def piped(*words):
        pipe = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
        assert printed(monkeypatch, pipe, *words) == 0
        return pipe.buffer.getvalue().decode("utf-8")

    piped("load", path, "--births", "births/*.csv", "--populations", "women*.csv")
    rows = json.loads(piped("show", path, "tfr", "--format", "json"))
    assert [(row["region"], row["year"]) for row in rows] == [("Łódź", 2020), ("Łódź", 2021)]
    assert piped("show", path, "tfr").count("Łódź") == piped("show", path, "tfr", "--format", "csv").count("Łódź") == 2
    assert piped("sql", path, "select '$HOME' as x", "--format", "csv") == "x\n$HOME\n"


@pytest.mark.parametrize("words", [["--help"], ["show", "study.duckdb", "tfr"]])
def test_a_full_disk_gives_a_message(path, monkeypatch, capsys, words):
    fertdb.connect(path).close()
    with Path("/dev/full").open("w") as full:
        assert printed(monkeypatch, full, *words) == 1
    assert "The output can't be written: No space left on device" in capsys.readouterr().err


def test_nothing_follows_the_message_at_exit():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "fertdb", "measures", "--format", "csv"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and done.stderr.startswith("Error: The output") and done.stderr.count("\n") == 1
