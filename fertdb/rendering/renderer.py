"""Renders a template: gives it its keys, its options, the macros and the names of other relations."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from fertdb.quoting import identifier, literal, literals
from fertdb.rendering import templates
from fertdb.rendering.arguments import Arguments
from fertdb.rendering.deferred import all_of, among, any_of, choose, joined, like, none_of, only_if
from fertdb.rendering.environments import MACROS, environment
from fertdb.rendering.keys import Keys, internal_name
from fertdb.rendering.options import Options
from fertdb.rendering.support import Support, supports
from fertdb.rendering.templates import Template
from fertdb.resources import SQL, seed

STORE = "fertdb_store"
STEPS = "fertdb_steps"

Ref = Callable[[str], str]
Filters = Mapping[str, Iterable[object]]

_AND = " and "
# Without options these are stored tables, which are quicker to read twice than to copy.
AS_STORED = ("fertility_cells", "marriage_cells", "status_cells")
_OF_RECORDS = ("fertility_counts", "marriage_counts", "status_counts", "order_counts", "move_counts", "union_counts")
# Counts from records have their rows for 'all' in every key.
_WITH_EVERY_TOTAL = ("history_counts", "household_counts", "mother_child")


def step_view(name: str) -> str:
    """Where the stored view of a step is."""
    return f"{STEPS}.{name}"


def _seed_relation(name: str) -> str:
    """A seed of numbers, written into the query so that a view needs nothing else."""
    rows = seed(name)
    values = ", ".join(f"({', '.join(row.values())})" for row in rows)
    return f"(select * from (values {values}) as {name} ({', '.join(rows[0])}))"


def _texts(values: Iterable[object]) -> list[str]:
    return [str(value) for value in values if value is not None]


def one_of(column: str, values: Iterable[object]) -> str:
    """The condition that a column has one of these values, where None stands for NULL."""
    values = list(values)
    known = _texts(values)
    tests = [f"{column} in ({literals(known)})"] * bool(known) + [f"{column} is null"] * (None in values)
    return f"({' or '.join(tests)})" if len(tests) > 1 else "".join(tests) or "false"


class Renderer:
    """Renders templates for a database with these dimensions, under one set of options."""

    def __init__(
        self,
        dimensions: Sequence[str],
        options: Options | None = None,
        ref: Ref | None = None,
        kinds: Collection[str] = ("histories",),
        further_keys: Sequence[str] = (),
    ) -> None:
        """`ref` gives the relation for a step; by default its view. Steps after the cells can have `further_keys`.

        `kinds` are those of the datasets at hand. It has "rates" if one has published rates, "groups" if one stores
        members in place of its groups, "weighted_groups" if their women have weights, and "members" to read only those.
        """
        self._dimensions = dimensions
        self.kinds = kinds
        self.options = options = options or Options()
        self.stored_keys = Keys.of_database(dimensions)
        pooled = [key for name in ("region", "year", *dimensions) for key in only_if(options.pools(name), name)]
        self.keys = Keys.of_database([*only_if(options.is_pooled, "year_to"), *dimensions]).plus(*further_keys)
        self._environment = environment(deferring=isinstance(options, Arguments))

        # These filters go on the stored tables. The year's can't: it applies after --period.
        self.early_filters = _such_that(
            options.where,
            lambda key: key in ("dataset", "region", *dimensions) and none_of(among(key, options.compared_keys)),
        )
        self._of_views = ref is None
        self.tables_read: set[str] = set()
        self.context: dict[str, Any] = {
            "options": options,
            "keys": self.keys,
            "stored_keys": self.stored_keys,
            "public_keys": self.stored_keys.public(),
            "pooled_keys": [internal_name(key) for key in pooled],
            "pooled_years": self._pooled_years(),
            "compared_keys": [internal_name(key) for key in options.compared_keys],
            "asked_values": {internal_name(key): _texts(values) for key, values in options.where.items()},
            "only_if": only_if,
            "seed": _seed_relation,
            "kinds": sorted(kinds),
            "ref": ref or self._view,
            "records": self.records,
            "every_member": self._every_member,
            "only_wanted": self.only_wanted,
            "only_datasets": self.only_datasets,
            "stored": self.stored,
            "literal": literal,
            "literals": literals,
            "identifier": identifier,
        }
        macros = self._environment.get_template(MACROS).make_module(self.context)
        self.context |= {name: value for name, value in vars(macros).items() if not name.startswith("_")}

    def render(self, path: Path | str, **values: object) -> str:
        """The SQL of a template, given by its path or by its name under sql/."""
        template = self._environment.get_template(str(path if isinstance(path, Path) else SQL / f"{path}.sql"))
        return template.render(self.context | values).strip()

    def present(self, measure: Template, columns: Iterable[str]) -> list[str]:
        """Of these columns of a measure, those that it has under the options."""
        given = {column: getattr(self.options, option) for column, option in measure.optional.items()}
        return [kept for column in columns for kept in only_if(given.get(column, True), column)]

    def step(self, name: str, **values: object) -> str:
        """The SQL of a step. That of a measure is its formula, with NULL and the note from what it rests on."""
        path = templates.steps()[name].path
        if name not in templates.measures(fitted=False):
            return self.render(path, **values)
        return self.supported(name, lambda ref: self.render(path, ref=ref))

    def supported(self, name: str, formula: Callable[[Ref], str]) -> str:
        """A measure from the query of its figures."""
        measure = templates.measure(name)
        # DuckDB computes a view anew wherever it is named, and the figures and the note read the same steps.
        sources = [reading.source for reading in measure.reads if self._of_views and reading.source not in AS_STORED]
        shared = {source: step_view(source) for source in sources}

        def ref(step: str) -> str:
            return f"shared_{step}" if step in shared else str(self.context["ref"](step))

        def support_of(support: Support) -> str:
            cells = ref(support.source.name)
            if support.of_women:
                cells = f"(select * from {cells} where sex = 'female')"
            return self.render(f"support/{support.kind}", support=support, cells=cells)

        return self.render(
            "support/measure",
            measure=measure,
            computed_once=shared,
            formula=formula(ref),
            columns=self.present(measure, measure.formula_columns(measure.options)),
            supports=supports(measure, self.present(measure, measure.rows)),
            support_of=support_of,
        )

    def inline(self, step: str) -> str:
        """A step as a subquery."""
        return f"({self.step(step)})"

    def stored(self, table: str, schema: str = STORE) -> str:
        """A table of counts, cut down to the rows that the options need."""
        self.tables_read.add(table)
        whole = any_of(table in _WITH_EVERY_TOTAL, none_of(self.options.is_pooled))
        # In a pool, a member that lacks a row for 'all' gives its parts instead.
        filters = _such_that(
            self.early_filters,
            lambda key: any_of(whole, among(key, self.options.pool), none_of(self.options.asks_for_all(key))),
        )
        return self._filtered(f"{schema}.{table}", filters)

    def cells(self, step: str) -> str:
        """The rows of a stored step that the options need, with those of the groups that are not stored."""
        stored = self.stored(step, STEPS)
        if "groups" not in self.kinds or step not in _OF_RECORDS:
            return stored
        members: Renderer = Renderer(
            self._dimensions, self.options, lambda name: members.inline(name), kinds=("histories", "members")
        )
        return f"(select * from {stored} union all by name select * from {members.inline(step)})"

    def records(self, table: str) -> str:
        """A table of individual records. Only the dataset is picked: the rows for 'all' need everyone."""
        return self._filtered(f"{STORE}.{table}", {})

    def only_wanted(self, counts: str) -> str:
        return self._filtered(counts, self.early_filters)

    def only_datasets(self, relation: str) -> str:
        return self._filtered(relation, _such_that(self.early_filters, lambda key: key == "dataset"))

    def _every_member(self) -> str:
        """Rows for all that a pool could hold, whichever groups are shown."""
        picked = _such_that(self.early_filters, lambda key: among(key, self.options.pool))
        return self._filtered(f"{STEPS}.fertility_counts", picked)

    def _filtered(self, relation: str, filters: Filters) -> str:
        tests = [like(key, one_of(internal_name(key), values)) for key, values in filters.items()]
        if self.options.dataset is not None:
            tests.append(like(self.options.dataset, f"dataset = {literal(self.options.dataset)}"))
        return f"{choose(tests, '(select * from ')}{relation}{choose(tests, f' where {joined(tests, _AND)})')}"

    def _view(self, step: str) -> str:
        if step in templates.stored():
            return self.cells(step)
        return step_view(step) if step in templates.views() else self.inline(step)

    def _pooled_years(self) -> str:
        period, where = self.options.period, self.options.where
        tests = only_if(period, "year between {} and {}".format(*period or (0, 0)))
        picked = all_of(among("year", self.options.pool), among("year", where))
        tests += only_if(picked, one_of("year", where.get("year", ())))
        return str(choose(tests, joined(tests, _AND), "true"))


def _such_that(filters: Filters, condition: Callable[[str], object]) -> dict[str, Iterable[object]]:
    return {kept: values for key, values in filters.items() for kept in only_if(condition(key), key)}
