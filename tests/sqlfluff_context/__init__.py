"""Gives sqlfluff the names that templates use, so that it lints the SQL that fertdb really renders."""

from fertdb.loading.records.dwellings import Register, Rule
from fertdb.rendering import templates
from fertdb.rendering.renderer import Renderer
from fertdb.rendering.support import supports

globals().update(
    Renderer(dimensions=(), ref=lambda step: step).context,
    # The values that Python passes to single templates.
    apart=False,
    by=["region"],
    cells="cells",
    classifications=["birth_order"],
    columns=["tfr", "gfr", "mean_age", "births"],
    computed_once={"state_cells": "state_cells"},
    count="births",
    dataset="default",
    episodes="episodes",
    errors="errors",
    events="events",
    flags="flags",
    always="always",
    formula="select 1 as tfr",
    indicator="asfr",
    method="random",
    min_count=5,
    measure=templates.measure("tfr"),
    new_only=False,
    opening_is_known=False,
    register=Register("date '1987-01-01'", "current_date", "interval 1 day"),
    replicas="replicas",
    reported=True,
    rows=[],
    rule=Rule(90, 18, 20),
    shared=["region"],
    support=supports(templates.measure("tfr"), ())[0],
    se=True,
    support_of=lambda support: "select 1 as doubts",
    supports=supports(templates.measure("tfr"), ()),
    table="births",
    tabulated="tabulated",
    varying=["region"],
    weighted=True,
    what="births",
    years=[2020],
)
