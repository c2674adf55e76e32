"""A measure with options, as one query over the stored tables."""

import re
import textwrap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from fertdb.errors import OptionError
from fertdb.messages import did_you_mean, listed
from fertdb.quoting import identifier
from fertdb.rendering import templates
from fertdb.rendering.deferred import Truth, all_of, among, any_of, choose, joined, like, none_of, only_if
from fertdb.rendering.keys import FIXED_KEYS, Keys, internal_name, public_select
from fertdb.rendering.options import Options, as_flag
from fertdb.rendering.renderer import Renderer, one_of

_STEP = re.compile(r"\bstep_(\w+)")
_REPLICATED = "replicated_"
# The steps whose SQL depends on the measure that they serve.
OF_ONE_MEASURE = ("units", "replicates_se", "with_se")


class Steps:
    """The steps of queries under one set of options. Each names another as step_<name>."""

    def __init__(self, dimensions: Sequence[str], options: Options, kinds: Collection[str]) -> None:
        self.dimensions = dimensions
        self.options = options
        self.renderer = Renderer(dimensions, options, self.ref, kinds)
        self._of_replicates: Renderer | None = None
        self._named: set[str] = set()
        # The stored cells are by calendar year, and of unique births, so these two options need their own.
        self._counted_anew = any_of(options.last_months, options.infants)

    def ref(self, step: str) -> str:
        self._named.add(step)
        if step in templates.stored() and "groups" not in self.renderer.kinds:
            return str(choose(self._counted_anew, f"step_{step}", self.renderer.cells(step)))
        return f"step_{step}"

    def replicated(self, step: str) -> str:
        """A step, worked out again for each replicate of a sample."""
        return self.ref(_REPLICATED + step)

    def named_in(self, sql: str) -> list[str]:
        return [step for step in _STEP.findall(sql) if step in self._named]

    def sql(self, step: str, **values: object) -> str:
        if step not in templates.steps():
            if self._of_replicates is None:
                keys = ("stratum", "cluster", "shift")
                self._of_replicates = Renderer(self.dimensions, self.options, self.replicated, further_keys=keys)
            return self._of_replicates.render(templates.steps()[step.removeprefix(_REPLICATED)].path)
        if step in templates.stored() and "groups" in self.renderer.kinds:
            stored = f"from {self.renderer.cells(step)}"
            return (
                stored if self._counted_anew is False else choose(self._counted_anew, self.renderer.step(step), stored)
            )
        return self.renderer.step(step, **values)


