"""A DuckDB connection that raises fertdb's errors, with transactions and scratch tables."""

import itertools
import json
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import duckdb

from fertdb.engine.interrupts import Result, interruptible
from fertdb.engine.statements import parsed
from fertdb.engine.turns import Turns
from fertdb.errors import DatabaseError, FertdbError, QueryError
from fertdb.quoting import literal, literals
from fertdb.rendering.renderer import STORE, Renderer

if TYPE_CHECKING:
    from pandas import DataFrame

Parameters = Sequence[object] | Mapping[str, object] | None


class Rows(NamedTuple):
    """The result of a query."""

    columns: list[str]
    rows: list[tuple[Any, ...]]


@contextmanager
def translated_errors() -> Iterator[None]:
    """Raises what DuckDB raises as one of fertdb's errors."""
    try:
        yield
    except duckdb.InterruptException:
        raise KeyboardInterrupt from None
    except duckdb.OutOfMemoryException as error:
        raise DatabaseError(
            f"DuckDB ran out of memory: {str(error).splitlines()[0]}\nRaise --memory-limit, or lower --threads."
        ) from error
    except duckdb.ConnectionException as error:
        raise DatabaseError("The database is closed. Open it again with fertdb.connect.") from error
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        raise DatabaseError(str(error)) from error
    except duckdb.Error as error:
        raise QueryError(str(error)) from error


