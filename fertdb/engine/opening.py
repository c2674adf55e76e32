"""Opens a database, or creates it, and brings it up to date."""

import re
import shutil
import tempfile
import time
import uuid
import weakref
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import duckdb

from fertdb import files
from fertdb.engine import blank, linking, mart, migrations, tabulation, torn_blocks, views
from fertdb.engine.connection import Connection
from fertdb.errors import DatabaseError, OptionError
from fertdb.quoting import literal
from fertdb.rendering.options import whole_number
from fertdb.rendering.renderer import STORE

# The newest storage format that the DuckDB inside today's BI drivers can read.
STORAGE_VERSION = "v1.4.0"
_LOCK_SECONDS = 5
_SCHEMAS = ("data", "meta", "ref", "mart")


@dataclass(frozen=True)
class Limits:
    """What DuckDB may use of the machine."""

    memory: str | None = None
    threads: int | None = None

    @classmethod
    def parse(cls, memory: str | None, threads: int | None) -> "Limits":
        if memory is not None and not re.fullmatch(r"\d+(\.\d+)? ?[KMGT]i?B", str(memory), re.IGNORECASE):
            raise OptionError(f'--memory-limit takes a size with its unit, such as 4GB, not "{memory}".')
        return cls(memory, None if threads is None else whole_number("threads", threads, 1, 4096))

    def applied(self, connection: Connection) -> Connection:
        for setting, value in (("memory_limit", self.memory), ("threads", self.threads)):
            if value is not None:
                connection.execute(f"set {setting} = {literal(value)}")
        return connection


def open_database(path: Path | None, read_only: bool, limits: Limits) -> Connection:
    """The database at `path`, or a new one in memory."""
    if path is None:
        connection = limits.applied(_spilling(Connection(duckdb.connect(), "the in-memory database"), None))
        _update(connection)
        connection.read_only = read_only
        return connection
    if not path.exists() and read_only:
        raise DatabaseError(f"{path} does not exist. Check the path, or create it with `fertdb load`.")
    if path.is_dir():
        raise DatabaseError(f"{path} is a folder. Name a database file, such as {path / 'study.duckdb'}.")
    if new := not read_only and (not path.exists() or path.stat().st_size == 0):
        _create(path)

    connection = _connect(path, read_only)
    try:
        limits.applied(connection)
        if new:  # a copy of the blank has the blank's dates
            connection.execute("update meta.migrations set applied_at = timezone('UTC', now())")
        if migrations.pending(connection) or not views.are_current(connection):
            if read_only:
                return limits.applied(_updated_copy(connection, path, limits))
            _update(connection)
    except BaseException:
        connection.close()
        raise
    return connection


def new_file(path: Path) -> Connection:
    """An empty DuckDB file that older clients can read."""
    duck = duckdb.connect()
    try:
        duck.execute(f"attach {literal(path)} as fertdb (type duckdb, storage_version '{STORAGE_VERSION}'); use fertdb")
    except duckdb.Error as error:
        duck.close()
        raise DatabaseError(f"{path} can't be created: {error}") from error
    return Connection(duck, str(path))


def _create(path: Path) -> None:
    """Builds the file beside its place and renames it, so that nobody sees half a database."""
    with files.drafted(path) as draft:
        if content := blank.kept():
            draft.write_bytes(content)
        else:
            with closing(new_file(draft)) as connection:
                _update(connection)
                connection.execute("checkpoint")  # closing would not report a full disk
            blank.keep(draft)
        if path.exists() and path.stat().st_size:  # another process was faster
            draft.unlink()


def _update(connection: Connection) -> None:
    with connection.transaction():
        migrations.apply(connection)
        # New templates may correct the counts that were drawn from records.
        for dataset, kind in connection.rows(
            f"select dataset, kind from {STORE}.record_sets join {STORE}.datasets using (dataset) where has_records"
        ):
            (tabulation.tabulate if kind == "histories" else linking.link)(connection, dataset, connection)
        views.rebuild(connection)
        mart.refresh(connection, opening=True)


def _updated_copy(original: Connection, path: Path, limits: Limits) -> Connection:
    """A reader may not update a file from an earlier fertdb, so it reads an updated copy."""
    folder = Path(tempfile.mkdtemp(prefix="fertdb-"))
    try:
        for file in (path, path.with_name(path.name + ".wal")):
            if file.exists():
                shutil.copyfile(file, folder / file.name)
        original.close()
        open_database(folder / path.name, read_only=False, limits=limits).close()
        copy = _connect(folder / path.name, read_only=True)
    except BaseException as error:
        shutil.rmtree(folder, ignore_errors=True)
        if isinstance(error, OSError):
            raise DatabaseError(
                f"{path} is from an earlier fertdb, and a temporary copy to read failed: {error.strerror}. "
                "Open it for writing once, to update it in place."
            ) from error
        raise
    copy.name = str(path)
    weakref.finalize(copy, shutil.rmtree, folder, ignore_errors=True)
    return copy


def _connect(path: Path, read_only: bool) -> Connection:
    """Waits a little for a file that another program holds."""
    deadline = time.monotonic() + _LOCK_SECONDS
    while True:
        torn_blocks.mend(path)
        try:
            connection = Connection(_attached(path, read_only), str(path), read_only)
            return _spilling(connection, None if read_only else path)
        except duckdb.Error as error:
            if not _is_lock(str(error)) or time.monotonic() > deadline:
                raise DatabaseError(_why_unopened(path, str(error))) from error
        time.sleep(0.1)


def _spilling(connection: Connection, beside: Path | None) -> Connection:
    """Names the folder for work that outgrows memory. DuckDB makes it when it needs it, and removes it on closing.

    A writer spills beside its file. Readers can be many, and may lack the right to write there.
    """
    if ".fertdb-spill" not in connection.value("select current_setting('temp_directory')"):
        place = beside.absolute() if beside else Path(tempfile.gettempdir()) / uuid.uuid4().hex
        connection.execute(f"set temp_directory = {literal(f'{place}.fertdb-spill')}")
    return connection


def _attached(path: Path, read_only: bool) -> duckdb.DuckDBPyConnection:
    # Left to guess, DuckDB takes a .csv file for a database and tries to download an extension for SQLite's.
    place = f"duckdb:{path.absolute()}"
    if path.name.lstrip(".").split(".")[0].lower() not in _SCHEMAS:
        return duckdb.connect(place, read_only=read_only)
    # The catalog would take the file's name and make data.births ambiguous.
    duck = duckdb.connect()
    duck.execute(f"attach {literal(place)} as fertdb (read_only {literal(read_only)}); use fertdb")
    return duck


def _is_lock(cause: str) -> bool:
    return "Could not set lock" in cause or "used by another process" in cause


def _why_unopened(path: Path, cause: str) -> str:
    if _is_lock(cause):
        holder = re.search(r"(?:held in|open in)\s+(.+? \(PID \d+\))", cause)
        return (
            f"{path} is locked by another program{f': {holder[1]}' if holder else ''}. "
            "Close the database there, then try again."
        )
    if "different configuration" in cause or "file handle conflict" in cause:
        return f"{path} is already open in this program in another mode. Close that connection first."
    if "not a valid DuckDB database" in cause or "Could not read enough bytes" in cause:
        return f"{path} is not a fertdb database, or is cut short. Check the path, or name a new file."
    if "version number" in cause:
        return f"{path} was written by a newer DuckDB. Upgrade it: pip install --upgrade duckdb."
    return f"{path} can't be opened: {cause}"
