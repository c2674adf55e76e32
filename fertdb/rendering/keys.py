"""The key columns of every count and measure.

Inside the store and the steps, a user's dimension `education` is the column
`by_education`, so that it can never collide with a name that a template uses.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from fertdb.quoting import identifier
from fertdb.rendering.deferred import among, joined, like, none_of, only_if

FIXED_KEYS = ("dataset", "region", "year")
_PREFIX = "by_"


def internal_name(key: str) -> str:
    """The column that holds a key inside the store and the steps."""
    return key if key in (*FIXED_KEYS, "year_to") else like(key, _PREFIX + key)


def public_column(name: str) -> str:
    """A select-list item that shows an internal key under its public name."""
    return f"{name} as {identifier(name.removeprefix(_PREFIX))}" if name.startswith(_PREFIX) else name


@dataclass(frozen=True)
class Keys:
    """A list of columns that prints as SQL."""

    names: tuple[str, ...]

    @classmethod
    def of_database(cls, dimensions: Sequence[str]) -> "Keys":
        return cls((*FIXED_KEYS, *map(internal_name, dimensions)))

    def __str__(self) -> str:
        return joined(self.names, ", ")

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def plus(self, *names: str) -> "Keys":
        return Keys((*self.names, *names))

    def without(self, *names: str) -> "Keys":
        return Keys(tuple(kept for name in self.names for kept in only_if(none_of(among(name, names)), name)))

    def each(self, text: Callable[[str], str], separator: str = ", ") -> str:
        return joined((like(name, text(name)) for name in self.names), separator)

    def of(self, table: str) -> str:
        """The columns, qualified by a table."""
        return self.each(lambda name: f"{table}.{name}")

    def match(self, left: str, right: str) -> str:
        """The condition that joins two tables on these columns, where NULL matches NULL."""
        return self.each(lambda name: f"{left}.{name} is not distinct from {right}.{name}", " and ")

    def equal(self, left: str, right: str) -> str:
        """The same for columns that are never NULL. DuckDB carries a filter across this one."""
        return self.each(lambda name: f"{left}.{name} = {right}.{name}", " and ")

    def shown(self, column: str) -> str:
        """A measure's own column gives way to a dimension that has its name, and takes a _ after it."""
        return column + "_" * (_PREFIX + column in self.names)

    def public(self) -> str:
        return self.each(public_column)


def public_select(columns: Sequence[str], keys: Keys, source: str) -> str:
    """Selects a measure's documented columns, with the keys under their public names."""

    def own(name: str) -> str:
        return identifier(name) if keys.shown(name) == name else f"{identifier(name)} as {identifier(keys.shown(name))}"

    return f"select {keys.public()}, {Keys(tuple(columns)).each(own)}\nfrom {source}"
