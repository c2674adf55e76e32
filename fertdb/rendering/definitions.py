"""A user's own measure, and its query under options. Its SQL is only ever text: it never passes through Jinja."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fertdb.messages import listed
from fertdb.quoting import identifier, literal, literals
from fertdb.rendering import arguments
from fertdb.rendering.deferred import Truth, all_of, among, choose, joined, like, none_of, only_if
from fertdb.rendering.keys import Keys
from fertdb.rendering.options import SWITCHES, Options
from fertdb.rendering.renderer import one_of
from fertdb.rendering.templates import Template

_OPENING = re.compile(r"\s*(?:/\*(.*?)\*/|((?:--[^\n]*\s*)+))", re.DOTALL)
# The errors of the measures that it reads are not those of its own formula.
_NOT_PASSED_ON = ("se", "se_method")


@dataclass(frozen=True)
class Definition:
    """A defined measure, with what its SQL reads.

    sql: the query, which names each measure without a schema
    sources: the measures that it reads, by name
    unreached: the other relations that it reads and that hold data, which no option can reach
    at_all: the dimensions that its SQL does not tell apart, and of which it reads the measures' totals alone
    in_full: the relations of which it reads every row, although they have such a dimension
    dimensions: those of the database
    is_ordered: whether the query orders its own rows
    """

    name: str
    sql: str
    sources: Mapping[str, "Template | Definition"]
    unreached: tuple[str, ...]
    at_all: Sequence[str]
    in_full: Sequence[str]
    dimensions: Sequence[str]
    result_columns: Sequence[str]
    is_ordered: bool

    @property
    def options(self) -> tuple[str, ...]:
        """Those that every measure behind it takes, so that none applies to only a part of the formula."""
        takes = [source.options for source in self.sources.values()]
        if self.unreached or not takes:
            return ()
        return tuple(
            option for option in takes[0] if all(option in other for other in takes) and option not in _NOT_PASSED_ON
        )

    @property
    def keys(self) -> list[str]:
        return [key for key in ("dataset", "region", *self.dimensions, "year") if key in self.result_columns]

    @property
    def cautions(self) -> list[str]:
        """What it does with the dimensions that its SQL does not name."""
        found = []
        if self.at_all:
            found.append(
                f'Its SQL does not name {listed(self.at_all)}, so of the measures it reads only the rows for "all".'
            )
        if self.in_full:
            found.append(f"It reads every row of {listed(self.in_full)}, which can have groups beside their total.")
        return found

    @property
    def summary(self) -> str:
        return self._paragraphs[0]

    @property
    def description(self) -> str:
        return "\n\n".join([*self._paragraphs[1:], *self.cautions])

    @cached_property
    def columns(self) -> dict[str, str]:
        """What the lines `column: meaning` of its opening comment say."""
        pairs = (line.partition(":") for line in self._comment)
        return {
            name.strip(): text.strip() for name, colon, text in pairs if colon and name.strip() in self.result_columns
        }

    @cached_property
    def _comment(self) -> list[str]:
        found = _OPENING.match(self.sql)
        lines = (found[1] or found[2] or "" if found else "").splitlines()
        return [line.strip(" \t-*=#") if re.search(r"\w", line) else "" for line in lines]

    @cached_property
    def _paragraphs(self) -> list[str]:
        prose = [line for line in self._comment if line.partition(":")[0].strip() not in (*self.columns, "Columns")]
        paragraphs = [" ".join(text.split()) for text in "\n".join(prose).split("\n\n") if text.strip()]
        # A summary may itself start with a column's name.
        return paragraphs or [" ".join(self._comment).strip() or "A measure of your own."]

    def conflicts(self, options: Options) -> Iterator[tuple[Truth, str]]:
        """Choices of rows that could not be honoured, each with the condition that they were made."""
        for key in options.where:
            lost = key not in self.result_columns and none_of(among(key, options.pool))
            yield all_of(lost, key), f"{self.name} has no column {key} to pick rows by."
        unheeded = "dataset" not in self.result_columns and bool(self.unreached or not self.sources)
        yield all_of(unheeded, options.dataset), f"{self.name} has no column dataset to pick rows by."

    def query(self, options: Options, without_groups: Sequence[str] = ()) -> str:
        """Each measure that it reads gives way to a step of the same name, which has the options.

        `without_groups` are dimensions whose columns stay, but with the rows for 'all' alone.
        """
        steps = []
        for name, measure in self.sources.items():
            has = self.dimensions if isinstance(measure, Template) else measure.result_columns
            rows = at_totals(_called(measure, options, self), [key for key in self.at_all if key in has])
            for key in (key for key in without_groups if key in has):
                rows = f"select * from ({rows}) where {identifier(key)} = 'all'"
            steps.append(f"{identifier(name)} as (\n{rows}\n)")

        filters = only_if("dataset" in self.result_columns and options.dataset, f"dataset = {literal(options.dataset)}")
        for column, values in options.where.items():
            picks_rows = column in self.result_columns and none_of(among(column, options.pool))
            filters += only_if(picks_rows, like(column, one_of(identifier(column), values)))
        own, order = f"(\n{self.sql}\n)", ", ".join(map(identifier, dict.fromkeys([*self.keys, *self.result_columns])))
        if self.is_ordered:
            own, order = f"(select *, row_number() over () as fertdb_place from {own})", "fertdb_place"
        lines = ["with " + ",\n\n".join(steps) + "\n"] if steps else []
        lines += [
            f"select {self._selected(options)}",
            f"from {own} as own",
            choose(filters, "where " + joined(filters, " and ")),
        ]
        return "\n".join([*lines, f"order by {order}"])

    def _selected(self, options: Options) -> str:
        """Pooled rows have year_to, as those of other measures do. Plain SQL can't name it, since the views lack it."""
        columns = "* exclude (fertdb_place)" if self.is_ordered else "*"
        dated = [
            name for name, measure in self.sources.items() if isinstance(measure, Template) or "year" in measure.keys
        ]
        if not (dated and "year" in self.keys and "year_to" not in self.result_columns):
            return columns
        source = self.sources[dated[0]]
        keys = Keys(tuple(identifier(key) for key in self.keys if isinstance(source, Template) or key in source.keys))
        last = f"select max(pooled.year_to) from {identifier(dated[0])} as pooled where {keys.equal('pooled', 'own')}"
        pooled = f"columns(lambda name: name not in ('year_to', 'fertdb_place')),\n({last}) as year_to"
        return str(choose(options.is_pooled, pooled, columns))


