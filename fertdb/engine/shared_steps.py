"""Queries for many measures at once, which compute each costly step only once."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from fertdb.engine.connection import Connection
from fertdb.quoting import identifier
from fertdb.rendering import templates
from fertdb.rendering.keys import public_select
from fertdb.rendering.options import Options
from fertdb.rendering.order import dependencies
from fertdb.rendering.renderer import AS_STORED, Renderer
from fertdb.rendering.templates import Template


def queries(
    connection: Connection,
    names: Sequence[str],
    options: Options,
    given: Mapping[str, str] | None = None,
    only_stored: bool = False,
) -> Iterator[tuple[str, str]]:
    """Each measure or table of facts with its query. A step that several read goes into a table of the caller's scratch space.

    `given` has the tables that stand in for steps. `only_stored` leaves out the groups of large datasets.
    """
    sources = dependencies()
    needed, readers = list(names), Counter(names)
    for name in needed:  # it grows as we go
        readers.update(sources.get(name, ()))
        needed += [source for source in dict.fromkeys(sources.get(name, ())) if source not in needed]
    kept = {name for name in sources if readers[name] > 1 and (options.age_width or name not in AS_STORED)}
    made = dict(given or {})
    kinds = ("histories",) if only_stored else connection.kinds(options.dataset)

    def ref(name: str) -> str:
        if name in templates.stored():
            if name not in made and "groups" in kinds:
                made[name] = connection.scratch(f"mart_{name}", f"as from {renderer.cells(name)}")
            return made.get(name) or renderer.cells(name)
        if name not in sources:
            return renderer.inline(name)
        if name not in made:
            measure = templates.measures(fitted=False).get(name)
            query = of_measure(measure) if measure and measure.reads else renderer.step(name)
            made[name] = connection.scratch(f"mart_{name}", f"as {query}") if name in kept else f"({query})"
        return made[name]

    @cache
    def is_empty(relation: str) -> bool:
        return not connection.rows(f"select 1 from {relation} limit 1")

    def of_measure(measure: Template) -> str:
        """The note is the slow part to plan. So where an input has no rows, the formula runs first, to see if it has any."""
        formula = renderer.render(measure.path)
        inputs = (name for name in sources[measure.name] if name in made and name in (*kept, *AS_STORED))
        if any(is_empty(made[name]) for name in inputs):
            figures = connection.scratch(f"mart_figures_{measure.name}", f"as {formula}")
            if is_empty(figures):
                columns = ", ".join(map(identifier, measure.formula_columns()))
                return f"select {columns}, {renderer.keys}, cast(null as varchar) as note from {figures}"
            formula = f"from {figures}"
        return renderer.supported(measure.name, lambda _: formula)

    renderer = Renderer(connection.dimensions(), options, ref, kinds)
    for name in names:
        yield name, public_select(templates.views()[name].own_columns(), renderer.keys, ref(name))
