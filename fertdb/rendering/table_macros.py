"""Each view's table macro: the measure's query in all its forms, of which a call assembles and runs one.

The templates are rendered once, with `Arguments` in place of options. sql/options/assembled.sql does the rest.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from graphlib import TopologicalSorter

from fertdb.quoting import identifier, literal
from fertdb.rendering import arguments, templates
from fertdb.rendering.arguments import Argument, Arguments
from fertdb.rendering.deferred import Condition, Truth, all_of, any_of, choose, flag, none_of, pieces
from fertdb.rendering.definitions import Definition
from fertdb.rendering.keys import Keys
from fertdb.rendering.query import OF_ONE_MEASURE, MeasureQuery, Steps
from fertdb.rendering.renderer import STEPS
from fertdb.rendering.templates import Template

# The signs that mark conditions and values in a macro's text.
MARKS = "⟦⟧⟪⟫¦"
# A flag that every call sets.
_ALWAYS = "always"
_LAYOUT = re.compile(r"\n(?:\s*--[^\n⟦]*(?=\n))*\s*")


@dataclass(frozen=True)
class Macro:
    schema: str
    name: str
    parameters: str
    body: str
    comment: str
    kind: str = "macro"

    @property
    def statements(self) -> str:
        name, table = f"{self.schema}.{identifier(self.name)}", "table " if self.kind == "macro table" else ""
        created = f"create macro {name}({self.parameters}) as {table}{self.body}\n"
        return f"{created}; comment on {self.kind} {name} is {literal(self.comment)}"


@dataclass(frozen=True)
class _Text:
    """Marked SQL as a macro stores it, and the condition under which it reads each step."""

    sql: str
    reads: dict[str, Truth]


@lru_cache(maxsize=8)
def macros(dimensions: tuple[str, ...], kinds: tuple[str, ...]) -> list[Macro]:
    """The table macro of each public view, after the scalar macros that hold their common parts."""
    writer = _Writer(Steps(dimensions, Arguments.of_database(dimensions), kinds))
    public = [writer.macro(name) for name in templates.public_views()]
    texts = [
        Macro(STEPS, f"sql_of_{step}", "", literal(text.sql), f"The step {step}, in the form that table macros read.")
        for step, text in writer.shared.items()
    ]
    render = writer.steps.renderer.render
    assembled = render("options/assembled", flags=[_ALWAYS, *arguments.flags(dimensions)], always=_ALWAYS)
    common = [
        Macro(STEPS, "assembled", "measure, text, arguments", assembled, "The query of one call of a table macro."),
        Macro(STEPS, "is_in_use", "measure", render("options/is_in_use"), "Stops a call of another database's macro."),
    ]
    return [*texts, *common, *public]


def of_definition(definition: Definition) -> Macro:
    """The table macro of a user's own measure. It calls the macros of the measures that it reads."""
    options = Arguments.of_database(definition.dimensions)
    query = f"select * from {_stopped(definition.conflicts(options))}({definition.query(options)})"
    text = "".join(f"⟦{_guard(condition)}⟧{piece}" for condition, piece in pieces(query))
    return _table_macro(definition, definition.dimensions, literal(text))


def _table_macro(measure: Template | Definition, dimensions: Sequence[str], text: str) -> Macro:
    given = arguments.of_measure(measure.options, dimensions)
    call = f"{STEPS}.assembled({literal(measure.name)}, {text}, [{', '.join(map(_described, given))}])"
    parameters = ", ".join(f"{identifier(argument.name)} := null" for argument in given)
    comment = f"{measure.summary} Its arguments are {', '.join(argument.name for argument in given)}."
    body = f"from query({call})\nwhere {STEPS}.is_in_use({literal(measure.name)})"
    return Macro("main", measure.name, parameters, body, comment, "macro table")


def _guard(condition: Truth) -> str:
    return condition.text if isinstance(condition, Condition) else f"+{_ALWAYS}"


