"""Matches a source's headings to an input table's columns, and keeps track of which options fitted."""

import copy
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from fertdb.errors import InputError, OptionError
from fertdb.messages import flag, listed
from fertdb.reading.raw import FLAG, RawTable
from fertdb.shaping import headings, matching
from fertdb.shaping.options import LoadOptions, column_name
from fertdb.shaping.questions import Questions
from fertdb.shaping.specs import Spec
from fertdb.shaping.tables import LIFE_FUNCTIONS, LIFE_TABLE, TABLES, Column, InputTable
from fertdb.shaping.values import Date, Label

T = TypeVar("T")
_TABLE_NAMES = (*TABLES, "surveys", "legal", "census", "dwellings", "weddings")


@dataclass
class Layout:
    """How one source is read.

    positions: where each column that the source has is
    composites: the further columns of an identifier or a date that is made of several
    specs: how --map puts those together
    constants: the values given with --set, or by the format
    scales: what --scale multiplies a column by
    filters: position -> the values to keep, each with the option that asks for it
    qualified: the positions whose filter names this table
    recodes: position -> value in the source -> what it means, with the option that says so
    own_recodes: the same for the options that name one of fertdb's columns, until each has a position of its own
    summed: the positions whose rows are added up
    ignored: the positions that nothing reads
    readings: what the figures, their date and their sex are taken to be, and why
    """

    positions: dict[str, int] = field(default_factory=dict)
    composites: dict[str, list[int]] = field(default_factory=dict)
    specs: dict[str, Spec] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    scales: dict[str, float] = field(default_factory=dict)
    filters: dict[int, dict[str, str]] = field(default_factory=dict)
    qualified: set[int] = field(default_factory=set)
    recodes: dict[int, dict[str, tuple[str, str]]] = field(default_factory=dict)
    own_recodes: dict[str, dict[str, tuple[str, str]]] = field(default_factory=dict)
    summed: list[int] = field(default_factory=list)
    ignored: list[int] = field(default_factory=list)
    readings: dict[str, str] = field(default_factory=dict)

    @property
    def given(self) -> set[str]:
        """The columns that have values, from the source or from --set."""
        return {*self.positions, *self.constants}


