import functools
import gc
import os
import shutil
from contextlib import contextmanager, suppress

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

import fertdb
from support import cli, shared

settings.register_profile(
    "quick", max_examples=12, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.pop("LD_PRELOAD", None)  # the programs that tests start get the allocator that users have


# The slowest files, in the order in which they start, so that no worker is left with one at the end.
FIRST = ("laws/", "test_spark", "test_command_line", "test_faults", "test_export", "test_docs", "test_groups")
FIRST += (
    "test_macros",
    "test_database_file",
    "test_survey_reports",
    "test_histories",
    "test_saved_files",
    "test_publish",
    "test_charts",
    "test_options",
    "test_cohorts",
    "test_events",
    "test_unions",
    "test_layouts",
    "test_disclosure",
    "test_mart",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker runs all of a file, and so builds its fixtures once."""
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
    items.sort(key=lambda item: [name not in item.nodeid.partition("::")[0] for name in FIRST])
    gc.freeze()  # spares each later collection the modules and the tests themselves
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI, a test that would skip fails instead."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Tests may not skip in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def one_thread_unless_asked():
    """That is quicker for a few rows. Tests that name their threads, and the programs that tests start, use several."""
    connect = fertdb.connect

    @functools.wraps(connect)
    def on_one_thread(path=None, read_only=False, memory_limit=None, threads=None):
        return connect(path, read_only, memory_limit, 1 if threads is None else threads)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fertdb, "connect", on_one_thread)
        yield


@pytest.fixture(scope="session")
def empty_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("empty") / "empty.duckdb"
    fertdb.connect(path).close()
    return path


@pytest.fixture
def path(empty_file, tmp_path, monkeypatch):
    """An empty database, in a working folder of its own."""
    monkeypatch.chdir(tmp_path)
    return shutil.copy(empty_file, tmp_path / "study.duckdb")


@pytest.fixture
def db(path):
    with fertdb.connect(path) as database:
        yield database
        with suppress(fertdb.FertdbError):  # the test may have closed it
            database.rows("pragma disable_checkpoint_on_shutdown")  # nobody reads the file again


@pytest.fixture(scope="module")
def module_db(empty_file, tmp_path_factory):
    """One database for a file's tests, which each load a dataset of their own or fail to."""
    with fertdb.connect(shutil.copy(empty_file, tmp_path_factory.mktemp("module"))) as database:
        yield database
        database.rows("pragma disable_checkpoint_on_shutdown")


@contextmanager
def for_all_workers(tmp_path_factory, name):
    """The place of a database that the first worker to need it builds. Tests only read or copy it."""
    folder = tmp_path_factory.getbasetemp()
    path = (folder.parent if os.environ.get("PYTEST_XDIST_WORKER") else folder) / name
    with FileLock(path.with_suffix(".lock")):
        yield path


def file_options(folder, *tables):
    return [word for table in tables for word in (f"--{table}", folder / f"{table}.csv")]


@pytest.fixture(scope="session")
def england_wales_file(tmp_path_factory):
    files = file_options(shared("england_wales"), "births", "populations", "marriages")
    with for_all_workers(tmp_path_factory, "ew.duckdb") as path:
        if not path.exists():
            cli("load", path, *files)
    return path


@pytest.fixture
def england_wales(england_wales_file):
    with fertdb.connect(england_wales_file, read_only=True) as database:
        yield database


@pytest.fixture(scope="session")
def demo_file(tmp_path_factory):
    with for_all_workers(tmp_path_factory, "demo.duckdb") as path:
        if not path.exists():
            cli("demo", path)
    return path


@pytest.fixture(scope="session")
def nsfg_file(tmp_path_factory):
    files = file_options(shared("nsfg_2011_2013"), "women", "children", "unions")
    with for_all_workers(tmp_path_factory, "nsfg.duckdb") as path:
        if not path.exists():
            cli("load", path, *files, "--dates", "cmc", "--dataset", "everyone", "--by", "race")
            cli("load", path, *files, "--dates", "cmc", "--dataset", "regular", "--irregular", "drop")
    return path