def at_totals(relation: str, dimensions: Sequence[str]) -> str:
    """A query for the rows that are 'all' in these dimensions, without those columns."""
    if not dimensions:
        return f"select * from {relation}"
    totals = " and ".join(f"{identifier(key)} = 'all'" for key in dimensions)
    return f"select * exclude ({', '.join(map(identifier, dimensions))}) from {relation} where {totals}"


def _called(measure: "Template | Definition", options: Options, reader: Definition) -> str:
    """A measure's macro with the options, and with the members of a pool. Without any, its view."""
    given = {option: getattr(options, option) for option in (*reader.options, "dataset")}
    if "compare" in given:
        given["compare"] = tuple(options.compared_keys)
    values = {option: _as_sql(option, value) for option, value in given.items()}
    for key, members in options.where.items():
        values[arguments.picking(key)] = only_if(all_of(key, among(key, options.pool)), f"[{literals(members)}]")
    passed = [
        like(value, f"{identifier(argument.name)} := {value}")
        for argument in arguments.of_measure(measure.options, reader.dimensions)
        for value in values.get(argument.option, ())
    ]
    return f"main.{identifier(measure.name)}{choose(passed, '(' + joined(passed, ', ') + ')')}"


def _as_sql(option: str, value: object) -> list[str]:
    """An option's value as SQL, if it is given."""
    if option in SWITCHES:
        return only_if(value, "true")
    if not isinstance(value, tuple):
        return only_if(value, literal(str(value)))
    items = joined((like(item, literal(str(item))) for item in value), ", ")
    return only_if(value, items if option == "compare" else f"[{items}]")
