"""Queries for many measures at once, which compute each costly step only once."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from fertdb.engine.connection import Connection
from fertdb.rendering import templates
from fertdb.rendering.keys import public_select
from fertdb.rendering.options import Options
from fertdb.rendering.order import dependencies
from fertdb.rendering.renderer import Renderer


def queries(
    connection: Connection,
    names: Sequence[str],
    options: Options,
    given: Mapping[str, str] | None = None,
    only_stored: bool = False,
) -> Iterator[tuple[str, str]]:
    """Each measure or table of facts with its query. A costly step that several read goes into a table of the caller's scratch space.

    `given` has the tables that stand in for steps. `only_stored` leaves out the groups of large datasets.
    """
    sources = dependencies()
    needed, readers = list(names), Counter(names)
    for name in needed:  # it grows as we go
        readers.update(sources.get(name, ()))
        needed += [source for source in dict.fromkeys(sources.get(name, ())) if source not in needed]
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
            query = renderer.step(name)
            costly = not set(sources[name]) <= set(templates.stored())
            keep = costly and readers[name] > 1
            made[name] = connection.scratch(f"mart_{name}", f"as {query}") if keep else f"({query})"
        return made[name]

    renderer = Renderer(connection.dimensions(), options, ref, kinds)
    for name in names:
        yield name, public_select(templates.views()[name].own_columns(), renderer.keys, ref(name))
