"""Applies the numbered files of migrations/, each once. A released one must never change."""

import hashlib
from dataclasses import dataclass
from functools import cache

from fertdb.engine.connection import Connection
from fertdb.errors import DatabaseError
from fertdb.quoting import literals
from fertdb.resources import MIGRATIONS


@dataclass(frozen=True)
class Migration:
    version: int
    name: str
    sql: str

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.sql.encode()).hexdigest()


@cache
def known() -> list[Migration]:
    """Every migration of this fertdb, in order."""
    return [
        Migration(int(path.name.split("_")[0]), path.stem, path.read_text(encoding="utf-8"))
        for path in sorted(MIGRATIONS.glob("*.sql"))
    ]


def pending(connection: Connection) -> list[Migration]:
    """The migrations that a database lacks. Refuses one that this fertdb must not touch."""
    columns = connection.column(
        "select column_name from duckdb_columns() "
        "where database_name = current_database() and schema_name = 'meta' and table_name = 'migrations'"
    )
    if not {"version", "name", "checksum", "applied_at"} <= set(columns):
        raise DatabaseError(f"{connection.name} is a DuckDB file, but not a fertdb database. Name a new file instead.")

    applied = dict(connection.rows("select version, checksum from meta.migrations"))
    latest = known()[-1].version
    if max(applied, default=0) > latest:
        raise DatabaseError(
            f"{connection.name} was written by a newer fertdb (format {max(applied)}; this one reads up to {latest}). "
            "Upgrade fertdb to open it."
        )
    for migration in known():
        if applied.get(migration.version, migration.checksum) != migration.checksum:
            raise DatabaseError(
                f"{connection.name} was built with a migration {migration.name} that differs from this fertdb's. "
                "Open it with the fertdb that wrote it, or reinstall fertdb."
            )
    return [migration for migration in known() if migration.version not in applied]


def apply(connection: Connection) -> None:
    """Runs the pending migrations, inside the caller's transaction."""
    connection.execute(
        "create schema if not exists meta; create table if not exists meta.migrations "
        "(version integer not null, name varchar not null, checksum varchar not null, applied_at timestamp not null)"
    )
    for migration in pending(connection):
        connection.execute(migration.sql)
        record = literals([migration.version, migration.name, migration.checksum])
        connection.execute(f"insert into meta.migrations values ({record}, timezone('UTC', now()))")
