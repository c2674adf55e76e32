"""A user's own measure, and its query under options. Its SQL is only ever text: it never passes through Jinja."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fertdb.quoting import identifier, literal, literals
from fertdb.rendering import arguments
from fertdb.rendering.deferred import Truth, all_of, among, choose, joined, like, none_of, only_if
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
    dimensions: those of the database
    own_dimensions: those that its SQL tells apart; it reads the others at 'all'
    is_ordered: whether the query orders its own rows
    """

    name: str
    sql: str
    sources: Mapping[str, "Template | Definition"]
    unreached: tuple[str, ...]
    dimensions: Sequence[str]
    own_dimensions: Sequence[str]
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
    def at_all(self) -> list[str]:
        """The dimensions of which it reads the total alone."""
        return [name for name in self.dimensions if name not in self.own_dimensions and self.sources]

    @property
    def summary(self) -> str:
        return self._paragraphs[0]

    @property
    def description(self) -> str:
        totals = [f"It reads the rows for all of {', '.join(self.at_all)}."] if self.at_all else []
        return "\n\n".join([*self._paragraphs[1:], *totals])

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
        return [
            line.strip().lstrip("-*").strip() for line in (found[1] or found[2] or "" if found else "").splitlines()
        ]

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

    def query(self, options: Options, source: Callable[[str], str] | None = None) -> str:
        """Each measure that it reads gives way to a step of the same name, which has the options.

        `source` gives the relation for a measure; by default its view, or its macro.
        """
        steps = []
        for name, measure in self.sources.items():
            relation = source(name) if source else _called(measure, options, self)
            held = [key for key in self.at_all if isinstance(measure, Template) or key in measure.result_columns]
            totals = " and ".join(f"{identifier(key)} = 'all'" for key in held)
            rows = (
                f"* exclude ({', '.join(map(identifier, held))}) from {relation} where {totals}"
                if held
                else f"* from {relation}"
            )
            steps.append(f"{identifier(name)} as (\nselect {rows}\n)")

        filters = only_if("dataset" in self.result_columns and options.dataset, f"dataset = {literal(options.dataset)}")
        for column, values in options.where.items():
            picks_rows = column in self.result_columns and none_of(among(column, options.pool))
            filters += only_if(picks_rows, like(column, one_of(identifier(column), values)))
        order = ", ".join(map(identifier, dict.fromkeys([*self.keys, *self.result_columns])))
        lines = ["with " + ",\n\n".join(steps) + "\n"] if steps else []
        lines += [f"select * from (\n{self.sql}\n)", choose(filters, "where " + joined(filters, " and "))]
        return "\n".join([*lines, "" if self.is_ordered else f"order by {order}"])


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
