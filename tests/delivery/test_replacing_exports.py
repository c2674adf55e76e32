"""An export is replaced whole or not at all."""

import itertools
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import fertdb
from fertdb import files
from fertdb.delivery import formats, tables
from support import births, women

OLD = {"a": "old", "gone": "old", "last": "old", "mine": "mine"}
NEW = {"a": "new", "added": "new", "last": "new", "mine": "mine"}


def contents(folder):
    return {file.name: file.read_text() if file.is_file() else None for file in folder.iterdir()}


def before_each_move(monkeypatch, action):
    for name, method in (("rename", Path.rename), ("replace", Path.replace)):

        def move(source, target, real=method):
            action(source)
            return real(source, target)

        monkeypatch.setattr(Path, name, move)


def replace_set(folder):
    with files.drafted_set(folder) as new:
        for name in ("a", "added", "last"):
            (new.draft / name).write_text("new")
        new.commit(["a", "added", "last"], outdated=["gone"])


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out").mkdir()
    for name, text in OLD.items():
        (tmp_path / "out" / name).write_text(text)
    return tmp_path / "out"


@pytest.mark.parametrize("fault", [PermissionError, KeyboardInterrupt])
@pytest.mark.parametrize("step", range(7))
def test_a_fault_at_any_move_leaves_the_old_files(folder, monkeypatch, fault, step):
    steps = itertools.count()

    def fail(_):
        if next(steps) == step:
            raise fault

    before_each_move(monkeypatch, fail)
    with pytest.raises((fertdb.DatabaseError, KeyboardInterrupt)):
        replace_set(folder)
    assert contents(folder) == OLD


def test_a_kill_at_any_move_mixes_nothing_and_is_undone_by_the_next_run(folder, monkeypatch):
    moments = []
    with monkeypatch.context() as patch:
        before_each_move(patch, lambda _: moments.append(shutil.copytree(folder, f"{folder}{len(moments)}")))
        replace_set(folder)
    assert contents(folder) == NEW and len(moments) == 7
    for moment in map(Path, moments):
        visible = {name: text for name, text in contents(moment).items() if text}
        assert not {"old", "new"} <= set(visible.values())
        assert "last" not in visible or visible == OLD
        with files.drafted_set(moment):
            pass
        assert contents(moment) == OLD


def test_writers_to_one_folder_take_turns(folder):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(replace_set, [folder] * 12))
    assert contents(folder) == NEW


def test_exports_replace_only_their_own_kind_and_only_whole(db, monkeypatch):
    db.load(births(), women())
    collect, collected = tables.collect, []

    def once(*arguments):
        """Two tables are enough, and need computing only once."""
        collected[:] = collected or collect(*arguments)[:2]
        return collected

    def bundle(connection, delivered, format, draft, final):
        for name in ("tfr.csv", "bundle.zip"):
            (draft / name).write_text("bundle")

    out = Path("out")
    monkeypatch.setattr(tables, "collect", once)
    with db._connection.scratch_space():
        db.export(out, "csv")
        (out / "notes.csv").write_text("mine")
        before = contents(out)
        held = f"{collected[0].name}.csv"

        def hold(source):
            if source == out / held:
                raise PermissionError(13, "Permission denied")

        with monkeypatch.context() as patch, pytest.raises(fertdb.DatabaseError, match=f"{held} can't be replaced"):
            before_each_move(patch, hold)
            db.export(out, "parquet", min_count=5)
        assert contents(out) == before

        with monkeypatch.context() as patch:
            patch.setattr(formats, "files", lambda *_: {"tfr.csv", "bundle.zip"})
            patch.setattr(formats, "write", bundle)
            db.export(out, "xlsx")
        assert set(contents(out)) == {*before, "tfr.csv", "bundle.zip"}
        db.export(out, "xlsx")
        assert {file.name for file in out.iterdir()} == {*before, "measures.xlsx"}

        unlisted = shutil.copytree(out, Path("unlisted"))
        (unlisted / "datapackage.json").unlink()
        left = set(unlisted.iterdir())
        with pytest.raises(fertdb.OptionError, match=r"looks like an earlier export.*measures\.xlsx") as refusal:
            db.export(unlisted, "parquet", min_count=5)
        assert held in str(refusal.value) and "notes.csv" not in str(refusal.value)
        assert set(unlisted.iterdir()) == left

        (out / held).unlink()
        (out / held).mkdir()
        with pytest.raises(fertdb.OptionError, match="is not from a fertdb export"):
            db.export(out, "csv")
