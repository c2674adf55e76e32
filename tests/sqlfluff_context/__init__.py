"""Gives sqlfluff the names that templates use, so that it lints the SQL that fertdb really renders."""

from fertdb.dwellings import Rule
from fertdb.rendering import templates
from fertdb.rendering.renderer import Renderer

globals().update(
    Renderer(dimensions=(), ref=lambda step: step).context,
    # The values that Python passes to single templates.
    events=True,
    flags="flags",
    measure=templates.measure("tfr"),
    rows=[],
    rule=Rule(90, 18, 20),
    shared=["region"],
    tabulated="tabulated",
    totals_first=False,
    until="current_date",
    varying=["region"],
    weighted=True,
    what="births",
)
