"""Renders a template: gives it its keys, its options, the macros and the names of other relations."""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from fertdb.quoting import identifier, literal, literals
from fertdb.rendering import templates
from fertdb.rendering.keys import Keys, internal_name
from fertdb.rendering.options import Options
from fertdb.resources import SQL, seed

STORE = "fertdb_store"
STEPS = "fertdb_steps"

_MACROS = "macros"


def _source(name: str) -> str:
    paths = sorted(SQL.glob("macros/*.sql")) if name == _MACROS else [Path(name)]
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


class _CompiledTemplates(jinja2.FileSystemBytecodeCache):
    """Saves each command the half second of compiling. Jinja keeps them in a temporary folder of the user's own."""

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(loader=jinja2.FunctionLoader(_source), undefined=jinja2.StrictUndefined)
    with suppress(OSError, RuntimeError):
        environment.bytecode_cache = _CompiledTemplates()
    return environment


def step_view(name: str) -> str:
    """Where the stored view of a step is."""
    return f"{STEPS}.{name}"


def _seed_relation(name: str) -> str:
    """A seed of numbers, written into the query so that a view needs nothing else."""
    rows = seed(name)
    values = ", ".join(f"({', '.join(row.values())})" for row in rows)
    return f"(select * from (values {values}) as {name} ({', '.join(rows[0])}))"


def one_of(column: str, values: Iterable[object]) -> str:
    """The condition that a column has one of these values, where None stands for NULL."""
    values = list(values)
    known = [str(value) for value in values if value is not None]
    tests = [f"{column} in ({literals(known)})"] * bool(known) + [f"{column} is null"] * (None in values)
    return f"({' or '.join(tests)})" if len(tests) > 1 else "".join(tests) or "false"


class Renderer:
    """Renders templates for a database with these dimensions, under one set of options."""

    def __init__(
        self,
        dimensions: Sequence[str],
        options: Options | None = None,
        ref: Callable[[str], str] | None = None,
        kinds: Collection[str] = ("histories",),
    ) -> None:
        """`ref` gives the relation for a step; by default its view. `kinds` are those of the datasets at hand."""
        self.options = options = options or Options()
        self.stored_keys = Keys.of_database(dimensions)
        self.keys = Keys.of_database(["year_to", *dimensions]) if options.pooled else self.stored_keys

        # These filters go on the stored tables. The year's can't: it applies after --period.
        self.early_filters = {
            column: values
            for column, values in options.where.items()
            if column in ("dataset", "region", *dimensions) and column != options.compare
        }
        self.tables_read: set[str] = set()
        self.context: dict[str, Any] = {
            "options": options,
            "keys": self.keys,
            "stored_keys": self.stored_keys,
            "public_keys": self.stored_keys.public(),
            "pooled_keys": [internal_name(key) for key in options.pooled],
            "pooled_years": self._pooled_years(),
            "compared_key": internal_name(options.compared) if options.compared != "year" else None,
            "seed": _seed_relation,
            "kinds": sorted(kinds),
            "ref": ref or self._view,
            "records": self.records,
            "only_wanted": self.only_wanted,
            "stored": self.stored,
            "literal": literal,
            "literals": literals,
            "identifier": identifier,
        }
        macros = _environment().get_template(_MACROS).make_module(self.context)
        self.context |= {name: value for name, value in vars(macros).items() if not name.startswith("_")}

    def render(self, path: Path | str, **values: object) -> str:
        """The SQL of a template, given by its path or by its name under sql/."""
        text = (
            _environment()
            .get_template(str(path if isinstance(path, Path) else SQL / f"{path}.sql"))
            .render(self.context | values)
        )
        return text.strip()

    def inline(self, step: str) -> str:
        """A step as a subquery."""
        return f"({self.render(templates.steps()[step].path)})"

    def stored(self, table: str, schema: str = STORE) -> str:
        """A table of counts, cut down to the rows that the options need."""
        self.tables_read.add(table)
        return self.only_wanted(f"{schema}.{table}")

    def records(self, table: str) -> str:
        """A table of individual records. Only the dataset is picked: the rows for 'all' need everyone."""
        return self._filtered(f"{STORE}.{table}", [])

    def only_wanted(self, counts: str) -> str:
        return self._filtered(
            counts, [one_of(internal_name(key), values) for key, values in self.early_filters.items()]
        )

    def _filtered(self, relation: str, tests: list[str]) -> str:
        if self.options.dataset is not None:
            tests = [*tests, f"dataset = {literal(self.options.dataset)}"]
        return f"(select * from {relation} where {' and '.join(tests)})" if tests else relation

    def _view(self, step: str) -> str:
        return step_view(step) if step in templates.views() or step in templates.stored() else self.inline(step)

    def _pooled_years(self) -> str:
        tests = []
        if self.options.period:
            tests.append("year between {} and {}".format(*self.options.period))
        if "year" in self.options.pool and "year" in self.options.where:
            tests.append(one_of("year", self.options.where["year"]))
        return " and ".join(tests)