def _stopped(conflicts: Iterable[tuple[Truth, str]]) -> str:
    """Relations to read that stop a call as DuckDB binds it, each under its condition."""
    return "".join(choose(given, f"query(error({literal(message)})), ") for given, message in conflicts)


class _Writer:
    def __init__(self, steps: Steps) -> None:
        self.steps = steps
        self.shared: dict[str, _Text] = {}

    def macro(self, name: str) -> Macro:
        query = MeasureQuery(name, self.steps)
        result = self._text(_result(query))
        parts = ["'with '"]
        for step, text, needed in self._steps(query, result):
            sql = literal(text.sql) if step in OF_ONE_MEASURE else f"{STEPS}.sql_of_{step}()"
            parts += [literal(f"⟪{_guard(needed)}⟫⟦+{_ALWAYS}⟧step_{step} as (\n"), sql, f"'⟦+{_ALWAYS}⟧\n),\n'"]
        parts.append(literal(f"⟪+{_ALWAYS}⟫{result.sql}"))
        return _table_macro(query.measure, self.steps.dimensions, f"concat({', '.join(parts)})")

    def _steps(self, query: MeasureQuery, result: _Text) -> Iterator[tuple[str, _Text, Truth]]:
        """Each step that a call may need, after those that it reads. DuckDB 1.4 would bind the others too."""
        untaken = (option for option in ("last_months", "infants") if option not in query.measure.options)
        possible = none_of(*map(flag, untaken))
        needed = {step: all_of(possible, condition) for step, condition in result.reads.items()}
        texts: dict[str, _Text] = {}
        waiting = [step for step in needed if needed[step] is not False]
        while waiting:
            step = waiting.pop()
            if step not in texts:
                texts[step] = self.shared.get(step) or self._text(query.step(step))
            for source, condition in texts[step].reads.items():
                wider = any_of(needed.get(source), all_of(needed[step], condition))
                if wider != needed.get(source, False):
                    needed[source] = wider
                    waiting.append(source)
        self.shared |= {step: text for step, text in texts.items() if step not in OF_ONE_MEASURE}
        order = TopologicalSorter({step: text.reads for step, text in texts.items()}).static_order()
        return ((step, texts[step], needed[step]) for step in order if step in texts)

    def _text(self, marked: str) -> _Text:
        sql: list[str] = []
        reads: dict[str, Truth] = {}
        last: Truth | None = None
        for condition, piece in pieces(_LAYOUT.sub("\n", marked)):
            sql.append(piece if condition == last else f"⟦{_guard(condition)}⟧{piece}")
            last = condition
            for step in self.steps.named_in(piece):
                reads[step] = any_of(reads.get(step), condition)
        return _Text("".join(sql), reads)


def _result(query: MeasureQuery) -> str:
    """The last step and the select. What the data have against the options stops a call as it runs."""
    refusals = query.refusals()
    may_refuse = any_of(*(condition for condition, piece in pieces(refusals) if "union all" in piece))
    # The error is in every column, so that no filter on the result can make DuckDB pass over it.
    errors = Keys((*query.renderer.keys, *query.columns)).each(lambda _: "error(message)")
    first = f"(select message from (\n{refusals}\n) order by place, message limit 1)"
    refused = choose(may_refuse, f"\nunion all\nselect {errors} from {first} where error(message)")
    return f"result as ({query.select(query.source)}{refused})\nselect * from {_stopped(query.conflicts())}result\n{query.order}"


def _described(argument: Argument) -> str:
    value = identifier(argument.name)
    facts = {name: literal(getattr(argument, name)) for name in ("name", "option", "takes", "pattern", "part")}
    facts["lowest"], facts["highest"] = map(literal, map(str, argument.limits or ("", "")))
    facts["value"] = f"cast({value} as varchar)"
    facts["type"] = f"typeof({value})" if argument.picks else "''"
    facts["items"] = f"try_cast({value} as varchar[])" if argument.picks else "null"
    return "{" + ", ".join(f"'{name}': {fact}" for name, fact in facts.items()) + "}"