class MeasureQuery:
    """One named step for each template that the measure draws on, and a select from the last."""

    def __init__(self, name: str, steps: Steps) -> None:
        self.measure = templates.measure(name)
        self.steps = steps
        self.options, self.renderer = steps.options, steps.renderer
        self.columns = self.renderer.present(self.measure, self.measure.own_columns(self.measure.options))
        self._rows = self.renderer.present(self.measure, self.measure.rows)
        self._se = all_of("se" in self.measure.options, self.options.se)

    def sql(self) -> str:
        """For a fitted measure, this gives the table that the fit starts from."""
        result = f"select * from {self.source}" if self.measure.fit else f"{self.select(self.source)}\n{self.order}"
        return self._after_steps(result, {})

    def finished(self, fitted: str, empty: bool) -> str:
        """A fitted measure's rows, from a relation that holds the results of its fit, whose note is its caveat."""
        if empty:  # its columns then have no types to join on
            return f"{self.select(fitted)}\n{self.order}"
        supported = self.renderer.supported(
            self.measure.name, lambda _: f"select *, nullif(note, '') as caveat from {fitted}"
        )
        return self._after_steps(f"{self.select(self.steps.ref('supported'))}\n{self.order}", {"supported": supported})

    @property
    def source(self) -> str:
        return str(choose(self._se, self.steps.ref("with_se"), self.steps.ref(self.measure.name)))

    @property
    def order(self) -> str:
        keys = Keys(("dataset", "region", *self.steps.dimensions, "year"))
        rows = (like(row, self.renderer.keys.shown(row)) for row in self._rows)
        return f"order by {keys.plus(*rows).each(identifier)}"

    def select(self, source: str) -> str:
        """The measure's public rows, from a relation that holds its result."""
        filters = []
        for column, values in self.options.where.items():
            inside = internal_name(column) if column in self.steps.dimensions else identifier(column)
            filters += only_if(none_of(among(column, self.options.pool)), like(column, one_of(inside, values)))
        where = choose(filters, "\nwhere " + joined(filters, " and "))
        return f"{public_select(self.columns, self.renderer.keys, source)}{where}"

    def step(self, step: str) -> str:
        if step not in OF_ONE_MEASURE:
            return self.steps.sql(step)
        name = self.measure.name
        errors = self.steps.ref("replicates_se")
        if own := templates.steps().get(f"{name}_se"):  # it gives the linearised error, or both if it takes se_method
            by_replicates = all_of(self.options.jackknife, "se_method" not in own.options)
            errors = choose(by_replicates, errors, self.steps.ref(own.name))
        values = {
            "measure": self.measure,
            "rows": self._rows,
            "errors": errors,
            "replicas": self.steps.replicated(name),
        }
        return self.steps.sql(step, **values)

    def refusals(self) -> str:
        """A query for what the data have against the options, the gravest first; empty if they can have nothing."""
        return self.renderer.render("options/refusals", measure=self.measure, se=self._se)

    def conflicts(self) -> Iterator[tuple[Truth, str]]:
        """Options that don't go together, each with the condition that they were given."""
        options, name = self.options, self.measure.name
        yield from options.conflicts()
        compare, first, second = map(options.spelled, ("compare", "from_", "to"))
        for key in self._poolable if "from_" in self.measure.options else ():
            compared = none_of(options.compared_keys) if key == "year" else among(key, options.compared_keys)
            yield (
                all_of(compared, options.pools(key)),
                f"{name} can't compare two values of {key}: it is added up. "
                f"To compare groups, use {compare} with one of {listed(self._poolable)}, and {first} and {second}.",
            )
        yield (
            all_of(among("year", options.pool), "period" not in self.measure.options),
            f"{name} follows the years one by one, so they can't be pooled.",
        )

    def check(self) -> None:
        """Refuses options that the measure or the database does not have, or that conflict."""
        check_taken(self.measure.name, self.measure.options, self.options)
        keys = [*FIXED_KEYS, *["year_to"] * ("year_to" in self.renderer.keys), *self.steps.dimensions]
        check_where(self.measure.name, [*keys, *self.columns], self.options.where)
        for option, named in (("pool", self.options.pool), ("compare", self.options.compared_keys)):
            for key in set(named) - set(self._poolable):
                raise OptionError(
                    f'--{option}: "{key}" can\'t be {option.rstrip("e")}ed. This database has {listed(self._poolable)}.'
                )
        for given, message in self.conflicts():
            if given:
                raise OptionError(message)

    @property
    def _poolable(self) -> list[str]:
        return ["region", "year", *self.steps.dimensions]

    def _after_steps(self, result: str, made: Mapping[str, str]) -> str:
        steps: dict[str, str] = {}

        def add(sql: str) -> None:
            for step in self.steps.named_in(sql):
                if step not in started:
                    started.add(step)
                    own = made.get(step) or self.step(step)
                    add(own)
                    steps[step] = own

        started: set[str] = set()
        add(result)
        named = (f"{_summary(step)}step_{step} as (\n{sql}\n)" for step, sql in steps.items())
        return "with\n" + ",\n\n".join(named) + f"\n\n{result}"


def _summary(step: str) -> str:
    known = templates.steps().get(step)
    return "".join(f"-- {line}\n" for line in textwrap.wrap(known.summary, 117)) if known else ""


def check_taken(name: str, taken: Iterable[str], options: Options) -> None:
    takes = ["dataset", "where", *taken]
    for option in options.given():
        if option not in takes:
            raise OptionError(f"{name} has no option {as_flag(option)}. It takes {listed(map(as_flag, takes))}.")


def check_where(name: str, columns: Sequence[str], where: Iterable[str]) -> None:
    for column in where:
        if column not in columns:
            raise OptionError(
                f'--where: {name} has no column "{column}".{did_you_mean(column, columns)} '
                f"Its columns are {listed(columns, 30)}."
            )