class Mapper:
    """Applies a load's options to each source that they fit."""

    def __init__(self, options: LoadOptions) -> None:
        self.options = options
        # Every option, until a source shows that it fits; and what the sources had instead.
        self._unfitted: dict[str, str] = dict.fromkeys(self._flags(), "")

    def under(self, options: LoadOptions) -> "Mapper":
        """The mapper for one source, with options of its own. Those of the load that fit there count as fitted."""
        own = copy.copy(self)
        own.options = options
        return own

    def mapping(self, column: str, heading: str) -> "Mapper":
        """The mapper for one source, as if --map named this column, unless it does already."""
        return self.under(replace(self.options, map={column: (heading,), **self.options.map}))

    def layout(self, raw: RawTable, table: InputTable, columns: Sequence[Column]) -> Layout:
        names = [column.name for column in columns]
        layout = Layout()
        if raw.roles is None:
            for name, found in self.candidates(raw, table, names, layout).items():
                layout.positions[name] = _only(raw, name, found)
        else:
            layout.positions = {name: raw.roles[name] for name in names if name in raw.roles}

        def find(column: str) -> int | None:
            return layout.positions[column] if column in layout.positions else headings.position(raw, column)

        for key, column, value in _nearest(self.options.set, table):
            if column in layout.positions:
                raw.hints.remarks.append(
                    f"{flag('set', f'{key}={value}')} does not apply: the file has its own {column}"
                )
            elif column in names:
                layout.constants[column] = value
                self.fits(flag("set", f"{key}={value}"))
        for column, value in raw.hints.constants.items():
            if column in names and column not in layout.positions and column not in layout.constants:
                layout.constants[column] = value
                raw.hints.remarks.append(f"{column} is {value}")
        for key, column, factor in _nearest(self.options.scale, table):
            if column in layout.positions and column in table.numbers:
                layout.scales[column] = factor
                self.fits(flag("scale", f"{key}={factor:g}"))
        for key, column, values in _nearest(self.options.where, table):
            if (position := find(column)) is not None:
                layout.filters[position] = {value: flag("where", f"{key}={value}") for value in values}
                if _names(key, table):
                    layout.qualified.add(position)
            elif table.count or _names(key, table):
                raw.hints.remarks.append(
                    f"--where {key} does not apply: the file has no such column, so all its rows are kept"
                )
        for key, column, pairs in _for_table(self.options.recode, table):
            recodes = {old: (new, flag("recode", f"{key}:{old}={new}")) for old, new in pairs.items()}
            if column in layout.positions:
                layout.own_recodes.setdefault(column, {}).update(recodes)
            elif (position := find(column)) is not None:
                layout.recodes.setdefault(position, {}).update(recodes)
        for name in (*self.options.sum, *raw.hints.parts) if table.family == "counts" else ():
            if (position := headings.position(raw, name)) is not None and position not in layout.positions.values():
                layout.summed.append(position)
                self.fits(flag("sum", name))

        used = {*layout.positions.values(), *layout.filters, *layout.summed, *raw.spent}.union(
            *layout.composites.values()
        )
        layout.ignored = [at for at, heading in enumerate(raw.headings) if at not in used and heading != FLAG]
        for name in layout.given:
            self.fits(flag("by", name))
        return layout

    def candidates(
        self, raw: RawTable, table: InputTable, names: Sequence[str], layout: Layout | None = None
    ) -> dict[str, list[int]]:
        """Where each column may be: as --map says, or else under its own name, or else under a synonym."""
        found: dict[str, list[int]] = {}
        for key, column, heading in self.maps(table):
            spec = spec_of(raw, table, column, heading)
            parts = [headings.position(raw, part) for part in spec.headings]
            if column in names and None not in parts and column not in found:
                first, *further = (part for part in parts if part is not None)
                found[column] = [first]
                if layout is not None and further:
                    layout.composites[column], layout.specs[column] = further, spec
                self.fits(flag("map", f"{key}={heading}"))

        def claim(name: str, positions: Iterable[int]) -> None:
            taken = raw.spent.union(*found.values())
            if name not in found and (free := [at for at in positions if at not in taken]):
                found[name] = free

        for name in names:
            claim(
                name, (at for at in headings.positions(raw, name) if not headings.is_one_level(raw.headings[at], name))
            )
        summed = self.summed(raw)
        keys = list(map(headings.synonym_key, raw.headings))
        for name in (name for name in names if name not in self.constants(table)):
            claim(
                name, (at for at, key in enumerate(keys) if key in headings.synonyms(table, name) and at not in summed)
            )
        return found

    def maps(self, table: InputTable) -> list[tuple[str, str, str]]:
        """Each --map for a table, as key, column and heading. Those that name the table come first."""
        entries = sorted(_for_table(self.options.map, table), key=lambda entry: not _names(entry[0], table))
        return [(key, column, heading) for key, column, sources in entries for heading in sources]

    def summed(self, raw: RawTable) -> set[int]:
        return {at for name in self.options.sum for at in headings.positions(raw, name)}

    def mapped(self, table: InputTable, name: str) -> bool:
        return any(column == name for _, column, _ in _for_table(self.options.map, table))

    def constants(self, table: InputTable) -> dict[str, str]:
        return {column: value for _, column, value in _nearest(self.options.set, table)}

    def filtered(self, table: InputTable) -> list[str]:
        return [column for _, column, _ in _for_table(self.options.where, table)]

    def recodes(self, table: InputTable, name: str, text: str) -> bool:
        """Whether --recode says what a label means in one of fertdb's columns."""
        given = (pairs for _, column, pairs in _for_table(self.options.recode, table) if column == name)
        return any(matching.find(text, pairs) is not None for pairs in given)

    def fits(self, option: str) -> None:
        self._unfitted.pop(option, None)

    def misses(self, option: str, instead: str) -> None:
        """Remembers what a source has in place of the value that an option names."""
        if option in self._unfitted:
            self._unfitted[option] = instead

    def refuse_unfitted(self, sources: Sequence[RawTable]) -> None:
        for option, instead in self._unfitted.items():
            columns = " ".join(
                f"{raw.name} ({raw.hints.format}) has the columns {listed([*raw.headings, *raw.unread], 25)}."
                for raw in {raw.name: raw for raw in reversed(sources)}.values()
            )
            rule = " It fills a column that a table has and a file lacks." if option.startswith("--set") else ""
            raise OptionError(f"{option} fits no file of this load.{rule} {instead or columns}")

    def _flags(self) -> Iterator[str]:
        options = self.options
        for name, given in (("map", options.map), ("where", options.where)):
            yield from (flag(name, f"{key}={value}") for key, values in given.items() for value in values)
        yield from (flag("set", f"{key}={value}") for key, value in options.set.items())
        yield from (flag("scale", f"{key}={factor:g}") for key, factor in options.scale.items())
        for key, pairs in options.recode.items():
            yield from (flag("recode", f"{key}:{old}={new}") for old, new in pairs.items())
        for name, values in (
            ("by", options.by),
            ("sum", options.sum),
            ("dictionary", options.dictionary),
            ("across", options.across),
            ("fill-down", options.fill_down),
        ):
            yield from (flag(name, value) for value in values)
        if options.sheet is not None:
            yield flag("sheet", options.sheet)
        if options.range is not None:
            yield flag("range", options.range)


