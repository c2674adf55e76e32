"""The dashboard of the Superset bundle: its charts, their places and its filters. Every figure is a metric of the facts."""

import json
import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fertdb.delivery import metrics, names
from fertdb.delivery.charts import palette
from fertdb.delivery.tables import Table
from fertdb.engine.connection import Connection
from fertdb.quoting import identifier
from fertdb.rendering.keys import Keys

FERTILITY, MARRIAGE = FACTS = ("fertility_facts", "marriage_facts")

_EXPLANATION = (
    "Each figure adds up the events and the people of the regions, years and groups selected, and then divides. "
    "It is empty if any of them lacks a count that it needs. Pick regions that don't overlap."
)


@dataclass(frozen=True)
class Chart:
    """`width` is in twelfths of the page. A chart `of_all_years` is not subject to the filter on years."""

    title: str
    width: int
    params: dict[str, Any]
    table: str = FERTILITY
    of_all_years: bool = False


def design(
    connection: Connection, tables: Sequence[Table], database: uuid.UUID, datasets: Mapping[str, uuid.UUID]
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The dashboard and its charts, as Superset exports them."""
    facts = {table.name: table for table in tables if table.name in FACTS}
    shown = Keys.of_database(connection.dimensions()).shown
    rows = _rows(shown, _states(connection, facts[FERTILITY], shown), has_marriages=facts[MARRIAGE].rows > 0)
    charts = [chart for _, row in rows for chart in row]
    exported = [_exported(chart, datasets[chart.table]) for chart in charts]

    leading = facts[FERTILITY] if facts[FERTILITY].rows or not facts[MARRIAGE].rows else facts[MARRIAGE]
    first = _first_selection(connection, leading, shown)
    over_years = [number for number, chart in enumerate(charts, start=1) if chart.of_all_years]
    filters = [
        _filter(column, datasets[leading.name], first.get(column), excluded=over_years if column == "year" else [])
        for column in ("dataset", "region", "year", *connection.dimensions())
    ]
    board = {
        "uuid": uuid.uuid5(database, "the dashboard"),
        "dashboard_title": "Fertility and nuptiality",
        "published": True,
        "position": _position(rows, exported),
        # A click on an age would filter the other charts, and so empty every TFR.
        "metadata": {
            "native_filter_configuration": filters,
            "label_colors": _colours(connection),
            "cross_filters_enabled": False,
        },
    }
    return board, exported


def _rows(shown: Callable[[str], str], states: Sequence[str], has_marriages: bool) -> list[tuple[int, list[Chart]]]:
    """Each row of charts, after its height."""
    tfr, births, ratio, members = map(shown, ("tfr", "total_births", "nonmarital_ratio", "fertility_members"))
    formats = {tfr: ".3f", births: ",.0f", ratio: ".1%"}
    headlines = [
        Chart("Total fertility rate", 3, _number(tfr, formats[tfr], "children per woman")),
        Chart("Births", 3, _number(births, formats[births], "at all ages")),
        Chart("Outside marriage", 3, _number(ratio, formats[ratio], "of births of known status")),
        Chart("Region-years", 3, _number(members, ",d", "behind these figures")),
    ]
    contributions = [shown(f"ctfr_{state}") for state in states]
    trends = [
        Chart("TFR, in all years", 6, _lines("year", [tfr], ".2f", from_zero=False), of_all_years=True),
        Chart("TFR by conjugal state, in all years", 6, _lines("year", contributions, ".2f"), of_all_years=True),
    ]
    by_age = [Chart("Births per woman, by age", 6 if has_marriages else 12, _lines("age", [shown("asfr")], ".3f"))]
    if has_marriages:
        rates = _lines("age", [shown("first_marriage_rate")], ".3f", series=["sex"])
        by_age.append(Chart("First marriages per never-married person, by age", 6, rates, MARRIAGE))
    note = {"expressionType": "SQL", "label": "Note", "sqlExpression": "coalesce(note, '(no note)')"}
    listings = [
        Chart("Regions", 6, _listing("region", formats)),
        Chart("Notes on the births and women", 6, _listing(note, {members: ",d"})),
    ]
    return [(18, headlines), (38, trends), (38, by_age), (27, listings)]


def _colours(connection: Connection) -> dict[str, str]:
    """Superset knows a line by its metric's title in some places, and by its name in others."""
    colours = {"female": palette.PURPLE, "male": palette.SKY}
    for metric in metrics.of_database(tuple(connection.dimensions())):
        colour = palette.STATES.get(metric.metric.removeprefix("ctfr_"), palette.BLACK)
        colours |= {metric.metric: colour, metric.title: colour}
    return colours


def _number(metric: str, form: str, subtitle: str) -> dict[str, Any]:
    return {
        "viz_type": "big_number_total",
        "metric": metric,
        "y_axis_format": form,
        "subtitle": subtitle,
        "header_font_size": 0.5,
        "subtitle_font_size": 0.2,
    }


def _lines(
    axis: str, figures: Sequence[str], form: str, series: Sequence[str] = (), from_zero: bool = True
) -> dict[str, Any]:
    """Never stacked, since Superset would then draw a NULL as 0."""
    return {
        "viz_type": "echarts_timeseries_line",
        "x_axis": axis,
        "xAxisForceCategorical": True,
        "x_axis_sort": axis,
        "x_axis_sort_asc": True,
        "x_axis_number_format": "d",
        "metrics": figures,
        "groupby": series,
        "truncate_metric": True,
        "show_empty_columns": True,
        "row_limit": 10_000,
        "y_axis_format": form,
        "truncateYAxis": not from_zero,
        "markerEnabled": True,
        "markerSize": 4,
        "rich_tooltip": True,
        "showTooltipTotal": False,
        "showTooltipPercentage": False,
        "show_legend": bool(series) or len(figures) > 1,
    }


def _listing(column: str | Mapping[str, str], formats: Mapping[str, str]) -> dict[str, Any]:
    return {
        "viz_type": "table",
        "query_mode": "aggregate",
        "groupby": [column],
        "metrics": list(formats),
        "column_config": {
            metric: {"d3NumberFormat": form, "d3SmallNumberFormat": form} for metric, form in formats.items()
        },
        "order_desc": True,
        "row_limit": 10_000,
        "show_cell_bars": False,
        "allow_render_html": False,
    }


def _states(connection: Connection, facts: Table, shown: Callable[[str], str]) -> list[str]:
    """The conjugal states that the data tell apart."""
    cohabiting, unmarried, unknown = (shown(f"{state}_births") for state in ("cohabiting", "unmarried", "unknown"))
    ((fine, coarse, some_unknown),) = connection.rows(
        f"select bool_or({cohabiting} > 0), bool_or({unmarried} > 0 and coalesce({cohabiting}, 0) = 0 "
        f"and coalesce({shown('not_in_union_births')}, 0) = 0), bool_or({unknown} > 0) from {facts.source}"
    )
    states = ["married"]
    if fine:
        states += ["cohabiting", "not_in_union"]
    if coarse or not fine:
        states.append("unmarried")
    return [*states, "unknown"] if some_unknown else states


def _first_selection(connection: Connection, facts: Table, shown: Callable[[str], str]) -> dict[str, Any]:
    """The dataset with the most regions, in its last year with rates."""
    found = connection.records(
        f"select dataset, max(year) as year from {facts.source} group by dataset, year order by "
        f"bool_or({identifier(shown('rate_years'))} > 0) desc nulls last, "
        "max(count(distinct region)) over (partition by dataset) desc, dataset, year desc limit 1"
    )
    return found[0] if found else {}


def _filter(column: str, dataset: uuid.UUID, first: object, excluded: Sequence[int]) -> dict[str, Any]:
    selection = {
        "extraFormData": {"filters": [{"col": column, "op": "IN", "val": [first]}]},
        "filterState": {"value": [first]},
    }
    return {
        "id": f"NATIVE_FILTER-{names.resource(column)}",
        "type": "NATIVE_FILTER",
        "filterType": "filter_select",
        "name": column.replace("_", " ").capitalize(),
        "targets": [{"datasetUuid": dataset, "column": {"name": column}}],
        "controlValues": {
            "multiSelect": column != "dataset",
            "enableEmptyFilter": column == "dataset" and first is not None,
            "sortAscending": column != "year",
            "searchAllOptions": column == "region",  # or else only the first 1,000 could be picked
            "creatable": False,
        },
        "defaultDataMask": {"extraFormData": {}, "filterState": {}} if first is None else selection,
        "cascadeParentIds": [] if column == "dataset" else ["NATIVE_FILTER-dataset"],
        "scope": {"rootPath": ["ROOT_ID"], "excluded": excluded},
    }


def _exported(chart: Chart, dataset: uuid.UUID) -> dict[str, Any]:
    """An import keeps a chart that Superset has already, so one that differs gets another identity."""
    return {
        "uuid": uuid.uuid5(dataset, json.dumps([chart.title, chart.params])),
        "dataset_uuid": dataset,
        "slice_name": chart.title,
        "viz_type": chart.params["viz_type"],
        "params": chart.params,
    }


def _position(rows: Sequence[tuple[int, Sequence[Chart]]], exported: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The tree of the page's parts. Charts are numbered from 1, in order."""
    position: dict[str, Any] = {"DASHBOARD_VERSION_KEY": "v2"}

    def add(kind: str, name: str, parents: list[str], meta: dict[str, Any]) -> list[str]:
        position[name] = {"type": kind, "id": name, "parents": parents, "children": [], "meta": meta}
        if parents:
            position[parents[-1]]["children"].append(name)
        return [*parents, name]

    grid = add("GRID", "GRID_ID", add("ROOT", "ROOT_ID", [], {}), {})
    plain = {"background": "BACKGROUND_TRANSPARENT"}
    numbered = enumerate(exported, start=1)
    for place, (height, charts) in enumerate(rows):
        row = add("ROW", f"ROW-{place}", grid, plain)
        for chart, (number, saved) in zip(charts, numbered, strict=False):
            meta = {
                "chartId": number,
                "uuid": saved["uuid"],
                "sliceName": chart.title,
                "width": chart.width,
                "height": height,
            }
            add("CHART", f"CHART-{number}", row, meta)
    add(
        "MARKDOWN", "MARKDOWN-1", add("ROW", "ROW-text", grid, plain), {"code": _EXPLANATION, "width": 12, "height": 10}
    )
    return position
