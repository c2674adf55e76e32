"""A measure with options, as one query over the stored tables."""

from collections.abc import Sequence

from fertdb.errors import OptionError
from fertdb.messages import did_you_mean, listed
from fertdb.quoting import identifier
from fertdb.rendering import templates
from fertdb.rendering.keys import FIXED_KEYS, Keys
from fertdb.rendering.options import Options
from fertdb.rendering.renderer import STEPS, Renderer, one_of
from fertdb.rendering.templates import Template


def public_select(measure: Template, keys: Keys, source: str) -> str:
    """Selects a measure's documented columns, with the keys under their public names."""
    return f"select {keys.public()}, {', '.join(map(identifier, measure.own_columns))}\nfrom {source}"


def measure_query(name: str, dimensions: Sequence[str], options: Options) -> str:
    """The whole query: one named step for each template that the measure draws on."""
    measure = templates.measure(name)
    steps: dict[str, str] = {}

    def ref(step: str) -> str:
        if step in templates.stored():
            return renderer.stored(step, STEPS)
        if step not in steps:
            steps[step] = renderer.render(templates.steps()[step].path)
        return f"step_{step}"

    renderer = Renderer(dimensions, options, ref)
    keys = [*FIXED_KEYS, *["year_to"] * ("year_to" in renderer.keys), *dimensions]
    _check(measure, dimensions, [*keys, *measure.own_columns], options)

    result = public_select(measure, renderer.keys, ref(name))
    filters = [
        one_of(identifier(column), values)
        for column, values in options.where.items()
        if column not in renderer.early_filters and column not in options.pool
    ]
    order = ["dataset", "region", *dimensions, "year", *measure.rows]
    return "\n".join(
        [
            "with " + ",\n\n".join(f"step_{step} as (\n{sql}\n)" for step, sql in steps.items()),
            "",
            result,
            *(["where " + " and ".join(filters)] if filters else []),
            "order by " + ", ".join(map(identifier, order)),
        ]
    )


def _check(measure: Template, dimensions: Sequence[str], columns: Sequence[str], options: Options) -> None:
    for option in options.given():
        if option not in ("dataset", "where", *measure.options):
            takes = ["--" + name.replace("_", "-") for name in ("dataset", "where", *measure.options)]
            raise OptionError(f"{measure.name} has no option --{option.replace('_', '-')}. It takes {listed(takes)}.")
    for column in options.where:
        if column not in columns:
            raise OptionError(
                f'--where: {measure.name} has no column "{column}".{did_you_mean(column, columns)} '
                f"Its columns are {listed(columns, 30)}."
            )
    poolable = ["region", "year", *dimensions]
    for dimension in options.pool:
        if dimension not in poolable:
            raise OptionError(f'--pool: "{dimension}" can\'t be pooled. This database has {listed(poolable)}.')