class Connection:
    """An open database, for one thread at a time: the one whose turn it is."""

    # Whether it works elsewhere, and so can't keep records.
    remote = False

    def __init__(self, duck: duckdb.DuckDBPyConnection, name: str, read_only: bool = False) -> None:
        self.duck = duck
        self.name = name
        self.read_only = read_only
        self.progress: Callable[[str], None] = lambda stage: None
        self.turns = Turns()
        self._cleanup: ExitStack | None = None
        self._scratch_tables: set[str] = set()
        self._scratch_numbers = itertools.count()
        self._in_transaction = False
        self.execute("set enable_progress_bar = false")

    def execute(self, sql: str, parameters: Parameters = None) -> None:
        self._query(parsed(sql), parameters, lambda: None)

    def rows(self, sql: str, parameters: Parameters = None) -> list[tuple[Any, ...]]:
        return self._query(parsed(sql), parameters, self.duck.fetchall)

    def stream(self, sql: str) -> Iterator[tuple[Any, ...]]:
        """Rows a few at a time. Run no other query until the last."""
        self.execute(sql)
        while batch := self._call(lambda: self.duck.fetchmany(10_000)):
            yield from batch

    def result(self, sql: str, parameters: Parameters = None) -> Rows:
        """This and `frame` may be given a user's SQL, which is parsed each time, under the user's settings."""
        rows = self._query(sql, parameters, self.duck.fetchall)
        return Rows([column[0] for column in self.duck.description or ()], rows)

    def records(self, sql: str) -> list[dict[str, Any]]:
        columns, rows = self.result(sql)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def frame(self, sql: str | duckdb.Statement, parameters: Parameters = None) -> "DataFrame":
        return self._query(sql, parameters, self.duck.df)

    def _query(self, sql: str | duckdb.Statement, parameters: Parameters, fetch: Callable[[], Result]) -> Result:
        def work() -> Result:
            if self.duck.execute(sql, parameters) is None:
                raise QueryError("The query is empty.")
            return fetch()

        return self._call(work)

    def _call(self, work: Callable[[], Result]) -> Result:
        with translated_errors():
            return interruptible(work, self.duck.interrupt)

    def column(self, sql: str) -> list[Any]:
        return [row[0] for row in self.rows(sql)]

    def value(self, sql: str) -> Any:
        return self.rows(sql)[0][0]

    def insert(self, table: str, rows: Iterable[Sequence[object]]) -> None:
        values = ", ".join(f"({literals(row)})" for row in rows)
        if values:
            self.execute(f"insert into {table} values {values}")

    def dimensions(self) -> list[str]:
        """The user's dimensions, in the order in which they came."""
        return self.column(f"select dimension from {STORE}.dimensions order by ordinal")

    def kinds(self, dataset: str | None = None) -> tuple[str, ...]:
        """What a renderer of queries needs to know about a dataset, or about all."""
        own = "true" if dataset is None else f"dataset = {literal(dataset)}"
        weighted = self.value(f"select bool_or(weighted) from {STORE}.members where {own}")
        return ("histories", *["groups"] * (weighted is not None), *["weighted_groups"] * bool(weighted))

    def renderer(self) -> Renderer:
        return Renderer(self.dimensions())

    @contextmanager
    def reporting(self, progress: Callable[[str], None] | None) -> Iterator[None]:
        """Tells `progress` the stages of this block, and of no later work."""
        earlier = self.progress
        try:
            self.progress = progress or (lambda stage: None)
            yield
        finally:
            self.progress = earlier

    @contextmanager
    def scratch_space(self) -> Iterator[None]:
        """Scratch tables and folders last until the outermost such block ends."""
        if self._cleanup is not None:
            yield
            return
        with ExitStack() as self._cleanup:
            try:
                yield
            finally:
                self._cleanup = None
                tables, self._scratch_tables = self._scratch_tables, set()
                with suppress(FertdbError):  # an error that closed the database must not be hidden by this one
                    self.discard(*tables)

    def scratch(self, name: str, definition: str) -> str:
        """Makes a temporary table. `definition` follows its name."""
        assert self._cleanup is not None, "scratch tables need a scratch space"
        self.execute(f"create or replace temporary table {name} {definition}")
        self._scratch_tables.add(name)
        return name

    def scratch_name(self) -> str:
        return f"load_{next(self._scratch_numbers)}"

    def lookup(self, meanings: Mapping[str, str | None], sql_type: str) -> str:
        """A scratch table of each `cell` and its `meaning`."""
        pairs = literal(json.dumps(list(meanings.items())))
        return self.scratch(
            self.scratch_name(),
            f"as select pair[1] as cell, pair[2]::{sql_type} as meaning from unnest({pairs}::json::varchar[][]) as t(pair)",
        )

    def hold(self, table: str, queries: list[str]) -> None:
        """Adds the rows of these queries to a table of individual records."""
        for query in queries:
            self.execute(f"insert into {STORE}.{table} by name {query}")

    def bring(self, query: str) -> str:
        """A query's rows, as a relation in the database."""
        return f"({query})"

    def scratch_folder(self) -> Path:
        assert self._cleanup is not None, "scratch folders need a scratch space"
        return Path(self._cleanup.enter_context(tempfile.TemporaryDirectory(prefix="fertdb-")))

    def discard(self, *names: str) -> None:
        """Frees scratch tables, perhaps early."""
        if names:
            self.execute(";".join(f"drop table if exists temp.main.{name}" for name in names))

    @contextmanager
    def registered(self, frame: object, name: str = "fertdb_frame") -> Iterator[str]:
        """A DataFrame or an Arrow stream as a temporary view."""
        with translated_errors():
            self.duck.register(name, frame)
        try:
            yield name
        finally:
            with suppress(duckdb.Error):  # the rollback of a failed transaction removes it
                self.duck.unregister(name)

    @contextmanager
    def transaction(self, keep: bool = True) -> Iterator[None]:
        """All or nothing; without `keep`, nothing. A transaction inside another is part of the outer one."""
        if self.read_only:
            raise DatabaseError(f"{self.name} is open read-only. Open it without read_only=True to change it.")
        with self._between("begin", "commit" if keep else "rollback"):
            yield

    def unchanged(self) -> AbstractContextManager[None]:
        """A block in which DuckDB lets only temporary tables be written, unless it is part of a transaction."""
        return self._between("begin transaction read only", "commit")

    @contextmanager
    def _between(self, begin: str, end: str) -> Iterator[None]:
        if self._in_transaction:
            yield
            return
        # Outside a transaction each statement has an id of its own. Inside one, a second begin would abort it.
        if self.value("select txid_current()") == self.value("select txid_current()"):
            raise DatabaseError("A transaction that db.sql began is still open. Commit it or roll it back first.")
        with self.scratch_space():
            try:
                self._in_transaction = True
                self.execute(begin)
                yield
                self.execute(end)
            except BaseException:
                with suppress(duckdb.Error):  # a failed commit has rolled back already
                    self.duck.execute("rollback")
                raise
            finally:
                self._in_transaction = False

    def close(self) -> None:
        self.duck.close()


@contextmanager
def workspace() -> Iterator[Connection]:
    """An empty DuckDB in memory, with a scratch space, for work that needs no database."""
    with closing(Connection(duckdb.connect(), "the workspace")) as connection, connection.scratch_space():
        yield connection
