"""Matches a source's headings to an input table's columns, and keeps track of which options fitted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from fertdb.errors import InputError, OptionError
from fertdb.loading.options import LoadOptions, column_name
from fertdb.loading.tables import TABLES, Column
from fertdb.loading.values import Date, Label
from fertdb.messages import flag, listed
from fertdb.reading.raw import RawTable
from fertdb.resources import seed

T = TypeVar("T")


@dataclass
class Layout:
    """How one source is read.

    positions: where each column that the source has is
    composites: the further parts of an identifier that is made of several columns
    constants: the values given with --set
    filters: position -> the values to keep, each with the option that asks for it
    recodes: position -> value in the source -> what it means, with the option that says so
    ignored: the positions that nothing reads
    """

    positions: dict[str, int] = field(default_factory=dict)
    composites: dict[str, list[int]] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    filters: dict[int, dict[str, str]] = field(default_factory=dict)
    recodes: dict[int, dict[str, tuple[str, str]]] = field(default_factory=dict)
    ignored: list[int] = field(default_factory=list)


class Mapper:
    """Applies a load's options to each source that they fit."""

    def __init__(self, options: LoadOptions) -> None:
        self.options = options
        # Every option, until a source shows that it fits; and what the sources had instead.
        self._unfitted: dict[str, str] = dict.fromkeys(self._flags(), "")

    def layout(self, raw: RawTable, table: str, columns: Sequence[Column]) -> Layout:
        layout = Layout()
        names = [column.name for column in columns]
        for key, column, headings in _for_table(self.options.map, table):
            for heading in headings:
                joined = column.endswith("_id") and _position(raw, heading) is None
                parts = heading.split("+") if joined else [heading]
                found = [position for part in parts if (position := _position(raw, part.strip())) is not None]
                if column in names and len(found) == len(parts):
                    layout.positions.setdefault(column, found[0])
                    layout.composites.setdefault(column, found[1:])
                    self.fits(flag("map", f"{key}={heading}"))
        self._match_headings(raw, names, layout)

        for key, column, value in _for_table(self.options.set, table):
            if column in names and column not in layout.positions:
                layout.constants[column] = value
                self.fits(flag("set", f"{key}={value}"))
        for key, column, values in _for_table(self.options.where, table):
            if (position := layout.positions.get(column, _position(raw, column))) is not None:
                layout.filters[position] = {value: flag("where", f"{key}={value}") for value in values}
        for key, column, pairs in _for_table(self.options.recode, table):
            if (position := layout.positions.get(column, _position(raw, column))) is not None:
                layout.recodes.setdefault(position, {}).update(
                    {old: (new, flag("recode", f"{key}:{old}={new}")) for old, new in pairs.items()}
                )

        used = {
            *layout.positions.values(),
            *layout.filters,
            *(part for parts in layout.composites.values() for part in parts),
        }
        layout.ignored = [position for position in range(len(raw.headings)) if position not in used]
        for name in (*layout.positions, *layout.constants):
            self.fits(flag("by", name))
        _require(raw, table, columns, layout)
        return layout

    def fits(self, option: str) -> None:
        self._unfitted.pop(option, None)

    def misses(self, option: str, instead: str) -> None:
        """Remembers what a source has in place of the value that an option names."""
        if option in self._unfitted:
            self._unfitted[option] = instead

    def refuse_unfitted(self, sources: Sequence[RawTable]) -> None:
        for option, instead in self._unfitted.items():
            columns = " ".join(f"{raw.name} has the columns {listed(raw.headings, 25)}." for raw in sources)
            rule = " It fills a column that a table has and a file lacks." if option.startswith("--set") else ""
            raise OptionError(f"{option} fits no file of this load.{rule} {instead or columns}")

    def _match_headings(self, raw: RawTable, names: Sequence[str], layout: Layout) -> None:
        """Finds the columns that --map left: by their own name, or else by a synonym."""
        filtered = {column_name(key) for key in self.options.where}
        for name in names:
            if name not in layout.positions and (position := _position(raw, name)) not in (
                None,
                *layout.positions.values(),
            ):
                assert position is not None
                layout.positions[name] = position
        for name in names:
            synonyms = {column_name(row["label"]) for row in seed("column_names") if row["column"] == name}
            candidates = [
                position
                for position, heading in enumerate(raw.headings)
                if column_name(heading) in synonyms and position not in layout.positions.values()
            ]
            candidates = [
                position for position in candidates if column_name(raw.headings[position]) not in filtered
            ] or candidates
            if name in layout.positions or name in map(column_name, self.options.set) or not candidates:
                continue
            if len(candidates) > 1:
                headings = [raw.headings[position] for position in candidates]
                raise InputError(
                    f"{raw.name}: {name} could be any of the columns {listed(headings)}. "
                    f"Choose one: {flag('map', f'{name}={headings[0]}')}."
                )
            layout.positions[name] = candidates[0]

    def _flags(self) -> Iterator[str]:
        options = self.options
        yield from (flag("map", f"{key}={heading}") for key, headings in options.map.items() for heading in headings)
        yield from (flag("set", f"{key}={value}") for key, value in options.set.items())
        yield from (flag("by", name) for name in options.by)
        yield from (flag("where", f"{key}={value}") for key, values in options.where.items() for value in values)
        for key, pairs in options.recode.items():
            yield from (flag("recode", f"{key}:{old}={new}") for old, new in pairs.items())


def _for_table(option: Mapping[str, T], table: str) -> Iterator[tuple[str, str, T]]:
    """The entries of an option that may apply to a table, as key, column and value."""
    for key, value in option.items():
        prefix, _, column = key.partition(".")
        if not (column and prefix in (*TABLES, "surveys", "legal", "census", "dwellings", "weddings")):
            yield key, column_name(key), value
        elif prefix == table:
            yield key, column_name(column), value


def _position(raw: RawTable, name: str) -> int | None:
    exact = [position for position, heading in enumerate(raw.headings) if heading.strip() == name]
    alike = [position for position, heading in enumerate(raw.headings) if column_name(heading) == column_name(name)]
    found = exact or alike
    if len(found) > 1:
        raise InputError(f'{raw.name} has {len(found)} columns called "{name}". Rename or remove all but one.')
    return found[0] if found else None


def _require(raw: RawTable, table: str, columns: Sequence[Column], layout: Layout) -> None:
    for column in columns:
        if column.required and column.name not in layout.positions and column.name not in layout.constants:
            required = [column.name for column in columns if column.required]
            one_value = (
                f", or give it one value: --set {column.name}=VALUE" if isinstance(column.kind, Label | Date) else ""
            )
            raise InputError(
                f'{raw.name} has no column "{column.name}". The {table} table needs {listed(required)}; '
                f"the columns here are {listed(raw.headings, 25)}.\n"
                f"Name the column that holds it: --map {column.name}=HEADING{one_value}."
            )
