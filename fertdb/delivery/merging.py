"""Brings one PostgreSQL table up to date, row by row, and touches nothing that is the user's.

The table is never dropped, truncated or emptied. That keeps users' grants, views and foreign keys, and lets readers go
on seeing the old rows until the commit.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from fertdb.delivery import published
from fertdb.delivery.published import LEDGER, Published, Reference
from fertdb.delivery.tables import TYPES, Table
from fertdb.errors import DatabaseError
from fertdb.messages import listed
from fertdb.quoting import identifier, literal
from fertdb.rendering.renderer import Renderer


class Merge:
    """Call `add` for every table before `retire` for any, since a user's foreign keys may run between them.

    `table` is None if this publication lacks the table. `last_writer` is the transaction of the last publication.
    """

    def __init__(
        self, server: Any, renderer: Renderer, schema: str, old: Published, table: Table | None, last_writer: str | None
    ) -> None:
        self._server, self._renderer, self._old, self._table = server, renderer, old, table
        self._schema = schema
        self._title = f"{schema}.{old.name}"
        self._target = published.place(schema, old.name)
        self._only_target = f"only {self._target}"  # without the tables that inherit from it
        self._fresh = published.place(schema, published.constraint(old.name, "fresh rows"))
        self._left = published.place(schema, published.constraint(old.name, "other rows"))
        self._ledger = published.place(schema, LEDGER)
        self._last_writer = last_writer
        self._key = table.key if table else old.key or old.own_columns
        self._names = table.names if table else self._key
        self._dropped = [column for column in old.own_columns if column not in self._names]
        self._keys = old.keys
        self._referenced_keys = {reference.index for reference in old.references}
        self._had_rows = self._any(self._only_target)

    def add(self, rows: Iterable[Sequence[object]]) -> None:
        """Writes the new and the changed rows."""
        if self._table:
            self._shape_columns(self._table)
        if not self._had_rows:
            self._drop_old_keys()
            self._copy(self._target, rows)
            return
        self._server.execute(
            f"create unlogged table {self._fresh} as select {_quoted(self._names)} from {self._target} with no data"
        )
        self._copy(self._fresh, rows)
        dropped_keys = [column for column in self._old.key if column not in self._key]
        self._run("sort_rows", is_own=self._is_own(), old_key=self._old.key, dropped_keys=dropped_keys)
        self._refuse_to_change_users_rows()
        self._drop_old_keys()
        self._run("merge_rows")
        self._server.execute(f"drop table {self._fresh}")

    def retire(self, labels: Collection[str] | None) -> None:
        """Removes the rows that are published no more, and finishes the table.

        Where small counts are withheld, `labels` are the only columns that such a row may go on showing.
        """
        old, names = self._old, [*self._names, *self._dropped]
        if self._had_rows:
            kept = {*self._key, *old.key, *(column for key in old.references for column in key.referenced)}
            users_columns = [column for column in old.users_columns if column not in names]
            figures = [] if is_dimension(old.name) else [column for column in names if column not in kept]
            if labels is not None:
                telling = [column for column in names if column not in figures and column.rstrip("_") not in labels]
                self._refuse_to_keep(telling, users_columns)
            self._run("retire_rows", references=old.references, users_columns=users_columns, figures=figures)
        self._run("record_rows", names=names, left=self._left if self._had_rows else None)
        if self._had_rows:
            self._server.execute(f"drop table {self._left}")
        if self._table:
            self._finish(self._table)

    def _same_key(self) -> str:
        """The condition that pairs the rows `old` and `fresh`. In a dimension that is new, the old rows are for all."""
        columns = self._table.columns if self._table else []
        added = [column.name for column in columns if column.type == "text" and column.name not in self._old.key]
        old = ", ".join(
            f"coalesce(old.{identifier(name)}, 'all')" if name in added else f"old.{identifier(name)}"
            for name in self._key
        )
        return f"{_as_text(f'row({old})')} = {_as_text(_row_of('fresh', self._key))}"

    def _is_own(self) -> str:
        """The condition that fertdb wrote the row `old`."""
        if self._old.is_recorded:
            return "written.digest is not null"
        # Without a ledger, the last publication wrote every row anew. Filling a column of one's own blurs that.
        by_last = f"cast(old.xmin as text) = {literal(self._last_writer)}"
        if self._old.users_columns or not self._any(f"{self._only_target} as old where {by_last}"):
            return "true"
        return by_last

    def _shape_columns(self, table: Table) -> None:
        """A table that has its columns already is not altered, so its readers need not wait."""
        old, changes = self._old, []
        for column in table.columns:
            name, kind = identifier(column.name), TYPES[column.type][1]
            if column.name in old.users_columns and self._any(f"{self._target} where {name} is not null"):
                raise DatabaseError(
                    f"{self._title} has a column {column.name} that fertdb did not make, and now needs the name. "
                    "Nothing was published. Rename that column."
                )
            if column.name not in old.types:
                changes.append(f"add column {name} {kind}")
            elif old.types[column.name] != kind:
                changes.append(f"alter column {name} type {kind} using cast(cast({name} as text) as {kind})")
        self._alter(changes)

    def _refuse_to_change_users_rows(self) -> None:
        clashes = f"select {_as_text(_row_of('old', self._key))} from {self._only_target} as old join {self._left} on place = old.ctid"
        if clash := self._server.execute(f"{clashes} where has_fresh_key and not is_same limit 1").fetchone():
            raise DatabaseError(
                f"{self._title} has a row {clash[0]} that fertdb did not write, and the data now have that key too. "
                "Nothing was published. Delete that row, or give it another key."
            )
        for reference in self._old.references:
            if self._would_break(reference):
                raise DatabaseError(
                    f"The foreign key {reference.name} of {reference.table} needs {listed(reference.referenced)} to "
                    f"identify the same rows of {self._title}, whose key is now {listed(self._key)}. "
                    "Nothing was published. Drop that foreign key, or name another --schema."
                )

    def _refuse_to_keep(self, telling: Sequence[str], users_columns: Sequence[str]) -> None:
        """The `telling` columns may hold a count, and can't be blanked, since a key needs them."""
        if not telling:
            return
        holds = {f"your column {column} is filled": f"old.{identifier(column)} is not null" for column in users_columns}
        holds |= {f"{key.table} may refer to them": _refers(key, "old") for key in self._old.references}
        retired = f"{self._only_target} as old join {self._left} as others on others.place = old.ctid and others.is_own"
        shows = " or ".join(f"old.{identifier(column)} is not null" for column in telling)
        for reason, condition in holds.items():
            if self._any(f"{retired} where ({shows}) and {condition}"):
                raise DatabaseError(
                    f"{self._title} has rows of an earlier publication that would stay, since {reason}. "
                    f"Their {listed(telling)} may show what --min-count withholds. "
                    "Nothing was published. Delete those rows, or name another --schema."
                )

    def _would_break(self, reference: Reference) -> bool:
        """Whether the fresh rows repeat or drop the columns that it refers to, or change them in a row that it needs."""
        if not self._table or set(reference.referenced) == set(self._key):
            return False
        if set(reference.referenced) & set(self._dropped):
            return True
        columns = [column for column in reference.referenced if column in self._names]
        if not columns:
            return False
        repeats = f"{self._fresh} group by {_quoted(columns)} having count(*) > 1"
        changes = (
            f"{self._only_target} as old join {self._fresh} as fresh on {self._same_key()} "
            f"where {_row_of('old', columns)} is distinct from {_row_of('fresh', columns)} and {_refers(reference, 'old')}"
        )
        return (columns == reference.referenced and self._any(repeats)) or self._any(changes)

    def _drop_old_keys(self) -> None:
        """Drops the keys that the fresh rows need not keep to. One that a foreign key needs stays."""
        if not self._table:
            return
        kinds = ["unique", "primary key"] if self._table.primary else ["unique"]
        wanted = {self._key_name(kind, self._key) for kind in kinds}
        needed = {name for name in self._old.keys if published.unnumbered(name) in wanted} | self._referenced_keys
        self._keys = {name: key for name, key in self._old.keys.items() if name in needed}
        outdated = [name for name in self._old.keys if name not in needed]
        freed = {column for name in outdated for column in self._old.keys[name]}.difference(*self._keys.values())
        self._alter([f"drop constraint {name}" for name in outdated])
        self._alter([f"alter column {identifier(column)} drop not null" for column in sorted(freed)])

    def _key_name(self, kind: str, key: Sequence[str]) -> str:
        return published.constraint(self._old.name, f"{kind} ({_quoted(key)})")

    def _finish(self, table: Table) -> None:
        has_other_primary = any(
            published.unnumbered(name) == self._key_name("primary key", key)
            for name, key in self._keys.items()
            if key != self._key
        )
        has_nulls = self._any(f"{self._only_target} where num_nulls({_quoted(self._key)}) > 0")
        kind = "primary key" if table.primary and not has_other_primary and not has_nulls else "unique"
        if (name := self._key_name(kind, self._key)) not in map(published.unnumbered, self._keys):
            self._alter([f"drop constraint {name}" for name in self._keys if name not in self._referenced_keys])
            name = published.free_name(self._server, self._schema, name)
            self._alter([f"add constraint {name} {kind} ({_quoted(self._key)})"])
        comments = [f"comment on table {self._target} is {literal(table.description)}"]
        comments += [
            f"comment on column {self._target}.{identifier(column.name)} is {literal(column.description)}"
            for column in table.columns
        ]
        self._server.execute("; ".join(comments))

    def _copy(self, target: str, rows: Iterable[Sequence[object]]) -> None:
        with self._server.cursor().copy(f"copy {target} ({_quoted(self._names)}) from stdin") as copy:
            for row in rows:
                copy.write_row(row)

    def _alter(self, changes: Sequence[str]) -> None:
        if changes:
            self._server.execute(f"alter table {self._target} {', '.join(changes)}")

    def _any(self, rows: str) -> bool:
        return bool(self._server.execute(f"select exists (select 1 from {rows})").fetchone()[0])

    def _run(self, template: str, **values: object) -> None:
        shared = {
            "name": self._old.name,
            "target": self._target,
            "only_target": self._only_target,
            "fresh": self._fresh,
            "left": self._left,
            "ledger": self._ledger,
            "key": self._key,
            "names": self._names,
            "dropped": self._dropped,
            "same_key": self._same_key(),
            "quoted": _quoted,
            "row_of": _row_of,
            "digest": _digest,
            "refers": _refers,
        }
        self._server.execute(self._renderer.render(f"delivery/postgres/{template}", **shared | values))


def is_dimension(table: str) -> bool:
    return table.startswith("dim_")


def _quoted(columns: Sequence[str]) -> str:
    return ", ".join(map(identifier, columns))


def _row_of(table: str, columns: Sequence[str]) -> str:
    return f"row({', '.join(f'{table}.{identifier(column)}' for column in columns)})"


def _as_text(row: str) -> str:
    """As text, keys that have a NULL are equal too, and PostgreSQL can still join them by hashing."""
    return f"cast({row} as text)"


def _digest(table: str, key: Sequence[str]) -> str:
    """A row's key, as the 16 bytes that stand for it in the ledger."""
    return f"cast(encode(substr(sha256(convert_to({_as_text(_row_of(table, key))}, 'UTF8')), 1, 16), 'hex') as uuid)"


def _refers(reference: Reference, table: str) -> str:
    """The condition that a user's row refers to this one. Rows that the publisher can't see may."""
    if not reference.readable:
        return "true"
    referring = f"{'only ' if reference.only else ''}{reference.table} as referring"
    same = f"{_row_of('referring', reference.columns)} = {_row_of(table, reference.referenced)}"
    return f"exists (select 1 from {referring} where {same})"