def spec_of(raw: RawTable, table: InputTable, column: str, heading: str) -> Spec:
    """A heading that the source has is just that, whatever signs are in it."""
    is_identifier = column.endswith("_id") or column in ("stratum", "cluster")
    if (is_identifier or column in table.dates) and headings.position(raw, heading) is None:
        return Spec(tuple((part.strip(),) for part in heading.split("+"))) if is_identifier else Spec.parse(heading)
    return Spec(((heading,),))


def _names(key: str, table: InputTable) -> bool:
    return key.startswith(f"{table.name}.")


def _for_table(option: Mapping[str, T], table: InputTable) -> Iterator[tuple[str, str, T]]:
    """The entries of an option that may apply to a table, as key, column and value."""
    for key, value in option.items():
        prefix, _, column = key.partition(".")
        if not (column and prefix in _TABLE_NAMES):
            yield key, _column(key, table), value
        elif prefix == table.name:
            yield key, _column(column, table), value


def _column(name: str, table: InputTable) -> str:
    if table is LIFE_TABLE and name in LIFE_FUNCTIONS:
        return LIFE_FUNCTIONS[name]
    is_pattern = "*" in name and table.family == "histories"
    return name if is_pattern or re.fullmatch("@[A-Za-z]{1,3}", name) else column_name(name)


def _only(raw: RawTable, name: str, found: list[int]) -> int:
    if len(found) > 1:
        shown = listed(headings.with_letter(raw, at) for at in found)
        raise InputError(f"{raw.name}: {name} could be any of the columns {shown}. Choose one: --map {name}=HEADING.")
    return found[0]


def _nearest(option: Mapping[str, T], table: InputTable) -> list[tuple[str, str, T]]:
    """One entry for each column: the one that names the table, if there is one."""
    entries = sorted(_for_table(option, table), key=lambda entry: _names(entry[0], table))
    return list({entry[1]: entry for entry in entries}.values())


def require(raw: RawTable, table: InputTable, columns: Sequence[Column], layout: Layout, questions: Questions) -> None:
    for column in columns:
        if column.required and column.name not in layout.positions and column.name not in layout.constants:
            required = [column.name for column in columns if column.required]
            one_value = (
                f", or give it one value: --set {column.name}=VALUE" if isinstance(column.kind, Label | Date) else ""
            )
            present = (heading for at, heading in enumerate(raw.headings) if at not in raw.spent)
            shown = map(headings.on_one_line, [*present, *raw.unread])
            questions.ask(
                f'{raw.name} has no column "{column.name}". The {table.name} table needs {listed(required)}; '
                f"the columns here are {listed(shown, 25)}.\n"
                f"Name the column that holds it: --map {column.name}=HEADING{one_value}."
            )
